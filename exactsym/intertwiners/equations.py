"""The equations of a symmetric intertwiner: X = X^t, T X = X T^t and T* X = X conj(T)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from ..linear.elimination import Row
from ..linear.matrix import Matrix, Vector
from ..modular.rank import all_images, has_independent_columns
from ..modular.spinning import only_zero_is_left

_MOST_PLAIN = 12  # up to this size, maximality is the rank of the equations as they stand


def is_intertwiner(T: Matrix, X: Matrix) -> bool:
    # For symmetric X, the transpose of G X is X G^t.
    return X.is_symmetric() and (T * X).is_symmetric() and (T.adjoint * X).is_symmetric()


def unknown(j: int, k: int) -> int:
    """The column for entries (j, k) and (k, j) of a symmetric matrix."""
    return max(j, k) * (max(j, k) + 1) // 2 + min(j, k)


def symmetric_matrix(vector: Vector, n: int) -> Matrix:
    return Matrix([vector[unknown(j, k)] for k in range(n)] for j in range(n))


def equations(T: Matrix, X: Matrix | None = None) -> Iterator[Row]:
    """The linear equations for a symmetric intertwiner Y, with X* Y = 0 if X is given."""
    n, zero = T.n, T.tower.zero
    for row in X.adjoint.rows if X else ():
        for k in range(n):
            yield {unknown(m, k): x for m, x in enumerate(row) if x}
    for j, k in combinations(range(n), 2):
        for G in (T, T.adjoint):
            equation = {unknown(m, k): x for m, x in enumerate(G.rows[j]) if x}
            for m, x in enumerate(G.rows[k]):
                if x:
                    equation[unknown(m, j)] = equation.get(unknown(m, j), zero) - x
            yield equation


def dense_equations(T: Matrix, X: Matrix) -> Matrix:
    width, zero = T.n * (T.n + 1) // 2, T.tower.zero
    return Matrix([row.get(k, zero) for k in range(width)] for row in equations(T, X))


def is_maximal_modulo_primes(T: Matrix, X: Matrix) -> bool:
    """True proves that the intertwiner X is maximal. False proves nothing."""
    return any(
        all(only_zero_is_left(G, adjoint, X_adjoint, p) for G, adjoint, X_adjoint in images)
        for p, images in all_images([T, T.adjoint, X.adjoint], 2)
    )


def is_maximal(T: Matrix, X: Matrix) -> bool:
    """Whether Y = 0 is the only symmetric intertwiner with X* Y = 0."""
    if T.n > _MOST_PLAIN and is_maximal_modulo_primes(T, X):
        return True
    return has_independent_columns(dense_equations(T, X))
