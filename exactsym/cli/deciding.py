"""The main command and `verify`: one result for each input, whatever becomes of the others."""

from __future__ import annotations

import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from ..analysis import investigate
from ..errors import ExactsymError, InputError
from ..formulas.notation import SCHEMA
from ..parsing.formats.files import read_limited
from ..parsing.language.names import declare
from ..parsing.language.tokens import excerpt
from ..parsing.objects import file_bytes, read
from ..parsing.reading import Reading
from ..progress import announce
from ..report.wishes import Wishes
from . import running, terminal

_LIKE_A_PATH = re.compile(r"(?:[A-Za-z]:)?[\w .~/\\-]*[A-Za-z_][\w .~/\\-]*")


def fetch(argument: str) -> str | bytes:
    """Standard input, the contents of a file, or the argument itself."""
    if argument == "-":
        if sys.stdin is None:
            raise InputError("there is no standard input")
        return read_limited(sys.stdin.buffer) if hasattr(sys.stdin, "buffer") else sys.stdin.read()
    if os.path.exists(argument):
        return file_bytes(argument)
    if _LIKE_A_PATH.fullmatch(argument[:500]):
        raise InputError(f"{excerpt(argument)} is not a matrix, and there is no such file")
    return argument


def read_matrix(source: str | bytes, options: Namespace) -> Reading:
    return read(
        source, declare(real=options.real, positive=options.positive, complex=options.complex)
    )


def _label(argument: str, position: int, count: int) -> str:
    if argument != "-" and os.path.exists(argument):
        return argument
    return "" if count == 1 else "standard input" if argument == "-" else f"input {position}"


def _worst(statuses: list[int]) -> int:
    order = (terminal.BUG, terminal.BAD_INPUT, terminal.REJECTED, terminal.UNDECIDED)
    return next((status for status in order if status in statuses), terminal.ANSWERED)


def decide_all(options: Namespace) -> int:
    inputs = options.inputs or (["-"] if sys.stdin and not sys.stdin.isatty() else [])
    if not inputs:
        raise InputError("give a matrix, a file, or - for standard input (see exactsym --help)")
    if options.plot:
        from ..report.plot import check_target

        if len(inputs) > 1:
            raise InputError("--plot takes one matrix")
        check_target(options.plot)
    if options.save:
        from ..report.saving import check_file

        if len(inputs) > 1:
            raise InputError("--save takes one matrix")
        check_file(options.save, inputs)
    statuses = []
    for position, argument in enumerate(inputs, 1):
        label = _label(argument, position, len(inputs))
        try:
            text, status, problem = running.run(
                _decide, (fetch(argument), options), options.timeout
            )
        except ExactsymError as error:
            statuses.append(terminal.complain(error, label))
            if options.json and statuses[-1] == terminal.UNDECIDED:
                unknown = {"verdict": "unknown", "certainty": None, "reason": str(error)}
                terminal.say(json.dumps({"schema": SCHEMA, **unknown}))
            continue
        if len(inputs) > 1 and not options.json:
            heading = f"% {ascii(label)}" if options.latex else f"== {ascii(label)[1:-1][-90:]} =="
            text = "\n" * (position > 1) + f"{heading}\n{text}"
        terminal.say(text)
        statuses.append(terminal.complain(problem, label) if problem else status)
    return _worst(statuses)


def _decide(source: str | bytes, options: Namespace) -> tuple[str, int, ExactsymError | None]:
    """(the report, the exit status, what went wrong with a file)."""
    reading = read_matrix(source, options)
    found = investigate(reading, options.method, options.tol)
    wishes = Wishes(options.steps, options.witness, options.digits)
    announce("writing the report")
    if options.json:
        from ..report.document import to_json

        text = to_json(found, wishes)
    elif options.latex:
        from ..report.latex import to_latex

        text = to_latex(found, wishes)
    else:
        from ..report.text import to_text

        text = to_text(found, wishes)
    status = terminal.UNDECIDED if found.verdict == "unknown" else terminal.ANSWERED
    try:
        if options.save:
            from ..report.layout import wrapped
            from ..report.saving import save_unitary

            saved = save_unitary(found, options.save, options.digits)
            text += "" if options.json or options.latex else "\n\n" + "\n".join(wrapped(saved))
        if options.plot:
            from ..report.plot import save_plot

            save_plot(found, options.plot)
    except ExactsymError as error:
        return text, status, error
    return text, status, None


def verify_all(options: Namespace) -> int:
    from ..parsing.stored import documents

    statuses = []
    for position, argument in enumerate(options.inputs, 1):
        label = _label(argument, position, len(options.inputs))
        try:
            found = running.run(documents, (fetch(argument),), None)
        except ExactsymError as error:
            statuses.append(terminal.complain(error, label))
            continue
        for number, document in enumerate(found, 1):
            name = ", ".join(filter(None, [label, f"result {number}" * (len(found) > 1)]))
            statuses.append(_verify(document, name, options.timeout))
    return _worst(statuses)


def _verify(document: Mapping[str, Any], name: str, seconds: float | None) -> int:
    from ..verifier import objection_to

    try:
        objection = running.run(objection_to, (document,), seconds)
    except ExactsymError as error:
        return terminal.complain(error, name)
    prefix = f"{name}: " if name else ""
    if objection:
        terminal.say(f"{prefix}Rejected: {objection}.")
        return terminal.REJECTED
    if document["verdict"] == "unknown":
        terminal.say(f"{prefix}Verified: the necessary condition holds. The verdict stays unknown.")
    else:
        terminal.say(
            f"{prefix}Verified: the verdict is {document['verdict']} ({document['certainty']})."
        )
    return terminal.ANSWERED
