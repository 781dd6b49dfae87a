"""The solutions of a system of equations, as a union of simple cases.

Branch on the factors of the simplest equation, reduce the others by the branch's equations, and
repeat. At the end, drop every case that another one holds, and every equation that follows.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..errors import EffortError
from ..intertwiners.problem import Problem
from ..limits import ATTEMPT
from ..linear.factoring import factors
from ..numbers.tower import Number, Tower, generators_of
from ..numbers.zero import pruned
from .ideals import Ideal, canonical, size
from .points import MOST_PLANE_DEGREE, Plane
from .splitting import Alternatives, split

Case = tuple[Number, ...]  # all of these vanish
Product = list[Number]  # one of these vanishes

_MOST_DEPTH = 60


class Solver:
    """Solves where none of `nonzero` vanishes."""

    def __init__(
        self, tower: Tower, nonzero: Iterable[Number] = (), hints: Sequence[Number] = ()
    ) -> None:
        self.tower, self.hints = tower, hints
        self._factors: dict[Number, list[Number]] = {}
        self._splits: dict[Number, Alternatives | None] = {}
        self._ideals: dict[frozenset[Number], Ideal] = {}
        self.nonzero = [g for f in nonzero for g in self._factored(f)]

    @staticmethod
    def of(problem: Problem) -> Solver:
        """For the values where the matrix is defined. Its entries are likely factors."""
        entries = [f for f in map(pruned, problem.T.flat) if f.varies and size(f)[0] == 1]
        hints = list(dict.fromkeys(g for f in entries[:16] for g in (f, pruned(f.conjugate()))))
        return Solver(problem.tower, problem.nonzero, hints)

    def solve(self, *systems: Sequence[Number]) -> list[Case]:
        """The points where one of the systems holds. [] is no point, and [()] is every point."""
        found: list[Case] = []
        for system in systems:
            equations = [f for f in map(pruned, system) if f]
            try:
                with self.tower.effort(4 * ATTEMPT):
                    for part in self._separated(equations):
                        self._branch((), self._products(part), self.nonzero, found, 0)
            except EffortError:
                found.append(tuple(dict.fromkeys(map(canonical, equations))))
        return self._minimal(found)

    def _separated(self, equations: list[Number]) -> list[list[Number]]:
        """In a plane, resultants find the isolated solutions far sooner than branching does."""
        if len(equations) < 2 or len(generators_of(equations) & self.tower.varying) > 2:
            return [equations]
        bare = [
            self.tower.product(g for g in self._factored(f) if g not in self.nonzero)
            for f in equations
        ]
        low = [f for f in bare if size(f)[0] <= MOST_PLANE_DEGREE]
        plane = Plane.of(low) if len(low) > 1 else None
        systems = plane.separated(low) if plane else None
        high = [f for f in bare if f not in low]
        return [equations] if systems is None else [system + high for system in systems]

    def ideal(self, case: Iterable[Number]) -> Ideal:
        key = frozenset(case)
        if key not in self._ideals:
            self._ideals[key] = Ideal(self.tower, sorted(key, key=_simplicity))
        return self._ideals[key]

    def within(self, case: Case, other: Case) -> bool:
        """True proves that every point of `case` lies in `other`."""
        return all(f in case or self.ideal(case).implies(f) for f in other)

    def covers(self, cover: Sequence[Case], cases: Sequence[Case]) -> bool:
        return all(any(self.within(case, other) for other in cover) for case in cases)

    def _factored(self, f: Number) -> Product:
        if f not in self._factors:
            parts = map(
                canonical, filter(None, map(pruned, factors(f, self.tower.varying, self.hints)))
            )
            self._factors[f] = sorted({g for g in parts if g.varies}, key=_simplicity)
        return self._factors[f]

    def _products(self, equations: Iterable[Number]) -> list[Product]:
        return [self._factored(f) for f in map(pruned, equations) if f]

    def _branch(
        self,
        case: Case,
        pending: list[Product],
        nonzero: list[Number],
        found: list[Case],
        depth: int,
    ) -> None:
        if depth > _MOST_DEPTH:
            raise EffortError("the cases are nested too deeply")
        ideal = self.ideal(case)
        if ideal.is_everything or any(_vanishes(ideal, f) for f in nonzero):
            return
        if any(self.within(case, other) for other in found):
            return
        left = [p for p in (self._reduced(ideal, p, nonzero) for p in pending) if p is not None]
        if not left:
            found += self._finished(case)
            return
        left.sort(key=lambda product: max(map(_simplicity, product), default=((0, 0), [])))
        first, *rest = left
        for k, f in enumerate(first):
            if f not in self._splits:
                self._splits[f] = split(f)
            known = nonzero + first[:k]  # the earlier branches cover their own zeros
            alternatives = self._splits[f]
            if alternatives is None:
                kept, reopened = self._extended(case, f)
                self._branch(kept, self._products(reopened) + rest, known, found, depth + 1)
            for equations in alternatives or ():
                self._branch(case, self._products(equations) + rest, known, found, depth + 1)

    def _reduced(self, ideal: Ideal, product: Product, nonzero: list[Number]) -> Product | None:
        """The factors that may still vanish, or None if one does already."""
        result: set[Number] = set()
        for f in product:
            remainder = ideal.reduced(f)
            if not remainder:
                return None
            parts = self._factored(remainder) if len(remainder.terms) <= 3 * len(f.terms) else [f]
            result.update(parts if all(size(g) <= size(f) for g in parts) else [f])
        return sorted(result.difference(nonzero), key=_simplicity)

    def _extended(self, case: Case, f: Number) -> tuple[Case, list[Number]]:
        """(the case with f, its earlier equations that f makes simpler)."""
        ideal, kept, reopened = self.ideal([f]), [], []
        for g in case:
            remainder = ideal.reduced(g)
            if size(remainder) < size(g):
                reopened.append(remainder)
            else:
                kept.append(g)
        return (*kept, f), reopened

    def _finished(self, case: Case) -> list[Case]:
        if len(case) > 1 and max(map(size, case))[0] > 1 and (plane := Plane.of(case)):
            systems = plane.separated(case)
            if systems is not None and all(size(f)[0] == 1 for pins in systems for f in pins):
                pinned: list[Case] = []
                for pins in systems:
                    self._branch((), self._products(pins), self.nonzero, pinned, 0)
                return pinned
        for f in sorted(case, key=_simplicity, reverse=True):
            others = tuple(g for g in case if g != f)
            if others and self.ideal(others).implies(f):
                case = others
        return [tuple(sorted(case, key=_simplicity))]

    def _minimal(self, cases: list[Case]) -> list[Case]:
        cases = sorted(set(cases), key=lambda case: (len(case), [*map(_simplicity, case)]))
        for case in cases[::-1]:
            if any(other != case and self.within(case, other) for other in cases):
                cases.remove(case)
        return cases


def _vanishes(ideal: Ideal, f: Number) -> bool:
    """Only a root or a sine has a square that says more than it does."""
    return (
        ideal.implies(f) if f.generators & f.tower.varying - f.tower.free else not ideal.reduced(f)
    )


def _simplicity(f: Number) -> tuple[tuple[int, int], list[tuple[int, int]]]:
    return size(f), sorted(f.terms.items())
