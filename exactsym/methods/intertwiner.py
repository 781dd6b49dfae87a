"""Every size: T is UECSM exactly when a symmetric X with TX = XT^t, T*X = X conj(T) is invertible.

docs/mathematics.md has the proofs.
"""

from __future__ import annotations

from math import inf

from ..errors import EffortError
from ..intertwiners.equations import System
from ..intertwiners.solving import maximal_solution, obvious_intertwiner
from ..intertwiners.words import (
    LONGER,
    SEVEN,
    complete_words,
    differences,
    separating_word,
    spelled,
)
from ..linear.matrix import Matrix
from ..linear.orthogonal import OrthogonalBasis, outer_sum
from ..numbers.zero import is_zero
from ..progress import announce
from .decision import Decision, Evidence

_MOST_NORMAL = 16  # above this size, a normal matrix's X is long and TT* = T*T is the certificate


def decide(T: Matrix) -> Decision:
    """T has no parameters."""
    if X := obvious_intertwiner(T):
        return Decision("yes", "intertwiner", {"kind": "intertwiner", "X": X})
    announce("trying short trace words")
    words = complete_words(T.n) if T.n <= 4 else SEVEN + LONGER
    # Solving a large dense matrix that passes the first word is quicker than trying the others.
    first = 1 if T.n > _MOST_NORMAL and 2 * sum(map(bool, T.row(0))) > T.n else len(words)
    if words and (word := separating_word(T, words[:first])):
        return _no_by(word)
    if T.n > _MOST_NORMAL and len(T.components()) == 1 and T.is_normal():
        return Decision("yes", "intertwiner", {"kind": "normal"})
    announce("solving for a symmetric intertwiner")
    try:
        with T.tower.effort(T.effort_limit / 4 if T.n <= 4 else inf):
            X, invertible = by_summands(T)
    except EffortError:
        if T.n > 4:
            raise
        # With several unrelated constants, X can be out of reach where the traces are not.
        return _by_words(T) or Decision("yes", "intertwiner", complete_certificate(T.n))
    if invertible:
        return Decision("yes", "intertwiner", {"kind": "intertwiner", "X": X})
    if words[first:] and (word := separating_word(T, words[first:])):
        return _no_by(word)
    # Up to 4x4 this is a near miss; a word exists, and is the shorter proof.
    return _by_words(T) or Decision("no", "intertwiner", {"kind": "maximal_intertwiner", "X": X})


def complete_certificate(n: int) -> Evidence:
    return {"kind": "trace_conditions", "words": [spelled(word) for word in complete_words(n)]}


def _by_words(T: Matrix) -> Decision | None:
    words = complete_words(T.n)
    pairs = zip(words, differences(T, words))
    return next((_no_by(word) for word, difference in pairs if not is_zero(difference)), None)


def _no_by(word: str) -> Decision:
    return Decision("no", "intertwiner", {"kind": "trace_word", "word": spelled(word)})


def by_summands(T: Matrix) -> tuple[Matrix, bool]:
    """(a maximal X, whether it is invertible). Summands that are UECSM cancel, one at a time."""
    components = T.components()
    if len(components) == 1:
        return _solve(T)
    blocks, rest = [], []
    for indices in components:
        block = T.block(indices)
        if len(indices) < 3 or block.varies or not separating_word(block, SEVEN[:1]):
            X, invertible = _solve(block)
            if invertible:
                blocks.append((indices, X))
                continue
        rest += indices
    invertible = True
    if rest:
        X, invertible = maximal_solution(System.for_symmetry(T.block(rest)))
        blocks.append((rest, X))
    return Matrix.assemble(T.tower, T.n, blocks), invertible


def _solve(T: Matrix) -> tuple[Matrix, bool]:
    if X := obvious_intertwiner(T):
        return X, True
    if not T.varies and T.is_normal():
        basis = OrthogonalBasis(T.tower)
        basis.spin(T, Matrix.scalar(T.tower.one, T.n).rows)
        return outer_sum(basis.vectors, conjugated=False)[0], True
    return maximal_solution(System.for_symmetry(T))
