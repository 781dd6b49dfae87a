"""Conjecture 1, proved by machine: every rank-two 4x4 partial isometry is UECSM.

This is a check of a statement, with no claim to novelty.

The reduction. Take the initial space as the first two coordinates. Then T = [[Y, 0], [Z, 0]] in
2x2 blocks, with Y*Y + Z*Z = I. The CS decomposition gives unitaries with Y = U1 C R* and
Z = U2 S R*, where C = diag(cos s, cos t) and S = diag(sin s, sin t). Conjugating by diag(R, U2)
turns T into [[W C, 0], [S, 0]] with W = R* U1. Every 2x2 unitary W has the form used below.

The theorem. A 4x4 matrix is UECSM exactly when seven words in T and T* have the traces of their
reverses (Garcia, Poore and Tener, Linear Algebra Appl. 437, 2012). The library reduces the seven
differences to 0 modulo cos^2 + sin^2 = 1.
"""

from checking import check, confirm
from sympy import I, Matrix, Rational, cos, diag, exp, sin, sqrt, symbols, zeros

from exactsym import analyze, verify

s, t, u, phi, psi, chi = symbols("s t u phi psi chi", real=True)
alpha, beta = cos(u) * exp(I * psi), sin(u) * exp(I * chi)
W = exp(I * phi) * Matrix([[alpha, beta], [-beta.conjugate(), alpha.conjugate()]])
T = (W * diag(cos(s), cos(t))).col_join(diag(sin(s), sin(t))).row_join(zeros(4, 2))
check("T*T", T.H * T, diag(1, 1, 0, 0))

result = analyze(T)
confirm("UECSM for all six angles, proved", (result.verdict, result.certainty) == ("yes", "proved"))
confirm(f"the certificate ({result.certificate.kind}) verifies", verify(result))

print("The statement stops at size 4. This 5x5 partial isometry has rank three:")
V = zeros(5)
V[0, 1], V[1, 2], V[3, 0], V[4, 2] = 1, Rational(1, 2), 1, sqrt(3) / 2
print(V.tolist())
check("V*V", V.H * V, diag(1, 1, 1, 0, 0))
result = analyze(V)
confirm("it is not UECSM, proved", (result.verdict, result.certainty) == ("no", "proved"))
confirm(
    f"the word {' '.join(result.certificate.word)} separates it from its transpose", verify(result)
)
