"""Integer and modular kernels: python-flint when it is installed, plain Python otherwise.

This is the only module that knows python-flint. EXACTSYM_PURE=1 turns it off.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from math import gcd
from operator import mul, sub
from typing import Any

import sympy
from sympy.polys.galoistools import gf_factor_sqf, gf_pow_mod
from sympy.polys.matrices import DomainMatrix

from .residues import ResidueMatrix

Rows = list[list[int]]
Polynomial = dict[tuple[int, ...], int]  # exponents -> coefficient
IntMatrix = Any  # flint.fmpz_mat, or _PlainMatrix
ModMatrix = Any  # flint.nmod_mat, or ResidueMatrix with the same methods


def _find_flint() -> Any:
    if os.environ.get("EXACTSYM_PURE", "0") not in ("", "0"):
        return None
    try:
        import flint
    except ImportError:
        return None
    return flint if hasattr(getattr(flint, "fmpz_mpoly_ctx", None), "get") else None


_flint = _find_flint()
FAST = _flint is not None


def mod_matrix(rows: Sequence[Sequence[int]], p: int) -> ModMatrix:
    if _flint:
        return _flint.nmod_mat(_flint.fmpz_mat(rows), p)
    return ResidueMatrix([[x % p for x in row] for row in rows], p)


def mod_column(entries: Sequence[int], p: int) -> ModMatrix:
    return mod_matrix([entries], p).transpose()


def residues(matrix: ModMatrix) -> list[int]:
    """The entries, row after row."""
    return list(map(int, matrix.entries()))


def mod_rows(matrix: ModMatrix) -> Rows:
    flat, width = residues(matrix), matrix.ncols()
    return [flat[k : k + width] for k in range(0, len(flat), width)]


def mod_echelon(matrix: ModMatrix) -> dict[int, list[int]]:
    """The non-zero rows of the reduced echelon form, by pivot column."""
    reduced, rank = matrix.rref()
    flat, width = reduced.entries(), matrix.ncols()
    rows = (list(map(int, flat[k * width : (k + 1) * width])) for k in range(rank))
    return {row.index(1): row for row in rows}


def integer_product(left: Rows, right: Rows) -> Rows:
    if _flint and len(right) > 6:
        product = _flint.fmpz_mat(left) * _flint.fmpz_mat(right)
        return [list(map(int, row)) for row in product.tolist()]
    columns = list(zip(*right))
    return [[sum(map(mul, row, column)) for column in columns] for row in left]


def integer_matrix(rows: Rows) -> IntMatrix:
    return _flint.fmpz_mat(rows) if _flint else _PlainMatrix(rows)


class _PlainMatrix:
    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    def __mul__(self, other: _PlainMatrix) -> _PlainMatrix:
        return _PlainMatrix(integer_product(self.rows, other.rows))

    def __sub__(self, other: _PlainMatrix) -> _PlainMatrix:
        return _PlainMatrix([list(map(sub, a, b)) for a, b in zip(self.rows, other.rows)])

    def __getitem__(self, index: tuple[int, int]) -> int:
        return self.rows[index[0]][index[1]]

    def transpose(self) -> _PlainMatrix:
        return _PlainMatrix([list(column) for column in zip(*self.rows)])


def integer_solve(left: Rows, right: Rows) -> tuple[Rows, int]:
    """(Y, d) with left * Y = d * right, in lowest terms with d > 0. `left` is invertible."""
    if _flint:
        Y, d = _flint.fmpz_mat(left).solve(_flint.fmpz_mat(right)).numer_denom()
        return [list(map(int, row)) for row in Y.tolist()], int(d)
    Y, d = DomainMatrix.from_list(left, sympy.ZZ).solve_den(DomainMatrix.from_list(right, sympy.ZZ))
    common = gcd(int(d), *map(int, Y.to_list_flat())) * (1 if d > 0 else -1)
    return [[int(x) // common for x in row] for row in Y.to_list()], int(d) // common


def integer_rank(rows: Rows) -> int:
    if _flint:
        return int(_flint.fmpz_mat(rows).rank())
    return len(DomainMatrix.from_list(rows, sympy.ZZ).rref_den()[2])


def integer_determinant(rows: Rows) -> int:
    if _flint:
        return int(_flint.fmpz_mat(rows).det())
    return int(DomainMatrix.from_list(rows, sympy.ZZ).det())


def split_roots(coefficients: list[int], p: int) -> list[int] | None:
    """The roots modulo p of a monic polynomial (lowest power first), if all are there, distinct."""
    if _flint:
        roots = [int(root) for root, _ in _flint.nmod_poly(coefficients, p).roots()]
        return sorted(roots) if len(roots) == len(coefficients) - 1 else None
    f = [sympy.ZZ(c) for c in reversed(coefficients)]
    if gf_pow_mod([sympy.ZZ(1), sympy.ZZ(0)], p, f, p, sympy.ZZ) != [1, 0]:
        return None
    return sorted(int(-factor[1] % p) for factor in gf_factor_sqf(f, p, sympy.ZZ)[1])


def _polynomial(terms: Polynomial) -> Any:
    count = len(next(iter(terms)))
    if _flint:
        return _flint.fmpz_mpoly_ctx.get(("x", count), "lex").from_dict(terms)
    return sympy.ring(f"x:{count}", sympy.ZZ)[0].from_dict(terms)


def _terms(polynomial: Any) -> Polynomial:
    return {tuple(map(int, m)): int(c) for m, c in polynomial.to_dict().items()}


def polynomial_factors(terms: Polynomial) -> list[Polynomial]:
    """The distinct irreducible factors over the integers."""
    if not _flint:
        return [_terms(factor) for factor, _ in _polynomial(terms).factor_list()[1]]
    # fmpz_mpoly.factor overflows while sorting factors with long coefficients; this one does not.
    context = _flint.fmpq_mpoly_ctx.get(("x", len(next(iter(terms)))), "lex")
    return [_terms(factor) for factor, _ in context.from_dict(terms).factor()[1]]


def polynomial_cofactors(polynomials: Sequence[Polynomial]) -> list[Polynomial]:
    """Each of some non-zero polynomials divided by their greatest common divisor."""
    converted = [_polynomial(terms) for terms in polynomials]
    common = min(converted, key=len)
    for f in converted:
        common = common.gcd(f)
        if common == 1:
            return list(polynomials)
    return [_terms(f / common if _flint else f.exquo(common)) for f in converted]
