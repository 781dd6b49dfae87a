"""The certificates for verdicts under a tolerance, and witnesses in decimals."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from math import isqrt

from ..formulas.notation import WITNESS_KEYS
from ..formulas.tree import Entries, as_fraction
from ..limits import MAX_DECIMALS
from ..linear.matrix import Matrix, inner
from ..numbers.tower import Number
from ..numbers.zero import sign
from ..tolerance.bounds import Approximation
from .core import Check, Claim, Rejected, read_word, require

_ROUNDOFF = Fraction(1, 10**12)  # what printing U in decimals may cost, if the tolerance is larger


def _tolerance(claim: Claim) -> Fraction:
    require(not claim.problem.symbols, "a tolerance is for a matrix of numbers")
    tol = as_fraction(claim.stored.expression(claim.document.get("tolerance", "0"))) or Fraction(0)
    require(1 <= tol * 10**300 < 10**300, "it states no valid tolerance")
    return tol


def _is_small(error: Matrix, bound: Fraction, size_squared: Number) -> bool:
    excess = (
        inner(error.flat, error.flat) * bound.denominator**2 - size_squared * bound.numerator**2
    )
    return sign(excess.real()) <= 0


def check_approximate_unitary(claim: Claim) -> None:
    """The decimals are exact rationals, and both inequalities are checked exactly."""
    claim.require_verdict("yes")
    require(isinstance(claim.certificate.get("U"), list), "its certificate has no U")
    tol, U = _tolerance(claim), claim.stored.matrix(claim.certificate["U"], "U")
    slack = min(tol / 100, _ROUNDOFF)
    _check_nearly(claim, U, claim.witness, drift=slack, residual=tol, slack=slack)


def check_decimals(claim: Claim) -> None:
    """S, U and U*TU in decimals have the stated residual, and it is as small as their digits."""
    given, digits = claim.document.get("decimal"), claim.document.get("decimal_digits")
    if given is None:
        return
    require(claim.verdict == "yes" and not claim.problem.T.varies, "only a yes has decimals")
    if not (isinstance(given, Mapping) and set(given) == set(WITNESS_KEYS) and type(digits) is int):
        raise Rejected("its decimals are incomplete")
    require(1 <= digits <= MAX_DECIMALS, "its decimals state no valid number of digits")
    stated = as_fraction(claim.stored.expression(claim.document.get("decimal_residual", "0")))
    residual = (stated or Fraction(0)) * Fraction(101, 100)  # it is given to three digits
    slack = Fraction(100 * claim.problem.n, 10**digits)
    most = slack + (2 * _tolerance(claim) if claim.kind in CHECKS else 0)
    require(0 < residual <= most, "the residual of its decimals is too large for their digits")
    matrices = {key: claim.stored.matrix(given[key], key) for key in WITNESS_KEYS}
    drift = residual * (isqrt(claim.problem.n) + 1)
    _check_nearly(claim, matrices["unitary"], matrices, drift, residual, slack)


def _check_nearly(
    claim: Claim,
    unitary: Entries,
    matrices: Mapping[str, Entries],
    drift: Fraction,
    residual: Fraction,
    slack: Fraction,
) -> None:
    """|U U* - I| <= drift, U*TU is symmetric to the residual, and the matrices belong to U."""
    T, t, (U, u) = claim.problem.T, claim.problem.scale, claim.exact(unitary)
    given = {key: claim.exact(rows) for key, rows in matrices.items()}
    require(not any(N.varies or d.varies for N, d in [(U, u), *given.values()]), "U has symbols")
    square, size = u * u, inner(T.flat, T.flat)
    error = U * U.adjoint - Matrix.scalar(square, T.n)
    require(_is_small(error, drift, square * square), "U is not unitary")
    image = U.adjoint * (T * U)
    require(
        _is_small(image - image.transpose(), residual, size * square * square),
        "the residual is past the tolerance",
    )
    expected = {
        "unitary": (U, u),
        "conjugation": (U * U.transpose(), square),
        "symmetric": (image, square * t),
    }
    for key, (N, d) in given.items():
        M, e = expected[key]
        close = _is_small(N * e - M * d, slack, inner(M.flat, M.flat) * d * d)
        require(close, f"the {key} matrix does not belong to U")


def _approximation(claim: Claim) -> Approximation:
    claim.require_verdict("no")
    require(not claim.witness, "only a yes has a witness")
    return Approximation(claim.problem.T, _tolerance(claim))


def check_trace_bound(claim: Claim) -> None:
    word = read_word(claim.certificate.get("word"))
    require(_approximation(claim).separating_word([word]), "the tolerance explains the two traces")


def check_singular_value_bound(claim: Claim) -> None:
    require(_approximation(claim).has_no_near_solution(), "the least singular value is too small")


CHECKS: dict[str, Check] = {
    "approximate_unitary": check_approximate_unitary,
    "trace_bound": check_trace_bound,
    "singular_value_bound": check_singular_value_bound,
}
