"""How saved results spell expressions: as text that `sympify` and our own parser both read back."""

from __future__ import annotations

import builtins
import keyword
import re
from collections.abc import Iterable
from itertools import count

import sympy
from sympy.printing.str import StrPrinter

from ..guards import SYMPY_LOCK
from .symbols import kind_of

SCHEMA = 1
WITNESS_KEYS = ("conjugation", "unitary", "symmetric")


def is_bare(name: str) -> bool:
    """Whether `sympify` reads this name as a symbol. Others are written Symbol('name')."""
    reserved = keyword.iskeyword(name) or name in sympy.__all__ or hasattr(builtins, name)
    return bool(re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name)) and not reserved


def distinct_names(symbols: Iterable[sympy.Symbol]) -> dict[sympy.Symbol, str]:
    """A name for each symbol. Of two that share one, the second gets a subscript."""
    symbols = list(symbols)
    taken = {symbol.name for symbol in symbols}
    names: dict[sympy.Symbol, str] = {}
    for symbol in symbols:
        name = symbol.name
        if name in names.values():
            name = next(f"{name}_{k}" for k in count(2) if f"{name}_{k}" not in taken)
            taken.add(name)
        names[symbol] = name
    return names


class Printer(StrPrinter):
    def __init__(self, symbols: Iterable[sympy.Symbol]) -> None:
        super().__init__()
        self.names = distinct_names(symbols)

    def doprint(self, expr: sympy.Basic) -> str:
        with SYMPY_LOCK:
            return str(super().doprint(expr))

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        name = self.names.get(symbol, symbol.name)
        kind = kind_of(symbol)
        if is_bare(name):
            return name
        literal = ascii(name + "'\"")[:-4].replace("\\'", "\\x27") + "'"
        return f"Symbol({literal}{'' if kind == 'complex' else f', {kind}=True'})"

    _print_Dummy = _print_Symbol

    def _as_ordered_terms(self, expr: sympy.Expr, order: str | None = None) -> list[sympy.Expr]:
        # SymPy sorts the terms of a number by evaluating them, which is slow.
        return list(expr.args) if expr.is_number else super()._as_ordered_terms(expr, order)

    def _print_ComplexRootOf(self, root: sympy.CRootOf) -> str:
        polynomial = sympy.Poly(root.poly.all_coeffs(), sympy.Symbol("x")).as_expr()
        return f"CRootOf({polynomial}, {root.index})"
