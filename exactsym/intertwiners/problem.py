"""A matrix of formulas, converted once."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy

import sympy

from ..conversion.converter import Converter
from ..formulas.symbols import sorted_symbols, symbols_of
from ..formulas.tree import Entries, Formula, Gaussian, placed, substituted
from ..limits import EFFORT
from ..linear.matrix import Matrix
from ..numbers.division import common_multiple
from ..numbers.tower import Number, Tower
from ..numbers.zero import sign


class Problem:
    """The matrix with these entries is T/scale, where T has no denominators.

    A non-zero factor changes neither the verdict nor the intertwiners.
    """

    def __init__(self, entries: Entries, tower: Tower | None = None) -> None:
        self.entries, self.tower = entries, tower or Tower()
        formulas = list(dict.fromkeys(x for row in entries for x in row if type(x) is not Gaussian))
        with self.tower.effort(EFFORT):
            self.converter = Converter(formulas, self.tower)
            self.T, self.scale = converted(self.converter, entries)
        # Where one of these vanishes, an entry is undefined.
        self.nonzero = list(dict.fromkeys(x for f in formulas for x in self.converter.nonzero(f)))
        self.n, self.symbols = self.T.n, sorted_symbols(formulas)

    def at(self, values: Mapping[sympy.Symbol, Formula]) -> Problem:
        return Problem([[substituted(x, values) for x in row] for row in self.entries])

    def block(self, indices: list[int]) -> Problem:
        """A summand, in the same tower and with the same excluded values."""
        part = copy(self)
        part.entries = [[self.entries[j][k] for k in indices] for j in indices]
        part.T, part.n = self.T.block(indices), len(indices)
        part.symbols = symbols_of(part.entries)
        return part


def converted(converter: Converter, rows: Entries) -> tuple[Matrix, Number]:
    """(N, d) with the given matrix equal to N/d. Without parameters, d is positive."""
    tower = converter.tower
    ratios = [x for row in placed(converter.ratio, rows) for x in row]
    entries, scale = [r.top for r in ratios], tower.one
    if not all(r.is_whole for r in ratios):
        ratios = [r.lowest() for r in ratios]
        scale, cofactors = common_multiple(tower, [r.bottom for r in ratios])
        if not scale.varies:
            turn = tower.rational(sign(scale)) if not scale.imag() else scale.conjugate()
            scale, cofactors = scale * turn, [c * turn for c in cofactors]
        entries = [r.top * c for r, c in zip(ratios, cofactors)]
    return Matrix.from_flat(entries, len(rows[0])), scale
