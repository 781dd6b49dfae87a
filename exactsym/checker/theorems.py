"""Systems of equations, one of which holds exactly where a matrix is UECSM, by a cited theorem."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import groupby, product

from .algebra import Poly
from .matrices import Pairs, Polynomials
from .model import Model
from .numbers import TRACE_THEOREM, complete_words
from .report import require

_SHIFT_THEOREM = "the rule for weighted shifts (exactsym's manual)"
_MOST_FREE_WEIGHTS = 14

Pattern = frozenset[
    tuple[int, int]
]  # rows whose weights have equal moduli; row -1 has the weight 0


def systems_of(model: Model, pairs: Pairs) -> list[list[Poly]]:
    require(model.claim.is_lone, "no theorem is known for this form")
    if pairs.n <= 4:
        model.claim.report.cited += [TRACE_THEOREM] * (pairs.n > 2)
        return [list(map(pairs.difference, complete_words(pairs.n)))]
    model.claim.report.cited.append(_SHIFT_THEOREM)
    weights, paths = _shift(pairs.pairs[0][0])
    squares = {j: model.algebra.times(w, model.conjugate(w)) for j, w in weights.items()}
    listed = [frozenset(map(tuple, pattern)) for pattern in model.data["patterns"]]
    true = set(_patterns(model, weights, squares, paths))
    require(set(listed) <= true, "a pattern is not one of this shift")
    for pattern in true:
        label = {k: j for j, k in pattern if j >= 0} | {k: -1 for j, k in pattern if j < 0}
        implies = (all(label.get(j, j) == label.get(k, k) for j, k in other) for other in listed)
        require(any(implies), "the cases leave something out")
    return [[squares[j] - squares[k] if j >= 0 else weights[k] for j, k in p] for p in listed]


def _shift(T: Polynomials) -> tuple[dict[int, Poly], list[list[int]]]:
    """(the weight in each row, the rows along each path), for a scalar plus a sum of shifts."""
    is_zero, otherwise = T.algebra.is_zero, "the matrix is not a weighted shift"
    require(all(is_zero(row[k] - T.rows[0][0]) for k, row in enumerate(T.rows)), otherwise)
    arrows = [
        (j, k) for j, k in product(range(T.n), repeat=2) if j != k and not is_zero(T.rows[j][k])
    ]
    following, paths = dict(arrows), []
    require(len(set(following.values())) == len(arrows), otherwise)
    for j in following.keys() - set(following.values()):
        paths.append([j])
        while (j := following[j]) in following:
            paths[-1].append(j)
    require(sum(map(len, paths)) == len(arrows), otherwise)
    return {j: T.rows[j][k] for j, k in arrows}, paths


def _patterns(
    model: Model, weights: dict[int, Poly], squares: dict[int, Poly], paths: list[list[int]]
) -> Iterator[Pattern]:
    """Zero weights cut the paths, and each piece is matched with a reversed one or with itself."""
    algebra = model.algebra
    free = [j for j, w in weights.items() if algebra.varies(w)]
    require(len(free) <= _MOST_FREE_WEIGHTS, "the shift has too many parameters")

    def matchings(pieces: Sequence[list[int]]) -> Iterator[Pattern]:
        algebra.spend(20)
        if not pieces:
            yield frozenset()
        for other in (piece for piece in pieces if len(piece) == len(pieces[0])):
            found = {(min(j, k), max(j, k)) for j, k in zip(pieces[0], other[::-1]) if j != k}
            gaps = [squares[j] - squares[k] for j, k in found]
            if all(algebra.varies(gap) or algebra.is_zero(gap) for gap in gaps):
                rest = [piece for piece in pieces[1:] if piece is not other]
                yield from (more | found for more in matchings(rest))

    for flags in product((False, True), repeat=len(free)):
        zeros = {j for j, flag in zip(free, flags) if flag}
        pieces = [
            list(run) for path in paths for cut, run in groupby(path, zeros.__contains__) if not cut
        ]
        for pattern in matchings([piece for piece in pieces if piece[1:]]):
            yield pattern | {(-1, j) for j in zeros}
