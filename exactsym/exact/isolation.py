"""Certified enclosures of all roots of a monic polynomial without repeated roots."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .intervals import (
    Interval,
    enclose,
    excludes_zero,
    float_context,
    interval_context,
    magnitude,
    precisions,
)
from .numbers import Number


class Roots:
    """The roots, in order of real part if they are all real.

    A disc of radius n*|f(z)/f'(z)| around any z holds a root. When n such discs are disjoint,
    each holds exactly one. The centres come from Aberth's iteration and need no proof.
    """

    def __init__(self, coefficients: Sequence[Number]) -> None:
        self.coefficients = coefficients
        self._boxes: dict[int, list[Interval]] = {}
        self._centres: list[Any] = []

    def __getstate__(self) -> dict[str, Any]:
        return {"coefficients": self.coefficients, "_boxes": {}, "_centres": []}

    def enclose(self, index: int, bits: int) -> Interval:
        context = interval_context(bits)
        box = self.boxes(bits)[index]
        return context.mpc(context.convert(box.real), context.convert(box.imag))

    def boxes(self, least_bits: int) -> list[Interval]:
        if not self._boxes:
            self._refine(64)
        if least_bits > max(self._boxes):
            self._refine(least_bits)
        return self._boxes[min(bits for bits in self._boxes if bits >= least_bits)]

    def _refine(self, least_bits: int) -> None:
        for bits in precisions(least_bits):
            coefficients = [enclose(c, bits) for c in self.coefficients]
            if max(map(magnitude, coefficients)) == float("inf"):
                continue
            self._iterate(coefficients, bits)
            boxes = [_disc(coefficients, z, bits) for z in self._centres]
            if not _apart(boxes, boxes):
                continue
            if not self._boxes:
                order = sorted(range(len(boxes)), key=lambda k: self._centres[k].real)
                self._centres, boxes = [self._centres[k] for k in order], [boxes[k] for k in order]
            elif not _apart(boxes, self._boxes[min(self._boxes)]):
                continue
            self._boxes[bits] = boxes
            return

    def _iterate(self, boxes: list[Interval], bits: int) -> None:
        context, n = float_context(bits), len(boxes) - 1
        f = [context.mpc(b.real.mid._mpi_[0], b.imag.mid._mpi_[0]) for b in reversed(boxes)]
        if self._centres:
            # The nudge separates centres that met at a lower precision.
            nudge = 0 if self._boxes else context.ldexp(1, -bits // 4)
            z = [
                context.mpc(w) * (1 + nudge * context.expj(k + 1))
                for k, w in enumerate(self._centres)
            ]
        else:
            radius = max(context.root(abs(c), k) for k, c in enumerate(f) if k) or 1
            z = [radius * context.expj(0.7 + 2 * context.pi * k / n) for k in range(n)]
        sizes = [abs(c) for c in f]
        for _ in range(min(bits, 4096)):
            moved = False
            for k, w in enumerate(z):
                value, slope = context.polyval(f, w, derivative=True)
                if abs(value) <= context.ldexp(context.polyval(sizes, abs(w)), 4 - bits):
                    continue
                repulsion = context.fsum(1 / (w - v) for v in z if v != w)
                z[k], moved = w - value / (slope - value * repulsion or 1), True
                if not sizes[-1] and abs(z[k]) < context.ldexp(abs(w), -8):
                    z[k] = z[k] if 0 in z else context.mpc(0)
            if not moved:
                break
        self._centres = z


def _disc(coefficients: list[Interval], centre: Any, bits: int) -> Interval:
    context = interval_context(bits)
    z = context.mpc(context.mpf(centre.real), context.mpf(centre.imag))
    value = slope = context.mpc(0)
    for c in reversed(coefficients):
        value, slope = value * z + c, slope * z + value
    radius = (len(coefficients) - 1) * abs(value) / abs(slope) if excludes_zero(slope) else None
    side = context.mpf(["-inf", "inf"] if radius is None else [-radius.b, radius.b])
    return z + context.mpc(side, side)


def _apart(new: list[Interval], old: list[Interval]) -> bool:
    """Whether each new box misses every old box but its own."""
    return all(
        excludes_zero(a - a.ctx.mpc(a.ctx.convert(b.real), a.ctx.convert(b.imag)))
        for j, a in enumerate(new)
        for k, b in enumerate(old)
        if j != k
    )
