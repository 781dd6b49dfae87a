"""Solving G Y = Y G^t modulo a prime, for several G at once, with n unknowns and not n**2.

Spin a seed vector v under the transposes until the span closes: the basis vectors are w(G^t) v
for words w, and Y must send each to w(G) Y v. So Y is fixed by Y v, and the linear relations
among the spun vectors become equations for Y v. Further seeds are solved one after another. That
never fails for matrices closed under adjoints, because every invariant subspace is reducing.

Every choice is the same integer at every prime, so the solutions are images of one solution.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat
from random import Random

from ..backend.matrices import ModMatrix, mod_column, mod_echelon, mod_matrix, mod_rows, residues


@dataclass
class _Stage:
    """The vectors spun from one seed; vector k is letter `steps[k][1]` on `steps[k][0]`."""

    start: int
    steps: list[tuple[int, int]]
    equations: list[list[int]]  # times the seed's image, this equals ...
    carried: list[list[int]]  # ... these combinations of the earlier images, one after another


class Solutions:
    """The solutions Y, through `tests` random combinations of each seed's relations.

    Too few tests can only let in false solutions, which `holds` detects; none is ever lost.
    """

    def __init__(self, matrices: Sequence[ModMatrix], p: int, tests: int) -> None:
        self.matrices, self.p, self.n = matrices, p, matrices[0].nrows()
        self.transposes = [G.transpose() for G in matrices]
        self.identity = mod_matrix([[int(j == k) for k in range(self.n)] for j in range(self.n)], p)
        self.stages: list[_Stage] = []
        basis = self._spin()
        self.inverse = basis.inv()
        actions = [self.inverse * G * basis for G in self.transposes]
        random = Random(0)
        for stage in self.stages:
            self._relate(stage, actions, tests, random)

    def _spin(self) -> ModMatrix:
        n, p = self.n, self.p
        vectors: list[ModMatrix] = []
        projector = self.identity  # its kernel is the span of the vectors

        def extends(vector: ModMatrix) -> bool:
            nonlocal projector
            image = projector * vector
            k = next((k for k in range(n) if int(image[k, 0])), None)
            if k is None:
                return False
            row = mod_matrix([[0] * k + [pow(int(image[k, 0]), -1, p)] + [0] * (n - k - 1)], p)
            projector -= image * (row * projector)
            vectors.append(vector)
            return True

        for seed in range(n):
            start = len(vectors)
            if start == n or not extends(mod_column([int(k == seed) for k in range(n)], p)):
                continue
            steps = [(-1, -1)]
            waiting = [(0, letter) for letter in reversed(range(len(self.matrices)))]
            while waiting and len(vectors) < n:
                parent, letter = waiting.pop()
                if extends(self.transposes[letter] * vectors[start + parent]):
                    waiting += [(len(steps), k) for k in reversed(range(len(self.matrices)))]
                    steps.append((parent, letter))
            self.stages.append(_Stage(start, steps, [], []))
        return self._columns(vectors)

    def _columns(self, vectors: Sequence[ModMatrix]) -> ModMatrix:
        return mod_matrix([residues(v) for v in vectors], self.p).transpose()

    def _along(self, stage: _Stage, first: ModMatrix) -> list[ModMatrix]:
        """The stage's words applied to a vector or matrix."""
        found = [first]
        for parent, letter in stage.steps[1:]:
            found.append(self.matrices[letter] * found[parent])
        return found

    def _relate(self, stage: _Stage, actions: list[ModMatrix], tests: int, random: Random) -> None:
        n, p, start, size = self.n, self.p, stage.start, len(stage.steps)
        combine = self._combiner(stage)
        for _ in range(tests):
            # sum(G^t u_G) has coordinates b, so sum(G Y u_G) = Y b.
            total, b = self.identity * 0, mod_column([0] * n, p)
            for G, action in zip(self.matrices, actions):
                u = [random.getrandbits(20) for _ in range(size)]
                b += action * mod_column([0] * start + u + [0] * (n - start - size), p)
                total += G * combine(u)
            coordinates = residues(b)
            stage.equations += mod_rows(total - combine(coordinates[start : start + size]))
            stage.carried.append(coordinates[:start])

    def _combiner(self, stage: _Stage) -> Callable[[list[int]], ModMatrix]:
        """The function from coefficients to that combination of the stage's words."""
        n, p = self.n, self.p
        if n > 8 and stage.steps[1:] == [(k, 0) for k in range(n - 1)]:
            # A cyclic vector. With K(v) the Krylov matrix, a(G) K(v) = K(a(G) v): O(n**3).
            probe = mod_column([pow(5, k * k + 7, p) for k in range(n)], p)
            krylov = self._columns(self._along(stage, probe))
            if krylov.rank() == n:
                inverse = krylov.inv()
                return lambda a: (
                    self._columns(self._along(stage, krylov * mod_column(a, p))) * inverse
                )
        words = self._along(stage, self.identity)
        return lambda a: sum((w * c for w, c in zip(words[1:], a[1:])), words[0] * a[0])

    def solve(self, choices: Iterator[int]) -> tuple[ModMatrix, tuple]:
        """(Y, the unknowns that were free), with those taken from `choices`; linear in them."""
        n, p = self.n, self.p
        images: list[list[int]] = []
        free = []
        for stage in self.stages:
            right = [0] * len(stage.equations)
            if images:
                right = residues(mod_matrix(stage.carried, p) * mod_matrix(images, p))
            rows = self._reduced(stage, right)
            image = [0 if k in rows else next(choices) % p for k in range(n)]
            unknowns = [k for k in range(n) if k not in rows]
            for k, row in rows.items():
                image[k] = (row[n] - sum(row[j] * image[j] for j in unknowns)) % p
            free += [(stage.start, k) for k in unknowns]
            images += map(residues, self._along(stage, mod_column(image, p)))
        shape = tuple(tuple(stage.steps) for stage in self.stages)
        return mod_matrix(images, p).transpose() * self.inverse, (shape, tuple(free))

    def _reduced(self, stage: _Stage, right: list[int]) -> dict[int, list[int]]:
        system = [row + [x] for row, x in zip(stage.equations, right)]
        rows = mod_echelon(mod_matrix(system, self.p))
        if self.n in rows:
            raise Inconsistent
        return rows

    def holds(self, Y: ModMatrix) -> bool:
        return all(Y * Gt == G * Y for G, Gt in zip(self.matrices, self.transposes))


class Inconsistent(Exception):
    """A later seed has no image: the tests were too few, or the prime is bad."""


def only_zero_is_left(T: ModMatrix, adjoint: ModMatrix, X_adjoint: ModMatrix, p: int) -> bool:
    """True proves that no symmetric Y != 0 has T Y = Y T^t, T* Y = Y T*^t and X* Y = 0 modulo p.

    Such a Y is N Z N^t, where the columns of N span the kernel of X*, and Z solves the same
    equations for T and T* restricted to that kernel.
    """
    n = T.nrows()
    rows = mod_echelon(X_adjoint)
    free = [k for k in range(n) if k not in rows]
    if not free:
        return True
    N = mod_matrix([[-rows[j][k] if j in rows else int(j == k) for k in free] for j in range(n)], p)
    select = mod_matrix([[int(j == k) for j in range(n)] for k in free], p)
    restricted = [select * G * N for G in (T, adjoint)]
    if any(G * N != N * R for G, R in zip((T, adjoint), restricted)):
        return False
    for tests in (2, 8):
        try:
            if _all_skew(Solutions([restricted[0] + restricted[1] * 2, restricted[1]], p, tests)):
                return True
        except Inconsistent:
            continue
    return False


def _all_skew(solutions: Solutions) -> bool:
    free = solutions.solve(repeat(0))[1][1]
    for chosen in range(len(free)):
        Y = solutions.solve(int(k == chosen) for k in range(len(free)))[0]
        if any(residues(Y + Y.transpose())):
            return False
    return True
