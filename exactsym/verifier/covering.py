"""Whether some cases hold all the points of others."""

from __future__ import annotations

from collections.abc import Sequence

from ..conditions.cases import Case, Solver
from ..conditions.parametrising import parametrisation
from ..conditions.writing import without_exponential
from ..conversion.generators import is_plain
from ..errors import InputError
from ..formulas.tree import add, substituted, symbols_in
from ..intertwiners.problem import Problem
from ..numbers.tower import Number


def covers(problem: Problem, solver: Solver, cover: Sequence[Case], cases: Sequence[Case]) -> bool:
    """True proves it. Algebra alone knows nothing of functions, so values are substituted too."""
    if solver.covers(cover, cases):
        return True
    cover = [*cover, *solver.solve(*map(_explicit, cover))]
    return all(
        solver.covers(cover, [case]) or _covers_by_substitution(problem, solver, cover, case)
        for case in solver.solve(*[(*case, *_explicit(case)) for case in cases])
    )


def _explicit(case: Case) -> Case:
    return tuple(map(without_exponential, case))


def _covers_by_substitution(
    problem: Problem, solver: Solver, cover: Sequence[Case], case: Case
) -> bool:
    plain = [f for f in _explicit(case) if all(map(is_plain, f.generators & f.tower.varying))]
    values = next(
        filter(None, (parametrisation([f.formula()], problem.symbols) for f in plain)), None
    )
    if not values or not all(symbols_in(x) <= set(problem.symbols) for x in values.values()):
        return False
    try:  # a solver without `nonzero` looks at the points where the matrix is undefined too
        part = (
            problem.at(values) if solver.nonzero else Problem([[add(*problem.symbols)]]).at(values)
        )
    except InputError as error:
        return "limit" not in str(error)

    def moved(system: Case) -> list[Number]:
        return [part.converter.ratio(substituted(f.formula(), values)).top for f in system]

    inner = Solver.of(part) if solver.nonzero else Solver(part.tower)
    try:
        return covers(part, inner, inner.solve(*map(moved, cover)), inner.solve(moved(case)))
    except InputError:
        return False
