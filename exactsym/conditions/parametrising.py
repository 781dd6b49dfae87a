"""Substitutions that reach every point of a simple case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

import sympy

from ..conversion.converter import Converter
from ..conversion.generators import is_plain
from ..formulas.tidying import tidied
from ..formulas.tree import (
    IMAGINARY,
    NOUGHT,
    Call,
    Formula,
    add,
    mul,
    over,
    substituted,
    symbols_in,
)
from ..linear.values import Value
from ..numbers.radicals import square_root
from ..numbers.tower import Number
from ..numbers.zero import pruned, sign
from .ideals import is_self_conjugate
from .squares import completed

Values = dict[sympy.Symbol, Formula]


def parametrisation(equations: Sequence[Formula], taken: Sequence[sympy.Symbol]) -> Values | None:
    """A substitution that reaches every common zero of some simple polynomials."""
    names = {str(s) for s in taken}
    angles = (sympy.Symbol(f"theta_{k}", real=True) for k in count(1) if f"theta_{k}" not in names)
    values: Values = {}
    for equation in equations:
        equation = substituted(equation, values)
        f, bottom = Converter([*_in_saved_order(equation), equation]).ratio(equation)
        if bottom.varies:  # where it vanishes, so may the top, and the equation is undefined
            return None
        if not (f := pruned(f)):
            continue
        step = _linear(f, NOUGHT) or _circular(f, angles)
        if not step:
            return None
        values = {s: substituted(x, step) for s, x in values.items()} | step
    return values


def _in_saved_order(equation: Formula) -> list[sympy.Symbol]:
    """Any symbol may be solved for. Saved certificates took the first in SymPy's order of terms."""
    return [x for x in sympy.preorder_traversal(tidied(equation)) if x in symbols_in(equation)]


def _linear(f: Number, right: Formula) -> Values | None:
    """Solve f = right for a symbol that occurs once, with a constant coefficient."""
    for g in f.generators & f.tower.varying:
        symbol, parts = g.source.symbol, f.coefficients(g)
        if symbol is None or not is_plain(g) or len(parts) != 2 or parts[1].varies:
            continue
        if symbol in symbols_in(parts[0].formula()) | symbols_in(right):
            continue
        if g.partner or (right == NOUGHT and is_self_conjugate(f)):
            return {
                symbol: add(Value(-parts[0], parts[1]).formula(), over(right, parts[1].formula()))
            }
    return None


def _circular(f: Number, angles: Iterator[sympy.Symbol]) -> Values | None:
    """|a| = k|b| means a = k*b*exp(i*theta)."""
    if not is_self_conjugate(f):
        return None
    parts, rest = completed(f)
    if rest and not rest.varies:
        parts, rest = [*parts, (rest, f.tower.one)], f.tower.zero
    if rest or sorted(sign(weight) for weight, _ in parts) != [-1, 1]:
        return None
    turn = Call("exp", mul(IMAGINARY, next(angles)))
    for (c, a), (d, b) in (parts, parts[::-1]):
        radius = Value(square_root(-c * d), c).formula()
        if step := _linear(a, mul(radius, b.formula(), turn)):
            return step
    return None
