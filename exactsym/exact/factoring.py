"""Factoring a number as a polynomial in some of its generators.

A missed factor costs readability, never truth, so slow cases are left unfactored.
"""

from __future__ import annotations

from functools import reduce
from operator import or_

import sympy

from . import backend
from .division import field_degree, from_polynomial, integral, to_polynomial
from .numbers import Generator, Number, Tower


def factors(x: Number, variables: int) -> list[Number]:
    """The distinct factors of a non-zero x that hold a generator from the mask `variables`."""
    found = [g for f in rational_factors(x) if f.support & variables for g in _split(f, variables)]
    return list(dict.fromkeys(found))


def rational_factors(x: Number) -> list[Number]:
    """The factors over Q, with every generator read as an indeterminate."""
    tower = x.tower
    found, shared = [], 0
    for g in tower.used(x.support):
        if exponent := min(map(g.exponent, x.terms)):
            found.append(g.number)
            shared += exponent << g.shift
    rest = integral([Number(tower, {m - shared: c for m, c in x.terms.items()})])[0]
    generators = tower.used(rest.support)
    if not generators:
        return found
    if not backend.FAST and len(generators) > 1 and len(rest.terms) * len(generators) ** 2 > 12000:
        return [*found, rest]
    tower.spend(50 * len(rest.terms))
    parts = backend.polynomial_factors(to_polynomial(rest, generators))
    return found + [from_polynomial(part, generators) for part in parts]


def _split(f: Number, variables: int) -> list[Number]:
    """Factor further over the number field of the coefficients, where that is quick."""
    tower = f.tower
    used = tower.used(f.support)
    unknowns = [g for g in used if g.mask & variables or not g.algebraic]
    constants = [g for g in used if g not in unknowns]
    mask = reduce(or_, (g.mask for g in unknowns))
    degree = max(sum(g.exponent(m) for g in unknowns) for m in f.terms)
    if not constants or degree < 2 or any(g.degree != 2 for g in constants):
        return [f]
    field_size = field_degree([g.number for g in constants])
    if field_size > 4 or len(unknowns) > 4 or degree * len(unknowns) * field_size > 48:
        return [f]
    if f.bits > 200:
        return [f]
    field = sympy.QQ.algebraic_field(*[g.source.expr for g in constants])
    images = [field.from_sympy(g.source.expr) * g.scale for g in constants]
    terms = {}
    for monomial, coefficient in f.collect(mask).items():
        value = field.zero
        for m, c in coefficient.terms.items():
            value += reduce(
                field.mul, (x for x, g in zip(images, constants) if m & g.mask), field.convert(c)
            )
        terms[tuple(g.exponent(monomial) for g in unknowns)] = value
    parts = sympy.ring(f"x:{len(unknowns)}", field)[0].from_dict(terms).factor_list()[1]
    if len(parts) == 1 and parts[0][1] == 1:
        return [f]
    theta = _primitive_element(tower, field, constants)
    if theta is None:
        return [f]
    found = [_from_field(part.to_dict(), unknowns, theta) for part, _ in parts]
    return [g for g in found if g.support & variables]


def _primitive_element(
    tower: Tower, field: sympy.polys.domains.AlgebraicField, constants: list[Generator]
) -> Number | None:
    """SymPy's generator of the field, which is an integer combination of ours."""
    weights = range(4) if len(constants) > 1 else range(1)
    for k in weights:
        theta = constants[0].value + constants[-1].value * k
        if sympy.expand(theta.expr() - field.ext.as_expr()) == 0:
            return theta
    return None


def _from_field(terms: dict, unknowns: list[Generator], theta: Number) -> Number:
    tower = theta.tower
    summands = []
    for exponents, coefficient in terms.items():
        value = tower.zero
        for c in coefficient.to_list():
            value = value * theta + tower.rational(int(c.numerator), int(c.denominator))
        summands.append(value * from_polynomial({exponents: 1}, unknowns))
    return integral([tower.sum(summands)])[0]
