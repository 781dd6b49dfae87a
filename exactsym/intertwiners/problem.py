"""A SymPy matrix, converted once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy

import sympy

from ..conversion.converter import Converter
from ..guards import substituted
from ..limits import EFFORT

Entries = Sequence[Sequence[sympy.Expr]]


class Problem:
    """The matrix with these entries is T/scale, where T has no denominators.

    A non-zero factor changes neither the verdict nor the intertwiners.
    """

    def __init__(self, entries: Entries, more: Iterable[sympy.Expr] = ()) -> None:
        self.entries = entries
        self.converter = Converter([*(x for row in entries for x in row), *more])
        self.tower = self.converter.tower
        with self.tower.effort(EFFORT):
            self.T, self.scale = self.converter.matrix(entries)
        self.nonzero = list(self.converter.nonzero)  # where one vanishes, an entry is undefined
        self.n, self.symbols = self.T.n, symbols_of(entries)

    def at(self, values: dict[sympy.Symbol, sympy.Expr]) -> Problem:
        return Problem([[substituted(x, values) for x in row] for row in self.entries])

    def block(self, indices: list[int]) -> Problem:
        """A summand, in the same tower and with the same excluded values."""
        part = copy(self)
        part.entries = [[self.entries[j][k] for k in indices] for j in indices]
        part.T, part.n = self.T.block(indices), len(indices)
        part.symbols = symbols_of(part.entries)
        return part


def symbols_of(entries: Entries) -> list[sympy.Symbol]:
    found = {s for row in entries for x in row if not x.is_Rational for s in x.free_symbols}
    return sorted(found, key=lambda s: (str(s), sorted(s.assumptions0.items()), s.sort_key()))
