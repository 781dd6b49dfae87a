"""Example 3: T1 is UECSM and T2 is not, though they differ in one entry."""

from checking import check, confirm, is_zero, tidy
from sympy import I, Matrix, Rational, diag, eye, im, sqrt

from exactsym import analyze, equivalent

T1 = Matrix([[0, 7, 0], [0, 1, -5], [0, 0, 6]])
T2 = Matrix([[0, 7, 0], [0, 1, -5], [0, 0, 3]])
first, second = analyze(T1), analyze(T2)
confirm("T1 is UECSM, proved", (first.verdict, first.certainty) == ("yes", "proved"))

w = 19 - 6 * I * sqrt(74)
C = Matrix([
    [-6 * w / 3025, 42 * w / 3025, 7 * w / 605],
    [42 * w / 3025, -19 * w / 3025, 6 * w / 605],
    [7 * w / 605, 6 * w / 605, -6 * w / 605],
])  # fmt: skip
phase = tidy(C[0, 0] / first.conjugation[0, 0])
check(f"|phase|^2, for the phase {phase}", phase * phase.conjugate(), 1)
check("C = phase * our rational S", phase * first.conjugation, C)

print("The paper's symmetric matrix is T1 in a basis of eigenvectors of B, each with a phase.")
d, x, y = Rational(56, 37), Rational(-55, 37), 35 * sqrt(55) / 74
root = sqrt(Rational(37, 2))
papers = Matrix([[d - I * root, x, y], [x, d + I * root, y], [y, y, Rational(147, 37)]])
h = first.steps[2].values["h"]
H = Matrix.hstack(*[h[:, k] / h[:, k].norm() for k in (0, 2, 1)])
turned = (H.H * T1 * H).applyfunc(tidy)
phases = [tidy(turned[k, 2] / y) for k in (0, 1)]
U = (H * diag(*phases, 1)).applyfunc(tidy)
check(f"U*U, with the phases {phases}", U.H * U, eye(3))
check("U*T1U", U.H * T1 * U, papers)
same = equivalent(T1, papers)
confirm("T1 is unitarily equivalent to it, proved", same.verdict == "yes")
check("U*T1U, for the U of that proof", same.unitary.H * T1 * same.unitary, papers)

confirm("T2 is not UECSM, proved", (second.verdict, second.certainty) == ("no", "proved"))
_, spectra, _, proper, ratios, _ = second.steps
for name, values in spectra.values.items():
    confirm(f"the {name} are distinct: {list(values.n(6))}", "Neither" in spectra.note)
confirm(proper.note, "no zero" in proper.note)
ratio = ratios.values["ratios"][0, 0].n(30)
confirm(f"{ratios.note} It is {ratio.n(6)}", abs(im(ratio)) > abs(ratio) / 10)
commutator = T2.H * T2 - T2 * T2.H
confirm(f"det(T2*T2 - T2T2*) = {commutator.det()} agrees", not is_zero(commutator.det()))
