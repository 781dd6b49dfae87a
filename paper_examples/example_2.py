"""Example 2: the whole algorithm on a matrix to which no shortcut applies."""

from checking import check, confirm, in_papers_order, inner_products, rescaled, tidy
from sympy import Abs, I, Matrix, Rational, diag, eye, sqrt, sqrtdenest

from exactsym import analyze, equivalent

s2, s3 = sqrt(2), sqrt(3)
T = Matrix([[1 + 4 * I, (-2 - I) * s2, -1 - 4 * I], [I * s2, 0, I * s2], [-1, (2 - I) * s2, 1]])
result = analyze(T)
confirm("T is UECSM, proved", (result.verdict, result.certainty) == ("yes", "proved"))
_, spectra, vectors, _, _, sixth = (step.values for step in result.steps)

rows = in_papers_order(
    "eigenvalues of A", spectra["eigenvalues of A"], [2 + 2 * s2, -2, 2 - 2 * s2]
)
columns = in_papers_order(
    "eigenvalues of B", spectra["eigenvalues of B"], [2 + 2 * s3, 2 - 2 * s3, 0]
)
g = [
    Matrix([-1 - 2 * I * s2, 2 + I * s2, 3]),
    Matrix([1, -I * s2, 1]),
    Matrix([-1 + 2 * I * s2, -2 + I * s2, 3]),
]
h = [
    Matrix([-1 - 2 / s3, I * s2 / s3, 1]),
    Matrix([-1 + 2 / s3, -I * s2 / s3, 1]),
    Matrix([1, I * s2, 1]),
]
factors = rescaled("g", vectors["g"], rows, g), rescaled("h", vectors["h"], columns, h)

M = inner_products(vectors["M"], rows, columns, *factors).applyfunc(tidy)
k = Rational(2, 3)
papers_M = Matrix([
    [k * (2 + I * s2) * (3 + s3), -k * I * (-2 * I + s2) * (-3 + s3), 4 - 4 * I * s2],
    [-4 / s3, 4 / s3, 0],
    [k * (2 - I * s2) * (3 + s3), k * I * (2 * I + s2) * (-3 + s3), 4 + 4 * I * s2],
])  # fmt: skip
check("M", M, papers_M)

alpha, beta = Abs(M[0, 0]) / M[0, 0], Abs(M[2, 0]) / M[2, 0]
outer = [2 * (s2 + sqrt(6)), 2 * s2 * (s3 - 1)]
check(
    "M', for (alpha g1, g2, beta g3) and (h1, h2, -i h3)",
    diag(alpha, 1, beta) * M * diag(1, 1, -I).H,
    Matrix([[*outer, 4 * s3], [-4 / s3, 4 / s3, 0], [*outer, -4 * s3]]),
)

print("S is unique up to a phase here, and U up to that phase and a real orthogonal factor.")
C = Matrix([[1, -I * s2, -1], [-I * s2, 0, -I * s2], [-1, -I * s2, 1]]) / 2
phase = tidy(C[0, 0] / result.conjugation[0, 0])
check(f"C = ({phase}) * our S", phase * result.conjugation, C)

U = Matrix.hstack(*[(x * v / v.norm()).applyfunc(tidy) for x, v in zip((alpha, 1, beta), g)])
check("the paper's U U^t", U * U.T, C)
Q = (sixth["U"].H * U).applyfunc(lambda x: sqrtdenest(tidy(x)).expand())
check(f"Q*Q, where the paper's U is our step 6's U times Q = {Q.tolist()}", Q.H * Q, eye(3))
symmetric = 2 * Matrix([[1 + s2 + I, -I, I], [-I, -1, -I], [I, -I, 1 - s2 + I]])
check("U*TU", Q.H * sixth["U*TU"] * Q, symmetric)


same = equivalent(T, symmetric)
confirm("T is unitarily equivalent to that matrix, proved", same.verdict == "yes")
check("U*TU, for the U of that proof", same.unitary.H * T * same.unitary, symmetric)
