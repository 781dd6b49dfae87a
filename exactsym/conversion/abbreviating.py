"""One generator for the value of a function, where multiplying it out would be long.

Nested functions of complex numbers grow exponentially when each is written by real ones. An
abbreviation is a free generator, so an identity that passes through one holds only numerically.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..enclosures.intervals import Interval, excludes_zero
from ..formulas.comparing import is_calm, is_deceptive
from ..formulas.definitions import LOGARITHMS
from ..formulas.tree import Call, Formula, depth_of, is_call, size_of
from ..numbers.sources import Written
from ..numbers.tower import generators_of
from .generators import adjoined
from .ratios import Ratio

_MOST_SIZE = 60
_MOST_SAFER_SIZE = 600  # of a spelling that is chosen only because SymPy reads it rightly

_is_off = ContextVar("is_off", default=False)


@contextmanager
def without_abbreviations() -> Iterator[None]:
    """For a saved condition that has every value multiplied out."""
    token = _is_off.set(True)
    try:
        yield
    finally:
        _is_off.reset(token)


def may_abbreviate() -> bool:
    return not _is_off.get()


class Abbreviation(Written):
    """Its enclosure comes from the value multiplied out, which knows its side of every cut."""

    def __init__(self, formula: Formula, value: Ratio) -> None:
        super().__init__(formula, nonzero=is_call(formula, "exp"))
        self.value, self.is_real = value, not value.imag().top

    def enclose(self, bits: int) -> Interval:
        box = self.value.enclose(bits)
        return box.real if self.is_real else box


def abbreviated(name: str, z: Ratio, value: Ratio) -> Ratio:
    """The function of z has this value."""
    tower = z.top.tower
    if not may_abbreviate():
        return value
    if (name, z) in tower.known:
        return Ratio.whole(tower.known[name, z])
    nested = any(depth_of(g.source.formula) for g in generators_of(z) & tower.nonalgebraic)
    if (
        value.varies != z.varies
        or value.is_algebraic
        or not (nested or name in LOGARITHMS)
        or len(value.top.terms) + len(value.bottom.terms) <= 2
    ):
        return value
    formula: Formula = Call(name, z.formula())
    expanded = value.formula()
    size = size_of(expanded)
    if size < max(_MOST_SIZE, 2 * size_of(formula)):
        return value
    is_misjudged = not z.varies and (name == "atan" or not is_calm(formula))  # by SymPy
    if is_misjudged and not (size > _MOST_SAFER_SIZE and is_deceptive(formula)):
        formula = expanded
    if not value.imag().top:
        x = adjoined(tower, Abbreviation(formula, value.real()))
    else:
        first, second = (
            tower.adjoin_free(Abbreviation(*each), z.varies)
            for each in ((formula, value), (Call("conjugate", formula), value.conjugate()))
        )
        tower.pair(first, second)
        x = first.number
        if name not in LOGARITHMS or all(map(excludes_zero, _parts(z))):  # off the branch cuts
            tower.known.setdefault((name, z.conjugate()), second.number)
    tower.known[name, z] = x
    return Ratio.whole(x)


def _parts(z: Ratio) -> tuple[Interval, Interval]:
    box = z.enclose(128)
    return box.real, box.imag
