"""A result as a statement and proof in LaTeX (it needs amsmath only), and for Jupyter."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterator, Sequence
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean
from sympy.printing.latex import LatexPrinter

from ..conditions.unexpanded import TraceDifference
from ..errors import EffortError
from ..findings import Findings
from ..formulas.notation import Unsorted, distinct_names
from ..intertwiners.words import differences, spelled, unspelled
from ..linear.values import Value
from ..parsing.language.tokens import GREEK
from . import wording

_GREEK = {*GREEK.split(), "varphi", "varepsilon", "vartheta", "hbar", "ell"} - {"omicron"}
_GREEK |= {
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
}
_UECSM = "unitarily equivalent to a complex symmetric matrix"
_MOST_SIZE = 12
_MOST_ROW = 260  # characters of LaTeX in a row that still fits a page, roughly
_MOST_ENTRY = 1500


class _Printer(Unsorted, LatexPrinter):
    def __init__(self, symbols: Sequence[sympy.Symbol]) -> None:
        super().__init__()
        self.names = distinct_names(symbols)

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        """A name stays text: nothing in it becomes a command, but for Greek letters."""
        name = self.names.get(symbol, symbol.name)
        match = (
            re.fullmatch(r"\\?([A-Za-z]+)_?\{?([A-Za-z0-9_]*?)\}?", name) if "_" in name else None
        )
        match = match or re.fullmatch(r"\\?([A-Za-z]+)([0-9]*)", name)
        if not match:
            safe = re.sub("[^A-Za-z0-9]", lambda m: f"[{ord(m[0]):x}]", name)
            return rf"\mathrm{{{safe}}}"
        stem, index = match[1], ",".join(map(_letters, filter(None, match[2].split("_"))))
        if stem in "TSUXYi" and len(stem) == 1 and not index:  # the report's own letters
            return rf"\mathsf{{{stem}}}"
        return _letters(stem) + (f"_{{{index}}}" if index else "")

    _print_Dummy = _print_Symbol

    def _print_TraceDifference(self, x: TraceDifference) -> str:
        words = (wording.word_text(spelled(word)) for word in (x.word, x.word[::-1]))
        return " - ".join(rf"\operatorname{{tr}} {word}" for word in words)

    def _print_Function(self, x: Any, exp: str | None = None) -> str:
        if isinstance(x, TraceDifference):
            return self._print_TraceDifference(x)
        return str(super()._print_Function(x, exp))

    def rows(self, rows: Sequence[Sequence[sympy.Expr]]) -> list[list[str]]:
        return [[self.doprint(x) for x in row] for row in rows]

    def cases(self, condition: Boolean) -> list[list[str]]:
        return wording.printed_cases(condition, self.doprint)


def _letters(name: str) -> str:
    if name in _GREEK:
        return f"\\{name} "
    return name if len(name) == 1 or name.isdigit() else rf"\mathit{{{name}}}"


def _array(cells: list[list[str]]) -> str:
    gap = "[4pt]" if any("frac" in cell for row in cells for cell in row) else ""
    body = f" \\\\{gap}\n".join(" & ".join(row) for row in cells)
    return f"\\left[\\begin{{array}}{{{'c' * len(cells[0])}}}\n{body}\n\\end{{array}}\\right]"


def _escaped(text: str) -> str:
    text = re.sub(r"[\\{}$&#^_%~]", " ", text).replace("×", r"$\times$")
    return text.encode("ascii", "replace").decode()


def to_latex(found: Findings, witness: bool = False) -> str:
    with found.presenting():
        return "\n".join(_Writer(found, witness).lines())


class _Writer:
    def __init__(self, found: Findings, witness: bool) -> None:
        self.found = found
        self.n = self.found.n
        self.witness = witness or self.n <= wording.MOST_WITNESS
        self.printer = _Printer(found.symbols)

    def lines(self) -> Iterator[str]:
        found, certificate = self.found, self.found.decision.certificate
        proved = found.certainty == "proved"
        heading = (
            "Proposition" if proved else "Numerical result" if found.certainty else "Undecided"
        )
        yield rf"\noindent\textbf{{{heading}.}} Let"
        yield from self._matrix("T", self.found.shown_entries(_MOST_SIZE + 1))
        yield from self._statement()
        if not certificate or found.verdict == "unknown":
            return
        yield ""
        yield rf"\noindent\textit{{{'Proof' if proved else 'Evidence'}.}}"
        if not (yield from self._by_witness()):
            if "X" in certificate:
                yield "Let"
                yield from self._matrix("X", certificate["X"].expr().tolist())
            yield wording.proof(certificate, self.n)
            yield from self._traces(certificate)
        if proved:
            yield r"\hfill\rule{1ex}{1ex}"

    def _matrix(self, name: str, rows: Sequence[Sequence[sympy.Expr]]) -> Iterator[str]:
        cells = self.printer.rows(rows) if len(rows) <= _MOST_SIZE else []
        if not cells or max(len(cell) for row in cells for cell in row) > _MOST_ENTRY:
            yield rf"${name}$ be the ${self.n} \times {self.n}$ matrix in the saved JSON result."
        elif _width(cells) <= _MOST_ROW or self.n > 6:
            yield f"\\[\n{name} = {_array(cells)}.\n\\]"
        else:
            entries = [
                rf"({name})_{{{j}{k}}} &= {cell}"
                for j, row in enumerate(cells, 1)
                for k, cell in enumerate(row, 1)
            ]
            yield "\\begin{align*}\n" + ", \\\\\n".join(entries) + ".\n\\end{align*}"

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
            reason = _escaped(str(found.decision.reason))
            yield f"Whether $T$ is {_UECSM} (UECSM) is unknown: {reason}."
            if found.necessary is not None:
                yield f"A necessary condition is that {self._inline(found.necessary)}."
        elif found.verdict == "conditional":
            yield f"Then $T$ is {_UECSM} (UECSM) if and only if"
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
                scope = (
                    f" to within the relative tolerance {wording.tolerance_text(found.tolerance)}"
                )
            yield f"Then $T$ is {'not ' * no}{_UECSM} (UECSM){scope}."
        if found.digits:
            yield f"This rests on the value of a constant to {found.digits} digits."
        if found.rounding:
            yield "The decimals are taken as exact; rounding alone may account for this."

    def _inline(self, condition: Boolean) -> str:
        cases = self.printer.cases(condition)
        return (", or " if any(len(case) > 1 for case in cases) else " or ").join(map(_both, cases))

    def _by_witness(self) -> Generator[str, None, bool]:
        """A short U is the proof that a reader checks most easily."""
        matrices = _witness(self.found) if self.witness else None
        if not matrices or (
            not self.found.floats
            and "X" in (self.found.decision.certificate or {})
            and max(_width(self.printer.rows(M)) for M in matrices) > _MOST_ROW
        ):
            return False
        yield "Let"
        yield from self._matrix("U", matrices[0])
        yield "Multiplying out shows that $U^*U = I$, and that $U^*TU$ is symmetric:"
        yield from self._matrix("U^*TU", matrices[1])
        if (residual := self.found.decision.residual) is not None:
            yield f"The relative residual is ${self.printer.doprint(residual)}$."
        return True

    def _traces(self, certificate: dict[str, Any]) -> Iterator[str]:
        if certificate["kind"] == "trace_word" and self.n <= _MOST_SIZE:
            problem = self.found.problem
            word = unspelled(certificate["word"])
            if problem and max(x.size for x in problem.T.flat) <= 40 and not problem.symbols:
                value = Value(next(differences(problem.T, [word])), problem.scale ** len(word))
                if len(text := self.printer.doprint(value.expr())) <= _MOST_ROW:
                    yield f"Here the first trace minus the second is ${text}$."


def _width(cells: list[list[str]]) -> int:
    return sum(max(map(len, column)) for column in zip(*cells))


def _both(case: list[str]) -> str:
    return " and ".join(f"${equation}$" for equation in case)


def _witness(found: Findings) -> list[list[list[sympy.Expr]]] | None:
    try:
        if found.witness and found.witness.table("U*TU").size > _MOST_ENTRY * found.n**2:
            return None
        matrices = [found.witness_matrix(name) for name in ("U", "U*TU")]
    except EffortError:
        return None
    if matrices[0] is None:
        return None
    return [(M.n(6) if found.floats else M).tolist() for M in matrices if M is not None]


def for_notebook(found: Findings) -> str:
    with found.presenting():
        printer = _Printer(found.symbols)
        n = found.n
        subject = f"T = {_array(printer.rows(found.shown_entries()))}" if n <= _MOST_SIZE else "T"
        if found.verdict == "conditional":
            cases = [r" \text{ and } ".join(case) for case in printer.cases(found.condition)]
            lines = [subject + r"\text{ is UECSM if and only if}", r" \\ \text{or } ".join(cases)]
        else:
            said = {"yes": "is UECSM", "no": "is not UECSM", "unknown": "is undecided (unknown)"}
            lines = [rf"{subject}\text{{ {said[found.verdict]}}}"]
        if found.excluded is not sympy.false:
            cases = [r" \text{ and } ".join(case) for case in printer.cases(found.excluded)]
            lines.append(r"\text{excluded: } " + r" \text{ or } ".join(cases))
        if found.certainty:
            rounding = "; rounding may account for this" * bool(found.rounding)
            lines.append(rf"\text{{({found.certainty}{rounding})}}")
        matrices = _witness(found) if n <= wording.MOST_WITNESS else None
        for name, rows in zip(("U", "U^*TU"), matrices or ()):
            if _width(cells := printer.rows(rows)) <= 3 * _MOST_ROW:
                lines.append(f"{name} = {_array(cells)}")
        return "$$\\begin{gathered}" + " \\\\\n".join(lines) + "\\end{gathered}$$"
