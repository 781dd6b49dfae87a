"""From generic values of the parameters to all of them."""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

import sympy

from ..backend.matrices import Rows, integer_determinant, integer_product, integer_rows
from ..conversion.generators import is_plain
from ..errors import EffortError
from ..formulas.symbols import nearest_admitted, sorted_symbols
from ..formulas.tree import (
    Call,
    Formula,
    as_integer,
    gaussian,
    is_call,
    substituted,
)
from ..intertwiners.equations import System
from ..intertwiners.problem import Problem
from ..linear.matrix import Matrix
from ..modular.embeddings import Embeddings
from ..modular.rank import has_independent_columns
from ..numbers.monomials import Monomial, has_unit, times
from ..numbers.tower import Generator, Number, evaluate

_MOST_MINOR = 320  # rows of the integer matrices whose determinants are interpolated
_MOST_MINOR_DEGREE = 700


def is_generically_invertible(T: Matrix, X: Matrix) -> bool:
    """True proves that the intertwiner X makes T UECSM for every value of the parameters.

    An analytic determinant that is not zero at one point is not zero on a dense set, and UECSM
    matrices form a closed set.
    """
    tower = T.tower
    if not X.varies:
        return has_independent_columns(X)
    varying = [g for g in tower.closure(T.generators | X.generators) if g.varies]
    if all(map(is_plain, varying)):
        return has_independent_columns(X)
    if not all(_is_analytic(g.source.formula) for g in varying):
        return False
    symbols = sorted_symbols(g.source.formula for g in varying)
    point = sample_point(symbols)
    rows = [[substituted(x, point) for x in row] for row in X.formulas()]
    return has_independent_columns(Problem(rows).T)


def _is_analytic(f: Formula) -> bool:
    """Whether it is analytic in the real and imaginary parts of the symbols, everywhere."""
    if type(f) is not Call or not f.symbols:
        return True
    if f.name == "Pow":
        base, k = f.args[0], as_integer(f.args[1]) or 0
        return k > 0 and _is_analytic(base.args[0] if is_call(base, "Abs") and k % 2 == 0 else base)
    entire = ("Add", "Mul", "exp", "cos", "sin", "re", "im", "conjugate")
    return f.name in entire and all(map(_is_analytic, f.args))


def sample_point(symbols: Sequence[sympy.Symbol]) -> dict[sympy.Symbol, Formula]:
    """A general point, as far as the declarations allow."""
    random = Random(1)
    wishes = (gaussian(random.randint(11, 99), random.randint(11, 99), 37) for _ in symbols)
    return {symbol: nearest_admitted(symbol, wish) for symbol, wish in zip(symbols, wishes)}


def exceptional_values(T: Matrix, X: Matrix) -> Number:
    """A polynomial in the one real parameter, off whose zeros the intertwiner X is maximal.

    It is the gcd of two combinations of the largest minors of the equations for Y, written over Q.
    """
    tower = T.tower
    embeddings = Embeddings.of(tower, T.generators | X.generators)
    if not (embeddings and embeddings.free and is_plain(t := embeddings.free) and not t.conjugate):
        raise EffortError(
            "no trace word separates, and the family is not rational in one real parameter"
        )
    L = System.for_symmetry(T).dense_equations(X)
    has_i = tower.gaussian <= tower.closure(L.generators)
    basis = [m for m in embeddings.basis() if has_i or not has_unit(m)]
    width = T.n * (T.n + 1) // 2 * len(basis)
    if width > _MOST_MINOR:
        raise EffortError(
            "no trace word separates, and the equations are too many to solve for all values"
        )
    layers = _over_rationals(L, t, basis)
    degrees = [[k * any(column) for column in zip(*layer)] for k, layer in enumerate(layers)]
    bound = sum(map(max, zip(*degrees)))
    if bound > _MOST_MINOR_DEGREE:
        raise EffortError("no trace word separates, and the degree in the parameter is too high")
    random, common = Random(0), sympy.Poly(0, sympy.Symbol("t"))
    for _ in range(2):
        mix = [[random.randint(-9, 9) for _ in layers[0]] for _ in range(width)]
        square = [integer_product(mix, layer) for layer in layers]
        values = [integer_determinant(_at(square, x)) for x in range(bound + 1)]
        common = common.gcd(sympy.Poly(_interpolated(values)[::-1], common.gen))
    return evaluate([tower.rational(c.p, c.q) for c in common.all_coeffs()[::-1]], t.number)


def _over_rationals(L: Matrix, t: Generator, basis: list[Monomial]) -> list[Rows]:
    """The integer matrix that multiplies each power of t, with each unknown split along `basis`."""
    tower = L.tower
    spread = Matrix([x * tower.monomial(b) for x in row for b in basis] for row in L.rows)
    layers = {m: integer_rows(M) for m, M in spread.layers[0].items()}
    zero = [[0] * spread.width] * L.n
    top = max(map(t.exponent, layers), default=0)
    return [
        [row for b in basis for row in layers.get(times(b, t.monomial(k)), zero)]
        for k in range(top + 1)
    ]


def _at(layers: list[Rows], x: int) -> Rows:
    total = layers[-1]
    for layer in layers[-2::-1]:
        total = [[a * x + b for a, b in zip(*rows)] for rows in zip(total, layer)]
    return total


def _interpolated(values: list[int]) -> list[int]:
    """The integer polynomial with these values at 0, 1, 2, ..., by Newton's differences."""
    heads = []
    for k in range(1, len(values) + 1):
        heads.append(values[0])
        values = [(b - a) // k for a, b in zip(values, values[1:])]
    coefficients: list[int] = []
    for k, head in reversed(list(enumerate(heads))):
        coefficients = [a - k * b for a, b in zip([head, *coefficients], [*coefficients, 0])]
    return coefficients
