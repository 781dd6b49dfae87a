"""Decide exactly whether a matrix is unitarily equivalent to a complex symmetric matrix (UECSM).

The names in `__all__` are the public interface. Every submodule is private.
"""

from .api import analyze, is_uecsm, parse_matrix, uecsm_condition, verify
from .errors import ExactsymError, ExactsymWarning, InputError, InternalError, UndecidedError
from .result import Result
from .searching import SearchResult, search
from .version import __version__

__all__ = [
    "ExactsymError",
    "ExactsymWarning",
    "InputError",
    "InternalError",
    "Result",
    "SearchResult",
    "UndecidedError",
    "__version__",
    "analyze",
    "is_uecsm",
    "parse_matrix",
    "search",
    "uecsm_condition",
    "verify",
]
