"""What is asked about the points of a region, each question as a search through its chains."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..conversion.comparisons import Region
from ..elimination.chains import Chain
from ..elimination.domain import Domain
from ..elimination.search import Move, Outside, Search
from ..elimination.steps import Source, State, Step
from ..numbers.tower import Number
from .judging import Judge


class Sufficiency(Search):
    """Every branch is in a goal, or the judge proves it. None has a codimension below `least`."""

    def __init__(
        self, domain: Domain, judge: Judge, goals: Iterable[Region] = (), least: int = 0
    ) -> None:
        super().__init__(domain, goals)
        self.judge, self.least = judge, least

    def settled(self, state: State) -> Step | None:
        return self.judge.settled(state) or super().settled(state)

    def wanted(self) -> list[Sequence[Number]]:
        return [*self.judge.wanted(), *super().wanted()]

    def demands(self, state: State) -> list[Source]:
        if state.chain.codimension < self.least:
            raise Outside(state)
        return []

    def ending(self, state: State) -> Move:
        found = self.judge.objections(state.chain) or self.judge.conclusion(state.chain)
        if isinstance(found, dict):
            return [found], []
        if found[0].rule == "product":
            return self.adding(state, found)
        return self.split_by(state, [f for source in found for f in source.values], *found)


class Necessity(Search):
    """Every branch is in a goal, once the judge's objections are added to it."""

    def __init__(self, domain: Domain, judge: Judge, goals: Iterable[Region] = ()) -> None:
        super().__init__(domain, goals)
        self.judge = judge

    def demands(self, state: State) -> list[Source]:
        return self.judge.objections(state.chain)

    def supply(self, chain: Chain) -> list[Source]:
        return self.judge.supply(chain)

    def ending(self, state: State) -> Move:
        found = self.judge.conclusion(state.chain)
        return self.accepted(state) if isinstance(found, dict) else self.adding(state, found)

    def accepted(self, state: State) -> Move:
        return super().ending(state)


class Pieces(Search):
    """Collects the chains into which a region falls."""

    def __init__(self, domain: Domain) -> None:
        super().__init__(domain)
        self.states: list[State] = []

    def ending(self, state: State) -> Move:
        self.states.append(state)
        return [], []
