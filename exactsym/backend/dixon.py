"""Linear equations over the rationals in plain Python, by Dixon's p-adic lifting."""

from __future__ import annotations

from itertools import count
from math import gcd, isqrt
from operator import mul

from .residues import ResidueMatrix

Rows = list[list[int]]

_PRIME = 2**61 - 1


def lifted_solution(left: Rows, right: Rows) -> tuple[Rows, int]:
    """(Y, d) with left * Y = d * right, in lowest terms with d > 0."""
    p, width = _PRIME, len(right[0])
    inverse = ResidueMatrix([[x % p for x in row] for row in left], p).inv().transpose()
    sparse = [([k for k, x in enumerate(row) if x], [x for x in row if x]) for row in left]

    def times_left(vector: list[int]) -> list[int]:
        return [sum(map(mul, row, map(vector.__getitem__, places))) for places, row in sparse]

    columns = rests = [list(column) for column in zip(*right)]
    found, modulus = [[0] * len(left) for _ in columns], 1
    for step in count(1):
        digits = (ResidueMatrix([[x % p for x in rest] for rest in rests], p) * inverse).rows
        found = [[y + x * modulus for x, y in zip(*pair)] for pair in zip(digits, found)]
        rests = [
            [(r - x) // p for r, x in zip(rest, times_left(d))] for rest, d in zip(rests, digits)
        ]
        modulus *= p
        flat = [x for column in zip(*found) for x in column]
        if step % 8 == 0 and (multiple := integer_multiple([1, *flat], modulus)):
            common = gcd(*multiple)
            d, *Y = (x // common for x in multiple)
            if all(times_left(Y[k::width]) == [d * x for x in c] for k, c in enumerate(columns)):
                break
    return [Y[k : k + width] for k in range(0, len(Y), width)], d


def integer_multiple(residues: list[int], m: int) -> list[int] | None:
    """A likely integer multiple of some rationals known modulo m, or None if m is too small."""
    bound, denominator = isqrt(m >> 8), 1
    for x in residues:
        x = x * denominator % m
        if bound < x < m - bound:
            denominator *= _denominator(x, m, bound)
            if denominator > bound:
                return None
    half = m // 2
    return [(x * denominator + half) % m - half for x in residues]


def _denominator(x: int, m: int, bound: int) -> int:
    """The least d with d*x at most `bound` in size modulo m, by Euclid's algorithm."""
    r, s, t, u = m, x, 0, 1
    while s > bound:
        q = r // s
        r, s, t, u = s, r - q * s, u, t - q * u
    return abs(u)
