"""Deciding to a tolerance: in double precision where that is enough, and else in mpmath."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

import sympy

from ..backend.extras import has_numpy
from ..formulas.tree import Entries
from ..intertwiners.problem import Problem
from ..intertwiners.words import spelled
from ..linear.decimals import Decimals
from ..parsing.formats.arrays import Doubles
from ..progress import announce
from ..tolerance import precise
from ..tolerance.bounds import MOST_FULL
from ..tolerance.outcome import Outcome
from .decision import Decision

_MOST_WITHOUT_NUMPY = 4  # up to this size, mpmath is done before NumPy is imported


def decide(
    entries: Entries, tol: Fraction, problem: Problem | None = None
) -> tuple[Decision, Mapping[str, Decimals]]:
    """(the verdict, S, U and U*TU for a yes). Doubles need no `problem`."""
    announce("looking for a unitary in floating point")
    n, outcome = len(entries), None
    if n > _MOST_WITHOUT_NUMPY and has_numpy():
        from ..tolerance import doubles

        if tol >= max(2 * doubles.noise_floor(n), 1e-12):
            if isinstance(entries, Doubles):
                outcome = doubles.decide(entries.array, Fraction(1), tol)
            else:
                problem = problem or Problem(entries)
                outcome = doubles.decide(*doubles.from_exact(problem.T, problem.scale), tol)
    if outcome is None or (outcome.verdict == "unknown" and n <= MOST_FULL):
        problem = problem or Problem(entries)
        outcome = precise.decide(problem.T, problem.scale, tol)
    return _decision(outcome), outcome.witness


def _decision(outcome: Outcome) -> Decision:
    if outcome.witness:
        certificate = {"kind": "approximate_unitary", "U": outcome.witness["U"]}
        return Decision("yes", "numerical", certificate, residual=sympy.Float(outcome.residual, 3))
    if outcome.word:
        return Decision("no", "numerical", {"kind": "trace_bound", "word": spelled(outcome.word)})
    if outcome.by_singular_value:
        return Decision("no", "numerical", {"kind": "singular_value_bound"})
    found = f"the least residual found is {sympy.Float(outcome.residual, 3)}"
    return Decision(
        "unknown", "numerical", reason=f"{found}, and no bound rules out one within the tolerance"
    )
