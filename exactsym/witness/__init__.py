"""From an invertible symmetric intertwiner X to S, U and U*TU.

S = (XX*)^(-1/2) X is a symmetric unitary, and Cx = S conj(x) is a conjugation with T = CT*C.
The columns of U are an orthonormal basis that C fixes, so S = U U^t and U*TU is symmetric.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..errors import EffortError
from ..linear.matrix import Matrix, Vector
from ..linear.values import Entry, Table, Value
from ..numbers.tower import Number
from ..progress import announce
from .checking import Probe
from .pieces import Piece, pieces


class Witness:
    """S, U and U*TU for the matrix T/scale, computed on demand. X is None for a normal T."""

    def __init__(self, T: Matrix, scale: Number, X: Matrix | None) -> None:
        self.T, self.scale, self.X = T, scale, X

    def __getstate__(self) -> dict[str, Any]:
        return {key: x for key, x in vars(self).items() if key != "_probe"}

    def tables(self) -> dict[str, Table]:
        return {name: self.table(name) for name in ("S", "U", "U*TU")}

    def table(self, name: str) -> Table:
        return self.S if name == "S" else self.U if name == "U" else self.symmetric

    @property
    def _pieces(self) -> list[tuple[list[int], Piece]]:
        if isinstance(self._outcome, EffortError):
            raise self._outcome
        return self._outcome

    @cached_property
    def _outcome(self) -> list[tuple[list[int], Piece]] | EffortError:
        announce("building S and U")
        T, X, one = self.T, self.X, self.T.tower.one
        pattern = T if X is None else Matrix(
            [one if x else y for x, y in zip(*rows)] for rows in zip(X.rows, T.rows)
        )  # fmt: skip
        try:
            with T.tower.effort(T.effort_limit):
                return [
                    (indices, piece)
                    for indices in pattern.components()
                    for piece in pieces(T.block(indices), X.block(indices) if X else None)
                ]
        except EffortError as error:
            return error

    @cached_property
    def S(self) -> Table:
        n = self.T.n
        terms: list[list[list[Value]]] = [[[] for _ in range(n)] for _ in range(n)]
        for indices, piece in self._pieces:
            for j, row in zip(indices, piece.top.rows):
                for k, x in zip(indices, row):
                    terms[j][k].append(Value(x, piece.bottom))
        S = Table([Entry(tuple(values)) for values in row] for row in terms)
        self._probe.check_conjugation(S)
        return S

    @cached_property
    def U(self) -> Table:
        self._probe.check_unitary()
        return self._columns

    @cached_property
    def _probe(self) -> Probe:
        return Probe(self.T, self.scale, self._columns)

    @cached_property
    def _columns(self) -> Table:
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
        self._probe.check_symmetric(Z := Table(rows))
        return Z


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
