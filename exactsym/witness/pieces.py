"""Orthogonal bases that a conjugation fixes, one reducing subspace at a time.

The eigenspaces of XX* reduce T, so each is treated alone, in its own small field. Where T is
normal, a basis is found that needs no eigenvalues at all.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ..linear.matrix import Matrix, Vector
from ..linear.orthogonal import OrthogonalBasis, outer_sum
from ..linear.shortening import bit_size, length
from ..linear.spectral import Eigenspace, eigenspaces
from ..linear.values import Value
from ..numbers.division import field_degree, inverse
from ..numbers.roots import RealRoot
from ..numbers.tower import Number
from ..numbers.zero import is_zero
from .eigenbasis import summands_by_eigenvectors
from .fixing import fixed_basis, phases_and_seeds, unit_multiple
from .summands import compression, separated


class Piece(NamedTuple):
    """A reducing subspace: an orthogonal basis that C fixes, and S = top/bottom on it."""

    vectors: list[Vector]
    norms: list[Number]
    top: Matrix
    bottom: Number


def polar_pieces(X: Matrix) -> Iterator[Piece]:
    """The unitary factor of any invertible X, on each eigenspace of XX*."""
    for space in eigenspaces(X * X.adjoint):
        Y, modulus = unit_multiple(X * space.scale, space.root * space.scale)
        yield Piece([], [], space.projection() * Y, space.weight * modulus)


def pieces(T: Matrix, X: Matrix | None, is_lone: bool) -> Iterator[Piece]:
    """Unless T `is_lone`, X has other matrices to serve too."""
    tower, n = T.tower, T.n
    identity = Matrix.scalar(tower.one, n)
    if X:
        H = X * X.adjoint
        square = H.entry(0, 0).real()
        if H.equals(identity * square):
            options = [
                Piece(*fixed_basis(Y, m, seeds, n), Y, m)
                for Y, m, seeds in phases_and_seeds(X, square)
            ]
            yield min(options, key=partial(_length, T)) if options[1:] else options[0]
            return
        if T.varies or not is_lone:
            yield from _by_eigenspaces(X, eigenspaces(H))
            return
    basis = OrthogonalBasis(tower)
    basis.spin(T, (T * T.adjoint - T.adjoint * T).transpose().rows)
    abnormal = basis.vectors[:]
    if X and abnormal:
        X = compression(X, abnormal)
        spaces = eigenspaces(X * X.adjoint)
        is_long = any(
            isinstance(g.source, RealRoot)
            for space in spaces
            for g in tower.closure(space.root.generators)
        )
        if is_long and T.is_algebraic and (summands := summands_by_eigenvectors(T)):
            yield from (_spanned(summand.vectors, summand.norms) for summand in summands)
            return
        for part in separated(T, X, abnormal, [space.root for space in spaces]):
            yield from _by_eigenspaces(
                part, spaces if part is X else eigenspaces(part * part.adjoint)
            )
    if len(abnormal) < n:
        basis.spin(T, identity.rows)
        yield _spanned(basis.vectors[len(abnormal) :], basis.norms[len(abnormal) :])


def _spanned(vectors: list[Vector], norms: list[Number]) -> Piece:
    """For the conjugation that fixes these vectors. S is the sum of q q^t / |q|**2."""
    top, bottom = outer_sum(vectors, conjugated=False)
    if top.is_algebraic and 4 < field_degree(norms) <= 16:
        # The norms have short ratios, but long reciprocals.
        scaled = Matrix(
            [x * (norms[0] * inverse(norm)) for x in q] for q, norm in zip(vectors, norms)
        )
        other = Matrix.from_columns(vectors) * scaled
        if sum(map(bit_size, other.flat)) + len(other.flat) * bit_size(norms[0]) < sum(
            map(bit_size, top.flat)
        ):
            top, bottom = other, norms[0]
    return Piece(vectors, norms, top, bottom)


def _length(T: Matrix, piece: Piece) -> int:
    """Of S, U and U*TU in print."""
    values = [Value(x, piece.bottom) for x in piece.top.flat]
    values += [Value(x, None, (norm,)) for v, norm in zip(piece.vectors, piece.norms) for x in v]
    values += [x for row in compressed(T, T.tower.one, piece.vectors, piece.norms) for x in row]
    return sum(length(value.formula()) for value in values)


def _by_eigenspaces(X: Matrix, spaces: list[Eigenspace]) -> Iterator[Piece]:
    """The pieces of the range of X, from the eigenspaces of XX*."""
    for space in spaces:
        if not is_zero(space.root):
            P = space.projection()
            Y, modulus = unit_multiple(X * space.scale, space.root * space.scale)
            vectors, norms = fixed_basis(Y, modulus, P.transpose().rows, space.dimension())
            yield Piece(vectors, norms, P * Y, space.weight * modulus)


def compressed(
    T: Matrix, scale: Number, vectors: list[Vector], norms: list[Number], is_symmetric: bool = True
) -> list[list[Value]]:
    """U*(T/scale)U for the normalised vectors. A symmetric one is written so."""
    W = Matrix.from_columns(vectors)
    product, indices = (W.adjoint * (T * W)).rows, range(len(vectors))

    def entry(j: int, k: int) -> Value:
        if is_symmetric and j > k:
            return entry(k, j)
        if norms[j] == norms[k]:
            return Value(product[j][k], scale * norms[j])
        return Value(product[j][k], scale, (norms[j], norms[k]))

    return [[entry(j, k) for k in indices] for j in indices]
