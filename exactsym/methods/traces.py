"""Families: for which values of the parameters is T UECSM?

Up to 4x4, seven trace words say exactly when. Beyond, the words are only necessary, and each of
their cases is then proved or refuted by an intertwiner.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from ..conditions.cases import Case, Solver
from ..conditions.generic import exceptional_values, is_generically_invertible, sample_point
from ..conditions.parametrising import parametrisation
from ..conditions.shifts import shift_systems
from ..conditions.unexpanded import trace_condition
from ..conditions.writing import boolean, reading_order, where_defined
from ..conversion.showing import saved
from ..errors import EffortError, InputError
from ..formulas.importing import from_sympy
from ..intertwiners.equations import System
from ..intertwiners.problem import Problem
from ..intertwiners.solving import common_solution, obvious_intertwiner
from ..intertwiners.words import LONGER, SEVEN, complete_words, differences, spelled
from ..limits import ATTEMPT
from ..linear.matrix import Matrix
from ..numbers.certainty import proofs_only
from ..numbers.tower import Number
from ..numbers.zero import pruned
from ..progress import announce
from . import intertwiner
from .decision import Decision, Evidence

_MOST_TERMS = 3000  # in all the trace differences, for a condition that is multiplied out


def decide(problem: Problem) -> Decision:
    T = problem.T
    if not T.varies:
        return intertwiner.decide(T)
    if certificate := _throughout(T):
        return Decision("yes", "traces", certificate)
    if T.n <= 4:
        return _by_complete_words(problem)
    if systems := shift_systems(T):
        return _by_shift(problem, systems)
    if len(T.components()) > 1 and (decision := _without_summands(problem)):
        return decision
    return _by_cases(problem)


def _solver(problem: Problem) -> Solver:
    announce("simplifying the condition")
    return Solver.of(problem)


def _from_cases(
    problem: Problem,
    cases: Sequence[Case],
    certificate: Evidence,
    differences: Iterable[tuple[str, Number]] = (),
) -> Decision:
    decision = Decision(
        "yes" if cases else "no", "traces", certificate, differences=tuple(differences)
    )
    if not cases or not cases[0]:
        return decision
    return replace(
        decision,
        verdict="conditional",
        condition=where_defined(problem, cases),
        cases=tuple(sorted(cases, key=lambda case: reading_order(boolean([case])))),
    )


def _throughout(T: Matrix) -> Evidence | None:
    """A quick proof that T is UECSM for all values."""
    announce("looking for one conjugation for the whole family")
    system = System.for_symmetry(T)
    X = obvious_intertwiner(T) or common_solution(system, T.generators - T.tower.gaussian)
    if not X and not T.generators <= T.tower.varying | T.tower.gaussian:
        X = common_solution(system, T.tower.varying)
    if X:
        return {"kind": "intertwiner", "X": X}
    with suppress(EffortError), T.tower.effort(ATTEMPT):
        if T.is_normal():
            return {"kind": "normal"}
    return None


def _by_complete_words(problem: Problem) -> Decision:
    announce("multiplying out the trace words")
    words = complete_words(problem.n)
    certificate = intertwiner.complete_certificate(problem.n)
    equations = _differences(problem.T, words)
    short = len(equations) == len(words) and sum(len(f.terms) for f in equations) <= _MOST_TERMS
    if not short and (any(equations) or _fails_somewhere(problem)):
        condition = trace_condition(problem.entries, words) & where_defined(problem, [()])
        return Decision("conditional", "traces", certificate | {"expanded": False}, condition)
    if not short:
        equations = list(differences(problem.T, words))
    return _from_cases(
        problem, _solver(problem).solve(equations), certificate, zip(words, equations)
    )


def _differences(T: Matrix, words: Sequence[str]) -> list[Number]:
    """D(w) for as many of the words as one attempt allows."""
    found: list[Number] = []
    with suppress(EffortError), T.tower.effort(ATTEMPT):
        found.extend(map(pruned, differences(T, words)))
    return found


def _fails_somewhere(problem: Problem) -> bool:
    try:
        return intertwiner.decide(problem.at(sample_point(problem.symbols)).T).verdict == "no"
    except InputError:
        return False


def _without_summands(problem: Problem) -> Decision | None:
    """Summands that are always UECSM cancel."""
    summands, rest, others = [], [], []
    for indices in problem.T.components():
        part = decide(problem.block(indices))
        if part.verdict == "yes":
            summands.append({"rows": [k + 1 for k in indices], "certificate": part.certificate})
        else:
            rest += indices
            others.append(part)
    if not summands:
        return None
    if len(others) > 1:  # together they may be UECSM where neither is
        decision = decide(problem.block(sorted(rest)))
    else:
        decision = others[0] if others else Decision("yes", "traces")
    certificate = {"kind": "direct_sum", "summands": summands, "rest": decision.certificate}
    return replace(decision, certificate=certificate)


def _by_cases(problem: Problem) -> Decision:
    T = problem.T
    announce("multiplying out the trace words")
    found = dict(zip(SEVEN + LONGER, _differences(T, SEVEN + LONGER)))
    found = {word: f for word, f in found.items() if f and len(f.terms) <= _MOST_TERMS}
    certificate: Evidence = {"kind": "cases", "words": [spelled(word) for word in found]}
    equations = list(found.values())
    if not equations and len(problem.symbols) > 1 and _fails_somewhere(problem):
        return Decision(
            "unknown",
            "traces",
            reason=(
                "it is not UECSM for some values, but no trace condition short enough to state "
                "says for which; substitute values for some parameters"
            ),
        )
    if not equations:
        announce("solving for an intertwiner with parameters")
        with T.tower.effort(8 * ATTEMPT):
            X, invertible = intertwiner.by_summands(T)
        if invertible and is_generically_invertible(T, X):
            return Decision("yes", "traces", {"kind": "intertwiner", "X": X})
        if invertible:
            raise EffortError(
                "an intertwiner exists for generic values, but roots or moduli of "
                "the parameters keep it from proving the whole family"
            )
        equations, certificate = [exceptional_values(T, X)], {"kind": "cases", "X": X}
    cases = _solver(problem).solve(equations)
    decisions = [_on_case(problem, case) for case in cases]
    if not all(decision.verdict in ("yes", "no") for decision in decisions):
        reason = "above 4×4 the trace conditions are only necessary, and a case was left undecided"
        return Decision("unknown", "traces", certificate, where_defined(problem, cases), reason)
    certificate["cases"] = [
        {"zeros": [saved(f) for f in case], "verdict": d.verdict, "certificate": d.certificate}
        for case, d in zip(cases, decisions)
    ]
    kept = [case for case, decision in zip(cases, decisions) if decision.verdict == "yes"]
    return _from_cases(problem, kept, certificate, found.items())


def _on_case(problem: Problem, case: Case) -> Decision:
    values = parametrisation([from_sympy(saved(f)) for f in case], problem.symbols)
    if values:
        with suppress(EffortError, InputError), proofs_only():
            part = problem.at(values)
            with part.tower.effort(float("inf") if part.T.is_algebraic else 4 * ATTEMPT):
                return decide(part)
    return Decision("unknown", "traces")


def without_intertwiner(problem: Problem) -> Decision | None:
    """For a matrix of numbers, a decision whose certificate holds no numbers, if there is one."""
    if problem.n <= 4:
        return _by_complete_words(problem)
    systems = shift_systems(problem.T)
    return _by_shift(problem, systems) if systems else None


def _by_shift(problem: Problem, systems: Sequence[Sequence[Number]]) -> Decision:
    return _from_cases(problem, _solver(problem).solve(*systems), {"kind": "weighted_shift"})
