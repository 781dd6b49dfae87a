"""The certificates for families. The equations are recomputed and compared with the condition."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..conditions.cases import Case, Solver
from ..conditions.generic import exceptional_values
from ..conditions.parametrising import parametrisation
from ..conditions.shifts import shift_systems
from ..conditions.unexpanded import trace_condition
from ..conditions.writing import boolean, excluded_cases, polynomial, where_defined
from ..formulas.notation import Printer
from ..formulas.statements import Relation, Statement, has_inequation, joined, members, opposite
from ..formulas.tree import NOUGHT, Formula, symbols_in
from ..intertwiners.problem import Problem
from ..intertwiners.words import complete_words, differences
from ..modular.rank import has_independent_columns
from ..numbers.tower import Number
from . import core
from .core import Check, Claim, Rejected, read_word, require
from .covering import covers


def check_trace_conditions(claim: Claim) -> None:
    """Up to 4x4, the complete list of words says exactly when."""
    problem = claim.problem
    words = complete_words(problem.n)
    require(problem.n <= 4 and _words(claim) == list(words), "these words do not decide this size")
    if claim.certificate.get("expanded", True):
        _compare(claim, Solver.of(claim.problem).solve(list(differences(problem.T, words))))
        return
    claim.require_verdict("conditional")
    condition = trace_condition(problem.entries, words) & where_defined(problem, [()])
    stated, expected = (
        claim.document.get("condition"),
        Printer(claim.stored.symbols).doprint(condition),
    )
    require(sorted(str(stated).split(" & ")) == sorted(expected.split(" & ")), _DIFFERENT)


def check_weighted_shift(claim: Claim) -> None:
    systems = shift_systems(claim.problem.T)
    require(systems is not None, "the matrix is not a weighted shift")
    _compare(claim, Solver.of(claim.problem).solve(*systems or ()))


def check_direct_sum(claim: Claim) -> None:
    """Summands that are UECSM throughout cancel, and the verdict is that of the rest."""
    problem = claim.problem
    left = problem.T.components()
    for summand in records(claim.certificate, "summands"):
        rows = next((c for c in left if [k + 1 for k in c] == summand.get("rows")), None)
        require(rows, "those rows are not a summand")
        left.remove(rows or [])
        _part(claim, problem.block(rows or []), "yes", summand.get("certificate")).check()
    if left:
        rest = problem.block(sorted(k for rows in left for k in rows))
        _part(claim, rest, claim.verdict, claim.certificate.get("rest")).check()
    else:
        claim.require_verdict("yes")


def check_cases(claim: Claim) -> None:
    """Necessary equations leave some cases, and each has a certificate of its own."""
    problem, solver = claim.problem, Solver.of(claim.problem)
    if "X" in claim.certificate:
        X = claim.intertwiner()
        require(not has_independent_columns(X), "X is invertible for generic values")
        necessary = solver.solve([exceptional_values(problem.T, X)])
    else:
        necessary = solver.solve(list(differences(problem.T, _words(claim))))
    if claim.verdict == "unknown":
        _require_condition(claim, "necessary", necessary)
        return
    cases: dict[str, list[Case]] = {"yes": [], "no": []}
    for record in records(claim.certificate, "cases"):
        verdict = record.get("verdict")
        require(
            verdict in ("yes", "no") and isinstance(record.get("zeros"), list),
            "a case is malformed",
        )
        zeros = [claim.stored.expression(text) for text in record["zeros"]]
        polynomials = [_polynomial(claim, x, NOUGHT) for x in zeros]
        values = parametrisation(zeros, problem.symbols)
        require(values, "a case cannot be parametrised")
        part = problem.at(values or {})
        claim.stored.declare(part.symbols)
        _part(claim, part, verdict, record.get("certificate")).check()
        cases[str(verdict)] += solver.solve(polynomials)
    require(
        covers(claim.problem, solver, cases["yes"] + cases["no"], necessary),
        "the cases leave something out",
    )
    _compare(claim, cases["yes"])


def check_excluded(claim: Claim) -> None:
    solver, excluded = Solver(claim.problem.tower), excluded_cases(claim.problem)
    stated = claim.stored.condition(claim.document.get("excluded", "False"))
    require(says(claim, solver, stated, excluded), "the excluded values differ")
    for key, verdict in (("condition", "conditional"), ("necessary", "unknown")):
        require(
            claim.document.get(key) is None or claim.verdict == verdict, f'it has a stray "{key}"'
        )


_DIFFERENT = "the condition is not the one that the certificate gives"


def _words(claim: Claim) -> list[str]:
    words = claim.certificate.get("words")
    require(isinstance(words, list) and len(words) <= 100, "its certificate has no list of words")
    return [read_word(word) for word in words or ()]


def records(holder: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    found = holder.get(key)
    if not isinstance(found, list) or not all(isinstance(r, Mapping) for r in found):
        raise Rejected(f"it has no list of {key}")
    return found


def _part(claim: Claim, problem: Problem, verdict: Any, certificate: Any) -> Claim:
    part = replace(claim, problem=problem, verdict=verdict, certificate=certificate, witness={})
    require(part.kind in core.CHECKS or part.kind in CHECKS, "a part has no exact certificate")
    return part


def _compare(claim: Claim, cases: Sequence[Case]) -> None:
    claim.require_verdict("no" if not cases else "yes" if () in cases else "conditional")
    if claim.verdict == "conditional":
        _require_condition(claim, "condition", cases)
        claim.cases[:] = cases


def _require_condition(claim: Claim, key: str, cases: Sequence[Case]) -> None:
    """The stated condition has these cases. Its inequations may remove excluded values only."""
    require(isinstance(claim.document.get(key), str), f'it has no "{key}"')
    parts = members(claim.stored.condition(claim.document[key]), "And")
    plain = Solver(claim.problem.tower)
    for guard in filter(has_inequation, parts):
        removed = opposite(guard)
        allowed = excluded_cases(claim.problem)
        require(
            any(removed == statement_of(claim, [case]) for case in allowed)
            or covers(claim.problem, plain, allowed, cases_in(claim, plain, removed)),
            _DIFFERENT,
        )
    stated = joined("And", [part for part in parts if not has_inequation(part)])
    require(says(claim, Solver.of(claim.problem), stated, cases), _DIFFERENT)


def says(claim: Claim, solver: Solver, stated: Statement, cases: Sequence[Case]) -> bool:
    """Whether a condition is these cases: word for word, or by implication both ways."""
    if stated == statement_of(claim, cases):
        return True
    theirs = cases_in(claim, solver, stated)
    return covers(claim.problem, solver, theirs, cases) and covers(
        claim.problem, solver, cases, theirs
    )


def cases_in(claim: Claim, solver: Solver, condition: Statement) -> list[Case]:
    systems: list[list[Number]] = []
    for case in members(condition, "Or"):
        systems.append([])
        for equation in members(case, "And"):
            if not (isinstance(equation, Relation) and equation.equal):
                raise Rejected(_DIFFERENT)
            systems[-1].append(_polynomial(claim, equation.left, equation.right))
    return solver.solve(*systems)


def _polynomial(claim: Claim, left: Formula, right: Formula) -> Number:
    """f, with left = right exactly where f = 0. A numerator alone could vanish at more places."""
    problem, converter = claim.problem, claim.problem.converter
    for side in (left, right):
        require(
            symbols_in(side) <= set(problem.symbols),
            "an equation has a symbol that the matrix lacks",
        )
        poles = [[f] for f in converter.nonzero(side)]
        require(
            not Solver.of(problem).solve(*poles), "an equation is undefined where the matrix is not"
        )
    return polynomial(converter, left, right).top


CHECKS: dict[str, Check] = {
    "trace_conditions": check_trace_conditions,
    "weighted_shift": check_weighted_shift,
    "direct_sum": check_direct_sum,
    "cases": check_cases,
}


def statement_of(claim: Claim, cases: Sequence[Case]) -> Statement:
    return claim.stored.condition(Printer(claim.stored.symbols).doprint(boolean(cases)))
