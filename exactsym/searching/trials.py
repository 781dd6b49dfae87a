"""One batch of trials. Trial k depends on the seed and on k alone, whichever process runs it."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from random import Random
from typing import Any

import sympy

from ..analysis import gaussian_verdict, investigate, quick_verdict
from ..api import guarded
from ..conversion.showing import shown_rows
from ..errors import InputError
from ..formulas.symbols import symbols_of
from ..linear.matrix import Matrix
from ..methods import intertwiner
from ..numbers.tower import Tower
from ..parsing.objects import read
from .families import Family, Sample
from .paper import FloatSample

KEPT = 5  # matrices of each verdict


@dataclass
class Tally:
    counts: dict[str, int] = field(default_factory=lambda: {"yes": 0, "no": 0, "unknown": 0})
    kept: dict[str, list[Any]] = field(default_factory=lambda: {"yes": [], "no": [], "unknown": []})
    numerical: bool = False

    @property
    def trials(self) -> int:
        return sum(self.counts.values())

    def plus(self, later: Tally) -> Tally:
        return Tally(
            {verdict: count + later.counts[verdict] for verdict, count in self.counts.items()},
            {verdict: (kept + later.kept[verdict])[:KEPT] for verdict, kept in self.kept.items()},
            self.numerical or later.numerical,
        )


def run_batch(
    family: Family, seed: int, trials: range, stop_at: str | None, wanted: set[str]
) -> Tally:
    """Matrices are kept only for the verdicts in `wanted`."""
    tally, random = Tally(), Random()
    with guarded():
        for k in trials:
            random.seed((2 * abs(seed) + (seed < 0)) << 64 | k)
            sample = family(random)
            try:
                verdict, numerical, sample = _decide(sample)
            except InputError as error:
                raise InputError(f"trial {k + 1}: {error}") from None
            tally.counts[verdict] += 1
            tally.numerical |= numerical
            if verdict in wanted and len(tally.kept[verdict]) < KEPT:
                tally.kept[verdict].append(_shown(sample))
            if verdict == stop_at:
                break
    return tally


def _decide(sample: Any) -> tuple[str, bool, Any]:
    """(the verdict, whether it is numerical, the sample in a form that can be kept)."""
    if isinstance(sample, FloatSample):
        return sample.verdict(), True, sample
    if isinstance(sample, Sample):
        quick = gaussian_verdict(sample.numerators)
        if quick is None:
            T = Matrix.from_gaussian(Tower(), sample.numerators)
            return intertwiner.decide(T).verdict, False, sample
        return "yes" if quick else "no", False, sample
    reading = read(sample, {})
    entries = reading.entries
    if symbols_of(entries):
        raise InputError("the family must give matrices of numbers, with no symbols left")
    quick = (
        None
        if reading.rounding > -math.inf
        else quick_verdict([x for row in entries for x in row], len(entries))
    )
    if quick is not None:
        return "yes" if quick else "no", False, entries
    found = investigate(reading, "auto", steps=False)
    # A "no" that rounding may have made is no counterexample.
    return (
        "unknown" if found.rounding else found.decision.verdict,
        bool(found.digits),
        entries,
    )


def _shown(sample: Any) -> list[list[sympy.Expr]]:
    if isinstance(sample, FloatSample):
        return sample.entries()
    return shown_rows(sample.entries() if isinstance(sample, Sample) else sample)
