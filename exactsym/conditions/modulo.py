"""Questions about matrices on one case of a family."""

from __future__ import annotations

from itertools import combinations

from ..intertwiners.equations import System
from ..linear.matrix import Matrix, inner
from ..modular.rank import has_independent_columns
from ..numbers.tower import Number
from ..numbers.zero import pruned
from .ideals import Ideal


def solves_modulo(system: System, X: Matrix, ideal: Ideal) -> bool:
    """True proves that X solves the system wherever the equations hold."""
    errors = [X - X.transpose(), *(G * X - X * H for G, H in system.pairs)]
    return all(ideal.implies(pruned(x)) for error in errors for x in error.flat)


def diagonal_of_square(X: Matrix, ideal: Ideal) -> list[Number] | None:
    """The diagonal of XX*, if that is all of it on the case."""
    rows = X.rows
    if not all(ideal.contains(inner(a, b)) for a, b in combinations(rows, 2)):
        return None
    squares = [inner(row, row).real() for row in rows]
    return [min(x, ideal.normal_form(x).real(), key=lambda x: x.size) for x in squares]


def determinants(X: Matrix, ideal: Ideal) -> list[Number]:
    """Numbers whose product vanishes, on the case, exactly where X is singular."""
    if not X.varies:
        return [X.tower.rational(int(has_independent_columns(X)))]
    return diagonal_of_square(X, ideal) or [X.block(part).determinant() for part in X.components()]
