"""The optional packages that make exactsym faster. EXACTSYM_PURE=1 turns them off."""

from __future__ import annotations

import os
from typing import Any


def _find_flint() -> Any:
    if os.environ.get("EXACTSYM_PURE", "0") not in ("", "0"):
        return None
    try:
        import flint
    except ImportError:
        return None
    return flint if hasattr(getattr(flint, "fmpz_mpoly_ctx", None), "get") else None


flint = _find_flint()
FAST = flint is not None
