"""Example 1: [[0, b, 0], [0, 0, a], [0, 0, 0]] with a, b != 0 is UECSM exactly when |a| = |b|."""

from checking import check, confirm, in_papers_order, inner_products, rescaled
from sympy import Abs, Eq, I, Matrix, cancel, conjugate, eye, false, im, sqrt, symbols

from exactsym import analyze, uecsm_condition

a, b = symbols("a b")
T = Matrix([[0, 1, 0], [0, 0, a], [0, 0, 0]])
result = analyze(T)
parts, spectra, vectors = (step.values for step in result.steps[:3])
c, r = conjugate(a), sqrt(1 + Abs(a) ** 2)

check("A", parts["A"], Matrix([[0, 1, 0], [1, 0, a], [0, c, 0]]) / 2)
check("B", parts["B"], Matrix([[0, -I, 0], [I, 0, -I * a], [0, I * c, 0]]) / 2)
rows = in_papers_order("eigenvalues of A", spectra["eigenvalues of A"], [0, r / 2, -r / 2])
columns = in_papers_order("eigenvalues of B", spectra["eigenvalues of B"], [0, r / 2, -r / 2])
g = [Matrix([a, 0, -1]), Matrix([1, r, c]), Matrix([1, -r, c])]
h = [Matrix([a, 0, 1]), Matrix([1, I * r, -c]), Matrix([1, -I * r, -c])]
rescaled("g", vectors["g"], rows, g)
rescaled("h", vectors["h"], columns, h)

print("The paper's M belongs to eigenvectors scaled to last entry 1, not to the printed ones.")
row_factors = [1 / vectors["g"][2, k] for k in rows]
column_factors = [1 / vectors["h"][2, k] for k in columns]
M = inner_products(vectors["M"], rows, columns, row_factors, column_factors)
beta = 1 + I - (1 - I) / Abs(a) ** 2
mirror = 1 - I - (1 + I) / Abs(a) ** 2
check("M", M, Matrix([[1 - Abs(a) ** 2, 2, 2], [2, beta, mirror], [2, mirror, beta]]))

zeros, ratios, last = result.steps[3:]
confirm("m_11 = 0 exactly where |a| = 1", ((0, 0), Eq(Abs(a), 1)) in zeros.zeros)
confirm("elsewhere no ratio is real", ratios.condition is false)

print("For |a| = 1 the paper reverses both bases, and scales the new first vector by -i.")
(circle,) = (case for case in last.cases if case.condition == Eq(Abs(a), 1))


def on_circle(x):
    return x.subs(Abs(a), 1).subs(c, 1 / a).applyfunc(cancel)


def located(ours, papers):
    """The column of ours on the line of each of the paper's vectors, and its factor."""
    lines = [on_circle(ours[:, k] / ours[2, k]) for k in range(3)]
    order = [lines.index(on_circle(v / v[2])) for v in reversed(papers)]
    return order, [1 / ours[2, k] for k in order]


rows, row_factors = located(circle.values["g"], g)
columns, column_factors = located(circle.values["h"], h)
row_factors[0] *= -I
proper = inner_products(circle.values["M'"], rows, columns, row_factors, column_factors)
check("M'", proper, 2 * Matrix([[1, -1, -I], [-I, I, 1], [1, 1, 0]]))
confirm("there every ratio is real", all(im(x) == 0 for x in circle.values["ratios"]))
U = circle.values["U"]
check("U*U", on_circle(U.H * U), eye(3))
check("the transpose of U*TU", on_circle(U.H * T * U).T, on_circle(U.H * T * U))

print("The paper assumes a, b != 0. With a zero weight the matrix is UECSM too.")
confirm(f"the steps give {last.condition}", last.condition == Eq(Abs(a), 1) | Eq(a, 0))
confirm("the traces give the same", result.condition == last.condition)
general = uecsm_condition(Matrix([[0, b, 0], [0, 0, a], [0, 0, 0]]))
confirm(f"with b: {general}", general == Eq(Abs(a), Abs(b)) | Eq(a, 0) | Eq(b, 0))
