"""Between the checker's trees and our formulas."""

from __future__ import annotations

from collections.abc import Mapping

import sympy

from ..checker.formulas import Tree
from ..enclosures.listed import ROOT_VARIABLE
from ..formulas.importing import from_sympy
from ..formulas.statements import Relation
from ..formulas.tree import EULER, Call, Formula, Gaussian, call, is_symbol

Symbols = Mapping[str, sympy.Symbol]

_OPERATORS = {"Eq": "==", "Ne": "!=", "Gt": ">", "Ge": ">="}


def formula_of(f: Tree, symbols: Symbols) -> Formula:
    name, *parts = f
    if name == "Number":
        return Gaussian(*parts)
    if name == "Symbol":
        return symbols[parts[0]]
    if name == "CRootOf":
        return from_sympy(sympy.CRootOf(sympy.Poly(parts[0][::-1], ROOT_VARIABLE), parts[1]))
    return EULER if name == "E" else call(name, *[formula_of(x, symbols) for x in parts])


def relation_of(f: Tree, symbols: Symbols) -> Relation:
    return Relation(_OPERATORS[f[0]], formula_of(f[1], symbols), formula_of(f[2], symbols))


def tree_of(f: Formula, names: Mapping[sympy.Symbol, str]) -> Tree:
    if type(f) is Gaussian:
        return "Number", *f
    if type(f) is Call:
        return f.name, *[tree_of(argument, names) for argument in f.args]
    if is_symbol(f):
        return "Symbol", names[f]
    root: sympy.CRootOf = f
    return "CRootOf", tuple(int(c) for c in reversed(root.poly.all_coeffs())), int(root.index)
