"""How each form of question is spoken of. Mathematics in a sentence stands between $ signs."""

from __future__ import annotations

import re
from itertools import groupby
from typing import NamedTuple

from ..formulas.questions import Question

UECSM = "unitarily equivalent to a complex symmetric matrix"


class Subject(NamedTuple):
    form: str | None
    letter: str  # for any one of the matrices
    claim: str
    denial: str
    short: str  # the claim, where it is repeated
    solves: str  # what X does
    unitary: str  # what S does
    result: str  # what U does

    @property
    def equations(self) -> str:
        return self.solves + " for each matrix $M$" * (self.letter == "M")

    @property
    def symmetric(self) -> str:
        return "" if self.form == "equivalent" else "symmetric "

    def said(self, verdict: str) -> str:
        return self.denial if verdict == "no" else self.claim

    def traces(self, word: list[str]) -> tuple[str, str]:
        """The two products whose traces agree wherever the claim holds."""
        if self.form == "real":
            return word_text(word), rf"\overline{{{word_text(word)}}}"
        other = [x.replace("A", "B") for x in word] if self.form == "equivalent" else word[::-1]
        return word_text(word), word_text(other)

    @property
    def why_traces_agree(self) -> str:
        if self.form == "real":
            return "Each word in real matrices and their adjoints has a real trace"
        if self.form == "equivalent":
            return "Each word has equal traces on unitarily equivalent matrices"
        where = "for symmetric matrices" if self.form else "for a UECSM matrix"
        return (
            f"Transposing reverses a word, so {where} each word and its reverse have equal traces"
        )

    @property
    def difference(self) -> str:
        if self.form == "equivalent":
            return "For a word $w$ in $A$ and $A^*$, let $D(w)$ be its trace minus that on $B$."
        letters = "the matrices and their adjoints" if self.form else "$T$ and $T^*$"
        other = "its conjugate" if self.form == "real" else "its reverse"
        return f"For a word $w$ in {letters}, let $D(w)$ be its trace minus that of {other}."

    @property
    def residual(self) -> str:
        if self.form == "equivalent":
            return "|U*AU - B| / |A|"
        image = f"U*{self.letter}U"
        other = f"conj({image})" if self.form == "real" else f"({image})^t"
        return f"|{image} - {other}| / |{self.letter}|"


def subject_of(question: Question) -> Subject:
    form, names = question.form, [f"${letter_text(name)}$" for name in question.names]
    if form == "equivalent":
        claim = "$A$ and $B$ are {}unitarily equivalent"
        equations = "$AX = XB$ and $A^*X = XB^*$", "$AS = SB$", "$U^*AU = B$"
        return Subject(
            form, "A", claim.format(""), claim.format("not "), claim.format(""), *equations
        )
    M = "M" if form else "T"
    first, second = (rf"\overline{{{M}}}", f"{M}^t")[:: 1 if form == "real" else -1]
    solves = f"${M}X = X{first}$ and ${M}^*X = X{second}$"
    equations = solves, f"${M}S = S{first}$", f"$U^*{M}U$ is {form or 'symmetric'}"
    if not form:
        return Subject(
            form, M, "the matrix is UECSM", "the matrix is not UECSM", "$T$ is UECSM", *equations
        )
    listed = " and ".join(names) if len(names) <= 2 else f"{names[0]} to {names[-1]}"
    makes = f"unitary makes {listed} {['', 'both ', 'all '][min(len(names), 3) - 1]}{form}"
    article = "one" if names[1:] else "a"
    return Subject(
        form, M, f"{article} {makes}", f"no {makes}", "such a unitary exists", *equations
    )


def letter_text(name: str) -> str:
    """M_{1}, or U^*M_{1}U."""
    return re.sub(r"M(\d+) ?", r"M_{\1}", name).replace("*", "^*")


def word_text(letters: list[str]) -> str:
    """T^2 (T^*)^2 T T^*"""
    runs = [(letter_text(letter), len(list(run))) for letter, run in groupby(letters)]
    powers = ((x, str(k) if k < 10 else f"{{{k}}}") for x, k in runs)
    return " ".join(x if k == "1" else f"({x})^{k}" if "*" in x else f"{x}^{k}" for x, k in powers)


def capital(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]
