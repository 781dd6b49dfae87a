"""Exact comparisons for the scripts in this folder. They use SymPy alone, not exactsym."""

import sympy as sp


def is_zero(x):
    x = sp.expand(x)
    if x == 0:
        return True
    if x.free_symbols:
        x = x.replace(sp.Abs, lambda z: sp.sqrt(z * sp.conjugate(z)))
        return sp.simplify(sp.expand(sp.numer(sp.together(x)))) == 0
    return sp.minimal_polynomial(x).is_Symbol


def check(what, ours, papers):
    """Stop unless the two values or matrices are exactly equal."""
    difference = ours - papers
    if not all(map(is_zero, difference if hasattr(difference, "shape") else [difference])):
        raise SystemExit(f"MISMATCH in {what}:\n{ours}\n{papers}")
    confirm(f"{what} = {papers.tolist() if hasattr(papers, 'shape') else papers}", True)


def confirm(what, holds):
    if not holds:
        raise SystemExit(f"FAILED: {what}")
    print(f"ok  {what}")


def tidy(x):
    return sp.simplify(sp.radsimp(sp.expand(x)))


def in_papers_order(what, ours, papers):
    """Where each of the paper's eigenvalues stands among ours."""
    order = [next(k for k, x in enumerate(ours) if is_zero(x - y)) for y in papers]
    check(what, sp.Matrix([[ours[k] for k in order]]), sp.Matrix([papers]))
    return order


def rescaled(name, ours, order, papers):
    """Our eigenvectors match the paper's up to a factor each. Returns the factors."""
    factors = []
    for number, (k, vector) in enumerate(zip(order, papers), 1):
        factors.append(tidy(vector[-1] / ours[-1, k]))
        check(f"{name}{number} = ({factors[-1]}) * ours", (ours[:, k] * factors[-1]).T, vector.T)
    return factors


def inner_products(M, rows, columns, row_factors, column_factors):
    """Our M = (<g_i, h_j>), for reordered and rescaled eigenvectors."""
    return sp.diag(*row_factors) * M[rows, columns] * sp.diag(*column_factors).H
