"""What follows from the meaning of a variable: a function of others, or a whole number."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ..conversion.converter import Converter
from ..conversion.functions import of_constant, zero_of
from ..conversion.generators import Exponential
from ..conversion.ratios import Ratio, product_of
from ..errors import EffortError, InputError
from ..formulas.symbols import admits, is_declared
from ..formulas.tree import Call, Formula, Gaussian
from ..limits import ATTEMPT
from ..numbers.tower import Generator, Generators, generators_of
from ..numbers.zero import is_zero
from .chains import Chain
from .polynomials import leading
from .steps import Source, product_on


def by_meanings(chain: Chain, scope: Generators) -> Iterator[Source]:
    for g in scope:
        found = []
        with suppress(EffortError, InputError), chain.tower.effort(ATTEMPT):
            if g.is_mirror and g.is_square_root and g.partner and g.tail == g.partner.tail:
                found = [product_on(chain, *[g.number + g.partner.number * k for k in (1, -1)])]
            elif g.source.symbol is not None:
                found = _undeclared(g, chain)
            elif (u := argument_of(g)) and chain.closure(g.alone | generators_of(u)) & chain.mains:
                found = _of_function(g, u, chain)
        yield from found


def _converted(f: Formula, g: Generator) -> Ratio:
    if ("meaning", f) not in g.tower.known:
        g.tower.known["meaning", f] = Converter(tower=g.tower).ratio(f).lowest()
    return g.tower.known["meaning", f]


def argument_of(g: Generator) -> Ratio | None:
    """Of the function that g is a value of. None for a symbol, and for a conjugate."""
    formula = g.source.formula
    return _converted(formula.args[0], g) if isinstance(formula, Call) and not g.is_mirror else None


def _constant(x: Ratio, chain: Chain) -> Ratio | None:
    """The value of x on the chain, if it has only one."""
    top, bottom = chain.together(x)
    if not top or not bottom:
        return Ratio.whole(top) if bottom else None
    (m, c), (k, d) = leading(top), leading(bottom)
    if m != k or not chain.vanishes(x.top * d - x.bottom * c):
        return None
    return product_of([Ratio.whole(c), Ratio.whole(d).inverse()]).lowest()


def _of_function(g: Generator, u: Ratio, chain: Chain) -> list[Source]:
    """The value of the function from that of its argument, or the other way round."""
    if g.degree and chain.vanishes(g.number**g.degree) and not chain.vanishes(g.number):
        return [product_on(chain, *[g.number] * g.degree)]
    formula = g.source.formula
    assert isinstance(formula, Call)
    inputs = {"of": g, "argument": u, "by": chain}
    if (at := _constant(u, chain)) is not None:
        image = _converted(Call(formula.name, at.formula(), *formula.args[1:]), g)
        f = (g.value * image.bottom - image.top) * u.bottom
        return [Source("value", f, at=at, value=image, **inputs)]
    value = _constant(Ratio.whole(g.value), chain)
    if value is None:
        return []
    if isinstance(g.source, Exponential) and value.top and value.sign() == 1:
        at = _converted(Call("log", value.formula()), g)
    elif not value.top and (zero := zero_of(formula.name)) is not None:
        at = Ratio.whole(g.tower.rational(zero))
    else:
        return []
    return [Source("inverse", u.top * at.bottom - at.top * u.bottom, at=at, value=value, **inputs)]


def _undeclared(g: Generator, chain: Chain) -> list[Source]:
    """A contradiction, if the symbol has a value that its declaration rules out."""
    symbol = g.source.symbol
    value = _constant(Ratio.whole(g.number), chain) if g in chain.mains else None
    if value is None or _is_admitted(symbol, value):
        return []
    return [Source("declaration", of=g, value=value, by=chain)]


def _is_admitted(symbol: Formula, value: Ratio) -> bool:
    if value.is_whole and value.top.is_gaussian:
        return admits(symbol, Gaussian(*value.top.gaussian_numerator, value.top.den))
    if is_declared(symbol, "integer"):
        nearest = of_constant("floor", value)
        return nearest is None or is_zero(value.shifted(-nearest.top).top)
    is_surd = value.is_whole and value.top.generators <= value.top.tower.independent
    return not (is_surd and is_declared(symbol, "rational"))
