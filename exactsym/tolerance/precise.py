"""Deciding to a tolerance in mpmath, at twice the digits that the tolerance has."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from random import Random
from typing import Any

from ..enclosures.intervals import to_fraction
from ..linear.decimals import Decimals
from ..linear.matrix import Matrix
from ..linear.values import Entry, Value
from ..numbers.tower import Number
from . import floating
from .bounds import MOST_FULL, Approximation, normal_equations
from .floating import Floats, adjoint, product, transpose
from .outcome import Outcome, digits_for

_MOST_UNKNOWNS = 300


def decide(T: Matrix, scale: Number, tol: Fraction) -> Outcome:
    near = Approximation(T, tol)
    if word := near.separating_word():
        return Outcome(word=word)
    context, F = near.context, near.floats()
    least = context.inf
    for U in _candidates(context, F, near.float_tol()):
        residual = _asymmetry(context, product(context, adjoint(U), F, U))
        if residual <= near.float_tol() * 0.999:  # room for rounding U to the digits shown
            return Outcome(_witness(near, scale, U), residual=residual)
        least = min(least, residual)
    return Outcome(by_singular_value=near.has_no_near_solution(), residual=least)


def _witness(near: Approximation, scale: Number, U: Floats) -> dict[str, Decimals]:
    context, digits = near.context, digits_for(near.tol)
    values = ([Entry((Value(x, scale),)).decimal(digits + 5) for x in row] for row in near.T.rows)
    T = [
        [context.mpc(*[context.mpf(x.numerator) / x.denominator for x in z]) for z in row]
        for row in values
    ]
    matrices = {
        "S": product(context, U, transpose(U)),
        "U": U,
        "U*TU": product(context, adjoint(U), T, U),
    }
    return {name: _shown(A, digits) for name, A in matrices.items()}


def _shown(A: Floats, digits: int) -> Decimals:
    real, imag = (
        [[to_fraction(getattr(x, part)._mpf_) for x in row] for row in A]
        for part in ("real", "imag")
    )
    unit = Fraction(max(abs(x) for row in real + imag for x in row) or 1, 10 ** (digits + 5))
    real_rows, imag_rows = (
        [[round(x / unit) for x in row] for row in part] for part in (real, imag)
    )
    return Decimals(real_rows, imag_rows, digits, unit)


def _asymmetry(context: Any, A: Floats) -> Any:
    return context.norm([A[j][k] - A[k][j] for j in range(len(A)) for k in range(len(A))])


def _eigenvectors(context: Any, H: Floats) -> tuple[list[Any], Floats]:
    values, Q = context.eighe(context.matrix(H))
    return list(values), Q.tolist()


def _candidates(context: Any, T: Floats, tol: Any) -> Iterator[Floats]:
    """Unitaries to try, the cheapest first.

    In an eigenbasis of a Hermitian combination H of T and T*, an intertwiner is block diagonal,
    one block for each eigenvalue. Close eigenvalues share a block; wider blocks cost more and
    are more accurate.
    """
    n, random = len(T), Random(0)
    yield [[context.mpc(j == k) for k in range(n)] for j in range(n)]
    turn = context.expj(0.9)
    H = [[turn * x + (turn * y).conjugate() for x, y in zip(*pair)] for pair in zip(T, zip(*T))]
    values, Q = _eigenvectors(context, H)
    G = product(context, adjoint(Q), T, Q)
    tried: list[list[range]] = []
    for gap in (10 * tol, context.sqrt(tol) / n, 0.1 / n, 0.5 / n, 5):
        cuts = [0, *(k for k in range(1, n) if values[k] - values[k - 1] > gap), n]
        blocks = [range(a, b) for a, b in zip(cuts, cuts[1:])]
        places = [(j, k) for block in blocks for j in block for k in range(block.start, j + 1)]
        most = _MOST_UNKNOWNS if not tried else MOST_FULL * (MOST_FULL + 1) // 2
        if blocks in tried or len(places) > max(most, 3 * n):
            continue
        tried.append(blocks)
        gram = normal_equations(context, G, places)
        for damping in (tol / 100, tol):
            if L := floating.cholesky(context, gram, damping**2 / n):
                x = [context.mpc(random.gauss(0, 1), random.gauss(0, 1)) for _ in places]
                for _ in range(2):
                    x = floating.cholesky_solve(context, L, x)
                    V = _takagi(context, dict(zip(places, x)), blocks)
                    S = product(context, V, transpose(V))
                    x = [S[j][k] * (1 if j == k else context.sqrt(2)) for j, k in places]
                yield product(context, Q, V)


def _takagi(context: Any, x: dict[tuple[int, int], Any], blocks: list[range]) -> Floats:
    """A unitary V for which V V^t is the unitary factor of the block diagonal symmetric X."""
    n, half = blocks[-1].stop, context.sqrt(0.5)
    V = [[context.mpc(0)] * n for _ in range(n)]
    for block in blocks:
        m = len(block)
        X = [[x[max(j, k), min(j, k)] * (1 if j == k else half) for k in block] for j in block]
        # v -> X conj(v) is real symmetric on (re v, im v), with eigenvalues ± singular values.
        upper = [[z.real for z in row] + [z.imag for z in row] for row in X]
        lower = [[z.imag for z in row] + [-z.real for z in row] for row in X]
        W = context.eigsy(context.matrix(upper + lower))[1]
        for j in range(m):
            V[block[j]][block.start : block.stop] = [
                context.mpc(W[j, k], W[m + j, k]) for k in range(m, 2 * m)
            ]
    return _orthonormal(context, V)


def _orthonormal(context: Any, V: Floats) -> Floats:
    """Gram-Schmidt on the columns: a nearly singular X leaves them only nearly orthogonal."""
    columns: Floats = []
    for k, v in enumerate(transpose(V)):
        for _ in range(2):
            for u in columns:
                if overlap := context.fdot(v, u, conjugate=True):
                    v = [a - overlap * b for a, b in zip(v, u)]
            size = context.norm(v)
            v = [a / size for a in v] if size else [context.expj(j * j + k) for j in range(len(v))]
        columns.append(v)
    return transpose(columns)
