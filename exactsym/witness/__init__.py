"""From an invertible symmetric intertwiner X to S, U and U*TU.

S = (XX*)^(-1/2) X is a symmetric unitary, and Cx = S conj(x) is a conjugation with T = CT*C.
The columns of U are an orthonormal basis that C fixes, so S = U U^t and U*TU is symmetric.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

from ..errors import EffortError
from ..limits import ATTEMPT
from ..linear.matrix import Matrix
from ..linear.values import Entry, Table, Value
from ..numbers.tower import Number
from ..progress import announce
from .checking import Probe
from .pieces import Piece, compressed, pieces

MOST_UNASKED = 6  # the size up to which S, U and U*TU are given unasked

_MOST_SIZE = 30_000  # signs and numbers in the three together, if they are given unasked


class Witness:
    """S, U and U*TU for the matrix T/scale, computed on demand. X is None for a normal T."""

    def __init__(self, T: Matrix, scale: Number, X: Matrix | None) -> None:
        self.T, self.scale, self.X = T, scale, X
        self._pieces: list[tuple[list[int], Piece]] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {key: x for key, x in vars(self).items() if key != "_probe"}

    def tables(self) -> dict[str, Table]:
        return {name: self.table(name) for name in ("S", "U", "U*TU")}

    def table(self, name: str) -> Table:
        return self.S if name == "S" else self.U if name == "U" else self.symmetric

    @cached_property
    def is_short(self) -> bool:
        """Whether S, U and U*TU are quick to find and short enough to give unasked."""
        if self.T.n > MOST_UNASKED:
            return False
        try:
            self._find(ATTEMPT)
            if sum(table.size for table in self.tables().values()) > _MOST_SIZE:
                return False
            self.U.require_closed_forms()
            return True
        except EffortError:
            return False

    def _find(self, effort: float) -> list[tuple[list[int], Piece]]:
        if self._pieces is None:
            announce("building S and U")
            T, X = self.T, self.X
            pattern = T if X is None else T.linked(X)
            with T.tower.effort(effort):
                self._pieces = [
                    (indices, piece)
                    for indices in pattern.components()
                    for piece in pieces(T.block(indices), X.block(indices) if X else None)
                ]
        return self._pieces

    @cached_property
    def S(self) -> Table:
        n = self.T.n
        terms: list[list[list[Value]]] = [[[] for _ in range(n)] for _ in range(n)]
        for indices, piece in self._find(self.T.effort_limit):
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
        for indices, piece in self._find(self.T.effort_limit):
            for vector, norm in zip(piece.vectors, piece.norms):
                entries = dict(zip(indices, vector))
                column = [entries.get(j, self.T.tower.zero) for j in range(self.T.n)]
                columns.append([Value(x, None, (norm,)) for x in column])
        return Table.from_columns(columns)

    @cached_property
    def symmetric(self) -> Table:
        rows: list[list[Value]] = []
        zero = Value(self.T.tower.zero)
        for indices, piece in self._find(self.T.effort_limit):
            block = compressed(self.T.block(indices), self.scale, piece.vectors, piece.norms)
            before, after = len(rows), self.T.n - len(rows) - len(block)
            rows += [[zero] * before + row + [zero] * after for row in block]
        self._probe.check_symmetric(Z := Table(rows))
        return Z
