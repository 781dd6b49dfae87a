"""A result as a statement and its proof, in LaTeX."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import sympy
from sympy.logic.boolalg import Boolean

from ..findings import Findings
from ..formulas.tidying import tidied
from ..linear.decimals import Decimals
from ..linear.values import Table
from . import wording
from .display import MOST_FORMULA, MOST_SHOWN
from .evidence import factored_differences, two_traces
from .typesetting import (
    Cells,
    Typesetter,
    array,
    breakable,
    decimal_cell,
    displayed,
    escaped,
    fits,
    value_text,
    width,
)
from .wishes import Offered, Wishes, offered

if TYPE_CHECKING:
    from ..witness.families import CaseFormula

_MOST_ENTRY = 300  # characters as set
_MOST_CASES = 12


def to_latex(found: Findings, wishes: Wishes) -> str:
    with found.presenting():
        return "\n".join(_Writer(found, wishes).lines())


class _Writer:
    def __init__(self, found: Findings, wishes: Wishes) -> None:
        self.found, self.wishes, self.n = found, wishes, found.n
        self.printer = Typesetter(found.symbols)

    def lines(self) -> Iterator[str]:
        found, certificate = self.found, self.found.decision.certificate
        proved = found.certainty == "proved"
        heading = (
            "Proposition" if proved else "Numerical result" if found.certainty else "Undecided"
        )
        yield rf"\noindent\textbf{{{heading}.}} Let"
        yield self._matrix("T", self._cells(found.shown_entries(MOST_SHOWN + 1)))
        yield from self._statement()
        if not certificate or found.verdict == "unknown":
            return
        yield ""
        yield rf"\noindent\textit{{{'Proof' if proved else 'Evidence'}.}}"
        shown = offered(found, self.wishes)
        is_by_witness = yield from self._by_witness(shown)
        if not is_by_witness:
            yield from self._by_certificate(certificate)
        if proved:
            yield r"\hfill\rule{1ex}{1ex}"
        if not is_by_witness:
            yield from self._cases()
        if shown.decimals and not found.floats and (self.wishes.digits or not is_by_witness):
            yield from self._in_decimals(shown.decimals.matrices, shown.decimals.residual)

    def _cells(self, rows: Sequence[Sequence[sympy.Expr]]) -> Cells:
        """None are returned for a matrix that is too long for a paper."""
        cells = self.printer.rows(rows) if len(rows) <= MOST_SHOWN else []
        return cells if all(width(cell) <= _MOST_ENTRY for row in cells for cell in row) else []

    def _table(self, table: Table) -> Cells:
        is_long = len(table.rows) > MOST_SHOWN or table.size > 2 * MOST_FORMULA
        return [] if is_long else self._cells(table.matrix.tolist())

    def _rounded(self, matrix: Decimals) -> Cells:
        if matrix.n > MOST_SHOWN:
            return []
        values = matrix.fractions(matrix.n)
        return [[decimal_cell(z, self.wishes.digits or 6) for z in row] for row in values]

    def _matrix(self, name: str, cells: Cells, relation: str = "=") -> str:
        if not cells:
            return rf"${name}$ be the ${self.n} \times {self.n}$ matrix in the saved JSON result."
        if fits(cells):
            return f"\\[\n{name} {relation} {array(cells)}.\n\\]"
        label = name if len(name) == 1 else f"({name})"
        entries = [
            (f"{label}_{{{j},{k}}}", f"{relation} {cell}")
            for j, row in enumerate(cells, 1)
            for k, cell in enumerate(row, 1)
            if cell != "0"
        ]
        zeros = " (the others are 0)" * (len(entries) < len(cells) ** 2)
        return f"${name}$ have the following entries{zeros}:\n{displayed(entries)}"

    def _statement(self) -> Iterator[str]:
        found = self.found
        kinds: dict[str, list[str]] = {}
        for symbol in found.symbols:
            kinds.setdefault(wording.described(symbol), []).append(
                f"${self.printer.doprint(symbol)}$"
            )
        for kind, names in kinds.items():
            yield f"Let {', '.join(names)} be {kind}."
        if found.excluded is not sympy.false:
            yield f"Leave out {self._inline(found.excluded)}, where $T$ is undefined."
        if found.verdict == "unknown":
            reason = escaped(str(found.decision.reason))
            yield f"Whether $T$ is {wording.UECSM} (UECSM) is unknown: {reason}."
            if found.necessary is not None:
                yield f"A necessary condition is that {self._inline(found.necessary)}."
        elif found.verdict == "conditional":
            yield f"Then $T$ is {wording.UECSM} (UECSM) if and only if"
            cases = self.printer.cases(found.condition)
            if len(cases) <= 3:
                yield f"{self._inline(found.condition)}."
            else:
                yield "one of the following holds.\n\\begin{enumerate}"
                yield from (rf"\item {_both(case)}." for case in cases)
                yield r"\end{enumerate}"
        else:
            no = found.verdict == "no"
            scope = f" for {'any value' if no else 'all values'} of the parameters" * bool(kinds)
            if found.tolerance:
                tolerance = decimal_cell((found.tolerance, found.tolerance * 0), 17)
                scope = f" to within the relative tolerance ${tolerance}$"
            yield f"Then $T$ is {'not ' * no}{wording.UECSM} (UECSM){scope}."
        if found.digits:
            yield f"This rests on the value of a constant to {found.digits} digits."
        if found.rounding:
            yield "The decimals are taken as exact; rounding alone may account for this."

    def _inline(self, condition: Boolean) -> str:
        cases = self.printer.cases(condition)
        return (", or " if any(len(case) > 1 for case in cases) else " or ").join(map(_both, cases))

    def _by_witness(self, shown: Offered) -> Generator[str, None, bool]:
        """A short U is the proof that a reader checks most easily."""
        if floats := shown.decimals.matrices if shown.floats and shown.decimals else shown.floats:
            U, Z = self._rounded(floats["U"]), self._rounded(floats["U*TU"])
        elif shown.exact:
            U, Z = self._table(shown.exact.U), self._table(shown.exact.symmetric)
            if not (self.wishes.witness or shown.exact.X is None or (fits(U) and fits(Z))):
                return False
        else:
            return False
        if not (U and Z):
            return False
        relation = r"\approx" if floats else "="
        yield "Let"
        yield self._matrix("U", U, relation)
        yield f"Multiplying out shows that $U^*U {relation} I$, and that"
        yield self._matrix("U^*TU", Z, relation).replace("$ have the", "$ has the")
        if (residual := self.found.decision.residual) is None:
            yield "This is symmetric."
        else:
            value = self.printer.doprint(residual)
            yield f"This is symmetric up to the relative residual ${value}$."
        return True

    def _by_certificate(self, certificate: Mapping[str, Any]) -> Iterator[str]:
        found, inner = self.found, wording.innermost(certificate)
        if "X" in inner:
            yield "Let"
            yield self._matrix("X", self._table(Table.of(inner["X"])))
        yield wording.proof(certificate, self.n)
        if traces := two_traces(found):
            words = (certificate["word"], certificate["word"][::-1])
            names = [rf"\operatorname{{tr}}({wording.word_text(word)})" for word in words]
            values = [value_text(entry, self.printer) for entry in traces]
            rows = list(zip([*names, r"\text{their difference}"], values))
            yield "Indeed,"
            yield displayed(rows[:2] if values[0][0] == values[1][0] == "=" else rows)
        differences = factored_differences(found) if found.decision.differences else []
        if differences and found.problem and found.problem.scale != found.problem.tower.one:
            scale = self.printer.doprint(found.problem.scale.expr())
            yield f"To clear denominators, multiply $T$ by ${breakable(scale)}$."
        yield from self._differences(differences)
        yield wording.conclusion(certificate, found.verdict, len(differences))
        for case in inner.get("cases", ()):
            zeros = _both([f"{self.printer.doprint(f)} = 0" for f in case["zeros"]])
            yield f"Where {zeros}, $T$ is {'not ' * (case['verdict'] == 'no')}UECSM."

    def _differences(self, differences: list[tuple[list[str], sympy.Expr | None]]) -> Iterator[str]:
        short, long = [], []
        for word, value in differences:
            name, text = (
                f"D({wording.word_text(word)})",
                "" if value is None else self.printer.doprint(value),
            )
            if 0 < width(text) <= 2 * _MOST_ENTRY:
                short.append((name, f"= {text}"))
            else:
                long.append(f"${name}$")
        if short:
            yield "Here"
            yield displayed(short)
        if long:
            yield f"Too long to print: {', '.join(long)}."

    def _cases(self) -> Iterator[str]:
        found = self.found
        if (found.decision.certificate or {}).get("kind") == "intertwiner":
            return
        count = found.case_count if self.wishes.witness else min(found.case_count, _MOST_CASES)
        cases = [
            (case, self._table(Table.of(case.X)))
            for case in map(found.case, range(count))
            if case.X
        ]
        if any(cells for _, cells in cases):
            yield ""
            yield rf"\noindent\textit{{Conjugations.}} {wording.CASES}"
        for case, cells in cases:
            if cells:
                yield from self._case(case, cells)

    def _case(self, case: CaseFormula, cells: Cells) -> Iterator[str]:
        yield ""
        yield "Let" if self.found.verdict == "yes" else f"Where {self._inline(case.condition)}, let"
        yield self._matrix("S" if case.is_unitary else "X", cells)
        divisors = [breakable(self.printer.doprint(tidied(x))) for x in case.divisors]
        if not divisors:
            yield "Then $S = (XX^*)^{-1/2}X$."
        elif len(set(divisors)) > 1:
            yield f"Then $S$ is $X$ with its rows divided by ${'$, $'.join(divisors)}$."
        elif not case.is_unitary:
            yield f"Then $S$ is $X$ divided by ${divisors[0]}$."
        if case.divisors and wording.is_long(case.degenerate):
            yield "This fails where it divides by 0; $T$ is UECSM there too."
        elif case.degenerate is not sympy.false:
            where = self._inline(case.degenerate)
            yield f"This $X$ is singular where {where}; $T$ is UECSM there too."

    def _in_decimals(
        self, matrices: Mapping[str, Decimals], residual: sympy.Float
    ) -> Iterator[str]:
        if cells := self._rounded(matrices["U"]):
            yield ""
            yield r"\noindent\textit{In decimals.} Let"
            yield self._matrix("U", cells, r"\approx")
            yield (
                f"Taken to {matrices['U'].digits} digits, $U$ is unitary and $U^*TU$ is symmetric "
                f"up to the relative residual ${self.printer.doprint(residual)}$."
            )


def _both(case: list[str]) -> str:
    return " and ".join(f"${breakable(equation)}$" for equation in case)
