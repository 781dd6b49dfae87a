"""Cutting X apart along repeated summands, so that XX* has eigenvalues of low degree.

With m equal summands, a typical XX* has eigenvalues of degree m. But an eigenvector of T, or of
T + T*, usually lies in a single summand, and on that one XX* is scalar.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt

from ..linear.elimination import Echelon, sparse
from ..linear.matrix import Matrix, Vector
from ..linear.orthogonal import OrthogonalBasis, outer_sum
from ..linear.spectral import eigenspaces
from ..modular.rank import has_independent_columns
from ..numbers.division import field_degree, inverse, primitive, rational_factors
from ..numbers.radicals import square_root
from ..numbers.roots import indeterminate
from ..numbers.tower import Number, evaluate, generators_of
from ..numbers.zero import is_zero


def compression(X: Matrix, vectors: list[Vector]) -> Matrix:
    """A multiple of P X P^t, for the projection P on these orthogonal vectors' span."""
    if len(vectors) == X.n:
        return X
    P = outer_sum(vectors, conjugated=True)[0]
    return Matrix.from_flat(primitive((P * X * P.transpose()).flat), X.n)


def separated(T: Matrix, X: Matrix, span: list[Vector], roots: list[Number]) -> list[Matrix]:
    """Intertwiners with orthogonal ranges that together make up `span`, the range of X.

    `roots` are the eigenvalues of XX*.
    """
    degree = max(field_degree([root]) for root in roots)
    if generators_of(roots) <= T.tower.closure(T.generators | X.generators):
        return [X]
    basis, parts = OrthogonalBasis(T.tower), []
    onto_span = outer_sum(span, conjugated=True)[0]
    for vector in _eigenvectors(T, degree):
        start = len(basis.vectors)
        basis.spin(T, [onto_span.apply(vector)])
        if start < len(basis.vectors) and not _is_invertible_on(X, basis.vectors[start:]):
            # The summand is not UECSM itself, and X pairs it with a transposed one.
            basis.spin(T, [X.apply([x.conjugate() for x in basis.vectors[start]])])
        if start < len(basis.vectors):
            parts.append(basis.vectors[start:])
        if len(basis.vectors) == len(span):
            break
    else:
        start = len(basis.vectors)
        basis.fill(span, len(span))
        parts.append(basis.vectors[start:])
    if all(_is_invertible_on(X, part) for part in parts):
        return [compression(X, part) for part in parts]
    return [X]


def _is_invertible_on(X: Matrix, vectors: list[Vector]) -> bool:
    rows = Matrix(vectors).conjugate()
    return has_independent_columns(rows * X * rows.transpose())


def _eigenvectors(T: Matrix, degree: int) -> Iterator[Vector]:
    """Eigenvectors for eigenvalues that cost less than one of this degree, the cheapest first."""
    for value in _gaussian_eigenvalues(T):
        rows = (T - Matrix.scalar(value, T.n)).rows
        yield from Echelon(T.tower, T.n, map(sparse, rows)).kernel()
    if T.is_algebraic:
        space = min(eigenspaces(T + T.adjoint), key=lambda space: field_degree([space.root]))
        if field_degree([space.root]) < degree:
            yield from map(space.column, range(T.n))


def _gaussian_eigenvalues(T: Matrix) -> Iterator[Number]:
    """Those that a factor of degree 1 or 2 shows, with no new root."""
    tower = T.tower
    krylov, echelon = [[tower.rational(k * k + 1) for k in range(T.n)]], Echelon(tower, T.n)
    while echelon.add(sparse(krylov[-1])):
        krylov.append(T.apply(krylov[-1]))
    (relation,) = Echelon(tower, len(krylov), map(sparse, zip(*krylov))).kernel()
    x = indeterminate(tower)
    f = evaluate(relation, x.number)
    for factor in rational_factors(f * f.conjugate()):
        *lower, lead = factor.coefficients(x)
        if len(lower) in (1, 2) and lead.is_rational:
            *c, b = [value * inverse(lead) for value in lower]
            gap = c[0] * 4 - b * b if c else None
            if gap is None:
                yield -b
            elif gap.is_rational and gap and _is_square(gap.fraction.numerator * gap.den):
                roots = ((square_root(-gap) * k - b) / 2 for k in (1, -1))
                yield from (root for root in roots if is_zero(evaluate(relation, root)))


def _is_square(k: int) -> bool:
    return k > 0 and isqrt(k) ** 2 == k
