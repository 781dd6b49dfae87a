"""A result as one line of JSON. docs/command-line.md describes the keys."""

from __future__ import annotations

import json
from typing import Any

import sympy

from ..conversion.showing import faithful, saved
from ..errors import EffortError
from ..findings import WITNESS_NAMES, Findings
from ..formulas.importing import gaussian_parts
from ..formulas.notation import SCHEMA, WITNESS_KEYS, Printer
from ..formulas.symbols import kind_of
from ..linear.decimals import Decimals
from ..linear.matrix import Matrix
from .wording import MOST_WITNESS, MOST_WITNESS_SIZE, tolerance_text


def to_json(found: Findings, witness: bool = False, steps: bool = False) -> str:
    with found.presenting():
        return json.dumps(_document(found, witness, steps))


def _document(found: Findings, witness: bool, steps: bool) -> dict[str, Any]:
    printer = Printer(found.symbols)
    document = {
        "schema": SCHEMA,
        "matrix": found.shown_entries(),
        "symbols": {name: kind_of(symbol) for symbol, name in printer.names.items()},
        "assumptions": {
            name: dict(sorted(symbol.assumptions0.items()))
            for symbol, name in printer.names.items()
            if symbol.assumptions0 != _plain(symbol).assumptions0
        }
        or None,
        "verdict": found.verdict,
        "certainty": found.certainty,
        "method": found.decision.method,
        "reason": found.decision.reason,
        "condition": found.condition if found.verdict == "conditional" else None,
        "necessary": found.necessary,
        "excluded": found.excluded if found.excluded is not sympy.false else None,
        "digits": found.digits or None,
        "tolerance": found.tolerance and tolerance_text(found.tolerance),
        "residual": None if found.decision.residual is None else float(found.decision.residual),
        "warning": found.warning,
        "notes": list(found.notes) or None,
        "certificate": found.decision.certificate,
    }
    try:
        if not witness and found.n <= MOST_WITNESS and _is_long(found):
            document["notes"] = [*found.notes, "S, U and U*TU are long; --witness gives them."]
        elif witness or found.n <= MOST_WITNESS:
            document |= {
                key: found.witness_matrix(name) for key, name in zip(WITNESS_KEYS, WITNESS_NAMES)
            }
            if found.witness and found.witness.T.varies:
                tower, rows = found.witness.T.tower, found.witness.table("U*TU").rows
                document["symmetric"] = [
                    [faithful(x.formula(), tower) for x in row] for row in rows
                ]
        if steps:
            document["steps"] = [
                {"number": s.number, "title": s.title, "note": s.note, "values": s.values}
                for s in found.steps
            ]
    except EffortError as error:
        document["notes"] = [*found.notes, f"Some matrices are left out: {error}."]
    kept = {key: x for key, x in document.items() if x is not None or key == "certainty"}
    return spelled(kept, printer)


def _is_long(found: Findings) -> bool:
    tables = found.witness.tables().values() if found.witness else ()
    return sum(table.size for table in tables) > MOST_WITNESS_SIZE


def _plain(symbol: sympy.Symbol) -> sympy.Symbol:
    kind = kind_of(symbol)
    return sympy.Symbol("x", **({} if kind == "complex" else {kind: True}))


def spelled(value: Any, printer: Printer) -> Any:
    """The value with every matrix and expression in it as strings."""
    if isinstance(value, dict):
        return {key: spelled(x, printer) for key, x in value.items()}
    if isinstance(value, Matrix):
        return [[_entry(saved(x), printer) for x in row] for row in value.rows]
    if isinstance(value, Decimals):
        value = value.matrix
    if isinstance(value, sympy.MatrixBase):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [spelled(x, printer) for x in value]
    if isinstance(value, sympy.Expr):
        return _entry(value, printer)
    return printer.doprint(value) if isinstance(value, sympy.Basic) else value


def _entry(x: sympy.Expr, printer: Printer) -> str:
    """Gaussian integers, the bulk of a large matrix, bypass SymPy's printer."""
    parts = gaussian_parts(x)
    if not parts or parts[2] != 1 or abs(parts[1]) == 1:
        return printer.doprint(x)
    a, b, _ = parts
    return str(a) if not b else f"{b}*I" if not a else f"{a} {'+-'[b < 0]} {abs(b)}*I"
