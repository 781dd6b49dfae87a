"""Every size: T is UECSM exactly when a symmetric X with TX = XT^t, T*X = X conj(T) is invertible.

docs/mathematics.md has the proofs.
"""

from __future__ import annotations

from ..intertwiners.solving import maximal_intertwiner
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
from .decision import Decision

_MOST_NORMAL = 16  # above this size, a normal matrix's X is long and TT* = T*T is the certificate


def decide(T: Matrix) -> Decision:
    """T has no parameters."""
    if X := obvious_intertwiner(T):
        return Decision("yes", "intertwiner", {"kind": "intertwiner", "X": X})
    announce("trying short trace words")
    words = complete_words(T.n) if T.n <= 4 else SEVEN + LONGER
    if words and (word := separating_word(T, words)):
        return _no_by(word)
    if T.n > _MOST_NORMAL and len(T.components()) == 1 and T.is_normal():
        return Decision("yes", "intertwiner", {"kind": "normal"})
    announce("solving for a symmetric intertwiner")
    X, invertible = by_summands(T)
    if invertible:
        return Decision("yes", "intertwiner", {"kind": "intertwiner", "X": X})
    if T.n <= 4:  # a near miss; a word exists, and is the shorter proof
        for word, difference in zip(words, differences(T, words)):
            if not is_zero(difference):
                return _no_by(word)
    return Decision("no", "intertwiner", {"kind": "maximal_intertwiner", "X": X})


def _no_by(word: str) -> Decision:
    return Decision("no", "intertwiner", {"kind": "trace_word", "word": spelled(word)})


def obvious_intertwiner(T: Matrix) -> Matrix | None:
    """The identity for a symmetric matrix, and the flip for a persymmetric one."""
    n, rows = T.n, T.rows
    identity = Matrix.scalar(T.tower.one, n)
    if all(rows[j][k] == rows[k][j] for j in range(n) for k in range(j)):
        return identity
    if all(rows[j][k] == rows[-1 - k][-1 - j] for j in range(n) for k in range(n - j)):
        return Matrix(identity.rows[::-1])
    return None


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
        X, invertible = maximal_intertwiner(T.block(rest))
        blocks.append((rest, X))
    return Matrix.assemble(T.tower, T.n, blocks), invertible


def _solve(T: Matrix) -> tuple[Matrix, bool]:
    if X := obvious_intertwiner(T):
        return X, True
    if not T.varies and T.is_normal():
        basis = OrthogonalBasis(T.tower)
        basis.spin(T, Matrix.scalar(T.tower.one, T.n).rows)
        return outer_sum(basis.vectors, conjugated=False)[0], True
    return maximal_intertwiner(T)
