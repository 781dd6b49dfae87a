"""S, U and U*TU, as far as a result has them. The verdict does not rest on them."""

from __future__ import annotations

from itertools import product
from random import SystemRandom

import sympy

from ..conversion.generators import is_plain
from ..enclosures.boxes import Boxes, adjoint, transpose
from ..enclosures.intervals import (
    excludes_zero,
    interval_context,
    is_bounded,
    magnitude,
    precisions,
    width,
)
from ..formulas.definitions import SPECIAL
from ..formulas.evaluation import enclose_formula
from ..formulas.symbols import nearest_admitted, sorted_symbols
from ..formulas.tree import Entries, Gaussian, calls_in, gaussian, size_of, symbols_in
from ..intertwiners.equations import is_intertwiner
from ..intertwiners.problem import converted
from ..linear.matrix import Matrix
from ..numbers.enclosing import enclose
from ..numbers.tower import Number
from ..numbers.zero import is_zero
from .core import Claim, require

_MOST_SIZE = 100  # signs and numbers in an entry that is still multiplied out exactly
_LEAST_BITS = 1000  # 300 digits


def check_witness(claim: Claim) -> None:
    given = claim.witness
    require(not given or claim.verdict == "yes", "only a yes has a witness")
    require("unitary" in given or "symmetric" not in given, "U*TU is given without U")
    require(all(len(rows) == claim.problem.n for rows in given.values()), "its sizes differ")
    entries = [x for rows in given.values() for row in rows for x in row]
    is_long = "unitary" in given and max(map(size_of, entries)) > _MOST_SIZE
    is_long = is_long and not any(f.name in SPECIAL for f in calls_in(entries))  # slow to enclose
    if is_long and not claim.problem.symbols and not any(map(symbols_in, entries)):
        numbers = [x for f in calls_in(entries) for x in f.args] + entries
        longest = max(abs(k).bit_length() for x in numbers if isinstance(x, Gaussian) for k in x)
        _check_in_intervals(claim, _LEAST_BITS + 2 * longest)
    else:
        _check_exactly(claim)


def _check_in_intervals(claim: Claim, agreement: int) -> None:
    """Each equation holds to that many bits. Exact products would take minutes."""

    def boxes(rows: Entries, bits: int) -> Boxes:
        return [
            [interval_context(bits).mpc(0) + enclose_formula(x, bits) for x in row] for row in rows
        ]

    for bits in precisions(agreement + 128):
        T = boxes(claim.problem.entries, bits)
        given = {key: boxes(rows, bits) for key, rows in claim.witness.items()}
        U, size = given["unitary"], max(0, *(magnitude(x) for row in T for x in row))
        image, indices = _product(adjoint(U), _product(T, U)), range(len(T))
        equations = {
            "U is not unitary": (
                _product(adjoint(U), U),
                [[int(j == k) for k in indices] for j in indices],
                0,
            ),
            "U*TU is not symmetric": (image, transpose(image), size),
        }
        if "symmetric" in given:
            equations["the symmetric matrix is not U*TU"] = (image, given["symmetric"], size)
        if "conjugation" in given:
            equations["U U^t is not the conjugation"] = (
                _product(U, transpose(U)),
                given["conjugation"],
                0,
            )
        is_sharp = True
        for otherwise, (left, right, scale) in equations.items():
            errors = [x - y for rows in zip(left, right) for x, y in zip(*rows)]
            require(not any(map(excludes_zero, errors)), otherwise)
            is_sharp &= max(map(width, errors)) < scale - agreement
        if is_sharp:
            return


def _product(A: Boxes, B: Boxes) -> Boxes:
    return [[sum(x * y for x, y in zip(row, column)) for column in zip(*B)] for row in A]


def _check_exactly(claim: Claim) -> None:
    """Each column of U keeps its own denominator."""
    given, convert = claim.witness, claim.converter
    T, t = claim.problem.T, claim.problem.scale
    if "conjugation" in given:
        S, s = claim.exact(given["conjugation"])
        require(
            not s.varies and is_intertwiner(T, S), "the conjugation is not symmetric with TS = ST^t"
        )
        if "unitary" not in given:
            require(
                (S * S.adjoint).equals(Matrix.scalar(s * s, T.n)), "the conjugation is not unitary"
            )
    if "unitary" not in given:
        return
    columns, u = zip(*(converted(convert, [column]) for column in zip(*given["unitary"])))
    U = Matrix.from_columns(column.flat for column in columns)
    require(not any(d.varies for d in u), "U depends on the parameters")
    gram, image = (U.adjoint * U).rows, (U.adjoint * (T * U)).rows
    for j, k in product(range(T.n), repeat=2):
        require(is_zero(gram[j][k] - u[j] * u[k] * (j == k)), "U is not unitary")
        require(is_zero(image[j][k] - image[k][j]), "U*TU is not symmetric")
        if "symmetric" in given:
            top, bottom = convert.ratio(given["symmetric"][j][k])
            require(
                _vanishes(image[j][k] * bottom - top * (u[j] * u[k] * t)),
                "the symmetric matrix is not U*TU",
            )
    if "conjugation" in given:  # for a unitary U, this is S = U U^t
        require((S * U.conjugate()).equals(U * s), "U U^t is not the conjugation")


def _vanishes(x: Number) -> bool:
    """Functions of the parameters can be related in ways that the tower misses, so try points."""
    if is_zero(x):
        return True
    varying, random = x.tower.closure(x.generators) & x.tower.varying, SystemRandom()
    if all(map(is_plain, varying)):
        return False

    def value(symbol: sympy.Symbol) -> Gaussian:
        real, imag = (random.randint(-(10**6), 10**6) for _ in range(2))
        return nearest_admitted(symbol, gaussian(real, imag, random.randrange(1, 10**6, 2)))

    symbols = sorted_symbols(g.source.formula for g in varying)
    boxes = [enclose(x, 512, tuple((s, value(s)) for s in symbols)) for _ in range(32)]
    return not any(map(excludes_zero, boxes)) and sum(map(is_bounded, boxes)) > 8
