"""Lower bounds on the residual, for data known only to a tolerance."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..backend.matrices import integer_rows
from ..enclosures.intervals import float_context
from ..intertwiners.problem import Problem
from ..intertwiners.words import Products
from ..linear.fixed import Fixed, fixed
from .floating import Floats, adjoint, cholesky, product, total
from .forms import most_difference, pairs_for, trial_words, with_adjoints

MOST_FULL = 16  # the size up to which all n(n+1)/2 unknowns are taken at once


class Approximation:
    """The pairs, each divided by the norm of its G, to twice the digits of the tolerance."""

    def __init__(self, problem: Problem, tol: Fraction) -> None:
        self.form, self.tol, self.n = problem.question.form, tol, problem.n
        self.bits = 2 * (tol.denominator // tol.numerator).bit_length() + 100
        self.context = float_context(self.bits)
        scaled = [fixed(M, problem.scale, self.bits) for M in problem.matrices]
        self.sizes = [F.norm() * factor for F, factor in scaled]  # the norms of the matrices
        if self.form == "equivalent":
            self.sizes[0] = self.sizes[1] = self.sizes[0] or self.sizes[1]
        self.matrices = [F.times(c / (size or 1)) for (F, c), size in zip(scaled, self.sizes)]
        self.pairs = pairs_for(self.form, self.matrices)

    @property
    def is_symmetric(self) -> bool:
        return self.form != "equivalent"

    def floats(self, F: Fixed) -> Floats:
        context, rows = self.context, zip(integer_rows(F.real), integer_rows(F.imag))
        unit = context.ldexp(1, -F.bits)
        return [[context.mpc(a, b) * unit for a, b in zip(*row)] for row in rows]

    def float_pairs(self) -> list[tuple[Floats, Floats]]:
        return [(self.floats(G), self.floats(H)) for G, H in with_adjoints(self.pairs)]

    def float_tol(self) -> Any:
        return self.context.mpf(self.tol.numerator) / self.tol.denominator

    def separating_word(self) -> str | None:
        """A word whose two traces differ by more than the tolerance can explain."""
        left, right = (Products(side, Fixed.__matmul__) for side in zip(*with_adjoints(self.pairs)))
        for word in trial_words(self.form, len(self.pairs), self.n):
            a, b = (left[word] - right[word]).trace()
            bound = most_difference(self.form, len(word), self.n, self.tol) * Fraction(1001, 1000)
            if a * a + b * b > bound**2:
                return word
        return None

    def has_no_near_solution(self) -> bool:
        """Whether the least singular value of the equations rules out every unitary S.

        S has norm sqrt(n), and leaves the residual of U in each equation.
        """
        if self.n > MOST_FULL:
            return False
        pairs = self.float_pairs()
        places = places_in([range(self.n)], self.is_symmetric)
        gram = normal_equations(self.context, pairs, places, self.is_symmetric)
        bound = 1.005 * len(pairs) * self.float_tol() ** 2 / self.n
        return cholesky(self.context, gram, -bound) is not None


def places_in(blocks: Sequence[range], is_symmetric: bool) -> list[tuple[int, int]]:
    """The unknowns of a block diagonal X."""
    return [(j, k) for block in blocks for j in block for k in block if k <= j or not is_symmetric]


def normal_equations(
    context: Any,
    pairs: Sequence[tuple[Floats, Floats]],
    places: list[tuple[int, int]],
    is_symmetric: bool,
) -> Floats:
    """The lower triangle of L*L, where L(X) is all the GX - XH and X lives on `places`.

    For a symmetric X, an unknown off the diagonal is sqrt(2) times the entry.
    """
    half, stars = context.sqrt(0.5), [(adjoint(G), adjoint(H)) for G, H in pairs]
    left = total(product(context, P, G) for (G, _), (P, _) in zip(pairs, stars))
    right = total(product(context, H, Q) for (_, H), (_, Q) in zip(pairs, stars))

    def entry(a: int, b: int, c: int, d: int) -> Any:
        value = -2 * context.fdot((P[a][c], H[d][b]) for (_, H), (P, _) in zip(pairs, stars))
        return value + (left[a][c] if b == d else 0) + (right[d][b] if a == c else 0)

    def shaped(a: int, b: int, c: int, d: int) -> Any:
        if not is_symmetric:
            return entry(a, b, c, d)
        return (entry(a, b, c, d) + entry(a, b, d, c)) * half ** ((a == b) + (c == d))

    return [[shaped(a, b, *other) for other in places[: k + 1]] for k, (a, b) in enumerate(places)]
