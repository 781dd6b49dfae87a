"""Deciding to a tolerance with NumPy's LAPACK. Rounding error is counted in every claim.

A computed product of n x n complex matrices differs from AB by at most sqrt(2)*(n + 2)*u*|A|*|B| in
Frobenius norm, where u is the unit roundoff (Higham's bound, in any order of summation).
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import sqrt
from typing import Any

import numpy
from numpy.linalg import norm

from ..intertwiners.words import LONGER, SEVEN, Products
from ..linear.decimals import Decimals
from ..linear.matrix import Matrix
from ..linear.rounding import rounded_with_factor
from ..numbers.tower import Number
from .guessing import Array, unitaries
from .outcome import Outcome, digits_for

_ROUNDOFF = 2.0**-53


def _product_error(n: int) -> float:
    return 1.5 * (n + 2) * _ROUNDOFF


def noise_floor(n: int) -> float:
    """What rounding can hide in a residual: twice the error of U*TU, where |U| = sqrt(n)."""
    return 4.1 * sqrt(n) * _product_error(n) + 16 * sqrt(n) * _ROUNDOFF


def from_exact(T: Matrix, scale: Number) -> tuple[Array, Fraction]:
    """(F, c) with T/scale = c*F, but for rounding each entry of F."""
    integers, factor = rounded_with_factor(T, scale, 80)
    return numpy.array(integers.real, float) + 1j * numpy.array(integers.imag, float), factor


def decide(array: Array, factor: Fraction, tolerance: Fraction) -> Outcome:
    """For the matrix factor*array."""
    # Scaling by a power of two is exact, and keeps the squares in the norm from overflowing.
    exponent = int(numpy.frexp(max(abs(array.real).max(), abs(array.imag).max()))[1])
    F = numpy.ldexp(array.real, -exponent) + 1j * numpy.ldexp(array.imag, -exponent)
    n, size, tol = len(F), float(norm(F)) or 1.0, float(tolerance)
    words = (SEVEN + LONGER, SEVEN[:1])[n > 16]
    if word := _separating_word(F / size, tol, words):
        return Outcome(word=word)
    least = None
    for U in unitaries(F / size, tol):
        U = U - U @ _drift(U)[0] / 2  # one step of Newton's iteration toward the nearest unitary
        drift, Z = _drift(U)[1], U.conj().T @ (F @ U)
        residual = (
            float(norm(Z - Z.T)) / size + (noise_floor(n) if (Z != F).any() else 0) + 4 * drift
        )
        if residual <= 0.999 * tol and drift <= min(tol / 200, 1e-13):
            digits, scale = digits_for(tolerance), factor * Fraction(2) ** exponent
            witness = {"S": (U @ U.T, Fraction(1)), "U": (U, Fraction(1)), "U*TU": (Z, scale)}
            return Outcome(
                {name: Decimals(M.real, M.imag, digits, c) for name, (M, c) in witness.items()},
                residual=residual,
            )
        least = residual if least is None else min(least, residual)
        if words != SEVEN + LONGER and (
            word := _separating_word(F / size, tol, words := SEVEN + LONGER)
        ):
            return Outcome(word=word)
    return Outcome(residual=least)


def _drift(U: Array) -> tuple[Array, float]:
    """(U*U - I, a bound for its norm). U is cut in two, so that the large product is exact."""
    n = len(U)
    coarse = numpy.rint(U * 2**20) / 2**20
    fine = U - coarse
    E = (coarse.conj().T @ coarse - numpy.eye(n)) + (U.conj().T @ fine + fine.conj().T @ coarse)
    return E, float(1.01 * norm(E) + 3 * _product_error(n) * norm(fine) * norm(U))


def _separating_word(T: Array, tol: float, words: Sequence[str]) -> str | None:
    """As in bounds.py, for |T| = 1. Each product, and the rounding of T, adds to the distance."""
    products: Products[Any] = Products(T, T.conj().T, numpy.matmul)
    distance = 1.001 * tol / 2 + 2 * _product_error(len(T)) + 2 * len(T) * _ROUNDOFF
    for word in words:
        forward, backward = (
            (A * B.T).sum(axis=0).sum() for A, B in map(products.halves, (word, word[::-1]))
        )
        if abs(forward - backward) > 2 * len(word) * distance * (1.001 + distance) ** (
            len(word) - 1
        ):
            return word
    return None
