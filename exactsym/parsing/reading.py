"""Text or bytes to a matrix: recognise the form, then read it with the one grammar."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

import sympy

from ..errors import InputError
from ..formulas.layers import layered
from ..formulas.tree import Entries
from ..limits import MAX_BYTES
from .formats import files, pretty
from .formats.tables import Cells, read_table
from .language import containers, preamble
from .language.arithmetic import Arithmetic
from .language.grammar import Parser
from .language.names import Names, declare
from .language.tokens import (
    LATEX,
    MATHEMATICA,
    MATLAB,
    PYTHON,
    TABLE,
    Dialect,
    excerpt,
    normalised,
    tokenize,
)

Declared = Mapping[str, sympy.Symbol]

SINGLE_PRECISION_DIGITS = 6

_PREVIEW = 100_000  # characters


class Reading(NamedTuple):
    """A square matrix as read."""

    entries: Entries
    notes: tuple[str, ...] = ()  # choices that the reader made, for the report to state
    rounding: float = float("-inf")  # log10 of the error that its decimals can hide
    given: sympy.MatrixBase | None = None  # the input, if it was an exact SymPy matrix


def read_bytes(data: bytes, declared: Declared) -> Reading:
    if data.startswith(files.NPY_MAGIC):
        cells, single = files.read_npy(data)
        return read_cells(cells, Names({}), PYTHON, single)
    return read_text(files.decoded(data), declared)


def read_text(text: str, declared: Declared) -> Reading:
    if len(text) > MAX_BYTES:
        raise InputError(files.TOO_LONG)
    text = normalised(text)
    if re.match(r"\s*%%?MatrixMarket", text, re.IGNORECASE):
        from .formats.market import read_market

        return read_cells(read_market(text), Names({}), PYTHON)
    if " type: " in text[:2000]:
        from .formats import octave

        if octave.HEADER.search(text):
            return read_cells(octave.read_octave(text), Names({}), PYTHON)
    if "\\" in text:
        from .language import latex

        if latex.START.search(text):
            return _read_expression(latex.cleaned(text), LATEX, Names(declared), latex.LatexParser)
    text, kinds = preamble.stripped(text)
    names = Names({**declare(**kinds), **declared})
    if not text.strip():
        raise InputError("the input is empty")
    body = preamble.without_title(text)
    if pretty.is_drawn(body):
        return read_cells(pretty.read_drawing(body, names), names, TABLE)
    if dialect := _dialect(body):
        if dialect is MATLAB:  # its line continuation
            body = re.sub(r"\.\.\.[ \t]*\n(?![ \t]*\])", lambda m: " " * len(m[0]), body)
        body = re.sub(r"\$\s*$", "", body)  # Maxima's silent terminator
        return _read_expression(body, dialect, names)
    if re.search(r"\.\.\.|[…⋯⋮⋱]", text):
        raise InputError("the matrix is cut short by an ellipsis; print or type every entry")
    return read_cells(read_table(text, names), names, TABLE)


_MATHEMATICA_HEAD = re.compile(r"(Form|List|Transpose)$")


def _dialect(text: str) -> Dialect | None:
    """The language of a bracketed matrix, or None for a table."""
    if re.match(r"\s*(\[,1\]|\[1,\])", text):  # R's labels
        return None
    bracket = re.search(r"[\[{<]", text)
    head = text[: bracket.start() if bracket else None].strip()
    if re.search(r"(?i:matrix|array|tensor|mat)(\(| \([^a-z]*$)", head) or re.match(
        r"\(\s*\([^()]*,", head
    ):
        return PYTHON
    if not bracket:
        return PYTHON if re.match(r"\(\s*\(", head) and head.endswith("))") else None
    if bracket[0] == "{" or _MATHEMATICA_HEAD.search(head):
        return MATHEMATICA
    indexed = bracket[0] == "[" and text[: bracket.start()][-1:].isalnum()
    if "=" not in head and (re.search(r"[\n,;\t]", head) or indexed):
        return MATLAB if containers.is_element_type(head) else None
    rest = text[bracket.end() :].strip().rstrip(";")
    if bracket[0] == "<" or (rest[:1] == "[" and ";" not in rest):
        return PYTHON
    return PYTHON if re.match(r"\([^()]*,", rest) and ";" not in rest else MATLAB


def _read_expression(
    text: str, dialect: Dialect, names: Names, parser: type[Parser] = Parser
) -> Reading:
    if len(text) > _PREVIEW:  # a first row that is too long shows without reading the rest
        try:
            _read_expression(text[:_PREVIEW], dialect, Names(names.declared), parser)
        except InputError as error:
            if containers.TOO_LARGE in str(error):
                raise
    tokens, arithmetic = tokenize(text, dialect), Arithmetic()
    names.survey(tokens, dialect)
    entries = containers.square(parser(text, tokens, dialect, names, arithmetic).parse())
    return Reading(layered(entries), tuple(names.notes), arithmetic.rounding())


def read_cells(
    cells: Cells,
    names: Names,
    dialect: Dialect,
    single: bool = False,
    arithmetic: Arithmetic | None = None,
) -> Reading:
    """Each cell is one expression. A cell that is already a formula stays as it is."""
    arithmetic = arithmetic or Arithmetic()
    places: dict[str, tuple[int, int]] = {}
    for j, row in enumerate(containers.square(cells), 1):
        for k, cell in enumerate(row, 1):
            if isinstance(cell, str):
                places.setdefault(cell, (j, k))
    values, tokens = {}, {}
    try:
        for cell in places:
            if not cell:
                raise InputError("the cell is empty; write 0 for zero")
            tokens[cell] = tokenize(cell, dialect, located=False)
        names.survey([token for group in tokens.values() for token in group], dialect)
        for cell in places:
            parser = Parser(cell, tokens[cell], dialect, names, arithmetic, located=False)
            values[cell] = containers.scalar(parser.parse())
    except InputError as error:
        shown = f" ({excerpt(cell)})" if cell else ""
        raise InputError(
            f"row {places[cell][0]}, column {places[cell][1]}{shown}: {error}"
        ) from None
    entries = [[values[c] if isinstance(c, str) else c for c in row] for row in cells]
    rounding = arithmetic.rounding(SINGLE_PRECISION_DIGITS) if single else arithmetic.rounding()
    return Reading(layered(entries), tuple(names.notes), rounding)
