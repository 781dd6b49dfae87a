"""The report for a terminal: the verdict first, then the matrix as read, then the evidence."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import sympy

from ..errors import EffortError
from ..findings import Findings
from ..formulas.tidying import tidied
from ..linear.values import Entry, Table
from ..methods.eigenvectors import Algorithm
from ..methods.steps import eigenvalues
from . import wording
from .display import MOST_FORMULA, MOST_SHOWN, Display
from .evidence import factored_differences, two_traces
from .layout import MathPrinter, case_heading, condition_lines, plain, wrapped
from .steps import StepWriter
from .wishes import Offered, Wishes, offered

Block = list[str]

_CAPTIONS = {
    "S": "The conjugation is Cx = S conj(x), with",
    "U": "The unitary, with U U^t = S, is",
    "U*TU": "The symmetric matrix is",
}
_MOST_EQUATION = 400  # characters
_MOST_CASES = 6

if TYPE_CHECKING:
    from ..witness.families import CaseFormula


def to_text(found: Findings, wishes: Wishes) -> str:
    with found.presenting():
        blocks = _Report(found, wishes).blocks()
        return "\n\n".join("\n".join(block) for block in blocks if block)


class _Report:
    def __init__(self, found: Findings, wishes: Wishes) -> None:
        self.found, self.wishes = found, wishes
        self.n = self.found.n
        self.display = Display(found.symbols)
        self.math = MathPrinter(found.symbols)

    def blocks(self) -> Iterator[Block]:
        yield self._verdict()
        yield self._echo()
        shown = offered(self.found, self.wishes)
        try:
            if self.wishes.steps:
                yield from StepWriter(self.found, self.display, shown).blocks()
            elif self.found.run and not self.found.symbols:
                yield from self._algorithm(self.found.run)
            yield from self._witness(shown)
        except EffortError as error:
            yield wrapped(f"The rest is not shown: {error}.")
        yield self._certificate(shown)
        if not shown.exact:
            yield from self._cases()

    def _verdict(self) -> Block:
        found = self.found
        sure = "This is proved."
        if found.digits:
            sure = (
                "This is numerical, not a proof: it rests on the value of a constant to "
                f"{found.digits:,} digits."
            )
        if found.verdict == "unknown":
            lines = wrapped(f"Whether the matrix is UECSM is unknown: {found.decision.reason}.")
            if found.necessary is not None:
                lines += condition_lines(
                    self.math, "A necessary condition is that", found.necessary, ""
                )
        elif found.tolerance:
            lines = self._within(wording.tolerance_text(found.tolerance))
        elif found.verdict == "conditional":
            lines = condition_lines(
                self.math, "The matrix is UECSM if and only if", found.condition, sure
            )
        elif found.rounding:
            lines = wrapped(f"As written, the matrix is not UECSM, but {found.rounding}.")
            lines += wrapped(f"For the exact decimals: {sure[0].lower()}{sure[1:]}")
        else:
            scope = " for all values of" if found.verdict == "yes" else " for any value of"
            scope = f"{scope} its parameters" if found.symbols else f" ({wording.UECSM})"
            lines = wrapped(f"The matrix is {'not ' * (found.verdict == 'no')}UECSM{scope}. {sure}")
        if found.excluded is not sympy.false:
            lines += condition_lines(
                self.math, "Excluded, because an entry is undefined:", found.excluded, ""
            )
        return lines

    def _within(self, tol: str) -> Block:
        if self.found.verdict == "no":
            return wrapped(
                f"No, numerical: no unitary makes the matrix symmetric to within {tol} of its norm."
            )
        said = f"Yes, numerical: the matrix is UECSM to within the tolerance {tol}."
        residual = f"The residual |U*TU - (U*TU)^t| / |T| is {self.found.decision.residual:.2e}."
        return [*wrapped(f"{said} This is not a proof."), residual]

    def _echo(self) -> Block:
        lines = self.display.exprs("T", self.found.shown_entries(MOST_SHOWN), self.n)
        kinds: dict[str, list[str]] = {}
        for symbol in self.found.symbols:
            kinds.setdefault(wording.described(symbol), []).append(self.math.doprint(symbol))
        if kinds:
            groups = [
                f"{', '.join(names[:40])}{', ...' * (len(names) > 40)} ({kind})"
                for kind, names in kinds.items()
            ]
            lines += wrapped(f"Symbols: {'; '.join(groups)}")
        return lines + [line for note in self.found.notes for line in wrapped(note)]

    def _algorithm(self, run: Algorithm) -> Iterator[Block]:
        yield ["Write T = A + iB, with A and B Hermitian.", *self.display.spectra(eigenvalues(run))]
        if run.shortcut:
            yield wrapped(f"{run.shortcut}, so T is UECSM by a shortcut of the paper's algorithm.")
        elif run.order and run.failure:
            yield self._failure(run, run.order, run.failure)
        elif run.order and run.n > 1:
            yield ["Step 5: every ratio m_ij / (m_i1 m_1j) is real, where m_ij = <g_i, h_j>."]

    def _failure(
        self, run: Algorithm, order: tuple[list[int], list[int]], place: tuple[int, int]
    ) -> Block:
        i, j = place
        rows, columns = (", ".join(f"{x}{k + 1}" for k in ks) for x, ks in zip("λμ", order))
        ratio = f"m_{i + 1}{j + 1} / (m_{i + 1}1 m_1{j + 1})"
        return [
            *wrapped(
                f"Step 5: let m_ij = <g_i, h_j>, for eigenvectors g of {rows} and h of {columns}, "
                "with m_11 > 0. This ratio is not real:"
            ),
            *wrapped(f"{ratio} {self.display.entry(Entry((run.ratio(i, j),)))}", "  ", "      "),
        ]

    def _witness(self, shown: Offered) -> Iterator[Block]:
        found = self.found
        if found.verdict != "yes":
            return
        if shown.exact and found.symbols:
            yield ["One S and one U serve all values."]
        if shown.exact and (self.wishes.witness or not shown.decimals):
            for name, table in shown.exact.tables().items():
                yield [_CAPTIONS[name], *self.display.table(name, table)]
        yield wrapped(shown.note)
        matrices = shown.decimals.matrices if shown.decimals else shown.floats
        for name, matrix in matrices.items():
            yield [_CAPTIONS[name], *self.display.rounded(name, matrix, self.wishes.digits)]
        if shown.decimals:
            digits, residual = shown.decimals.matrices["U"].digits, shown.decimals.residual
            yield wrapped(
                f"With U to {digits} digits, the residual is {residual:.1e}: the larger of "
                + plain("$|U*U - I| / |I|$ and $|U*TU - (U*TU)^t| / |T|$.")
            )
        if not (matrices or shown.exact or shown.note) and (found.witness or found.floats):
            yield wrapped(
                "For S, U and U*TU, use --digits 15, or --witness for their exact forms; "
                "in Python, .evalf() or .unitary."
            )

    def _certificate(self, shown: Offered) -> Block:
        found, certificate = self.found, self.found.decision.certificate
        if not certificate or found.verdict == "unknown":
            return []
        lines = wrapped(
            f"Certificate ({certificate['kind']}): {plain(wording.proof(certificate, self.n))}"
        )
        if X := wording.innermost(certificate).get("X"):
            if not any(X.flat):
                lines.append("Here X = 0.")
            elif shown.exact or shown.decimals:
                lines.append("S itself is such an X.")
            elif not found.case_count or certificate["kind"] != "intertwiner":
                lines += (
                    self.display.table("X", Table.of(X)) if X.n <= MOST_SHOWN else ["--json has X."]
                )
        if traces := two_traces(found):
            words = (certificate["word"], certificate["word"][::-1])
            labels = [
                *(plain(f"tr(${wording.word_text(word)}$)") for word in words),
                "the difference",
            ]
            values = [self.display.entry(entry) for entry in traces]
            is_plain = (
                all(value[0] == "=" for value in values[:2]) and values[0][-8:] != values[1][-8:]
            )
            for label, value in list(zip(labels, values))[: 2 if is_plain else 3]:
                lines += wrapped(f"{label} {value}", "  ", "      ")
        return lines + self._equations(certificate)

    def _equations(self, certificate: Mapping[str, Any]) -> Block:
        """Of a family, factored."""
        found, lines = self.found, []
        differences = factored_differences(found) if found.decision.differences else []
        if differences and found.problem and found.problem.scale != found.problem.tower.one:
            scale = self.math.doprint(found.problem.scale.expr())
            lines += wrapped(f"To clear denominators, T is first multiplied by {scale}.")
        for word, value in differences:
            text = "" if value is None else self.math.doprint(value)
            said = f"= {text}" if 0 < len(text) <= _MOST_EQUATION else "is too long to show"
            lines += wrapped(f"{plain(f'D(${wording.word_text(word)}$)')} {said}", "  ", "      ")
        lines += wrapped(plain(wording.conclusion(certificate, found.verdict, len(differences))))
        for case in wording.innermost(certificate).get("cases", ()):
            zeros = " and ".join(f"{self.math.doprint(f)} = 0" for f in case["zeros"])
            said = "UECSM" if case["verdict"] == "yes" else "not UECSM"
            lines += wrapped(f"{zeros}: {said} ({case['certificate']['kind']})", "  ", "      ")
        return lines

    def _cases(self) -> Iterator[Block]:
        count = self.found.case_count
        most = count if self.wishes.witness else _MOST_CASES if count <= _MOST_CASES else 1
        cases = [self.found.case(k) for k in range(min(count, most))]
        if any(case.X for case in cases):
            yield wrapped(plain(wording.CASES))
        for case in cases:
            yield self._case(case)
        if count > most:
            yield [f"--witness and --json have the other {count - most} cases."]

    def _case(self, case: CaseFormula) -> Block:
        lines = case_heading(
            self.math, case.condition if self.found.verdict != "yes" else sympy.true
        )
        if case.X is None:
            return [*lines, "No short formula for X was found. Substitute numbers to get S and U."]
        table = Table.of(case.X)
        if table.size > MOST_FORMULA or case.X.n > MOST_SHOWN:
            lines.append("X is too long to show; --json has it.")
        elif case.is_unitary:
            lines += self.display.exprs("S = X", table.matrix.tolist(), case.X.n)
        elif case.has_plain_conjugation:
            rows = [list(map(tidied, row)) for row in case.conjugation or ()]
            lines += self.display.exprs("S", rows, case.X.n)
        else:
            lines += self.display.exprs("X", table.matrix.tolist(), case.X.n)
            lines += self._conjugation(case)
        if case.divisors and wording.is_long(case.degenerate):
            lines.append("This fails where it divides by 0. T is UECSM there too.")
        elif case.degenerate is not sympy.false:
            closing = "T is UECSM there too."
            lines += condition_lines(
                self.math, "This X is singular where", case.degenerate, closing
            )
        return lines

    def _conjugation(self, case: CaseFormula) -> Block:
        if not case.divisors:
            return ["S = (XX*)^(-1/2) X."]
        divisors = [self.math.doprint(tidied(x)) for x in case.divisors]
        if len(set(divisors)) == 1:
            return wrapped(f"S = X / {divisors[0]}", "", "    ")
        return wrapped(f"S is X with its rows divided by {', '.join(divisors)}.", "", "    ")
