"""The certificates for verdicts under a tolerance."""

from __future__ import annotations

from fractions import Fraction

from ..formulas.tree import as_fraction
from ..linear.matrix import Matrix, inner
from ..numbers.tower import Number
from ..numbers.zero import sign
from ..tolerance.bounds import Approximation
from .core import Check, Claim, read_word, require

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
    tol, T, t = _tolerance(claim), claim.problem.T, claim.problem.scale
    require(isinstance(claim.certificate.get("U"), list), "its certificate has no U")
    U, u = claim.exact(claim.stored.matrix(claim.certificate["U"], "U"))
    given = {key: claim.exact(rows) for key, rows in claim.witness.items()}
    require(not any(N.varies or d.varies for N, d in [(U, u), *given.values()]), "U has symbols")
    slack, square, size = min(tol / 100, _ROUNDOFF), u * u, inner(T.flat, T.flat)
    drift = U * U.adjoint - Matrix.scalar(square, T.n)
    require(_is_small(drift, slack, square * square), "U is not unitary")
    image = U.adjoint * (T * U)
    require(
        _is_small(image - image.transpose(), tol, size * square * square),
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
