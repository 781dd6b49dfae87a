"""Matrices for the tests and the benchmark, and checks that do not use the library."""

import json
import os
import subprocess
import sys
from pathlib import Path

import mpmath
import sympy as sp
from sympy.polys.matrices import DomainMatrix

ROOT = Path(__file__).parent.parent
CASES = json.loads((ROOT / "tests/data/cases.json").read_text(encoding="utf-8"))
HARD = json.loads((ROOT / "tests/data/hard-cases.json").read_text(encoding="utf-8"))


def matrix(text, symbols=None):
    return sp.Matrix(sp.sympify(text, locals=symbols or {}, rational=True))


def symbols_for(kinds):
    return {
        name: sp.Symbol(name, **({} if kind == "complex" else {kind: True}))
        for name, kind in kinds.items()
    }


NUMBERS = {case["name"]: matrix(case["matrix"]) for case in CASES["numbers"]}
T1, T2, HALMOS = NUMBERS["paper-T1"], NUMBERS["paper-T2"], NUMBERS["halmos"]
SKEW_8 = NUMBERS["equivalent-to-transpose-8"]


def slow_if(is_slow, value):
    """A test's parameter, which `make test` leaves to `make test-slow`."""
    import pytest

    return pytest.param(value, marks=[pytest.mark.slow] * is_slow)


def gaussian(random, bound=9):
    return random.randint(-bound, bound) + sp.I * random.randint(-bound, bound)


def dense(random, n, bound=9):
    return sp.Matrix(n, n, [gaussian(random, bound) for _ in range(n * n)])


def sparse(random, n, density=0.4):
    values = [1, 1, -1, 2, sp.I, 1 + sp.I]
    return sp.Matrix(
        n, n, [random.choice(values) * int(random.random() < density) for _ in range(n * n)]
    )


def symmetric(random, n):
    M = dense(random, n)
    return sp.Matrix(n, n, lambda j, k: M[min(j, k), max(j, k)])


def shift(*weights):
    return (
        sp.diag(*weights)
        .row_insert(len(weights), sp.zeros(1, len(weights)))
        .col_insert(0, sp.zeros(len(weights) + 1, 1))
    )


def hidden(random, T, reflections=2):
    """T conjugated by Householder reflections with small Gaussian integer vectors."""
    T = T.expand()
    is_gaussian = not T.atoms(sp.Pow, sp.Function, sp.Symbol, sp.NumberSymbol, sp.CRootOf)

    def lift(M):
        return DomainMatrix.from_Matrix(M).convert_to(sp.QQ_I).to_dense() if is_gaussian else M

    M = lift(T)
    for _ in range(reflections):
        v = sp.Matrix([gaussian(random, 2) for _ in range(T.rows)])
        v[0] += 3
        column, row = lift(v), lift((2 * v.H / (v.H * v)[0].expand()).expand())
        M = M - column * (row * M)
        M = M - (M * column) * row
        M = M if is_gaussian else M.expand()
    return M.to_Matrix() if is_gaussian else M


def floats(M, digits=50):
    return mpmath.matrix(
        [[x.evalf(digits)._to_mpmath(4 * digits) for x in row] for row in M.tolist()]
    )


def assert_witness(T, S, U, Z):
    """Multiply S, U and U*TU back, to 35 digits."""
    with mpmath.workdps(50):
        T, S, U, Z = map(floats, (T, S, U, Z))
        size = 1 + mpmath.mnorm(T, "f")
        errors = [
            U.H * U - mpmath.eye(T.rows),
            U * U.T - S,
            (U.H * T * U - Z) / size,
            (Z - Z.T) / size,
        ]
        assert max(mpmath.mnorm(error, "f") for error in errors) < 1e-35


def assert_result_witness(T, result):
    assert_witness(T, result.conjugation, result.unitary, result.symmetric)


def formulas(M):
    """For the tests of inner layers."""
    from exactsym.formulas.importing import from_sympy

    return [[from_sympy(x) for x in row] for row in M.tolist()]


def command(*arguments, stdin=None, **environment):
    """Run the real command in a process of its own."""
    return subprocess.run(
        [sys.executable, "-m", "exactsym", *map(str, arguments)],
        input=stdin or "",
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8", **environment},
        timeout=120,
    )
