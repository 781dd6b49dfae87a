"""Dialects, and cutting text into tokens."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from ...errors import InputError
from ...limits import MAX_NESTING

Span = tuple[int, int]  # of a text


class Dialect(NamedTuple):
    """How a source language departs from the common grammar."""

    name: str
    suffixes: tuple[str, ...] = ()  # written after a number, these make one imaginary literal
    bare_j: bool = False  # j alone is the imaginary unit
    rational_slashes: bool = False  # 1//2 is one half


PYTHON = Dialect("python", ("j", "J"))  # also SymPy, NumPy, Sage, Maple and Maxima
MATLAB = Dialect("matlab", ("i", "j", "im"), bare_j=True, rational_slashes=True)  # also Julia
TABLE = Dialect("table", bare_j=True, rational_slashes=True)
MATHEMATICA = Dialect("mathematica")
LATEX = Dialect("latex")
R_LANGUAGE = Dialect("r", ("i",))


class Token(NamedTuple):
    kind: str  # number, name, command, string, sign, newline or end
    text: str
    position: int
    spaced: bool  # white space comes before it


GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_LETTERS = {chr(0x3B1 + k): name for k, name in enumerate(GREEK.split())}
_LETTERS |= {c.upper(): name.title() for c, name in _LETTERS.items() if name != "varsigma"}
_LETTERS |= {"ϕ": "phi", "ϵ": "epsilon", "ϑ": "theta", "µ": "mu", "Ω": "Omega", "ℏ": "hbar"}
_LETTERS |= {"ⅈ": "%i", "ⅉ": "%i", "ℯ": "%e", "ⅇ": "%e", "∞": "Infinity"}
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ", "0123456789aeoxhklmnpstijruv"))
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SAME_WIDTH = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒﹣", "-"),
        **dict.fromkeys("×·∗∙", "*"),
        **dict.fromkeys("÷⁄∕", "/"),
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u200a\u202f\u3000\x1a", " "),
        **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u202a\u202c"),
        **dict.fromkeys("\r\x85\u2028\u2029\f", "\n"),
        **dict(zip("‘’′“”", "'''\"\"")),
        **{chr(k): chr(k - 0xFEE0) for k in range(0xFF01, 0xFF5F)},
    }
)

_NUMBER = r"(?:[0-9]+(?:\.(?!\.\.)[0-9]*)?|\.[0-9]+)"
_GREEK_LETTERS = "".join(c for c, name in _LETTERS.items() if name[0] != "%")
_TAIL = f"[A-Za-z0-9_{''.join(_SUBSCRIPTS)}]*"
_PATTERNS = {
    "newline": r"\n",
    "ellipsis": r"\.\.\.|[…⋯⋮⋱]|\\[cldv]?dots[a-z]?\b|<<\d+>>",
    "number": _NUMBER + r"(?:`[0-9.`]*)?(?:(?:[eE]|\*\^)[-+]?[0-9]+)?",
    "name": rf"%?[A-Za-z_]{_TAIL}|π|[{_GREEK_LETTERS}]{_TAIL}|[ⅈⅉℯⅇ]|\\\[[A-Za-z]+\]|\#1?",
    "string": r"\"[^\"\n]*\"|(?<![\])\w.'])'[^'\n]*'",
    "power": "[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+",
    "fraction": "[¼-¾⅐-⅞]",
    "sign": r"\*\*|//|[!=<>]=|\.[*/^]|[-+*/^()\[\]{}<>|,;=!&.':√∛⋅]",
    "other": r"\S",
}
_LATEX_PATTERNS = {
    "ellipsis": _PATTERNS["ellipsis"],
    "command": r"\\[A-Za-z]+|\\\\",
    "number": _NUMBER,
    "name": f"[A-Za-z{''.join(_LETTERS)}]",
    "sign": r"[-+*/^_()\[\]{}|,!&.'√⋅]",
    "other": r"\S",
}


def _compile(patterns: dict[str, str]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in patterns.items()))


_SCANNER, _LATEX_SCANNER = _compile(_PATTERNS), _compile(_LATEX_PATTERNS)
_ITALICS = re.compile("[\U0001d400-\U0001d7ff]")
_UNEVALUATED = re.compile(r", ?evaluate ?= ?False(?= ?\))")


def normalised(text: str) -> str:
    """The text with typographic variants made plain, and SymPy's `evaluate=False` blanked."""
    text = text.replace("\r\n", "\n").translate(_SAME_WIDTH)
    text = _UNEVALUATED.sub(lambda match: " " * len(match[0]), text)
    return _ITALICS.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)


def symbol_name(text: str) -> str:
    """α₁ is alpha_1, and Mathematica's \\[Alpha] is alpha."""
    if text.startswith("\\["):
        name = text[2:-1]
        known = {"ImaginaryI": "%i", "ImaginaryJ": "%i", "ExponentialE": "%e", "Pi": "pi"}
        capital = name.startswith("Capital")
        return known.get(name) or (name[7:] if capital else name.removeprefix("Curly").lower())
    if text.isascii():
        return text
    stem = text.rstrip("".join(_SUBSCRIPTS)) or text
    index = "".join(_SUBSCRIPTS[c] for c in text[len(stem) :])
    return _LETTERS.get(stem[0], stem[0]) + stem[1:] + (f"_{index}" if index else "")


def place(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    return f"line {line}, character {position - text.rfind(chr(10), 0, position)}"


def excerpt(text: str) -> str:
    """Users' text, made short and safe to print on one line."""
    return repr(text if len(text) <= 30 else text[:27] + "...")


def tokenize(
    text: str, dialect: Dialect, located: bool = True, span: Span | None = None
) -> list[Token]:
    tokens: list[Token] = []
    (end, last), depth = span or (0, len(text)), 0
    for match in (_LATEX_SCANNER if dialect is LATEX else _SCANNER).finditer(text, end, last):
        kind, word, start = str(match.lastgroup), match[0], match.start()
        spaced, end, problem = start > end, match.end(), None
        if kind == "sign":
            word = word.lstrip(".") or word  # MATLAB's .* is * on numbers
            depth += (word in "([{") - (word in ")]}")
            if depth > MAX_NESTING:
                problem = f"brackets are nested more than {MAX_NESTING} deep, which is the limit"
        elif kind == "name":
            word = symbol_name(word)
        elif kind == "ellipsis":
            problem = "the matrix is cut short by an ellipsis; print or type every entry"
        elif kind == "other":
            problem = f"unexpected character {excerpt(word)}"
        elif kind in ("power", "fraction"):
            if kind == "fraction" and tokens and tokens[-1].kind == "number" and not spaced:
                problem = "a mixed fraction is ambiguous; write it with + or *"
            else:
                tokens += _spelled_out(kind, word, start, spaced)
                continue
        if problem:
            raise InputError(f"{place(text, start)}: {problem}" if located else problem)
        tokens.append(Token(kind, word, start, spaced))
    return [*tokens, Token("end", "", last, False)]


def _spelled_out(kind: str, word: str, start: int, spaced: bool) -> list[Token]:
    if kind == "power":
        text = f"^({word.translate(_SUPERSCRIPTS)})"
    else:
        text = f"({unicodedata.normalize('NFKC', word).replace('⁄', '/')})"
    parts = tokenize(text, PYTHON)[:-1]
    return [Token(t.kind, t.text, start, spaced and not k) for k, t in enumerate(parts)]


def is_sum(tokens: list[Token]) -> bool:
    """Whether + or - stands between two terms, and no comma makes them a list of arguments."""
    between = (b.text in ("+", "-") and a.text not in "+-**/^" for a, b in pairwise(tokens))
    return any(between) and all(token.text != "," for token in tokens)


def is_lone_name(tokens: list[Token]) -> bool:
    """Whether they are t or -t, as the argument of a function would be."""
    kinds = [token.kind for token in tokens if token.text not in ("+", "-", "\\pi", "pi")]
    return kinds in (["name"], ["command"])
