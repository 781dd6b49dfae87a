"""The formulas that a family gives for X and S on each of its cases."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations_with_replacement
from typing import Any

from ..conditions.cases import Case, Solver
from ..conditions.modulo import determinants, solves_modulo
from ..formulas.statements import Statement, has_inequation, joined, members
from ..intertwiners.equations import System
from ..intertwiners.problem import converted
from ..linear.matrix import inner
from ..numbers.zero import pruned
from .core import Claim, require
from .covering import covers
from .families import cases_in, records, says, statement_of

_DIFFERENT = "the cases are not those of the condition"


def check_formulas(claim: Claim) -> None:
    if claim.document.get("cases") is None:
        return
    require(claim.verdict in ("yes", "conditional"), "only a family that is UECSM has cases")
    given, solver = records(claim.document, "cases"), Solver.of(claim.problem)
    found = claim.cases if claim.verdict == "conditional" else [()]
    if not found:  # the condition was too long to multiply out
        require(given == [{"condition": claim.document["condition"], "X": None}], _DIFFERENT)
        return
    conditions = [_equations(claim, record.get("condition")) for record in given]
    require(says(claim, solver, joined("Or", conditions), found), _DIFFERENT)
    known = {statement_of(claim, [case]): [case] for case in found}
    for record, condition in zip(given, conditions):
        require(record.get("X") or not record.get("conjugation"), "a case has S without X")
        if record.get("X") is not None:
            for case in known.get(condition) or cases_in(claim, solver, condition):
                _check_case(claim, record, case)


def _equations(claim: Claim, text: Any) -> Statement:
    require(isinstance(text, str), "a case has no condition")
    parts = members(claim.stored.condition(text), "And")
    return joined("And", [part for part in parts if not has_inequation(part)])


def _check_case(claim: Claim, record: Mapping[str, Any], case: Case) -> None:
    solver, system = Solver.of(claim.problem), System.for_symmetry(claim.problem.T)
    X, ideal = claim.exact(claim.stored.matrix(record["X"], "X"))[0], solver.ideal(case)
    require(solves_modulo(system, X, ideal), "the X of a case does not solve the equations there")
    stated = claim.stored.condition(record.get("degenerate", "False"))
    singular = solver.solve(*[(*case, f) for f in dict.fromkeys(determinants(X, ideal))])
    require(
        stated == statement_of(claim, singular)
        or covers(claim.problem, solver, cases_in(claim, solver, stated), singular),
        "the X of a case is singular in more places than it says",
    )
    if record.get("conjugation") is None:
        return
    S = claim.stored.matrix(record["conjugation"], "conjugation")
    require(
        solves_modulo(system, claim.exact(S)[0], ideal), "the S of a case fails TS = ST^t there"
    )
    rows, divisors = zip(*(converted(claim.converter, [row]) for row in S))
    for j, k in combinations_with_replacement(range(len(S)), 2):
        # A divisor may be real only on the case. It is, if its square is its row's squared length.
        wanted = (divisors[j].abs2(), divisors[j] ** 2) if j == k else (X.tower.zero,)
        product = inner(rows[j].flat, rows[k].flat)
        is_right = any(ideal.implies(pruned(product - x)) for x in wanted)
        require(is_right, "the S of a case is not unitary there")
