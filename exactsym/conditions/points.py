"""Equations with finitely many solutions: in one real quantity, or in a plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain, pairwise, product, takewhile
from typing import NamedTuple

import sympy

from ..backend.polynomials import polynomial_resultant
from ..conversion.generators import is_plain
from ..enclosures.intervals import centre, excludes_zero, float_context
from ..errors import EffortError
from ..formulas.tree import split_coefficient
from ..numbers.division import from_polynomial, inverse, rational_factors, to_polynomial
from ..numbers.enclosing import enclose
from ..numbers.radicals import square_root
from ..numbers.roots import indeterminate, listed_real_roots, lone_root, norm
from ..numbers.tower import Generator, Number, Tower, evaluate, generators_of
from ..numbers.zero import is_zero, pruned, sign
from .ideals import size

MOST_PLANE_DEGREE = 10
_MOST_ROOT_DEGREE = 48


def real_roots(coefficients: Sequence[Number]) -> list[Number] | None:
    """The real roots of a real polynomial, lowest power first; None if they are out of reach."""
    tower, top = coefficients[0].tower, coefficients[-1]
    if len(coefficients) > 3 and not any(coefficients[1::2]) and coefficients[0]:
        squares = real_roots(coefficients[::2]) if len(coefficients) <= 5 else None
        if squares is not None:
            roots = [square_root(x) for x in squares if sign(x) > 0]
            return roots + [-x for x in roots]
    if len(coefficients) <= 3 and top.is_algebraic:
        *_, c, b = [tower.zero] + [x * inverse(top) for x in coefficients[:-1]]
        if len(coefficients) == 2:
            return [-b]
        if sign(discriminant := b * b / 4 - c) < 0:
            return []
        return list(dict.fromkeys(square_root(discriminant) * k - b / 2 for k in (-1, 1)))
    if not all(c.is_algebraic for c in coefficients):
        return None
    x, found = indeterminate(tower), []
    for factor in rational_factors(norm(evaluate(coefficients, x.number))):
        part = factor.coefficients(x)
        if len(part) <= 3 or (len(part) == 5 and not any(part[1::2])):
            found += real_roots(part) or []
        else:
            listed_roots = listed_real_roots(part)
            if listed_roots and len(part) > _MOST_ROOT_DEGREE:
                return None
            for scale, listed in map(split_coefficient, listed_roots):
                found.append(lone_root(tower, listed) * tower.complex(*scale))
    return [root for root in found if is_zero(evaluate(coefficients, root))]


class Plane(NamedTuple):
    """One complex symbol or two real ones, with two real coordinates u and v."""

    first: Generator
    second: Generator
    u: Generator
    v: Generator

    @staticmethod
    def of(equations: Sequence[Number]) -> Plane | None:
        tower, used = equations[0].tower, generators_of(equations)
        varying = list(used & tower.varying)
        if len(varying) == 1 and varying[0].partner:
            varying = sorted([varying[0], varying[0].partner], key=lambda g: g.index)
        if used & tower.nonalgebraic - tower.varying or len(varying) != 2:
            return None
        first, second = varying
        if not all(map(is_plain, varying)) or first.partner not in (None, second):
            return None
        if second.partner not in (None, first) or max(map(size, equations))[0] > MOST_PLANE_DEGREE:
            return None
        if not first.partner:
            return Plane(first, second, first, second)
        return Plane(first, second, indeterminate(tower, "u"), indeterminate(tower, "v"))

    def real_form(self, f: Number) -> Number:
        if self.u is self.first:
            return f
        u, iv = self.u.number, self.v.number * f.tower.i
        return f.substitute(self.first, u + iv).substitute(self.second, u - iv)

    def poly(self, f: Number) -> sympy.Poly:
        """A rational polynomial in (u, v) that vanishes wherever the real form f does."""
        terms = to_polynomial(norm(f), (self.u, self.v))
        return sympy.Poly.from_dict(terms, sympy.symbols("u v"))

    def pins(self, u: Number, v: Number) -> list[Number]:
        if self.u is self.first:
            return [self.u.number - u, self.v.number - v]
        return [self.first.number - u - v * u.tower.i]

    def complex_form(self, poly: sympy.Poly) -> Number:
        terms = {m: int(c) for m, c in poly.terms()}
        f, z = from_polynomial(terms, (self.u, self.v)), self.first.number
        if self.u is self.first:
            return f
        return f.substitute(self.u, z.real()).substitute(self.v, z.imag())

    def separated(self, equations: Sequence[Number]) -> list[list[Number]] | None:
        """The same solutions as systems for single points, and one for the curves in common."""
        forms = map(self.real_form, equations)
        parts = list(filter(None, (pruned(p) for f in forms for p in (f.real(), f.imag()))))
        polys = [self.poly(part) for part in parts]
        common = reduce(sympy.Poly.gcd, polys)
        rest = sorted((f.exquo(common) for f in polys), key=sympy.Poly.total_degree)
        systems = []
        if not rest[0].is_ground:
            # Two combinations of coprime polynomials are coprime, bar bad luck.
            mixes = (sum(f * k**j for j, f in enumerate(rest[1:])) for k in (1, 2, 3))
            others = [g for g in chain(rest[1:], mixes) if rest[0].gcd(g).is_ground][:3]
            if not others:
                return None
            systems = self._zeros(parts, rest[0], others)
        if not common.is_ground:
            exact = generators_of(parts) <= self.u.tower.varying  # no norm was taken
            systems.append([self.complex_form(common), *([] if exact else equations)])
        return systems

    def isolated_zeros(self, f: Number) -> list[list[Number]] | None:
        """The same for one real equation, if it holds along no curve."""
        g = self.real_form(f)
        poly = self.poly(g).sqf_part()
        slope = poly.diff(poly.gens[1])
        if not poly.gcd(slope).is_ground or self._has_arc(poly, slope):
            return None
        return self._zeros([g], poly, [slope])  # a zero on no arc is a singular point

    def singular_points(self, f: Number) -> list[complex]:
        """Points u + iv of the curve f = 0, among which are all its isolated ones."""
        g = self.real_form(f)
        poly = self.poly(g).sqf_part()
        slopes = [d for d in map(poly.diff, poly.gens) if poly.gcd(d).is_ground]
        if not slopes:
            return []
        return [
            complex(centre(enclose(u + v * f.tower.i, 128), float_context(64)))
            for u, v in self._points([g], poly, slopes)
        ]

    def _has_arc(self, poly: sympy.Poly, slope: sympy.Poly) -> bool:
        """Between critical values of u, the number of real roots v is constant."""
        u, v = poly.gens
        positive = [g.source.sign == 1 and g.source.nonzero for g in (self.u, self.v)]

        def meets(samples: Iterator[sympy.Rational]) -> bool:
            lines = (poly.eval(u, x) for x in samples if x > 0 or not positive[0])
            if not positive[1]:
                return any(line.count_roots() for line in lines)
            return any(
                line.count_roots(0) > int(not line.TC()) for line in map(sympy.Poly.sqf_part, lines)
            )

        critical = _eliminated(poly, slope, v) * sympy.Poly(u * (poly.eval(v, 0).as_expr() or 1), u)
        return meets(_between_roots(critical))

    def _zeros(
        self, parts: list[Number], f: sympy.Poly, others: list[sympy.Poly]
    ) -> list[list[Number]]:
        return [self.pins(u, v) for u, v in self._points(parts, f, others)]

    def _points(
        self, parts: list[Number], f: sympy.Poly, others: list[sympy.Poly]
    ) -> list[tuple[Number, Number]]:
        """The zeros of `parts`, looked for where f meets each of the others."""
        us, vs = (
            _roots(self.u.tower, reduce(sympy.Poly.gcd, [_eliminated(f, g, x) for g in others]))
            for x in reversed(f.gens)
        )
        found = []
        for u, v in product(us, vs):
            values = (p.substitute(self.u, u).substitute(self.v, v) for p in parts)
            near = list(takewhile(lambda x: not excludes_zero(enclose(x, 128)), values))
            if len(near) == len(parts) and all(map(is_zero, near)):
                found.append((u, v))
        return found


def _eliminated(f: sympy.Poly, g: sympy.Poly, variable: sympy.Symbol) -> sympy.Poly:
    (other,) = set(f.gens) - {variable}
    for h in (f, g):
        if not h.degree(variable):
            return sympy.Poly(h.as_expr(), other)
    terms = ({m: int(c) for m, c in h.reorder(variable, other).terms()} for h in (f, g))
    return sympy.Poly.from_dict(polynomial_resultant(*terms) or {(0,): 0}, other)


def _between_roots(poly: sympy.Poly) -> Iterator[sympy.Rational]:
    """A rational in each of the intervals into which the real roots cut the line."""
    poly, step = poly.sqf_part(), sympy.S.One
    while True:
        spans = [span for span, _ in poly.intervals(eps=step)]
        if all(a[1] < b[0] for a, b in pairwise(spans)):
            break
        step /= 1024
    yield spans[0][0] - 1
    yield from ((a[1] + b[0]) / 2 for a, b in pairwise(spans))
    yield spans[-1][1] + 1


def _roots(tower: Tower, poly: sympy.Poly) -> list[Number]:
    coefficients = [tower.rational(c.p, c.q) for c in reversed(poly.sqf_part().all_coeffs())]
    roots = real_roots(coefficients) if len(coefficients) > 1 else []
    if roots is None:
        raise EffortError("the coordinates of a point have too high a degree")
    return roots
