"""Judges, which say of one chain whether the wanted property holds at all its points.

Where it does not, they name an equation that every point with the property satisfies.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, takewhile
from typing import Protocol

from ..elimination.chains import Chain
from ..elimination.domain import Domain
from ..elimination.kernels import Kernel
from ..elimination.steps import Source, State, Step, product_on
from ..errors import EffortError
from ..intertwiners.equations import System
from ..intertwiners.images import modular_solution
from ..intertwiners.problem import Problem
from ..intertwiners.separating import MOST_WORDS, shortest_word, words_modulo
from ..intertwiners.solving import by_summands, common_solution, obvious_solution
from ..intertwiners.words import Traces, necklaces, spelled
from ..limits import ATTEMPT
from ..linear.matrix import Matrix
from ..modular.spinning import simple_solution
from ..numbers.tower import Number
from ..numbers.zero import pruned

_MOST_SMALL = 12  # rows, up to which the equations for X are cheaper than a search for a word
_WORDS_AT_ONCE = 3
_MOST_POINTS = 12
_MOST_TERMS = 1000  # of a word that is still supplied
_SUPPLY = 140  # for one matrix, all words of up to 12 letters


class Judge(Protocol):
    def settled(self, state: State) -> Step | None:
        """A proof that needs no finished chain."""

    def wanted(self) -> list[Sequence[Number]]:
        """Systems of equations, any of which gives such a proof."""

    def objections(self, chain: Chain) -> list[Source]:
        """Necessary equations that do not vanish on the chain, if they are quick to find."""

    def supply(self, chain: Chain) -> list[Source]:
        """Many necessary equations."""

    def conclusion(self, chain: Chain) -> Step | list[Source]:
        """Where there is no objection: a proof, or else more to be done."""


class ByEquations:
    """For a property that holds exactly where one of some systems of equations does."""

    def __init__(
        self, domain: Domain, systems: Sequence[Sequence[Source]], helper: Judge | None = None
    ) -> None:
        """The `helper` supplies more equations that follow."""
        self.domain, self.systems, self.helper = domain, systems, helper

    def settled(self, state: State) -> Step | None:
        for k, system in enumerate(self.systems):
            if all(self._vanishes(state, source) for source in system):
                return {"theorem": k, "by": state.chain}
        return None

    def wanted(self) -> list[Sequence[Number]]:
        return [[source.values[0] for source in system] for system in self.systems]

    def _vanishes(self, state: State, source: Source) -> bool:
        (f,) = source.values
        facts = set(map(self.domain.canonical, state.facts))
        is_multiple = any(self.domain.canonical(g) in facts for g in (f, *self.domain.factors(f)))
        return is_multiple or state.chain.vanishes(f)

    def objections(self, chain: Chain) -> list[Source]:
        return [source for source in self.systems[0] if not chain.vanishes(source.values[0])]

    def supply(self, chain: Chain) -> list[Source]:
        return (self.helper.supply(chain) if self.helper else []) or self.objections(chain)

    def conclusion(self, chain: Chain) -> Step | list[Source]:
        return {"theorem": 0, "by": chain}


class ByIntertwiners:
    """For a family of any size. docs/mathematics.md proves that generic points are enough."""

    def __init__(self, system: System) -> None:
        self.system, self._traces = system, Traces(system)
        self._words: dict[str, Source] = {}
        self._kernels: dict[frozenset, Kernel] = {}
        self._conclusions: dict[frozenset, Step | list[Source]] = {}
        self._failures: dict[frozenset, float] = {}

    @staticmethod
    def of(problem: Problem) -> ByIntertwiners:
        if "judge" not in problem.known:
            problem.known["judge"] = ByIntertwiners(problem.system)
        return problem.known["judge"]

    def settled(self, state: State) -> Step | None:
        return None

    def wanted(self) -> list[Sequence[Number]]:
        return []

    def word(self, word: str) -> Source:
        if word not in self._words:
            value = pruned(self._traces.difference(word))
            self._words[word] = Source("word", value, word=spelled(word, self.system.names))
        return self._words[word]

    def _kernel(self, chain: Chain) -> Kernel:
        if chain.key not in self._kernels:
            point = chain.point(self.system.generators)
            self._kernels[chain.key] = Kernel(self.system, chain, point)
        return self._kernels[chain.key]

    def _separating(self, chain: Chain) -> Iterator[str]:
        """Words whose traces differ at a point of the chain."""
        kernel, n = self._kernel(chain), self.system.n
        if n <= _MOST_SMALL and kernel.rank == n:
            return
        point = kernel.point
        pairs = [[point.matrix(M) for M in pair] for pair in self.system.pairs]
        Y = simple_solution(pairs, point.p) if n > _MOST_SMALL else None
        if Y is None or Y.rank() < n:
            yield from words_modulo(pairs, point.p, MOST_WORDS)

    def supply(self, chain: Chain) -> list[Source]:
        found: list[Source] = []
        with suppress(EffortError), chain.tower.effort(ATTEMPT):
            words = necklaces(len(self.system.pairs), self.system.transposes)
            sources = map(self.word, islice(words, _SUPPLY))
            found.extend(takewhile(lambda s: len(s.values[0].terms) <= _MOST_TERMS, sources))
        return [source for source in found if source.values[0]]

    def separating_word(self, chain: Chain) -> str | None:
        return next(self._separating(chain), None)

    def objections(self, chain: Chain) -> list[Source]:
        words = list(islice(self._separating(chain), _WORDS_AT_ONCE))
        found = list(map(self.word, words[:1]))
        with suppress(EffortError), chain.tower.effort(ATTEMPT // 10):
            found.extend(map(self.word, words[1:]))
        return [source for source in found if not chain.vanishes(source.values[0])]

    def conclusion(self, chain: Chain) -> Step | list[Source]:
        """What has failed is tried again only with much more effort."""
        budget = chain.tower.budget
        if chain.key not in self._conclusions:
            if budget < 2 * self._failures.get(chain.key, 0):
                raise EffortError("no intertwiner was found within the effort limit")
            self._failures[chain.key] = budget
            self._conclusions[chain.key] = self._at_some_point(chain)
        return self._conclusions[chain.key]

    def _at_some_point(self, chain: Chain) -> Step | list[Source]:
        """Modulo a prime, a root that lies in the field of the others may take a false value."""
        for seed in range(1, _MOST_POINTS):
            if found := self._concluded(chain):
                return found
            point = chain.point(self.system.generators, seed)
            self._kernels[chain.key] = Kernel(self.system, chain, point)
            if found := self.objections(chain):
                return found
        raise EffortError("on one case, neither an intertwiner nor an obstacle to it was found")

    def _concluded(self, chain: Chain) -> Step | list[Source]:
        system = _reduced(self.system, chain.normalised)
        if not system.varies:
            X, invertible = by_summands(system)
            if invertible:
                return {"X": X, "by": chain}
            word = shortest_word(system)
            return [self.word(word) if word else Source("maximal", X=X, by=chain)]
        if (quick := _quick_solution(system)) and chain.is_invertible(quick):
            return {"X": quick, "by": chain}
        kernel = Kernel(system, chain, self._kernel(chain).point)
        X = kernel.solution()
        doubts = [f for f in self.system.errors(X) if not chain.vanishes(f)]
        if not doubts and kernel.rank == X.n and chain.is_invertible(X):
            return {"X": X, "by": chain}
        doubts = doubts or [X.block(part).determinant() for part in X.components()]
        if found := next(filter(None, map(chain.cofactors, doubts)), None):
            return [product_on(chain, *found)]
        is_singular = any(map(chain.vanishes, doubts))
        minors = self._kernel(chain).minors(X) if is_singular else ()
        return [source for source in minors if not chain.vanishes(source.values[0])]


def _reduced(system: System, chain: Chain) -> System:
    """On the chain, where that is no longer. Both matrices of a pair are scaled alike."""
    pairs = []
    for pair in system.pairs:
        flat = [x for M in pair for x in M.flat]
        options = [chain.together(flat), list(map(chain.monic.remainder, flat))]
        is_short = sum(x.size for x in options[0]) <= 2 * sum(x.size for x in options[1])
        flat, half = options[not is_short], system.n**2
        pairs.append(
            (Matrix.from_flat(flat[:half], system.n), Matrix.from_flat(flat[half:], system.n))
        )
    return System(tuple(pairs), system.symmetric, system.names)


def _quick_solution(system: System) -> Matrix | None:
    """One that needs no elimination: obvious, or constant, or interpolated in one variable."""
    X = obvious_solution(system)
    if X and system.is_solved_by(X):
        return X
    if system.n <= 4:
        return None
    X = common_solution(system, system.tower.varying)
    return X or (modular_solution(system, 0) if system.n > _MOST_SMALL else None)
