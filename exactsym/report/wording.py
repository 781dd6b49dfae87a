"""What the text and LaTeX reports both say. Mathematics in a sentence stands between $ signs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import groupby
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from ..conditions.writing import equations_of, reading_order
from ..formulas.symbols import is_declared

UECSM = "unitarily equivalent to a complex symmetric matrix"
_EQUATIONS = r"$TX = XT^t$ and $T^*X = X\overline{T}$"
_REVERSAL = (
    "Transposing reverses a word, so for a UECSM matrix each word and its reverse have equal traces"
)
_DIFFERENCE = "For a word $w$ in $T$ and $T^*$, let $D(w)$ be its trace minus that of its reverse."
CASES = (
    f"Below, $X$ is symmetric with {_EQUATIONS}, and $S$ is a symmetric unitary with $TS = ST^t$."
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
        "their sequences of moduli can be matched with their reversals: the moduli determine "
        "such a shift up to unitary equivalence, and its transpose has them reversed."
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
    """Why the certificate is a proof, in a sentence or two. The values follow it."""
    kind = certificate["kind"]
    if kind in ("trace_word", "trace_bound"):
        word = certificate["word"]
        differ = (
            "differ" if kind == "trace_word" else "differ by more than the tolerance can explain"
        )
        return f"{_REVERSAL}. Those of ${word_text(word)}$ and ${word_text(word[::-1])}$ {differ}."
    if kind == "trace_conditions":
        if n <= 2:
            return "Every matrix of size 1 or 2 is UECSM."
        words = ", ".join(f"${word_text(word)}$" for word in certificate["words"])
        return (
            f"{_DIFFERENCE} A matrix of size {n} is UECSM exactly when $D$ vanishes on {words} "
            "(Garcia, Poore and Tener, Linear Algebra Appl. 437, 2012)."
        )
    if kind == "direct_sum":
        rows = [k for summand in certificate["summands"] for k in summand["rows"]]
        opening = (
            f"Rows and columns {', '.join(map(str, sorted(rows)))} form summands that are always "
            "UECSM, and such summands cancel."
        )
        if not certificate["rest"]:
            return opening
        return f"{opening} Let $T$ now be the rest. {proof(certificate['rest'], n - len(rows))}"
    if kind == "cases" and "X" in certificate:
        return (
            f"For all but finitely many values, the singular $X$ with {_EQUATIONS} is maximal. "
            "The others are decided one by one."
        )
    if kind == "cases":
        return f"{_DIFFERENCE} Transposing reverses a word, so $D$ vanishes for a UECSM matrix."
    return _PROOFS["generic" if kind == "intertwiner" and certificate["X"].varies else kind]


def innermost(certificate: Mapping[str, Any]) -> Mapping[str, Any]:
    """The certificate for what is left once summands have cancelled."""
    rest = certificate.get("rest")
    return innermost(rest) if rest else certificate


def conclusion(certificate: Mapping[str, Any], verdict: str, shown: int) -> str:
    """What follows from the `shown` differences that are not identically zero."""
    certificate = innermost(certificate)
    others = len(certificate.get("words", ())) - shown
    if certificate["kind"] not in ("trace_conditions", "cases") or not certificate.get("words"):
        return ""
    if certificate.get("expanded") is False:
        return "These equations are too long to multiply out, and are the condition as they stand."
    if not shown:
        return "It does so identically."
    these = "This vanishes" if shown == 1 else "These vanish together"
    rest = f"On the other word{'s' * (others > 1)}, $D$ vanishes identically. " * bool(others)
    if verdict == "no" and not certificate.get("cases"):
        return f"{rest}{these} for no admissible value."
    if certificate["kind"] == "cases":
        return f"{these} only in the following cases, and each has a certificate of its own."
    where = "exactly where the condition holds" if verdict == "conditional" else "everywhere"
    return f"{rest}{these} {where}."


def cases_of(condition: Boolean) -> list[list[sympy.Eq]]:
    """The condition as alternatives, the widest first. Excluded values are stated elsewhere."""
    bare = sympy.And(*[part for part in sympy.And.make_args(condition) if not part.has(sympy.Ne)])
    return [equations_of(case) for case in sorted(sympy.Or.make_args(bare), key=reading_order)]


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


def is_long(condition: Boolean) -> bool:
    return sum(1 for _ in sympy.preorder_traversal(condition)) > 50
