"""A solution of the greatest rank: modulo primes where possible, else directly."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from random import Random

from ..linear.elimination import Echelon, sparse
from ..linear.matrix import Matrix, Vector, combination
from ..linear.normalising import tidy
from ..modular.rank import has_independent_columns, is_far_from_singular
from ..numbers.tower import Generators
from .equations import System
from .images import choices, modular_solution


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
    if not parts or (system.symmetric and not all(H.is_identical(G.transpose()) for G, H in parts)):
        parts += [(H.transpose(), G.transpose()) for G, H in parts] or [(zero, zero)]
    X = modular_solution(System.of(parts, system.symmetric), 0, system)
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


def obvious_intertwiner(T: Matrix) -> Matrix | None:
    """The identity for a symmetric matrix, and the flip for a persymmetric one."""
    n, entry, last = T.n, T.entry, T.n - 1
    if all(entry(j, k) == entry(k, j) for j in range(n) for k in range(j)):
        return Matrix.scalar(T.tower.one, n)
    if all(entry(j, k) == entry(last - k, last - j) for j in range(n) for k in range(n - j)):
        return Matrix(Matrix.scalar(T.tower.one, n).rows[::-1])
    return None
