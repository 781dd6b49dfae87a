"""The free generators that conversion adjoins: parameters, constants and values of functions."""

from __future__ import annotations

import sympy

from ..formulas.symbols import is_declared
from ..formulas.tree import (
    PI,
    Call,
    Formula,
    Gaussian,
    add,
    is_call,
    is_symbol,
    mul,
    parts_of,
    symbols_in,
)
from ..numbers.division import rational_factors
from ..numbers.monomials import ONE
from ..numbers.signs import term_signs
from ..numbers.sources import Parameter, Source, Written
from ..numbers.tower import Generator, Number, Tower
from ..numbers.zero import is_real, pruned
from .ratios import Ratio


class Exponential(Written):
    """exp of a real `exponent`."""

    def __init__(self, formula: Formula, exponent: Ratio) -> None:
        super().__init__(formula, transcendental=exponent.is_algebraic, sign=1, nonzero=True)
        self.exponent = exponent


class Logarithm(Written):
    """log(w)/turn, where turn is 1 or i. `inner` is w, or for an angle any positive multiple."""

    def __init__(
        self, formula: Formula, turn: Gaussian, inner: Ratio, is_angle: bool = False
    ) -> None:
        # By Lindemann's theorem, since a constant one is never made for w = 1.
        super().__init__(formula, transcendental=inner.is_algebraic)
        self.turn, self.inner, self.is_angle = turn, inner, is_angle


def parameter(tower: Tower, symbol: sympy.Symbol) -> Number:
    if symbol not in tower.known:
        if is_declared(symbol, "imaginary"):
            generator = tower.adjoin_free(Parameter(symbol), varies=True)
            tower.set_conjugate(generator, -generator.number)
            tower.known[symbol] = generator.number
        else:
            tower.known[symbol] = adjoined(tower, Parameter(symbol), is_declared(symbol, "real"))
    return tower.known[symbol]


def constant(tower: Tower, f: Call) -> Number:
    """A real constant that is known only by its formula."""
    if f not in tower.known:
        tower.known[f] = adjoined(tower, Written(f, transcendental=f == PI))
    return tower.known[f]


def adjoined(tower: Tower, source: Source, real: bool = True) -> Number:
    """A new free generator, and its conjugate if that may differ."""
    varies = bool(symbols_in(source.formula))
    generator = tower.adjoin_free(source, varies)
    if not real:
        mirror = Written(Call("conjugate", source.formula), nonzero=source.nonzero)
        mirror.zeros = source.zeros
        tower.pair(generator, tower.adjoin_free(mirror, varies))
    return generator.number


def vanishing_factors(x: Number) -> list[Number]:
    """Polynomials in the parameters, one of which vanishes exactly where the non-zero x does."""
    found = []
    for f in rational_factors(pruned(x)) if x.varies else ():
        g = f.generators.last if len(f.terms) == 1 else None
        if not f.varies or (g and g.source.nonzero) or _is_definite(f):
            continue
        if g and (inner := g.same_zeros) is not None:
            found += vanishing_factors(inner) if inner else [f]
        else:
            found.append(f if f.terms[max(f.terms)] > 0 else -f)
    return found


def _is_definite(f: Number) -> bool:
    """As 1 + x**2 is, for a real x."""
    return ONE in f.collect(f.tower.varying) and is_real(f) and term_signs(f) in ({1}, {-1})


def is_plain(g: Generator) -> bool:
    """Whether it is a real or complex symbol, or the conjugate of one."""
    if g.partner and g.is_mirror:
        return is_plain(g.partner)
    return g.source.symbol is not None and bool(g.partner or not g.conjugate)


def real_formula(x: Number) -> Formula:
    """A real number, with each pair of conjugate terms in the symbols written with re and im.

    Roots and functions keep their conjugates, because SymPy's re(sqrt(x)) is undefined at 0.
    """
    tower, summands = x.tower, []
    for monomial, c in x.collect(tower.varying).items():
        complex_part = (tower.used(monomial) & tower.nonreal).part_of(monomial)
        term, mirror = tower.monomial(monomial), tower.conjugate_monomial(monomial)
        if term == mirror or not all(map(is_plain, tower.used(complex_part))):
            summands.append(mul(c.formula(), term.formula()))
        elif monomial < max(mirror.terms):
            factors = parts_of(term.formula(), "Mul")
            real = [f for f in factors if _is_real_factor(f)]
            inner = mul(*[f for f in factors if f not in real])
            for name, factor in (("re", c.real() * 2), ("im", c.imag() * -2)):
                summands += [mul(factor.formula(), *real, Call(name, inner))] if factor else []
    return add(*summands)


def _is_real_factor(f: Formula) -> bool:
    """Of a term whose only complex generators are symbols and their conjugates."""
    base = f.args[0] if is_call(f, "Pow") and not f.is_function else f
    if is_symbol(base):
        return is_declared(base, "real")
    return not is_call(base, "conjugate")
