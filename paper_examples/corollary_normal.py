"""Corollary 1: every normal matrix is UECSM, because A and B share a basis of eigenvectors."""

from checking import check, confirm
from sympy import I, Matrix, conjugate, eye, symbols, zeros

from exactsym import analyze

a, b, c = symbols("a b c")
p, q, r = symbols("p q r", real=True)
families = {
    "circulant": Matrix([[a, b, c], [c, a, b], [b, c, a]]),
    "Hermitian": Matrix([[p, a, b], [conjugate(a), q, c], [conjugate(b), conjugate(c), r]]),
}
for name, family in families.items():
    confirm(f"every {name} 3x3 matrix is UECSM", analyze(family).verdict == "yes")

T = Matrix([[1, 1 + 2 * I, 0], [0, 1, 1 + 2 * I], [1 + 2 * I, 0, 1]])
check("T*T - TT*", T.H * T - T * T.H, zeros(3))
result = analyze(T)
confirm(result.steps[3].note, "share an eigenvector" in result.steps[3].note)
U, S = result.unitary, result.conjugation
check("U*U", U.H * U, eye(3))
check("U U^t", U * U.T, S)
check("U*TU", U.H * T * U, result.symmetric)
confirm("U*TU is symmetric", result.symmetric.is_symmetric())
