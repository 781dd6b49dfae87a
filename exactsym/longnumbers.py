"""Keeping SymPy and Python quick on very long integers."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import sympy

LONG_BITS = 600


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
