"""Cases as SymPy Booleans that read well, and that become True or False on substitution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy
from sympy.logic.boolalg import Boolean

from ..conversion.converter import Converter
from ..conversion.generators import Exponential, is_plain, real_formula
from ..conversion.logarithms import logarithm
from ..conversion.ratios import Ratio, product_of, sum_of
from ..conversion.showing import saved
from ..errors import EffortError, InputError
from ..formulas.importing import from_sympy
from ..formulas.tidying import survives_sympify, tidied
from ..formulas.tree import (
    NOUGHT,
    Call,
    Formula,
    add,
    depth_of,
    is_call,
    minus,
    mul,
    parts_of,
    split_coefficient,
    sqrt,
)
from ..intertwiners.problem import Problem
from ..limits import ATTEMPT
from ..linear.values import Value
from ..numbers.certainty import proofs_only
from ..numbers.division import integral
from ..numbers.monomials import ONE, has_unit
from ..numbers.tower import Number
from ..numbers.zero import is_zero, pruned, sign
from .cases import Case, Solver
from .ideals import canonical, is_self_conjugate, leading, size, terms
from .relations import Equality
from .squares import completed

Sides = tuple[sympy.Expr, sympy.Expr]


def boolean(cases: Sequence[Case]) -> Boolean:
    return sympy.Or(*[sympy.And(*map(equation, case)) for case in cases])


def excluded_cases(problem: Problem) -> list[Case]:
    key = ("excluded", *problem.nonzero)
    if key not in problem.tower.known:
        problem.tower.known[key] = Solver(problem.tower).solve(*([f] for f in problem.nonzero))
    return problem.tower.known[key]


def where_defined(problem: Problem, cases: Sequence[Case]) -> Boolean:
    """The cases, less the values at which an entry is undefined."""
    solver = Solver(problem.tower)
    guards = [
        sympy.Or(*[equation(f).negated for f in excluded])
        for excluded in excluded_cases(problem)
        if solver.solve(*(case + excluded for case in cases))
    ]
    return sympy.And(boolean(cases), *guards)


def equation(f: Number) -> sympy.Eq:
    """f = 0, in the shortest of a few forms that our own arithmetic reads back as f = 0."""
    f = without_exponential(f)
    forms: list[Sides] = []
    with suppress(EffortError), f.tower.effort(ATTEMPT):
        forms.extend(_real_forms(f) if is_self_conjugate(f) else [_complex_form(f)])
    faithful = (sides for sides in sorted(forms, key=_length) if _says(sides, f))
    return Equality(*next(faithful, None) or (saved(f), sympy.S.Zero), evaluate=False)


def without_exponential(f: Number) -> Number:
    """The equation exp(x) = c as x = log(c). Any other stays as it is."""
    tower = f.tower
    varying = f.generators & tower.varying
    source, parts = varying.last.source, f.coefficients(varying.last)
    if len(varying) > 1 or len(parts) != 2 or not isinstance(source, Exponential):
        return f
    c = product_of([Ratio.whole(-parts[0]), Ratio.whole(parts[1]).inverse()])
    if is_zero(c.top) or c.sign() != 1:
        return f
    top = sum_of([source.exponent, logarithm(c).scaled(-1)]).top
    return without_exponential(canonical(top)) if (top := pruned(top)).varies else f


def _says(sides: Sides, f: Number) -> bool:
    """Whether the equation is f = 0 for us, and stays so when `sympify` reads it."""
    with suppress(InputError, EffortError), proofs_only(), f.tower.effort(ATTEMPT):
        left, right = map(from_sympy, sides)
        converter = Converter(tower=f.tower)
        g, bottom = polynomial(converter, left, right)
        if (
            bottom.varies
            or not (g := pruned(g))
            or not is_zero(g * leading(f)[1] - f * leading(g)[1])
        ):
            return False
        plain = not depth_of(f.formula()) or all(map(is_plain, f.generators - f.tower.independent))
        return plain or (survives_sympify(left) and survives_sympify(right))
    return False


def polynomial(converter: Converter, left: Formula, right: Formula) -> Ratio:
    """The way back: an equation as f = 0, with the moduli that make it readable multiplied out."""
    if right == NOUGHT and is_call(left, "Abs"):
        left = left.args[0]
    elif any(is_call(x, "Abs") for side in (left, right) for x in parts_of(side, "Mul")) and all(
        map(converter.never_negative, (left, right))
    ):
        squares = [converter.ratio(side).power(2) for side in (left, right)]
        return sum_of([squares[0], squares[1].scaled(-1)])
    return converter.ratio(minus(left, right))


def _length(sides: Sides) -> int:
    """Operations and digits to read."""
    rationals = (x for side in sides for x in sympy.preorder_traversal(side) if x.is_Rational)
    return sum(map(sympy.count_ops, sides)) + sum((x.p * x.q).bit_length() // 4 for x in rationals)


def _solved(f: Number) -> Sides | None:
    """x = constant, if f has one term in the parameters."""
    parts = terms(f)
    constant = parts.pop(ONE, f.tower.zero)
    if len(parts) != 1:
        return None
    ((monomial, c),) = parts.items()
    scale, left = split_coefficient(f.tower.monomial(monomial).formula())
    return tidied(left), Value(-constant, c * f.tower.complex(*scale)).expr()


def _complex_form(f: Number) -> Sides:
    if size(f)[0] == 1:
        if solved := _solved(f):
            return solved
        if all(c.is_rational for m, c in terms(f).items() if m != ONE):
            return _balanced(f.expr())
    # Read back by `sympify`, a modulus is multiplied out on substitution; a bare product is not.
    return sympy.Abs(f.expr(), evaluate=False), sympy.S.Zero


def _real_forms(f: Number) -> Iterator[Sides]:
    tower = f.tower
    parts, rest = completed(f) if len(f.terms) <= 60 else ([], f)
    signs = [sign(weight) for weight, _ in parts]
    is_complex = any(form.generators & tower.nonreal for _, form in parts)
    if len(parts) == 1 and is_complex and rest and not rest.varies:  # a circle
        weight, form = parts[0]
        lead = leading(form)[1]
        inside = [
            mul(Value(c, lead).formula(), tower.monomial(m).formula())
            for m, c in terms(form).items()
        ]
        yield _modulus(add(*inside)), _root(-rest, weight * lead.abs2())
    elif sorted(signs) == [-1, 1] and is_complex and not rest:
        (c, first), (d, second) = sorted(parts, key=lambda part: part[1].expr().sort_key())
        yield _modulus(first.formula()), _root(-d, c) * _modulus(second.formula())
    elif not f.generators & tower.nonreal & tower.varying and (solved := _solved(f)):
        yield solved
    else:
        yield from map(_balanced, _multiples(f))
        if all(map(has_unit, f.terms)) and not all(map(is_plain, f.generators & tower.varying)):
            yield _balanced((f * tower.i).expr())


def _multiples(f: Number) -> Iterator[sympy.Expr]:
    """Positive multiples of a real f: with its squares completed, and as it stands."""
    parts, rest = completed(f) if len(f.terms) <= 60 else ([], f)
    is_complex = any(form.generators & f.tower.nonreal for _, form in parts)
    is_definite = len({sign(weight) for weight, _ in parts}) == 1
    if parts and len(rest.terms) < len(f.terms) and (is_complex or is_definite):
        weights = integral([weight for weight, _ in parts] + [rest])
        squares = [w.expr() * _square(form) for w, (_, form) in zip(weights, parts)]
        yield sympy.Add(*squares, _real_expr(weights[-1]))
    yield _real_expr(f)


def shortest_real_expr(f: Number) -> sympy.Expr:
    """Of some real multiple of f. Whoever uses it has to read it back."""
    expr = min(_multiples(f), key=lambda x: _length((x, sympy.S.Zero)))
    return -expr if expr.could_extract_minus_sign() else expr


def _modulus(f: Formula) -> sympy.Expr:
    return tidied(Call("Abs", f))


def _root(top: Number, bottom: Number) -> sympy.Expr:
    """Of a positive constant."""
    square = product_of([Ratio.whole(top), Ratio.whole(bottom).inverse()]).lowest()
    forms = [square.power(Fraction(1, 2)).lowest().formula(), sqrt(square.formula())]
    return min(map(tidied, forms), key=sympy.count_ops)


def _square(form: Number) -> sympy.Expr:
    if len(form.terms) == 1:
        return form.abs2().expr()
    expr = form.expr()
    expr = -expr if expr.could_extract_minus_sign() else expr
    return (expr if is_self_conjugate(form) else sympy.Abs(expr, evaluate=False)) ** 2


def _real_expr(f: Number) -> sympy.Expr:
    """SymPy would multiply out the re and im of a product, so those stay as they are."""
    summands = []
    for term in parts_of(real_formula(f), "Add"):
        *factors, last = parts_of(term, "Mul")
        if is_call(last, "re", "im"):
            part = getattr(sympy, last.name)(tidied(last.args[0]), evaluate=False)
            summands.append(tidied(mul(*factors)) * part)
        else:
            summands.append(tidied(term))
    return sympy.Add(*summands)


def _balanced(expr: sympy.Expr) -> Sides:
    """expr = 0 with no common rational factor, the constant and the negative terms on the right."""
    constant, rest = expr.primitive()[1].as_independent(*expr.free_symbols, as_Add=True)
    summands = sorted(sympy.Add.make_args(rest), key=lambda x: x.as_coeff_Mul()[1].sort_key())
    flip = -1 if summands[0].as_coeff_Mul()[0] < 0 else 1
    left = sympy.Add(*[flip * x for x in summands if flip * x.as_coeff_Mul()[0] > 0])
    right = sympy.Add(*[-flip * x for x in summands if flip * x.as_coeff_Mul()[0] < 0])
    right -= flip * constant
    if right == 0 and left.is_Add and len(left.args) == 2 and all(x.is_Symbol for x in left.args):
        return summands[0] * flip, -summands[1] * flip
    scale, bare = left.as_coeff_Mul()
    return (bare, right / scale) if right.is_number else (left, right)


def equations_of(case: Boolean) -> list[sympy.Eq]:
    return sorted(sympy.And.make_args(case), key=lambda e: (e.rhs != 0, sympy.default_sort_key(e)))


def reading_order(case: Boolean) -> tuple[Any, ...]:
    """A key that puts the widest cases first."""
    equations = equations_of(case)
    return len(equations), equations[0].rhs == 0, list(map(sympy.default_sort_key, equations))
