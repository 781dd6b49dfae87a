"""Approximate matrices on their way to the reader."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy
from mpmath import libmp


@dataclass(frozen=True, eq=False)
class Decimals:
    """factor * (real + i*imag), for rows of rationals or floats, to be shown to `digits` digits."""

    real: Any
    imag: Any
    digits: int
    factor: Fraction = Fraction(1)

    @property
    def n(self) -> int:
        return len(self.real)

    @cached_property
    def _noise(self) -> Fraction:
        """A part below this is the rounding of a zero."""
        largest = max(max(map(abs, row)) for part in (self.real, self.imag) for row in part)
        return Fraction(largest) / 10 ** (self.digits + 2)

    def parts(self, j: int, k: int) -> tuple[Fraction, Fraction]:
        values = (Fraction(part[j][k]) for part in (self.real, self.imag))
        real, imag = (x * self.factor if abs(x) > self._noise else Fraction(0) for x in values)
        return real, imag

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix(self.n, self.n, lambda j, k: self._entry(int(j), int(k)))

    def _entry(self, j: int, k: int) -> sympy.Expr:
        bits = libmp.dps_to_prec(self.digits)
        real, imag = (
            sympy.Float._new(libmp.from_rational(*x.as_integer_ratio(), bits, "n"), bits)
            if x
            else sympy.S.Zero
            for x in self.parts(j, k)
        )
        return real + sympy.I * imag
