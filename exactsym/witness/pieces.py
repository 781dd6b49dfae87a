"""Orthogonal bases that a conjugation fixes, one reducing subspace at a time.

The eigenspaces of XX* reduce T, so each is treated alone, in its own small field. Where T is
normal, a basis is found that needs no eigenvalues at all.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import isqrt
from typing import NamedTuple

import sympy
from sympy.solvers.diophantine.diophantine import prime_as_sum_of_two_squares

from ..linear.matrix import Matrix, Vector
from ..linear.orthogonal import OrthogonalBasis, outer_sum
from ..linear.spectral import eigenspaces
from ..numbers.radicals import square_root
from ..numbers.tower import Number
from ..numbers.zero import is_zero
from .summands import compression, separated


class Piece(NamedTuple):
    """A reducing subspace: an orthogonal basis that C fixes, and S = top/bottom on it."""

    vectors: list[Vector]
    norms: list[Number]
    top: Matrix
    bottom: Number


def pieces(T: Matrix, X: Matrix | None) -> Iterator[Piece]:
    tower, n = T.tower, T.n
    identity = Matrix.scalar(tower.one, n)
    if X:
        H = X * X.adjoint
        square = H.rows[0][0].real()
        if H.equals(identity * square):
            X, modulus = _unit_multiple(X, square)
            yield Piece(*_fixed_basis(X, modulus, identity, n), X, modulus)
            return
        if T.varies:
            yield from _by_eigenspaces(X)
            return
    basis = OrthogonalBasis(tower)
    basis.spin(T, (T * T.adjoint - T.adjoint * T).transpose().rows)
    abnormal = basis.vectors[:]
    if X and abnormal:
        for part in separated(T, compression(X, abnormal), abnormal):
            yield from _by_eigenspaces(part)
    if len(abnormal) < n:
        basis.spin(T, identity.rows)
        vectors = basis.vectors[len(abnormal) :]
        yield Piece(vectors, basis.norms[len(abnormal) :], *outer_sum(vectors, conjugated=False))


def _by_eigenspaces(X: Matrix) -> Iterator[Piece]:
    """The pieces of the range of X."""
    for space in eigenspaces(X * X.adjoint):
        if not is_zero(space.root):
            P = space.projection()
            Y, modulus = _unit_multiple(X * space.scale, space.root * space.scale)
            vectors, norms = _fixed_basis(Y, modulus, P, space.dimension())
            yield Piece(vectors, norms, P * Y, space.weight * modulus)


def _fixed_basis(
    X: Matrix, modulus: Number, P: Matrix, dimension: int
) -> tuple[list[Vector], list[Number]]:
    """An orthogonal basis of the range of P that is fixed by Cv = X conj(v) / modulus."""
    i = X.tower.i

    def candidates() -> Iterator[Vector]:
        for v in P.transpose().rows:
            image = X.apply([x.conjugate() for x in v])
            yield [x * modulus + y for x, y in zip(v, image)]
            yield [(x * modulus - y) * i for x, y in zip(v, image)]

    basis = OrthogonalBasis(X.tower)
    basis.fill(candidates(), dimension)
    return basis.vectors, basis.norms


def _unit_multiple(X: Matrix, square: Number) -> tuple[Matrix, Number]:
    """(Y, m) with Y/m a unit multiple of X/sqrt(square); free of the root where that is easy."""
    tower = X.tower
    k = square.fraction.numerator * square.den if square.is_rational else 0
    if 0 < k < 10**40 and isqrt(k) ** 2 != k and X.generators & tower.gaussian:
        turn = tower.one
        for p, exponent in sympy.factorint(k, limit=1000).items():
            if exponent % 2 and (p % 4 == 3 or not sympy.isprime(p)):
                break
            if exponent % 2:
                a, b = (1, 1) if p == 2 else prime_as_sum_of_two_squares(p)
                turn = turn * tower.complex(int(a), int(b))
        else:
            X, square = X * turn, square * turn.abs2()
    return X, square_root(square)
