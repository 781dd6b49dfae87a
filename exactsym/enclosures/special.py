"""gamma, zeta and erf of rationals: mpmath's values with a margin. Trustworthy, but no proof."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import Any

from .functions import GUARD_BITS
from .intervals import Interval, float_context


def estimate(context: Any, name: str, exact: Sequence[Fraction]) -> Interval:
    height = max(abs(k).bit_length() for x in exact for k in x.as_integer_ratio())
    floats = float_context((context.prec + GUARD_BITS + 2 * height) // 64 * 64 + 128)
    x, *shift = (floats.mpf(q.numerator) / q.denominator for q in exact)
    if name == "gamma":
        value = size = _gamma(floats, x)
    elif shift and x > 1 and shift[0] > 0:
        value = size = _small_zeta(floats, x, shift[0])
    elif shift:  # its terms may cancel, and mpmath's error is not relative
        value, a = floats.zeta(x, *shift), shift[0]
        size = abs(value) + 1 + (abs(a - floats.nint(a)) ** -x if a < 0 < x else 0)
    else:
        value = size = getattr(floats, name)(x)
    margin = context.mpf([-1, 1]) * context.mpf(floats.ldexp(abs(size), -context.prec))
    real = context.mpf(value.real) + margin
    return context.mpc(real, context.mpf(value.imag) + margin) if value.imag else real


def _gamma(floats: Any, x: Any) -> Any:
    """Near 0, mpmath would first spend seconds on a table for this precision."""
    steps = floats.prec // 4
    return floats.gamma(x + steps) / floats.fprod(x + k for k in range(steps))


def _small_zeta(floats: Any, s: Any, a: Any) -> Any:
    """mpmath's zeta(50, 100) has few right digits, so the sum is scaled to begin with 1."""
    start = floats.prec // 3 + int(s)

    def term(k: Any) -> Any:
        return (1 + k / a) ** -s

    def derivatives() -> Iterator[Any]:
        derivative = term(start)
        for order in count():
            yield derivative
            derivative *= -(s + order) / (a + start)

    integral = term(start) * (a + start) / (s - 1)
    tail = floats.sumem(term, [start, floats.inf], integral=integral, adiffs=derivatives())
    return (floats.fsum(map(term, range(start))) + tail) * a**-s
