"""Building SymPy values from users' text, refusing at once whatever would pass a limit."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import sympy
from sympy import I, Rational

from ... import limits
from ...errors import InputError
from ...guards import ROOT_VARIABLE, LongInteger, applied, shielded

_LITERAL = re.compile(r"([0-9]*)(\.([0-9]*))?(?:`[0-9.`]*)?(?:(e|E|\*\^)([-+]?[0-9]+))?")
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")
_GROWING = {name: getattr(sympy, name) for name in (*_TRIGONOMETRIC, "exp", "sech", "csch")}
_GROWING |= {"cis": lambda x: sympy.exp(I * x), "erf": sympy.erf}
_PLAIN: dict[str, Callable[[sympy.Expr], sympy.Expr]] = {
    **{"a" + name: getattr(sympy, "a" + name) for name in _TRIGONOMETRIC},
    **{"arc" + name: getattr(sympy, "a" + name) for name in _TRIGONOMETRIC},
    **dict.fromkeys(["conjugate", "conj", "bar", "overline"], sympy.conjugate),
    **dict.fromkeys(["re", "real", "realpart", "real_part"], sympy.re),
    **dict.fromkeys(["im", "imag", "imagpart", "imag_part"], sympy.im),
    **dict.fromkeys(["abs", "cabs"], sympy.Abs),
    **dict.fromkeys(["log", "ln"], sympy.log),
    **dict.fromkeys(["arg", "angle"], sympy.arg),
    "sign": sympy.sign,
    "floor": sympy.floor,
    "ceiling": sympy.ceiling,
}  # fmt: skip
_CASTS = {
    "s", "integer", "float", "sym", "sympify", "qq", "zz", "qqbar", "aa", "sr", "mpf", "decimal",
    "float32", "float64", "int32", "int64", "complex64", "complex128", "big",
}  # fmt: skip
_OTHERS = {
    "sqrt", "cbrt", "cuberoot", "root", "nthroot", "surd", "rational", "fraction", "complex", "mpc",
    "pow", "power", "add", "plus", "mul", "times", "factorial", "gamma", "zeta", "crootof",
    "rootof", "complexrootof",
}  # fmt: skip


def is_function(name: str) -> bool:
    name = name.lower()
    return name in _GROWING or name in _PLAIN or name in _CASTS or name in _OTHERS


class Arithmetic:
    """Also keeps the decimals it has read, to tell how coarsely the input was rounded."""

    def __init__(self, max_digits: int = limits.MAX_DIGITS) -> None:
        self.max_digits = max_digits
        self.decimals: list[tuple[int, int]] = []  # (significant digits, decimal places)
        self._computed = 0.0
        self._weights: dict[sympy.Expr, float] = {}

    def number(self, text: str) -> sympy.Expr:
        """A decimal is the rational that it spells."""
        self._check_digits(len(text) - 12)
        if text.isdigit():
            return sympy.Integer(int(text))
        match = _LITERAL.fullmatch(text)
        assert match
        whole, point, fraction, _, exponent = (group or "" for group in match.groups())
        shift = int(exponent or 0) if len(exponent) < 12 else 10**12
        self._charge(abs(shift))
        digits, places = (whole + fraction).lstrip("0"), len(fraction) - shift
        if point and digits:
            self.decimals.append((len(digits), places))
        if places > 0:
            return Rational(int(digits or 0), 10**places)
        return sympy.Integer(int(digits or 0) * 10**-places)

    def rounding(self, most_digits: int = 14) -> float:
        """log10 of the Frobenius norm of the error that rounding to these decimals can make."""
        digits = min(max((d for d, _ in self.decimals), default=0), most_digits)
        if digits < 3:  # 0.5 and 2.5 are meant exactly
            return -math.inf
        finest = max(places for _, places in self.decimals)
        worst = max(max(d - places - digits, -finest) for d, places in self.decimals)
        return worst + math.log10(len(self.decimals)) / 2 - math.log10(2)

    def _check_digits(self, digits: float, most: int | None = None) -> None:
        if digits > (most or self.max_digits):
            raise InputError(f"a number would pass the limit of {most or self.max_digits:,} digits")

    def _charge(self, digits: float) -> None:
        """Account for digits that the text asks for without spelling them."""
        self._check_digits(digits, limits.MAX_DIGITS)
        self._computed += max(digits - 30, 0)
        if self._computed > limits.MAX_COMPUTED_DIGITS:
            raise InputError(
                f"the powers in this input pass the limit of {limits.MAX_COMPUTED_DIGITS:,} digits"
            )

    def _weight(self, x: sympy.Expr) -> float:
        """About how many digits the coefficients of x have, once it is multiplied out."""
        if x.is_Rational:
            return math.log10(max(abs(x.p), x.q))
        if x is I:
            return 0
        if x not in self._weights:
            weights = [self._weight(a) for a in x.args if isinstance(a, sympy.Expr)]
            if x.is_Pow and x.exp.is_Rational:
                self._weights[x] = weights[0] * max(abs(x.exp.p) // x.exp.q, 1)
            elif x.is_Mul or isinstance(x, LongInteger):
                self._weights[x] = sum(weights)
            else:
                self._weights[x] = max(weights, default=0) + math.log10(len(weights) or 2)
        return self._weights[x]

    def sum(self, terms: Sequence[sympy.Expr]) -> sympy.Expr:
        if len(terms) == 2 and terms[0].is_Rational and terms[0] and _is_imaginary(terms[1]):
            return sympy.Add._from_args(tuple(terms), True)  # already canonical, and much quicker
        if len(terms) > 8:  # in halves, so that denominators grow slowly and are checked in time
            terms = [self.sum(terms[: len(terms) // 2]), self.sum(terms[len(terms) // 2 :])]
        total = sympy.Add(*terms)
        for term in sympy.Add.make_args(total):
            self._check_digits(self._weight(term.as_coeff_Mul()[0]) - 1)
        return total

    def product(self, factors: Sequence[sympy.Expr]) -> sympy.Expr:
        if len(factors) == 2 and factors[0].is_Rational and factors[1] is I:
            return _times_i(factors[0])
        self._check_digits(sum(map(self._weight, factors)) / 2)
        result = sympy.Mul(*factors)
        self._check_digits(self._weight(result.as_coeff_Mul()[0]))
        return result

    def negative(self, x: sympy.Expr) -> sympy.Expr:
        return _times_i(-x.args[0]) if x.is_Mul and _is_imaginary(x) else -x

    def reciprocal(self, x: sympy.Expr) -> sympy.Expr:
        if x == 0:
            raise InputError("division by zero")
        return Rational(x.q, x.p) if x.is_Rational else sympy.Pow(x, -1)

    def power(self, base: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
        if base is sympy.E:
            return self.call("exp", [exponent])
        if not exponent.is_Rational:
            self._check_argument(exponent, max(self._weight(base) * 2.3, 1))
            return _finite(shielded(base) ** exponent)
        if exponent.q > limits.MAX_ROOT:
            raise InputError(f"the index of a root is past the limit of {limits.MAX_ROOT}")
        size = min(abs(exponent.p) // exponent.q, 10**18)
        if size > 1:
            self._charge(self._weight(base) * size)
        if size > limits.MAX_EXPONENT and self._weight(base) and not base.is_Rational:
            raise InputError(f"an exponent is past the limit of {limits.MAX_EXPONENT}")
        if base == 0 and exponent < 0:
            raise InputError("division by zero")
        return (base if exponent.is_Integer else shielded(base)) ** exponent

    def _check_argument(self, x: sympy.Expr, factor: float = 1) -> None:
        for term in sympy.Add.make_args(x):
            constant = term.as_independent(*term.free_symbols, as_Add=False)[0]
            size = abs(constant.evalf(5))
            if not size.is_Number or size * factor > limits.MAX_ARGUMENT:
                raise InputError(
                    f"an exponent or argument is past the limit of {limits.MAX_ARGUMENT:,}"
                )

    def call(self, name: str, arguments: Sequence[sympy.Expr]) -> sympy.Expr:
        key, count = name.lower(), len(arguments)
        if key in ("add", "plus"):
            return self.sum(arguments)
        if key in ("mul", "times"):
            return self.product(arguments)
        result = None
        if count == 1:
            result = self._unary(key, arguments[0])
        elif count == 2:
            result = self._binary(key, *arguments)
        if result is None:
            raise InputError(f"{name} does not take {count} argument{'s' * (count != 1)} here")
        return _finite(result)

    def _unary(self, key: str, x: sympy.Expr) -> sympy.Expr | None:
        if key in _CASTS or key in ("rational", "fraction", "complex"):
            return x
        if key in ("sqrt", "cbrt"):
            return self.power(x, Rational(1, 2 if key == "sqrt" else 3))
        if key == "cuberoot":
            return self._binary("surd", x, sympy.Integer(3))
        if key in ("factorial", "gamma", "zeta"):
            if not x.is_Rational:
                raise InputError(f"{key} needs a rational argument")
            size = min(abs(x.p) // x.q, 10**18) + 1
            self._charge(size * math.log10(size) * (100 if key == "zeta" else 1))
            return getattr(sympy, key)(x)
        if key in _GROWING:
            self._check_argument(x)
            return _GROWING[key](shielded(x))
        if key in ("floor", "ceiling"):
            self._check_argument(x)
        return applied(_PLAIN[key], shielded(x)) if key in _PLAIN else None

    def _binary(self, key: str, x: sympy.Expr, y: sympy.Expr) -> sympy.Expr | None:
        if key in ("rational", "fraction"):
            return self.product([x, self.reciprocal(y)])
        if key in ("complex", "mpc"):
            return self.sum([x, self.product([y, I])])
        if key in ("pow", "power"):
            return self.power(x, y)
        if key in ("nthroot", "surd") and y.is_odd and x.is_negative:  # these take the real root
            return -self.power(-x, self.reciprocal(y))
        if key in ("root", "nthroot", "surd"):
            return self.power(x, self.reciprocal(y))
        if key == "log":
            return self.product([self.call(key, [x]), self.reciprocal(self.call(key, [y]))])
        return self.polynomial_root(x, y) if key.endswith("rootof") else None

    def polynomial_root(self, f: sympy.Expr, index: sympy.Expr) -> sympy.Expr:
        if len(f.free_symbols) != 1 or not index.is_Integer:
            raise InputError("CRootOf takes a polynomial in one symbol and a whole number")
        if _degree(f) > limits.MAX_ROOT:
            raise InputError(
                f"CRootOf takes a rational polynomial of degree {limits.MAX_ROOT} at most"
            )
        poly = sympy.Poly(f.xreplace(dict.fromkeys(f.free_symbols, ROOT_VARIABLE)), ROOT_VARIABLE)
        if not -poly.degree() <= index < poly.degree():
            raise InputError(f"a polynomial of degree {poly.degree()} has no root number {index}")
        return sympy.CRootOf(poly, int(index))


def _degree(f: Any) -> float:
    """An upper bound, found without expanding; infinite for what is no rational polynomial."""
    if f.is_Add or f.is_Mul:
        return (max if f.is_Add else sum)(map(_degree, f.args))
    if f.is_Pow and f.exp.is_Integer and f.exp > 0:
        return _degree(f.base) * int(f.exp)
    return 0 if f.is_Rational else 1 if f.is_Symbol else math.inf


def _is_imaginary(x: sympy.Expr) -> bool:
    return x is I or (x.is_Mul and len(x.args) == 2 and x.args[1] is I and x.args[0].is_Rational)


def _times_i(x: sympy.Rational) -> sympy.Expr:
    return x if not x else I if x is sympy.S.One else sympy.Mul._from_args((x, I), True)


def _finite(x: sympy.Expr) -> sympy.Expr:
    if x.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo, sympy.AccumBounds):
        raise InputError("the value is infinite or undefined")
    return x
