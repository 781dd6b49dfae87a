"""The report for a terminal: the verdict first, then the matrix as read, then the evidence."""

from __future__ import annotations

from collections.abc import Iterator

import sympy
from sympy.logic.boolalg import Boolean

from ..errors import EffortError
from ..findings import Findings
from ..linear.values import Entry, Table
from ..methods.eigenvectors import Algorithm
from ..methods.steps import eigenvalues
from . import wording
from .display import MOST_SHOWN, Display
from .layout import WIDTH, MathPrinter, plain, wrapped

Block = list[str]

_UECSM = "unitarily equivalent to a complex symmetric matrix"
_CAPTIONS = {
    "S": "The conjugation is Cx = S conj(x), with",
    "U": "The unitary, with U U^t = S, is",
    "U*TU": "The symmetric matrix is",
}
_MOST_LINES = 40  # of one equation


def to_text(found: Findings, steps: bool = False, witness: bool = False) -> str:
    with found.presenting():
        blocks = _Report(found, steps, witness).blocks()
        return "\n\n".join("\n".join(block) for block in blocks if block)


class _Report:
    def __init__(self, found: Findings, steps: bool, witness: bool) -> None:
        self.found, self.show_steps = found, steps
        self.n = self.found.n
        self.show_witness = witness or self.n <= wording.MOST_WITNESS
        self.display = Display(found.symbols)
        self.math = MathPrinter(found.symbols)

    def blocks(self) -> Iterator[Block]:
        yield self._verdict()
        yield self._echo()
        try:
            if self.show_steps:
                yield from self._steps()
            elif self.found.run and not self.found.symbols:
                yield from self._algorithm(self.found.run)
            yield from self._witness()
        except EffortError as error:
            yield wrapped(f"The rest is not shown: {error}.")
        yield self._certificate()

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
                lines += self._condition("A necessary condition is that", found.necessary, "")
        elif found.tolerance:
            lines = self._within(wording.tolerance_text(found.tolerance))
        elif found.verdict == "conditional":
            lines = self._condition("The matrix is UECSM if and only if", found.condition, sure)
        elif found.rounding:
            lines = wrapped(f"As written, the matrix is not UECSM, but {found.rounding}.")
            lines += wrapped(f"For the exact decimals: {sure[0].lower()}{sure[1:]}")
        else:
            scope = " for all values of" if found.verdict == "yes" else " for any value of"
            scope = f"{scope} its parameters" if found.symbols else f" ({_UECSM})"
            lines = wrapped(f"The matrix is {'not ' * (found.verdict == 'no')}UECSM{scope}. {sure}")
        if found.excluded is not sympy.false:
            lines += self._condition("Excluded, because an entry is undefined:", found.excluded, "")
        return lines

    def _within(self, tol: str) -> Block:
        if self.found.verdict == "no":
            return wrapped(
                f"No, numerical: no unitary makes the matrix symmetric to within {tol} of its norm."
            )
        said = f"Yes, numerical: the matrix is UECSM to within the tolerance {tol}."
        residual = f"The residual |U*TU - (U*TU)^t| / |T| is {self.found.decision.residual:.2e}."
        return [*wrapped(f"{said} This is not a proof."), residual]

    def _condition(self, opening: str, condition: Boolean, closing: str) -> Block:
        cases = wording.printed_cases(condition, self.math.doprint)
        brackets = "({})" if len(cases) > 1 else "{}"
        inline = " or ".join(
            (brackets if len(case) > 1 else "{}").format(" and ".join(case)) for case in cases
        )
        if len(f"{opening} {inline}.") <= WIDTH:
            sentence = f"{opening} {inline}. {closing}".strip()
            return (
                [sentence]
                if len(sentence) <= WIDTH
                else [f"{opening} {inline}.", *wrapped(closing)]
            )
        lines = [opening + (" one of these holds:" if len(cases) > 1 else "")]
        for k, case in enumerate(cases, 1):
            label = f"  {k:>2}. " if len(cases) > 1 else "      "
            joined = " and ".join(case)
            for j, text in enumerate([joined] if len(joined) < WIDTH - 6 else case):
                block = wrapped(text, "      and " if j else label, " " * 10)
                if len(block) > _MOST_LINES:
                    block[3:] = [f"          ... ({len(text):,} characters; --json has them all)"]
                lines += block
        return lines + wrapped(closing)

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

    def _eigenvalues(self, tables: dict[str, Table]) -> Block:
        return [
            line
            for letter, (title, table) in zip("λμ", tables.items())
            for line in self.display.eigenvalues("E" + title[1:], letter, table)
        ]

    def _algorithm(self, run: Algorithm) -> Iterator[Block]:
        yield ["Write T = A + iB, with A and B Hermitian.", *self._eigenvalues(eigenvalues(run))]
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

    def _steps(self) -> Iterator[Block]:
        if not self.found.steps:
            method = self.found.decision.method
            yield wrapped(f"No steps: they belong to method eigenvectors, and {method} ran.")
        for step in self.found.steps:
            lines = [f"Step {step.number}. {step.title}", *wrapped(step.note)]
            if step.number == 2 and step.tables:
                lines += self._eigenvalues(step.tables)
            else:
                for name, table in step.tables.items():
                    lines += self.display.table(name, table)
            yield lines

    def _witness(self) -> Iterator[Block]:
        found = self.found
        if self.found.verdict != "yes":
            return
        if not found.witness and not found.floats and not found.symbols:
            yield wrapped("S and U are not shown: solving for them went past the effort limit.")
        elif not found.witness and not found.floats:
            yield wrapped(
                "No one S serves all values. Substitute numbers to get S, U and U*TU there."
            )
        elif not self.show_witness:
            yield wrapped(
                "Use --witness for S, U and U*TU; in Python, .conjugation, .unitary and .symmetric."
            )
        elif found.witness:
            if self.found.symbols:
                yield ["One S and one U serve all values."]
            for name, table in found.witness.tables().items():
                yield [_CAPTIONS[name], *self.display.table(name, table)]
        else:
            for name, matrix in found.floats.items():
                size = self.n if self.n <= 12 else 4
                values = [[matrix.parts(j, k) for k in range(size)] for j in range(size)]
                note = "" if size == self.n else " (its top left corner; --json has all of it)"
                yield [_CAPTIONS[name], *self.display.decimals(name, values, note)]

    def _certificate(self) -> Block:
        certificate = self.found.decision.certificate
        if not certificate or self.found.verdict == "unknown":
            return []
        lines = wrapped(
            f"Certificate ({certificate['kind']}): {plain(wording.proof(certificate, self.n))}"
        )
        if X := certificate.get("X"):
            if not any(X.flat):
                lines.append("Here X = 0.")
            elif self.found.verdict != "yes" or not self.found.witness or not self.show_witness:
                lines += self.display.table("X", Table.of(X)) if X.n <= 12 else ["--json has X."]
            else:
                lines.append("S itself is such an X.")
        return lines
