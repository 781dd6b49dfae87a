"""Corollary 3: every 2x2 matrix is UECSM, and the proof of Theorem 1 gives the conjugation."""

from checking import check, confirm
from sympy import I, Matrix, eye, symbols, zeros

from exactsym import analyze, is_uecsm

confirm(
    "[[a, b], [c, d]] is UECSM for all complex a, b, c, d", is_uecsm(Matrix(2, 2, symbols("a:d")))
)

T = Matrix([[3 + 4 * I, 1], [7, -3 - 4 * I]])
_, _, vectors, proper, ratios, sixth = (step.values for step in analyze(T).steps)
M, g = proper["M'"], vectors["g"]

print("In the proof, orthogonal columns give u22 / (u12 u21) = -u11 / |u12|^2 for unit vectors.")
norms = [(g[:, k].H * g[:, k])[0] for k in (0, 1)]
expected = -M[0, 0] * norms[1] / (norms[0] * M[1, 0] * M[1, 0].conjugate())
check("the one ratio of step 5, minus that real number", ratios["ratios"][0] - expected, 0)

V = sixth["U"]
check("V*V", V.H * V, eye(2))
check("T - C T* C, for Cx = V V^t conj(x)", T - sixth["S"] * T.T * sixth["S"].H, zeros(2))
