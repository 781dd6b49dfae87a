"""Exact numbers as polynomials over Q in a tower of generators.

A generator is free (pi, a parameter) or satisfies a monic relation over the earlier ones (i, a
radical, an eigenvalue). Reducing by the relations gives a canonical form, and a canonical 0 is
a proof of zero. Relations need not be irreducible, so the converse can fail: only
`zero.is_zero` may say that a number is not zero.

A monomial is one integer, with the exponent of generator k in bits 32k to 32k + 31.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from math import gcd, inf, lcm
from typing import Any

import sympy

from ..errors import EffortError
from ..guards import applied

Terms = dict[int, int]  # monomial -> integer coefficient

BITS = 32
FIELD = (1 << BITS) - 1
_GUARD = 1 << (BITS - 1)
_FREE_DEGREE = 1 << 24  # reaching it is an error, so exponents never spill into the next field


class Source:
    """Which complex number, or function of the parameters, a generator stands for."""

    rigorous = True  # whether `enclose` is proved to hold the value
    transcendental = False  # whether a theorem says that the value is transcendental

    @cached_property
    def expr(self) -> sympy.Expr:
        raise NotImplementedError

    def enclose(self, bits: int) -> Any:
        """An mpmath interval around the value, computed with `bits` of precision."""
        raise NotImplementedError


class _ImaginaryUnit(Source):
    expr = sympy.I


@dataclass(eq=False)
class Generator:
    """`scale` times the value of `source`; g**degree = `tail` unless it is free (degree 0)."""

    tower: Tower
    shift: int
    source: Source
    degree: int
    tail: Terms
    scale: int
    varies: bool  # depends on a parameter
    algebraic: bool
    conjugate: Number | None = None  # None for a real generator
    partner: Generator | None = None  # the generator that is this one's conjugate
    _powers: list[Terms] = field(default_factory=list)

    @property
    def mask(self) -> int:
        return FIELD << self.shift

    @property
    def number(self) -> Number:
        return Number(self.tower, {1 << self.shift: 1})

    @property
    def value(self) -> Number:
        return self.number / self.scale

    def exponent(self, monomial: int) -> int:
        return (monomial >> self.shift) & FIELD

    def power(self, exponent: int) -> Terms:
        """The reduced form of g**exponent, for exponent >= degree."""
        if not self.degree:
            raise EffortError("an exponent grew too large")
        if not self._powers:
            self._powers.append(self.tail)
        while len(self._powers) <= exponent - self.degree:
            step = 1 << self.shift
            self._powers.append(
                self.tower.reduce({m + step: c for m, c in self._powers[-1].items()})
            )
        return self._powers[exponent - self.degree]


class Tower:
    """The generators that one problem needs. The first is always i."""

    def __init__(self) -> None:
        self.generators: list[Generator] = []
        self.known: dict[Any, Any] = {}  # what has been adjoined, so nothing is adjoined twice
        self.budget: float = inf
        self.numerical_digits = 0  # set once a zero test has gone without a proof
        self.varying = 0  # mask of the generators that depend on parameters
        self.nonalgebraic = 0
        self.nonreal = 0
        self.independent = FIELD  # i, and square roots of coprime integers: no hidden relations
        self._bias = self._guard = 0
        self._conjugates: dict[int, Number] = {}
        self.zero, self.one = Number(self, {}), Number(self, {0: 1})
        unit = self.adjoin_root(_ImaginaryUnit(), [self.one, self.zero])
        self.i = unit.number
        self.set_conjugate(unit, -self.i)

    def rational(self, numerator: int, denominator: int = 1) -> Number:
        return self.number({0: numerator}, denominator)

    def number(self, terms: Terms, denominator: int = 1) -> Number:
        """The number with these reduced terms, in lowest terms."""
        common = 1 if denominator == 1 else gcd(denominator, *terms.values())
        if denominator < 0:
            common = -common
        return Number(self, {m: c // common for m, c in terms.items() if c}, denominator // common)

    def adjoin_free(self, source: Source, varies: bool) -> Generator:
        return self._append(source, 0, {}, 1, varies, False)

    def adjoin_root(self, source: Source, lower: Sequence[Number]) -> Generator:
        """Adjoin a root of x**d + lower[d-1]*x**(d-1) + ... + lower[0], where d >= 2."""
        degree, shift = len(lower), BITS * len(self.generators)
        scale = 1  # scaling the root keeps the relation's coefficients integral
        for k, coefficient in enumerate(reversed(lower), 1):
            scale *= coefficient.den // gcd(coefficient.den, scale**k)
        tail = {
            m + (k << shift): -c * scale ** (degree - k) // coefficient.den
            for k, coefficient in enumerate(lower)
            for m, c in coefficient.terms.items()
        }
        used = support(lower)
        varies, algebraic = bool(used & self.varying), not used & self.nonalgebraic
        return self._append(source, degree, tail, scale, varies, algebraic)

    def _append(
        self, source: Source, degree: int, tail: Terms, scale: int, varies: bool, algebraic: bool
    ) -> Generator:
        shift = BITS * len(self.generators)
        generator = Generator(self, shift, source, degree, tail, scale, varies, algebraic)
        self.generators.append(generator)
        self._guard |= _GUARD << shift
        self._bias |= (_GUARD - (degree or _FREE_DEGREE)) << shift
        self.varying |= generator.mask if varies else 0
        self.nonalgebraic |= 0 if algebraic else generator.mask
        return generator

    def set_conjugate(self, generator: Generator, conjugate_value: Number) -> None:
        generator.conjugate = conjugate_value * generator.scale
        self.nonreal |= generator.mask

    def pair(self, first: Generator, second: Generator) -> None:
        """Declare two generators to be each other's conjugates."""
        self.set_conjugate(first, second.value)
        self.set_conjugate(second, first.value)
        first.partner, second.partner = second, first

    def used(self, mask: int) -> list[Generator]:
        """The generators that occur in a monomial, or in the `support` of some numbers."""
        found = []
        while mask:
            generator = self.generators[(mask.bit_length() - 1) // BITS]
            found.append(generator)
            mask &= (1 << generator.shift) - 1
        return found[::-1]

    def closure(self, mask: int) -> list[Generator]:
        """The generators in `mask`, and all that their relations rest on."""
        for generator in reversed(self.generators):
            if mask & generator.mask:
                for monomial in generator.tail:
                    mask |= monomial
        return self.used(mask)

    def spend(self, effort: int) -> None:
        self.budget -= effort
        if self.budget < 0:
            raise EffortError("the polynomials grew past the effort limit")

    @contextmanager
    def effort(self, limit: float) -> Iterator[None]:
        """Raise EffortError inside the block after `limit` products of terms."""
        outer = self.budget
        self.budget = start = min(limit, outer)
        try:
            yield
        finally:
            self.budget = outer if outer == inf else outer - (start - max(self.budget, 0))

    def reduce(self, terms: Terms) -> Terms:
        bias = self._bias
        while True:
            over = 0
            for monomial in terms:
                over |= monomial + bias
            over &= self._guard
            if not over:
                return terms
            top = self.generators[(over.bit_length() - 1) // BITS]
            shift, degree = top.shift, top.degree or _FREE_DEGREE
            reduced: Terms = {}
            get = reduced.get
            for monomial, c in terms.items():
                exponent = (monomial >> shift) & FIELD
                if exponent < degree:
                    reduced[monomial] = get(monomial, 0) + c
                elif c:
                    rest = monomial - (exponent << shift)
                    for m, d in top.power(exponent).items():
                        reduced[m + rest] = get(m + rest, 0) + c * d
            self.spend(len(terms) * len(top.tail) // 2)
            terms = reduced

    def dot(self, left: Iterable[Number], right: Iterable[Number]) -> Number:
        """The sum of the products left[k] * right[k]."""
        pairs = [(x, y) for x, y in zip(left, right) if x.terms and y.terms]
        if not pairs:
            return self.zero
        denominator = lcm(*[x.den * y.den for x, y in pairs])
        terms: Terms = {}
        get = terms.get
        for x, y in pairs:
            factor = denominator // (x.den * y.den)
            if self.budget < inf:
                self.spend(_cost(x, y))
            items = y.terms.items()
            for m, c in x.terms.items():
                c *= factor
                for k, d in items:
                    k += m
                    terms[k] = get(k, 0) + c * d
        return self.number(self.reduce(terms), denominator)

    def sum(self, numbers: Iterable[Number]) -> Number:
        numbers = list(numbers)
        denominator = lcm(*[x.den for x in numbers])
        terms: Terms = {}
        for x in numbers:
            factor = denominator // x.den
            for m, c in x.terms.items():
                terms[m] = terms.get(m, 0) + c * factor
        return self.number(terms, denominator)

    def product(self, numbers: Iterable[Number]) -> Number:
        result = self.one
        for x in numbers:
            result = result * x
        return result

    def divides(self, divisor: int, monomial: int) -> bool:
        return ((monomial | self._guard) - divisor) & self._guard == self._guard

    def monomial(self, monomial: int) -> Number:
        return Number(self, {monomial: 1})

    def conjugate_monomial(self, monomial: int) -> Number:
        if monomial not in self._conjugates:
            swapped, others = 0, []
            for g in self.used(monomial):
                if g.partner and g.partner.scale == g.scale:
                    swapped += g.exponent(monomial) << g.partner.shift
                else:
                    others.append((g.conjugate or g.number) ** g.exponent(monomial))
            self._conjugates[monomial] = self.product([self.monomial(swapped), *others])
        return self._conjugates[monomial]


def _cost(x: Number, y: Number) -> int:
    """Products of terms, weighted by the length of the coefficients."""
    words = (next(iter(x.terms.values())) * next(iter(y.terms.values()))).bit_length() >> 9
    return (len(x.terms) * len(y.terms) + 8) * (1 + words + words * words // 16)


def support(numbers: Iterable[Number]) -> int:
    """A mask that is non-zero in the field of each generator that occurs."""
    mask = 0
    for x in numbers:
        for monomial in x.terms:
            mask |= monomial
    return mask


class Number:
    """sum(c * monomial) / den, immutable. `==` and `bool` see the canonical form only."""

    __slots__ = ("den", "terms", "tower")

    def __init__(self, tower: Tower, terms: Terms, den: int = 1) -> None:
        self.tower, self.terms, self.den = tower, terms, den

    def _lift(self, other: Number | int) -> Number:
        return other if isinstance(other, Number) else self.tower.rational(other)

    def __add__(self, other: Number | int) -> Number:
        return self.tower.sum((self, self._lift(other)))

    def __sub__(self, other: Number | int) -> Number:
        return self + -other

    def __neg__(self) -> Number:
        return Number(self.tower, {m: -c for m, c in self.terms.items()}, self.den)

    def __mul__(self, other: Number | int) -> Number:
        return self.tower.dot((self,), (self._lift(other),))

    def __truediv__(self, divisor: int) -> Number:
        return self if divisor == 1 else self.tower.number(self.terms, self.den * divisor)

    def __pow__(self, exponent: int) -> Number:
        if exponent < 2:
            return self if exponent else self.tower.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Number) and self.den == other.den and self.terms == other.terms

    def __hash__(self) -> int:
        return hash((self.den, frozenset(self.terms.items())))

    def __repr__(self) -> str:
        return str(self.expr())

    @property
    def support(self) -> int:
        return support((self,))

    @property
    def bits(self) -> int:
        """The length of the longest integer in it."""
        return max(c.bit_length() for c in (self.den, *self.terms.values()))

    @property
    def is_rational(self) -> bool:
        return not self.support

    @property
    def is_algebraic(self) -> bool:
        return not self.support & self.tower.nonalgebraic

    @property
    def varies(self) -> bool:
        return bool(self.support & self.tower.varying)

    def conjugate(self) -> Number:
        tower = self.tower
        if self.support & tower.nonreal <= 1:
            return Number(tower, {m: -c if m & 1 else c for m, c in self.terms.items()}, self.den)
        parts = self.collect(tower.nonreal)
        return tower.dot(map(tower.conjugate_monomial, parts), parts.values())

    def real(self) -> Number:
        return (self + self.conjugate()) / 2

    def imag(self) -> Number:
        return (self.conjugate() - self) * self.tower.i / 2

    def abs2(self) -> Number:
        return self * self.conjugate()

    def collect(self, mask: int) -> dict[int, Number]:
        """The coefficient of each monomial in the generators whose fields `mask` fills."""
        groups: dict[int, Terms] = {}
        for monomial, c in self.terms.items():
            groups.setdefault(monomial & mask, {})[monomial & ~mask] = c
        return {m: self.tower.number(terms, self.den) for m, terms in groups.items()}

    def coefficients(self, generator: Generator) -> list[Number]:
        """This number as a polynomial in one generator, lowest power first."""
        parts = self.collect(generator.mask)
        degree = generator.exponent(max(parts, default=0))
        return [parts.get(k << generator.shift, self.tower.zero) for k in range(degree + 1)]

    def substitute(self, generator: Generator, value: Number) -> Number:
        return evaluate(self.coefficients(generator), value)

    def expr(self, names: Mapping[Generator, sympy.Expr] | None = None) -> sympy.Expr:
        """The SymPy form. `names` stand in for the closed forms of some generators."""
        summands = []
        for monomial, c in self.terms.items():
            factors = []
            for g in self.tower.used(monomial):
                exponent = g.exponent(monomial)
                c *= g.scale**exponent
                base = names[g] if names and g in names else g.source.expr
                shared = min(exponent, g.partner.exponent(monomial)) if g.partner else 0
                if shared and g.partner and g.varies:
                    exponent -= shared
                    if g.shift < g.partner.shift:
                        factors.append(applied(sympy.Abs, base) ** (2 * shared))
                factors.append(base**exponent)
            summands.append(sympy.Mul(sympy.Rational(c, self.den), *factors))
        return sympy.Add(*summands)


def evaluate(coefficients: Sequence[Number], x: Number) -> Number:
    """A polynomial's value; the lowest power comes first."""
    total = x.tower.zero
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def deflate(coefficients: Sequence[Number], root: Number) -> list[Number]:
    """The quotient of a polynomial by x - root."""
    quotient = [coefficients[-1]]
    for coefficient in reversed(coefficients[1:-1]):
        quotient.append(quotient[-1] * root + coefficient)
    return quotient[::-1]
