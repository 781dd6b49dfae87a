"""SymPy expressions to numbers of one tower."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy
from sympy.functions.elementary.hyperbolic import InverseHyperbolicFunction
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction

from ..errors import InputError
from ..guards import LONG_BITS, LongInteger
from ..limits import MAX_EXPONENT, MAX_ROOT
from ..linear.gaussian import gaussian_parts
from ..linear.matrix import Matrix
from ..numbers import radicals
from ..numbers.division import common_multiple, field_degree, inverse
from ..numbers.intervals import Formula
from ..numbers.roots import listed_root
from ..numbers.tower import Number, Tower
from ..numbers.zero import is_zero, sign
from .exponents import CIRCULAR, HYPERBOLIC, ExponentBasis, exponent_of

_INVERSE = (InverseTrigonometricFunction, InverseHyperbolicFunction)
_TOTAL = (sympy.asin, sympy.acos, sympy.asinh, sympy.acosh, sympy.floor, sympy.ceiling)


class Ratio(NamedTuple):
    top: Number
    bottom: Number


class Converter:
    """Converts expressions into one tower, and notes what must not vanish for them to exist.

    Give it every expression at the start: it then picks generators that make their relations
    canonical. Later ones still convert correctly.
    """

    def __init__(self, expressions: Iterable[sympy.Expr] = ()) -> None:
        self.tower = Tower()
        self.nonzero: list[Number] = []  # polynomials in the parameters
        self._cache: dict[sympy.Expr, Ratio] = {}
        self._survey({e for e in expressions if gaussian_parts(e) is None})

    def _survey(self, expressions: set[sympy.Expr]) -> None:
        radicands: set[int] = set()
        exponents = []
        for node in {node for e in expressions for node in e.atoms(sympy.Pow, sympy.Function)}:
            if node.is_Pow and node.exp.is_Rational:
                base = node.base.args[0] if isinstance(node.base, LongInteger) else node.base
                if base.is_Rational and not node.exp.is_Integer:
                    radicands |= {abs(base.p), base.q} - {0}
            elif (exponent := exponent_of(node)) is not None:
                exponents.append(exponent)
        if any(e.has(sympy.E) for e in expressions):
            exponents.append(sympy.S.One)
        radicals.expect_radicands(self.tower, sorted(radicands))
        self._exponents = ExponentBasis(exponents)

    def matrix(self, rows: Sequence[Sequence[sympy.Expr]]) -> tuple[Matrix, Number]:
        """(N, d) with the given matrix equal to N/d. Without parameters, d is positive."""
        tower = self.tower
        ratios = []
        for j, row in enumerate(rows, 1):
            for k, entry in enumerate(row, 1):
                try:
                    ratios.append(self.ratio(entry))
                except InputError as error:
                    raise InputError(f"row {j}, column {k}: {error}") from None
        entries, scale = [r.top for r in ratios], tower.one
        if any(r.bottom is not tower.one for r in ratios):
            scale, cofactors = common_multiple(tower, [r.bottom for r in ratios])
            if not scale.varies:
                turn = tower.rational(sign(scale)) if not scale.imag() else scale.conjugate()
                scale, cofactors = scale * turn, [c * turn for c in cofactors]
            entries = [x * c for x, c in zip(entries, cofactors)]
        return Matrix.from_flat(entries, len(rows[0])), scale

    def ratio(self, expr: sympy.Expr) -> Ratio:
        if parts := gaussian_parts(expr):
            return self._whole(self.tower.number({0: parts[0], 1: parts[1]}, parts[2]))
        if expr not in self._cache:
            self._cache[expr] = self._convert(expr)
        return self._cache[expr]

    def _whole(self, x: Number) -> Ratio:
        return Ratio(x, self.tower.one)

    def _convert(self, expr: sympy.Expr) -> Ratio:
        tower, args = self.tower, expr.args
        if expr.is_Add:
            return self._sum([self.ratio(a) for a in args])
        if expr.is_Mul:
            return self._product([self.ratio(a) for a in args])
        if expr.is_Pow and expr.exp.is_Rational:
            return self._power(expr)
        if isinstance(expr, sympy.CRootOf):
            return self._whole(listed_root(tower, expr))
        if expr.is_Symbol:
            return self._whole(self._free(expr))
        if expr is sympy.E:
            return self._exp(sympy.S.One)
        if (exponent := exponent_of(expr)) is not None:
            return self._exponential(expr, exponent)
        if isinstance(expr, (sympy.conjugate, sympy.adjoint, sympy.re, sympy.im, sympy.Abs)):
            return self._part(expr)
        if isinstance(expr, (sympy.AlgebraicNumber, sympy.UnevaluatedExpr, sympy.transpose)):
            return self.ratio(expr.as_expr() if expr.is_AlgebraicNumber else args[0])
        if expr in (sympy.GoldenRatio, sympy.TribonacciConstant):
            return self.ratio(expr.rewrite(sympy.sqrt))
        if isinstance(expr, sympy.sign) and expr.is_number:
            if is_zero(self.ratio(args[0]).top):
                return self._whole(tower.zero)
            return self._product([self.ratio(args[0]), self._invert(self._modulus(args[0]))])
        if isinstance(expr, sympy.log):
            return self._logarithm(expr)
        return self._whole(self._opaque(expr))

    def _sum(self, ratios: list[Ratio]) -> Ratio:
        tower = self.tower
        if all(r.bottom is tower.one for r in ratios):
            return self._whole(tower.sum(r.top for r in ratios))
        bottom, cofactors = common_multiple(tower, [r.bottom for r in ratios])
        return Ratio(tower.dot([r.top for r in ratios], cofactors), bottom)

    def _product(self, ratios: list[Ratio]) -> Ratio:
        tower = self.tower
        bottom = tower.product(r.bottom for r in ratios if r.bottom is not tower.one)
        return Ratio(tower.product(r.top for r in ratios), bottom)

    def _require_nonzero(self, x: Number, problem: str) -> None:
        if is_zero(x):
            raise InputError(problem)
        if x.varies and x not in self.nonzero:
            self.nonzero.append(x)

    def _invert(self, r: Ratio) -> Ratio:
        self._require_nonzero(r.top, "division by zero")
        if r.top.is_algebraic and (len(r.top.terms) == 1 or field_degree([r.top]) <= 64):
            return self._whole(r.bottom * inverse(r.top))
        return Ratio(r.bottom, r.top)

    def _integer_power(self, r: Ratio, k: int) -> Ratio:
        if k < 0:
            r, k = self._invert(r), -k
        return Ratio(r.top**k, r.bottom if r.bottom is self.tower.one else r.bottom**k)

    def _power(self, expr: sympy.Pow) -> Ratio:
        exponent = Fraction(expr.exp.p, expr.exp.q)
        if abs(exponent) > MAX_EXPONENT or exponent.denominator > MAX_ROOT:
            raise InputError(
                f"the exponent {exponent} is past the limits ({MAX_EXPONENT} for a power, "
                f"{MAX_ROOT} for a root)"
            )
        base = self.ratio(expr.base)
        whole, rest = divmod(exponent, 1)
        factors = [self._integer_power(base, whole)]
        if rest:
            factors.append(self._radical(base, rest, bool(expr.base.is_extended_nonnegative)))
        return self._product(factors)

    def _radical(self, base: Ratio, exponent: Fraction, nonnegative: bool) -> Ratio:
        if base.bottom is self.tower.one:
            return self._whole(radicals.power(base.top, exponent, nonnegative))
        # A positive denominator comes out of a principal root unchanged.
        top, bottom = base
        positive = bottom.expr().is_extended_nonnegative and not bottom.imag()
        if not positive:
            top, bottom = top * bottom.conjugate(), bottom.abs2()
        root = radicals.power(
            top * bottom ** (exponent.denominator - 1),
            Fraction(1, exponent.denominator),
            nonnegative,
        )
        return self._integer_power(Ratio(root, bottom), exponent.numerator)

    def _part(self, expr: sympy.Expr) -> Ratio:
        if isinstance(expr, sympy.Abs):
            return self._modulus(expr.args[0])
        top, bottom = inner = self.ratio(expr.args[0])
        if bottom is not self.tower.one and bottom.imag():
            top, bottom = top * bottom.conjugate(), bottom.abs2()
        if isinstance(expr, sympy.re):
            return Ratio(top.real(), bottom)
        if isinstance(expr, sympy.im):
            return Ratio(top.imag(), bottom)
        whole = inner.bottom is self.tower.one
        return Ratio(inner.top.conjugate(), inner.bottom if whole else inner.bottom.conjugate())

    def _modulus(self, expr: sympy.Expr) -> Ratio:
        top, bottom = self.ratio(expr)
        if bottom is self.tower.one:
            return self._whole(radicals.modulus(top))
        return Ratio(radicals.modulus(top), radicals.modulus(bottom))

    def _exponential(self, expr: sympy.Expr, exponent: sympy.Expr) -> Ratio:
        """exp, a power with an irrational exponent, or a circular or hyperbolic function."""
        for argument in expr.args:
            self.ratio(argument)  # finds what must not vanish
        if expr.is_Pow:
            self._require_nonzero(self.ratio(expr.base).top, "0 is raised to an irrational power")
        up = self._exp(exponent)
        if expr.is_Pow or isinstance(expr, sympy.exp):
            return up
        circular = isinstance(expr, CIRCULAR)
        down, tower = self._exp(-exponent), self.tower
        half = tower.rational(1, 2)
        odd = self._product(
            [
                self._sum([up, Ratio(-down.top, down.bottom)]),
                self._whole(-tower.i * half if circular else half),
            ]
        )
        even = self._product([self._sum([up, down]), self._whole(half)])
        powers = [(1, 0), (0, 1), (1, -1), (-1, 1), (0, -1), (-1, 0)]
        j, k = powers[(CIRCULAR if circular else HYPERBOLIC).index(expr.func)]
        return self._product([self._integer_power(odd, j), self._integer_power(even, k)])

    def _exp(self, exponent: sympy.Expr) -> Ratio:
        factors = []
        for imaginary, key, unit, count in self._exponents.coordinates(exponent):
            if imaginary and key is sympy.pi and radicals.is_small_order(unit * count / 2):
                factors.append(self._whole(radicals.root_of_unity(self.tower, unit * count / 2)))
                continue
            if imaginary:
                top, bottom = self._phase(key, unit)
                base = Ratio(top if count > 0 else top.conjugate(), bottom)
                factors.append(self._integer_power(base, abs(count)))
            else:
                factors.append(self._integer_power(self._growth(key, unit), count))
        return self._product(factors)

    def _growth(self, key: sympy.Expr, unit: Fraction) -> Ratio:
        """exp(unit*key) for a real key."""
        value = sympy.exp(sympy.Rational(unit) * key)
        if isinstance(key, sympy.log) and not isinstance(value, sympy.exp):
            return self.ratio(value)
        return self._whole(self._free(value, real=True))

    def _phase(self, key: sympy.Expr, unit: Fraction) -> Ratio:
        """exp(i*unit*key) for a real key, as cos + i*sin."""
        tower, angle = self.tower, sympy.Rational(unit) * key
        if ("phase", angle) in tower.known:
            return tower.known["phase", angle]
        inverse_function = isinstance(key, (sympy.acos, sympy.asin, sympy.atan, sympy.acot))
        if inverse_function and unit.denominator == 1:
            base = self.ratio(sympy.cos(key) + sympy.I * sympy.sin(key))
            return self._integer_power(base, unit.numerator)
        whole = self.ratio(sympy.cos(key)) if inverse_function and key.is_number else None
        if whole and whole.bottom is tower.one and unit.denominator <= MAX_ROOT:
            if unit.numerator > 1:
                return self._integer_power(self._phase(key, unit / unit.numerator), unit.numerator)
            cosine = radicals.divided_cosine(whole.top, unit.denominator, sympy.cos(angle))
        else:
            cosine = self._free(sympy.cos(angle, evaluate=False), real=True)
        phase = self._whole(cosine + tower.i * radicals.sine_of(cosine, angle))
        tower.known["phase", angle] = phase
        return phase

    def _logarithm(self, expr: sympy.log) -> Ratio:
        x = expr.args[0]
        self._require_nonzero(self.ratio(x).top, "the logarithm of zero is infinite")
        if not (x.is_Rational and x > 0 and (x.p * x.q).bit_length() < 2 * LONG_BITS):
            return self._whole(self._free(expr))
        primes = sympy.factorrat(x, limit=1000)
        logarithms = (self._free(sympy.log(p), real=True) * int(k) for p, k in primes.items())
        return self._whole(self.tower.sum(logarithms))

    def _opaque(self, expr: sympy.Expr) -> Number:
        """Any other function: an indeterminate with no known relations."""
        special = isinstance(expr, (sympy.gamma, sympy.zeta, sympy.erf)) and all(
            argument.is_Rational for argument in expr.args
        )
        if expr.is_number and (special or expr.is_NumberSymbol or isinstance(expr, _INVERSE)):
            if not all(part.is_Number and part.is_finite for part in expr.n(15).as_real_imag()):
                raise InputError(f"{expr} is not a finite number")
        elif isinstance(expr, sympy.atan) and not expr.args[0].is_extended_real:
            self._require_nonzero(self.ratio(expr.args[0] ** 2 + 1).top, f"{expr} is infinite")
        elif isinstance(expr, sympy.arg):
            self._require_nonzero(self.ratio(expr.args[0]).top, "arg(0) is undefined")
        elif not isinstance(expr, (*_TOTAL, sympy.atan, sympy.sign)):
            raise InputError(f"{expr} is not supported; evaluate it, or put a symbol in its place")
        if isinstance(expr, sympy.Function):
            for argument in expr.args:
                if isinstance(argument, sympy.Expr):
                    self.ratio(argument)
        return self._free(expr)

    def _free(self, expr: sympy.Expr, real: bool = False) -> Number:
        tower = self.tower
        if ("free", expr) in tower.known:
            return tower.known["free", expr]
        varies = bool(expr.free_symbols)
        if real or expr.is_extended_real:
            x = tower.adjoin_free(Formula(expr), varies).number
        elif not varies:
            parts = [sympy.re(expr, evaluate=False), sympy.im(expr, evaluate=False)]
            real_part, imag_part = (self._free(part, real=True) for part in parts)
            x = real_part + tower.i * imag_part
        else:
            generator = tower.adjoin_free(Formula(expr), varies)
            x = generator.number
            if expr.is_imaginary:
                tower.set_conjugate(generator, -x)
            else:
                tower.pair(generator, tower.adjoin_free(Formula(sympy.conjugate(expr)), varies))
        tower.known["free", expr] = x
        return x
