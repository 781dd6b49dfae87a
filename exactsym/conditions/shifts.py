"""Weighted shifts of any size.

Zero weights cut a shift into irreducible shifts. Each is determined by the moduli of its weights,
and its transpose has them in reverse. So the whole is UECSM exactly when the pieces can be matched
with their reversals, where a piece may be its own match.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from ..linear.matrix import Matrix
from ..numbers.tower import Number
from ..numbers.zero import is_zero

_MOST_FREE_WEIGHTS = 9
_MOST_PATTERNS = 3000

Pairs = frozenset[tuple[int, int]]  # weights with equal moduli; weight -1 is zero


def shift_systems(T: Matrix) -> list[list[Number]] | None:
    """Systems of equations, one of which holds exactly when T is UECSM. None for other matrices."""
    chains = _chains(T)
    if chains is None:
        return None
    weights = [w for chain in chains for w in (*chain, T.tower.zero)]
    free = [k for k, w in enumerate(weights) if w.varies]
    if len(free) > _MOST_FREE_WEIGHTS:
        return None
    squares = [w.abs2() for w in weights]
    patterns: dict[Pairs, dict[int, int]] = {}
    for vanishes in product((False, True), repeat=len(free)):
        zeros = [k for k, flag in zip(free, vanishes) if flag]
        pieces: list[list[int]] = [[]]
        for k, w in enumerate(weights):
            pieces[-1:] = [pieces[-1], []] if k in zeros or not w else [[*pieces[-1], k]]
        for pairs in _matchings([piece for piece in pieces if len(piece) > 1], squares):
            label = {k: j for j, k in pairs} | dict.fromkeys(zeros, -1)
            patterns[pairs | {(-1, k) for k in zeros}] = label
            if len(patterns) > _MOST_PATTERNS:
                return None
    return [
        [squares[j] - squares[k] if j >= 0 else weights[k] for j, k in sorted(pairs)]
        for pairs, label in patterns.items()
        if not any(
            other != pairs and all(label.get(j, j) == label.get(k, k) for j, k in other)
            for other in patterns
        )
    ]


def _matchings(pieces: list[list[int]], squares: list[Number]) -> Iterator[Pairs]:
    if not pieces:
        yield frozenset()
        return
    first = pieces[0]
    for other in pieces:
        pairs = {(min(j, k), max(j, k)) for j, k in zip(first, other[::-1]) if j != k}
        gaps = [squares[j] - squares[k] for j, k in pairs]
        if len(other) == len(first) and all(gap.varies or is_zero(gap) for gap in gaps):
            rest = [piece for piece in pieces[1:] if piece is not other]
            yield from (more | pairs for more in _matchings(rest, squares))


def _chains(T: Matrix) -> list[list[Number]] | None:
    """The weights along each path, if T is a scalar plus a permuted direct sum of shifts."""
    if not all(is_zero(row[k] - T.rows[0][0]) for k, row in enumerate(T.rows)):
        return None
    arrows = [
        (j, k)
        for j, row in enumerate(T.rows)
        for k, x in enumerate(row)
        if j != k and not is_zero(x)
    ]
    following = dict(arrows)
    if len(set(following.values())) < len(arrows):
        return None
    chains: list[list[Number]] = []
    for j in sorted(following.keys() - set(following.values())):
        chains.append([])
        while j in following:
            chains[-1].append(T.rows[j][following[j]])
            j = following[j]
    return chains if sum(len(chain) for chain in chains) == len(arrows) else None
