"""Eigenvalues and spectral projections of a Hermitian matrix."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cmp_to_key
from typing import NamedTuple

from ..errors import EffortError
from ..numbers.division import inverse, primitive, reciprocal
from ..numbers.norms import from_power_sums
from ..numbers.radicals import square_root
from ..numbers.roots import adjoin_real_roots, indeterminate
from ..numbers.tower import Number, deflate, evaluate
from ..numbers.zero import is_zero, sign
from .elimination import Echelon, sparse
from .factoring import factors
from .matrix import Matrix


class Eigenspace(NamedTuple):
    """H has the eigenvalue root/scale. `projection` is `weight` times the orthogonal projection."""

    root: Number
    scale: Number
    quotient: list[Number]  # of the minimal polynomial by x - root
    powers: list[Matrix]  # of scale*H

    @property
    def weight(self) -> Number:
        return evaluate(self.quotient, self.root)

    def column(self, k: int) -> list[Number]:
        """A column of `projection`. For a simple spectrum, that is adj(root*I - H)."""
        dot = self.root.tower.dot
        rows = range(self.powers[0].n)
        return [dot(self.quotient, [P.rows[j][k] for P in self.powers]) for j in rows]

    def projection(self) -> Matrix:
        return Matrix.from_columns(map(self.column, range(self.powers[0].n)))

    def dimension(self) -> int:
        trace = self.root.tower.dot(self.quotient, [P.trace() for P in self.powers])
        return next(k for k in range(1, self.powers[0].n + 1) if is_zero(trace - self.weight * k))


def eigenspaces(H: Matrix) -> list[Eigenspace]:
    """One for each distinct eigenvalue, ascending unless there are parameters."""
    tower = H.tower
    powers = [Matrix.scalar(tower.one, H.n), H]
    sums = [tower.rational(H.n), H.trace()]
    # The Gram matrix of I, H, H**2, ... is the Hankel matrix of the traces of the powers.
    for degree in range(1, H.n + 1):
        if degree > 1:
            powers.append(powers[-1] * H)
            sums.append(powers[-1].trace_of_product(powers[-2]))
        sums.append(powers[-1].trace_of_product(powers[-1]))
        if degree == H.n:
            polynomial, scale = from_power_sums(sums[1 : degree + 1]), tower.one
            break
        gram = [sums[k : k + degree + 1] for k in range(degree + 1)]
        if kernel := _kernel(gram):
            polynomial, scale = _monic(kernel)
            break
    if scale != tower.one:
        powers = [P * scale**k for k, P in enumerate(powers)]
    roots = real_spectrum(polynomial)
    return [Eigenspace(root, scale, deflate(polynomial, root), powers) for root in roots]


def _kernel(gram: list[list[Number]]) -> list[Number] | None:
    if len(gram) <= 3 and not is_zero(
        Matrix(gram).determinant()
    ):  # the usual case, with no division
        return None
    kernel = Echelon(gram[0][0].tower, len(gram), map(sparse, gram)).kernel()
    return kernel[0] if kernel else None


def _monic(coefficients: list[Number]) -> tuple[list[Number], Number]:
    """(p, s) with p monic, whose roots are s > 0 times the roots of the given polynomial."""
    tower = coefficients[0].tower
    cofactor, lead = reciprocal(coefficients[-1])
    *lower, lead = primitive([c * cofactor for c in coefficients[:-1]] + [lead])
    if lead.is_rational:
        return [c * lead.den / lead.fraction.numerator for c in lower] + [tower.one], tower.one
    if not lead.varies and sign(lead) < 0:
        lower, lead = [-c for c in lower], -lead
    return [c * lead ** (len(lower) - 1 - k) for k, c in enumerate(lower)] + [tower.one], lead


def real_spectrum(coefficients: Sequence[Number]) -> list[Number]:
    """The roots, ascending, of a monic polynomial whose roots are real and simple."""
    tower = coefficients[0].tower
    x = indeterminate(tower)
    parts = [f.coefficients(x) for f in factors(evaluate(coefficients, x.number), x.alone)]
    if sum(len(part) - 1 for part in parts) != len(coefficients) - 1 or not all(
        part[-1].is_algebraic for part in parts
    ):
        parts = [list(coefficients)]
    roots = []
    for part in parts:
        scale = inverse(part[-1])
        roots += _irreducible_roots([(c * scale).real() for c in part])
    if any(root.varies for root in roots):
        return roots
    return sorted(roots, key=cmp_to_key(_compare))


def _compare(a: Number, b: Number) -> int:
    return sign(a - b)


def _irreducible_roots(monic: list[Number]) -> list[Number]:
    degree = len(monic) - 1
    if degree == 1:
        return [-monic[0]]
    if degree == 2:
        root = square_root(monic[1] * monic[1] - monic[0] * 4, nonnegative=True)
        return [(-monic[1] - root) / 2, (root - monic[1]) / 2]
    if monic[0] and not any(monic[1::2]):  # the roots come in pairs, and their squares are simpler
        roots = [square_root(x, nonnegative=True) for x in _irreducible_roots(monic[::2])]
        return [*(-x for x in reversed(roots)), *roots]
    if any(c.varies for c in monic):
        raise EffortError("the eigenvalues are roots of an irreducible polynomial with parameters")
    return adjoin_real_roots(monic)
