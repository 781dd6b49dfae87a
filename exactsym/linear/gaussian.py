"""Gaussian integer matrices as plain integers, for the paths where microseconds count."""

from __future__ import annotations

from collections.abc import Iterable
from operator import mul
from typing import NamedTuple

import sympy

from ..backend.matrices import Rows


class GaussianMatrix(NamedTuple):
    """real + i*imag, a square matrix of Gaussian integers."""

    real: Rows
    imag: Rows

    def real_form(self) -> Rows:
        """[[real, -imag], [imag, real]], which multiplies alike; its transpose is the adjoint."""
        upper = [a + [-x for x in b] for a, b in zip(self.real, self.imag)]
        return upper + [b + a for a, b in zip(self.real, self.imag)]

    def commutator_determinant(self) -> int:
        """det(T*T - TT*) for a 3x3 matrix."""
        rows = [a + b for a, b in zip(self.real, self.imag)]
        turned_rows = [b + [-x for x in a] for a, b in zip(self.real, self.imag)]
        columns = [a + b for a, b in zip(zip(*self.real), zip(*self.imag))]
        turned = [(d, e, f, -a, -b, -c) for a, b, c, d, e, f in columns]
        a, b, c, p, q, r = (
            sum(map(mul, columns[j], columns[k])) - sum(map(mul, rows[j], rows[k]))
            for j, k in ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))
        )
        u, v, w = (
            sum(map(mul, columns[j], turned[k])) + sum(map(mul, rows[j], turned_rows[k]))
            for j, k in ((0, 1), (1, 2), (2, 0))
        )
        cycle = p * q * r - p * v * w - u * q * w - u * v * r
        return (
            a * b * c + 2 * cycle - a * (q * q + v * v) - b * (r * r + w * w) - c * (p * p + u * u)
        )

    def norm_squared(self) -> int:
        return sum(x * x for part in self for row in part for x in row)


def gaussian_gcd(numbers: Iterable[tuple[int, int]]) -> tuple[int, int]:
    common = sympy.ZZ_I.zero
    for a, b in numbers:
        common = sympy.ZZ_I.gcd(common, sympy.ZZ_I(a, b))
        if common == sympy.ZZ_I.one:
            break
    return int(common.x), int(common.y)
