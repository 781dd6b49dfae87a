"""Checking a saved result from its matrix and certificate alone.

This package imports nothing of exactsym but its errors and limits, so a bug in the solver is not
repeated here. It computes on SymPy's polynomial rings and domain matrices, with mpmath. Read
numbers.py for matrices of numbers, and in families/ obligations.py, replay.py and rules.py.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

from ..errors import InputError
from .claims import Claim
from .decimals import TOLERANCE_CHECKS, check_decimals, check_witness
from .families import check_family
from .numbers import check_numbers
from .report import Report, TooLong, require
from .samples import sample_points
from .values import Undefined


def check(document: Mapping[str, Any]) -> Report:
    """Raises Rejected if the evidence does not prove the claim."""
    claim = Claim(document)
    allowed = ["numerical"] if claim.kind in TOLERANCE_CHECKS else ["proved", "numerical"]
    try:
        if claim.kind in TOLERANCE_CHECKS:
            verdict, check_kind = TOLERANCE_CHECKS[claim.kind]
            claim.require_verdict(verdict)
            check_kind(claim)
        else:
            (check_family if claim.declared else check_numbers)(claim)
            _check_witness(claim)
        check_decimals(claim)
    except TooLong:
        raise InputError("checking this result would pass the limit on effort") from None
    except Undefined:
        raise InputError("an entry is infinite or undefined") from None
    is_valid = document.get("certainty") in ([None] if claim.verdict == "unknown" else allowed)
    require(is_valid, "its certainty is more than the evidence gives")
    return claim.report


def _check_witness(claim: Claim) -> None:
    if not claim.declared:
        keys = ("condition", "necessary", "sufficient", "excluded", "cases")
        require(
            all(claim.document.get(key) in (None, "False") for key in keys),
            "it has a stray condition",
        )
        return check_witness(claim)
    for point in islice(sample_points(claim, 6), 0, None, 2):
        with suppress(Undefined):
            check_witness(claim, point)
