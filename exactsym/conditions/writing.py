"""Cases as SymPy Booleans that read well, and that become True or False on substitution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy
from sympy.logic.boolalg import Boolean

from ..conversion.converter import Converter, Ratio
from ..guards import applied, root, shielded
from ..intertwiners.problem import Problem
from ..linear.values import Value
from ..numbers.division import integral
from ..numbers.radicals import square_root
from ..numbers.tower import Number
from ..numbers.zero import sign
from .cases import Case, Solver
from .ideals import is_self_conjugate, leading, size, terms
from .relations import Equality
from .squares import completed


def boolean(cases: Sequence[Case]) -> Boolean:
    return sympy.Or(*[sympy.And(*map(equation, case)) for case in cases])


def excluded_cases(problem: Problem) -> list[Case]:
    return Solver(problem.tower).solve(*([f] for f in problem.nonzero))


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
    forms = _real_forms(f) if is_self_conjugate(f) else [_complex_form(f)]
    left, right = min(forms, key=_length)
    if isinstance(left, sympy.exp) and right.is_number and right.is_positive:
        scale, key = left.exp.as_coeff_Mul()
        left, right = key, sympy.log(right) / scale
    return Equality(left, right, evaluate=False)


def polynomial(converter: Converter, equation: sympy.Eq) -> Ratio:
    """The way back: an equation as f = 0, with the moduli that make it readable multiplied out."""
    left, right = equation.args
    if right == 0 and isinstance(left, sympy.Abs):
        left = left.args[0]
    elif all(side.is_extended_nonnegative for side in equation.args) and any(
        isinstance(x, sympy.Abs) for side in equation.args for x in sympy.Mul.make_args(side)
    ):
        left, right = left**2, right**2
    return converter.ratio(left - right)


def _length(sides: tuple[sympy.Expr, sympy.Expr]) -> int:
    """Operations and digits to read."""
    rationals = (x for side in sides for x in sympy.preorder_traversal(side) if x.is_Rational)
    return sum(map(sympy.count_ops, sides)) + sum((x.p * x.q).bit_length() // 4 for x in rationals)


def _solved(f: Number) -> tuple[sympy.Expr, sympy.Expr] | None:
    """x = constant, if f has one term in the parameters."""
    parts = terms(f)
    constant = parts.pop(0, f.tower.zero)
    if len(parts) != 1:
        return None
    ((monomial, c),) = parts.items()
    scale, left = f.tower.monomial(monomial).expr().as_coeff_Mul()
    return left, Value(-constant, c).expr() / scale


def _complex_form(f: Number) -> tuple[sympy.Expr, sympy.Expr]:
    if size(f)[0] == 1:
        if solved := _solved(f):
            return solved
        if all(c.is_rational for m, c in terms(f).items() if m):
            return _balanced(f.expr())
    # Read back by `sympify`, a modulus is multiplied out on substitution; a bare product is not.
    return sympy.Abs(f.expr(), evaluate=False), sympy.S.Zero


def _real_forms(f: Number) -> Iterator[tuple[sympy.Expr, sympy.Expr]]:
    tower = f.tower
    parts, rest = completed(f) if len(f.terms) <= 60 else ([], f)
    signs = [sign(weight) for weight, _ in parts]
    is_complex = any(form.support & tower.nonreal for _, form in parts)
    if len(parts) == 1 and is_complex and rest and not rest.varies:  # a circle
        weight, form = parts[0]
        lead = leading(form)[1]
        inside = [Value(c, lead).expr() * tower.monomial(m).expr() for m, c in terms(form).items()]
        yield _modulus(sympy.Add(*inside)), _root(-rest, weight * lead.abs2())
    elif sorted(signs) == [-1, 1] and is_complex and not rest:
        (c, first), (d, second) = sorted(parts, key=lambda part: part[1].expr().sort_key())
        yield _modulus(first.expr()), _root(-d, c) * _modulus(second.expr())
    elif not f.support & tower.nonreal & tower.varying and (solved := _solved(f)):
        yield solved
    else:
        if parts and len(rest.terms) < len(f.terms) and (is_complex or len(set(signs)) == 1):
            weights = integral([weight for weight, _ in parts] + [rest])
            squares = [w.expr() * _square(form) for w, (_, form) in zip(weights, parts)]
            yield _balanced(sympy.Add(*squares, _real_expr(weights[-1])))
        yield _balanced(_real_expr(f))


def _modulus(expr: sympy.Expr) -> sympy.Expr:
    return applied(sympy.Abs, shielded(expr))


def _root(top: Number, bottom: Number) -> sympy.Expr:
    if top.is_algebraic and bottom.is_rational:
        short = square_root(top * bottom.den / bottom.terms[0]).expr()
        return min(short, root(Value(top, bottom).expr()), key=sympy.count_ops)
    return root(sympy.factor(Value(top, bottom).expr()))


def _square(form: Number) -> sympy.Expr:
    if len(form.terms) == 1:
        return form.abs2().expr()
    expr = form.expr()
    expr = -expr if expr.could_extract_minus_sign() else expr
    return (expr if is_self_conjugate(form) else sympy.Abs(expr, evaluate=False)) ** 2


def _real_expr(f: Number) -> sympy.Expr:
    """Each pair of conjugate terms is written with re and im."""
    tower, summands = f.tower, []
    for monomial, c in terms(f).items():
        x, mirror = tower.monomial(monomial), tower.conjugate_monomial(monomial)
        if x == mirror or len(mirror.terms) > 1 or monomial in mirror.terms:
            summands.append((c * x).expr())
        elif monomial < max(mirror.terms):
            real, inner = x.expr().as_independent(sympy.Symbol, as_Add=False)
            moduli = sympy.Mul(*[a for a in sympy.Mul.make_args(inner) if a.is_extended_real])
            inner, real = inner / moduli, 2 * real * moduli
            summands.append(c.real().expr() * real * sympy.re(inner, evaluate=False))
            summands.append(-c.imag().expr() * real * sympy.im(inner, evaluate=False))
    return sympy.Add(*summands)


def _balanced(expr: sympy.Expr) -> tuple[sympy.Expr, sympy.Expr]:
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
