"""Gaussian integer matrices as plain integers, for the paths where microseconds count."""

from __future__ import annotations

from collections.abc import Iterable
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from ..backend.matrices import ModMatrix, Rows, mod_matrix
from ..formulas.tree import Formula, Gaussian


class GaussianMatrix(NamedTuple):
    """real + i*imag, a square matrix of Gaussian integers."""

    real: Rows
    imag: Rows

    @staticmethod
    def scaled(entries: Iterable[Formula], n: int) -> GaussianMatrix | None:
        """A positive multiple of the matrix with these entries, if they are Gaussian rationals."""
        parts: list[Any] = list(entries)
        if not all(type(x) is Gaussian for x in parts):
            return None
        common = lcm(*{d for _, _, d in parts})
        real = [a * (common // d) for a, _, d in parts]
        imag = [b * (common // d) for _, b, d in parts]
        starts = range(0, n * n, n)
        return GaussianMatrix([real[k : k + n] for k in starts], [imag[k : k + n] for k in starts])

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

    def modulo(self, p: int, i: int) -> tuple[ModMatrix, ModMatrix]:
        """The images of the matrix and of its adjoint, where i is a square root of -1."""
        real, imag = mod_matrix(self.real, p), mod_matrix(self.imag, p) * i
        return real + imag, (real - imag).transpose()


def gaussian_gcd(numbers: Iterable[tuple[int, int]]) -> tuple[int, int]:
    a = b = 0
    for c, d in numbers:
        while c or d:
            size = c * c + d * d
            x = (2 * (a * c + b * d) + size) // (2 * size)
            y = (2 * (b * c - a * d) + size) // (2 * size)
            a, b, c, d = c, d, a - x * c + y * d, b - x * d - y * c
        if a * a + b * b == 1:
            break
    return a, b
