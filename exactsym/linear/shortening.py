"""Short closed forms of a number over square roots."""

from __future__ import annotations

from collections.abc import Sequence

from ..formulas.tree import IMAGINARY, NOUGHT, Call, Formula, Gaussian, add, mul, over, sqrt
from ..numbers.division import inverse
from ..numbers.radicals import denested
from ..numbers.tower import Number
from ..numbers.zero import sign

MOST_DEGREE = 16  # of a field in which roots are combined and denominators are rationalised


def shortest_form(top: Number, radicands: Sequence[Number]) -> Formula:
    """top over the square roots of positive radicands, all algebraic and in a small field."""
    tower = top.tower
    square = tower.product(radicands)
    if square.is_rational and top.generators <= tower.independent:
        return over(top.formula(), sqrt(square.formula()))  # SymPy does the rest
    if (root := denested(square)) is not None:
        return (top * inverse(root)).formula()
    scale = inverse(square)
    real, imag = (_signed_root(x, scale) for x in (top.real(), top.imag()))
    apart = mul(*[sqrt(x.formula()) for x in radicands])
    forms = [
        add(real, mul(IMAGINARY, imag)),
        over(top.formula(), sqrt(square.formula())),
        over(top.formula(), apart),
    ]
    return min(forms, key=length)


def _signed_root(x: Number, scale: Number) -> Formula:
    """x*sqrt(scale), with x taken under the root."""
    if not (known := sign(x)):
        return NOUGHT
    square = x * x * scale
    root = denested(square)
    return mul(Gaussian(known), sqrt(square.formula()) if root is None else root.formula())


def length(f: Formula) -> int:
    """About how many characters it takes to print."""
    if type(f) is Gaussian:
        return 1 + sum(x.bit_length() * 3 // 10 + 1 for x in (f.real, f.imag, f.den - 1) if x)
    if type(f) is not Call:
        return 4
    return sum(map(length, f.args)) + (3 if f.is_function else len(f.args))


def bit_size(x: Number) -> int:
    return len(x.terms) * x.bits
