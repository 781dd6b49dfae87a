"""The six steps of the paper's algorithm, with the values that each one computes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import sympy

from ..errors import EffortError
from ..linear.matrix import Matrix
from ..linear.values import Entry, Table, Value
from ..witness import Witness, compressed
from ..witness.checking import checked
from .eigenvectors import Algorithm

_TITLES = (
    "Cartesian decomposition T = A + iB",
    "Eigenvalues of A and B",
    "Eigenvectors g of A and h of B, and M = (<g_i, h_j>)",
    "A proper pair",
    "The ratios m_ij / (m_i1 m_1j), for i, j >= 2",
    "The unitary U and the conjugation S",
)


@dataclass(frozen=True, repr=False)
class Step:
    """One step of the paper's algorithm: its `number`, `title`, `note` and named `values`."""

    number: int
    title: str
    note: str
    tables: dict[str, Table] = field(default_factory=dict)

    @cached_property
    def values(self) -> dict[str, sympy.ImmutableMatrix]:
        return {name: table.matrix for name, table in self.tables.items()}

    def __repr__(self) -> str:
        return f"<step {self.number}, {self.title}: {', '.join(self.tables) or self.note}>"


def steps(run: Algorithm, witness: Witness | None) -> tuple[Step, ...]:
    """All six. Those that the algorithm did not reach say why."""
    contents: list[tuple[str, dict[str, Table]]] = []
    stop = "Not needed."
    try:
        with run.T.tower.effort(run.T.effort_limit):
            contents.extend(_contents(run, witness))
    except EffortError as error:
        stop = f"Not shown: {error}."
    if run.T.varies and len(contents) == 3:
        stop = "This depends on the parameters; substitute values to see it."
    contents += [(stop, {})] * (6 - len(contents))
    return tuple(Step(k + 1, _TITLES[k], *content) for k, content in enumerate(contents))


def eigenvalues(run: Algorithm) -> dict[str, Table]:
    tables = {}
    for name, spaces, centre in zip("AB", run.spectra, (run.centre.real(), run.centre.imag())):
        row = []
        for space in spaces:
            count = space.dimension() if len(spaces) < run.n else 1
            row += [Value(space.root + centre * space.scale, space.scale * run.scale)] * count
        tables[f"eigenvalues of {name}"] = Table([row])
    return tables


def _contents(run: Algorithm, witness: Witness | None) -> Iterator[tuple[str, dict[str, Table]]]:
    yield "", {"A": Table.of(run.A, run.scale), "B": Table.of(run.B, run.scale)}
    repeated = f"{run.repeated} has a repeated eigenvalue." if run.repeated else ""
    yield repeated or "Neither has a repeated eigenvalue.", eigenvalues(run)
    if run.repeated and run.n <= 3 and not run.T.varies:
        yield from _after_shortcut(3, witness)
        return
    yield (
        "The columns of g and h follow the order of the eigenvalues."
        + (" They hold for generic values of the parameters." if run.T.varies else ""),
        {
            "g": Table.of(Matrix.from_columns(pair.vector for pair in run.g)),
            "h": Table.of(Matrix.from_columns(pair.vector for pair in run.h)),
            "M": Table.of(Matrix(run.M)),
        },
    )
    if run.T.varies:
        return
    zeros = f"M has {len(run.zeros) or 'no'} zero entr{'y' if len(run.zeros) == 1 else 'ies'}"
    if run.shortcut:
        yield f"{zeros}, so {run.shortcut}.", {}
        yield from _after_shortcut(1, witness)
    elif run.order is None:
        yield f"{zeros}, and no reordering clears its first row and column.", {}
    else:
        yield from _theorem(run, run.order, zeros)


def _after_shortcut(skipped: int, witness: Witness | None) -> list[tuple[str, dict[str, Table]]]:
    note = "The paper builds no U after a shortcut; this one comes from the certificate."
    return [("Not needed: T is UECSM by Proposition 2.", {})] * skipped + [
        (note, witness.tables() if witness else {})
    ]


def _theorem(
    run: Algorithm, order: tuple[list[int], list[int]], zeros: str
) -> Iterator[tuple[str, dict[str, Table]]]:
    m, rest = run.m, range(1, run.n)
    rows, columns = (", ".join(str(k + 1) for k in indices) for indices in order)
    first = [Value(x * m[0][0].conjugate(), None, (m[0][0].abs2(),)) for x in m[0]]
    yield (
        f"{zeros}. Take its rows in the order {rows} and its columns in the order {columns}, "
        "and scale g_1 so that m_11 > 0.",
        {"M'": Table([first, *([Value(x) for x in row] for row in m[1:])])},
    )
    ratios = {"ratios": Table([run.ratio(i, j) for j in rest] for i in rest)} if rest else {}
    if run.failure:
        i, j = run.failure
        yield f"The ratio for i = {i + 1}, j = {j + 1} is not real.", ratios
        return
    yield "All are real, so T is UECSM by Theorem 1.", ratios
    vectors, norms = run.U
    indices = range(run.n)
    S = Table(
        [Entry(tuple(Value(u[j] * u[k], norm) for u, norm in zip(vectors, norms))) for k in indices]
        for j in indices
    )
    U = Table.from_columns([[Value(x, None, (N,)) for x in u] for u, N in zip(vectors, norms)])
    Z = Table(compressed(run.T, run.scale, vectors, norms))
    yield (
        "Column i of U is g_i, normalised and scaled so that <g_i, h_1> > 0, and S = U U^t.",
        checked(run.T, run.scale, {"S": S, "U": U, "U*TU": Z}),
    )
