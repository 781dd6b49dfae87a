"""Solving modulo primes, and lifting until the solution passes the exact check."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain, count, repeat
from random import Random

from ..backend.matrices import ModMatrix, integer_matrix, mod_matrix, residues
from ..linear.matrix import Layered, Matrix
from ..linear.normalising import tidy
from ..modular.embeddings import Embedding, Embeddings, Images, together, value
from ..modular.lifting import Lift, interpolate
from ..modular.spinning import Inconsistent, ModPair, Solutions, simple_solution, solves
from ..numbers.monomials import ONE, raised, times
from .equations import System

_MOST_DEGREE = 256  # of a solution in the one free generator
_MOST_FAILURES = 8  # bad primes, before a tower is taken not to be a field


def choices(attempt: int) -> Iterator[int]:
    """Values for the free unknowns. Small ones give a small X; large ones the generic rank."""
    if attempt < 2:
        return chain([1], repeat(attempt))
    random = Random(attempt)
    return (random.randint(-(2 ** (attempt - 1)), 2 ** (attempt - 1)) for _ in count())


def modular_solution(system: System, luck: int, original: System | None = None) -> Matrix | None:
    """A solution, checked exactly, and most likely of the generic rank.

    If the system stands in for an `original`, only an invertible solution of that is of use.
    None if the numbers have no images modulo primes, or their images disagree.
    """
    embeddings = Embeddings.of(system.tower, system.generators)
    if embeddings is None:
        return None
    solver = _ImageSolver(system, embeddings, luck, only_invertible=original is not None)
    lifts: dict[tuple, Lift] = {}  # a bad prime has another shape, and spoils no good one
    failures = 0
    for p, points in embeddings.primes():
        try:
            shape, values = solver.coordinates(points, p)
        except _Hopeless:
            return None
        except Inconsistent:
            solver.tests = min(2 * solver.tests, 64)
        else:
            lift = lifts.setdefault((solver.tests, shape), Lift())
            lift.include(values, p)
            if not lift.is_due or (X := _lifted(system, embeddings, lift)) is None:
                continue
            if (original or system).is_solved_by(X):
                return X
            if original and system.is_solved_by(X):
                return None
        failures += 1
        if failures > _MOST_FAILURES:
            break
    return None


def _lifted(system: System, embeddings: Embeddings, lift: Lift) -> Matrix | None:
    """The coordinates are listed by basis monomial, then free power, then unknown."""
    basis, size = embeddings.basis(), system.width
    is_gaussian = len(basis) == 2 and not embeddings.free
    integers = lift.integers() or (lift.gaussian_integers() if is_gaussian else None)
    if integers is None:
        return None
    step = embeddings.free.monomial() if embeddings.free else ONE
    powers = range(len(integers) // (len(basis) * size))
    monomials = [times(m, raised(step, k)) for m in basis for k in powers]
    layers = {
        m: integer_matrix(system.arranged(integers[k * size : (k + 1) * size]))
        for k, m in enumerate(monomials)
    }
    return tidy(Layered(system.tower, layers))


class _Hopeless(Exception):
    """More primes will not help."""


class _ImageSolver:
    """Makes the same choices at every prime, so that the solutions are images of one matrix."""

    def __init__(
        self, system: System, embeddings: Embeddings, luck: int, only_invertible: bool
    ) -> None:
        self.system, self.embeddings = system, embeddings
        self.luck, self.only_invertible = luck, only_invertible
        self.tests = 2
        self.attempt: int | None = None
        self.may_be_simple = system.n > 8

    def coordinates(self, points: list[Embedding], p: int) -> tuple[tuple, list[int]]:
        images = [[Images(G, p), Images(H, p)] for G, H in self.system.pairs]
        free, shapes = self.embeddings.free, set()

        def solve(point: Embedding, t: int = 0) -> list[int]:
            point = {**point, free: t} if free else point
            shape, Y = self._solve([together(pair, point) for pair in images], p)
            shapes.add(shape)
            return self.system.unknowns(residues(Y))

        vectors = []
        for point in points:
            if not free:
                vectors.append(solve(point))
                continue
            rows = interpolate(partial(solve, point), p, _MOST_DEGREE)
            if rows is None:
                raise _Hopeless
            vectors.append([x for row in rows for x in row])
        if len(shapes) > 1 or len(set(map(len, vectors))) > 1:
            raise Inconsistent
        table = [[value({m: 1}, point, p) for m in self.embeddings.basis()] for point in points]
        coordinates = residues(mod_matrix(table, p).inv() * mod_matrix(vectors, p))
        return (shapes.pop(), len(coordinates)), coordinates

    def _solve(self, pairs: list[ModPair], p: int) -> tuple[tuple, ModMatrix]:
        if self.may_be_simple and (Y := simple_solution(pairs, p)) is not None:
            return ("simple",), self._shaped(Y)
        self.may_be_simple = False
        solutions = Solutions(pairs, p, self.tests)
        if self.attempt is None:
            self.attempt = self._choose(solutions)
        Y, shape = self._one(solutions, self.attempt)
        return shape, Y

    def _shaped(self, Y: ModMatrix) -> ModMatrix:
        return Y + Y.transpose() if self.system.symmetric else Y

    def _one(self, solutions: Solutions, attempt: int) -> tuple[ModMatrix, tuple]:
        Y, shape = solutions.solve(choices(attempt))
        if not solves(Y, solutions.pairs):
            raise Inconsistent
        return self._shaped(Y), shape

    def _choose(self, solutions: Solutions) -> int:
        """The first attempt that reaches the rank of a very random solution."""
        generic = self._one(solutions, 40 + self.luck)[0].rank()
        if self.only_invertible and generic < solutions.n:
            raise _Hopeless
        attempts = count(8 * self.luck)
        return next(k for k in attempts if self._one(solutions, k)[0].rank() >= generic)
