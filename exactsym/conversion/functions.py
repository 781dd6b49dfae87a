"""The inverse functions, sign and floor: by exact cases for a constant, else as generators."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import floor

from ..enclosures.intervals import midpoint, precisions, width
from ..formulas.definitions import LOGARITHMS
from ..formulas.tree import Call, Formula
from ..numbers.sources import Source, Written
from ..numbers.zero import is_zero
from .generators import Logarithm, adjoined, vanishing_factors
from .logarithms import angle, logarithm, positive_logarithm, sign_of
from .ratios import Ratio, product_of, sum_of

Convert = Callable[[Formula], Ratio]

_ODD = ("atan", "asin", "asinh", "atanh", "sign")  # each vanishes exactly where its argument does
_ZERO_AT_ONE = ("log", "acos", "acosh")
_REAL_ON_REALS = ("atan", "acot", "asinh", "sign", "floor")


def of_constant(name: str, z: Ratio) -> Ratio | None:
    """None where the function is best taken by its definition."""
    tower = z.top.tower
    one = Ratio.whole(tower.one)
    if name in ("log", "arg"):
        return logarithm(z) if name == "log" else angle(z)
    if name == "sign":
        return Ratio.whole(tower.zero) if is_zero(z.top) else z.direction()
    if name == "floor":
        return Ratio.whole(tower.complex(_floor(z.real()), _floor(z.imag())))
    if name not in ("atan", "acos", "asin", "atanh") or not z.is_real:
        return None
    x = z.real()
    if name == "atan":
        return angle(x.scaled(tower.i).shifted(1))
    gap = x.power(2).scaled(-1).shifted(1)
    if sign_of(gap) < (name == "atanh"):
        return None
    if name == "atanh":
        quotient = product_of([x.shifted(1), sum_of([one, x.scaled(-1)]).inverse()])
        return logarithm(quotient).scaled(tower.rational(1, 2))
    y = gap.power(Fraction(1, 2))
    x, y = (x, y) if name == "acos" else (y, x)
    return angle(sum_of([x, y.scaled(tower.i)]), name)


def _floor(x: Ratio) -> int:
    """Of a real constant."""
    if x.is_whole and x.top.is_rational:
        return floor(x.top.fraction)
    box = next(box for bits in precisions() if width(box := x.enclose(bits)) < -4)
    nearest = round(midpoint(box.real))
    return nearest - (sign_of(x.shifted(-nearest)) < 0)


def of_parameters(name: str, z: Ratio, convert: Convert | None = None) -> Ratio:
    """The value as a generator of its own. All but log and arg need a way to convert formulas."""
    tower = z.top.tower
    if name == "log" and z.sign() == 1:
        return positive_logarithm(z)
    if name == "arg" and z.sign():
        return angle(Ratio.whole(tower.rational(z.sign() or 0)))
    if name == "sign" and z.sign() and not vanishing_factors(z.top):
        return Ratio.whole(tower.rational(z.sign() or 0))
    if name in _ODD and z.top.terms[max(z.top.terms)] < 0:
        return of_parameters(name, z.scaled(-1), convert).scaled(-1)
    if (name, z) not in tower.known:
        real = name == "arg" or (name in _REAL_ON_REALS and z.is_real)
        source = _source(name, z, real, convert)
        source.sign = z.sign() if name in (*_ODD, "floor") and real else None
        if name in (*_ODD, *_ZERO_AT_ONE):
            source.zeros = z.top if name in _ODD else z.top - z.bottom
        tower.known[name, z] = value = adjoined(tower, source, real)
        if name == "sign" and not real:
            mirror = z.conjugate()
            turn = 1 if mirror.top.terms[max(mirror.top.terms)] > 0 else -1
            tower.known.setdefault((name, mirror.scaled(turn)), value.conjugate() * turn)
    return Ratio.whole(tower.known[name, z])


def _source(name: str, z: Ratio, real: bool, convert: Convert | None) -> Source:
    formula = Call(name, z.formula())
    if name not in LOGARITHMS:
        return Written(formula)
    turn, inner = LOGARITHMS[name]
    if name in ("log", "arg"):
        return Logarithm(formula, turn, z, is_angle=real)
    if name == "atan" and real:
        return Logarithm(formula, turn, z.scaled(z.top.tower.i).shifted(1), is_angle=True)
    assert convert
    return Logarithm(formula, turn, convert(inner(z.formula())))


def zero_of(name: str) -> int | None:
    """The argument at which the function vanishes, if there is just one."""
    return 0 if name in _ODD else 1 if name in _ZERO_AT_ONE else None
