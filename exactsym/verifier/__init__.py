"""Re-checking a saved result from its matrix and certificate alone. It uses no decision method.

core.py is all that a matrix of numbers needs; families.py and tolerance.py check the other kinds.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..parsing.stored import Stored, documents
from . import core, families, tolerance
from .core import Claim, Rejected, require

_CHECKS = core.CHECKS | families.CHECKS | tolerance.CHECKS


def objection(source: Any) -> str | None:
    """None if every result in the source is confirmed; otherwise, why the first one is not."""
    return next(filter(None, map(objection_to, documents(source))), None)


def objection_to(document: Mapping[str, Any]) -> str | None:
    try:
        require("verdict" in document, "it holds no verdict")
        stored = Stored(document)
        claim = Claim.read(document, stored, _CHECKS)
        tower, T = claim.problem.tower, claim.problem.T
        with tower.effort(4 * T.effort_limit):
            claim.check()
            families.check_excluded(claim)
            if claim.kind not in tolerance.CHECKS:
                core.check_witness(claim)
        numerical = bool(tower.numerical_digits) or claim.kind in tolerance.CHECKS
        allowed = [None] if claim.verdict == "unknown" else ["numerical", "proved"][: 2 - numerical]
        require(
            document.get("certainty") in allowed,
            "its certainty is more than the evidence gives"
            if numerical
            else "its certainty is not valid",
        )
    except Rejected as rejection:
        return str(rejection)
    return None
