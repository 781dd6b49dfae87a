"""Rigorous enclosures by mpmath intervals, in contexts that leave mpmath's own precision alone."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

import mpmath
import sympy
from mpmath.ctx_iv import MPIntervalContext

from ..errors import EffortError
from ..guards import LongInteger
from .tower import Generator, Number, Source

Interval = Any  # mpmath's real or complex interval

_MOST_BITS = 1 << 24


@lru_cache(maxsize=64)
def interval_context(bits: int) -> Any:
    context = MPIntervalContext()
    context.prec = bits
    return context


@lru_cache(maxsize=64)
def float_context(bits: int) -> Any:
    context = mpmath.MPContext()
    context.prec = bits
    return context


def precisions(start: int = 64) -> Iterator[int]:
    """Powers of two from `start` upward. It ends with an error, never silently."""
    bits = 1 << (start - 1).bit_length()
    while bits <= _MOST_BITS:
        yield bits
        bits *= 2
    raise EffortError(f"a number could not be told from zero with {_MOST_BITS} bits")


@lru_cache(maxsize=1024)
def _enclose_generator(generator: Generator, bits: int) -> Interval:
    if not generator.shift:
        return interval_context(bits).mpc(0, 1)
    return generator.source.enclose(bits) * generator.scale


def enclose(x: Number, bits: int) -> Interval:
    context = interval_context(bits)
    total = context.zero
    for monomial, c in x.terms.items():
        term = context.mpf(c)
        for generator in x.tower.used(monomial):
            term *= _enclose_generator(generator, bits) ** generator.exponent(monomial)
        total += term
    return total / x.den


def excludes_zero(box: Interval) -> bool:
    return any(part.a > 0 or part.b < 0 for part in (box.real, box.imag))


def magnitude(box: Interval) -> float:
    """An upper bound for log2 |x| on the box; infinite if the box is."""
    bound = float("-inf")
    for part in (box.real, box.imag):
        for _, mantissa, exponent, length in part._mpi_:
            if mantissa or exponent:
                bound = max(bound, exponent + length + 1 if mantissa else float("inf"))
    return bound


def width(box: Interval) -> float:
    """An upper bound for log2 of the box's diameter."""
    return magnitude(box - box)


def midpoint(part: Interval) -> Fraction:
    return to_fraction(part.mid._mpi_[0])


def to_fraction(raw: tuple[int, int, int, int]) -> Fraction:
    """The exact value of an mpmath float, given as its `_mpf_` tuple."""
    sign, mantissa, exponent, _ = raw
    return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)


def whole_plane(context: Any) -> Interval:
    line = context.mpf(["-inf", "inf"])
    return context.mpc(line, line)


def real_root(context: Any, part: Interval, index: int) -> Interval:
    """The non-negative root of a number known to be non-negative."""
    if not part.a > 0:
        return context.mpf([0, real_root(context, part.b, index).b if part.b > 0 else 0])
    return context.sqrt(part) if index == 2 else context.exp(context.ln(part) / index)


def logarithm(context: Any, box: Interval) -> Interval:
    """The principal branch. A box across the cut gives the whole plane."""
    x, y = box.real, box.imag
    if y.a == y.b == 0 and excludes_zero(x):
        return context.ln(x) if x.a > 0 else context.mpc(context.ln(-x), context.pi)
    if x.a > 0 or excludes_zero(y):
        return context.mpc(context.ln(x**2 + y**2) / 2, context.atan2(y, x))
    return whole_plane(context)


class Formula(Source):
    """A constant or parameter named by its SymPy expression."""

    def __init__(self, expr: sympy.Expr) -> None:
        self.expr = expr
        self.rigorous = all(
            node.is_Atom or node.func in (*_FUNCTIONS, sympy.Add, sympy.Mul, sympy.Pow, LongInteger)
            for node in sympy.preorder_traversal(expr)
        ) and not expr.atoms(sympy.NumberSymbol) - set(_CONSTANTS)
        # Lindemann's theorem.
        self.transcendental = expr in (sympy.pi, sympy.E) or (
            expr.func in (sympy.exp, sympy.log, sympy.cos) and expr.args[0].is_Rational
        )

    def enclose(self, bits: int) -> Interval:
        context = interval_context(bits)
        return context.convert(_evaluate(self.expr, interval_context(bits + 32)).real) * 1


def _evaluate(expr: sympy.Expr, context: Any) -> Interval:
    if expr.is_Rational:
        return context.mpf(expr.p) / expr.q
    if isinstance(expr, LongInteger):
        return context.mpf(expr.args[0].p)
    if expr is sympy.I:
        return context.mpc(0, 1)
    if expr in _CONSTANTS:
        return +getattr(context, _CONSTANTS[expr])
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.func in _FUNCTIONS):
        return _estimate(expr, context)
    boxes = [_evaluate(argument, context) for argument in expr.args]
    if any(magnitude(box) == float("inf") for box in boxes):
        return whole_plane(context)
    if expr.is_Add:
        return sum(boxes[1:], boxes[0])
    if expr.is_Mul:
        return context.fprod(boxes)
    if not expr.is_Pow:
        return _FUNCTIONS[expr.func](context, boxes[0])
    if expr.exp.is_Integer:
        return boxes[0] ** int(expr.exp)
    return _exponential(context, boxes[1] * logarithm(context, boxes[0]))


def _estimate(expr: sympy.Expr, context: Any) -> Interval:
    """SymPy's own value with a margin: trustworthy, but no proof."""
    digits = context.prec * 3 // 10
    real, imag = (sympy.Rational(part) for part in expr.evalf(digits + 10).as_real_imag())
    margin = context.mpf([-1, 1]) * _evaluate((abs(real) + abs(imag) + 1) / 10**digits, context)
    if imag == 0:
        return _evaluate(real, context) + margin
    return context.mpc(_evaluate(real, context) + margin, _evaluate(imag, context) + margin)


def _exponential(context: Any, box: Interval) -> Interval:
    return context.exp(box) if magnitude(box) < 64 else whole_plane(context)


def _is_real(box: Interval) -> bool:
    return bool(box.imag.a == box.imag.b == 0)


def _arccos(context: Any, z: Interval) -> Interval:
    if _is_real(z) and abs(z.real).b < 1:
        return context.atan2(context.sqrt(1 - z.real**2), z.real)
    i = context.mpc(0, 1)
    root = _exponential(context, logarithm(context, 1 - z**2) / 2)
    return context.pi / 2 + i * logarithm(context, i * z + root)


def _arctan(context: Any, z: Interval) -> Interval:
    if _is_real(z):
        return context.atan2(z.real, 1)
    i = context.mpc(0, 1)
    return i * (logarithm(context, 1 - i * z) - logarithm(context, 1 + i * z)) / 2


_CONSTANTS = {
    sympy.pi: "pi",
    sympy.E: "e",
    sympy.EulerGamma: "euler",
    sympy.Catalan: "catalan",
    sympy.GoldenRatio: "phi",
}
_FUNCTIONS: dict[Any, Callable[[Any, Interval], Interval]] = {
    sympy.exp: _exponential,
    sympy.log: logarithm,
    sympy.cos: lambda c, z: c.cos(z),
    sympy.sin: lambda c, z: c.sin(z),
    sympy.tan: lambda c, z: c.sin(z) / c.cos(z),
    sympy.cosh: lambda c, z: (_exponential(c, z) + _exponential(c, -z)) / 2,
    sympy.sinh: lambda c, z: (_exponential(c, z) - _exponential(c, -z)) / 2,
    sympy.acos: _arccos,
    sympy.asin: lambda c, z: c.pi / 2 - _arccos(c, z),
    sympy.atan: _arctan,
    sympy.Abs: lambda c, z: abs(z),
    sympy.arg: lambda c, z: logarithm(c, z).imag,
    sympy.re: lambda c, z: z.real,
    sympy.im: lambda c, z: z.imag,
    sympy.conjugate: lambda c, z: c.mpc(z.real, -z.imag),
}
