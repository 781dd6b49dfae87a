"""Writing the exponents in one problem as whole multiples of a few basic ones.

Then exp(2t) is the square of exp(t) in the tower, and sin(2t) is 2 sin(t) cos(t).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from math import gcd, lcm

import sympy

Key = tuple[bool, sympy.Expr]  # (whether it is multiplied by i, a real expression)
Combination = dict[Key, Fraction]

CIRCULAR = (sympy.sin, sympy.cos, sympy.tan, sympy.cot, sympy.sec, sympy.csc)
HYPERBOLIC = (sympy.sinh, sympy.cosh, sympy.tanh, sympy.coth, sympy.sech, sympy.csch)

_MOST_MULTIPLES = 48  # exp(k*u) is a power of exp(u) up to this k, and a new generator beyond


def exponent_of(expr: sympy.Expr) -> sympy.Expr | None:
    """z, if the expression is a rational function of exp(z)."""
    if isinstance(expr, (sympy.exp, *HYPERBOLIC)):
        return expr.args[0]
    if isinstance(expr, CIRCULAR):
        return sympy.I * expr.args[0]
    if expr.is_Pow and not expr.exp.is_Rational:
        return expr.exp * sympy.log(expr.base)
    return None


class ExponentBasis:
    def __init__(self, exponents: Iterable[sympy.Expr]) -> None:
        combinations = [_combination(exponent) for exponent in exponents]
        # Parameters that only ever occur together, as in exp(i(s + t)), stay together.
        groups: dict[tuple, Combination] = {}
        for key in sorted(
            {key for c in combinations for key in c}, key=lambda k: (k[0], k[1].sort_key())
        ):
            if key[1].free_symbols:
                column = [c.get(key, Fraction(0)) for c in combinations]
                first = next(filter(None, column))
                groups.setdefault((key[0], *(q / first for q in column)), {})[key] = first
        self._groups = [group for group in groups.values() if len(group) > 1]
        multiples: dict[Key, list[Fraction]] = {}
        for combination in combinations:
            for key, q in self._grouped(combination).items():
                multiples.setdefault(key, []).append(abs(q))
        self._units = {}
        for key, qs in multiples.items():
            unit = Fraction(gcd(*[q.numerator for q in qs]), lcm(*[q.denominator for q in qs]))
            if max(qs) <= unit * _MOST_MULTIPLES:
                self._units[key] = unit

    def _grouped(self, combination: Combination) -> Combination:
        for group in self._groups:
            ratios = {combination.get(key, 0) / q for key, q in group.items()}
            if len(ratios) == 1 and (ratio := ratios.pop()):
                (imaginary, _), first = next(iter(group.items()))
                total = sympy.Add(*[sympy.Rational(q / first) * key[1] for key, q in group.items()])
                combination = {key: q for key, q in combination.items() if key not in group}
                combination[imaginary, total] = ratio * first
        return combination

    def coordinates(self, exponent: sympy.Expr) -> Iterator[tuple[bool, sympy.Expr, Fraction, int]]:
        """(imaginary, key, unit, count) for each term count*unit*key, times i if imaginary."""
        for key, q in self._grouped(_combination(exponent)).items():
            unit = self._units.get(key, abs(q))
            unit = abs(q) if q % unit else unit
            yield *key, unit, int(q / unit)


def _combination(exponent: sympy.Expr) -> Combination:
    combination: Combination = {}
    for summand in sympy.Add.make_args(sympy.expand_mul(exponent)):
        for imaginary, part in enumerate(_real_and_imaginary(summand)):
            for term in sympy.Add.make_args(sympy.expand_mul(part)):
                q, rest = term.as_coeff_Mul(rational=True)
                key = (bool(imaginary), rest)
                combination[key] = combination.get(key, 0) + Fraction(q.p, q.q)
    return {key: q for key, q in combination.items() if q}


def _real_and_imaginary(x: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
    if x.is_extended_real:
        return x, sympy.S.Zero
    if (x / sympy.I).is_extended_real:
        return sympy.S.Zero, x / sympy.I
    return sympy.re(x), sympy.im(x)
