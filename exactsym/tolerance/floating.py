"""Matrices in mpmath floating point."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

Floats = list[list[Any]]  # rows of mpmath numbers


def adjoint(A: Floats) -> Floats:
    return [[x.conjugate() for x in column] for column in zip(*A)]


def transpose(A: Floats) -> Floats:
    return [list(column) for column in zip(*A)]


def product(context: Any, A: Floats, *others: Floats) -> Floats:
    for B in others:
        columns = list(zip(*B))
        A = [[context.fdot(row, column) for column in columns] for row in A]
    return A


def total(matrices: Iterable[Floats]) -> Floats:
    return [[sum(entries) for entries in zip(*rows)] for rows in zip(*matrices)]


def times(c: Any, A: Floats) -> Floats:
    return [[c * x for x in row] for row in A]


def cholesky(context: Any, lower: Floats, shift: Any) -> Floats | None:
    """L with L L* = lower + shift*I, as a lower triangle; None unless that is positive definite."""
    n = len(lower)
    rows = [[*row[:-1], row[-1].real + shift, *[0] * (n - len(row))] for row in lower]
    try:
        L = context.cholesky(context.matrix(rows), tol=0)
    except (ValueError, ZeroDivisionError):
        return None
    return [row[: j + 1] for j, row in enumerate(L.tolist())]


def cholesky_solve(context: Any, L: Floats, right: list[Any]) -> list[Any]:
    y: list[Any] = []
    for row, x in zip(L, right):
        y.append((x - context.fdot(row, y)) / row[-1])
    for k in reversed(range(len(L))):
        below = [row[k] for row in L[k + 1 :]]
        y[k] = (y[k] - context.fdot(y[k + 1 :], below, conjugate=True)) / L[k][-1]
    return y
