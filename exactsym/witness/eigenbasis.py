"""A fixed basis from eigenvectors, for when XX* has eigenvalues of high degree.

A conjugation for T commutes with A and B, where T = A + iB. So it fixes a multiple of a simple
eigenvector of A, and with it all that real words in A and B make of that vector. On each summand
its phase is ours to choose, so the eigenvector itself will do. The entries of X play no part, and
they are far longer than those of T.
"""

from __future__ import annotations

from operator import mul

from ..enclosures.functions import conjugate
from ..enclosures.intervals import Interval, excludes_zero
from ..linear.matrix import Matrix
from ..linear.orthogonal import OrthogonalBasis
from ..linear.spectral import eigenspaces
from ..numbers.enclosing import enclose
from ..numbers.zero import is_zero

_BITS = 256


def summands_by_eigenvectors(T: Matrix) -> list[OrthogonalBasis] | None:
    """For a UECSM matrix of numbers. None unless A or B has a simple spectrum."""
    for H in (T + T.adjoint, (T.adjoint - T) * T.tower.i):
        if len(spaces := eigenspaces(H)) == T.n:
            break
    else:
        return None
    summands: list[OrthogonalBasis] = []
    seen: list[list[Interval]] = []
    for space in reversed(spaces):
        vector = next(v for k in range(T.n) if not is_zero((v := space.column(k))[k]))
        boxes = [conjugate(enclose(x, _BITS)) for x in vector]
        if any(
            excludes_zero(sum(map(mul, boxes[1:], other[1:]), boxes[0] * other[0]))
            for other in seen
        ):
            continue  # it is not orthogonal to a summand, so it lies in it
        summands.append(basis := OrthogonalBasis(T.tower))
        basis.spin(T, [vector])
        seen += [[enclose(x, _BITS) for x in v] for v in basis.vectors]
    return summands if len(seen) == T.n else None  # or one summand was taken twice
