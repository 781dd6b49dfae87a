"""Lower bounds on the residual, for data known only to a tolerance."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt
from typing import Any

from ..enclosures.intervals import float_context
from ..intertwiners.words import LONGER, SEVEN, word_beyond
from ..linear.matrix import Matrix
from ..linear.rounding import rounded
from .floating import Floats, adjoint, cholesky, product

MOST_FULL = 16  # the size up to which all n(n+1)/2 unknowns are taken at once


class Approximation:
    """T divided by its Frobenius norm, with twice the digits that the tolerance has."""

    def __init__(self, T: Matrix, tol: Fraction) -> None:
        self.T, self.tol, self.n = T, tol, T.n
        self.bits = 2 * (tol.denominator // tol.numerator).bit_length() + 100
        self.context = float_context(self.bits)

    def floats(self) -> Floats:
        integers = rounded(self.T, self.bits + 20)
        size = self.context.sqrt(integers.norm_squared()) or 1
        return [[self.context.mpc(a, b) / size for a, b in zip(*row)] for row in zip(*integers)]

    def float_tol(self) -> Any:
        return self.context.mpf(self.tol.numerator) / self.tol.denominator

    def separating_word(self, words: Sequence[str] = SEVEN + LONGER) -> str | None:
        """A word whose two traces differ by more than the tolerance can explain.

        A residual r puts T within r/2 of a UECSM matrix, and rounding moved T by n at most.
        """
        integers = rounded(self.T, self.bits // 2 - 30)
        size = isqrt(integers.norm_squared()) + 1 + self.n
        return word_beyond(integers, self.tol * size / 2 + self.n, words)

    def has_no_near_solution(self) -> bool:
        """Whether the least singular value of the equations rules out every symmetric unitary S.

        S has norm sqrt(n), and leaves the residual of U in each of the two equations.
        """
        if self.n > MOST_FULL:
            return False
        places = [(j, k) for j in range(self.n) for k in range(j + 1)]
        bound = 2.01 * self.float_tol() ** 2 / self.n
        return (
            cholesky(self.context, normal_equations(self.context, self.floats(), places), -bound)
            is not None
        )


def normal_equations(context: Any, T: Floats, places: list[tuple[int, int]]) -> Floats:
    """The lower triangle of L*L, where L(X) = (TX - XT^t, T*X - X conj(T)).

    X is symmetric and lives on `places`. An unknown off the diagonal is sqrt(2) times the entry.
    """
    Y, half = adjoint(T), context.sqrt(0.5)
    K = [
        [x + y for x, y in zip(*rows)]
        for rows in zip(product(context, T, Y), product(context, Y, T))
    ]

    def entry(a: int, b: int, c: int, d: int) -> Any:
        value = -2 * (Y[a][c] * T[b][d] + T[a][c] * Y[b][d])
        return value + (K[a][c] if b == d else 0) + (K[b][d] if a == c else 0)

    return [
        [
            (entry(a, b, c, d) + entry(a, b, d, c)) * half ** ((a == b) + (c == d))
            for c, d in places[: row + 1]
        ]
        for row, (a, b) in enumerate(places)
    ]
