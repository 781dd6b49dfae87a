"""Reading a saved result. It is untrusted text, and goes through the same grammar as any input."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import sympy

from ..errors import InputError
from ..formulas.notation import SCHEMA, is_bare
from ..formulas.statements import Relation, Statement, joined
from ..formulas.symbols import kind_of
from ..formulas.tree import Entries, Formula
from ..limits import MAX_BYTES
from .formats import files
from .language import containers
from .language.arithmetic import Arithmetic
from .language.grammar import Parser, assumed_symbol
from .language.names import Names
from .language.tokens import PYTHON, excerpt, tokenize
from .objects import file_bytes
from .reading import read_cells


def documents(source: Any) -> list[Mapping[str, Any]]:
    """The results in a dict, or in JSON text that holds one or several."""
    if isinstance(source, os.PathLike):
        source = file_bytes(source)
    if isinstance(source, bytes):
        source = files.decoded(source)
    found = _decoded(source) if isinstance(source, str) else [source]
    if not found:
        raise InputError("the input is empty")
    for document in found:
        if not isinstance(document, Mapping):
            raise InputError("this is not a saved result: a JSON object was expected")
        if type(document.get("schema")) is not int or document["schema"] != SCHEMA:
            raise InputError(
                f'this is not a saved result that this release reads: "schema" must be {SCHEMA}'
            )
    return found


def _decoded(text: str) -> list[Any]:
    if len(text) > MAX_BYTES:
        raise InputError(files.TOO_LONG)
    decoder = json.JSONDecoder(parse_int=_short_integer, object_pairs_hook=_without_repeats)
    found, position = [], 0
    try:
        while (position := json.decoder.WHITESPACE.match(text, position).end()) < len(text):  # type: ignore[attr-defined]
            document, position = decoder.raw_decode(text, position)
            found.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, character {error.colno}: not JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested past the limit") from None
    return found


def _short_integer(text: str) -> int:
    if len(text) > 100:
        raise InputError("a JSON number is past the limit of 100 digits; entries are strings")
    return int(text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(dict(pairs)) < len(pairs):
        raise InputError("a JSON object gives one key twice")
    return dict(pairs)


class Stored:
    """Reads the matrices and conditions of one document, in its own symbols."""

    def __init__(self, document: Mapping[str, Any]) -> None:
        self._names, self._arithmetic = Names({}), Arithmetic(is_evidence=True)
        kinds, extra = document.get("symbols", {}), document.get("assumptions", {})
        if not isinstance(kinds, Mapping) or not isinstance(extra, Mapping):
            raise InputError('"symbols" and "assumptions" must be JSON objects')
        for name, kind in kinds.items():
            facts = extra.get(name, {} if kind == "complex" else {str(kind): True})
            if kind not in ("complex", "real", "positive") or not isinstance(facts, Mapping):
                raise InputError(f"the symbol {excerpt(name)} must be complex, real or positive")
            symbol = assumed_symbol(name, {str(key): bool(value) for key, value in facts.items()})
            if kind != kind_of(symbol):
                raise InputError(f"the kind and the assumptions of {excerpt(name)} differ")
            self.declare([symbol])

    @property
    def symbols(self) -> list[sympy.Symbol]:
        return list(self._names.quoted.values())

    def declare(self, symbols: Iterable[sympy.Symbol]) -> None:
        for symbol in symbols:
            self._names.quoted[symbol.name] = symbol
            if is_bare(symbol.name):
                self._names.declared[symbol.name] = symbol

    def matrix(self, rows: Any, key: str) -> Entries:
        arithmetic = Arithmetic() if key == "matrix" else self._arithmetic
        try:
            cells = [[_text(cell) for cell in row] for row in containers.square(rows)]
            return read_cells(cells, self._names, PYTHON, arithmetic=arithmetic).entries
        except InputError as error:
            raise InputError(f'"{key}": {error}') from None

    def input(self, document: Mapping[str, Any]) -> Entries:
        if not isinstance(document.get("matrix"), list):
            raise InputError('this is not a saved result: it has no "matrix"')
        return self.matrix(document["matrix"], "matrix")

    def expression(self, text: Any) -> Formula:
        return self.matrix([[text]], "certificate")[0][0]

    def condition(self, text: Any) -> Statement:
        text = _text(text)
        parser = _ConditionParser(
            text, tokenize(text, PYTHON), PYTHON, self._names, self._arithmetic
        )
        condition = parser.either()
        parser.expect("")
        return condition


def _text(cell: Any) -> str:
    if type(cell) not in (str, int):
        raise InputError("entries and conditions must be strings")
    return str(cell)


class _ConditionParser(Parser):
    def either(self) -> Statement:
        parts = [self._both()]
        while self.accept("|"):
            parts.append(self._both())
        return joined("Or", parts)

    def _both(self) -> Statement:
        parts = [self._relation()]
        while self.accept("&"):
            parts.append(self._relation())
        return joined("And", parts)

    def _relation(self) -> Statement:
        if self.token.text == "(":
            with self.inside(")"):
                return self.either()
        name = self.advance().text
        if name in ("True", "False"):
            return joined("And" if name == "True" else "Or", [])
        if name not in ("Eq", "Ne") or self.token.text != "(":
            raise InputError("a condition is made of Eq, Ne, & and |")
        with self.inside(")"):
            left = containers.scalar(self.sum())
            self.expect(",")
            right = containers.scalar(self.sum())
        return Relation(name == "Eq", left, right)
