"""Choosing a method for a matrix, running it, and gathering what the reports need."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import sympy

from .errors import EffortError, InputError, InternalError
from .intertwiners.equations import is_intertwiner
from .intertwiners.problem import Problem, symbols_of
from .intertwiners.words import (
    SEVEN,
    complete_words,
    differences,
    gaussian_differences,
    word_modulo_prime,
)
from .linear.gaussian import GaussianMatrix
from .linear.matrix import inner
from .methods import intertwiner
from .methods.decision import Decision
from .methods.eigenvectors import Algorithm
from .modular.rank import has_independent_columns
from .numbers.intervals import enclose, magnitude
from .numbers.zero import is_zero
from .parsing.reading import Reading
from .result import Findings
from .witness import Witness

METHODS = ("auto", "eigenvectors", "intertwiner", "traces", "numerical")

_DEFAULT_TOLERANCE = Fraction(1, 10**10)
_MOST_ROUNDING_CHECK = 16  # the size up to which a "no" on decimals is followed by a search for U


def quick_verdict(entries: Sequence[sympy.Expr], n: int) -> bool | None:
    """The exact verdict, with no evidence, where integer arithmetic alone gives it."""
    T = GaussianMatrix.scaled(entries, n)
    return None if T is None else gaussian_verdict(T)


def gaussian_verdict(T: GaussianMatrix) -> bool | None:
    n = len(T.real)
    if n <= 3:
        return n < 3 or T.commutator_determinant() == 0
    if n == 4:
        return not any(map(any, gaussian_differences(T, SEVEN)))
    return False if word_modulo_prime(T, SEVEN[:1]) else None


def investigate(reading: Reading, method: str, tol: object = None, steps: bool = True) -> Findings:
    """With `steps` off, `auto` leaves out the paper's algorithm and takes the fastest route."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if tol is not None and method not in ("auto", "numerical"):
        raise InputError(f"a tolerance belongs to method numerical, and {method} is exact")
    tolerance = _tolerance(tol) if tol is not None or method == "numerical" else None
    found = Findings(reading.entries, Decision("unknown", method), list(reading.notes))
    try:
        problem = Problem(reading.entries)
        converted_digits = problem.tower.numerical_digits
        if tolerance:
            _numerical(found, problem, tolerance)
            return found
        with problem.tower.effort(problem.T.effort_limit):
            if problem.symbols:
                _family(found, problem, method)
            else:
                _constant(found, problem, method, steps)
                _prove_if_possible(found, problem, converted_digits)
        found.numerical_digits = problem.tower.numerical_digits
        _attach_witness(found, problem)
        if found.decision.verdict == "no" and not problem.symbols:
            found.rounding = _rounding_warning(problem, reading.rounding)
    except EffortError as error:
        if method == "auto":
            method = "traces" if symbols_of(reading.entries) else "intertwiner"
        found.decision, found.run = Decision("unknown", method, reason=str(error)), None
    return found


def _tolerance(tol: object) -> Fraction:
    if tol is None:
        return _DEFAULT_TOLERANCE
    text = str(tol)
    if re.fullmatch(r"[0-9./]{1,400}([eE][-+]?[0-9]{1,3})?", text):
        with suppress(ValueError, ZeroDivisionError):
            if Fraction(1, 10**300) <= Fraction(text) < 1:
                return Fraction(text)
    raise InputError(f"the tolerance must be a number from 1e-300 to below 1, not {text[:30]}")


def _constant(found: Findings, problem: Problem, method: str, steps: bool) -> None:
    if method == "traces" and problem.n > 4:
        raise InputError("without parameters, method traces stops at 4×4; use auto or intertwiner")
    if not (method == "eigenvectors" or (method == "auto" and steps and problem.n <= 3)):
        found.decision = intertwiner.decide(problem.T)
        if method == "traces":
            equations = differences(problem.T, complete_words(problem.n))
            _compare(
                found, problem, Decision("yes" if all(map(is_zero, equations)) else "no", method)
            )
        return
    found.run = Algorithm(problem.T, problem.scale)
    paper = found.run.decide()
    found.decision = paper if paper.verdict == "unknown" else intertwiner.decide(problem.T)
    _compare(found, problem, paper)


def _prove_if_possible(found: Findings, problem: Problem, converted_digits: int) -> None:
    """A numerical zero test on the way does not matter, if the certificate checks without one."""
    tower, certificate = problem.tower, found.decision.certificate
    digits = tower.numerical_digits
    if digits and not converted_digits and certificate and certificate["kind"] == "intertwiner":
        tower.numerical_digits = 0
        X = certificate["X"]
        if not (is_intertwiner(problem.T, X) and has_independent_columns(X)):
            tower.numerical_digits = digits


def _compare(found: Findings, problem: Problem, asked: Decision) -> None:
    """Keep the certificate, which was found independently, under the method that was asked for."""
    if asked.verdict != found.decision.verdict:
        if problem.tower.numerical_digits:
            raise EffortError("two methods disagree about a constant that is numerically zero")
        raise InternalError(
            f"method {asked.method} says {asked.verdict} and the certificate says "
            f"{found.decision.verdict}; please report this matrix"
        )
    found.decision.method = asked.method


def _family(found: Findings, problem: Problem, method: str) -> None:
    from .conditions.writing import boolean, excluded_cases
    from .methods import traces

    found.excluded = boolean(excluded_cases(problem))
    if found.excluded is sympy.true:
        raise InputError("an entry is undefined for every value of the parameters")
    found.decision = traces.decide(problem)
    found.decision.method = "traces"
    if method not in ("auto", "traces"):
        found.notes.append(f"Method {method} is for numbers, so method traces decided this family.")
    if problem.n <= 3 and not problem.scale.imag():
        found.run = Algorithm(problem.T, problem.scale)


def _numerical(found: Findings, problem: Problem, tolerance: Fraction) -> None:
    from .methods import numerical

    if problem.symbols:
        names = ", ".join(map(str, problem.symbols[:5]))
        raise InputError(f"a tolerance needs a matrix of numbers, and this one has {names}")
    found.tolerance, found.decision = tolerance, numerical.decide(problem.T, tolerance)
    if found.decision.verdict == "yes" and found.decision.certificate:
        U = found.decision.certificate["U"]
        found.floats = numerical.witness(problem.T, problem.scale, U, tolerance)


def _attach_witness(found: Findings, problem: Problem) -> None:
    """A family gets one only if one S serves all its members."""
    certificate = found.decision.certificate
    if found.decision.verdict == "yes" and certificate:
        X = certificate["X"] if certificate["kind"] == "intertwiner" else None
        if (X and not X.varies) or not problem.T.varies:
            found.witness = Witness(problem.T, problem.scale, X)


def _rounding_warning(problem: Problem, rounding: float) -> str | None:
    """`rounding` is log10 of the error that the input's decimals can hide."""
    if rounding == -math.inf:
        return None
    from .methods import numerical

    T = problem.T
    size = magnitude(enclose(inner(T.flat, T.flat), 64)) / 2 - magnitude(enclose(problem.scale, 64))
    # An error e leaves a residual of 2e at most; the rest is room for the arithmetic behind it.
    exponent = max(math.ceil(rounding + math.log10(4) - size * math.log10(2)), -14)
    if exponent > -2:
        exponent = -2
    tolerance, advice = (
        Fraction(1, 10**-exponent),
        f"--tol 1e{exponent} (in Python, tol=1e{exponent})",
    )
    if problem.n > _MOST_ROUNDING_CHECK:
        verdict = "no" if numerical.Approximation(T, tolerance).separating_word() else "unknown"
    else:
        verdict = numerical.decide(T, tolerance).verdict
    if verdict == "no":
        return None
    return (
        f"it {'is' if verdict == 'yes' else 'may be'} within rounding of a matrix that is UECSM. "
        f"Its decimals were read as exact; to allow for rounding, use {advice}"
    )
