"""The plainest multiple of a matrix."""

from __future__ import annotations

from ..backend.matrices import exact_quotient
from ..numbers.division import primitive
from ..numbers.monomials import ONE, UNIT, has_unit
from .gaussian import gaussian_gcd
from .matrix import Layered, Matrix


def tidy(X: Matrix) -> Matrix:
    """X without a common factor, and turned to be real where a unit can do that."""
    if not X.generators and not X.layers[0]:
        return X
    tower = X.tower
    X = _without_gaussian_factor(X) if X.is_gaussian else Matrix.from_flat(primitive(X.flat), X.n)
    rows = (X.row(j) for j in range(X.n))
    row = next(row for row in rows if any(row))
    turn = tower.i if all(map(has_unit, next(filter(None, row)).terms)) else tower.one
    if sum(c for x in row for c in (x * turn).terms.values()) < 0:
        turn = -turn
    return X if turn == tower.one else X * turn


def _without_gaussian_factor(X: Matrix) -> Matrix:
    layers = X.layers[0]
    zero = next(iter(layers.values())) * 0
    real, imag = layers.get(ONE, zero), layers.get(UNIT, zero)
    places = ((j, k) for j in range(X.n) for k in range(X.width))
    a, b = gaussian_gcd((int(real[place]), int(imag[place])) for place in places)
    if a * a + b * b == 1:
        return Layered(X.tower, layers)
    a, b = (abs(a + b), 0) if not a * b else (a, b)
    turned = {ONE: real * a + imag * b, UNIT: imag * a - real * b}
    return Layered(X.tower, {m: exact_quotient(M, a * a + b * b) for m, M in turned.items()})
