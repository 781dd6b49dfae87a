"""The points that a judge accepts, as a union of short cases.

A search ends in chains. Each is stated by the plainest of the equations that hold on it, as many as
keep the case within what the judge accepts. At the end, a case that the others cover is dropped.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..conversion.comparisons import Region
from ..conversion.generators import is_plain
from ..elimination.chains import Chain
from ..elimination.domain import Domain
from ..elimination.ideals import Ideal
from ..elimination.polynomials import simplicity, size, variables
from ..elimination.search import Move, Outside, Search
from ..elimination.steps import Derivation, Source, State, fact
from ..errors import EffortError
from ..intertwiners.problem import Problem
from ..limits import ATTEMPT
from ..numbers.roots import ListedRoot
from ..numbers.tower import Number
from ..numbers.zero import pruned
from .angles import merged
from .judging import ByEquations, Judge
from .searches import Necessity, Pieces, Sufficiency

Case = tuple[Number, ...]  # all of these vanish

_MOST_PLAIN = 12  # signs and numbers in the coefficient of a term
_SHORT = 30  # the length of a case that needs no second try
_MOST_OPEN = 40  # terms of an equation that describes an unfinished branch


class Outcome(NamedTuple):
    """The accepted points are those of `cases`, and perhaps some of those of `unfinished`."""

    cases: list[Case]
    unfinished: list[Case]
    derivation: Derivation
    reason: str


class Solver:
    def __init__(self, domain: Domain) -> None:
        self.domain, self.tower, self.hints = domain, domain.tower, domain.hints
        self.unsolved: set[Case] = set()  # systems that were too hard to take apart
        self._ideals: dict[frozenset[Number], Ideal] = {}

    @staticmethod
    def of(problem: Problem) -> Solver:
        """For the values that the question is about. Its entries are likely factors."""
        if "solver" not in problem.known:
            flat = (pruned(f) for M in problem.matrices for f in M.flat if f.varies)
            entries = [f for f in flat if size(f)[0] == 1][:16]
            hints = list(dict.fromkeys(g for f in entries for g in (f, pruned(f.conjugate()))))
            domain = Domain(problem.tower, problem.region, hints)
            domain.include(problem.system.generators)
            problem.known["solver"] = Solver(domain)
        return problem.known["solver"]

    def within(self, region: Region) -> Solver:
        return Solver(self.domain.with_region(self.domain.region.meeting(region)))

    def solve(self, *systems: Sequence[Number], helper: Judge | None = None) -> list[Case]:
        """The points where one of the systems holds. [] is no point, and [()] is every point."""
        found: dict[Case, Chain | None] = {}
        for system in systems:
            sources = [Source("given", f) for f in map(pruned, system) if f]
            finder = _Finder(
                self.domain, ByEquations(self.domain, [sources], helper), found, is_strict=True
            )
            try:
                with self.tower.effort(4 * ATTEMPT):
                    finder.run(self.domain.start(sources=sources))
                found = finder.found
            except EffortError:
                whole = self._generators(sources)
                found[whole] = None
                self.unsolved.add(whole)
        return self._minimal(found)

    def _generators(self, sources: list[Source]) -> Case:
        """The shortest that are found for the ideal of a system that is too hard to take apart."""
        given = sorted({self.domain.canonical(s.values[0]) for s in sources}, key=_plainness)
        chosen: list[Number] = []
        ideal = Ideal(self.tower, [], is_graded=True)
        with suppress(EffortError), self.tower.effort(2 * ATTEMPT):
            for f in given:
                if rest := ideal.reduced(f):
                    chosen.append(min(f, self.domain.canonical(rest), key=_plainness))
                    ideal = Ideal(self.tower, map(fact, sorted(chosen, key=simplicity)), True)
            if all(map(ideal.contains, given)):
                return tuple(chosen)
        return tuple(given)

    def decide(self, judge: Judge) -> Outcome:
        finder = _Finder(self.domain, judge, {}, is_strict=False)
        with self.tower.effort(self.tower.budget * 3 / 4):
            derivation = finder.run(self.domain.start())
        cases = self._minimal(finder.found)
        unfinished = [case for case in finder.unfinished if not self.covers(cases, [case])]
        return Outcome(cases, list(dict.fromkeys(unfinished)), derivation, finder.reason)

    def covers(self, cover: Sequence[Case], cases: Sequence[Case]) -> bool:
        """True proves that every point of the cases lies in the cover."""
        search = Search(self.domain, map(Region, cover))
        with suppress(Outside, EffortError), self.tower.effort(ATTEMPT):
            for case in cases:
                search.run(self.domain.start(Region(case)))
            return True
        return False

    def pieces(self, case: Case) -> list[State]:
        """Its chains, the widest first."""
        if case in self.unsolved:
            raise EffortError("the case was too hard to take apart")
        search = Pieces(self.domain)
        search.run(self.domain.start(Region(case)))
        return sorted(search.states, key=lambda state: state.chain.codimension)

    def ideal(self, case: Iterable[Number]) -> Ideal:
        key = frozenset(case)
        if key not in self._ideals:
            self._ideals[key] = Ideal(self.tower, map(fact, sorted(key, key=simplicity)))
        return self._ideals[key]

    def widest(self, cases: Iterable[Case]) -> list[Case]:
        return self._minimal(dict.fromkeys(cases))

    def _minimal(self, found: dict[Case, Chain | None]) -> list[Case]:
        cases = sorted(found, key=lambda case: (len(case), [*map(simplicity, case)]))
        for case in cases[::-1]:
            chain, others = found[case], [other for other in cases if other != case]
            is_met = not chain or any(all(map(chain.vanishes, other)) for other in others)
            if others and is_met and self.covers(others, [case]):
                cases.remove(case)
        return merged(cases, self.covers)


class _Finder(Necessity):
    """Each chain that the judge accepts becomes a case, and a goal for the rest of the search."""

    def __init__(
        self, domain: Domain, judge: Judge, found: dict[Case, Chain | None], is_strict: bool
    ) -> None:
        super().__init__(domain, judge, map(Region, found))
        self.found, self.is_strict = dict(found), is_strict
        self.unfinished: list[Case] = []
        self.reason = ""

    def wanted(self) -> list[Sequence[Number]]:
        return []

    def accepted(self, state: State) -> Move:
        case = self._statement(state)
        self.found[case] = state.chain
        self.goals.append(Region(case))
        return [{"case": len(self.goals) - 1}], []

    def stuck(self, state: State, error: EffortError) -> Move:
        if self.is_strict:
            raise error
        short = [f for f in state.facts if len(f.terms) <= _MOST_OPEN]
        self.unfinished.append(tuple(dict.fromkeys(short[:2])))
        self.reason = self.reason or str(error)
        return [{"open": True}], []

    def _statement(self, state: State) -> Case:
        """Where the chain has roots of high degree, its own equations are mostly the plainest."""
        chain = state.chain
        is_deep = any(link.degree > 2 and len(link.f.terms) > 3 for link in chain.links)
        solved = self._triangular(chain) if is_deep or len(chain.links) > 1 else None
        if solved and is_deep:
            return solved
        chosen = self._chosen(state)
        return solved if solved and 3 * _length(solved) < 2 * _length(chosen) else chosen

    def _triangular(self, chain: Chain) -> Case | None:
        """The chain's equations, if they hold nowhere else."""
        pairs = ((link.f, chain.normalised.link_of[link.main].f) for link in chain.links)
        case = {min(map(self.domain.canonical, pair), key=_plainness) for pair in pairs}
        is_plain_chain = all(map(is_plain, chain.closure(chain.mains)))
        if not is_plain_chain or _length([*case]) < _SHORT or self.domain.region.zero:
            return None
        with suppress(EffortError), chain.tower.effort(ATTEMPT):
            if not self._excess([*case], chain):
                return tuple(sorted(case, key=simplicity))
        return None

    def _chosen(self, state: State) -> Case:
        chain, canonical = state.chain, self.domain.canonical
        pool = [canonical(f) for f in state.facts if chain.vanishes(f)]
        pool = sorted(set(pool), key=_plainness)
        chosen: list[Number] = []
        while outside := self._excess(chosen, chain):
            parts = (
                f for s in outside.objections for x in s.values for f in self.domain.factors(x)
            )
            more = sorted(map(canonical, filter(chain.vanishes, parts)), key=_plainness)
            cutting = (f for f in pool + more if not self.domain.shows(outside.state, f))
            if (f := next((f for f in cutting if f not in chosen), None)) is None:
                raise EffortError("no short equations were found for one case")
            chosen.append(f)
        for f in sorted(chosen[:-1], key=_plainness, reverse=True):
            with suppress(EffortError), chain.tower.effort(ATTEMPT // 3):
                if not self._excess(others := [g for g in chosen if g != f], chain):
                    chosen = others
        return tuple(sorted(chosen, key=simplicity))

    def _excess(self, equations: list[Number], chain: Chain) -> Outside | None:
        """A part of their zeros that is larger than the chain, or that the judge refuses."""
        search = Sufficiency(self.domain, self.judge, self.goals, chain.codimension)
        try:
            search.run(self.domain.start(Region(tuple(equations))))
        except Outside as outside:
            return outside
        return None


def _plainness(f: Number) -> tuple:
    """Short constants before long ones, symbols before functions, and linear equations first."""
    is_long = any(c.size > _MOST_PLAIN for c in f.collect(f.tower.varying).values())
    is_long |= any(isinstance(g.source, ListedRoot) for g in f.tower.closure(f.generators))
    return (
        is_long,
        not all(map(is_plain, variables(f))),
        size(f)[0] > 1,
        _length([f]),
        simplicity(f),
    )


def _length(case: Sequence[Number]) -> int:
    return sum(f.size + size(f)[0] + sum(map(int.bit_length, f.terms.values())) // 4 for f in case)
