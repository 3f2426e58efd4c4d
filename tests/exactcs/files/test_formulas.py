import csv
import io
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from sympy import I, Rational, pi

import exactcs as ec
from exactcs._files.entries.arithmetic import Arithmetic
from exactcs._files.entries.formulas import read_formula
from exactcs._files.results import read_results
from exactcs._numbers import forms


def value(text):
    return forms.expression(read_formula(text, Arithmetic()))


def is_close(a, b):
    return abs(sympy.N(a, 50) - sympy.N(b, 50)) < 1e-35 * (1 + abs(sympy.N(b)))


def expression(rng, depth):
    if not depth:
        angle = pi * Rational(rng.randint(-12, 12), rng.choice([1, 2, 3, 4, 6, 7]))
        atoms = [
            lambda: Rational(rng.randint(-9, 9), rng.randint(1, 6)),
            lambda: sympy.sqrt(Rational(rng.choice([-3, -1, 2, 3, 8, 12]), rng.choice([1, 2, 3]))),
            lambda: sympy.exp(I * angle),
            lambda: sympy.cos(angle),
            lambda: sympy.sin(angle),
            lambda: (-1) ** (angle / pi),
            lambda: I,
        ]
        return rng.choice(atoms)()
    a, b = expression(rng, depth - 1), expression(rng, rng.randrange(depth))
    if is_close(b, 0):
        return a
    return rng.choice([a + b, a - b, a * b, a / b, a * b ** rng.choice([-2, 2, 3])])


@pytest.mark.parametrize("printer", [str, sympy.mathematica_code, sympy.maple_code, sympy.octave_code])
def test_generated_expressions_agree_with_sympy(printer):
    rng = random.Random(printer.__name__)
    for _ in range(40):
        x = expression(rng, rng.randrange(4))
        assert is_close(value(printer(x)), x), printer(x)


@pytest.mark.parametrize("printer", [str, sympy.mathematica_code])
def test_generated_nested_roots_agree_with_sympy(printer):
    rng = random.Random(printer.__name__)
    for _ in range(40):
        a, b, c = (
            sympy.sqrt(
                Rational(rng.randint(-7, 7), rng.choice([1, 2, 8])) + sympy.sqrt(rng.choice([2, 3, 5])) * k
            )
            for k in (1, -2, Rational(1, 8))
        )
        x = a ** rng.choice([-3, -1, 1, 3]) * (b + expression(rng, 0)) ** rng.choice([1, 2, 3]) + a * b / c
        assert is_close(value(printer(x)), x), printer(x)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-2^2", -4),
        ("2^-1*3", Rational(3, 2)),
        ("1/2/sqrt(4)", Rational(1, 4)),
        ("1/2 Sqrt[2]", sympy.sqrt(2) / 2),
        ("2sqrt(3)i", 2 * sympy.sqrt(3) * I),
        ("-1//3 + 1//2*im", I / 2 - Rational(1, 3)),
        ("(1+sqrt(5))/2 - GoldenRatio", 0),
        ("E(5)+E(5)^4", 2 * sympy.cos(2 * pi / 5)),
        ("1/2*zeta7^3 - zeta_7", sympy.exp(6 * pi * I / 7) / 2 - sympy.exp(2 * pi * I / 7)),
        ("e^(2/7*I*pi)", sympy.exp(2 * pi * I / 7)),
        ("sqrt(-I)", sympy.sqrt(-I)),
        ("(-I)^(-1/3)", (-I) ** Rational(-1, 3)),
        ("(3/8)^(3/2)", Rational(3, 8) ** Rational(3, 2)),
        ("tan(pi/5)", sympy.tan(pi / 5)),
        ("E(6)^1000000001", sympy.exp(5 * pi * I / 3)),
        ("√2/2", sympy.sqrt(2) / 2),
        ("1/2*sqrt5 + 1/2", sympy.GoldenRatio),
        ("Sqrt[5/8 + Sqrt[5]/8]", sympy.cos(pi / 10)),
        ("sqrt(3 - 2*sqrt(2))", sympy.sqrt(2) - 1),
        ("(-4)^(1/4) + 3^(3/4)", 1 + I + 3 ** Rational(3, 4)),
        ("sqrt(sqrt(2))^3", 2 ** Rational(3, 4)),
        ("sqrt(1 - sqrt(3))^-5", (1 - sympy.sqrt(3)) ** Rational(-5, 2)),
        ("conj(sqrt(1 - sqrt(3)))", -I * sympy.sqrt(sympy.sqrt(3) - 1)),
        ("sqrt(1 + E(3) + E(3)^2)", 0),
    ],
)
def test_notations(text, expected):
    assert is_close(value(text), expected)


def test_a_decimal_in_a_formula_is_the_rational_that_it_spells():
    assert read_formula("0.1*3", Arithmetic()) == Fraction(3, 10)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1/2sqrt(2)", "needs brackets"),
        ("2^3^2", "needs brackets"),
        ("E(3)^2i", "needs brackets"),
        ("2i^2", "needs brackets"),
        ("1/(1+E(3)+E(3)^2)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("2*pi", "π"),
        ("exp(1)", "multiple of πi"),
        ("2^(1/257)", "degree over 128"),
        ("cbrt(-8)", "positive number"),
        ("CRootOf(x^2 - 1, 0)", "irreducible"),
        ("CRootOf(x^3 - 2, 3)", "position"),
        ("CRootOf(x^3 - sqrt(2), 0)", "rational coefficients"),
        ("CRootOf(x^129 - 2, 0)", "degree over 128"),
        ("CRootOf(x^3 - 2, 0) + x", "not defined"),
        ("1/(sqrt(1+sqrt(2))*(1+E(3)+E(3)^2))", "divides by zero"),
        ("E(sqrt(1+sqrt(2)))", "positive integer"),
        ("+".join(f"sqrt({k}+sqrt(3))" for k in (3, 4, 5, 6, 8, 9, 10)), "degree over 128"),
        ("E(0)", "positive integer"),
        ("sqrt(2", "ends too soon"),
        ("__import__('os')", "not defined"),
        ("1+" * 10_001 + "i", "20,000 characters"),
        ("(" * 41 + "i" + ")" * 41, "40 deep"),
        ("(10^1000)^1000", "32,768 bits"),
        ("2^(10^20)", "exponent"),
        ("sqrt(10^50+1)", r"2\^128"),
        ("E(131073)", "order"),
        ("E(1009)+E(1013)", "order"),
        ("(1+E(131071))^99999", "more work"),
        ("1/(2+E(131071))", "more work"),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_refusals_and_limits(text, message):
    with pytest.raises(ec.ExactCSError, match=message):
        read_formula(text, Arithmetic())


@pytest.mark.parametrize(
    "content",
    [
        " ".join(f"E(131071)^{k}" for k in range(130_000, 130_400)),
        "E(131071)^-1" + " 1" * 900,
        " ".join(f"{k}+sqrt(32749)" for k in range(4000)),
        "a0 = 1+i;\n"
        + "".join(f"a{k + 1} = a{k}*a{k};\n" for k in range(11))
        + "A = ["
        + "a11 " * 9999
        + "]",
        " ".join(f"sqrt({k}+sqrt(3))" for k in range(3000)),
        "[[(" + "+".join(f"sqrt(1+sqrt({d}))" for d in (2, 3, 5, 7)) + ")^64]]",
        "%%MatrixMarket matrix coordinate real general\n11000 11000 1\n1 1 sqrt(2)\n",
        "[" + "[1..99999]," * 999 + "]",
        "[" * 9999 + "]" * 9999,
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_a_small_file_cannot_ask_for_much_work(saved, content):
    with pytest.raises(ec.ExactCSError, match="limit"):
        ec.read_matrix(saved(content), variable="A")


@pytest.mark.parametrize("quoting", [csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
@pytest.mark.parametrize("separator", ",;\t ")
@pytest.mark.parametrize("first", [("sqrt(2)", "sqrt(3)"), ("I", "exp(I*pi/3)"), ("I", "I")], ids=str)
def test_quotes_do_not_make_a_column_of_formulas_into_labels(saved, quoting, separator, first):
    rows = [[first[0], 1, 0], [first[1], 0, 2]]
    csv.writer(text := io.StringIO(), quoting=quoting, delimiter=separator).writerows(rows)
    numbers = {"sqrt(2)": 2**0.5, "sqrt(3)": 3**0.5, "I": 1j, "exp(I*pi/3)": (1 + 3**0.5 * 1j) / 2}
    expected = [[numbers[cell], *rest] for cell, *rest in rows]
    assert np.allclose(ec.read_matrix(saved(text.getvalue())).to_numpy(), expected)


@pytest.mark.parametrize("label", ["p", "pool"])
def test_a_labelled_row_of_imaginary_units_is_no_header(saved, label):
    text = f",a,b\n{label}0,I,I\n{label}1,0,1\n{label}2,2,1\n"
    assert ec.read_matrix(saved(text)).to_numpy().tolist() == [[1j, 1j], [0, 1], [2, 1]]


@pytest.mark.parametrize("root", [sympy.sqrt(2), sympy.sqrt(1 + sympy.sqrt(2))], ids=str)
def test_floats_are_accurate_where_terms_cancel(saved, root):
    x = root * 10**50 - int(root * 10**50)
    assert read_results(saved(f"[{x}, 1]")).entries[0] == pytest.approx(float(x.evalf(80)), rel=1e-15)


def test_the_deepest_formula_is_read():
    """Each level has a sum, a product, a power and a root, which is the most that the rules can nest."""
    assert value("0+1*√(" * 40 + "1" + ")^2" * 40) == 1


def test_entries_of_one_form_keep_their_own_numbers(saved):
    text = "2*E(4)^3+2 2*E(4)^2+3 3*E(4)^3+2\n1/2*(2+3) 1/2*(3+2) 2/1*(2+2)"
    assert ec.read_matrix(saved(text)).to_numpy().tolist() == [[2 - 2j, 1, 2 - 3j], [2.5, 2.5, 8]]
