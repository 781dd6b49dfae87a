"""From an invertible symmetric intertwiner X to S, U and U*TU.

S = (XX*)^(-1/2) X is a symmetric unitary, and Cx = S conj(x) is a conjugation with T = CT*C.
The columns of U are an orthonormal basis that C fixes, so S = U U^t and U*TU is symmetric.

The eigenspaces of XX* reduce T, so each is treated alone, in its own small field. Where T is
normal, a basis is found that needs no eigenvalues at all.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from math import isqrt
from typing import NamedTuple

import sympy
from sympy.solvers.diophantine.diophantine import prime_as_sum_of_two_squares

from .exact.division import primitive
from .exact.matrix import Matrix, Vector
from .exact.numbers import Number
from .exact.orthogonal import OrthogonalBasis
from .exact.radicals import square_root
from .exact.spectral import eigenspaces
from .exact.values import Entry, Table, Value
from .exact.zero import is_zero
from .progress import announce


class _Piece(NamedTuple):
    """A reducing subspace: an orthogonal basis that C fixes, and S = top/bottom on it."""

    vectors: list[Vector]
    norms: list[Number]
    top: Matrix
    bottom: Number


class Witness:
    """S, U and U*TU for the matrix T/scale, computed on demand. X is None for a normal T."""

    def __init__(self, T: Matrix, scale: Number, X: Matrix | None) -> None:
        self.T, self.scale, self.X = T, scale, X

    def tables(self) -> dict[str, Table]:
        return {name: self.table(name) for name in ("S", "U", "U*TU")}

    def table(self, name: str) -> Table:
        return self.S if name == "S" else self.U if name == "U" else self.symmetric

    @cached_property
    def _pieces(self) -> list[tuple[list[int], _Piece]]:
        announce("building S and U")
        T, X, one = self.T, self.X, self.T.tower.one
        pattern = T if X is None else Matrix(
            [one if x else y for x, y in zip(*rows)] for rows in zip(X.rows, T.rows)
        )  # fmt: skip
        return [
            (indices, piece)
            for indices in pattern.components()
            for piece in _pieces(T.block(indices), X.block(indices) if X else None)
        ]

    @cached_property
    def S(self) -> Table:
        n = self.T.n
        terms: list[list[list[Value]]] = [[[] for _ in range(n)] for _ in range(n)]
        for indices, piece in self._pieces:
            for j, row in zip(indices, piece.top.rows):
                for k, x in zip(indices, row):
                    terms[j][k].append(Value(x, piece.bottom))
        return Table([Entry(tuple(values)) for values in row] for row in terms)

    @cached_property
    def U(self) -> Table:
        columns = []
        for indices, piece in self._pieces:
            for vector, norm in zip(piece.vectors, piece.norms):
                entries = dict(zip(indices, vector))
                column = [entries.get(j, self.T.tower.zero) for j in range(self.T.n)]
                columns.append([Value(x, None, (norm,)) for x in column])
        return Table.from_columns(columns)

    @cached_property
    def symmetric(self) -> Table:
        rows: list[list[Value]] = []
        zero = Value(self.T.tower.zero)
        for indices, piece in self._pieces:
            block = compressed(self.T.block(indices), self.scale, piece.vectors, piece.norms)
            before, after = len(rows), self.T.n - len(rows) - len(block)
            rows += [[zero] * before + row + [zero] * after for row in block]
        return Table(rows)


def compressed(
    T: Matrix, scale: Number, vectors: list[Vector], norms: list[Number]
) -> list[list[Value]]:
    """U*(T/scale)U for the normalised vectors. It is symmetric, and is written so."""
    W = Matrix.from_columns(vectors)
    product, indices = (W.adjoint * (T * W)).rows, range(len(vectors))

    def entry(j: int, k: int) -> Value:
        if norms[j] == norms[k]:
            return Value(product[j][k], scale * norms[j])
        return Value(product[j][k], scale, (norms[j], norms[k]))

    return [[entry(min(j, k), max(j, k)) for k in indices] for j in indices]


def _pieces(T: Matrix, X: Matrix | None) -> Iterator[_Piece]:
    tower, n = T.tower, T.n
    identity = Matrix.scalar(tower.one, n)
    if X:
        H = X * X.adjoint
        square = H.rows[0][0].real()
        if H.equals(identity * square):
            X, modulus = _unit_multiple(X, square)
            yield _Piece(*_fixed_basis(X, modulus, identity, n), X, modulus)
            return
    if not T.varies:
        basis = OrthogonalBasis(tower)
        basis.spin(T, (T * T.adjoint - T.adjoint * T).transpose().rows)
        abnormal = len(basis.vectors)
        if X and 0 < abnormal < n:
            X = Matrix.from_flat(primitive((basis.outer_sum(0, conjugated=True)[0] * X).flat), n)
        if abnormal < n:
            basis.spin(T, identity.rows)
            S = basis.outer_sum(abnormal, conjugated=False)
            yield _Piece(basis.vectors[abnormal:], basis.norms[abnormal:], *S)
        if not abnormal:
            return
    assert X
    for space in eigenspaces(X * X.adjoint):
        if not is_zero(space.root):
            P = space.projection()
            Y, modulus = _unit_multiple(X * space.scale, space.root * space.scale)
            basis_and_norms = _fixed_basis(Y, modulus, P, space.dimension())
            yield _Piece(*basis_and_norms, P * Y, space.weight * modulus)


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
    k = square.terms[0] * square.den if square.is_rational else 0
    if 0 < k < 10**40 and isqrt(k) ** 2 != k and X.support & 1:
        turn = tower.one
        for p, exponent in sympy.factorint(k, limit=1000).items():
            if exponent % 2 and (p % 4 == 3 or not sympy.isprime(p)):
                break
            if exponent % 2:
                a, b = (1, 1) if p == 2 else prime_as_sum_of_two_squares(p)
                turn = turn * tower.number({0: int(a), 1: int(b)})
        else:
            X, square = X * turn, square * turn.abs2()
    return X, square_root(square)
