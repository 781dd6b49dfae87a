"""Trace conditions that are too long to multiply out."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from ..conversion.showing import shown
from ..formulas.importing import from_sympy
from ..formulas.tree import Entries
from ..intertwiners.problem import Problem
from ..intertwiners.words import differences
from ..linear.values import Value
from ..numbers.certainty import for_display
from ..numbers.zero import is_zero
from .relations import Equality


class TraceDifference(sympy.Function):
    """tr w - tr reverse(w), from w in binary (after a leading 1) and the entries of the matrix.

    It becomes a number once the entries are numbers, and prints in a form that `sympify` reads.
    """

    @classmethod
    def eval(cls, code: sympy.Integer, *entries: sympy.Expr) -> sympy.Expr | None:
        if any(x.free_symbols for x in entries):
            return None
        with for_display():
            formulas = [from_sympy(x, lambda y: from_sympy(sympy.Rational(y))) for x in entries]
            problem, word = Problem.of(_rows(formulas)), _word(code)
            (difference,) = differences(problem.T, [word])
            if is_zero(difference):
                return sympy.S.Zero
            return Value(difference, problem.scale ** len(word)).expr()

    @property
    def word(self) -> str:
        return _word(self.args[0])

    def _sympystr(self, printer: Any) -> str:
        rows = ", ".join(f"[{printer.stringify(row, ', ')}]" for row in _rows(self.args[1:]))
        letters = {"x": f"Matrix([{rows}])", "y": f"Matrix([{rows}]).H"}
        forward, backward = (
            "*".join(map(letters.__getitem__, w)) for w in (self.word, self.word[::-1])
        )
        return f"trace({forward}) - trace({backward})"


def _rows(entries: Sequence[sympy.Expr]) -> Entries:
    n = isqrt(len(entries))
    return [entries[k : k + n] for k in range(0, n * n, n)]


def _word(code: sympy.Integer) -> str:
    return bin(int(code))[3:].replace("0", "x").replace("1", "y")


def trace_condition(entries: Entries, words: Sequence[str]) -> Boolean:
    flat = [shown(x) for row in entries for x in row]
    codes = [int("1" + word.replace("x", "0").replace("y", "1"), 2) for word in words]
    return sympy.And(*[Equality(TraceDifference(code, *flat), 0, evaluate=False) for code in codes])
