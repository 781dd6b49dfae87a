"""gamma, zeta and erf of rationals. mpmath's are slow at our precisions, or lose small values."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

_MOST_ARGUMENT, _MOST_GAMMA = 100, 10_000


def special_function(mp: Any, name: str, x: Fraction, shift: Fraction = Fraction(1)) -> Any | None:
    """None where mpmath's function will do, which is also at the poles."""
    if name == "erf":
        return _erf(mp, x) if 1 < x**2 < mp.prec // 2 else None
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
    return _euler_integral(mp, x, Fraction(mp.prec + 8 * int(abs(x))))


def _erf(mp: Any, x: Fraction) -> Any:
    with mp.extraprec(64):
        return (1 if x > 0 else -1) * _euler_integral(mp, Fraction(1, 2), x**2) / mp.sqrt(mp.pi)


def _euler_integral(mp: Any, x: Fraction, N: Fraction) -> Any:
    """Of t^(x-1) e^-t up to N. It is N^x e^-N times the sum of N^k / (x (x + 1) ... (x + k))."""
    k, term, total = 0, 1 << mp.prec, 0  # integers, in units of 2^-prec / x
    while k <= N or term.bit_length() > max(total.bit_length() - mp.prec, 1):
        k, total = k + 1, total + term
        top, bottom = N.numerator * x.denominator, N.denominator * (x.numerator + k * x.denominator)
        term = term * top // bottom
    series = mp.ldexp(total, -mp.prec) / _as_float(mp, x)
    return series * _raised(mp, N, x) * mp.exp(-_as_float(mp, N))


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
