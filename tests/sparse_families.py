"""Random sparse families, against the parameter-free decision at points on and off their cases."""

import time
from itertools import product
from random import Random

import sympy as sp

from exactsym import analyze, is_uecsm, verify

SYMBOLS = sp.symbols("a b c", real=True)
GRID = [0, 1, -1, 2]


def family(seed):
    """Of size 5 to 7, with two or three real parameters. Half are planted to have some cases."""
    random = Random(seed)
    n, symbols = random.randint(5, 7), SYMBOLS[: random.randint(2, 3)]
    density = random.choice([0.15, 0.25, 0.35])
    values = [1, 1, 1, -1, 2, 3] + [sp.I] * (random.random() < 0.3)
    T = sp.Matrix(n, n, lambda j, k: random.choice(values) * int(random.random() < density))
    if (kind := random.randrange(6)) < 3:
        mirror = [lambda j, k: (k, j), lambda j, k: (n - 1 - k, n - 1 - j)][kind % 2]
        T = sp.Matrix(n, n, lambda j, k: T[min((j, k), mirror(j, k))])
    places = random.sample(range(n * n), 6)
    for symbol, place in zip([*symbols, *random.sample(symbols * 2, random.randrange(4))], places):
        T[place] = symbol
    return T


def points_on(case, symbols, random):
    """Rational values for some symbols, and the real roots that they leave for the others."""
    equations = [e.lhs - e.rhs for e in sp.And.make_args(case) if isinstance(e, sp.Eq)]
    equations = [f.args[0] if isinstance(f, sp.Abs) else f for f in equations]
    for _ in range(3):
        point, order = {}, random.sample(symbols, len(symbols))
        while order:
            left = [f for f in (sp.expand(f.xreplace(point)) for f in equations) if f.free_symbols]
            lone = next((f for f in left if len(f.free_symbols) == 1), None)
            if lone is None:
                point[order.pop()] = sp.Rational(random.randint(-9, 9), random.randint(1, 2))
                continue
            (symbol,) = lone.free_symbols
            order.remove(symbol)
            poly = sp.Poly(lone, symbol)
            is_easy = poly.degree() == 1 or (poly.degree() <= 6 and poly.domain in (sp.ZZ, sp.QQ))
            roots = poly.real_roots() if poly.degree() > 1 and is_easy else []
            roots = [-poly.TC() / poly.LC()] if poly.degree() == 1 else roots
            point[symbol] = random.choice(roots or [sp.S.One])
        yield point


def compare(T, result, random):
    """Returns how many of the points are UECSM."""
    symbols = sorted(T.free_symbols, key=str)
    grid = product(map(sp.Integer, GRID), repeat=len(symbols))
    points = [dict(zip(symbols, values)) for values in grid]
    for case in sp.Or.make_args(result.condition):
        points += points_on(case, symbols, random)
    count = 0
    for point in points:
        verdict = is_uecsm(T.xreplace(point))
        assert result.condition.xreplace(point) is sp.sympify(verdict), f"wrong at {point}"
        count += verdict
    return count


def trial(seed):
    """(the verdict, the seconds to answer and to verify). Raises on a fault."""
    T, start = family(seed), time.perf_counter()
    result = analyze(T)
    seconds = time.perf_counter() - start
    if result.verdict != "unknown":
        compare(T, result, Random(seed))
    if result.verdict == "unknown" and result.necessary is None and result.sufficient is None:
        return result.verdict, seconds, 0
    start = time.perf_counter()
    saved = result.to_json()
    seconds, start = seconds + time.perf_counter() - start, time.perf_counter()
    assert verify(saved), "verify rejects it"
    return result.verdict, seconds, time.perf_counter() - start
