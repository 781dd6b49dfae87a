"""SymPy's Eq and Ne, made to become True or False whenever both sides are numbers.

SymPy leaves Eq((1 + I)*(1 - I), 2) undecided. These ask our zero test instead. They keep SymPy's
class names, so that they print, hash and compare exactly as its own do.

SymPy also takes asin, acos and atan of every rational for irrational, so that Eq(atan(n), 0) is
False for an integer n. Such a relation is kept from its evaluation, in its text too.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy

from ..errors import ExactsymError
from ..formulas.importing import from_sympy
from ..formulas.notation import GuardingPrinter
from ..formulas.tree import minus
from ..intertwiners.problem import Problem
from ..numbers.certainty import proofs_only


def _calls(expr: sympy.Basic, *names: str) -> list[sympy.Basic]:
    return [f for f in sympy.preorder_traversal(expr) if type(f).__name__ in names]


def _is_misjudged(*sides: Any) -> bool:
    expressions = [side for side in sides if isinstance(side, sympy.Expr)]
    return any(_may_be_rational(f) for e in expressions for f in _calls(e, "asin", "acos", "atan"))


def _may_be_rational(f: sympy.Basic) -> bool:
    """Whether SymPy might know that the argument of f is rational."""
    has_steps = any(g.free_symbols for g in _calls(f, "floor", "ceiling", "sign"))
    return has_steps or any(symbol.assumptions0.get("rational") for symbol in f.free_symbols)


class _Decided:
    rel_op: str
    args: tuple[sympy.Expr, ...]

    def __new__(cls, left: Any, right: Any, **options: Any) -> Any:
        if options.get("evaluate", True) and all(getattr(x, "is_number", 0) for x in (left, right)):
            with suppress(ExactsymError), proofs_only():
                equal = Problem.of([[minus(from_sympy(left), from_sympy(right))]]).T.is_zero()
                return sympy.true if equal == (cls.rel_op == "==") else sympy.false
        if options.get("evaluate", True) and _is_misjudged(left, right):
            options["evaluate"] = False
        return super().__new__(cls, left, right, **options)  # type: ignore[call-arg]

    def _sympystr(self, printer: Any) -> str:
        if type(printer) is sympy.StrPrinter:
            printer = GuardingPrinter(printer._settings)
        text = str(printer._print_Relational(self))
        return f"{text[:-1]}, evaluate=False)" if _is_misjudged(*self.args) else text

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Rel) and (self.rel_op, self.args) == (
            other.rel_op,
            other.args,
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = sympy.Basic.__hash__

    @property
    def negated(self) -> sympy.Rel:
        return (Unequality if self.rel_op == "==" else Equality)(*self.args, evaluate=False)


class Equality(_Decided, sympy.Eq):
    pass


class Unequality(_Decided, sympy.Ne):
    pass
