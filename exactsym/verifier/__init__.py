"""Re-checking a saved result from its matrix and certificate alone. It uses no decision method.

core.py is all that a matrix of numbers needs; families.py and tolerance.py check the other kinds,
formulas.py the cases of a family, and witness.py S and U.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..numbers.certainty import with_certainty
from ..parsing.stored import Stored, documents
from . import core, families, formulas, tolerance, witness
from .core import Claim, Rejected, require

_CHECKS = core.CHECKS | families.CHECKS | tolerance.CHECKS


def objection(source: Any) -> str | None:
    """None if every result in the source is confirmed; otherwise, why the first one is not."""
    return next(filter(None, map(objection_to, documents(source))), None)


def objection_to(document: Mapping[str, Any]) -> str | None:
    try:
        require("verdict" in document, "it holds no verdict")
        checked = with_certainty(_checked, document)
        numerical = bool(checked.digits) or checked.value.kind in tolerance.CHECKS
        allowed: list[str | None] = ["numerical"] if numerical else ["numerical", "proved"]
        require(
            document.get("certainty") in ([None] if document["verdict"] == "unknown" else allowed),
            "its certainty is more than the evidence gives"
            if numerical
            else "its certainty is not valid",
        )
    except Rejected as rejection:
        return str(rejection)
    return None


def _checked(document: Mapping[str, Any]) -> Claim:
    claim = Claim.read(document, Stored(document), _CHECKS)
    with claim.problem.tower.effort(4 * claim.problem.T.effort_limit):
        claim.check()
        families.check_excluded(claim)
        # The verdict does not rest on what follows, so neither does its certainty.
        if claim.kind not in tolerance.CHECKS:
            with_certainty(witness.check_witness, claim)
        with_certainty(formulas.check_formulas, claim)
        with_certainty(tolerance.check_decimals, claim)
    return claim
