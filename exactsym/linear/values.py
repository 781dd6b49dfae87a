"""Exact values on their way to the reader, who may want a closed form or a decimal."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy

from ..guards import root
from ..numbers import intervals
from ..numbers.division import field_degree, inverse, primitive
from ..numbers.tower import Number
from ..numbers.zero import is_zero
from .matrix import Matrix

Names = Mapping[Any, sympy.Expr]  # for a generator, or for the square root of a number


@dataclass(frozen=True)
class Value:
    """top / (bottom * the square roots of `radicands`), where each radicand is positive.

    `over` and `under` are more factors, kept apart because their product would be long.
    """

    top: Number
    bottom: Number | None = None
    radicands: tuple[Number, ...] = ()
    over: tuple[Number, ...] = ()
    under: tuple[Number, ...] = ()

    def expr(self, names: Names | None = None) -> sympy.Expr:
        if not self.top:
            return sympy.S.Zero
        top, bottom = self.top, self.bottom
        if bottom is None:
            factors = [top.expr(names)]
        elif bottom.is_algebraic and field_degree([bottom]) <= 8:
            factors = [(top * inverse(bottom)).expr(names)]
        else:
            top, bottom = primitive([top, bottom])
            factors = [top.expr(names), 1 / bottom.expr(names)]
        factors += [x.expr(names) for x in self.over] + [1 / x.expr(names) for x in self.under]
        roots = [names[x] if names and x in names else root(x.expr(names)) for x in self.radicands]
        return sympy.Mul(*factors, *[1 / x for x in roots])

    def enclose(self, bits: int) -> intervals.Interval:
        context = intervals.interval_context(bits)
        divisors = [intervals.enclose(x, bits) for x in self._divisors()]
        for radicand in self.radicands:
            divisors.append(intervals.real_root(context, intervals.enclose(radicand, bits).real, 2))
        if not all(map(intervals.excludes_zero, divisors)):
            return intervals.whole_plane(context)
        product = context.fprod(intervals.enclose(x, bits) for x in (self.top, *self.over))
        return product / context.fprod(divisors)

    def _divisors(self) -> list[Number]:
        return [*([self.bottom] if self.bottom else []), *self.under]

    def direction(self) -> Number:
        """A positive multiple of the value."""
        turns = map(Number.conjugate, self._divisors())
        return self.top.tower.product([self.top, *self.over, *turns])

    def numbers(self) -> list[Number]:
        return [self.top, *self.over, *self._divisors(), *self.radicands]


@dataclass(frozen=True)
class Entry:
    """A sum of values."""

    terms: tuple[Value, ...]

    def expr(self, names: Names | None = None) -> sympy.Expr:
        return sympy.Add(*[term.expr(names) for term in self.terms])

    def numbers(self) -> list[Number]:
        return [x for term in self.terms for x in term.numbers()]

    def decimal(self, digits: int) -> tuple[Fraction, Fraction]:
        """The real and imaginary parts, each to `digits` digits. In a sum, below 1e-120 is 0."""
        terms = [term for term in self.terms if term.top]
        parts: list[Fraction | None] = [None, None] if terms else [Fraction(0), Fraction(0)]
        for bits in intervals.precisions():
            if parts[0] is not None and parts[1] is not None:
                return parts[0], parts[1]
            box = sum((term.enclose(bits) for term in terms[1:]), terms[0].enclose(bits))
            for k, (part, take) in enumerate([(box.real, Number.real), (box.imag, Number.imag)]):
                if parts[k] is not None:
                    continue
                if _is_sharp(part, digits):
                    parts[k] = intervals.midpoint(part)
                elif intervals.magnitude(part) < -400 if len(terms) > 1 else (
                    bits == 256 and is_zero(take(terms[0].direction()))
                ):  # fmt: skip
                    parts[k] = Fraction(0)
        raise AssertionError("`precisions` ends with an error")


def _is_sharp(part: intervals.Interval, digits: int) -> bool:
    return intervals.excludes_zero(part) and (
        intervals.width(part) < intervals.magnitude(part) - 4 * digits - 8
    )


class Table:
    """A matrix of entries."""

    def __init__(self, rows: Iterable[Iterable[Entry | Value]]) -> None:
        self.rows = [[x if isinstance(x, Entry) else Entry((x,)) for x in row] for row in rows]

    @staticmethod
    def of(matrix: Matrix, bottom: Number | None = None) -> Table:
        return Table([Value(x, bottom) for x in row] for row in matrix.rows)

    @staticmethod
    def from_columns(columns: Sequence[Sequence[Value]]) -> Table:
        return Table(zip(*columns))

    @cached_property
    def matrix(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([[x.expr() for x in row] for row in self.rows])
