"""Exact matrices rounded to Gaussian integers, with a known error."""

from __future__ import annotations

from fractions import Fraction

from ..enclosures.intervals import Interval, excludes_zero, magnitude, midpoint, precisions, width
from ..numbers.enclosing import enclose
from ..numbers.tower import Number
from .gaussian import GaussianMatrix
from .matrix import Matrix
from .values import Entry, Value


def rounded(T: Matrix, bits: int) -> GaussianMatrix:
    """Gaussian integers of about `bits` bits, each within 1 of a fixed multiple of T's entry."""
    if T.is_gaussian:
        layer = T.gaussian_layer()
        length = max(x.bit_length() for part in layer for row in part for x in row)
        half = (1 << length) >> 1
        return GaussianMatrix(
            *([[((x << bits) + half) >> length for x in row] for row in part] for part in layer)
        )
    for precision in precisions(bits + 16):
        boxes = [enclose(x, precision) for x in T.flat]
        sizes = [magnitude(box) for box in boxes if excludes_zero(box)]
        shift = bits - max(sizes, default=0)
        if max(map(width, boxes)) < -shift - 3:
            break
    scale = Fraction(2) ** int(shift)
    real = [round(_middle(box.real, shift) * scale) for box in boxes]
    imag = [round(_middle(box.imag, shift) * scale) for box in boxes]
    step = T.width
    starts = range(0, len(real), step)
    return GaussianMatrix(
        [real[k : k + step] for k in starts], [imag[k : k + step] for k in starts]
    )


def _middle(part: Interval, shift: float) -> Fraction:
    return Fraction(0) if magnitude(part) < -shift - 3 else midpoint(part)


def rounded_with_factor(T: Matrix, scale: Number, bits: int) -> tuple[GaussianMatrix, Fraction]:
    """(N, c), where N is `rounded` and T/scale = c*N to about that many bits."""
    integers = rounded(T, bits)
    entries = (
        (abs(a) + abs(b), j, k)
        for j, rows in enumerate(zip(*integers))
        for k, (a, b) in enumerate(zip(*rows))
    )
    size, j, k = max(entries)
    if not size:
        return integers, Fraction(1)
    real, imag = Entry((Value(T.entry(j, k), scale),)).decimal(bits * 3 // 10 + 3)
    a, b = integers.real[j][k], integers.imag[j][k]
    return integers, (real * a + imag * b) / (a * a + b * b)
