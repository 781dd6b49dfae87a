"""A matrix of formulas, converted once."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import copy

import sympy

from ..backend.matrices import integer_matrix
from ..conversion.converter import Converter
from ..conversion.ratios import Ratio
from ..errors import InputError
from ..formulas.layers import Layers, formulas_in, symbols_of
from ..formulas.symbols import sorted_symbols
from ..formulas.tree import Entries, Formula, placed, substituted
from ..limits import EFFORT
from ..linear.matrix import Layered, Matrix
from ..numbers.division import common_multiple
from ..numbers.tower import Number, Tower
from ..numbers.zero import sign


class Problem:
    """The matrix with these entries is T/scale, where T has no denominators.

    A non-zero factor changes neither the verdict nor the intertwiners.
    """

    def __init__(self, entries: Entries, tower: Tower | None = None) -> None:
        self.entries, self.tower = entries, tower or Tower()
        formulas = formulas_in(entries)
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
    if isinstance(rows, Layers):
        with suppress(InputError):  # raised again below, with its place
            return _from_layers(converter, rows)
    ratios = [x for row in placed(converter.ratio, rows) for x in row]
    entries, scale = _over_one_bottom(converter.tower, ratios)
    return Matrix.from_flat(entries, len(rows[0])), scale


def _from_layers(converter: Converter, layers: Layers) -> tuple[Matrix, Number]:
    tower = converter.tower
    numbers, scale = _over_one_bottom(tower, [converter.ratio(f) for f in layers.parts])
    terms = (
        (x * unit, integer_matrix(rows))
        for x, part in zip(numbers, layers.parts.values())
        for unit, rows in zip((tower.one, tower.i), part)
    )
    return Layered.sum(tower, terms, layers.den, (layers.n, layers.n)), scale


def _over_one_bottom(tower: Tower, ratios: list[Ratio]) -> tuple[list[Number], Number]:
    entries, scale = [r.top for r in ratios], tower.one
    if not all(r.is_whole for r in ratios):
        ratios = [r.lowest() for r in ratios]
        scale, cofactors = common_multiple(tower, [r.bottom for r in ratios])
        if not scale.varies:
            turn = tower.rational(sign(scale)) if not scale.imag() else scale.conjugate()
            scale, cofactors = scale * turn, [c * turn for c in cofactors]
        entries = [r.top * c for r, c in zip(ratios, cofactors)]
    return entries, scale
