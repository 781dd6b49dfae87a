"""Random input through the public interface, against the judge.

`make soak` runs this on fresh seeds; test_differential.py runs a few fixed ones.
"""

import argparse
import json
import secrets
import signal
import time
import traceback
from collections import Counter
from random import Random

import judge
import sparse_families
import sympy
from judge import Undefined, mp

from exactsym import InputError, analyze, parse_matrix, verify

FUNCTIONS = sorted(set(judge.FUNCTIONS) - {"gamma", "zeta", "erf", "atan2"})
PLAIN = ["0", "1", "-1", "2", "-2", "3", "1/2", "-1/3", "7/5", "I", "-I", "2*I", "1+I", "2-3*I"]
IRRATIONAL = ["pi", "E", "sqrt(2)", "-sqrt(3)/2", "pi/3", "I*pi/4", "GoldenRatio", "Catalan"]
SPECIAL = ["gamma(1/3)", "gamma(5/2)", "zeta(3)", "zeta(4)", "erf(1/2)", "CRootOf(x^3-x-1,0)"]
REAL_POINTS = ["0", "1", "-1", "2", "-2", "1/2", "-3/7", "4"]
POINTS = {
    "real": REAL_POINTS,
    "positive": ["1", "2", "1/2", "4", "3/7"],
    "complex": [*REAL_POINTS, "I", "-2*I", "3/5+4*I/5", "-1+2*I"],
}


def tiny(random):
    return f"{random.choice([2, 10])}^-{random.choice([3, 6, 9, 20, 30, 60])}"


def constant(random):
    if random.random() < 0.25:  # beside a branch point or a power of two
        centre = random.choice(["0", "1", "1", "-1", "I", "2", "1/4"])
        direction = random.choice("+-") + random.choice(["1", "1", "I", "sqrt(2)"])
        return f"{centre}{direction}*{tiny(random)}"
    return random.choice(random.choices([PLAIN, IRRATIONAL, SPECIAL], [14, 6, 1])[0])


def expression(random, depth, symbol=None):
    if not depth:
        return symbol or constant(random)
    inner = expression(random, depth - 1, symbol)
    kind = random.random()
    if kind < 0.62:
        return f"{random.choice(FUNCTIONS)}({inner})"
    if kind < 0.74:
        return f"({inner})^({random.choice(['2', '-1', '3/2', '1/3', '-1/2', 'I', 'sqrt(2)'])})"
    other = random.choice(PLAIN[1:]) if symbol else expression(random, random.randrange(depth))
    return f"({inner}){random.choice('+-*/')}({other})"


def shift(*weights):
    n = len(weights) + 1
    return text([[weights[j] if k == j + 1 else 0 for k in range(n)] for j in range(n)])


def text(rows):
    return str([[str(x) for x in row] for row in rows]).replace("'", "")


def near_tie(random):
    """Weighted shifts, which are UECSM when two moduli are equal or a weight is 0."""
    w = expression(random, random.randint(1, 3))
    twin = random.choice([f"conjugate({w})", f"I*({w})", f"Abs({w})", f"({w})*(1+{tiny(random)})"])
    weights = random.choice(
        [
            (1, w),
            (w, twin),
            (f"1+({w})", f"1-({w})"),
            (f"1+I*({w})", f"1-I*({w})"),
            (1, w, 2),
            (w, 2, 2, twin),
        ]
    )
    return shift(*weights), {}


def two_by_two(random):
    entries = [random.choice(PLAIN) for _ in range(4)]
    entries[random.randrange(4)] = expression(random, random.randint(1, 2))
    return text([entries[:2], entries[2:]]), {}


def magnitudes(random):
    """Integers of very different sizes, whose cubics have nearly equal roots."""

    def entry():
        size = 10 ** random.choices([0, 2, 4, 5, 7, 12, 25], [20, 2, 1, 1, 1, 1, 1])[0]
        return random.randint(-9, 9) * size + random.randint(-2, 2)

    M = sympy.Matrix(3, 3, lambda j, k: entry())
    kind = random.randrange(5)
    if kind == 0:
        M = M + M.T
    elif kind == 1:
        M = sympy.Matrix(3, 3, lambda j, k: M[min(j, k), max(j, k)] * sympy.I ** (j * k + j - k))
    elif kind == 2:
        M = M + sympy.I * sympy.Matrix(3, 3, lambda j, k: entry())
    elif kind == 3:  # similar to a symmetric matrix by a diagonal one
        weights = sympy.diag(*[random.choice([1, 2, 4, 9]) for _ in range(3)])
        zero = sympy.zeros(3)
        M = sympy.Matrix(
            sympy.BlockMatrix([[zero, M], [2 * M.T * weights ** random.randrange(2), zero]])
        )
    return text(M.tolist()), {}


def family(random):
    w = expression(random, random.randint(1, 2), "x")
    other = random.choice(["1", "2", "x", expression(random, 1, "x")])
    rows = random.choice(
        [shift(other, w), shift(other, w), shift(1, w, 2), shift(w), shift(w, 1, other)]
    )
    return rows, {"x": random.choice(["real", "real", "complex", "positive"])}


KINDS = [near_tie, near_tie, two_by_two, magnitudes, family, family]
SPARSE_EVERY = 37  # seeds, of which the last is a sparse family


def spellings(rows, symbols):
    """The text as saved, and what a user's `sympify` makes of it."""
    yield rows
    yield [[str(sympy.sympify(x, locals=symbols)) for x in row] for row in rows]


def check_witness(T, S, U, Z, point=None):
    S, U, Z = (judge.matrix(rows, point) for rows in (S, U, Z))
    assert judge.is_close(U.H * U, mp.eye(T.rows)), "U is not unitary"
    assert judge.is_close(U * U.T, S), "S is not U U^t"
    assert judge.is_close(U.H * T * U, Z) and judge.is_close(Z, Z.T), "U*TU is wrong"


def check_steps(T, steps):
    values = {name: M.tolist() for step in steps[:3] for name, M in step.values.items()}
    for name, vectors, H in (("A", "g", (T + T.H) / 2), ("B", "h", (T - T.H) / (2 * mp.j))):
        for rows in spellings(values.get(f"eigenvalues of {name}", []), {}):
            if rows:
                found, size = judge.matrix(rows).T, mp.mnorm(T, "f")
                assert judge.is_close(found, mp.eighe(H, eigvals_only=True), size), "eigenvalues"
                if vectors in values:
                    V = judge.matrix(values[vectors])
                    assert judge.is_close(H * V, V * mp.diag(found), size * mp.mnorm(V, "f"))


def check_numbers(source, result, document):
    T = judge.matrix(source)
    assert result.verdict == ("yes" if judge.is_uecsm(T) else "no"), "the verdict is wrong"
    for rows in (*spellings(document["matrix"], {}), result.matrix.tolist()):
        assert judge.is_close(judge.matrix(rows), T), "the matrix is shown wrongly"
    if "unitary" in document:
        keys = ("conjugation", "unitary", "symmetric")
        for tables in zip(*(spellings(document[key], {}) for key in keys)):
            check_witness(T, *tables)
    check_steps(T, result.steps)


def check_family(source, kind, result, document):
    symbols = {str(s): s for s in result.matrix.free_symbols}
    conditions = [rows[0][0] for rows in spellings([[str(result.condition)]], symbols)]
    matrices = list(spellings(document["matrix"], symbols))
    for spelled in POINTS[kind]:
        point = {"x": judge.value(spelled)}
        try:
            T = judge.matrix(source, point)
        except Undefined:
            assert judge.value(result.excluded, point), f"{spelled} is not excluded"
            continue
        if judge.value(result.excluded, point):  # x^sqrt(2) is exp(sqrt(2)*log(x))
            assert "^(sqrt(2))" in source, f"{spelled} is excluded"
            continue
        expected = judge.is_uecsm(T)
        assert all(judge.value(c, point) == expected for c in conditions), f"wrong at {spelled}"
        for rows in matrices:
            assert judge.is_close(judge.matrix(rows, point), T), spelled
        for step in result.steps[5:]:
            is_right = step.condition is None or judge.value(step.condition, point) == expected
            assert is_right, f"the steps are wrong at {spelled}"
        for case in document.get("cases", ()):
            check_case(T, case, point)


def check_case(T, case, point):
    if not case["X"] or not judge.value(case["condition"], point):
        return
    if judge.value(case.get("degenerate") or "False", point):
        return
    X, size = judge.matrix(case["X"], point), mp.mnorm(T, "f")
    X /= mp.mnorm(X, "f") or 1
    assert abs(mp.det(X)) > judge.NOISE, "the X of a case is singular"
    is_right = judge.is_close(T * X, X * T.T, size) and judge.is_close(
        T.H * X, X * T.conjugate(), size
    )
    assert is_right, "the X of a case is wrong"
    if "conjugation" in case:
        S = judge.matrix(case["conjugation"], point)
        is_right = judge.is_close(S * S.H, mp.eye(T.rows)) and judge.is_close(T * S, S * T.T, size)
        assert is_right, "the S of a case is wrong"


def is_extreme(source, kinds):
    """Whether the judge's own precision, or a limit on input, rules this case out."""
    try:
        entries = judge.matrix(source, {"x": mp.mpf(2)})
    except (Undefined, OverflowError, MemoryError):
        return False
    return any(x and not 1e-130 < abs(x) < 1e130 for z in entries for x in (mp.re(z), mp.im(z)))


def is_ever_defined(source, kinds):
    for spelled in POINTS[kinds["x"]] if kinds else ["0"]:
        try:
            judge.matrix(source, {"x": judge.value(spelled)})
            return True
        except Undefined:
            continue
    return False


def sparse_trial(seed):
    verdict, answering, verifying = sparse_families.trial(seed)
    return f"sparse family: {verdict}", answering, verifying


def described(seed):
    if seed % SPARSE_EVERY == SPARSE_EVERY - 1:
        return (sparse_families.family(seed).tolist(),)
    return KINDS[seed % len(KINDS)](Random(seed))


def trial(seed):
    """(what became of the case, the seconds to answer and to verify). Raises on a fault."""
    if seed % SPARSE_EVERY == SPARSE_EVERY - 1:
        return sparse_trial(seed)
    random = Random(seed)
    source, kinds = KINDS[seed % len(KINDS)](random)
    head = "".join(f"x = symbols('x', {kind}=True)\n" for kind in kinds.values())
    start = time.perf_counter()
    try:
        result = analyze(head + source)
    except InputError as error:
        assert "limit" in str(error) or not is_ever_defined(source, kinds), f"refused: {error}"
        return "refused", 0, 0
    saved, _, _ = result.to_json(), str(result), result.to_latex()
    middle = time.perf_counter()
    if result.verdict == "unknown":
        return "unknown", middle - start, 0
    assert verify(saved), "verify rejects it"
    end = time.perf_counter()
    _ = [step.values for step in result.steps], result.cases, result._repr_latex_()
    assert parse_matrix(head + source) == result.matrix
    if is_extreme(source, kinds):
        return "not judged", middle - start, end - middle
    try:
        if kinds:
            check_family(source, kinds["x"], result, json.loads(saved))
        else:
            check_numbers(source, result, json.loads(saved))
    except KeyboardInterrupt as error:  # the verdict is judged first, and then the long formulas
        if not error.args:
            raise
        return "too long for the judge", middle - start, end - middle
    return f"{result.verdict}, {result.certainty}", middle - start, end - middle


def soak(minutes, first, patience):
    def give_up(*_):
        raise KeyboardInterrupt(f"no answer in {patience} s")

    signal.signal(signal.SIGALRM, give_up)
    outcomes, seed, deadline = Counter(), first, time.monotonic() + 60 * minutes
    while time.monotonic() < deadline:
        signal.alarm(patience)
        try:
            outcome, answering, verifying = trial(seed)
            problem = None
            if verifying > 3 * answering + 1:
                problem = f"verified in {verifying:.1f} s, answered in {answering:.1f} s"
        except (Exception, KeyboardInterrupt) as error:
            if isinstance(error, KeyboardInterrupt) and not error.args:
                break
            frames = traceback.extract_tb(error.__traceback__)
            places = [f"{f.name}:{f.lineno}" for f in frames if "site-packages" not in f.filename]
            outcome, problem = (
                "fault",
                f"{error!r:.200} in {' '.join(places[2:5] + places[5:][-4:])}",
            )
        signal.alarm(0)
        outcomes["slow to verify" if problem and outcome != "fault" else outcome] += 1
        if problem or outcome.endswith(("unknown", "too long for the judge")):
            print(seed, *described(seed), problem or outcome, flush=True)
        seed += 1
    print(f"Seeds {first} to {seed - 1}: {dict(outcomes.most_common())}")
    return bool(outcomes["fault"] or outcomes["slow to verify"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=30)
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**9))
    parser.add_argument("--patience", type=int, default=120, help="seconds for one case")
    options = parser.parse_args()
    raise SystemExit(soak(options.minutes, options.seed, options.patience))
