"""Signs of real polynomials: completing squares shows both circles and impossible equations."""

from __future__ import annotations

from typing import NamedTuple

from ..numbers.division import inverse
from ..numbers.radicals import Radical
from ..numbers.tower import Generator, Number, Tower
from ..numbers.zero import pruned, sign
from .ideals import degree, terms


class Squares(NamedTuple):
    """A positive multiple of f is the sum of weight * |form|**2, plus `rest`."""

    parts: list[tuple[Number, Number]]
    rest: Number


def generator_sign(g: Generator) -> int | None:
    """1 if it is never negative, -1 if it is never positive."""
    if g.conjugate:
        return None
    if isinstance(g.source, Radical) or g.source.expr.is_extended_nonnegative:
        return 1
    return -1 if g.source.expr.is_extended_nonpositive else None


def monomial_sign(tower: Tower, monomial: int) -> int | None:
    result = 1
    for g in tower.used(monomial):
        exponent = g.exponent(monomial)
        if g.partner and g.partner.exponent(monomial) == exponent:
            continue
        known = None if g.conjugate else generator_sign(g) if exponent % 2 else 1
        if known is None:
            return None
        result *= known
    return result


def term_signs(f: Number) -> set[int | None]:
    """The signs that the terms of a real f are known to have; None stands for an unknown one."""
    signs: set[int | None] = set()
    for monomial, c in terms(f).items():
        known = monomial_sign(f.tower, monomial)
        signs.add(known and known * sign(c.real()))
    return signs


def _half(tower: Tower, monomial: int) -> int | None:
    """b with |b|**2 = monomial, free of conjugates."""
    half = 0
    for g in tower.used(monomial):
        exponent = g.exponent(monomial)
        if g.partner and g.partner.exponent(monomial) == exponent:
            half += exponent << g.shift if g.shift < g.partner.shift else 0
        elif g.conjugate or exponent % 2:
            return None
        else:
            half += exponent // 2 << g.shift
    return half


def completed(f: Number) -> Squares:
    """Complete squares in a real f, the highest first, for as long as there is one."""
    tower = f.tower
    parts: list[tuple[Number, Number]] = []
    mirrored = sum(g.mask for g in tower.generators if g.partner and g.partner.shift < g.shift)
    while len(parts) < 12:
        coefficients = terms(f)
        halves = {b: c for m, c in coefficients.items() if m and (b := _half(tower, m))}
        if not halves:
            break
        b = max(halves, key=lambda b: (degree(tower, b), bool(b & tower.nonreal), -b))
        c, (conjugate,) = halves[b].real(), tower.conjugate_monomial(b).terms
        others = tower.sum(
            x * tower.monomial(m - conjugate)
            for m, x in coefficients.items()
            if tower.divides(conjugate, m)
            and m - conjugate != b
            and not (m - conjugate) & mirrored
            and (b & tower.nonreal or not m & tower.nonreal)
        ) / (1 if b & tower.nonreal else 2)
        if c.is_algebraic:
            form = tower.monomial(b) + others * inverse(c)
        else:  # multiply through by |c|, and divide by nothing
            form, scale = tower.monomial(b) * c + others, c * sign(c)
            parts = [(weight * scale, each) for weight, each in parts]
            f, c = f * scale, tower.rational(sign(c))
        parts.append((c, form))
        f = pruned(f - form.abs2() * c)
    return Squares(parts, f)


def vanishing_parts(f: Number) -> list[Number] | None:
    """If the real f is a sum of terms of one sign: what must vanish, for f to."""
    if term_signs(f) in ({1}, {-1}):
        return [f.tower.monomial(m) for m in terms(f)]
    if len(f.terms) > 200:
        return None
    parts, rest = completed(f)
    if parts and term_signs(rest) | {sign(weight) for weight, _ in parts} in ({1}, {-1}):
        return [form for _, form in parts] + [f.tower.monomial(m) for m in terms(rest)]
    return None
