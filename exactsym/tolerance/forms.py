"""What each form of question asks of a unitary, for matrices in any arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import Any

from ..intertwiners.words import LONGER, SEVEN, necklaces


def pairs_for(form: str | None, matrices: Sequence[Any]) -> list[tuple[Any, Any]]:
    """Each G with its H, but without their adjoints."""
    if form == "equivalent":
        return [(matrices[0], matrices[1])]
    return [(M, M.conjugate() if form == "real" else M.transpose()) for M in matrices]


def with_adjoints(pairs: Sequence[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    starred = ([M.conjugate().transpose() for M in pair] for pair in pairs)
    return [(G, H) for two in zip(pairs, starred) for G, H in two]


def defect(form: str | None, image: Any, H: Any) -> Any:
    """What should vanish, where `image` is U*GU."""
    return image - (H if form == "equivalent" else pairs_for(form, [image])[0][1])


def trial_words(form: str | None, count: int, n: int) -> Sequence[str]:
    """For so many pairs, without their adjoints."""
    reverses = form in (None, "symmetric")
    if reverses and count == 1:
        return SEVEN + LONGER
    return list(islice(necklaces(2 * count, reverses), 200 if n <= 16 else 40))


def most_difference(form: str | None, letters: int, n: int, tol: Any) -> Any:
    """Of the two traces of a word, if each |G| is 1 and each residual is within the tolerance."""
    if letters == 1:
        return tol * n
    return letters * tol * (1 + (tol if form == "equivalent" else tol / 2)) ** (letters - 1)
