"""Polynomials in the parameters, and what a set of equations implies algebraically.

Every step is sound. Where effort runs out, an implication is missed and nothing else.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations

from ..errors import EffortError
from ..linear.matrix import Matrix
from ..numbers import radicals
from ..numbers.division import field_degree, integral, inverse
from ..numbers.monomials import ONE, Monomial, divided, times
from ..numbers.radicals import Radical
from ..numbers.roots import indeterminate
from ..numbers.tower import Number, Tower
from ..numbers.zero import is_zero, pruned

_BASIS_EFFORT = 60_000
_DIVISION_EFFORT = 400_000


def terms(f: Number) -> dict[Monomial, Number]:
    """The constant that multiplies each monomial in the parameters."""
    return f.collect(f.tower.varying)


def degree(tower: Tower, monomial: Monomial) -> int:
    return sum(g.exponent(monomial) for g in tower.used(monomial) & tower.varying)


def size(f: Number) -> tuple[int, int]:
    return max((degree(f.tower, m) for m in f.terms), default=0), len(f.terms)


def leading(f: Number) -> tuple[Monomial, Number]:
    return max(terms(f).items())


def monic(f: Number) -> Number:
    """f with a rational leading coefficient, where dividing by the present one is cheap."""
    c = leading(f)[1]
    if not c.is_rational and c.is_algebraic and field_degree([c]) <= 32:
        f = f * inverse(c)
    f = integral([f])[0]
    return -f if f.terms[max(f.terms, key=lambda m: (f.tower.varying.part_of(m), m))] < 0 else f


def is_self_conjugate(f: Number) -> bool:
    return is_zero(f - f.conjugate())


def canonical(f: Number) -> Number:
    """One form for the equation f = 0 and its conjugate: real if it can be, else z before z̄."""
    f, mirror = monic(f), monic(pruned(f.conjugate()))
    (m, c), (k, d) = leading(f), leading(mirror)
    if m != k or not is_zero(f * d - mirror * c):
        return min(f, mirror, key=lambda g: (_conjugations(g), sorted(g.terms.items())))
    real = pruned(f.real()) or pruned(f.imag())
    return integral([real])[0]


def _conjugations(f: Number) -> int:
    used = (g for m in terms(f) for g in f.tower.used(m))
    return sum(1 for g in used if g.is_mirror)


class Ideal:
    """The ideal of some equations and their conjugates, by a partial Gröbner basis."""

    def __init__(self, tower: Tower, equations: Iterable[Number]) -> None:
        self.tower = tower
        self._rules: list[tuple[Monomial, Number, Number]] = []  # c * monomial = -tail
        for f in equations:
            self._add(f)
            self._add(pruned(f.conjugate()))
        with suppress(EffortError), tower.effort(_BASIS_EFFORT):
            self._complete()

    @property
    def is_everything(self) -> bool:
        """True proves that the equations have no solution."""
        return any(monomial == ONE for monomial, _, _ in self._rules)

    def _add(self, f: Number) -> None:
        if f := self.reduced(f):
            f = monic(f)
            monomial, c = leading(f)
            self._rules.append((monomial, c, f - c * self.tower.monomial(monomial)))

    def _complete(self) -> None:
        tower, done, related = self.tower, set(), 0
        while not self.is_everything and len(self._rules) < 24:
            if related < len(self._rules):  # where sin(t) = 0, the relation gives cos(t)**2 = 1
                monomial, c, tail = self._rules[related]
                related += 1
                for root in tower.used(monomial) - tower.free:
                    f = c * tower.monomial(monomial) + tail
                    self._add(pruned(f * root.number ** (root.degree - root.exponent(monomial))))
                continue
            pairs = [p for p in combinations(range(len(self._rules)), 2) if p not in done]
            if not pairs:
                return
            j, k = min(pairs, key=lambda p: degree(tower, self._lcm(*p)))
            done.add((j, k))
            (a, c, f), (b, d, g), top = self._rules[j], self._rules[k], self._lcm(j, k)
            if top != times(a, b):
                left, right = tower.monomial(divided(top, a)), tower.monomial(divided(top, b))
                self._add(pruned(f * d * left - g * c * right))

    def _lcm(self, j: int, k: int) -> Monomial:
        return self.tower.alphabet.least_multiple(self._rules[j][0], self._rules[k][0])

    def reduced(self, f: Number) -> Number:
        """A non-zero constant times f, modulo the ideal."""
        tower, changed = self.tower, True
        start = tower.budget
        try:
            with tower.effort(_DIVISION_EFFORT):
                while changed and f:
                    changed = False
                    for monomial, c, tail in self._rules:
                        tower.spend(len(f.terms) // 2)
                        quotient, rest = {}, {}
                        for m, x in f.terms.items():
                            if tower.alphabet.divides(monomial, m):
                                quotient[divided(m, monomial)] = -x
                            else:
                                rest[m] = x
                        if quotient:
                            f = tower.dot((c, tail), (Number(tower, rest), Number(tower, quotient)))
                            f, changed = integral([pruned(f)])[0], True
        except EffortError:
            if start < _DIVISION_EFFORT:
                raise
        return f

    def contains(self, f: Number) -> bool:
        return not self.reduced(pruned(f))

    def _together(self, numbers: Sequence[Number]) -> list[Number]:
        """One constant times each number, modulo the ideal."""
        slot, tower = indeterminate(self.tower, "slot"), self.tower
        slots = (tower.monomial(slot.monomial(k)) for k in range(len(numbers)))
        parts = self.reduced(pruned(tower.dot(numbers, slots))).coefficients(slot)
        return parts + [tower.zero] * (len(numbers) - len(parts))

    def reduced_matrix(self, M: Matrix) -> Matrix:
        """A constant that is not zero times M, modulo the ideal."""
        return Matrix.from_flat(self._together(M.flat), M.width) if self._rules else M

    def normal_form(self, f: Number) -> Number:
        """A number that equals f wherever the equations hold, with its roots simplified."""
        for g in reversed(list(f.generators & f.tower.varying)):
            if isinstance(g.source, Radical) and g.source.sign:
                base = self.normal_form(g.source.base).real()
                if base.size < g.source.base.size or not base.varies:
                    root = radicals.power(base, Fraction(1, g.source.index), nonnegative=True)
                    f = f.substitute(g, root * g.scale)
        scale, reduced = self._together([self.tower.one, f])
        return reduced * inverse(scale) if scale and scale.is_algebraic else f

    def implies(self, f: Number) -> bool:
        """True proves that f vanishes wherever the equations hold."""
        f = self.reduced(f)
        return not f or (len(f.terms) <= 12 and not self.reduced(pruned(f.abs2())))
