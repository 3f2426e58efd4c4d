"""Seeded claims about one variable, with an exact evaluation that shares nothing with `ec.prove`.

A claim is a tree of tuples. A value is U/L for algebraic integers U and L whose conjugates are at most 2**u
and 2**l in size. With k square roots U has degree at most 2**k, and its norm is whole. So a value that is not
0 is at least 2**-(u·(2**k − 1) + l), and a ball that is smaller than that shows a tie.
"""

import operator
from dataclasses import dataclass
from fractions import Fraction
from random import Random

import sympy
from flint import arb, ctx, fmpq

RELATIONS = {
    "<": (sympy.Lt, operator.lt),
    "<=": (sympy.Le, operator.le),
    ">": (sympy.Gt, operator.gt),
    ">=": (sympy.Ge, operator.ge),
    "=": (sympy.Eq, operator.eq),
    "!=": (sympy.Ne, operator.ne),
}
WHOLE, REAL = sympy.Symbol("q", integer=True), sympy.Symbol("x", real=True)


class MoreBits(Exception):
    pass


@dataclass
class Value:
    ball: arb
    u: int
    l: int  # noqa: E741
    roots: frozenset = frozenset()

    @classmethod
    def of(cls, x):
        return cls(
            arb(fmpq(x.numerator, x.denominator)), x.numerator.bit_length(), x.denominator.bit_length()
        )

    def __add__(self, other):
        u = max(self.u + other.l, other.u + self.l) + 1
        return Value(self.ball + other.ball, u, self.l + other.l, self.roots | other.roots)

    def __mul__(self, other):
        return Value(self.ball * other.ball, self.u + other.u, self.l + other.l, self.roots | other.roots)

    def __sub__(self, other):
        return self + Value(-other.ball, other.u, other.l, other.roots)

    def __truediv__(self, other):
        if other.sign() == 0:
            raise ArithmeticError
        return self * Value(1 / other.ball, other.l, other.u, other.roots)

    def sign(self):
        if self.ball > 0 or self.ball < 0:
            return 1 if self.ball > 0 else -1
        if abs(self.ball) < arb(2) ** -(self.u * (2 ** len(self.roots) - 1) + self.l):
            return 0
        raise MoreBits

    def root(self, name):
        if self.sign() < 0:
            raise ArithmeticError
        if self.sign() == 0:
            return Value.of(0)
        return Value(self.ball.sqrt(), (self.u + self.l + 1) // 2, self.l, self.roots | {name})

    def floor(self):
        if not self.ball.rad() < 0.1:
            raise MoreBits
        near = int((self.ball.mid().fmpq() + fmpq(1, 2)).floor())
        return Value.of(near if (self - Value.of(near)).sign() >= 0 else near - 1)


def _value(tree, x):
    if not isinstance(tree, tuple):
        return x if tree == "x" else Value.of(tree)
    kind, (a, *rest) = tree[0], (_value(part, x) for part in tree[1:])
    if kind in RELATIONS:
        return RELATIONS[kind][1]((a - rest[0]).sign(), 0)
    return {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "and": operator.and_,
        "or": operator.or_,
        "sqrt": lambda a: a.root(tree),
        "abs": lambda a: a * Value.of(a.sign()),
        "max": lambda a, b: a if (a - b).sign() > 0 else b,
        "floor": Value.floor,
        "mod": lambda a, b: a - b * (a / b).floor(),
    }[kind](a, *rest)


def truth(tree, x):
    """True, False, or None where it is undefined. x is a rational, or a tree without the variable."""
    for bits in (256, 4096, 2**16, 2**20):
        with ctx.workprec(bits):
            try:
                return _value(tree, _value(x, None))
            except ArithmeticError:
                return None
            except MoreBits:
                continue
    raise MoreBits


def written(tree, symbol):
    """As SymPy holds it, with nothing evaluated."""
    if not isinstance(tree, tuple):
        return symbol if tree == "x" else sympy.Rational(tree.numerator, tree.denominator)
    kind, parts = tree[0], [written(part, symbol) for part in tree[1:]]
    if kind in ("and", "or"):
        return (sympy.And if kind == "and" else sympy.Or)(*parts, evaluate=False)
    if kind in ("-", "/"):
        opposite = (
            sympy.Mul(-1, parts[1], evaluate=False)
            if kind == "-"
            else sympy.Pow(parts[1], -1, evaluate=False)
        )
        kind, parts = "+" if kind == "-" else "*", [parts[0], opposite]
    if kind in RELATIONS:
        return RELATIONS[kind][0](*parts, evaluate=False)
    names = {"+": "Add", "*": "Mul", "abs": "Abs", "max": "Max", "mod": "Mod"}
    node = getattr(sympy, names.get(kind, kind))(*parts, evaluate=False)
    return sympy.UnevaluatedExpr(node) if kind == "mod" else node  # a bare one is refused in a product


def _polynomial(random):
    tree = ("+", ("*", random.choice([1, 1, 1, 2, 3, -1, Fraction(1, 2)]), "x"), random.randint(-12, 12))
    return (
        tree
        if random.random() < 0.6
        else ("+", ("*", tree, ("-", "x", random.randint(-9, 9))), random.randint(-5, 30))
    )


def _expression(random, depth, is_whole):
    """Floors are of rational functions of a whole variable, and of linear functions of a real one."""
    kind = random.choice(["+", "-", "*", "/", "sqrt", "sqrt", "sqrt", "abs", "max", "floor", "mod", "leaf"])
    if depth == 0 or kind == "leaf":
        return random.randint(-3, 9) if random.random() < 0.2 else _polynomial(random)
    if kind in ("floor", "mod"):
        top = _polynomial(random) if is_whole else ("-", "x", Fraction(random.randint(-9, 9), 2))
        bottom = (
            ("+", "x", random.randint(-6, 6)) if is_whole and random.random() < 0.3 else random.randint(1, 6)
        )
        return ("floor", ("/", top, bottom)) if kind == "floor" else ("mod", top, bottom)
    return (
        kind,
        *(_expression(random, depth - 1, is_whole) for _ in range(1 if kind in ("sqrt", "abs") else 2)),
    )


def _at(tree, x):
    return (
        (tree[0], *(_at(part, x) for part in tree[1:]))
        if isinstance(tree, tuple)
        else x
        if tree == "x"
        else tree
    )


def _relation(random, start, is_whole):
    """Most hold at the start of the range, so that they fail late or never."""
    left, style = _expression(random, random.randint(1, 3), is_whole), random.random()
    if style < 0.3:  # a tie at a whole number
        left = _expression(random, 2, is_whole)
        right = _at(left, start + random.randint(0, 20))
    elif style < 0.55:  # a norm that vanishes identically, or a pole with no change of sign
        ahead = ("-", start + random.randint(1, 20), "x")
        a, b = _polynomial(random), random.choice([ahead, _expression(random, 1, is_whole)])
        left, right = random.choice(
            [
                (("sqrt", ("*", b, b)), b),
                (("/", ("*", left, b), b), left),
                (("/", 1, ("*", b, b)), 0),
                (("sqrt", ("*", a, b)), ("*", ("sqrt", a), ("sqrt", b))),
                (
                    ("sqrt", ("-", ("+", a, ("*", b, b)), ("*", ("*", 2, b), ("sqrt", a)))),
                    ("-", b, ("sqrt", a)),
                ),
            ]
        )
    else:
        right = _expression(random, random.randint(0, 2), is_whole)
    trees = [(name, left, right) for name in RELATIONS]
    return random.choice([tree for tree in trees if truth(tree, start)] or trees)


@dataclass
class Claim:
    symbol: sympy.Symbol
    tree: tuple
    conditions: list
    points: list  # every point of a bounded whole range, and otherwise a sample

    def holds_at(self, x):
        """None outside the range."""
        return bool(truth(self.tree, x)) if all(truth(c, x) for c in self.conditions) else None


def random_claim(seed):
    random = Random(seed)
    is_whole, start, length = (
        random.random() < 0.7,
        random.randint(-15, 25),
        random.choice([8, 40, None, None]),
    )
    tree = _relation(random, start, is_whole)
    if random.random() < 0.2:
        tree = (random.choice(["and", "or"]), tree, _relation(random, start, is_whole))
    conditions = [(">=", "x", start)] + ([("<=", "x", start + length)] if length else [])
    if is_whole and random.random() < 0.25:
        conditions.append(("=", ("mod", "x", modulus := random.randint(2, 5)), start % modulus))
    if random.random() < 0.15:
        conditions.append(("!=", "x", start + random.randint(1, 6)))
    step = 1 if is_whole else Fraction(1, 4)
    points = [start + k * step for k in range(int((length or 60) / step) + 1)]
    points += [] if length else [10**power + k * step for power in (3, 6, 15) for k in range(6)]
    return Claim(WHOLE if is_whole else REAL, tree, conditions, points)
