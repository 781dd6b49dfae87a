"""Signs of a few real polynomials in up to three variables, on every open cell that they cut out.

This is the open part of a cylindrical decomposition. Only rational points are needed for it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, pairwise
from math import lcm, prod
from random import Random

import sympy

from ..backend.polynomials import Polynomial, polynomial_factors, polynomial_resultant
from ..errors import EffortError

Place = tuple[Fraction, ...]
Spend = Callable[[int], None]

_MOST_DEGREE = 150  # of a projection


def has_open_point(positive: Sequence[Polynomial], spend: Spend) -> bool:
    """Whether they are all positive somewhere."""
    places = chain.from_iterable(_lines(positive, spend))
    return any(all(_value(h, place) > 0 for h in positive) for place in places)


def changes_sign(f: Polynomial, positive: Sequence[Polynomial], spend: Spend) -> bool:
    """Whether f does, along the first variable, at a place where the others are positive."""
    for line in _lines([f, *positive], spend):
        signs = [all(_value(h, place) > 0 for h in positive) * _value(f, place) for place in line]
        if any(a * b < 0 for a, b in pairwise(signs)):
            return True
    return False


def _value(f: Polynomial, place: Place) -> Fraction:
    return Fraction(sum(c * prod(map(pow, place, m)) for m, c in f.items()))


def _lines(polynomials: Sequence[Polynomial], spend: Spend) -> Iterator[list[Place]]:
    """A few lines at random, which mostly settle the matter, and then one over each cell."""
    count, random = len(next(iter(polynomials[0]))) - 1, Random(0)
    for k in range(8 * count):
        base = (Fraction(random.randint(-12 * (k % 2), 25), 7 + k) for _ in range(count))
        yield _line(polynomials, tuple(base), spend)
    for place in _cells(_projection(polynomials, spend) if count else [], count, spend):
        yield _line(polynomials, place, spend)


def _cells(polynomials: Sequence[Polynomial], count: int, spend: Spend) -> Iterator[Place]:
    if not count:
        yield ()
        return
    for base in _cells(_projection(polynomials, spend) if count > 1 else [], count - 1, spend):
        yield from _line(polynomials, base, spend)


def _projection(polynomials: Sequence[Polynomial], spend: Spend) -> list[Polynomial]:
    """Off the zeros of these, the real roots in the first variable neither meet nor vanish."""
    factors = {frozenset(g.items()): g for f in polynomials for g in polynomial_factors(f)}.values()
    found = [{m[1:]: c for m, c in f.items() if m[0] == max(f)[0]} for f in factors]
    moving = [f for f in factors if max(f)[0]]
    slopes = [(f, {(m[0] - 1, *m[1:]): c * m[0] for m, c in f.items() if m[0]}) for f in moving]
    for f, g in (*[pair for pair in slopes if max(pair[1])[0]], *combinations(moving, 2)):
        degree = max(map(sum, f)) * max(map(sum, g))
        if degree > _MOST_DEGREE:
            raise EffortError("a projection has too high a degree")
        spend(degree ** len(max(f)))
        found.append(polynomial_resultant(f, g))
    return list(filter(None, found))


def _line(polynomials: Sequence[Polynomial], base: Place, spend: Spend) -> list[Place]:
    """A point in each interval into which their real roots cut the line over the base."""
    x = sympy.Symbol("x")
    total = sympy.Poly(1, x)
    for f in polynomials:
        coefficients = [Fraction(0)] * (max(f)[0] + 1)
        for m, c in f.items():
            coefficients[-1 - m[0]] += c * prod(map(pow, base, m[1:]))
        scale = lcm(*[c.denominator for c in coefficients])
        if any(coefficients):
            total *= sympy.Poly([int(c * scale) for c in coefficients], x)
    spend(2000 + 20 * total.degree() ** 3)
    return [(Fraction(t.p, t.q), *base) for t in _between_roots(total)]


def _between_roots(poly: sympy.Poly) -> Iterator[sympy.Rational]:
    poly, step = poly.sqf_part(), sympy.S.One
    while True:
        spans = poly.intervals(eps=step, sqf=True, fast=True)
        if all(a[1] < b[0] for a, b in pairwise(spans)):
            break
        step /= 1024
    yield spans[0][0] - 1 if spans else step
    yield from ((a[1] + b[0]) / 2 for a, b in pairwise(spans))
    if spans:
        yield spans[-1][1] + 1
