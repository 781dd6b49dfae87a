"""The values over which equations are solved, and the factors found there so far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import reduce
from random import Random

from ..backend.polynomials import polynomial_gcd
from ..conversion.comparisons import Region
from ..errors import EffortError, InputError
from ..linear.factoring import factors
from ..numbers.division import to_polynomial
from ..numbers.roots import norm
from ..numbers.tower import Generators, Number, Tower, generators_of
from ..numbers.zero import pruned
from .chains import Chain, Link, at_integers
from .meanings import argument_of
from .polynomials import (
    canonical,
    has_rational_coefficients,
    has_real_monomials,
    monic,
    simplicity,
    variables,
)
from .steps import Source, State, fact


class Domain:
    """`hints` are likely factors. `scope` grows to hold the variables of every equation met."""

    def __init__(self, tower: Tower, region: Region, hints: Sequence[Number] = ()) -> None:
        self.tower, self.region, self.hints = tower, region, hints
        self.scope = tower.alphabet.subset([])
        self._factors: dict[Number, list[Number]] = {}
        self._canonical: dict[Number, Number] = {}

    def with_region(self, region: Region) -> Domain:
        """It shares what has been computed."""
        other = copy(self)
        other.region = region
        return other

    def include(self, generators: Generators) -> None:
        """With their conjugates and arguments, and the sine that bounds each cosine."""
        tower = self.tower
        for g in tower.closure(generators) & tower.varying - self.scope:
            self.scope |= g.alone
            sines = [h for h in tower.varying if h.source.circular and g in tower.closure(h.alone)]
            self.include(tower.alphabet.subset([g.partner or g, *sines]))
            with suppress(EffortError, InputError):
                self.include(generators_of(argument_of(g) or [tower.one]))

    def start(self, region: Region = Region(), sources: Iterable[Source] = ()) -> State:  # noqa: B008
        """Where the domain's own region meets this one, and the sources hold."""
        region, sources = self.region.meeting(region), list(sources)
        for f in (*sum(region, ()), *[value for source in sources for value in source.values]):
            self.include(f.generators)
        never_zero = [g.number for g in self.scope if g.source.nonzero]
        state = State(
            Chain(self.tower),
            pending=(*map(fact, region.zero), *[x for s in sources for x in real_parts(s)]),
            facts=region.zero,
            nonzero=frozenset(h for h in region.nonzero if not h),
            nonnegative=region.nonnegative,
        )
        parts = [f for h in (*region.nonzero, *never_zero) if h for f in self.factors(h)]
        return reduce(self.excluding, parts, state)

    def excluding(self, state: State, h: Number) -> State:
        return replace(state, nonzero=state.nonzero | {h, monic(pruned(h.conjugate()))})

    def factors(self, f: Number) -> list[Number]:
        """Those that hold parameters, of an f that is not zero."""
        if not f.varies:
            return []
        if f not in self._factors:
            parts = filter(None, map(pruned, factors(f, self.tower.varying, self.hints)))
            self._factors[f] = sorted({monic(g) for g in parts if g.varies}, key=simplicity)
            for g in self._factors[f]:
                self._factors[g] = [g]
        return self._factors[f]

    def canonical(self, f: Number) -> Number:
        if f not in self._canonical:
            self._canonical[f] = canonical(f) if f.varies else f
        return self._canonical[f]

    def shows(self, state: State, f: Number) -> bool:
        """Whether f vanishes on the branch, as a fact or by the chain."""
        if self.canonical(f) in map(self.canonical, state.facts):
            return True
        return state.chain.vanishes(f)

    def is_primitive(self, link: Link) -> bool:
        """True proves that its coefficients, over the Gaussian rationals, have no common factor.

        Such a factor would keep a variable, when all the others take values that keep the degree.
        """
        random = Random(0)
        for x in variables(link.initial):
            values = {g: random.randint(2, 999) for g in variables(link.f) - x.alone}
            parts = [at_integers(c, values) for c in reversed(link.coefficients)]
            if len(parts[0].coefficients(x)) < len(link.initial.coefficients(x)):
                return False
            parts = [c if has_rational_coefficients(c) else norm(c) for c in parts]
            if any(max(reduce(polynomial_gcd, [to_polynomial(c, [x]) for c in parts if c]))):
                return False
        return True


def real_parts(source: Source) -> list[Source]:
    """In real variables, an equation with complex coefficients is two."""
    f = source.values[0] if len(source.values) == 1 else None
    if f is None or source.is_fact or not f.generators & f.tower.nonreal - f.tower.varying:
        return [source]
    if not has_real_monomials(f):
        return [source]
    parts = {name: pruned(getattr(f, name)()) for name in ("real", "imag")}
    return [Source(name, part, of=source) for name, part in parts.items() if part]
