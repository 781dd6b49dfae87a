"""Unitaries that may make T symmetric, found with LAPACK. Whoever takes one has to check it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy
from numpy.linalg import eigh, norm, qr, svd

Array = Any

_MOST_WORK = 2e10  # rows times columns squared, of one least-squares problem


def unitaries(T: Array, tol: float) -> Iterator[Array]:
    """For |T| = 1, the cheapest first."""
    n, random = len(T), numpy.random.default_rng(0)
    if norm(T - T.T) <= tol:
        yield numpy.eye(n, dtype=complex)
    shifted = T - numpy.eye(n) * T.trace() / n
    size = float(norm(shifted)) or 1.0
    shifted, tol = shifted / size, tol / size
    yield from _by_propagation(shifted, min(max(tol, 1e-12 / size), 1e-3 / n), random)
    yield from _by_least_squares(shifted, tol, random)


def takagi(X: Array) -> Array:
    """A unitary V for which V V^t is the unitary factor of the symmetric X."""
    n = len(X)
    # v -> X conj(v) is real symmetric on (re v, im v), with eigenvalues ± singular values.
    values, W = eigh(numpy.block([[X.real, X.imag], [X.imag, -X.real]]))
    V = W[:n, : n - 1 : -1] + 1j * W[n:, : n - 1 : -1]
    if values[n] > values[-1] / 100:
        return V
    Q, R = qr(V)  # a nearly singular X leaves the columns only nearly orthogonal
    return Q * numpy.where(R.diagonal().real < 0, -1, 1)


def _clusters(values: Array, gap: float) -> list[slice]:
    cuts = [0, *(numpy.flatnonzero(numpy.diff(values) > gap) + 1), len(values)]
    return [slice(a, b) for a, b in pairwise(map(int, cuts))]


def _generic_hermitian(T: Array) -> Array:
    """A Hermitian polynomial in T and T*. Its eigenvalues repeat only as summands of T do."""
    A = T * len(T) ** 0.5
    B = (0.62 + 0.78j) * A + A @ ((0.21 - 0.13j) * A + 0.17 * A.conj().T)
    return B + B.conj().T


def _unitary_factor(M: Array) -> Array:
    if len(M) == 1:
        return M / abs(M) if M[0, 0] else M + 1
    left, _, right = svd(M)
    return left @ right


def _by_propagation(T: Array, gap: float, random: Any) -> Iterator[Array]:
    """Y with T Y = Y T^t takes each eigenspace of h(T^t) to that of h(T), for a polynomial h.

    Between two eigenspaces, T is a multiple of a unitary. So the block of Y on one fixes the block
    on the other, and the strongest such links make a tree that fixes Y. Then X = Y + Y^t.
    """
    (values, P), (_, Q) = eigh(_generic_hermitian(T)), eigh(_generic_hermitian(T.T))
    mixed = T + (0.3 + 0.5j) * T.conj().T
    G, H = P.conj().T @ mixed @ P, Q.conj().T @ mixed.T @ Q
    blocks = _clusters(values, 10 * gap * len(T) ** 0.5)
    links = _strongest_links(G, blocks)
    Y = random.normal(size=T.shape) + 1j * random.normal(size=T.shape)
    for _ in range(2):  # the second round starts from the first one's S
        start, Y = Y, numpy.zeros_like(Y)
        for a, b in links:
            if a is None:
                Y[b, b] = _unitary_factor(start[b, b])
            elif norm(G[a, b]) > norm(G[b, a]):  # G_ab Y_b = Y_a H_ab
                Y[b, b] = _unitary_factor(G[a, b].conj().T @ Y[a, a] @ H[a, b])
            else:
                Y[b, b] = _unitary_factor(G[b, a] @ Y[a, a] @ H[b, a].conj().T)
        X = P @ Y @ Q.conj().T
        yield (U := takagi(X + X.T))
        Y = P.conj().T @ (U @ U.T) @ Q


def _strongest_links(G: Array, blocks: list[slice]) -> list[tuple[slice | None, slice]]:
    """(parent, block) in the order of Prim's algorithm; a block that nothing reaches has None."""
    starts, sizes = numpy.array([(b.start, b.stop - b.start) for b in blocks]).T
    weights = numpy.add.reduceat(numpy.add.reduceat(abs(G) ** 2, starts, 0), starts, 1)
    weights = (weights + weights.T) * (sizes[:, None] == sizes)
    best, parents, links = numpy.zeros(len(blocks)), numpy.zeros(len(blocks), int), []
    for _ in blocks:
        k = best.argmax()
        links.append((blocks[parents[k]] if best[k] > 1e-26 else None, blocks[k]))
        weights[:, k] = best[k] = -1
        better = weights[k] > best
        best[better], parents[better] = weights[k, better], k
    return links


def _by_least_squares(T: Array, tol: float, random: Any) -> Iterator[Array]:
    """In an eigenbasis of T + T*, turned, X is block diagonal. Close eigenvalues share a block."""
    n, turned = len(T), T * numpy.exp(0.9j)
    values, Q = eigh(turned + turned.conj().T)
    G, tried = Q.conj().T @ T @ Q, []
    for gap in (tol**0.5 / n, 1e-3 / n, 0.1 / n, 0.5 / n, 5):
        blocks = _clusters(values, gap)
        places = [
            (j, k) for b in blocks for j in range(b.start, b.stop) for k in range(b.start, j + 1)
        ]
        probes = min(max(b.stop - b.start for b in blocks) + 4, n)
        if blocks in tried or 2 * n * probes * len(places) ** 2 > _MOST_WORK:
            continue
        tried.append(blocks)
        j, k = numpy.array(places).T
        weights = numpy.where(j == k, 0.5, 0.5**0.5)  # the unknowns have the norm of X
        W = qr(random.normal(size=(n, probes)))[0] * (n / probes) ** 0.5
        equations = numpy.vstack([_equations(M, W, j, k) for M in (G, G.conj().T)]) * weights
        _, sizes, V = svd(qr(equations, mode="r"))
        for damping in (tol / 100, tol):
            x = random.normal(size=len(j)) + 1j * random.normal(size=len(j))
            for _ in range(2):  # inverse iteration, and then the nearest unitary
                x = V.conj().T @ ((V @ x) / (sizes**2 + damping**2 / n))
                X = numpy.zeros((n, n), complex)
                X[j, k] = weights * x / norm(x)
                U = takagi(X + X.T)
                x = (U @ U.T)[j, k] / weights
            yield Q @ U


def _equations(G: Array, W: Array, j: Array, k: Array) -> Array:
    """The matrix of x -> (G X - X G^t) W, where x holds the entries (j, k) of the symmetric X."""
    rows, moved, columns = numpy.zeros((*W.shape, len(j)), complex), G.T @ W, numpy.arange(len(j))
    for a, b in ((j, k), (k, j)):
        rows += G[:, None, a] * W[b].T
        rows[a, :, columns] -= moved[b]
    return rows.reshape(-1, len(j))
