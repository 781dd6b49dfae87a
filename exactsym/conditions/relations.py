"""SymPy's Eq and Ne, made to become True or False whenever both sides are numbers.

SymPy leaves Eq((1 + I)*(1 - I), 2) undecided. These ask our zero test instead. They keep SymPy's
class names, so that they print, hash and compare exactly as its own do.

SymPy also makes Eq(atan(n), 0) False for an integer n. Such a relation is kept from its evaluation,
in its text too.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import sympy

from ..errors import ExactsymError, InputError
from ..formulas.comparing import has_misjudged_angle
from ..formulas.importing import from_sympy
from ..formulas.notation import GuardingPrinter
from ..formulas.tree import minus
from ..intertwiners.problem import Problem
from ..numbers.certainty import proofs_only


def _is_misjudged(*sides: Any) -> bool:
    with suppress(InputError):
        return any(has_misjudged_angle(from_sympy(x)) for x in sides if isinstance(x, sympy.Expr))
    return False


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
