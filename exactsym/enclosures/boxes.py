"""Matrices of intervals, as lists of rows."""

from __future__ import annotations

from .functions import conjugate
from .intervals import Interval

Boxes = list[list[Interval]]


def transpose(rows: Boxes) -> Boxes:
    return [list(column) for column in zip(*rows)]


def adjoint(rows: Boxes) -> Boxes:
    return [[conjugate(x) for x in column] for column in zip(*rows)]
