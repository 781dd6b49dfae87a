"""The certificates for a matrix of numbers. docs/mathematics.md has the proofs."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..conditions.cases import Case
from ..conditions.generic import is_generically_invertible
from ..conversion.converter import Converter, expect_roots
from ..formulas.notation import WITNESS_KEYS
from ..formulas.tree import Entries
from ..intertwiners.equations import System, is_intertwiner
from ..intertwiners.problem import Problem, converted
from ..intertwiners.words import separates, unspelled
from ..limits import MAX_WORD
from ..linear.matrix import Matrix
from ..modular.rank import has_independent_columns
from ..numbers.tower import Number, Tower
from ..parsing.stored import Stored


class Rejected(Exception):
    """The evidence does not prove the claim."""


def require(holds: object, otherwise: str) -> None:
    if not holds:
        raise Rejected(otherwise)


def check_intertwiner(claim: Claim) -> None:
    """An invertible symmetric X with TX = XT^t and T*X = X conj(T) proves yes."""
    claim.require_verdict("yes")
    T, X = claim.problem.T, claim.intertwiner()
    require(is_generically_invertible(T, X), "X is singular")


def check_maximal_intertwiner(claim: Claim) -> None:
    """A singular such X proves no, if no other one Y != 0 has X*Y = 0."""
    claim.require_verdict("no")
    T, X = claim.problem.T, claim.intertwiner()
    require(not T.varies and not X.varies, "this kind of certificate is for a matrix of numbers")
    require(not has_independent_columns(X), "X is invertible, so the matrix is UECSM")
    require(
        System.for_symmetry(T).is_maximal(X), "X is not maximal: another intertwiner Y has X*Y = 0"
    )


def check_trace_word(claim: Claim) -> None:
    """A word w with tr w != tr reverse(w) proves no."""
    claim.require_verdict("no")
    T, word = claim.problem.T, read_word(claim.certificate.get("word"))
    require(not T.varies, "this kind of certificate is for a matrix of numbers")
    require(separates(T, word), "the word and its reverse have equal traces")


def check_normal(claim: Claim) -> None:
    """A normal matrix is unitarily diagonal."""
    claim.require_verdict("yes")
    require(claim.problem.T.is_normal(), "the matrix is not normal")


def read_word(letters: Any) -> str:
    require(
        isinstance(letters, list)
        and 2 <= len(letters) <= MAX_WORD
        and all(x in ("T", "T*") for x in letters),
        f'a word is a list of 2 to {MAX_WORD} letters, each "T" or "T*"',
    )
    return unspelled(letters)


Check = Callable[["Claim"], None]

CHECKS: dict[str, Check] = {
    "intertwiner": check_intertwiner,
    "maximal_intertwiner": check_maximal_intertwiner,
    "trace_word": check_trace_word,
    "normal": check_normal,
}


@dataclass
class Claim:
    """A verdict about a matrix, with the certificate that is offered for it."""

    problem: Problem
    verdict: Any
    certificate: Mapping[str, Any]
    document: Mapping[str, Any]
    stored: Stored
    witness: dict[str, Entries]
    checks: Mapping[str, Check]
    cases: list[Case] = field(default_factory=list)  # of the condition, as the check finds them

    @staticmethod
    def read(document: Mapping[str, Any], stored: Stored, checks: Mapping[str, Check]) -> Claim:
        entries = stored.input(document)
        keys = [key for key in WITNESS_KEYS if document.get(key) is not None]
        witness: dict[str, Entries] = {key: stored.matrix(document[key], key) for key in keys}
        tower = Tower()
        expect_roots(
            tower, [x for rows in (entries, *witness.values()) for row in rows for x in row]
        )
        problem = Problem(entries, tower)
        certificate = document.get("certificate") or {}
        return Claim(problem, document["verdict"], certificate, document, stored, witness, checks)

    @property
    def kind(self) -> str:
        return str(self.certificate.get("kind")) if isinstance(self.certificate, Mapping) else ""

    @cached_property
    def converter(self) -> Converter:
        """For the evidence, whose roots are best left in their denominators."""
        return Converter(tower=self.problem.tower, rationalise=False)

    def check(self) -> None:
        require(self.kind in self.checks, "it has no certificate of a known kind")
        self.checks[self.kind](self)

    def require_verdict(self, verdict: str) -> None:
        require(self.verdict == verdict, f"its certificate is for the verdict {verdict}")

    def exact(self, entries: Entries) -> tuple[Matrix, Number]:
        require(len(entries) == self.problem.n, "its matrices differ in size")
        return converted(self.converter, entries)

    def intertwiner(self) -> Matrix:
        require(isinstance(self.certificate.get("X"), list), "its certificate has no X")
        X = self.exact(self.stored.matrix(self.certificate["X"], "X"))[0]
        require(
            is_intertwiner(self.problem.T, X),
            "X is not symmetric with TX = XT^t and T*X = X conj(T)",
        )
        return X
