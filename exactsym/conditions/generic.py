"""From generic values of the parameters to all of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count
from random import Random

import sympy

from ..backend.matrices import Rows, integer_determinant, integer_product
from ..conversion.converter import Converter
from ..errors import EffortError
from ..guards import substituted
from ..intertwiners.equations import dense_equations
from ..intertwiners.problem import Problem
from ..linear.matrix import Matrix
from ..linear.values import Value
from ..modular.embeddings import Embeddings
from ..modular.rank import has_independent_columns
from ..numbers.radicals import square_root
from ..numbers.tower import Generator, Number, evaluate
from ..numbers.zero import pruned, sign
from .ideals import is_self_conjugate
from .points import is_plain
from .squares import completed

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
    varying = [g for g in tower.closure(T.support | X.support) if g.varies]
    if all(map(is_plain, varying)):
        return has_independent_columns(X)
    if not all(_is_analytic(g.source.expr) for g in varying):
        return False
    symbols = sorted({s for g in varying for s in g.source.expr.free_symbols}, key=str)
    sample = Problem(X.expr().tolist()).at(sample_point(symbols))
    return has_independent_columns(sample.T) and not sample.tower.numerical_digits


def _is_analytic(expr: sympy.Expr) -> bool:
    if expr.is_Pow and expr.free_symbols:
        return bool(expr.exp.is_Integer and expr.exp > 0) and _is_analytic(expr.base)
    entire = (sympy.Add, sympy.Mul, sympy.exp, sympy.cos, sympy.sin, sympy.re, sympy.im)
    if expr.func in (*entire, sympy.conjugate):
        return all(map(_is_analytic, expr.args))
    return bool(expr.is_Symbol or expr.is_number)


def sample_point(symbols: Sequence[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Expr]:
    random = Random(1)
    point = {}
    for s in symbols:
        x, y = (sympy.Rational(random.randint(11, 99), 1 if s.is_integer else 37) for _ in range(2))
        value = x if s.is_extended_real else sympy.I * (y if s.is_imaginary else y - sympy.I * x)
        point[s] = -value if s.is_extended_nonpositive else value
    return point


def exceptional_values(T: Matrix, X: Matrix) -> Number:
    """A polynomial in the one real parameter, off whose zeros the intertwiner X is maximal.

    It is the gcd of two combinations of the largest minors of the equations for Y, written over Q.
    """
    tower = T.tower
    embeddings = Embeddings.of(tower, T.support | X.support)
    if not (embeddings and embeddings.free and is_plain(t := embeddings.free) and not t.conjugate):
        raise EffortError(
            "no trace word separates, and the family is not rational in one real parameter"
        )
    L = dense_equations(T, X)
    has_i = any(not g.shift for g in tower.closure(L.support))
    basis = [m for m in embeddings.basis() if has_i or not m & 1]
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


def _over_rationals(L: Matrix, t: Generator, basis: list[int]) -> list[Rows]:
    """The integer matrix that multiplies each power of t, with each unknown split along `basis`."""
    tower = L.tower
    spread = Matrix([x * tower.monomial(b) for x in row for b in basis] for row in L.rows)
    layers, zero = spread.layers[0], [[0] * len(spread.rows[0])] * L.n
    top = max(map(t.exponent, layers), default=0)
    return [
        [row for b in basis for row in layers.get(b + (k << t.shift), zero)] for k in range(top + 1)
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


def parametrisation(
    equations: Sequence[sympy.Expr], taken: Sequence[sympy.Symbol]
) -> dict[sympy.Symbol, sympy.Expr] | None:
    """A substitution that reaches every common zero of the equations, if each is simple enough."""
    names = {str(s) for s in taken}
    angles = (sympy.Symbol(f"theta_{k}", real=True) for k in count(1) if f"theta_{k}" not in names)
    values: dict[sympy.Symbol, sympy.Expr] = {}
    for expr in equations:
        expr = substituted(expr, values)
        f = pruned(Converter([expr]).ratio(expr).top)
        if not f:
            continue
        step = _linear(f, sympy.S.Zero) or _circular(f, angles)
        if not step:
            return None
        values = {s: substituted(x, step) for s, x in values.items()} | step
    return values


def _linear(f: Number, right: sympy.Expr) -> dict[sympy.Symbol, sympy.Expr] | None:
    """Solve f = right for a symbol that occurs once, with a constant coefficient."""
    for g in f.tower.used(f.support & f.tower.varying):
        symbol, parts = g.source.expr, f.coefficients(g)
        if not (symbol.is_Symbol and is_plain(g)) or len(parts) != 2 or parts[1].varies:
            continue
        if symbol in parts[0].expr().free_symbols | right.free_symbols:
            continue
        if g.partner or (right == 0 and is_self_conjugate(f)):
            return {symbol: Value(-parts[0], parts[1]).expr() + right / parts[1].expr()}
    return None


def _circular(f: Number, angles: Iterator[sympy.Symbol]) -> dict[sympy.Symbol, sympy.Expr] | None:
    """|a| = k|b| means a = k*b*exp(i*theta)."""
    if not is_self_conjugate(f):
        return None
    parts, rest = completed(f)
    if rest and not rest.varies:
        parts, rest = [*parts, (rest, f.tower.one)], f.tower.zero
    if rest or sorted(sign(weight) for weight, _ in parts) != [-1, 1]:
        return None
    turn = sympy.exp(sympy.I * next(angles))
    for (c, a), (d, b) in (parts, parts[::-1]):
        radius = Value(square_root(-c * d), c).expr()
        if step := _linear(a, radius * b.expr() * turn):
            return step
    return None
