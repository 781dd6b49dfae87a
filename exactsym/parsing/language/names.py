"""What a name means: a constant, the imaginary unit or a symbol. docs/input.md gives the rule."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise

import sympy

from ...errors import InputError
from ...formulas.tree import (
    EULER,
    IMAGINARY,
    PI,
    Call,
    Formula,
    Gaussian,
    mul,
)
from .tokens import MATHEMATICA, Dialect, Token, excerpt, symbol_name

_CONSTANTS = {
    **dict.fromkeys(["I", "%i", "im", "_I"], IMAGINARY),
    **dict.fromkeys(["pi", "Pi", "%pi"], PI),
    **dict.fromkeys(["E", "%e"], EULER),
    **dict.fromkeys(["GoldenRatio", "golden_ratio", "%phi"], Call("GoldenRatio")),
    "TribonacciConstant": Call("TribonacciConstant"),
    "EulerGamma": Call("EulerGamma"),
    "Catalan": Call("Catalan"),
    "Degree": mul(Gaussian(1, 0, 180), PI),
}
_MOST_NOTES = 12
_INFINITE = {"inf", "infj", "infinity", "infty", "oo", "zoo", "complexinfinity", "minf"}
_UNDEFINED = {"nan", "nanj", "indeterminate", "undefined", "undef", "missing", "null", "none"}


def declare(**kinds: str | Iterable[str]) -> dict[str, sympy.Symbol]:
    """Symbols from lists of names by kind: complex, real or positive. Names may hold commas."""
    symbols = {}
    for kind in ("complex", "real", "positive"):
        given = kinds.get(kind, ())
        for group in [given] if isinstance(given, str) else given:
            for word in str(group).replace(",", " ").split():
                name = symbol_name(word.lstrip("\\").replace("{", "").replace("}", ""))
                if not (name.isidentifier() and name.isascii()):
                    raise InputError(f"{excerpt(word)} cannot be declared {kind}: it is not a name")
                symbols[name] = sympy.Symbol(name, **({} if kind == "complex" else {kind: True}))
    return symbols


class Names:
    def __init__(self, declared: Mapping[str, sympy.Symbol]) -> None:
        self.declared = dict(declared)
        self.quoted: dict[str, sympy.Symbol] = {}  # declared only for Symbol('name')
        self.notes: list[str] = []
        self._letters: dict[str, Formula] = {}

    def survey(self, tokens: list[Token], dialect: Dialect) -> None:
        """Settle i, j and e, whose meanings depend on the rest of the text."""
        names = {t.text for t in tokens if t.kind == "name"} - set(self.declared)
        units = {"I", "%i", "im"} & names
        if (
            "j" in names
            and dialect is not MATHEMATICA
            and all(
                a.kind == "number" and not b.spaced for a, b in pairwise(tokens) if b.text == "j"
            )
        ):
            units.add("j")
        i_is_symbol = dialect is MATHEMATICA or units or {"g", "h"} <= names
        if "i" in names and not i_is_symbol:
            self._letters["i"] = IMAGINARY
        elif "i" in names:
            self.notes.append("i is read as a symbol here; write I for the imaginary unit.")
        if "j" in units or "j" in names and dialect.bare_j and not (units or "i" in names):
            self._letters["j"] = IMAGINARY
        if "e" in names and any(_is_exponential(tokens, k) for k in range(len(tokens))):
            self._letters["e"] = EULER
        elif "e" in names and not {"d", "f"} & (names | set(self.declared)):
            self.notes.append("e is read as a symbol here; write E or exp(1) for Euler's number.")
        if "E" in names and any(a.text == "E" and b.text != "(" for a, b in pairwise(tokens)):
            self.notes.append("E is read as Euler's number; declare it to make it a symbol.")

    def note(self, choice: str) -> None:
        if choice not in self.notes and len(self.notes) < _MOST_NOTES:
            self.notes.append(choice)

    def is_constant(self, name: str) -> bool:
        return name not in self.declared and (name in _CONSTANTS or name in self._letters)

    def is_known(self, name: str) -> bool:
        """Whether the name is declared, or has a meaning or an error of its own."""
        return name in self.declared or name in _CONSTANTS or name.lower() in _UNDEFINED

    def meaning(self, name: str) -> Formula:
        if name in self.declared:
            return self.declared[name]
        if self.is_constant(name):
            return _CONSTANTS[name] if name in _CONSTANTS else self._letters[name]
        if name in ("#", "#1"):  # the variable of a Mathematica Root
            return sympy.Symbol("#")
        if name.lower() in _INFINITE:
            raise InputError(f"{name} is infinite; every entry must be finite")
        if name.lower() in _UNDEFINED or name == "NA":
            raise InputError(f"{name} is not a number (NaN or a missing value)")
        if name[0] in "_%" or name.lower() in ("true", "false") or not name.isascii():
            raise InputError(f"{excerpt(name)} is not a number or a symbol")
        return sympy.Symbol(name)


def _is_exponential(tokens: list[Token], k: int) -> bool:
    """Whether token k is an e whose exponent is more than a whole number."""
    if tokens[k].text != "e" or tokens[k + 1].text not in ("^", "**"):
        return False
    first, *rest = tokens[k + 2 : k + 6]
    if first.text in ("{", "(") and len(rest) > 1:
        return not (rest[0].text.isdigit() and rest[1].text in ("}", ")"))
    return not first.text.isdigit()
