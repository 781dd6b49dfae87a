"""Enclosures of the roots that SymPy calls CRootOf."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import sympy

from .intervals import Interval, excludes_zero, interval_context, precisions
from .isolation import Roots

ROOT_VARIABLE = sympy.Symbol("x")


def monic_coefficients(root: sympy.CRootOf) -> tuple[Fraction, ...]:
    """Of the root's irreducible polynomial, lowest power first."""
    return tuple(Fraction(c.p, c.q) for c in reversed(root.poly.monic().all_coeffs()))


def is_real_root(root: sympy.CRootOf) -> bool:
    """SymPy lists the real roots first, and counts them exactly."""
    return bool(root.is_real)


def enclose_root(root: sympy.CRootOf, bits: int) -> Interval:
    roots, index = _located(root)
    box = roots.enclose(index, bits)
    return box.real if is_real_root(root) else box


@lru_cache(maxsize=256)
def _isolated(coefficients: tuple[Fraction, ...]) -> Roots:
    def enclosed(bits: int) -> list[Interval]:
        return [interval_context(bits).mpf(c.numerator) / c.denominator for c in coefficients]

    return Roots(enclosed)


@lru_cache(maxsize=1024)
def _located(root: sympy.CRootOf) -> tuple[Roots, int]:
    """SymPy's exact bisection says which root is meant; it is too slow for many digits."""
    roots = _isolated(monic_coefficients(root))
    for bits in precisions(4):
        context, step = interval_context(max(bits, 64)), sympy.Rational(1, 2**bits)
        real, imag = root.eval_rational(step, step).as_real_imag()
        side = context.mpf([-1, 1]) / step.q
        near = context.mpc(context.mpf(real.p) / real.q + side, context.mpf(imag.p) / imag.q + side)
        boxes = [roots.enclose(k, context.prec) for k in range(root.poly.degree())]
        matches = [k for k, box in enumerate(boxes) if not excludes_zero(box - near)]
        if len(matches) == 1:
            break
    return roots, matches[0]
