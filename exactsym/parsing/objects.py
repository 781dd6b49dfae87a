"""Python objects to a matrix: SymPy matrices, nested lists, arrays, text, bytes and paths."""

from __future__ import annotations

import numbers
import os
from decimal import Decimal
from typing import Any

import mpmath
import sympy

from ..errors import InputError
from ..limits import MAX_SIZE
from .formats import files
from .language import containers
from .language.arithmetic import Arithmetic
from .language.names import Names
from .language.tokens import PYTHON, excerpt, normalised
from .reading import Declared, Reading, read_bytes, read_cells, read_text

_INFINITE = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)


def read(source: Any, declared: Declared) -> Reading:
    if isinstance(source, Reading):
        return source
    if isinstance(source, str):
        return read_text(source, declared)
    if isinstance(source, bytes):
        return read_bytes(source, declared)
    if isinstance(source, os.PathLike):
        return read_bytes(file_bytes(source), declared)
    arithmetic = Arithmetic()
    cells: list[list[Any]] = []
    for j, row in enumerate(containers.square(_rows(source)), 1):
        cells.append([])
        for k, entry in enumerate(row, 1):
            try:
                cells[-1].append(_cell(entry, arithmetic))
            except InputError as error:
                raise InputError(f"row {j}, column {k}: {error}") from None
    single = str(getattr(source, "dtype", "")).endswith(("float16", "float32", "complex64"))
    own = {str(s): s for row in cells for x in row if not isinstance(x, str) and not x.is_Rational
           for s in x.free_symbols}  # fmt: skip
    return read_cells(cells, Names({**own, **declared}), PYTHON, single, arithmetic)


def file_bytes(path: str | os.PathLike) -> bytes:
    try:
        with open(path, "rb") as stream:
            return files.read_limited(stream)
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}") from None


def _rows(source: Any) -> Any:
    shape = getattr(source, "shape", None)
    if isinstance(shape, tuple):
        if len(shape) != 2 or not all(isinstance(k, numbers.Integral) for k in shape):
            raise InputError(f"the array has the shape {shape}; a matrix has two fixed dimensions")
        if max(shape) > MAX_SIZE:
            raise InputError(containers.TOO_LARGE)
    for converter in ("toarray", "to_Matrix", "as_explicit", "to_numpy"):
        if hasattr(source, converter):
            source = getattr(source, converter)()
    if hasattr(source, "dtype") and shape:  # NumPy's scalars know their own shortest decimals
        return [[source[j, k] for k in range(shape[1])] for j in range(shape[0])]
    if hasattr(source, "tolist"):
        source = source.tolist()
    if not isinstance(source, (list, tuple)):
        raise InputError(f"a {type(source).__name__} is not a matrix, a list of rows or text")
    return [
        list(row) if isinstance(row, (list, tuple, range)) or getattr(row, "shape", None) else row
        for row in source
    ]


def _cell(x: Any, arithmetic: Arithmetic) -> Any:
    """The entry as an exact SymPy expression, or as text for the grammar to read."""
    if isinstance(x, sympy.Poly):
        x = x.as_expr()
    if isinstance(x, sympy.Expr) and not x.is_Matrix:
        return x if x.is_Rational else _exact(x, arithmetic)
    if isinstance(x, str):
        return normalised(x).strip()
    if isinstance(x, numbers.Rational):
        return sympy.Rational(int(x.numerator), int(x.denominator))
    if isinstance(x, (numbers.Real, Decimal)):
        return str(x)
    if isinstance(x, numbers.Complex):
        return f"{x.real!s}+{x.imag!s}*I"
    if type(x).__name__ in ("bool", "bool_"):
        return sympy.Integer(bool(x))
    raise InputError(f"{excerpt(str(x))} is a {type(x).__name__}, not a number")


def _exact(x: sympy.Expr, arithmetic: Arithmetic) -> sympy.Expr:
    atoms = x.atoms()
    if any(atom in _INFINITE for atom in atoms if not atom.is_Rational):
        raise InputError("the entry is NaN or infinite")
    if not x.is_commutative or any(atom.is_Symbol and atom.is_infinite for atom in atoms):
        raise InputError("every symbol must stand for a finite complex number")
    floats = {}
    for atom in atoms:
        if atom.is_Float:
            size = abs(atom)
            if size._prec == 53 and sympy.Float(float(size)) == size:
                text = repr(float(size))
            else:
                text = mpmath.libmp.to_str(size._mpf_, mpmath.libmp.prec_to_dps(size._prec))
            floats[atom] = arithmetic.number(text) * sympy.sign(atom)
    return x.xreplace(floats) if floats else x
