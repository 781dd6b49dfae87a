"""What the text and LaTeX reports both say. Mathematics in a sentence stands between $ signs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import groupby
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from ..formulas.symbols import is_declared

MOST_WITNESS = 6  # the size up to which S, U and U*TU are given unasked
MOST_WITNESS_SIZE = 30_000  # signs and numbers in the three, if they are given unasked

_EQUATIONS = r"$TX = XT^t$ and $T^*X = X\overline{T}$"
_REVERSAL = (
    "Transposing reverses a word, so for a UECSM matrix each word and its reverse have equal traces"
)
_PROOFS = {
    "intertwiner": (
        f"The symmetric matrix $X$ is invertible, with {_EQUATIONS}. "
        "So $S = (XX^*)^{-1/2}X$ is a symmetric unitary with $TS = ST^t$, and writing $S = UU^t$ "
        "makes $U^*TU$ symmetric."
    ),
    "generic": (
        f"The symmetric matrix $X$ has {_EQUATIONS} identically, and is invertible for a dense "
        "set of values. There $T$ is UECSM, and UECSM matrices form a closed set."
    ),
    "maximal_intertwiner": (
        f"The symmetric matrix $X$ is singular, with {_EQUATIONS}, and no such matrix $Y$ but 0 "
        "has $X^*Y = 0$. The range of $X$ is a UECSM summand of $T$; if $T$ were UECSM, the other "
        "summand would be too, and would give such a $Y$."
    ),
    "normal": "$TT^* = T^*T$, so $T$ is unitarily equivalent to a diagonal matrix.",
    "weighted_shift": (
        "Zero weights cut this weighted shift into irreducible shifts. It is UECSM exactly when "
        "their sequences of moduli can be matched with their reversals."
    ),
    "direct_sum": (
        "A permutation shows $T$ as a direct sum. Summands that are always UECSM cancel, and the "
        "certificate decides each summand and the rest."
    ),
    "approximate_unitary": (
        "$U$ is unitary to the digits shown, and $U^*TU$ is symmetric to the tolerance."
    ),
    "singular_value_bound": (
        f"The least singular value of the equations {_EQUATIONS} is too large for any symmetric "
        "unitary $X$ to solve them within the tolerance."
    ),
}


def word_text(letters: list[str]) -> str:
    """T^2 (T^*)^2 T T^*"""
    runs = [(letter.replace("*", "^*"), len(list(run))) for letter, run in groupby(letters)]
    return " ".join(x if k == 1 else f"{x}^{k}" if x == "T" else f"({x})^{k}" for x, k in runs)


def proof(certificate: Mapping[str, Any], n: int) -> str:
    """Why the certificate is a proof, in a sentence or two."""
    kind = certificate["kind"]
    if kind in ("trace_word", "trace_bound"):
        word = certificate["word"]
        differ = (
            "differ" if kind == "trace_word" else "differ by more than the tolerance can explain"
        )
        pair = f"${word_text(word)}$ and ${word_text(word[::-1])}$"
        return f"The traces of {pair} {differ}. {_REVERSAL}."
    if kind == "trace_conditions":
        if n <= 2:
            return "Every matrix of size 1 or 2 is UECSM."
        words = ", ".join(f"${word_text(word)}$" for word in certificate["words"])
        return (
            f"A matrix of size {n} is UECSM exactly when {'each of ' * (n > 3)}{words} has the "
            "trace of its reverse (Garcia, Poore and Tener, Linear Algebra Appl. 437, 2012). "
            "The verdict comes from solving for that."
        )
    if kind == "cases":
        first = f"{_REVERSAL}, and that leaves finitely many cases."
        if "X" in certificate:
            first = (
                f"For all but finitely many values, the singular $X$ with {_EQUATIONS} is maximal."
            )
        return first + " Each case has its own certificate." * bool(certificate.get("cases"))
    return _PROOFS["generic" if kind == "intertwiner" and certificate["X"].varies else kind]


def cases_of(condition: Boolean) -> list[list[sympy.Eq]]:
    """The condition as alternatives, the widest first. Excluded values are stated elsewhere."""
    bare = sympy.And(*[part for part in sympy.And.make_args(condition) if not part.has(sympy.Ne)])
    cases = [
        sorted(sympy.And.make_args(case), key=lambda e: (e.rhs != 0, sympy.default_sort_key(e)))
        for case in sympy.Or.make_args(bare)
    ]
    return sorted(
        cases, key=lambda c: (len(c), c[0].rhs == 0, [sympy.default_sort_key(e) for e in c])
    )


def printed_cases(condition: Boolean, show: Callable[[sympy.Expr], str]) -> list[list[str]]:
    return [[" = ".join(map(show, sides(e))) for e in case] for case in cases_of(condition)]


def sides(equation: sympy.Eq) -> tuple[sympy.Expr, sympy.Expr]:
    left, right = equation.args
    return (left.args[0] if right == 0 and isinstance(left, sympy.Abs) else left), right


def described(symbol: sympy.Symbol) -> str:
    """The kind of a symbol, with the assumptions that the answer may rest on."""
    facts = ("positive", "negative", "nonnegative", "nonpositive", "imaginary", "real")
    kind = next((fact for fact in facts if is_declared(symbol, fact)), "complex")
    extra = [fact for fact in ("integer", "rational") if is_declared(symbol, fact)][:1]
    return " and ".join(
        [kind, *extra, *["nonzero"] * (kind == "real" and is_declared(symbol, "nonzero"))]
    )


def tolerance_text(tol: Fraction) -> str:
    short = repr(float(tol))
    return short if Fraction(short) == tol else str(tol)
