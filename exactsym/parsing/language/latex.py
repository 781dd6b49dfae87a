"""LaTeX's additions to the grammar: commands, groups, scripts and matrix environments."""

from __future__ import annotations

import re
from functools import partial

import sympy

from ...errors import InputError
from ...formulas.tree import EULER, IMAGINARY, MINUS, NOUGHT, UNITY, Formula, call, is_symbol
from ...limits import MAX_NESTING, MAX_SIZE
from . import containers
from .arithmetic import is_function
from .containers import Grid, Value
from .grammar import Parser
from .preamble import blanked
from .tokens import GREEK, Token, excerpt, is_lone_name, is_sum

_ENVIRONMENT = r"(?:[pbBvV]?(?:small)?matrix|[pb]?NiceMatrix|array|tabular)\*?"
START = re.compile(rf"\\begin\s*\{{{_ENVIRONMENT}\}}|\\[pb]?matrix\s*\{{")
_OPENING = re.compile(
    r"\\begin\s*\{(?:array|tabular)\}\s*(?:\[[tbc]\]\s*)?\{(?:[^{}]|\{[^{}]*\})*\}"
    rf"|\\begin\s*\{{{_ENVIRONMENT}\}}(?:\[[lcr]\])?"
)
_CLOSING = re.compile(rf"\\end\s*\{{{_ENVIRONMENT}\}}")
_LAYOUT = re.compile(
    r"\\(?:begin|end)\s*\{(?:equation|displaymath|align|gather|math)\*?\}"
    r"|\\(?:[vh]space\*?|[vh]?phantom|noalign|label|tag)\s*\{[^{}]*\}|\\(?:left|right)\."
    r"|\\(?:left|right|[bB]igg?[lr]?|hline|q?quad|displaystyle|textstyle|nonumber|rm)(?![A-Za-z])"
    r"|\\[,;:! \n\[\]()]|\\(?=[{}])|[$~]"
)
_BREAK = re.compile(r"\\\\")
_UPRIGHT = re.compile(
    r"\\(?:mathrm|mathit|mathbf|text|textrm|operatorname)\s*\{\s*([A-Za-z]+)\s*\}"
)
_SYMBOLS = {*GREEK.split(), *GREEK.title().split(), "hbar", "ell", "infty"}
_FRACTIONS = ("frac", "dfrac", "tfrac", "cfrac", "nicefrac")
_ENDS = ("\\end", "\\\\", "\\cr", "\\cdot", "\\times", "\\rvert", "\\over")


def cleaned(text: str) -> str:
    """The text with everything that is only layout blanked, so that positions are kept."""
    text = blanked(re.compile(r"(?<!\\)%[^\n]*"), text)
    start = START.search(text)
    if not start:
        raise InputError("the only matrix in this LaTeX is commented out")
    marks = re.finditer(r"[=$]|\\\[|\\coloneqq", text[: start.start()])
    head = max((mark.end() for mark in marks), default=0)
    text = re.sub(r"[^\n]", " ", text[:head]) + text[head:]
    # Row breaks are hidden while the layout goes, or their second backslash would pair up.
    text = _BREAK.sub("\0\0", blanked(re.compile(r"(?<=\\\\)\[[-0-9. ]+[a-z]{2}\]"), text))
    text = blanked(_LAYOUT, text).replace("\0", "\\")
    text = _OPENING.sub(lambda m: "\\begin".ljust(len(m[0])), text)
    text = _CLOSING.sub(lambda m: "\\end".ljust(len(m[0])), text)
    text = re.sub(r"(?<=[0-9])\{,\}([0-9]+)", lambda m: _decimal(m[1]), text)
    return _UPRIGHT.sub(lambda m: _upright(m[1]).ljust(len(m[0])), text)


def _decimal(digits: str) -> str:
    if len(digits) == 3:
        raise InputError(f"{{,}}{digits} may be decimals or thousands; write a point or nothing")
    return f".{digits}  "


def _upright(word: str) -> str:
    return {"e": "ℯ", "i": "ⅈ", "j": "ⅈ"}.get(word) or (word if len(word) == 1 else "\\" + word)


class LatexParser(Parser):
    def starts_factor(self) -> bool:
        text = self.token.text
        if text == "|":
            return not self.in_bars
        if self.token.kind == "command":
            return text not in _ENDS
        return text in ("{", "[") or super().starts_factor()

    def power(self) -> Value:
        value = self.postfix(self.primary())
        if not self.accept("^"):
            return value
        ahead = [self.peek(k).text for k in range(3)]
        star = ahead[1] if ahead[::2] == ["{", "}"] else ahead[0]
        if star in ("*", "\\ast", "\\dagger"):
            for _ in range(1 if star == ahead[0] else 3):
                self.advance()
            return containers.entrywise(partial(call, "conjugate"), containers.transposed(value))
        if ahead[:2] == ["{", "("] and self._is_upper_index(value):
            raise InputError(
                "a superscript in parentheses may be a label or a derivative; "
                "write a label as a subscript, and a power without the parentheses"
            )
        exponent = self._argument()
        if is_symbol(value) and is_symbol(exponent):
            self.names.note(f"The superscript in {value}^{exponent} is read as a power.")
        return self.computed(self.arithmetic.power, containers.scalar(value), exponent)

    def _is_upper_index(self, base: Value) -> bool:
        """As in g^{(1)}."""
        if [token.text for token in self.bracket_contents()] != ["(", ")"]:
            return False
        is_number = [token.kind for token in self.bracket_contents(1)] == ["number"]
        letter = self.tokens[self.index - 2].kind == "name" or is_symbol(base)
        return letter and (is_number or base != EULER)

    def primary(self) -> Value:
        token = self.token
        if token.text in ("{", "[", "\\lvert"):
            with self.inside({"{": "}", "[": "]"}.get(token.text, "\\rvert")):
                value = self.sum()
                if self.accept("\\over"):
                    value = self._fraction(containers.scalar(value), containers.scalar(self.sum()))
            return self._applied("abs", value) if token.text == "\\lvert" else value
        if token.kind == "name":
            return self._symbol(self.advance().text)
        return self._command() if token.kind == "command" else super().primary()

    def number(self) -> Formula:
        text = self.token.text
        exponent = re.match(r"[eE][-+]?[0-9]+", self.text[self.token.position + len(text) :][:20])
        if exponent and "." in text:  # 1.5e-3, as programs print it into LaTeX
            end = self.token.position + len(text) + exponent.end()
            while self.token.position < end:
                self.advance()
            return self.computed(self.arithmetic.number, text + exponent[0])
        return super().number()

    def _argument(self) -> Formula:
        """A group, or one character, as TeX takes them."""
        token = self.token
        if token.kind == "number" and len(token.text) > 1 and token.text[0] != ".":
            rest = Token("number", token.text[1:], token.position + 1, False)
            if not rest.text[0].isdigit():
                raise InputError("put braces around this number")
            self.token = rest
            return self.arithmetic.number(token.text[0])
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise InputError(f"the text is nested more than {MAX_NESTING} deep, which is the limit")
        value = containers.scalar(self.primary())
        self.depth -= 1
        return value

    def _symbol(self, name: str) -> Formula:
        if self.accept("_"):
            parts = []
            if self.token.text == "{":
                with self.inside("}"):
                    while self.token.kind in ("name", "number", "command") or self.accept(","):
                        parts.append(self.advance().text.lstrip("\\"))
            else:
                parts = [self.advance().text.lstrip("\\")]
            if not parts or not all(part.isalnum() for part in parts):
                raise InputError("a subscript must be whole numbers or names")
            plain = all(len(part) == 1 for part in parts)
            name = f"{name.lstrip('%')}_{('' if plain else '_').join(parts)}"
        self._refuse_function_value(name)
        return self.computed(self.names.meaning, name)

    def _refuse_function_value(self, name: str) -> None:
        """f(t), f^*(t) and f^2(t) are no products, and a(b + c) is one."""
        ahead = 0
        if self.token.text == "^" and not self.names.is_constant(name):
            ahead = 2 if self.peek().text != "{" else 3 + len(self.bracket_contents(1))
        ahead += self.peek(ahead).text == "{"
        if self.peek(ahead).text not in ("(", "["):
            return
        inside = self.bracket_contents(ahead)
        if self.names.is_constant(name) and not is_lone_name(inside):
            if name != "E" or [token.kind for token in inside] != ["number"]:
                return
        elif is_sum(inside) and (name != "f" or name in self.names.declared):
            self.note_product(name)
            return
        raise InputError(
            f"{name}(...) may be the value of a function; put a symbol in its place, "
            "or write \\cdot for a product"
        )

    def _refuse_derivative(self) -> None:
        texts = "".join(self.peek(k).text + " " for k in range(16))
        if re.match(r"\{ d [^}]*\} \{ d [^-+}_^]", texts) and "d" not in self.names.declared:
            raise InputError("this fraction may be a derivative; put a symbol in its place")

    def _fraction(self, top: Formula, bottom: Formula) -> Formula:
        bottom = self.computed(self.arithmetic.reciprocal, bottom)
        return self.computed(self.arithmetic.product, [top, bottom])

    def _applied(self, name: str, argument: Value) -> Formula:
        return self.computed(self.arithmetic.call, name, [containers.scalar(argument)])

    def _command(self) -> Value:
        name = self.token.text[1:]
        if name == "begin" or name.endswith("matrix"):
            return self._matrix()
        known = name.removeprefix("var") in _SYMBOLS or name in (*_FRACTIONS, "imath", "jmath")
        if not known and not is_function(name):
            raise InputError(f"expected an entry but found {excerpt(self.token.text)}")
        self.advance()
        if name in ("imath", "jmath"):
            return IMAGINARY
        if name in _FRACTIONS:
            self._refuse_derivative()
            return self._fraction(self._argument(), self._argument())
        if known:
            return self._symbol("PI" if name == "Pi" else name)
        if name == "sqrt" and self.token.text == "[":
            index = containers.scalar(self.primary())
            return self.computed(self.arithmetic.call, "root", [self._argument(), index])
        if name in ("bar", "overline"):
            wrapped = self._argument()
            if self.token.text == "_" and isinstance(wrapped, sympy.Symbol):
                wrapped = self._symbol(wrapped.name)
            return self._applied(name, wrapped)
        if name in ("sqrt", "abs"):
            return self._applied(name, self._argument())
        return self._function(name)

    def _function(self, name: str) -> Formula:
        """\\sin^2 2t: without brackets, the argument runs to the next function or operator."""
        exponent = self._argument() if self.accept("^") else UNITY
        if exponent == MINUS:
            raise InputError(f"\\{name}^{{-1}} is ambiguous; write a fraction or \\arc{name}")
        if self.token.text in ("(", "[", "{"):
            factors = [self._argument()]
        else:
            factors = [containers.scalar(self.signed())]
            while self.token.kind == "name" or self.token.text[1:].removeprefix("var") in _SYMBOLS:
                factors.append(containers.scalar(self.signed()))
            if self.token.text == "/":
                raise InputError(f"\\{name} a/b is ambiguous; add brackets")
        value = self._applied(name, self.computed(self.arithmetic.product, factors))
        return self.computed(self.arithmetic.power, value, exponent)

    def _matrix(self) -> Value:
        closer = "\\end" if self.token.text == "\\begin" else "}"
        if closer == "}":
            self.advance()
        rows: list[list[Formula | None]] = [[]]
        with self.inside(closer):
            while True:
                empty = self.token.text in ("&", "\\\\", "\\cr", closer)
                rows[-1].append(None if empty else containers.scalar(self.sum()))
                if self.accept("\\\\") or self.accept("\\cr"):
                    rows.append([])
                elif not self.accept("&"):
                    break
                if max(len(rows) // 2, len(rows[-1])) > MAX_SIZE:
                    raise InputError(containers.TOO_LARGE)
        rows = [row for row in rows if row != [None]]
        if not rows:
            raise InputError("the matrix is empty")
        if any(x is None for row in rows for x in row):
            self.names.notes.append("Empty cells are read as 0.")
        return Grid([NOUGHT if x is None else x for x in row] for row in rows)
