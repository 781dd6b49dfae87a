"""Signs of real polynomials: completing squares shows both circles and impossible equations."""

from __future__ import annotations

from typing import NamedTuple

from ..numbers.division import inverse
from ..numbers.monomials import ONE, Monomial, divided, times
from ..numbers.signs import term_signs
from ..numbers.tower import Number, Tower
from ..numbers.zero import pruned, sign
from .ideals import degree, terms


class Squares(NamedTuple):
    """A positive multiple of f is the sum of weight * |form|**2, plus `rest`."""

    parts: list[tuple[Number, Number]]
    rest: Number


def _half(tower: Tower, monomial: Monomial) -> Monomial | None:
    """b with |b|**2 = monomial, free of conjugates."""
    half = ONE
    for g in tower.used(monomial):
        exponent = g.exponent(monomial)
        if g.partner and g.partner.exponent(monomial) == exponent:
            half = half if g.is_mirror else times(half, g.monomial(exponent))
        elif g.conjugate or exponent % 2:
            return None
        else:
            half = times(half, g.monomial(exponent // 2))
    return half


def completed(f: Number) -> Squares:
    """Complete squares in a real f, the highest first, for as long as there is one."""
    tower = f.tower
    parts: list[tuple[Number, Number]] = []
    mirrored = tower.alphabet.subset(g for g in tower.generators if g.is_mirror)

    def is_complex(monomial: Monomial) -> bool:
        return bool(tower.used(monomial) & tower.nonreal)

    while len(parts) < 12:
        coefficients = terms(f)
        halves = {b: c for m, c in coefficients.items() if (b := _half(tower, m)) is not None}
        halves.pop(ONE, None)
        if not halves:
            break
        b = max(sorted(halves), key=lambda b: (degree(tower, b), is_complex(b)))
        c, (conjugate,) = halves[b].real(), tower.conjugate_monomial(b).terms
        others = tower.sum(
            x * tower.monomial(divided(m, conjugate))
            for m, x in coefficients.items()
            if tower.alphabet.divides(conjugate, m)
            and divided(m, conjugate) != b
            and not tower.used(divided(m, conjugate)) & mirrored
            and (is_complex(b) or not is_complex(m))
        ) / (1 if is_complex(b) else 2)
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
