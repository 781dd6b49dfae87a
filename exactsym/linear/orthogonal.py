"""Gram-Schmidt without square roots: the vectors stay orthogonal, and their norms stay squared."""

from __future__ import annotations

from collections.abc import Iterable

from ..numbers.division import common_multiple, field_degree, primitive, reciprocal
from ..numbers.tower import Number, Tower, generators_of
from ..numbers.zero import is_zero
from .matrix import Matrix, Vector, inner
from .shortening import bit_size


class OrthogonalBasis:
    """Vectors are only ever rescaled by real numbers, which keeps them fixed by a conjugation."""

    def __init__(self, tower: Tower) -> None:
        self.tower = tower
        self.vectors: list[Vector] = []
        self.norms: list[Number] = []  # squared
        self._duals: list[Vector] = []  # conj(vector) * self._multiple / norm
        self._multiple = tower.one

    def add(self, vector: Vector) -> bool:
        """Append the part of a vector orthogonal to the basis, and say whether there was one."""
        tower = self.tower
        while len(self._duals) < len(self.vectors):
            self._add_dual(self.vectors[len(self._duals)], self.norms[len(self._duals)])
        if self.vectors:
            weights = [self._multiple, *[-tower.dot(vector, dual) for dual in self._duals]]
            vector = [tower.dot(weights, entries) for entries in zip(vector, *self.vectors)]
        if all(map(is_zero, vector)):
            return False
        vector = primitive(vector)
        if self.vectors and generators_of(vector) & tower.nonalgebraic:
            # One coordinate free of radicals lets `primitive` see all of the common factor.
            parts = (part for x in vector for part in (x.real(), x.imag()) if not is_zero(part))
            cofactor = _reciprocal(next(parts))[0]
            vector = min(vector, primitive([x * cofactor for x in vector]), key=_length)
        self.vectors.append(vector)
        self.norms.append(inner(vector, vector).real())
        return True

    def _add_dual(self, vector: Vector, norm: Number) -> None:
        cofactor, bottom = _reciprocal(norm)
        self._multiple, (old, weight) = common_multiple(self.tower, [self._multiple, bottom])
        if old != self.tower.one:
            self._duals = [[x * old for x in dual] for dual in self._duals]
        weight = weight * cofactor
        self._duals.append([x.conjugate() * weight for x in vector])

    def fill(self, candidates: Iterable[Vector], count: int) -> None:
        """Add candidates until the basis has `count` vectors."""
        for vector in candidates:
            if self.add(vector) and len(self.vectors) == count:
                return

    def spin(self, T: Matrix, seeds: Iterable[Vector]) -> None:
        """Add the least subspace that holds the seeds and reduces T.

        Where T is normal, all inner products here are real, so T is symmetric in this basis.
        """
        parts = (T + T.adjoint, (T.adjoint - T) * self.tower.i)
        for seed in seeds:
            done = len(self.vectors)
            if done < T.n:
                self.add(seed)
            while done < len(self.vectors) < T.n:
                for part in parts:
                    self.add(part.apply(self.vectors[done]))
                done += 1


def outer_sum(vectors: list[Vector], conjugated: bool) -> tuple[Matrix, Number]:
    """(d times the sum of q q^t / |q|**2 over the vectors, d); q q* if conjugated."""
    tower, norms = vectors[0][0].tower, [inner(q, q).real() for q in vectors]
    cofactors, bottoms = zip(*map(_reciprocal, norms))
    multiple, weights = common_multiple(tower, bottoms)
    right = Matrix(
        [x * weight for x in q]
        for q, weight in zip(vectors, map(Number.__mul__, cofactors, weights))
    )
    return Matrix.from_columns(vectors) * (right.conjugate() if conjugated else right), multiple


def _length(vector: Vector) -> int:
    return sum(map(bit_size, vector))


def _reciprocal(x: Number) -> tuple[Number, Number]:
    """1/x as a fraction. Clearing the radicals from below does not pay in a large field."""
    return reciprocal(x) if field_degree([x]) <= 16 else (x.tower.one, x)
