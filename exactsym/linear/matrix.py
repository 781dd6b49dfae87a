"""Matrices of exact numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from math import inf, lcm

import sympy

from ..backend.matrices import Rows, integer_product
from ..formulas.tree import Formula
from ..limits import EFFORT
from ..numbers.monomials import ONE, UNIT, Monomial, Terms, times
from ..numbers.tower import Generators, Number, Tower, generators_of
from ..numbers.zero import is_zero
from .gaussian import GaussianMatrix

Vector = list[Number]


class Matrix:
    """Immutable. `*` is the matrix product, or the product with a number."""

    def __init__(self, rows: Iterable[Iterable[Number]]) -> None:
        self.rows = [list(row) for row in rows]
        self.tower = self.rows[0][0].tower
        self.n = len(self.rows)

    @staticmethod
    def from_flat(entries: Sequence[Number], width: int) -> Matrix:
        return Matrix(entries[k : k + width] for k in range(0, len(entries), width))

    @staticmethod
    def from_columns(columns: Iterable[Vector]) -> Matrix:
        return Matrix(zip(*columns))

    @staticmethod
    def from_gaussian(tower: Tower, matrix: GaussianMatrix) -> Matrix:
        return Matrix(
            (tower.complex(a, b) for a, b in zip(real, imag)) for real, imag in zip(*matrix)
        )

    @staticmethod
    def scalar(x: Number, n: int) -> Matrix:
        return Matrix([x if j == k else x.tower.zero for k in range(n)] for j in range(n))

    @staticmethod
    def assemble(tower: Tower, n: int, blocks: Iterable[tuple[list[int], Matrix]]) -> Matrix:
        """The direct sum that has each block on its rows and columns."""
        rows = [[tower.zero] * n for _ in range(n)]
        for indices, block in blocks:
            for j, row in zip(indices, block.rows):
                for k, x in zip(indices, row):
                    rows[j][k] = x
        return Matrix(rows)

    @cached_property
    def flat(self) -> Vector:
        return [x for row in self.rows for x in row]

    @cached_property
    def generators(self) -> Generators:
        return generators_of(self.flat)

    @property
    def is_gaussian(self) -> bool:
        return self.generators <= self.tower.gaussian

    @property
    def varies(self) -> bool:
        return bool(self.generators & self.tower.varying)

    @property
    def is_algebraic(self) -> bool:
        return not self.generators & self.tower.nonalgebraic

    @property
    def effort_limit(self) -> float:
        """Algebraic numbers are always decided; anything else may end in "unknown"."""
        return inf if self.is_algebraic else EFFORT

    def map(self, function: Callable[[Number], Number]) -> Matrix:
        return Matrix(map(function, row) for row in self.rows)

    def transpose(self) -> Matrix:
        return Matrix(zip(*self.rows))

    def conjugate(self) -> Matrix:
        return self.map(Number.conjugate)

    @cached_property
    def adjoint(self) -> Matrix:
        return self.conjugate().transpose()

    def block(self, indices: list[int]) -> Matrix:
        return Matrix([self.rows[j][k] for k in indices] for j in indices)

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix(map(Number.__add__, a, b) for a, b in zip(self.rows, other.rows))

    def __sub__(self, other: Matrix) -> Matrix:
        return Matrix(map(Number.__sub__, a, b) for a, b in zip(self.rows, other.rows))

    def __mul__(self, other: Matrix | Number | int) -> Matrix:
        if not isinstance(other, Matrix):
            return self.map(lambda x: x * other)
        few = min(self.n, other.n, len(other.rows[0])) < 8
        if few or not self._has_few_layers() or not other._has_few_layers():
            columns = list(zip(*other.rows))
            return Matrix([self.tower.dot(row, column) for column in columns] for row in self.rows)
        return self._layered_product(other)

    def _has_few_layers(self) -> bool:
        return len({m for x in self.flat for m in x.terms}) <= min(self.n, 32)

    def _layered_product(self, other: Matrix) -> Matrix:
        tower, width = self.tower, len(other.rows[0])
        (left, d), (right, e) = self.layers, other.layers
        tower.spend(len(left) * len(right) * self.n * width * 4)
        sums: Sequence[Terms] = [{} for _ in range(self.n * width)]
        for a, first in left.items():
            for b, second in right.items():
                product = [x for row in integer_product(first, second) for x in row]
                for m, c in tower.reduce({times(a, b): 1}).items():
                    for terms, x in zip(sums, product):
                        terms[m] = terms.get(m, 0) + c * x
        return Matrix.from_flat([tower.number(terms, d * e) for terms in sums], width)

    def apply(self, vector: Vector) -> Vector:
        return [self.tower.dot(row, vector) for row in self.rows]

    @cached_property
    def layers(self) -> tuple[dict[Monomial, Rows], int]:
        """(the integer matrix that multiplies each monomial, their common denominator)."""
        denominator = lcm(*{x.den for x in self.flat})
        layers: dict[Monomial, Rows] = {}
        for j, row in enumerate(self.rows):
            for k, x in enumerate(row):
                factor = denominator // x.den
                for m, c in x.terms.items():
                    if m not in layers:
                        layers[m] = [[0] * len(row) for _ in self.rows]
                    layers[m][j][k] = c * factor
        return layers, denominator

    def gaussian_layer(self, monomial: Monomial = ONE) -> GaussianMatrix:
        """The Gaussian matrix that multiplies a monomial without i, up to a positive factor."""
        layers, zero = self.layers[0], [[0] * len(self.rows[0])] * self.n
        return GaussianMatrix(layers.get(monomial, zero), layers.get(times(monomial, UNIT), zero))

    def trace(self) -> Number:
        return self.tower.sum(row[k] for k, row in enumerate(self.rows))

    def trace_of_product(self, other: Matrix) -> Number:
        return self.tower.dot(self.flat, other.transpose().flat)

    def is_zero(self) -> bool:
        return all(map(is_zero, self.flat))

    def equals(self, other: Matrix) -> bool:
        return all(x == y or is_zero(x - y) for x, y in zip(self.flat, other.flat))

    def is_symmetric(self) -> bool:
        return self.equals(self.transpose())

    def is_normal(self) -> bool:
        # The first diagonal entries of T T* and T* T nearly always settle it.
        row, column = self.rows[0], [row[0] for row in self.rows]
        if not is_zero(inner(row, row) - inner(column, column)):
            return False
        return (self * self.adjoint).equals(self.adjoint * self)

    def components(self) -> list[list[int]]:
        """The index sets of the summands that a permutation shows."""
        unseen, found = set(range(self.n)), []
        while unseen:
            component = [min(unseen)]
            unseen.remove(component[0])
            for j in component:
                linked = [k for k in unseen if self.rows[j][k] or self.rows[k][j]]
                unseen.difference_update(linked)
                component += linked
            found.append(sorted(component))
        return found

    def formulas(self) -> list[list[Formula]]:
        return [[x.formula() for x in row] for row in self.rows]

    def expr(self) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix([[x.expr() for x in row] for row in self.rows])


def inner(x: Vector, y: Vector) -> Number:
    """<x, y>, linear in x."""
    return x[0].tower.dot(x, map(Number.conjugate, y))
