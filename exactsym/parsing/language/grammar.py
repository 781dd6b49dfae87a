"""The one expression grammar, for every dialect.

    sum     = product {("+" | "-") product}
    product = signed {["*" | "/"] signed}
    signed  = ("+" | "-") signed | power
    power   = postfix [("^" | "**") signed]
    primary = number | name | call | "(" sum ")" | "|" sum "|" | list

A value is a formula or a list of values. lists.py reads the lists, and latex.py adds
its own primaries.
"""

from __future__ import annotations

from functools import partial

import sympy
from sympy.core.assumptions import _assume_defined

from ...enclosures.intervals import excludes_zero
from ...errors import InputError
from ...formulas.evaluation import enclose_formula
from ...formulas.tree import (
    HALF,
    IMAGINARY,
    NOUGHT,
    PI,
    UNITY,
    Call,
    Formula,
    Gaussian,
    call,
    minus,
    negative,
)
from ...limits import MAX_NESTING
from . import containers
from .arithmetic import is_function, polynomial_root
from .containers import Value
from .cursor import CLOSERS
from .lists import ListReader
from .tokens import MATHEMATICA, MATLAB, PYTHON, excerpt, is_lone_name, is_sum, place, tokenize

_MODULES = {
    "sp",
    "sym",
    "sympy",
    "smp",
    "sy",
    "np",
    "numpy",
    "jnp",
    "math",
    "cmath",
    "mpmath",
    "mp",
    "torch",
    "S",
}
_MEMBERS = {"e": "%e", "E": "%e", "I": "%i", "pi": "%pi", "ImaginaryUnit": "%i"}
_FRACTIONS = {"Half": HALF, "One": UNITY, "Zero": NOUGHT}


class Parser(ListReader):
    def parse(self) -> Value:
        try:
            self._skip_lines()
            value = self.sum()
            while self.token.kind == "newline" or self.token.text in (";", ":", ",", "."):
                self.advance()
            if self.token.kind != "end":
                extra = "; give one matrix for each input" if isinstance(value, list) else ""
                raise InputError(f"unexpected {excerpt(self.token.text)}{extra}")
        except InputError as error:
            if not self.located:
                raise
            token = self.tokens[self.index - 1] if getattr(error, "behind", False) else self.token
            raise InputError(f"{place(self.text, token.position)}: {error}") from None
        return value

    # Operators.

    def sum(self) -> Value:
        terms = [self.product()]
        while self.token.text in ("+", "-") and not self._sign_starts_entry(terms):
            is_minus = self.advance().text == "-"
            term = containers.scalar(self.product())
            terms.append(negative(term) if is_minus else term)
        if len(terms) == 1:
            return terms[0]
        return self.computed(self.arithmetic.sum, [containers.scalar(term) for term in terms])

    def _sign_starts_entry(self, terms: list[Value]) -> bool:
        if not (self.spaces_separate and self.token.spaced and not self.peek().spaced):
            return False
        # NumPy pads the real part of a complex entry: [1. +0.j  0.5+0.j].
        padded = (
            self.dialect is PYTHON
            and "." in self.peek().text
            and self.peek(2).text == "j"
            and "." in self.tokens[self.index - 1].text
        )
        return not (padded and len(terms) == 1)

    def product(self) -> Value:
        factors, divided = [self.signed()], False
        while True:
            text = self.token.text
            if text == "//" and self.dialect is MATHEMATICA:
                self.advance()
                containers.require_wrapper(self.advance().text)
            elif text in ("/", "//"):
                if text == "//" and not self.dialect.rational_slashes:
                    raise InputError("// is floor division in Python; write / for a fraction")
                self.advance()
                divisor = containers.scalar(self.signed())
                factors.append(self.computed(self.arithmetic.reciprocal, divisor))
                divided = True
            elif text in ("*", "⋅", "\\cdot", "\\times"):
                self.advance()
                factors.append(self.signed())
                divided = False
            elif self.starts_factor() and not isinstance(factors[-1], list):
                self._check_implicit_product(divided)
                factors.append(self.signed())
            elif len(factors) == 1:
                return factors[0]
            else:
                return self.computed(containers.product, self.arithmetic, factors)

    def starts_factor(self) -> bool:
        token = self.token
        if self.spaces_separate and token.spaced:
            return False
        if token.text == "{" and self.dialect is MATHEMATICA:
            return not self.in_list
        return token.kind in ("number", "name") or token.text in ("(", "√", "∛")

    def _check_implicit_product(self, divided: bool) -> None:
        if self.dialect is MATHEMATICA:
            return
        if divided:
            raise InputError("a/b c is ambiguous; write (a/b)*c or a/(b*c)")
        before = self.tokens[self.index - 1]
        if self.token.kind == "number" and before.kind in ("number", "newline"):
            raise InputError("two numbers stand side by side; a separator or * is missing")

    def signed(self) -> Value:
        self.depth += 1
        if self.depth > MAX_NESTING + 2:
            raise InputError(f"the text is nested more than {MAX_NESTING} deep, which is the limit")
        if self.token.text in ("+", "-"):
            is_minus = self.advance().text == "-"
            value = self.signed()
            if is_minus:
                value = containers.entrywise(negative, value)
        else:
            value = self.power()
        self.depth -= 1
        return value

    def power(self) -> Value:
        base = self.postfix(self.primary())
        if self.token.text not in ("^", "**"):
            return base
        if self.dialect is MATLAB and self.tokens[self.index - 2].text == "^":
            raise InputError("a^b^c differs between MATLAB and Julia; add parentheses")
        self.advance()
        exponent = containers.scalar(self.signed())
        return self.computed(self.arithmetic.power, containers.scalar(base), exponent)

    def postfix(self, value: Value) -> Value:
        start = self.index
        while self.token.text in ("!", "'", "."):
            if self.index - start > MAX_NESTING:
                raise InputError(
                    f"more than {MAX_NESTING} marks follow one value, which is the limit"
                )
            if self.accept("!"):
                if self.token.text == "!":
                    raise InputError("the double factorial !! is not supported")
                value = self.computed(self.arithmetic.call, "factorial", [containers.scalar(value)])
            elif self.token.text == "'" and self.dialect is MATLAB:
                self.advance()
                value = containers.entrywise(
                    partial(call, "conjugate"), containers.transposed(value)
                )
            elif self.token.text == "." and self.peek().text in ("'", "T"):
                self.advance()
                self.advance()
                value = containers.transposed(value)
            else:
                break
        return value

    # Operands.

    def primary(self) -> Value:
        token = self.token
        if token.kind == "number":
            return self.number()
        if token.kind == "name":
            return self.named()
        if token.kind == "string":
            return self.quoted()
        if token.text == "(":
            with self.inside(")"):
                first = self.sum()
                return self._rest_of_list(first, ")") if self.token.text == "," else first
        if token.text == "[" or (token.text == "{" and self.dialect is MATHEMATICA):
            return self.bracketed()
        if token.text == "<":
            return self.angled()
        if token.text == "|":
            with self.inside("|", in_bars=True):
                inner = containers.scalar(self.sum())
            return self.computed(self.arithmetic.call, "abs", [inner])
        if token.text in ("√", "∛"):
            name = "sqrt" if self.advance().text == "√" else "cbrt"
            if self.token.text in ("√", "∛"):
                raise InputError("put parentheses around a root under a root")
            return self.computed(self.arithmetic.call, name, [containers.scalar(self.primary())])
        if token.kind == "end":
            raise InputError("the input ends where an entry or a closing bracket should be")
        raise InputError(f"expected an entry but found {excerpt(token.text)}")

    def number(self) -> Formula:
        value = self.computed(self.arithmetic.number, self.advance().text)
        suffix = self.token
        if suffix.kind != "name" or suffix.spaced or suffix.text in self.names.declared:
            return value
        if suffix.text[0] == "_" or (
            value == NOUGHT and suffix.text[0] in "xob" and suffix.text[1:]
        ):
            raise InputError("write numbers in plain decimal digits")
        if (
            suffix.text[0] in "dD"
            and suffix.text[1:].isdigit()
            or (
                suffix.text in ("d", "D")
                and self.peek().text in ("+", "-")
                and "." in self.peek(-1).text
            )
        ):
            raise InputError("write Fortran's exponent D as e, or put * before a symbol d")
        if suffix.text in self.dialect.suffixes:
            self.advance()
            return self.arithmetic.product([value, IMAGINARY])
        return value

    def quoted(self) -> Value:
        text, dialect = self.token.text[1:-1], self.dialect
        if ";" in text and "[" not in text:  # numpy.matrix("1 2; 3 4")
            text, dialect = f"[{text}]", MATLAB
        tokens = tokenize(text, dialect, located=False)
        self.names.survey(tokens, dialect)
        inner = Parser(text, tokens, dialect, self.names, self.arithmetic, located=False)
        inner.depth = self.depth
        value = inner.parse()
        self.advance()
        return value

    def named(self) -> Value:
        if self.token.text[0] == "#" and not self.in_root:
            raise InputError("unexpected character '#'")
        name = self.advance().text
        if self.token.text == "." and name in _MODULES and self.peek().text != "T":
            self.advance()
            name = self.advance().text
            if name in _FRACTIONS:
                return _FRACTIONS[name]
            name = _MEMBERS.get(name, name)
            if not name or name[0].isdigit():
                raise InputError("expected a name after the dot")
        opener = "[" if self.dialect is MATHEMATICA else "("
        adjacent = not (self.token.spaced and self.spaces_separate)
        if self.token.text == opener and adjacent and self._is_root_of_unity(name):
            return self._root_of_unity()
        if self.token.text == opener and adjacent and not self._is_multiplied(name):
            return self.call(name, CLOSERS[opener])
        if self.token.text == "[" and not self.token.spaced:
            return self._indexed(name)
        if self.token.text == "(" and name.lower() in ("sqrt", "exp", "sin", "cos", "abs"):
            return self.call(name, ")")
        if (
            name.lower() in ("sqrt", "exp", "sin", "cos", "tan", "log")
            and name not in self.names.declared
        ):
            raise InputError(f"{name} needs its argument in brackets")
        return self.computed(self.names.meaning, name)

    def _is_multiplied(self, name: str) -> bool:
        """Whether name(...) is a product, as in x(1 + y), and no value of a function."""
        if self.dialect is MATHEMATICA or is_function(name) or containers.is_wrapper(name):
            return False
        inside = self.bracket_contents()
        if self.names.is_constant(name):
            return not is_lone_name(inside)
        if not is_sum(inside) or not (
            name in self.names.declared or len(name) == 1 and name not in "fgh"
        ):
            return False
        self.note_product(name)
        return True

    def note_product(self, name: str) -> None:
        self.names.note(f"{name}(...) is read as {name} times the bracket, and not as a function.")

    def _is_root_of_unity(self, name: str) -> bool:
        is_euler = name == "E" and self.names.is_constant(name)
        whole = self.peek().text.isdigit() and self.peek(2).text == ")"
        return is_euler and whole and self.dialect is not MATHEMATICA

    def _root_of_unity(self) -> Formula:
        with self.inside(")"):
            turns = self.computed(self.arithmetic.reciprocal, self.number())
        self.names.note(
            "E(n) is read as GAP's root of unity exp(2*pi*I/n); for a product, write E*n."
        )
        return Call("exp", self.arithmetic.product([Gaussian(0, 2), turns, PI]))

    def _indexed(self, name: str) -> Value:
        """x[1] is the symbol x_1, Float64[...] is a list, and Sqrt[2] is a call."""
        if containers.is_element_type(name):
            return self.bracketed()
        return self.call(name, "]") if is_function(name) and name[1:] else self._subscripted(name)

    def _subscripted(self, name: str | None) -> Formula:
        with self.inside("]"):
            parts = [name] if name else []
            while self.token.kind in ("number", "name"):
                parts.append(self.advance().text)
                self.accept(",")
        if len(parts) < 2 or not all(part.isalnum() for part in parts):
            raise InputError("a subscript must be whole numbers or names")
        glue = "" if all(len(part) == 1 for part in parts[1:]) else "_"
        return self.computed(self.names.meaning, f"{parts[0]}_{glue.join(parts[1:])}")

    def call(self, name: str, closer: str) -> Value:
        if name == "Symbol":
            return self._symbol_call()
        if name == "Subscript":
            return self._subscripted(None)
        indexed = closer == "]" and name.islower() and self.peek().kind == "number"
        if indexed and not is_function(name):
            return self._subscripted(name)
        wrapper = containers.is_wrapper(name)
        if not wrapper and not is_function(name):
            raise InputError(
                f"unknown function {excerpt(name)}; for a product, write * before the bracket"
            )
        arguments: list[Value] = []
        in_wrapper = self.in_wrapper or (wrapper and name != "sym")
        with self.inside(closer, in_wrapper=in_wrapper, in_root=name == "Root"):
            while self.token.text != closer:
                if self._is_option(name, wrapper):
                    self._skip_argument(closer)
                elif wrapper and self.token.text == "{" and self.dialect is PYTHON:
                    arguments.append(self.computed(containers.filled, arguments, self._placed()))
                else:
                    arguments.append(self.sum())
                if name == "Root" and len(arguments) == 1:
                    self.accept("&")
                if not self.accept(","):
                    break
        if wrapper and (name != "sym" or any(isinstance(a, list) for a in arguments)):
            return self.computed(containers.unwrapped, name, arguments)
        scalars = [containers.scalar(argument) for argument in arguments]
        if name == "Root" and self.dialect is MATHEMATICA and len(scalars) in (2, 3):
            root = self.computed(polynomial_root, scalars[0], minus(scalars[1], UNITY))
            if excludes_zero(enclose_formula(root, 256).imag):
                raise InputError("Mathematica orders complex roots its own way; use CRootOf")
            return root
        if name == "Log":
            scalars.reverse()  # Mathematica puts the base first
        return self.computed(self.arithmetic.call, name, scalars)

    def _is_option(self, name: str, wrapper: bool) -> bool:
        """Whether this argument names a type or a ring, and holds no entries."""
        text = self.token.text
        if self.token.kind == "name" and self.peek().text == "=":
            no_shape = [self.peek(k).text for k in (0, 2, 3)] == ["shape", "[", "]"]
            if text not in containers.HARMLESS_OPTIONS and not no_shape:
                raise InputError(f"the option {excerpt(text)} of {name} is not supported")
            return True
        text = self.peek(2).text if self.peek().text == "." else text
        return wrapper and containers.is_element_type(text)

    def _skip_argument(self, closer: str) -> None:
        depth = 0
        while self.token.kind != "end" and (depth or self.token.text not in (",", closer)):
            depth += (self.token.text in ("(", "[")) - (self.token.text in (")", "]"))
            self.advance()

    def _symbol_call(self) -> Formula:
        """Symbol('x', real=True)."""
        assumptions = {}
        with self.inside(")"):
            if self.token.kind != "string":
                raise InputError("Symbol needs a name in quotes")
            name = containers.unquoted(self.advance().text)
            while self.accept(","):
                key = self.advance().text
                self.expect("=")
                assumptions[key] = self.advance().text == "True"
        known = self.names.quoted.get(name) or self.names.declared.get(name)
        return known or self.computed(assumed_symbol, name, assumptions)


def assumed_symbol(name: str, assumptions: dict[str, bool]) -> sympy.Symbol:
    if (
        not name
        or not set(assumptions) <= _assume_defined
        or not assumptions.get("commutative", True)
    ):
        raise InputError(f"the symbol {excerpt(name)} has assumptions that are not supported")
    try:
        return sympy.Symbol(name, **assumptions)
    except ValueError:
        raise InputError(f"the assumptions on {excerpt(name)} contradict each other") from None
