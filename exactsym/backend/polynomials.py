"""Polynomials with integer coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd, prod
from typing import Any

import sympy
from sympy.polys.galoistools import gf_factor_sqf, gf_pow_mod

from .extras import flint

Polynomial = dict[tuple[int, ...], int]  # exponents -> coefficient

_MOST_DENSE = 50_000  # bits
_MOST_DIVIDED = 4000  # terms


def split_roots(coefficients: list[int], p: int) -> list[int] | None:
    """The roots modulo p of a monic polynomial (lowest power first), if all are there, distinct."""
    if flint:
        roots = [int(root) for root, _ in flint.nmod_poly(coefficients, p).roots()]
        return sorted(roots) if len(roots) == len(coefficients) - 1 else None
    f = [sympy.ZZ(c) for c in reversed(coefficients)]
    if gf_pow_mod([sympy.ZZ(1), sympy.ZZ(0)], p, f, p, sympy.ZZ) != [1, 0]:
        return None
    return sorted(int(-factor[1] % p) for factor in gf_factor_sqf(f, p, sympy.ZZ)[1])


def _polynomial(terms: Polynomial) -> Any:
    count = len(next(iter(terms)))
    if flint:
        return flint.fmpz_mpoly_ctx.get(("x", count), "lex").from_dict(terms)
    return sympy.ring(f"x:{count}", sympy.ZZ)[0].from_dict(terms)


def _terms(polynomial: Any) -> Polynomial:
    return {tuple(map(int, m)): int(c) for m, c in polynomial.to_dict().items()}


def polynomial_factors(terms: Polynomial) -> list[Polynomial]:
    """The distinct irreducible factors over the integers."""
    if not flint:
        return [_terms(factor) for factor, _ in _polynomial(terms).factor_list()[1]]
    # fmpz_mpoly.factor overflows while sorting factors with long coefficients; this one does not.
    context = flint.fmpq_mpoly_ctx.get(("x", len(next(iter(terms)))), "lex")
    return [_terms(factor) for factor, _ in context.from_dict(terms).factor()[1]]


def polynomial_cofactors(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Each of some non-zero polynomials divided by a common factor; with FLINT, the greatest."""
    converted = [_polynomial(terms) for terms in polynomials]
    common = min(converted, key=len)
    for f in converted:
        common = common.gcd(f) if flint else _common_factor(common, f)
        if common == 1:
            return list(polynomials)
    return [_terms(f / common if flint else f.exquo(common)) for f in converted]


def _common_factor(f: Any, g: Any) -> Any:
    """SymPy's gcd works on dense forms, and takes hours in many variables. So it is bounded."""
    degrees = [d for d in map(max, f.degrees(), g.degrees()) if d]
    bits = 8 + max(abs(int(c)).bit_length() for c in (*f.values(), *g.values()))
    if len(degrees) <= 1 or bits * prod(1 + d for d in degrees) <= _MOST_DENSE:
        return f.gcd(g)
    if len(g) <= _MOST_DIVIDED and not g.rem(part := f.primitive()[1]):
        return part * gcd(f.content(), g.content())
    return f.ring.from_dict({tuple(map(min, *f, *g)): 1})


def polynomial_dot(pairs: Sequence[tuple[Polynomial, Polynomial]]) -> Polynomial:
    """The sum of the products."""
    products = [_polynomial(f) * _polynomial(g) for f, g in pairs]
    return _terms(sum(products[1:], products[0]))


def polynomial_resultant(f: Polynomial, g: Polynomial) -> Polynomial:
    """With respect to the first variable, in the others."""
    if flint:
        return {m[1:]: c for m, c in _terms(_polynomial(f).resultant(_polynomial(g), 0)).items()}
    return _terms(_polynomial(f).resultant(_polynomial(g)))
