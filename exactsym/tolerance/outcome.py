"""What a search to a tolerance ends with."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..formulas.questions import Question
from ..linear.decimals import Decimals


@dataclass(frozen=True)
class Outcome:
    """A yes has S, U and U*TU; a no has a word or a singular value; anything else is unknown."""

    witness: Mapping[str, Decimals] = field(default_factory=dict)
    word: str | None = None
    by_singular_value: bool = False
    residual: Any = None  # of the best U that was found, relative to the norm of T

    @property
    def verdict(self) -> str:
        return "yes" if self.witness else "no" if self.word or self.by_singular_value else "unknown"


def digits_for(tol: Fraction) -> int:
    """Enough that rounding U to them does not show."""
    return max(17, len(str(tol.denominator // tol.numerator)) + 7)


def named(question: Question, found: Sequence[Decimals]) -> dict[str, Decimals]:
    """From U U^t, U and each U*GU, those that the question has."""
    return dict(zip(question.witness_names, found[question.form == "equivalent" :]))
