"""Text or bytes to a matrix: recognise the form, then read it with the one grammar."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

import sympy

from ..errors import InputError
from ..formulas.layers import layered
from ..formulas.tree import Entries
from ..limits import MAX_BYTES, MAX_STATEMENTS
from .formats import archives, files, pretty
from .formats.tables import Cells, read_table
from .language import containers, preamble
from .language.arithmetic import DOUBLE_PRECISION_DIGITS, Arithmetic
from .language.dialects import dialect_of
from .language.grammar import Parser
from .language.names import Names, declare
from .language.tokens import (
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

_PLAIN_CALL = re.compile(r"Matrix\(\[[^=:;\n]*\]\)\s*")
_STATEMENT_SIGN = re.compile(r"[=:]|<-|[A-Za-z]\s*[(\[]|//\s*[A-Z]")
_PREVIEW = 100_000  # characters


class Reading(NamedTuple):
    """A square matrix as read."""

    entries: Entries
    notes: tuple[str, ...] = ()  # choices that the reader made, for the report to state
    rounding: float = float("-inf")  # log10 of the error that its decimals can hide
    given: sympy.MatrixBase | None = None  # the input, if it was an exact SymPy matrix


def read_bytes(data: bytes, declared: Declared) -> Reading:
    data, names = archives.unpacked(data), Names(declared)
    if data.startswith(files.NPY_MAGIC):
        cells, single = files.read_npy(data)
        return read_cells(cells, Names({}), PYTHON, single)
    if data.startswith((archives.ZIP_MAGIC, archives.MAT_MAGIC)):
        from .formats.workbooks import read_workbook

        cells, dialect, single = read_workbook(data, names)
        return read_cells(cells, names, dialect, single)
    return read_text(files.decoded(data), declared)


def read_text(text: str, declared: Declared) -> Reading:
    if len(text) > MAX_BYTES:
        raise InputError(files.TOO_LONG)
    text = normalised(text)
    if re.match(r"\s*%%?MatrixMarket", text, re.IGNORECASE):
        from .formats.market import read_market

        names = Names({})
        return read_cells(read_market(text, names.notes), names, PYTHON)
    if " type: " in text[:2000]:
        from .formats import octave

        if octave.HEADER.search(text):
            return read_cells(octave.read_octave(text), Names({}), PYTHON)
    if "\\" in text:
        from .language import latex
        from .worksheets.clauses import Passage

        if latex.START.search(text):
            return _of_worksheet(Passage(text, Names(declared)))
    code, kinds = preamble.stripped(text)
    declared = {**declare(**kinds), **declared}
    if not code.strip():
        raise InputError("the input is empty")
    if _is_one_matrix(code) and not preamble.PROMPT.search(text):
        return _read_one(code, Names(declared))
    return _read_statements(text, code, declared)


def _is_one_matrix(code: str) -> bool:
    """Plainly so. Then the code for worksheets need not even be loaded."""
    if _PLAIN_CALL.fullmatch(code) or not _STATEMENT_SIGN.search(code):
        return True
    return pretty.is_drawn(preamble.without_title(preamble.without_heading(code)))


def _read_statements(text: str, code: str, declared: Declared) -> Reading:
    """If they define no matrix, it may be among what they printed; or they are its rows."""
    from .worksheets.programs import NoMatrix, Program, is_program
    from .worksheets.statements import parts_of_session, statements_in

    typed, printed = parts_of_session(text, code)
    found = (statement for span in typed for statement in statements_in(code, span))
    statements, failure = list(islice(found, MAX_STATEMENTS + 1)), None
    if statements and is_program(statements, is_session=bool(typed[1:])) or printed:
        program = Program(code, statements, Names(declared))
        try:
            program.names.notes += ["The printed output is passed over."] * bool(printed)
            return _of_worksheet(program)
        except NoMatrix:
            failure = None
        except InputError as error:
            if program.lists:
                raise
            failure = error
    names = Names(declared)
    try:
        if printed and statements:
            names.notes.append("The matrix is read from the last output.")
            with suppress(InputError):
                return _read_one(preamble.only(printed[-1], code), names)
        return _read_one(code, Names(declared))
    except InputError as error:
        raise failure or error from None


def _of_worksheet(worksheet: Any) -> Reading:
    entries = containers.square(worksheet.matrix())
    notes, rounding = worksheet.names.notes, worksheet.arithmetic.rounding(entries)
    return Reading(layered(entries), tuple(notes), rounding)


def _read_one(text: str, names: Names) -> Reading:
    text = preamble.without_heading(text)
    body = preamble.without_title(text)
    if pretty.is_drawn(body):
        return read_cells(pretty.read_drawing(body, names), names, TABLE)
    if dialect := dialect_of(body):
        if dialect is MATLAB:
            body = preamble.without_continuations(body)
        body = re.sub(r"\$\s*$", "", body)  # Maxima's silent terminator
        return _read_expression(body, dialect, names)
    if re.search(r"\.\.\.|[…⋯⋮⋱]", text):
        raise InputError("the matrix is cut short by an ellipsis; print or type every entry")
    return read_cells(read_table(text, names), names, TABLE)


def _read_expression(text: str, dialect: Dialect, names: Names) -> Reading:
    if len(text) > _PREVIEW:  # a first row that is too long shows without reading the rest
        try:
            _read_expression(text[:_PREVIEW], dialect, Names(names.declared))
        except InputError as error:
            if containers.TOO_LARGE in str(error):
                raise
    tokens, arithmetic = tokenize(text, dialect), Arithmetic()
    names.survey(tokens, dialect)
    entries = containers.square(Parser(text, tokens, dialect, names, arithmetic).parse())
    return Reading(layered(entries), tuple(names.notes), arithmetic.rounding(entries))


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
    rounding = arithmetic.rounding(
        entries, SINGLE_PRECISION_DIGITS if single else DOUBLE_PRECISION_DIGITS
    )
    return Reading(layered(entries), tuple(names.notes), rounding)
