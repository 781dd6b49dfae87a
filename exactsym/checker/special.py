"""gamma and zeta of rationals. mpmath's own are slow at our precisions, or lose small values."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

_MOST_ARGUMENT, _MOST_GAMMA = 100, 10_000


def special_function(mp: Any, name: str, x: Fraction, shift: Fraction = Fraction(1)) -> Any | None:
    """None where mpmath's function will do, which is also at the poles."""
    is_whole = x.denominator == 1
    if x < -_MOST_ARGUMENT or (is_whole and (x <= 1 or shift == 1)):
        return None
    if shift.denominator == 1 and shift <= 0:
        return None
    if shift == 1 and x > (_MOST_GAMMA if name == "gamma" else _MOST_ARGUMENT):
        return None
    cancelled = 32 * int(abs(x) + 1) if x < 1 or shift < 0 else 0
    with mp.extraprec(64 + cancelled + x.denominator.bit_length()):
        return _gamma(mp, x) if name == "gamma" else _hurwitz_zeta(mp, x, shift)


def _as_float(mp: Any, x: Fraction) -> Any:
    return mp.mpf(x.numerator) / x.denominator


def _raised(mp: Any, base: Fraction, exponent: Fraction) -> Any:
    if exponent.denominator > 20:
        return mp.power(_as_float(mp, base), _as_float(mp, exponent))
    if exponent.denominator == 1 and exponent < 0:
        return _as_float(mp, base**exponent.numerator)
    return mp.root(_as_float(mp, base), exponent.denominator) ** exponent.numerator


def _gamma(mp: Any, x: Fraction) -> Any:
    """Euler's integral up to N is N^x e^-N times the sum of N^k / (x (x + 1) ... (x + k))."""
    N, total = mp.prec + 8 * int(abs(x)), mp.zero
    term = 1 / _as_float(mp, x)
    for k in range(1, 3 * N):  # the terms have then fallen by more than e^-N
        total += term
        term = term * (N * x.denominator) / (x.numerator + k * x.denominator)
    return total * _raised(mp, Fraction(N), x) * mp.exp(-N)


def _hurwitz_zeta(mp: Any, s: Fraction, a: Fraction) -> Any:
    """The sum of (a + k)^-s: term by term up to x, and then by Euler and Maclaurin's formula."""
    count = max(mp.prec // 2 + int(abs(s) - a), 1)
    x, total = a + count, mp.fsum(_raised(mp, a + k, -s) for k in range(count))
    first = _raised(mp, x, -s)
    total += first * _as_float(mp, x / (s - 1) + Fraction(1, 2))
    factor = first * _as_float(mp, s / x / 2)
    for j in range(2, mp.prec, 2):
        total += (term := mp.bernoulli(j) * factor)
        if abs(term) < mp.eps * abs(total):
            break
        ratio = (s + j - 1) * (s + j) / ((j + 1) * (j + 2) * x**2)
        factor = factor * ratio.numerator / ratio.denominator
    return total
