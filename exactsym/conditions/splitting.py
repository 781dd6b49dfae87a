"""One irreducible equation, rewritten by what real numbers and the assumptions add to algebra."""

from __future__ import annotations

from ..conversion.functions import of_constant
from ..conversion.generators import is_plain
from ..conversion.ratios import Ratio, product_of
from ..errors import InputError
from ..formulas.symbols import admits, is_declared
from ..formulas.tree import rational, substituted
from ..intertwiners.problem import Problem
from ..numbers.division import inverse
from ..numbers.monomials import ONE, raised, times
from ..numbers.norms import characteristic_polynomial
from ..numbers.radicals import square_root
from ..numbers.signs import monomial_sign
from ..numbers.tower import Generator, Number
from ..numbers.zero import is_zero, pruned, sign
from .ideals import degree, is_self_conjugate, leading, size, terms
from .points import Plane, real_roots
from .squares import vanishing_parts

Alternatives = list[list[Number]]  # the equation holds exactly when all of one list vanish


def split(f: Number) -> Alternatives | None:
    """Simpler equations that say the same, or None if f = 0 is best left as it is."""
    tower, monomials = f.tower, list(terms(f))
    if len(monomials) == 1:
        return _generator(next(iter(tower.used(monomials[0]))))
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
    if g.source.nonzero:
        return []
    return None if g.same_zeros is None else [[g.same_zeros]]


def _complex(f: Number) -> Alternatives | None:
    tower = f.tower
    varying = list(f.generators & tower.varying)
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
    varying = list(f.generators & tower.varying)
    g, step = varying[0], times(*[h.monomial() for h in varying])
    if varying[1:] != ([g.partner] if g.conjugate else []):
        return None
    if any(m != raised(step, g.exponent(m)) for m in terms(f)):
        return None
    if g.partner and any(monomial_sign(tower, m) is None for m in terms(f)):
        return None
    parts, quantity = terms(f), tower.monomial(step)
    coefficients = [
        parts.get(raised(step, k), tower.zero).real() for k in range(g.exponent(max(parts)) + 1)
    ]
    if len(coefficients) == 2:
        return None if _can_equal(g, -coefficients[0], coefficients[1]) else []
    roots = real_roots(coefficients)
    return None if roots is None else [[quantity - root] for root in roots]


def _can_equal(g: Generator, top: Number, bottom: Number) -> bool:
    """False proves that g, or |g|**2 if g is complex, never has the non-zero value top/bottom."""
    known = 1 if g.partner else g.source.sign
    if known and known != sign(top) * sign(bottom):
        return False
    if g.source.circular:
        return sign(bottom * bottom * g.scale**2 - top * top) >= 0
    symbol = g.source.symbol
    if symbol is None or g.partner:
        return True
    value = product_of([Ratio.whole(top), Ratio.whole(bottom).inverse()]).lowest()
    if value.is_whole and value.top.is_rational:
        return admits(symbol, rational(value.top.fraction))
    if is_declared(symbol, "integer"):
        nearest = of_constant("floor", value)
        return nearest is None or is_zero(value.shifted(-nearest.top).top)
    is_surd = value.is_whole and value.top.generators <= g.tower.independent
    return not (is_surd and is_declared(symbol, "rational"))


def _one_radical(f: Number) -> Alternatives | None:
    """A polynomial in r = sqrt(R) or r = |sqrt(h)|**2, in which r**2 is multiplied out."""
    tower = f.tower
    bound = [g for g in f.generators & tower.varying if g.degree]
    if not bound or bound[0].degree != 2 or bound[1:] != [g for g in [bound[0].partner] if g]:
        return None
    step = times(*[g.monomial() for g in bound])
    parts = f.collect(tower.alphabet.subset(bound))
    if monomial_sign(tower, step) != 1 or not set(parts) <= {ONE, step}:
        return None
    square = tower.monomial(step) ** 2
    top, lead = leading(square)
    if top == ONE or not lead.is_algebraic:
        return None
    coefficients: dict[int, Number] = {}
    for monomial, rest in parts.items():
        while rest:
            m, c = leading(rest)
            k = degree(tower, m) // degree(tower, top)
            if m != raised(top, k):
                return None
            coefficients[2 * k + (monomial == step)] = c = c * inverse(lead) ** k
            rest = pruned(rest - c * square**k)
            if rest and leading(rest)[0] >= m:
                return None
    roots = real_roots([coefficients.get(k, tower.zero) for k in range(max(coefficients) + 1)])
    return None if roots is None else [[square - r * r] for r in roots if sign(r) >= 0]


def _one_variable(f: Number) -> Alternatives | None:
    """Radicals, or a sine, over one real generator: its possible values are roots of the norm."""
    tower = f.tower
    free = [g for g in tower.closure(f.generators) if g.varies and not g.degree]
    if len(free) != 1 or free[0].conjugate or f.generators & tower.varying <= free[0].alone:
        return None
    g, product = free[0], f
    while bound := [h for h in product.generators & tower.varying if h.degree]:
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
    symbol, formula = g.source.symbol, f.formula()
    try:
        values = [Problem([[substituted(formula, {symbol: root.formula()})]]) for root in roots]
    except InputError:
        return None
    kept = [root for root, value in zip(roots, values) if value.T.is_zero()]
    return [[g.number - root] for root in kept]
