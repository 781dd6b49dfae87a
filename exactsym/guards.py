"""Ways around the traps that SymPy and Python set: very long integers, and CRootOf's variable."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import sympy

LONG_BITS = 600

ROOT_VARIABLE = sympy.Symbol("x")

_CONJUGATING = (sympy.conjugate, sympy.Abs, sympy.re, sympy.im, sympy.arg, sympy.sign)


class LongInteger(sympy.UnevaluatedExpr):
    """A positive integer that SymPy must not try to factor, as it does under every root."""

    is_commutative = is_positive = True

    def _eval_evalf(self, prec: int) -> sympy.Expr:
        return self.args[0]._eval_evalf(prec)


def shielded(expr: sympy.Expr) -> sympy.Expr:
    """The same value, with its long integers hidden from SymPy's automatic simplification."""

    def shield(k: int) -> sympy.Expr:
        if k.bit_length() <= LONG_BITS:
            return sympy.Integer(k)
        return LongInteger(sympy.Integer(abs(k))) * (1 if k > 0 else -1)

    long = {
        x: shield(x.p) / shield(x.q)
        for x in expr.atoms(sympy.Rational)
        if max(x.p.bit_length(), x.q.bit_length()) > LONG_BITS
    }
    kept = {x: x for x in expr.atoms(LongInteger, sympy.CRootOf)}
    return expr.xreplace({**long, **kept}) if long else expr


def root(expr: sympy.Expr, index: int = 2) -> sympy.Expr:
    return shielded(expr) ** sympy.Rational(1, index)


def applied(function: Any, *arguments: sympy.Expr) -> sympy.Expr:
    """function(*arguments), left unevaluated where SymPy fails: conjugate(sqrt(CRootOf(...)))."""
    if function in _CONJUGATING and arguments[0].has(sympy.CRootOf):
        return function(*arguments, evaluate=False)
    return function(*arguments)


def substituted(expr: sympy.Expr, values: Mapping[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """Like `xreplace`, which would also reach the bound variable of a CRootOf."""
    if expr.is_Atom or not expr.free_symbols:
        return values.get(expr, expr)
    return applied(expr.func, *[substituted(argument, values) for argument in expr.args])


@contextmanager
def long_integers() -> Iterator[None]:
    """Lift Python's limit of 4,300 digits on reading and printing integers, then restore it."""
    previous = getattr(sys, "get_int_max_str_digits", int)()
    if previous:
        sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        if previous:
            sys.set_int_max_str_digits(previous)
