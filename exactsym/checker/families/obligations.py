"""What a result about a family claims, as a list of implications between its own formulas.

Each one needs a derivation. Whoever writes a certificate takes the list from here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ...limits import MAX_ROOT
from ..claims import Claim, members, records
from ..formulas import ZERO, Tree, minus, mul, parts_of, poles_of, rational, symbols_in, text_of
from ..matrices import Trees
from ..report import require
from ..values import Evaluator

Case = list[Tree]  # relations that all hold
Settled = Callable[[Tree], Tree]  # the constant that a formula is throughout, or else the formula


class Obligation(NamedTuple):
    """Where all that is `given` holds, one of the `goals` does."""

    name: str
    given: Case
    goals: Sequence[Case] = ()
    role: str = ""  # "necessary": a unitary is given too. "sufficient": a unitary is the goal.
    rows: Sequence[int] = ()  # of the summand that the unitary is for
    X: Trees = ()  # that this solves the equations is the goal


class Condition(NamedTuple):
    cases: list[Case]
    guards: list[Case]  # each is left out


def _has_inequation(f: Tree) -> bool:
    return f[0] == "Ne" or (f[0] in ("And", "Or") and any(map(_has_inequation, f[1:])))


def split_condition(condition: Tree) -> Condition:
    parts = members(condition, "And")
    guards = [members(part, "Or") for part in parts if _has_inequation(part)]
    rest = [part for part in parts if not _has_inequation(part)]
    cases = [members(case, "And") for case in members(rest[0], "Or")] if len(rest) == 1 else [rest]
    is_plain = all(f[0] == "Ne" for guard in guards for f in guard)
    require(is_plain and all(f[0] != "Or" for case in cases for f in case), "a condition is nested")
    return Condition(cases, [[("Eq", *f[1:]) for f in guard] for guard in guards])


def differences_of(relation: Tree) -> tuple[Tree, Tree]:
    """What the relation compares with 0; and the same for the squares of its sides."""
    name, left, right = relation
    if name in ("Eq", "Ne") and left[0] == "Abs" and right == ZERO:
        left = left[1]
    return minus(left, right), minus(mul(left, left), mul(right, right))


def summands_of(claim: Claim) -> tuple[list[list[int]], list[int]]:
    """(the rows of each summand that is to have a unitary throughout, the other rows)."""
    given = records(claim.certificate, "summands") if claim.kind == "direct_sum" else []
    summands, rest = [], list(range(claim.n))
    for rows in (summand.get("rows") for summand in given):
        is_new = isinstance(rows, list) and all(type(k) is int and k - 1 in rest for k in rows)
        require(is_new and rows and len(set(rows)) == len(rows), "those rows are not a summand")
        summands.append([k - 1 for k in rows])
        rest = [k for k in rest if k + 1 not in rows]
    return summands, rest


def stated_conditions(claim: Claim) -> tuple[Tree | None, Tree | None]:
    """(a necessary condition, a sufficient one), as far as the result states them."""
    document, verdict = claim.document, claim.verdict
    require(verdict in ("yes", "no", "conditional", "unknown"), "its verdict is not valid")
    for key, own in (
        ("condition", "conditional"),
        ("necessary", "unknown"),
        ("sufficient", "unknown"),
    ):
        require(document.get(key) is None or verdict == own, f'it has a stray "{key}"')
    if verdict == "unknown":
        keys = [key if document.get(key) is not None else "" for key in ("necessary", "sufficient")]
        require(any(keys), "it states nothing that could be checked")
        necessary, sufficient = (claim.condition(document, key) if key else None for key in keys)
        return necessary, sufficient
    if verdict == "conditional":
        condition = claim.condition(document, "condition")
        return condition, condition
    return (None, ("And",)) if verdict == "yes" else (("Or",), None)


def _needs_no_logarithm(f: Tree, settled: Settled) -> bool:
    """Whether it is a power like x**cos(pi/3), or like im(x)**pi for a real x."""
    if f[0] != "Pow" or rational(f[2]) is not None or not symbols_in(f[1]):
        return False
    exponent = settled(f[2])
    if (q := rational(exponent)) is not None:
        return q >= 0 and q.denominator <= MAX_ROOT
    if symbols_in(exponent) or settled(f[1]) != ZERO:
        return False
    return bool(Evaluator.suited([exponent])(exponent).real > 0)


def obligations_of(
    claim: Claim, variables: Sequence[Tree], settled: Settled
) -> Iterator[Obligation]:
    """`variables` are the formulas that the derivations compute with."""
    parts = parts_of([*claim.assumptions, *claim.formulas])
    exempt = {f for f in parts if _needs_no_logarithm(f, settled)}
    given = [("Ne", pole, ZERO) for pole in poles_of(claim.assumptions, exempt)] + claim.assumptions
    excluded = split_condition(claim.condition(claim.document, "excluded", "False"))
    require(not excluded.guards, "the excluded values differ")
    for pole in poles_of(claim.formulas, exempt):
        yield Obligation(f"excluded: {text_of(pole)}", [*given, ("Eq", pole, ZERO)], excluded.cases)
        given = [*given, ("Ne", pole, ZERO)]
    for k, case in enumerate(excluded.cases, 1):
        yield Obligation(f"excluded: case {k}", given + case)
    found = list(_about_verdict(claim, given))
    yield from found
    formulas = [f for each in found for case in (each.given, *each.goals, *each.X) for f in case]
    for pole in poles_of([*formulas, *variables], exempt):
        if ("Ne", pole, ZERO) not in given:
            yield Obligation(f"defined: {text_of(pole)}", [*given, ("Eq", pole, ZERO)])


def _about_verdict(claim: Claim, given: Case) -> Iterator[Obligation]:
    summands, rest = summands_of(claim)
    require(rest or claim.verdict == "yes", "its certificate is for the verdict yes")
    for k, rows in enumerate(summands, 1):
        yield Obligation(f"summand {k}", given, (), "sufficient", rows)
    necessary, sufficient = stated_conditions(claim)
    if necessary:
        cases, guards = split_condition(necessary)
        yield Obligation("necessary", given, cases, "necessary", rest)
        yield from (Obligation(f"guard {k}", given + case) for k, case in enumerate(guards, 1))
    cases = split_condition(sufficient).cases if sufficient and rest else []
    for k, case in enumerate(cases, 1):
        yield Obligation(f"sufficient: case {k}", given + case, (), "sufficient", rest)
    if claim.document.get("cases") is not None:
        require(claim.verdict in ("yes", "conditional"), "only a family with a unitary has cases")
        yield from _about_formulas(claim, given, split_condition(sufficient or ("And",)))


def _about_formulas(claim: Claim, given: Case, stated: Condition) -> Iterator[Obligation]:
    """The listed cases are those of the condition, and the X of each solves the equations there."""
    listed, cases = [], stated.cases
    for k, record in enumerate(records(claim.document, "cases"), 1):
        own, guards = split_condition(claim.condition(record, "condition"))
        require(len(own) == 1, "a case is more than one")
        require(record.get("X") or not record.get("conjugation"), "a case has S without X")
        listed += own
        for j, guard in enumerate((x for x in guards if x not in stated.guards), 1):
            yield Obligation(f"cases: guard {j} of case {k}", given + own[0] + guard)
        if record.get("X") is not None:
            yield Obligation(f"cases: X of case {k}", given + own[0], X=claim.matrix(record, "X"))
    for name, these, those in (("listed", listed, cases), ("stated", cases, listed)):
        sets = list(map(set, those))
        for k, case in enumerate(these, 1):
            if set(case) not in sets:
                yield Obligation(f"cases: {name} case {k}", given + case, those)
