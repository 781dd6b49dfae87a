"""A symmetric intertwiner of the greatest rank: modulo primes where possible, else directly."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, count, repeat
from random import Random

from ..backend.matrices import ModMatrix, mod_matrix, residues
from ..linear.elimination import Echelon, sparse
from ..linear.gaussian import gaussian_gcd
from ..linear.matrix import Matrix
from ..modular.embeddings import Embeddings, Images, Point, value
from ..modular.lifting import Lift, interpolate
from ..modular.rank import has_independent_columns, is_far_from_singular
from ..modular.spinning import Inconsistent, Solutions
from ..numbers.division import primitive
from ..numbers.monomials import ONE, Monomial, has_unit, raised, times
from ..numbers.tower import Generators, Number, generators_of
from .equations import (
    dense_equations,
    equations,
    is_intertwiner,
    is_maximal_modulo_primes,
    symmetric_matrix,
)

_MOST_DEGREE = 256  # of an intertwiner in the one free generator
_MOST_FAILURES = 8  # bad primes, before a tower is taken not to be a field


def maximal_intertwiner(T: Matrix) -> tuple[Matrix, bool]:
    """(X, whether X is invertible), with no symmetric intertwiner Y != 0 left with X* Y = 0."""
    for absent in _simplifications(T):
        if X := common_intertwiner(T, absent):
            return X, True
    if T.n > 4:
        for attempt in range(3):
            X = _modular([T], attempt)
            if X is None:
                break
            if has_independent_columns(X):
                return X, True
            if is_maximal_modulo_primes(T, X):
                return X, False
        zero = Matrix.scalar(T.tower.zero, T.n)
        if T.n <= 16 and is_far_from_singular(dense_equations(T, zero)):
            return zero, False
    return _direct(T)


def _simplifications(T: Matrix) -> Iterator[Generators]:
    """Generators that X may do without: all but i; or, of several free ones, all but one."""
    tower = T.tower
    if not T.is_gaussian:
        yield T.generators - tower.gaussian
    others = T.generators & tower.nonalgebraic
    if len(others) > 1 and not T.varies:
        yield from (others - kept.alone for kept in others & tower.free)


def common_intertwiner(T: Matrix, absent: Generators) -> Matrix | None:
    """An invertible intertwiner free of the generators `absent`, if one is found cheaply."""
    tower = T.tower
    entries = [x.collect(absent) for x in T.flat]
    monomials = sorted({m for entry in entries for m in entry})
    if len(monomials) > 4:  # random combinations generate the same algebra, bar bad luck
        random = Random(0)
        mixes = [{m: random.randint(1, 999) for m in monomials} for _ in range(4)]
    else:
        mixes = [{m: 1} for m in monomials]
    parts = [
        Matrix.from_flat(
            [tower.sum(c * mix[m] for m, c in entry.items() if m in mix) for entry in entries], T.n
        )
        for mix in mixes
    ]
    X = _modular(parts, 0, only_invertible=True)
    return X if X and is_intertwiner(T, X) and has_independent_columns(X) else None


def _choices(attempt: int) -> Iterator[int]:
    """Values for the free unknowns. Small ones give a small X; large ones the generic rank."""
    if attempt < 2:
        return chain([1], repeat(attempt))
    random = Random(attempt)
    return (random.randint(-(2 ** (attempt - 1)), 2 ** (attempt - 1)) for _ in count())


def _direct(T: Matrix) -> tuple[Matrix, bool]:
    """Solve for all entries at once. A random combination of the solutions is nearly sure to do."""
    tower, n = T.tower, T.n
    basis = Echelon(tower, n * (n + 1) // 2, equations(T)).kernel()
    if not basis:
        return Matrix.scalar(tower.zero, n), False
    for attempt in count(1):
        weights = [tower.rational(c) for c, _ in zip(_choices(attempt), basis)]
        X = _tidy(symmetric_matrix([tower.dot(weights, column) for column in zip(*basis)], n))
        if has_independent_columns(X):
            return X, True
        products = [(X.adjoint * symmetric_matrix(Y, n)).flat for Y in basis]
        if len(Echelon(tower, len(basis), map(sparse, zip(*products))).rows) == len(basis):
            break
    return X, False


def _tidy(X: Matrix) -> Matrix:
    """X without a common factor, and turned to be real where a unit can do that."""
    if not any(X.flat):
        return X
    tower = X.tower
    entries = primitive(X.flat)
    if all(x.is_gaussian for x in entries):
        a, b = gaussian_gcd(x.gaussian_numerator for x in entries)
        if a * a + b * b > 1:
            entries = primitive([x * tower.complex(a, -b) for x in entries])
    first = next(x for x in entries if x)
    if all(map(has_unit, first.terms)):
        entries = [x * tower.i for x in entries]
    row = next(row for row in Matrix.from_flat(entries, X.n).rows if any(row))
    if sum(c for x in row for c in x.terms.values()) < 0:
        entries = [-x for x in entries]
    return Matrix.from_flat(entries, X.n)


def _modular(parts: Sequence[Matrix], luck: int, only_invertible: bool = False) -> Matrix | None:
    """A symmetric intertwiner of all the parts, checked exactly, and most likely of generic rank.

    None if the numbers have no images modulo primes, or their images disagree.
    """
    tower, n = parts[0].tower, parts[0].n
    pairs = [G for part in parts for G in (part, part.adjoint)]
    embeddings = Embeddings.of(tower, generators_of([x for G in pairs for x in G.flat]))
    if embeddings is None:
        return None
    solver = _ImageSolver(luck, only_invertible)
    basis = embeddings.basis()
    lifts: dict[tuple, Lift] = {}  # a bad prime has another shape, and spoils no good one
    failures = 0
    for p, points in embeddings.primes():
        try:
            shape, values = solver.coordinates(pairs, embeddings, points, p)
        except _Hopeless:
            return None
        except Inconsistent:
            failures += 1
            if failures > _MOST_FAILURES:
                return None
            solver.tests = min(2 * solver.tests, 64)
            continue
        lift = lifts.setdefault((solver.tests, shape), Lift())
        lift.include(values, p)
        if not lift.is_due or (integers := lift.integers()) is None:
            continue
        entries = _entries(embeddings, basis, integers, n * (n + 1) // 2)
        X = _tidy(symmetric_matrix(entries, n))
        if all(is_intertwiner(part, X) for part in parts):
            return X
        failures += 1
        if failures > _MOST_FAILURES:
            break
    return None


def _entries(
    embeddings: Embeddings, basis: list[Monomial], integers: list[int], size: int
) -> list[Number]:
    """The numbers with these coordinates, listed by basis monomial, free power, then entry."""
    powers = len(integers) // (len(basis) * size)
    step = embeddings.free.monomial() if embeddings.free else ONE
    monomials = [times(m, raised(step, k)) for m in basis for k in range(powers)]
    return [embeddings.tower.number(dict(zip(monomials, integers[k::size]))) for k in range(size)]


class _Hopeless(Exception):
    """More primes will not help."""


class _ImageSolver:
    """Makes the same choices at every prime, so that the solutions are images of one matrix."""

    def __init__(self, luck: int, only_invertible: bool) -> None:
        self.luck, self.only_invertible = luck, only_invertible
        self.tests = 2
        self.attempt: int | None = None

    def coordinates(
        self, pairs: list[Matrix], embeddings: Embeddings, points: list[Point], p: int
    ) -> tuple[tuple, list[int]]:
        images = [Images(G, p) for G in pairs]
        shapes: set[tuple] = set()

        def solve(point: Point, t: int = 0) -> list[int]:
            point = {**point, embeddings.free: t} if embeddings.free else point
            shape, entries = self._solve([image.at(point) for image in images], p)
            shapes.add(shape)
            return entries

        vectors = []
        for point in points:
            if not embeddings.free:
                vectors.append(solve(point))
                continue
            rows = interpolate(partial(solve, point), p, _MOST_DEGREE)
            if rows is None:
                raise _Hopeless
            vectors.append([x for row in rows for x in row])
        if len(shapes) > 1 or len(set(map(len, vectors))) > 1:
            raise Inconsistent
        table = [[value({m: 1}, point, p) for m in embeddings.basis()] for point in points]
        coordinates = residues(mod_matrix(table, p).inv() * mod_matrix(vectors, p))
        return (shapes.pop(), len(coordinates)), coordinates

    def _solve(self, matrices: list[ModMatrix], p: int) -> tuple[tuple, list[int]]:
        # A combination is likelier than T to have a cyclic vector.
        solutions = Solutions([matrices[0] + matrices[1] * 2, *matrices[1:]], p, self.tests)
        if self.attempt is None:
            self.attempt = self._choose(solutions)
        Y, shape = solutions.solve(_choices(self.attempt))
        if not solutions.holds(Y):
            raise Inconsistent
        flat, n = residues(Y + Y.transpose()), solutions.n
        return shape, [x for j in range(n) for x in flat[j * n : j * n + j + 1]]

    def _choose(self, solutions: Solutions) -> int:
        """The first attempt that reaches the rank of a very random solution."""

        def rank(attempt: int) -> int:
            Y = solutions.solve(_choices(attempt))[0]
            if not solutions.holds(Y):
                raise Inconsistent
            return int((Y + Y.transpose()).rank())

        generic = rank(40 + self.luck)
        if self.only_invertible and generic < solutions.n:
            raise _Hopeless
        return next(k for k in count(8 * self.luck) if rank(k) >= generic)
