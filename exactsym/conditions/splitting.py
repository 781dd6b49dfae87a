"""One irreducible equation, rewritten by what real numbers and the assumptions add to algebra."""

from __future__ import annotations

import sympy

from ..errors import InputError
from ..guards import substituted
from ..intertwiners.problem import Problem
from ..numbers.division import inverse
from ..numbers.norms import characteristic_polynomial
from ..numbers.radicals import square_root
from ..numbers.tower import Generator, Number
from ..numbers.zero import is_zero, pruned, sign
from .ideals import degree, is_self_conjugate, leading, size, terms
from .points import Plane, is_plain, real_roots
from .squares import generator_sign, monomial_sign, vanishing_parts

Alternatives = list[list[Number]]  # the equation holds exactly when all of one list vanish


def split(f: Number) -> Alternatives | None:
    """Simpler equations that say the same, or None if f = 0 is best left as it is."""
    tower, monomials = f.tower, list(terms(f))
    if len(monomials) == 1:
        return _generator(tower.used(monomials[0])[0])
    if not is_self_conjugate(f):
        return _complex(f)
    if (parts := vanishing_parts(f)) is not None:
        return [parts]
    for rule in (_one_quantity, _one_radical, _one_variable):
        if (alternatives := rule(f)) is not None:
            return alternatives
    plane = Plane.of([f])
    return plane.isolated_zeros(f) if plane and size(f)[0] > 1 else None


def _generator(g: Generator) -> Alternatives | None:
    if g.source.expr.is_zero is False or isinstance(g.source.expr, sympy.exp):
        return []
    if g.degree and g.source.expr.func not in (sympy.sin, sympy.cos):
        return [[Number(g.tower, g.tail)]]  # a root vanishes with its radicand
    return None


def _complex(f: Number) -> Alternatives | None:
    tower = f.tower
    varying = tower.used(f.support & tower.varying)
    if len(varying) == 1 and varying[0].partner:  # a polynomial in z alone
        c, b, *top = f.coefficients(varying[0])
        if len(top) != 1 or not top[0].is_algebraic:
            return None
        root, half = square_root(b * b - top[0] * c * 4), inverse(top[0] * 2)
        return [[varying[0].number + (b + root * k) * half] for k in (1, -1)]
    plane = Plane.of([f])
    if plane and (systems := plane.separated([f])) is not None and not any(f in s for s in systems):
        return systems
    real, imag = pruned(f.real()), pruned(f.imag())
    if all(tower.conjugate_monomial(m) == tower.monomial(m) for m in terms(f)) or any(
        vanishing_parts(part) is not None for part in (real, imag)
    ):
        return [[real, imag]]
    return None


def _one_quantity(f: Number) -> Alternatives | None:
    """A polynomial in one real generator, or in one |z|**2."""
    tower = f.tower
    varying = tower.used(f.support & tower.varying)
    g, step = varying[0], sum(1 << h.shift for h in varying)
    if varying[1:] != ([g.partner] if g.conjugate else []) or any(m % step for m in terms(f)):
        return None
    if g.partner and any(monomial_sign(tower, m) is None for m in terms(f)):
        return None
    parts, quantity = terms(f), tower.monomial(step)
    coefficients = [parts.get(k * step, tower.zero).real() for k in range(max(parts) // step + 1)]
    if len(coefficients) == 2:
        return None if _can_equal(g, -coefficients[0], coefficients[1]) else []
    roots = real_roots(coefficients)
    return None if roots is None else [[quantity - root] for root in roots]


def _can_equal(g: Generator, top: Number, bottom: Number) -> bool:
    """Whether g, or |g|**2 if g is complex, can take the non-zero value top/bottom."""
    expr, known = g.source.expr, 1 if g.partner else generator_sign(g)
    if known and known != sign(top) * sign(bottom):
        return False
    if expr.func in (sympy.cos, sympy.sin) and not g.partner:
        return sign(bottom * bottom * g.scale**2 - top * top) >= 0
    if expr.is_Symbol and not g.partner:
        value = top.expr() / bottom.expr()
        facts = ("integer", "rational", "even", "odd", "prime")
        return not any(
            {getattr(expr, f"is_{fact}"), getattr(value, f"is_{fact}")} == {True, False}
            for fact in facts
        )
    return True


def _one_radical(f: Number) -> Alternatives | None:
    """A polynomial in r = sqrt(R) or r = |sqrt(h)|**2, in which r**2 is multiplied out."""
    tower = f.tower
    bound = [g for g in tower.used(f.support & tower.varying) if g.degree]
    if not bound or bound[0].degree != 2 or bound[1:] != [g for g in [bound[0].partner] if g]:
        return None
    step = sum(1 << g.shift for g in bound)
    parts = f.collect(sum(g.mask for g in bound))
    if monomial_sign(tower, step) != 1 or not set(parts) <= {0, step}:
        return None
    square = tower.monomial(step) ** 2
    top, lead = leading(square)
    if not top or not lead.is_algebraic:
        return None
    coefficients: dict[int, Number] = {}
    for monomial, rest in parts.items():
        while rest:
            m, c = leading(rest)
            k, spare = divmod(m, top)
            if spare or degree(tower, m) != k * degree(tower, top):
                return None
            coefficients[2 * k + bool(monomial)] = c = c * inverse(lead) ** k
            rest = pruned(rest - c * square**k)
            if rest and leading(rest)[0] >= m:
                return None
    roots = real_roots([coefficients.get(k, tower.zero) for k in range(max(coefficients) + 1)])
    return None if roots is None else [[square - r * r] for r in roots if sign(r) >= 0]


def _one_variable(f: Number) -> Alternatives | None:
    """Radicals, or a sine, over one real generator: its possible values are roots of the norm."""
    tower = f.tower
    free = [g for g in tower.closure(f.support) if g.varies and not g.degree]
    if len(free) != 1 or free[0].conjugate or not f.support & tower.varying & ~free[0].mask:
        return None
    g, product = free[0], f
    while bound := [h for h in tower.used(product.support & tower.varying) if h.degree]:
        product = pruned(characteristic_polynomial(product, bound[-1])[0])
        if not product:
            return None  # f may vanish on a whole interval
    if not product.varies:
        return []
    roots = real_roots([c.real() for c in product.coefficients(g)])
    if roots is None or not is_self_conjugate(product):
        return None
    roots = [root for root in roots if is_zero(root) or _can_equal(g, root, tower.one)]
    if not is_plain(g):
        return None if roots else []
    symbol, expr = g.source.expr, f.expr()
    try:
        values = [Problem([[substituted(expr, {symbol: root.expr()})]]) for root in roots]
    except InputError:
        return None
    kept = [root for root, value in zip(roots, values) if value.T.is_zero()]
    tower.numerical_digits = max(
        [tower.numerical_digits, *(v.tower.numerical_digits for v in values)]
    )
    return [[g.number - root] for root in kept]
