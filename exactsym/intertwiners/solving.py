"""A solution of the greatest rank: modulo primes where possible, else directly."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, product
from random import Random

from ..linear.elimination import Echelon, sparse
from ..linear.matrix import Matrix, Vector, combination
from ..linear.normalising import tidy
from ..linear.orthogonal import OrthogonalBasis, outer_sum
from ..modular.rank import has_independent_columns, is_far_from_singular
from ..numbers.tower import Generators
from .equations import System
from .images import choices, modular_solution
from .words import SEVEN, separating_word


def maximal_solution(system: System) -> tuple[Matrix, bool]:
    """(X, whether X is invertible), with no solution Y != 0 left with X* Y = 0 and Y X* = 0."""
    for absent in _simplifications(system):
        if X := common_solution(system, absent):
            return X, True
    if system.n > 4:
        for attempt in range(3):
            X = modular_solution(system, attempt)
            if X is None:
                break
            if has_independent_columns(X):
                return X, True
            if system.is_maximal_modulo_primes(X):
                return X, False
        if system.n <= 16:
            zero = Matrix.scalar(system.tower.zero, system.n)
            if is_far_from_singular(system.dense_equations(zero)):
                return zero, False
    return direct_solution(system)


def _simplifications(system: System) -> Iterator[Generators]:
    """Generators that X may do without: all but i; or, of several free ones, all but one."""
    tower, used = system.tower, system.generators
    if used - tower.gaussian:
        yield used - tower.gaussian
    others = used & tower.nonalgebraic
    if len(others) > 1 and not used & tower.varying:
        yield from (others - kept.alone for kept in others & tower.free)


def common_solution(system: System, absent: Generators) -> Matrix | None:
    """An invertible solution free of the generators `absent`, if one is found cheaply.

    Such an X intertwines the coefficients of each monomial in those generators.
    """
    tower, parts = system.tower, []
    zero = Matrix.scalar(tower.zero, system.n)
    for G, H in system.pairs[::2]:
        left, right = G.collect(absent), H.collect(absent)
        parts += [
            (left.get(m, zero), right.get(m, zero)) for m in sorted(left.keys() | right.keys())
        ]
    if len(parts) > 4:  # random combinations generate the same algebra, bar bad luck
        random = Random(0)
        mixes = [[random.randint(1, 999) for _ in parts] for _ in range(4)]
        lefts, rights = zip(*parts)
        parts = [(combination(lefts, mix), combination(rights, mix)) for mix in mixes]
    X = modular_solution(System.of(parts or [(zero, zero)], system.symmetric), 0, system)
    return X if X and has_independent_columns(X) else None


def direct_solution(system: System) -> tuple[Matrix, bool]:
    """Solve for all entries at once. A random combination of the solutions is nearly sure to do."""
    tower = system.tower
    basis = Echelon(tower, system.width, system.equations()).kernel()
    if not basis:
        return Matrix.scalar(tower.zero, system.n), False
    for attempt in count(1):
        weights = [tower.rational(c) for c, _ in zip(choices(attempt), basis)]
        vector = [tower.dot(weights, column) for column in zip(*basis)]
        X = tidy(Matrix(system.arranged(vector)))
        if has_independent_columns(X):
            return X, True
        products = [_overlap(system, X, Matrix(system.arranged(Y))) for Y in basis]
        if len(Echelon(tower, len(basis), map(sparse, zip(*products))).rows) == len(basis):
            break
    return X, False


def _overlap(system: System, X: Matrix, Y: Matrix) -> Vector:
    return (X.adjoint * Y).flat + ([] if system.symmetric else (Y * X.adjoint).flat)


def obvious_solution(system: System) -> Matrix | None:
    """The identity, as for a symmetric matrix; or the flip, as for a persymmetric one."""
    indices, pairs = range(system.n), system.pairs[::2]
    for order in (indices, indices[::-1]):
        places = product(pairs, indices, indices)
        if all(G.entry(j, k) == H.entry(order[j], order[k]) for (G, H), j, k in places):
            rows = Matrix.scalar(system.tower.one, system.n).rows
            return Matrix(rows[j] for j in order)
    return None


def by_summands(system: System) -> tuple[Matrix, bool]:
    """(a maximal X, whether it is invertible). Summands that have their own X cancel."""
    components = system.components()
    if len(components) == 1:
        return _solve(system)
    blocks, rest = [], []
    for indices in components:
        block = system.block(indices)
        T = block.lone_matrix
        if not (T and T.n > 2 and separating_word(T, SEVEN[:1])):
            X, invertible = _solve(block)
            if invertible:
                blocks.append((indices, X))
                continue
        rest += indices
    invertible = True
    if rest:
        X, invertible = maximal_solution(system.block(rest))
        blocks.append((rest, X))
    return Matrix.assemble(system.tower, system.n, blocks), invertible


def _solve(system: System) -> tuple[Matrix, bool]:
    if X := obvious_solution(system):
        return X, True
    if (T := system.lone_matrix) and T.is_normal():
        basis = OrthogonalBasis(T.tower)
        basis.spin(T, Matrix.scalar(T.tower.one, T.n).rows)
        return outer_sum(basis.vectors, conjugated=False)[0], True
    return maximal_solution(system)


def skew_solution(system: System) -> Matrix | None:
    """An invertible X = -X^t, if there is one. Then an antiunitary symmetry squares to -1."""
    plain = replace(system, symmetric=False)
    for attempt in range(3 if system.n % 2 == 0 else 0):
        Y = modular_solution(plain, attempt) or direct_solution(plain)[0]
        if has_independent_columns(X := tidy(Y - Y.transpose())):
            return X
    return None
