"""Claims with known answers. Each false one stands beside a true one that it nearly is."""

import subprocess
import sys
import time
from contextlib import suppress
from fractions import Fraction

import pytest
import sympy
from sympy import Abs, I, Mod, Rational, cos, exp, floor, pi, sin, sqrt

import exactcs as ec
from exactcs._certify.symbolic.decide import decide

q, k, v = sympy.symbols("q k v", integer=True)
x, y, z = sympy.symbols("x y z", real=True)
a, b, c = sympy.symbols("a b c", positive=True)
p = sympy.Symbol("p", prime=True)
HALF = Rational(1, 2)


def unevaluated(kind):
    return lambda *parts: kind(*parts, evaluate=False)


Eq, Ne, Le, Lt, Pow, Mul = map(unevaluated, (sympy.Eq, sympy.Ne, sympy.Le, sympy.Lt, sympy.Pow, sympy.Mul))


def test_the_squares_and_the_hypothesis_of_proposition_9():
    assert ec.prove(q**2 - 5 * q + 7 > 0)
    assert ec.prove(Le(0, (q - 3) ** 2))
    assert ec.prove(q**2 <= 1000 * q, where=q >= 2).counterexample == {q: 1001}
    assert ec.prove(q + 1 <= sqrt(2) * (q - 2), where=q >= 9).counterexample == {q: 9}
    assert ec.prove(q + 1 <= sqrt(2) * (q - 2), where=q >= 10)


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        (q**2 >= q, None),
        (Eq(sqrt(x + 2 * sqrt(x - 1)), 1 + sqrt(x - 1)), x >= 1),
        (Eq(sqrt(2) * sqrt(x), sqrt(Mul(2, x))), x >= 0),
        (Eq(Pow(Pow(x, 2), HALF), -x), x <= 0),
        (Le(x ** Rational(1, 4), sqrt(x)), x >= 1),
        (Le(0, (x**2 - 2) ** 2), None),
        (Ne(q**2, 2), None),
        (Eq(Mod(q**5 - q, 30), 0), None),
        (Eq(Mod(q**2, 8), 1), Eq(Mod(q, 2), 1)),
        (Eq(Mod(x**2, 8), 1), Eq(Mod(x, 2), 1)),
        (Eq(Mod(p**2, 24), 1), p > 3),
        (Eq(Mod(q**2, q + 1), 1), q >= 1),
        (Lt(Mod(q, 10**9), 10**9), None),
        (Eq(floor((q + 10**30) / 3) + sympy.ceiling(2 * (q + 10**30) / 3), q + 10**30), None),
        (Eq(floor(sqrt(q**2 + q + 1)), q), q >= 1),
        (Le(sqrt(q) / 2, floor(sqrt(q))), q >= 0),
        (Le(floor(1 / x), 1 / x), x > 0),
        (Le(q + 1, floor(sqrt(2 * q**2 + q))), q >= 2),
        (Le(floor(sqrt(q)) ** 2, q), q >= 0),
        (Eq(floor(x) + floor(x + HALF), floor(2 * x)), None),
        (Le(0, x * floor(x)), None),
        (Eq(sympy.Piecewise((1 / x, x > 0), (0, True)) * x, sympy.Piecewise((1, x > 0), (0, True))), None),
        (x >= 4, sqrt(x) >= 2),
        (sympy.Equivalent(q + 1 <= sqrt(2) * (q - 2), q >= 10), None),
        (sympy.Implies(q**2 > 4, (q > 2) ^ (q < -2)), None),
        (Lt(sympy.GoldenRatio, Rational(1619, 1000)), None),
        (
            Lt(0, x**128 - 2 * (1000 * x - 1) ** 2 + 1),
            [x > 0, x < Rational(17, 10000), x > Rational(3, 10000)],
        ),
        # in several variables
        (x**2 + y**2 + z**2 >= x * y + y * z + z * x, None),
        (a / (b + c) + b / (a + c) + c / (a + b) >= Rational(3, 2), None),
        ((a + b) / 2 >= sqrt(a * b), None),
        (a**4 - a**3 * b + a**2 * b**2 - a * b**3 + b**4 + a * b * c**3 + c**5 > 0, None),
        (Abs(x + y) <= Abs(x) + Abs(y), None),
        (v >= k + 1, v > k),
        (Le(floor(x) + floor(y), floor(x + y)), None),
        (Eq((x**2 - y**2) / (x - y), x + y), Ne(x, y)),
        (x**2 <= 3 * y**2, [x >= 0, x <= sqrt(2) * y]),
        # with phases
        (Eq(Abs((3 + 4 * I) * exp(I * x), evaluate=False), 5), None),
        (Eq(sin(x + y), sin(x) * cos(y) + cos(x) * sin(y)), None),
        (Eq(exp(2 * pi * I / 3), -HALF + sqrt(3) * I / 2), None),
        (Eq(cos(2 * pi / 7) + cos(4 * pi / 7) + cos(6 * pi / 7), -HALF), None),
        (
            Eq((y + I * z) * exp(2 * pi * I * x) * (1 - I), 2 * (y + I * z) * exp(2 * pi * I * x) / (1 + I)),
            None,
        ),
    ],
    ids=str,
)
def test_true_claims_are_proved(claim, where):
    decision = ec.prove(claim, where)
    assert (decision.answer, decision.counterexample) == ("proved", None)


@pytest.mark.parametrize(
    ("claim", "where", "counterexample", "how"),
    [
        (x**2 >= x, None, {x: HALF}, "is false"),
        (Lt(0, (q - 3) ** 2), None, {q: 3}, "is false"),
        (Lt(0, (x**2 - 2) ** 2), x > 0, {x: sqrt(2)}, "is false"),
        (Ne(x**4, 2), x < 0, {x: -sympy.root(2, 4)}, "is false"),
        (Ne(x**5 - x, 1), None, {x: sympy.CRootOf(x**5 - x - 1, 0)}, "is false"),
        (q > -5, q > -20, {q: -19}, "is false"),
        (q > -5, None, {q: -5}, "is false"),  # there is no least
        (q**2 <= 10**50 * q, q >= 0, {q: 10**50 + 1}, "is false"),
        (p**2 <= 1000 * p, None, {p: 1009}, "is false"),
        (Eq(Mod(p**2, 24), 1), p > 2, {p: 3}, "is false"),
        (Eq(Mod(q**5 - q, 60), 0), q > 2, {q: 6}, "is false"),
        (Lt(floor(sqrt(q**2 + 200 * q)), q + 99), q > 0, {q: 4901}, "is false"),
        (Lt(floor(sqrt(2) * q), Rational(7, 5) * q + 1), q > 0, {q: 75}, "is false"),
        (Lt(x * floor(x), 1000), x > 0, {x: 32}, "is false"),
        (Eq(sqrt(x - 2 * sqrt(x - 1)), 1 - sqrt(x - 1)), x >= 1, {x: 3}, "is false"),
        (Eq(Pow(Pow(q, 2), HALF), q), q > -4, {q: -3}, "is false"),
        (Eq((q**2 - 49) / (q - 7), q + 7), None, {q: 7}, "divides by 0"),
        (Eq(Mul(q, Pow(q, -1)), 1), None, {q: 0}, "divides by 0"),
        (Le(0, 1 / (x**2 - 2) ** 2), x > 0, {x: sqrt(2)}, "divides by 0"),
        (Le(0, Pow(sqrt(q), 2)) | (q < 0), q > -2, {q: -1}, "takes the root of a negative number"),
        (Le(0, Mod(7, q)), q >= 0, {q: 0}, "divides by 0"),
        (Eq((x**2 - y**2) / (x - y), x + y), None, {x: 0, y: 0}, "divides by 0"),
        (x**2 + y**2 > 2 * x * y, None, {x: 0, y: 0}, "is false"),
        (Eq(sin(x + y), sin(x) + sin(y)), None, {x: 1, y: 1}, "is false"),
        (Eq(exp(2 * pi * I / 3), -HALF - sqrt(3) * I / 2), None, {}, "is false"),
    ],
    ids=str,
)
def test_false_or_undefined_claims_are_refuted(claim, where, counterexample, how):
    decision = ec.prove(claim, where)
    assert (decision.answer, decision.counterexample) == ("refuted", counterexample)
    assert how in decision.reason
    assert not decision


@pytest.mark.parametrize(
    ("claim", "where"),
    [
        (a * b <= 10**6 * (a + b), None),
        (x >= y + 1, x > y),
        (Le(floor(x + y), floor(x) + floor(y)), None),
        (Eq(floor(x) + floor(x + Rational(1, 3)), floor(2 * x)), None),
        (Le(floor(x) ** 2 - 5, floor(x) * x), x < 0),
    ],
    ids=str,
)
def test_a_counterexample_is_one(claim, where):
    point = ec.prove(claim, where).counterexample
    assert claim.subs(point) is sympy.false
    assert where is None or where.subs(point) is sympy.true


@pytest.mark.parametrize(
    ("assumptions", "values"),
    [
        ({"negative": True, "integer": True}, [-3, -2, -1]),
        ({"nonpositive": True}, [-3, -2, -1, -HALF, 0]),
        ({"positive": True}, [HALF, 1, 2, 3, 4]),
        ({"nonzero": True, "integer": True}, [-3, -2, -1, 1, 2, 3, 4]),
        ({"prime": True}, [2, 3]),
        ({"composite": True}, [4]),
        ({"real": True, "integer": False}, [-HALF, HALF]),
    ],
    ids=str,
)
def test_a_symbol_takes_just_the_values_that_it_is_declared_to(assumptions, values):
    s = sympy.Symbol("s", **assumptions)
    tried = [-3, -2, -1, -HALF, 0, HALF, 1, 2, 3, 4]
    assert [value for value in tried if not ec.prove(Ne(s, value))] == values


def test_a_counterexample_that_the_assumptions_rule_out_is_not_given():
    assert ec.prove(Ne(sympy.Symbol("r", rational=True) ** 2, 2))
    assert decide(Le(sympy.Symbol("s", irrational=True), 0), None, effort=50_000).answer == "unknown"
    s = sympy.Symbol("s", real=True, even=False)
    assert ec.prove(s > -3, where=[Eq(Mod(s, 1), 0), s > -11]).counterexample == {s: -9}


@pytest.mark.parametrize(
    "claim",
    [
        lambda n: (2 * (n % 3)) % 5 <= 3,
        lambda n: (2 * (n % 3)) % 3 >= n % 3,
        lambda n: (2 * (n % -3)) % -3 >= 0,
        lambda n: ((4 * (n % 3)) % 3 + (4 * (n % 5)) % 3) % 3 <= 1,
        lambda n: (7 * (n % 4)) % 3 <= 1,
        lambda n: 2 * (n + 1) * n // 6 >= 2 * (n + 1) * n / 6 - 1 / (n * n + 5),
    ],
)
def test_what_sympy_miswrites_is_not_proved_and_the_advice_works(claim):
    """The claim is typed in three ways: on Python's numbers, on a whole symbol, and as the error advises."""
    first = next(n for n in range(10) if not claim(Fraction(n)))
    with suppress(ec.ExactCSError):
        assert not ec.prove(claim(q), where=q >= 0)
    n = sympy.Symbol("n")
    assert ec.prove(claim(n), where=[n >= 0, sympy.Eq(n % 1, 0)]).counterexample == {n: first}


def test_forms_beside_the_refused_ones_are_proved():
    assert ec.prove(Eq(q - q % 3, 3 * (q // 3)))
    assert ec.prove(Le(2 * (x % 1), 2))
    assert ec.prove((6 * q + 2) * (6 * q + 3) / 6 >= q)  # SymPy takes it to be whole, and it is


def fourier_family(angle):
    w = I * exp(I * angle)
    return sympy.Matrix([[1, 1, 1, 1], [1, w, -1, -w], [1, -1, 1, -1], [1, -w, -1, w]])


def test_families_of_hadamard_matrices():
    fourier = sympy.Matrix(6, 6, lambda i, j: exp(pi * I * i * j / 3))
    for wrong in (0, 1):
        angles = sympy.Matrix(6, 6, lambda i, j, wrong=wrong: (i % 2) * [0, x, y, 0, x, y + wrong * x][j])
        matrix = fourier.multiply_elementwise((I * angles).applyfunc(exp))
        decision = ec.prove(Eq(matrix * matrix.H, 6 * sympy.eye(6)))
        assert decision.answer == ("refuted" if wrong else "proved")
    value = (matrix * matrix.H).subs({y: 0} | decision.counterexample).evalf()
    assert (value - 6 * sympy.eye(6)).norm() > 0.1


def test_a_family_of_tight_frames():
    frame = (sympy.eye(4) * cos(y)).row_join(fourier_family(x) * sin(y) / 2)
    assert ec.prove(Eq(frame * frame.H, sympy.eye(4)))
    assert not ec.prove(Eq(frame * frame.T, sympy.eye(4)))


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        (sympy.log(a) < a, "log"),
        (Le(0, a ** Rational(1, 3)), "exponent"),
        (Lt(q, 2**q), "exponent"),
        (Lt(0, (x + 1) ** 100_000 + 1), "limit"),
        (Lt(0, Pow(Pow(Pow(10, 1000), 1000), 1000)), "limit"),
        (Lt(0, sum(sqrt(a + n) for n in range(9))), "square roots"),
        (Lt(p, 10**100), "prime"),
        (Le(cos(x), 1), "only equations"),
        (Eq(cos(x) / cos(y), cos(x) / cos(y)), "divides"),
        (Eq(sympy.conjugate(exp(I * sympy.Symbol("t"))), exp(-I * sympy.Symbol("t"))), "real=True"),
        (Lt(0, sympy.Function("floor")(a)), "floor"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_out_of_reach_is_unknown_at_once(claim, cause):
    start, decision = time.process_time(), ec.prove(claim)
    assert time.process_time() - start < 2
    assert (decision.answer, decision.counterexample) == ("unknown", None)
    assert cause in decision.reason
    with pytest.raises(ec.ExactCSError, match="undecided"):
        bool(decision)


@pytest.mark.parametrize(
    ("claim", "where", "message"),
    [
        (x**2 >= 0, None, "evaluate=False"),
        ([q > 0, x**2 < 0], None, "evaluate=False"),
        ([], None, "no claim"),
        (q + 1 == q + 1, None, "sympy.Eq"),
        (q > 0, q != 0, "sympy.Ne"),
        ("q > 0", None, "SymPy relation"),
        (q + 1, None, "SymPy relation"),
        (q, None, "SymPy relation"),
        (q > 0.5, None, "float"),
        (q > 0, q > 0.5, "float"),
        (q > 0, [q > 2, q < 3], "no values"),
        (q > 0, Eq(Mod(q**2, 4), 3), "no values"),
        (x > y, [x + y > 1, x < 0, y < 0], "no values"),
        (q + k < 0, [Eq(Mod(q, 2), 0), Eq(Mod(q, 2), 1)], "no values"),
        (q < k, [q > k, q < k + 1], "no values"),
        (Eq(x * (y + 1), x * y + x), [x > 1, x < 0], "no values"),
        (Eq(cos(x) ** 2 + sin(x) ** 2, 1), [x > 1, x < 0], "no values"),
        (p < 5, [p > 23, p < 29], "no values"),
        ([q**2 >= q, None], None, "got None"),  # as `is_tight` may be
        (q**2 >= q, [None], "got None"),
        (Le(Mod(2 * Mod(q, 3) ** 2, 5), 3), None, "miswrites"),
        (q > 0, Eq(2 * Mod(q, 3), 4), "miswrites"),
        (sympy.Symbol("o", odd=True) > 0, None, r"Eq\(o % 2, 1\)"),
        (sympy.Symbol("e", even=True) > 0, None, r"Eq\(e % 2, 0\)"),
        (q > 0, sympy.Symbol("q") > 0, "two symbols"),
        (Ne(sympy.Symbol("w", complex=True) ** 2, -1), None, "real"),
        (Le(0, Pow(sympy.Symbol("w", imaginary=True), 2)), None, "real"),
        (Eq(sympy.eye(2), sympy.eye(3)), None, "one shape"),
    ],
)
def test_bad_input_is_refused(claim, where, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.prove(claim, where)


def test_a_condition_that_sympy_made_true_is_accepted():
    assert ec.prove(a + 1 / a >= Fraction(2), where=a > 0)


def test_importing_exactcs_loads_no_sympy():
    code = "import sys, exactcs; exactcs.certify; sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_proof_shows_the_claim_and_the_range_that_reached_it():
    k = sympy.Symbol("k", integer=True)
    assert (
        ec.prove(k**2 > 20, where=(k == 3) | (k >= 5)).reason == "k**2 > 20 holds for all whole k with k >= 5"
    )
