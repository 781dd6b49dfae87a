"""Proved ranks: quickly modulo a prime when the rank is full, exactly otherwise."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from .backend import ModMatrix, integer_rank
from .elimination import Echelon, sparse
from .embeddings import Embeddings, Images
from .matrix import Matrix


def all_images(matrices: list[Matrix], primes: int) -> Iterator[tuple[int, list[list[ModMatrix]]]]:
    """For a few primes: p, and the matrices under every embedding. Nothing, if there are none."""
    mask = 0
    for matrix in matrices:
        mask |= matrix.support
    embeddings = Embeddings.of(matrices[0].tower, mask)
    if embeddings:
        for p, points in islice(embeddings.primes(), primes):
            images = [Images(matrix, p) for matrix in matrices]
            sample = {embeddings.free: pow(3, 1000, p)} if embeddings.free else {}
            yield p, [[image.at({**point, **sample}) for image in images] for point in points]


def has_independent_columns(matrix: Matrix) -> bool:
    """With parameters: as polynomials, so for generic values when no radical holds one."""
    width = len(matrix.rows[0])
    if width > 3:
        for _, images in all_images([matrix], 1):
            if all(image.rank() == width for (image,) in images):
                return True
    if matrix.is_gaussian and matrix.n == width:
        return integer_rank(matrix.gaussian_layer().real_form()) == 2 * width
    return len(Echelon(matrix.tower, width, map(sparse, matrix.rows)).rows) == width
