"""One point modulo a prime, at which the tower's relations and some equations hold.

It shows cheaply what to try. Nothing is proved by it, unless the numbers are known to form a field.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random

from ..backend.matrices import ModMatrix, mod_matrix
from ..backend.polynomials import roots_modulo
from ..linear.matrix import Layered, Matrix
from ..numbers.monomials import ONE, Monomial, divided
from ..numbers.tower import Generator, Generators, Number, Tower
from .embeddings import Images, prime

_MOST_TRIES = 600


class Point:
    def __init__(self, tower: Tower, p: int) -> None:
        self.tower, self.p = tower, p
        self.values: dict[Generator, int] = {}
        self._monomials = {ONE: 1}

    def __call__(self, x: Number) -> int:
        total = sum(c * self._monomial(m) for m, c in x.terms.items())
        return total * pow(x.den, -1, self.p) % self.p

    def _monomial(self, m: Monomial) -> int:
        if m not in self._monomials:
            g = self.tower.used(m).last
            rest = self._monomial(divided(m, g.monomial(g.exponent(m))))
            self._monomials[m] = rest * pow(self.values[g], g.exponent(m), self.p) % self.p
        return self._monomials[m]

    def matrix(self, M: Matrix) -> ModMatrix:
        if isinstance(M, Layered):
            images = Images(M, self.p)
            return images.at(self.values, pow(images.denominator, -1, self.p))
        return mod_matrix([[self(x) if x else 0 for x in row] for row in M.rows], self.p)


def point_on(
    tower: Tower,
    generators: Generators,
    equations: Mapping[Generator, Sequence[Number]] | None = None,
    seed: int = 0,
) -> Point | None:
    """Each equation is for one generator, by its coefficients in the others, the lowest first."""
    equations, random = equations or {}, Random(seed)

    def settle(point: Point, g: Generator) -> bool:
        if g in point.values:
            return True
        coefficients = equations.get(g) or (g.relation if g.degree else ())
        if not all(settle(point, h) for c in coefficients for h in c.generators):
            return False
        if not coefficients:
            point.values[g] = random.randrange(point.p)
        elif point(coefficients[-1]) and (
            roots := roots_modulo([*map(point, coefficients)], point.p)
        ):
            point.values[g] = random.choice(roots)
        return g in point.values

    for attempt in range(_MOST_TRIES):
        p, i = prime(attempt)
        point = Point(tower, p)
        point.values[tower.gaussian.last] = i
        if all(settle(point, g) for g in (*equations, *generators)):
            return point
    return None
