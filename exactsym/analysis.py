"""Choosing a method for a matrix, running it, and gathering what the reports need."""

from __future__ import annotations

import math
import numbers
import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy

from .conversion.abbreviating import Abbreviation
from .enclosures.intervals import magnitude
from .errors import EffortError, InputError, InternalError
from .findings import Findings
from .formulas.layers import Layers, symbols_of
from .formulas.tree import UNITY
from .intertwiners.equations import is_intertwiner
from .intertwiners.problem import Problem
from .intertwiners.words import (
    SEVEN,
    complete_words,
    differences,
    gaussian_differences,
    separates,
    unspelled,
)
from .limits import ATTEMPT
from .linear.gaussian import GaussianMatrix
from .linear.matrix import inner
from .methods import intertwiner
from .methods.decision import Decision
from .methods.eigenvectors import Algorithm
from .modular.rank import has_independent_columns
from .numbers.certainty import for_display, has_numerical_step, proofs_only, with_certainty
from .numbers.enclosing import enclose
from .numbers.zero import is_zero
from .parsing.formats.arrays import Doubles
from .parsing.formats.floats import of_real, shortest
from .parsing.reading import Reading
from .witness import Witness

METHODS = ("auto", "eigenvectors", "intertwiner", "traces", "numerical")

_DEFAULT_TOLERANCE = Fraction(1, 10**10)
_MOST_ROUNDING_CHECK = 16  # the size up to which a "no" on decimals is followed by a search for U


def quick_verdict(reading: Reading) -> bool | None:
    """The exact verdict on a small Gaussian matrix, for a caller who needs no evidence."""
    layers = reading.entries
    if not (isinstance(layers, Layers) and layers.is_gaussian and layers.n <= 4):
        return None
    if reading.rounding > -math.inf:  # a "no" would come with advice
        return None
    T = GaussianMatrix(*layers.parts[UNITY])
    if layers.n == 4:
        return not any(map(any, gaussian_differences(T, SEVEN)))
    return layers.n < 3 or T.commutator_determinant() == 0


def investigate(reading: Reading, method: str, tol: object = None, steps: bool = True) -> Findings:
    """With `steps` off, `auto` leaves out the paper's algorithm and takes the fastest route."""
    if method not in METHODS:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS)}")
    if tol is not None and method not in ("auto", "numerical"):
        raise InputError(f"a tolerance belongs to method numerical, and {method} is exact")
    tolerance = _tolerance(tol) if tol is not None or method == "numerical" else None
    try:
        if tolerance:
            return with_certainty(_numerical, reading, tolerance).value
        converted = with_certainty(Problem, reading.entries)
        problem = converted.value
        with problem.tower.effort(problem.T.effort_limit):
            if problem.symbols:
                decided = with_certainty(_family, reading, problem, method)
            else:
                decided = with_certainty(_constant, reading, problem, method, steps)
            found = decided.value
            digits = (
                0 if decided.digits and _checks_exactly(problem, found.decision) else decided.digits
            )
        return replace(
            found,
            decision=found.decision if digits else _portable(problem, found.decision),
            digits=max(digits, converted.digits),
            witness=_witness(problem, found.decision),
            rounding=_rounding_advice(problem, found.decision, reading.rounding),
        )
    except EffortError as error:
        if method == "auto":
            method = (
                "numerical"
                if tolerance
                else "traces"
                if symbols_of(reading.entries)
                else "intertwiner"
            )
        return Findings(reading, Decision("unknown", method, reason=str(error)))


def _constant(reading: Reading, problem: Problem, method: str, steps: bool) -> Findings:
    if method == "traces" and problem.n > 4:
        raise InputError("without parameters, method traces stops at 4×4; use auto or intertwiner")
    run = None
    if method == "eigenvectors" or (method == "auto" and steps and problem.n <= 3):
        run = Algorithm(problem.T, problem.scale)
        asked = run.decide()
    elif method == "traces":
        equations = differences(problem.T, complete_words(problem.n))
        asked = Decision("yes" if all(map(is_zero, equations)) else "no", method)
    else:
        return Findings(reading, intertwiner.decide(problem.T), problem)
    if asked.verdict == "unknown":
        return Findings(reading, asked, problem, run=run)
    return Findings(
        reading, _certified(asked, intertwiner.decide(problem.T), problem), problem, run=run
    )


def _certified(asked: Decision, certified: Decision, problem: Problem) -> Decision:
    """The certificate, which was found independently, under the method that was asked for."""
    if asked.verdict == certified.verdict:
        return replace(certified, method=asked.method)
    if has_numerical_step():
        raise EffortError("two methods disagree about a constant that is numerically zero")
    raise InternalError(
        f"method {asked.method} says {asked.verdict} and the certificate says "
        f"{certified.verdict}; please report this matrix"
    )


def _checks_exactly(problem: Problem, decision: Decision) -> bool:
    """A numerical step on the way does not matter, if the certificate checks without one."""
    T, certificate = problem.T, decision.certificate or {}
    with suppress(EffortError), proofs_only():
        if certificate.get("kind") == "intertwiner" and not problem.symbols:
            X = certificate["X"]
            return is_intertwiner(T, X) and has_independent_columns(X)
        if certificate.get("kind") == "trace_word" and not problem.symbols:
            return separates(T, unspelled(certificate["word"]))
    return False


def _family(reading: Reading, problem: Problem, method: str) -> Findings:
    from .conditions.writing import boolean, excluded_cases
    from .methods import traces

    excluded = boolean(excluded_cases(problem))
    if excluded is sympy.true:
        raise InputError("an entry is undefined for every value of the parameters")
    remark = f"Method {method} is for numbers, so method traces decided this family."
    has_steps = problem.n <= 3 and not problem.scale.imag()
    return Findings(
        reading,
        replace(traces.decide(problem), method="traces"),
        problem,
        excluded=excluded,
        run=Algorithm(problem.T, problem.scale) if has_steps else None,
        remarks=() if method in ("auto", "traces") else (remark,),
    )


def _numerical(reading: Reading, tolerance: Fraction) -> Findings:
    from .methods import numerical

    if not isinstance(reading.entries, Doubles) and (symbols := symbols_of(reading.entries)):
        names = ", ".join(map(str, symbols[:5]))
        raise InputError(f"a tolerance needs a matrix of numbers, and this one has {names}")
    decision, floats = numerical.decide(reading.entries, tolerance)
    return Findings(reading, decision, floats=floats, tolerance=tolerance)


def _witness(problem: Problem, decision: Decision) -> Witness | None:
    """A family gets one only if one S serves all its members."""
    certificate = decision.certificate
    if decision.verdict != "yes" or not certificate:
        return None
    X = certificate["X"] if certificate["kind"] == "intertwiner" else None
    if (X and not X.varies) or (not problem.T.varies and (X or certificate["kind"] == "normal")):
        return Witness(problem.T, problem.scale, X)
    return None


def _number_text(x: Any) -> str:
    if isinstance(x, sympy.Float):
        return shortest(x._mpf_, x._prec)
    return (
        of_real(x)
        if isinstance(x, numbers.Real) and not isinstance(x, numbers.Rational)
        else str(x)
    )


def _tolerance(tol: object) -> Fraction:
    if tol is None:
        return _DEFAULT_TOLERANCE
    text = _number_text(tol)
    if re.fullmatch(r"[0-9./]{1,400}([eE][-+]?[0-9]{1,3})?", text):
        with suppress(ValueError, ZeroDivisionError):
            if Fraction(1, 10**300) <= Fraction(text) < 1:
                return Fraction(text)
    raise InputError(f"the tolerance must be a number from 1e-300 to below 1, not {text[:30]}")


def _rounding_advice(problem: Problem, decision: Decision, rounding: float) -> str | None:
    """`rounding` is log10 of the error that the input's decimals can hide."""
    if rounding == -math.inf or decision.verdict != "no" or problem.symbols:
        return None
    from .methods import numerical
    from .tolerance.bounds import Approximation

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
    with for_display():
        if problem.n > _MOST_ROUNDING_CHECK:
            verdict = "no" if Approximation(T, tolerance).separating_word() else "unknown"
        else:
            verdict = numerical.decide(problem.entries, tolerance, problem)[0].verdict
    if verdict == "no":
        return None
    return (
        f"it {'is' if verdict == 'yes' else 'may be'} within rounding of a matrix that is UECSM. "
        f"Its decimals were read as exact; to allow for rounding, use {advice}"
    )


def _portable(problem: Problem, decision: Decision) -> Decision:
    """An X with abbreviations may be read back in other ones, and then checks only numerically."""
    X = (decision.certificate or {}).get("X")
    used = problem.tower.closure(X.generators) if X and not problem.symbols else ()
    if decision.verdict == "yes" and any(isinstance(g.source, Abbreviation) for g in used):
        from .methods.traces import without_intertwiner

        with suppress(EffortError), proofs_only(), problem.tower.effort(ATTEMPT):
            if (other := without_intertwiner(problem)) and other.verdict == "yes":
                return replace(decision, certificate=other.certificate)
    return decision
