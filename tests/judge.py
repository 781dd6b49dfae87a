"""A judge in plain mpmath. It shares no code with exactsym, and asks SymPy for no value."""

import ast
import operator
from random import Random

import mpmath

mp = mpmath.MPContext()
mp.dps = 700
NOISE = mp.mpf(10) ** -450  # a part this small beside its neighbours is a zero lost to rounding
CLOSE = mp.mpf(10) ** -150


class Undefined(Exception):
    pass


def cleaned(z, size=None):
    z = mp.mpc(z)
    floor = NOISE * (abs(z) if size is None else size)
    real, imag = (x if abs(x) > floor else mp.zero for x in (z.real, z.imag))
    return mp.mpc(real, imag) if imag else real


def snapped(z):
    """Branch points and jumps are at Gaussian integers, so one that is hit is hit exactly."""
    z = mp.mpc(z)
    parts = [
        mp.nint(x) if 0 < abs(x - mp.nint(x)) < NOISE and mp.nint(x) else x
        for x in (z.real, z.imag)
    ]
    return cleaned(mp.mpc(*parts))


def nonzero(z):
    if not z:
        raise Undefined
    return z


def power(base, exponent):
    if not base and exponent and mp.re(exponent) <= 0:
        raise Undefined
    return mp.power(base, snapped(exponent))


def periodic(function):
    return lambda z: cleaned(function(z), max(abs(function(z)), min(abs(z), 1)))


sin, cos, sinh, cosh = map(periodic, (mp.sin, mp.cos, mp.sinh, mp.cosh))
SAME_NAME = """exp sqrt cbrt sign floor re im gamma zeta erf
    asin acos atan asec acsc asinh acosh atanh asech acsch"""
FUNCTIONS = {
    **{name: getattr(mp, name) for name in SAME_NAME.split()},
    "sin": sin,
    "cos": cos,
    "sinh": sinh,
    "cosh": cosh,
    "tan": lambda z: sin(z) / cos(z),
    "cot": lambda z: cos(z) / sin(z),
    "sec": lambda z: 1 / cos(z),
    "csc": lambda z: 1 / sin(z),
    "tanh": lambda z: sinh(z) / cosh(z),
    "coth": lambda z: cosh(z) / sinh(z),
    "sech": lambda z: 1 / cosh(z),
    "csch": lambda z: 1 / sinh(z),
    "acot": lambda z: mp.atan(snapped(1 / z)) if z else mp.pi / 2,
    "acoth": lambda z: mp.atanh(snapped(1 / z)) if z else mp.j * mp.pi / 2,
    "log": lambda z: mp.log(nonzero(z)),
    "arg": lambda z: mp.arg(nonzero(z)),
    "ceiling": mp.ceil,
    "conjugate": mp.conj,
    "Abs": abs,
    "atan2": lambda y, x: mp.arg(nonzero(mp.mpc(x, y))),
}
CONSTANTS = {
    "I": mp.j,
    "pi": +mp.pi,
    "E": +mp.e,
    "EulerGamma": +mp.euler,
    "Catalan": +mp.catalan,
    "GoldenRatio": +mp.phi,
}
ORDERS = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}
OPERATORS = {ast.Mult: operator.mul, ast.Div: operator.truediv, ast.Pow: power}


def value(text, point=None):
    """The value of an expression or a condition, as SymPy or a user would spell it."""
    try:
        return walk(ast.parse(str(text).replace("^", "**"), mode="eval").body, point or {})
    except ZeroDivisionError:
        raise Undefined from None


def walk(node, point):
    if isinstance(node, ast.Constant):
        return node.value if isinstance(node.value, bool) else mp.mpf(str(node.value))
    if isinstance(node, ast.Name):
        return point[node.id] if node.id in point else CONSTANTS[node.id]
    if isinstance(node, ast.List):
        return [walk(x, point) for x in node.elts]
    if isinstance(node, ast.UnaryOp):
        return -walk(node.operand, point)
    if isinstance(node, ast.Call):
        return call(node, point)
    if isinstance(node, ast.Compare):
        return comparison(node, point)
    if isinstance(node.op, (ast.BitAnd, ast.BitOr)):
        return connective(node, point)
    x, y = walk(node.left, point), walk(node.right, point)
    if isinstance(node.op, (ast.Add, ast.Sub)):
        return cleaned(x + y if isinstance(node.op, ast.Add) else x - y, abs(x) + abs(y))
    return cleaned(OPERATORS[type(node.op)](x, y))


def comparison(node, point):
    x, y = walk(node.left, point), walk(node.comparators[0], point)
    gap = cleaned(x - y, abs(x) + abs(y))
    return not mp.im(gap) and ORDERS[type(node.ops[0])](gap, 0)


def connective(node, point):
    """A side that settles the matter does so even where the other side is undefined."""
    settles, undefined = isinstance(node.op, ast.BitOr), False
    for side in (node.left, node.right):
        try:
            if walk(side, point) == settles:
                return settles
        except (Undefined, ZeroDivisionError):
            undefined = True
    if undefined:
        raise Undefined
    return not settles


def call(node, point):
    name = node.func.id
    if name == "CRootOf":
        return real_root(node.args[0], node.args[1].value)
    arguments = [walk(x, point) for x in node.args]
    if name in ("Eq", "Ne"):
        left, right = arguments
        return (abs(left - right) <= NOISE * (1 + abs(left))) == (name == "Eq")
    result = FUNCTIONS[name](*map(snapped, arguments))
    if not mp.isfinite(result):
        raise Undefined
    return cleaned(result)


def real_root(polynomial, index):
    import sympy

    coefficients = sympy.Poly(ast.unparse(polynomial)).all_coeffs()
    roots = mp.polyroots([mp.mpf(c.p) / c.q for c in coefficients], maxsteps=2000, extraprec=3000)
    return sorted(x.real for x in map(cleaned, roots) if not x.imag)[index]


def matrix(rows, point=None):
    if isinstance(rows, str):
        return mp.matrix(value(rows, point))
    return mp.matrix([[value(x, point) for x in row] for row in rows])


def is_close(A, B, size=0):
    return mp.mnorm(A - B, "f") <= CLOSE * (mp.mnorm(A, "f") + size)


def is_uecsm(T):
    """Whether a random symmetric solution of TX = XT^t and T*X = X conj(T) is invertible."""
    n = T.rows
    places = [(j, k) for j in range(n) for k in range(j + 1)]
    columns = []
    for j, k in places:
        X = mp.zeros(n)
        X[j, k] = X[k, j] = 1
        columns.append([x for G in (T, T.H) for x in G * X - X * G.T])
    floor = NOISE * mp.mnorm(T, "f")
    pivots = echelon([list(row) for row in zip(*columns)], floor)
    random = Random(0)
    x = [0 if k in pivots else mp.mpf(random.random()) for k in range(len(places))]
    X = mp.zeros(n)
    for column, (j, k) in enumerate(places):
        X[j, k] = X[k, j] = -mp.fdot(pivots[column], x) if column in pivots else x[column]
    return len(echelon(X.tolist(), NOISE * mp.mnorm(X, "f"))) == n


def echelon(rows, floor):
    """The reduced rows by their pivot columns, with complete pivoting."""
    done = {}
    while rows:
        sizes = ((mp.mag(x), j, k) for j, row in enumerate(rows) for k, x in enumerate(row))
        _, j, k = max(sizes)
        if abs(rows[j][k]) <= floor:
            break
        pivot = rows.pop(j)
        pivot = [x / pivot[k] for x in pivot]
        for row in (*rows, *done.values()):
            row[:] = [x - row[k] * y for x, y in zip(row, pivot)]
        done[k] = pivot
    return done
