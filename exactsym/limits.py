"""Limits on input and on effort. docs/input.md explains each one."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager

MAX_SIZE = 1024  # rows of a matrix
MAX_BYTES = 64 * 2**20  # one input
MAX_NESTING = 100  # brackets, signs and powers inside one another
MAX_DIGITS = 100_000  # of one number, written or computed
MAX_TOTAL_DIGITS = 4 * MAX_BYTES // 8  # of all the powers and factorials in one input
MAX_EXPONENT = 1000  # of a power whose base is not rational
MAX_ROOT = 200  # index of a radical, or degree of a CRootOf
MAX_RADICAND_DIGITS = 1500  # of a rational under a root; SymPy tests it for primality
MAX_ARGUMENT = 10**5  # absolute value of a constant inside exp, sin and their relatives

FALLBACK_DIGITS = 1000  # an enclosure that holds 0 at this precision is zero numerically

# Effort is counted in products of two terms, so that a verdict does not depend on the machine.
# It is unlimited for algebraic numbers, which are always decided.
EFFORT = 40_000_000  # a decision with parameters or transcendental constants
ATTEMPT = 3_000_000  # one optional route among several


@contextmanager
def long_integers() -> Iterator[None]:
    """Lift Python's limit of 4,300 digits on reading and printing integers, then restore it."""
    previous = getattr(sys, "get_int_max_str_digits", int)()
    if previous:
        sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        if previous:
            sys.set_int_max_str_digits(previous)
