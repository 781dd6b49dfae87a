"""S, U and U*TU in decimals: from X by a polar decomposition, with no exact eigenvalue."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import sympy

from ..backend.extras import has_numpy
from ..backend.matrices import integer_matrix, integer_rows
from ..errors import EffortError
from ..intertwiners.problem import Problem
from ..linear.decimals import Decimals
from ..linear.fixed import Fixed, unitary_factor
from ..linear.matrix import Matrix
from ..linear.rounding import rounded_with_factor
from ..linear.values import Table
from ..numbers.tower import Number
from ..progress import announce
from ..tolerance import precise
from . import Witness

_GUARD_BITS = 40


@dataclass(frozen=True)
class DecimalWitness:
    """`residual` is the larger of |U*U - I| / |I| and |U*TU - (U*TU)^t| / |T|, for U as rounded."""

    matrices: dict[str, Decimals]  # S, U and U*TU
    residual: sympy.Float


def decimal_witness(
    problem: Problem, exact: Witness | None, near: Decimals | None, digits: int
) -> DecimalWitness:
    """From the `near` U of a tolerance, from the exact U if that is short, or else from X."""
    T, scale = problem.T, problem.scale
    announce("computing decimals")
    if near:
        return _in_decimals(T, scale, partial(_from_decimals, near), digits, False, is_exact=False)
    if exact and exact.is_short:
        return _in_decimals(T, scale, partial(_from_table, exact.U), digits)
    if exact and exact.X:
        return _in_decimals(T, scale, partial(_from_intertwiner, exact.X), digits)
    found = partial(_from_decimals, _searched(T, scale, digits))
    return _in_decimals(T, scale, found, digits, can_refine=False)


def _searched(T: Matrix, scale: Number, digits: int) -> Decimals:
    """A normal matrix may have no X, and so may a small one with several unrelated constants."""
    witness: Mapping[str, Decimals] = {}
    if digits <= 17 and T.n > 16 and has_numpy():
        from ..tolerance import doubles

        array, factor = doubles.from_exact(T, scale)
        witness = doubles.decide(array, factor, Fraction(2 * doubles.noise_floor(T.n))).witness
    witness = witness or precise.decide(T, scale, Fraction(1, 10 ** (digits + 3))).witness
    if not witness:
        raise EffortError("no U was found to that many digits")
    return witness["U"]


def _in_decimals(
    T: Matrix,
    scale: Number,
    unitary: Callable[[int], Fixed],
    digits: int,
    can_refine: bool = True,
    is_exact: bool = True,
) -> DecimalWitness:
    """`unitary` gives U to a number of bits. Under a tolerance, U*TU is not exactly symmetric."""
    bits = digits * 10 // 3 + _GUARD_BITS
    for _ in range(6):
        U, (F, factor) = unitary(bits), _fixed(T, scale, bits)
        Z = U.adjoint() @ (F @ U)
        if not can_refine or _residual(F, U, Z) * 10 ** (digits + 3) < 1:
            break
        bits *= 2  # X was ill-conditioned
    else:
        raise EffortError("X is too nearly singular for decimals")
    if is_exact:
        Z, factor = Z + Z.transpose(), factor / 2
    S = U @ U.transpose()
    matrices = {
        "S": (S + S.transpose()).decimals(digits, Fraction(1, 2)),
        "U": U.decimals(digits),
        "U*TU": Z.decimals(digits, factor),
    }
    V = Fixed.of(matrices["U"].parts[0], matrices["U"].parts[1], bits)
    residual = _residual(F, V, V.adjoint() @ (F @ V)) + Fraction(1, 10 ** (digits + 3))
    return DecimalWitness(matrices, sympy.Float(sympy.Rational(residual), 3))


def _residual(F: Fixed, U: Fixed, Z: Fixed) -> Fraction:
    identity = U.identity()
    drift = (U.adjoint() @ U - identity).norm() / identity.norm()
    return max(drift, (Z - Z.transpose()).norm() / (F.norm() or 1))


def _fixed(T: Matrix, scale: Number, bits: int) -> tuple[Fixed, Fraction]:
    """(F, c) with T/scale = c*F, and the largest entry of F near 1."""
    integers, factor = rounded_with_factor(T, scale, bits)
    return Fixed(
        integer_matrix(integers.real), integer_matrix(integers.imag), bits
    ), factor * 2**bits


def _from_table(U: Table, bits: int) -> Fixed:
    values = [[entry.decimal(bits * 3 // 10) for entry in row] for row in U.rows]
    real, imag = ([[z[k] for z in row] for row in values] for k in (0, 1))
    return Fixed.of(real, imag, bits)


def _from_decimals(U: Decimals, bits: int) -> Fixed:
    return unitary_factor(Fixed.of(U.parts[0], U.parts[1], bits))


def _from_intertwiner(X: Matrix, bits: int) -> Fixed:
    """U with U U^t = S, the unitary factor of X.

    Any U + S conj(U) has columns that the conjugation fixes, and so has its unitary factor.
    """
    S = unitary_factor(_fixed(X, X.tower.one, bits)[0])
    # A multiple of I as the guess gives a square root of S.
    guess = _by_lapack(S) if S.n > 16 and has_numpy() else S.identity().times(0.8125, 0.5)
    return unitary_factor(guess + S @ guess.conjugate())


def _by_lapack(S: Fixed) -> Fixed:
    import numpy

    from ..tolerance.guessing import takagi

    real, imag = (
        [[x / 2**S.bits for x in row] for row in integer_rows(M)] for M in (S.real, S.imag)
    )
    U = takagi(numpy.array(real) + 1j * numpy.array(imag))
    return Fixed.of(U.real.tolist(), U.imag.tolist(), S.bits)
