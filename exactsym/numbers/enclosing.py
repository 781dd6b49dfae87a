"""Rigorous enclosures of exact numbers."""

from __future__ import annotations

from ..enclosures.functions import whole_power
from ..enclosures.intervals import Interval, interval_context
from ..formulas.evaluation import Point, enclose_formula
from .tower import Generator, Number


def enclose(x: Number, bits: int, point: Point = ()) -> Interval:
    """With parameters, the value at the point."""
    context = interval_context(bits)
    total = context.zero
    for monomial, c in x.terms.items():
        term = context.mpf(c)
        for g in x.tower.used(monomial):
            term *= whole_power(_enclose_generator(g, bits, point), g.exponent(monomial))
        total += term
    return total / x.den


def _enclose_generator(g: Generator, bits: int, point: Point) -> Interval:
    if g.varies:
        return enclose_formula(g.source.formula, bits, point) * g.scale
    if bits not in g.boxes:
        g.boxes[bits] = g.source.enclose(bits) * g.scale
    return g.boxes[bits]
