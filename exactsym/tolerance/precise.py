"""Deciding to a tolerance in mpmath, at twice the digits that the tolerance has."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random
from typing import Any

from ..enclosures.intervals import to_fraction
from ..intertwiners.problem import Problem
from ..linear.fixed import Fixed
from . import floating
from .bounds import MOST_FULL, Approximation, normal_equations, places_in
from .floating import Floats, adjoint, product, times, total, transpose
from .forms import defect
from .outcome import Outcome, digits_for, named

_MOST_UNKNOWNS = 300


def decide(problem: Problem, tol: Fraction) -> Outcome:
    near = Approximation(problem, tol)
    if word := near.separating_word():
        return Outcome(word=word)
    least = None
    for floats in _candidates(near):
        parts = (
            [[to_fraction(getattr(x, k)._mpf_) for x in row] for row in floats]
            for k in ("real", "imag")
        )
        U = Fixed.of(next(parts), next(parts), near.bits)
        images = [U.adjoint() @ G @ U for G, _ in near.pairs]
        residual = max(defect(near.form, Z, H).norm() for Z, (_, H) in zip(images, near.pairs))
        if residual <= tol * Fraction(999, 1000):  # room for rounding U to the digits shown
            found = [(U @ U.transpose(), Fraction(1)), (U, Fraction(1)), *zip(images, near.sizes)]
            decimals = [M.decimals(digits_for(tol), size) for M, size in found]
            return Outcome(named(problem.question, decimals), residual=residual)
        least = residual if least is None else min(least, residual)
    return Outcome(by_singular_value=near.has_no_near_solution(), residual=least)


def _eigenvectors(context: Any, H: Floats) -> tuple[list[Any], Floats]:
    values, Q = context.eighe(context.matrix(H))
    return list(values), Q.tolist()


def _hermitian(near: Approximation, side: Sequence[Floats]) -> Floats:
    """A generic Hermitian element. For a symmetric X, that of the H is the transpose of this."""
    context, random = near.context, Random(0)
    turns = [
        random.uniform(0.5, 1) if near.form == "real" else context.expj(0.9 + k)
        for k in range(len(side) // 2)
    ]
    H = total(map(times, turns, side[::2]))
    if near.form == "real":
        H = total([H, times(0.37, product(context, H, side[-1]))])
    return times(2 / len(side), total([H, adjoint(H)]))


def _candidates(near: Approximation) -> Iterator[Floats]:
    """Unitaries to try, the cheapest first.

    In eigenbases of one Hermitian element on both sides, an intertwiner is block diagonal, one
    block for each eigenvalue. Close eigenvalues share a block; wider blocks cost more and are more
    accurate.
    """
    context, tol, n, random = near.context, near.float_tol(), near.n, Random(0)
    yield [[context.mpc(j == k) for k in range(n)] for j in range(n)]
    pairs, is_symmetric = near.float_pairs(), near.is_symmetric
    values, P = _eigenvectors(context, _hermitian(near, [G for G, _ in pairs]))
    Q = transpose(adjoint(P))
    if not is_symmetric:
        Q = _eigenvectors(context, _hermitian(near, [H for _, H in pairs]))[1]
    turned = []
    for G, H in pairs[::2]:
        G = product(context, adjoint(P), G, P)
        is_transposed = near.form in (None, "symmetric")
        H = transpose(G) if is_transposed else product(context, adjoint(Q), H, Q)
        turned += [(G, H), (adjoint(G), adjoint(H))]
    tried: list[list[range]] = []
    for gap in (10 * tol, context.sqrt(tol) / n, 0.1 / n, 0.5 / n, 10):
        cuts = [0, *(k for k in range(1, n) if values[k] - values[k - 1] > gap), n]
        blocks = [range(a, b) for a, b in zip(cuts, cuts[1:])]
        places = places_in(blocks, is_symmetric)
        most = _MOST_UNKNOWNS if not tried else MOST_FULL * (MOST_FULL + 1) // 2
        if blocks in tried or len(places) > max(most, 3 * n):
            continue
        tried.append(blocks)
        gram = normal_equations(context, turned, places, is_symmetric)
        for damping in (tol / 100, tol):
            if L := floating.cholesky(context, gram, damping**2 / n):
                x = [context.mpc(random.gauss(0, 1), random.gauss(0, 1)) for _ in places]
                for _ in range(2):  # inverse iteration, and then the nearest unitary
                    x = floating.cholesky_solve(context, L, x)
                    V = (_takagi if is_symmetric else _polar)(context, dict(zip(places, x)), blocks)
                    S = product(context, V, transpose(V)) if is_symmetric else V
                    x = [S[j][k] * context.sqrt(1 + (is_symmetric and j != k)) for j, k in places]
                yield product(context, P, V, *([] if is_symmetric else [adjoint(Q)]))


def _polar(context: Any, x: dict[tuple[int, int], Any], blocks: list[range]) -> Floats:
    """The unitary factor of the block diagonal X."""
    V = [[context.mpc(0)] * blocks[-1].stop for _ in range(blocks[-1].stop)]
    for block in blocks:
        left, _, right = context.svd_c(context.matrix([[x[j, k] for k in block] for j in block]))
        for j, row in zip(block, (left * right).tolist()):
            V[j][block.start : block.stop] = row
    return _orthonormal(context, V)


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
