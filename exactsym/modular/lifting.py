"""From residues back to exact numbers: interpolation, Chinese remainders, reconstruction."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from math import isqrt

from ..backend.matrices import Rows, mod_echelon, mod_matrix, mod_rows


class Lift:
    """A vector of rationals, known modulo more and more primes."""

    def __init__(self) -> None:
        self.modulus, self.primes = 1, 0
        self.values: list[int] = []

    def include(self, values: Sequence[int], p: int) -> None:
        m, inverse = self.modulus, pow(self.modulus, -1, p)
        old = self.values or [0] * len(values)
        self.values = [x + m * ((y - x) * inverse % p) for x, y in zip(old, values)]
        self.modulus *= p
        self.primes += 1

    @property
    def is_due(self) -> bool:
        """Reconstruction is quadratic in the modulus, so it is tried ever less often."""
        return self.primes % (1 << max(self.primes.bit_length() - 4, 0)) == 0

    def integers(self) -> list[int] | None:
        """A likely integer multiple of the vector, or None if more primes are needed."""
        m = self.modulus
        bound, denominator = isqrt(m >> 8), 1
        for x in self.values:
            x = x * denominator % m
            if bound < x < m - bound:
                denominator *= _denominator(x, m, bound)
                if denominator > bound:
                    return None
        half = m // 2
        return [(x * denominator + half) % m - half for x in self.values]


def _denominator(x: int, m: int, bound: int) -> int:
    """The least d with d*x at most `bound` in size modulo m, by Euclid's algorithm."""
    r, s, t, u = m, x, 0, 1
    while s > bound:
        q = r // s
        r, s, t, u = s, r - q * s, u, t - q * u
    return abs(u)


def interpolate(sample: Callable[[int], list[int]], p: int, most: int) -> Rows | None:
    """A vector of rational functions times its monic common denominator: row k multiplies t**k.

    None if the degree passes `most`.
    """
    points: list[int] = []
    values: Rows = []
    weights: list[int] = []
    for degree in (2**k for k in count()):
        if degree > most:
            break
        while len(points) < 2 * degree + 3:
            points.append(pow(7, 100 + len(points), p))
            values.append(sample(points[-1]))
        weights = weights or [pow(11, k * k + 50, p) for k in range(len(values[0]))]
        mixed = [sum(map(int.__mul__, row, weights)) % p for row in values]
        powers = [[pow(t, k, p) for k in range(degree + 1)] for t in points]
        rows = mod_echelon(mod_matrix([r + [f * x for x in r] for r, f in zip(powers, mixed)], p))
        free = next((k for k in range(degree + 1, 2 * degree + 2) if k not in rows), None)
        if free is None:
            continue
        denominator = [-rows[k][free] for k in range(degree + 1, free)] + [1]
        scales = [sum(map(int.__mul__, row, denominator)) % p for row in powers[: degree + 1]]
        scaled = [[x * c for x in row] for row, c in zip(values, scales)]
        return mod_rows(mod_matrix(powers[: degree + 1], p).inv() * mod_matrix(scaled, p))
    return None
