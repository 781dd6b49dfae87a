"""X on one case of a family, as a formula in the parameters.

The equations are solved as they stand, but an entry counts as zero if the case makes it so. What
comes out is checked modulo the case's equations. It may be singular on a smaller set, which is
stated; the matrix is UECSM there too.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import sympy
from sympy.logic.boolalg import Boolean

from ..conditions.cases import Case, Solver
from ..conditions.ideals import Ideal
from ..conditions.modulo import determinants, diagonal_of_square, solves_modulo
from ..conditions.writing import boolean, where_defined
from ..conversion.generators import real_formula
from ..errors import EffortError
from ..formulas.tree import NOUGHT, UNITY, Call, Formula, Gaussian, add, over, power, sqrt
from ..intertwiners.equations import System
from ..intertwiners.images import choices
from ..intertwiners.problem import Problem
from ..intertwiners.solving import obvious_intertwiner
from ..limits import ATTEMPT
from ..linear.elimination import Echelon
from ..linear.matrix import Matrix
from ..linear.normalising import tidy
from ..linear.shortening import length
from ..numbers.division import rational_factors
from ..numbers.tower import Number


@dataclass(frozen=True)
class CaseFormula:
    condition: Boolean
    X: Matrix | None = None  # None if it was out of reach
    divisors: tuple[Formula, ...] = ()  # if XX* is diagonal, its square roots
    degenerate: Boolean = sympy.false  # where on the case X is singular

    @property
    def is_unitary(self) -> bool:
        return set(self.divisors) == {UNITY}

    @property
    def has_plain_conjugation(self) -> bool:
        """S is X with its rows divided by different rational numbers."""
        return len(set(self.divisors)) > 1 and all(isinstance(d, Gaussian) for d in self.divisors)

    @property
    def conjugation(self) -> list[list[Formula]] | None:
        if not (self.X and self.divisors):
            return None
        rows = zip(self.X.rows, self.divisors)
        return [[over(x.formula(), d) if x else NOUGHT for x in row] for row, d in rows]


def formula_on(problem: Problem, case: Case, known: Matrix | None = None) -> CaseFormula:
    """`known` is an X that serves the whole family."""
    solver, condition = Solver.of(problem), where_defined(problem, [case])
    with suppress(EffortError), problem.tower.effort(2 * ATTEMPT):
        ideal = solver.ideal(case)
        if X := known or _solution(problem.T, ideal):
            blocks = _blocks(problem.T, X, ideal)
            squares = diagonal_of_square(X, ideal)
            singular = solver.solve(
                *[(*case, f) for f in dict.fromkeys(squares or determinants(X, ideal))]
            )
            divisors = _divisors(X, blocks, squares) if squares else ()
            return CaseFormula(condition, X, divisors, boolean(singular))
    return CaseFormula(condition)


def _blocks(T: Matrix, X: Matrix, ideal: Ideal) -> list[list[int]]:
    return ideal.reduced_matrix(T).linked(X).components()


def _solution(T: Matrix, ideal: Ideal) -> Matrix | None:
    """Summands that are UECSM by themselves get their own blocks."""
    P, Q = (_simplified(M, ideal) for M in (T, T.adjoint))
    blocks, rest = [], []
    for indices in ideal.reduced_matrix(T).components():
        if X := _invertible(P.block(indices), Q.block(indices), ideal):
            blocks.append((indices, X))
        else:
            rest.append(indices)
    # Two summands may be each other's transposes; what is then left is solved as a whole.
    for pair in combinations(rest[:], 2):
        indices = pair[0] + pair[1]
        is_open = len(rest) > 2 and len(pair[0]) == len(pair[1]) and all(x in rest for x in pair)
        if is_open and (X := _invertible(P.block(indices), Q.block(indices), ideal)):
            blocks.append((indices, X))
            rest = [part for part in rest if part not in pair]
    if indices := [k for part in rest for k in part]:
        if not rest[1:] or not (X := _invertible(P.block(indices), Q.block(indices), ideal)):
            return None
        blocks.append((indices, X))
    return Matrix.assemble(T.tower, T.n, blocks)


def _simplified(M: Matrix, ideal: Ideal) -> Matrix:
    reduced = ideal.reduced_matrix(M)
    return reduced if _size(reduced) <= 2 * _size(M) else M


def _size(M: Matrix) -> int:
    return sum(x.size for x in M.flat)


def _invertible(P: Matrix, Q: Matrix, ideal: Ideal) -> Matrix | None:
    """P and Q stand for T and T* on the case."""
    if X := obvious_intertwiner(P):
        return X
    tower, system = P.tower, System(((P, P.transpose()), (Q, Q.transpose())), symmetric=True)
    equations = sorted(system.equations(), key=lambda row: sum(len(x.terms) for x in row.values()))
    basis = Echelon(tower, system.width, equations, ideal.contains).kernel()
    for attempt in range(1, 6 if basis[1:] else 1 + len(basis)):
        weights = [tower.rational(c) for c, _ in zip(choices(attempt), basis)]
        X = Matrix(system.arranged([tower.dot(weights, column) for column in zip(*basis)]))
        for Y in (_shortened(X, ideal), X):
            if solves_modulo(system, Y, ideal) and not any(
                map(ideal.contains, determinants(Y, ideal))
            ):
                return Y
    return None


def _shortened(X: Matrix, ideal: Ideal) -> Matrix:
    """A factor may show only on the case: where |a| = 1, conj(a) divides 1."""
    best = min((tidy(X), tidy(ideal.reduced_matrix(X))), key=_size)
    for _ in range(6):
        entries = sorted(dict.fromkeys(filter(None, best.flat)), key=lambda x: x.size)[:4]
        parts = [g for x in entries if x.varies and x.size < 100 for g in rational_factors(x)]
        turns = dict.fromkeys(h for g in parts for h in (g, g.conjugate()) if not ideal.contains(h))
        options = [tidy(ideal.reduced_matrix(best * turn)) for turn in turns]
        if (shorter := min([best, *options], key=_size)) is best:
            break
        best = shorter
    return best


def _divisors(X: Matrix, blocks: list[list[int]], squares: list[Number]) -> tuple[Formula, ...]:
    """The square roots of a diagonal XX*. That commutes with T, so it is scalar on each block."""
    divisors: dict[int, Formula] = {}
    for indices in blocks:
        rows = (add(*[_square(x) for x in X.row(j) if x]) for j in indices)
        square = min([*rows, *[real_formula(squares[j]) for j in indices]], key=length)
        divisors |= dict.fromkeys(indices, UNITY if square == UNITY else sqrt(square))
    return tuple(divisors[j] for j in range(X.n))


def _square(x: Number) -> Formula:
    if len(x.terms) == 1 or not x.varies:
        return x.abs2().formula()
    return power(x.formula() if not x.imag() else Call("Abs", x.formula()), Gaussian(2))
