"""Trace words. A word is a string in x (for T) and y (for T*); D(w) = tr w - tr reverse(w).

D(w) = 0 for every UECSM matrix, since transposing a word in a symmetric matrix reverses it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import islice, product
from math import isqrt
from operator import mul
from os.path import commonprefix
from typing import Generic, TypeVar

from ..backend.matrices import integer_matrix
from ..linear.gaussian import GaussianMatrix
from ..linear.matrix import Matrix
from ..linear.rounding import rounded
from ..modular.embeddings import Embeddings
from ..modular.rank import all_images
from ..numbers.tower import Number
from ..numbers.zero import is_zero, note_estimates

M = TypeVar("M")

# Their D vanish exactly on the UECSM matrices: the first for 3x3, all seven for 4x4.
SEVEN = ("xxyyxy", "xxxyyxy", "xxxyyxxy", "xxxyyyxy", "xxxyxxyxy", "xxyyxyxxy", "xxxyyyxxyy")
LONGER = ("xxxxyyxyyy", "xxxxyyyyxy", "xxyxyyxxxyxyyy", "xxxxxyyyxyyxyyxxyy")


def spelled(word: str) -> list[str]:
    """The word as a certificate holds it."""
    return ["T" if letter == "x" else "T*" for letter in word]


def unspelled(letters: Iterable[str]) -> str:
    return "".join("x" if letter == "T" else "y" for letter in letters)


def complete_words(n: int) -> tuple[str, ...]:
    """Words whose D vanish exactly when an n x n matrix is UECSM, for n <= 4."""
    return SEVEN[: {3: 1, 4: 7}.get(n, 0)]


class Products(Generic[M]):
    """The products that words spell, each computed once."""

    def __init__(self, x: M, y: M, times: Callable[[M, M], M]) -> None:
        self._times, self._known = times, {"x": x, "y": y}

    def __getitem__(self, word: str) -> M:
        if word not in self._known:
            half = len(word) // 2
            self._known[word] = self._times(self[word[:half]], self[word[half:]])
        return self._known[word]

    def halves(self, word: str) -> tuple[M, M]:
        half = len(word) // 2
        return self[word[:half]], self[word[half:]]


def differences(T: Matrix, words: Iterable[str]) -> Iterator[Number]:
    """D(w), exactly, for words of two letters or more."""
    products = Products(T, T.adjoint, Matrix.__mul__)
    for word in words:
        forward, backward = products.halves(word), products.halves(word[::-1])
        yield Matrix.trace_of_product(*forward) - Matrix.trace_of_product(*backward)


def traces(T: Matrix, word: str) -> tuple[Number, Number]:
    """Of the word and of its reverse."""
    products = Products(T, T.adjoint, Matrix.__mul__)
    first, second = (Matrix.trace_of_product(*products.halves(w)) for w in (word, word[::-1]))
    return first, second


def word_modulo_prime(T: Matrix, words: Sequence[str]) -> str | None:
    """A word whose D(w) is a unit modulo a prime, which proves D(w) != 0."""
    for p, images in all_images([T, T.adjoint], 1):
        # Without hidden relations the numbers form a field, and one image is enough.
        is_field = T.generators <= T.tower.independent
        waiting = (Products(x, y, mul) for x, y in islice(images, 1 if is_field else None))
        seen = [next(waiting)]
        for word in words:
            if _difference_modulo(seen[0], word, p):
                seen += waiting
                if all(_difference_modulo(products, word, p) for products in seen[1:]):
                    return word
    return None


def _difference_modulo(products: Products, word: str, p: int) -> int:
    shared, forward, backward = _factored(word)
    if not forward:
        return 0
    D = products[shared] * (products[forward] - products[backward])
    return sum(int(D[k, k]) for k in range(D.nrows())) % p


def gaussian_differences(T: GaussianMatrix, words: Iterable[str]) -> Iterator[tuple[int, int]]:
    """The real and imaginary parts of D(w), exactly."""
    n, x = len(T.real), integer_matrix(T.real_form())
    products = Products(x, x.transpose(), mul)
    for word in words:
        shared, forward, backward = _factored(word)
        if not forward:
            yield 0, 0
            continue
        D = products[shared] * (products[forward] - products[backward])
        yield int(sum([D[k, k] for k in range(n)])), int(sum([D[n + k, k] for k in range(n)]))


@lru_cache(maxsize=256)
def _factored(word: str) -> tuple[str, str, str]:
    """(u, v, v') with D(w) = tr u(v - v'), for the longest u. Rotating a word keeps its trace."""
    turns = [[w[k:] + w[:k] for k in range(len(w))] for w in (word, word[::-1])]
    pair = max(product(*turns), key=lambda pair: len(commonprefix(pair)))
    length = len(commonprefix(pair))
    return pair[0][:length], pair[0][length:], pair[1][length:]


def word_beyond(T: GaussianMatrix, distance: Fraction, words: Sequence[str]) -> str | None:
    """A word whose D is not zero for any matrix within `distance` of T, in Frobenius norm.

    Changing one letter at a time shows that each of the two traces moves by at most
    k * distance * (|T| + distance)**(k - 1), for a word of k >= 2 letters.
    """
    size = isqrt(T.norm_squared()) + 1 + distance
    for word, (a, b) in zip(words, gaussian_differences(T, words)):
        if a * a + b * b > (2 * len(word) * distance * size ** (len(word) - 1)) ** 2:
            return word
    return None


def separating_word(T: Matrix, words: Sequence[str], bits: int = 96) -> str | None:
    """A word proved to have D(w) != 0, if a cheap test shows one. T has no parameters."""
    if T.is_gaussian or (T.n > 8 and Embeddings.of(T.tower, T.generators)):
        return word_modulo_prime(T, words)
    word = word_beyond(rounded(T, bits), Fraction(T.n), words)
    if word:
        note_estimates(T.tower, T.generators)
    return word


def separates(T: Matrix, word: str) -> bool:
    """Whether D(w) != 0. T has no parameters."""
    return bool(separating_word(T, [word])) or not is_zero(next(differences(T, [word])))
