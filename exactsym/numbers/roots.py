"""Roots of polynomials as members of the tower, with SymPy's closed forms for the reader."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy

from .. import guards
from ..errors import EffortError
from .division import rational_factors
from .intervals import Formula, Interval, excludes_zero, interval_context, precisions
from .isolation import Roots
from .norms import characteristic_polynomial
from .tower import Generator, Number, Source, Tower, deflate, evaluate
from .zero import is_zero


class RealRoot(Source):
    """The root of this rank, from the least, of a polynomial whose roots are real and simple."""

    def __init__(self, roots: Roots, rank: int) -> None:
        self.roots, self.rank = roots, rank

    def enclose(self, bits: int) -> Interval:
        return self.roots.enclose(self.rank, bits).real

    @cached_property
    def expr(self) -> sympy.Expr:
        coefficients = self.roots.coefficients
        if len(coefficients) == 4:
            # SymPy's trigonometric form lists the roots from the greatest.
            return _cubic_root(coefficients, 2 - self.rank)
        if not all(c.is_algebraic for c in coefficients):
            raise EffortError(
                f"an eigenvalue of degree {len(coefficients) - 1} over transcendental constants "
                "has no closed form"
            )
        tower = coefficients[0].tower
        f = evaluate(coefficients, indeterminate(tower).number)
        candidates = rational_roots(f, indeterminate(tower))
        for bits in precisions():
            candidates = [
                c for c in candidates if not excludes_zero(_near(c, bits) - self.enclose(bits))
            ]
            if len(candidates) == 1:
                break
        return candidates[0]


def _cubic_root(coefficients: Sequence[Number], k: int) -> sympy.Expr:
    if all(c.is_rational and c.bits < guards.LONG_BITS for c in coefficients):
        return sympy.polys.polyroots.roots_cubic(to_poly(coefficients), trig=True)[k]
    # The same formula of Viète. SymPy would decide the discriminant's sign in floating point.
    d, c, b, _ = coefficients
    radius = guards.root(((b * b - c * 3) / 9).expr())
    half_q = (b**3 / 27 - b * c / 6 + d / 2).expr()
    angle = sympy.acos(-half_q / radius**3) / 3 - 2 * sympy.pi * k / 3
    return 2 * radius * sympy.cos(angle) - (b / 3).expr()


def _near(root: sympy.Expr, bits: int) -> Interval:
    """A box around a root that SymPy has isolated."""
    context = interval_context(max(bits, 64))
    if not isinstance(root, sympy.CRootOf):
        if root.is_Mul:  # SymPy pulls a rational factor out of some polynomials
            return _near(root.args[0], bits) * _near(root.args[1], bits)
        return context.mpf(root.p) / root.q
    step = sympy.Rational(1, 2**bits)
    real, imag = root.eval_rational(step, step).as_real_imag()
    side = context.mpf([-1, 1]) / step.q
    return context.mpc(context.mpf(real.p) / real.q + side, context.mpf(imag.p) / imag.q + side)


class ListedRoot(Source):
    """One root of a rational polynomial, which SymPy calls CRootOf."""

    def __init__(self, roots: Roots, index: int, expr: sympy.Expr, real: bool) -> None:
        self.roots, self.index, self.expr, self.real = roots, index, expr, real

    def enclose(self, bits: int) -> Interval:
        box = self.roots.enclose(self.index, bits)
        return box.real if self.real else box


def indeterminate(tower: Tower, name: str = "x") -> Generator:
    """A spare real variable, for writing a polynomial as one number."""
    if ("spare", name) not in tower.known:
        tower.known["spare", name] = tower.adjoin_free(Formula(sympy.Dummy(name)), varies=True)
    return tower.known["spare", name]


def to_poly(coefficients: Sequence[Number]) -> sympy.Poly:
    return sympy.Poly([c.expr() for c in reversed(coefficients)], guards.ROOT_VARIABLE)


def norm(f: Number, keep: int) -> Number:
    """A multiple of f without the generators that have relations, but for the mask `keep`."""
    while bound := [g for g in f.tower.used(f.support & ~keep) if g.degree]:
        f = next(c for c in characteristic_polynomial(f, bound[-1]) if not is_zero(c))
    return f


def rational_roots(f: Number, x: Generator) -> list[sympy.Expr]:
    """The real roots of f's norm over Q, as rationals and CRootOf. They include those of f."""
    found = []
    for factor in rational_factors(norm(f, x.mask)):
        poly = to_poly(factor.coefficients(x))
        found += poly.real_roots(radicals=False)
    return found


def listed_root(tower: Tower, root: sympy.CRootOf) -> Number:
    """The number that a CRootOf names.

    Each root's relation has the earlier roots of its polynomial divided out, so symmetric
    functions of them are canonical.
    """
    if root in tower.known:
        return tower.known[root]
    source = _listed_source(tower, root)
    sources = [source] if source.real else [source, _Mirror(source, root.conjugate())]
    remaining = tower.known.get(("unused roots", root.poly), source.roots.coefficients)
    generators = []
    for each in sources:
        if len(remaining) == 2:
            tower.known[each.expr] = -remaining[0]
        else:
            generators.append(tower.adjoin_root(each, remaining[:-1]))
            tower.known[each.expr] = generators[-1].value
            remaining = deflate(remaining, generators[-1].value)
    tower.known["unused roots", root.poly] = remaining
    if not source.real:
        for generator, mirror in zip(generators, sources[::-1]):
            tower.set_conjugate(generator, tower.known[mirror.expr])
    return tower.known[root]


def lone_root(tower: Tower, root: sympy.CRootOf) -> Number:
    """A real CRootOf as a generator of its own, which therefore prints as itself."""
    if ("lone", root) not in tower.known:
        source = _listed_source(tower, root)
        tower.known["lone", root] = tower.adjoin_root(source, source.roots.coefficients[:-1]).value
    return tower.known["lone", root]


def _listed_source(tower: Tower, root: sympy.CRootOf) -> ListedRoot:
    monic = [tower.rational(c.p, c.q) for c in reversed(root.poly.monic().all_coeffs())]
    roots = tower.known.setdefault(("roots", root.poly), Roots(monic))
    for bits in precisions(4):
        near = _near(root, bits)
        matches = [
            k
            for k in range(len(monic) - 1)
            if not excludes_zero(roots.enclose(k, max(bits, 64)) - near)
        ]
        if len(matches) == 1:
            break
    return ListedRoot(roots, matches[0], root, bool(root.is_real))


class _Mirror(Source):
    def __init__(self, original: Source, expr: sympy.Expr) -> None:
        self.original, self.expr = original, expr

    def enclose(self, bits: int) -> Interval:
        box = self.original.enclose(bits)
        return box.ctx.mpc(box.real, -box.imag)
