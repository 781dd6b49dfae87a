"""The paper's own experiment (section 5), in mpmath. Its verdicts are numerical."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from random import Random
from typing import Any

import sympy

from ..enclosures.intervals import float_context

_BITS = 100
_REAL, _NOT_REAL = 1e-18, 1e-9  # of |im(ratio)| / |ratio|; between them the trial is unknown
_GAP = 1e-7  # a smaller eigenvalue gap or entry of M counts as zero


@dataclass(frozen=True)
class FloatSample:
    T: Any  # an mpmath matrix

    def entries(self) -> list[list[sympy.Expr]]:
        return [
            [sympy.Float(x.real, 17) + sympy.I * sympy.Float(x.imag, 17) for x in row]
            for row in self.T.tolist()
        ]

    def verdict(self) -> str:
        """Theorem 1."""
        T, context = self.T, self.T.ctx
        n = T.rows
        (a, g), (b, h) = context.eighe((T + T.H) / 2), context.eighe((T - T.H) / 2j)
        M = (h.H * g).T
        if min(abs(M[k, 0] * M[0, k]) for k in range(n)) < _GAP:
            return "unknown"  # the pair is not proper
        ratios = (
            M[i, j] * M[0, 0] / (M[i, 0] * M[0, j]) for i, j in product(range(1, n), repeat=2)
        )
        worst = max((abs(r.imag) / max(abs(r), _GAP) for r in ratios), default=0)
        simple = all(x[k + 1] - x[k] > _GAP for x in (a, b) for k in range(n - 1))
        return "yes" if worst < _REAL else "no" if worst > _NOT_REAL and simple else "unknown"


def exponential_isometry(n: int, rank: int, random: Random) -> FloatSample:
    """exp(K) P, for a skew-Hermitian K with Gaussian entries."""
    context = float_context(_BITS)
    G = context.matrix(
        [[context.mpc(random.gauss(0, 1), random.gauss(0, 1)) for _ in range(n)] for _ in range(n)]
    )
    # K = iH, exponentiated through the eigenvalues of H.
    angles, Q = context.eighe((G + G.H) / 2)
    U = Q * context.diag([context.expj(angle) for angle in angles]) * Q.H
    return FloatSample(U * context.diag([int(k < rank) for k in range(n)]))
