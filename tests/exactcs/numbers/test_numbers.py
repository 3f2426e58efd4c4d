import cmath
import pickle
from fractions import Fraction

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactcs as ec
from exactcs import checker
from exactcs._matrices.entries.products import Products
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power

ORDERS = st.sampled_from([1, 2, 3, 4, 5, 8, 9, 12, 15, 30])
TERMS = st.dictionaries(st.integers(0, 40), st.fractions(-3, 3, max_denominator=4), max_size=5)


def approximately(order, terms):
    return sum(float(c) * cmath.exp(2j * cmath.pi * e / order) for e, c in terms.items())


@pytest.mark.parametrize("q", [7, 8, 9, 16, 27])
def test_fields_are_those_of_galois(q):
    galois = pytest.importorskip("galois")
    theirs, ours, x = galois.GF(q, compile="python-calculate"), finite_field(q), np.arange(q)
    a, b = theirs(x[:, None]), theirs(x)
    assert np.array_equal(ours.add(x[:, None], x), a + b)
    assert np.array_equal(ours.subtract(x[:, None], x), a - b)
    assert np.array_equal(ours.multiply(x[:, None], x), a * b)
    assert np.array_equal(ours.power(x[1:], -1), b[1:] ** -1)
    assert np.array_equal(ours.trace(x), b.field_trace())


def test_every_extension_field_has_a_primitive_element():
    for q in {p**k for p in sympy.primerange(363) for k in range(2, 18) if p**k <= 2**17}:
        assert len(np.unique(finite_field(q).powers)) == q - 1, q


@pytest.mark.parametrize("order", [0, 1, 10, -3, 2.0, True, "7", 10**40])
def test_a_bad_field_order_is_a_clear_error(order):
    with pytest.raises(ec.ExactCSError, match="order"):
        finite_field(order)


def test_prime_powers():
    assert [q for q in range(20) if prime_power(q)] == [2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19]


def test_a_vanishing_sum_that_is_no_union_of_cosets():
    terms = dict.fromkeys([5, 6, 12, 18, 24, 25], 1)
    assert ec.Cyclotomic(30, terms) == 0
    assert checker.cyclotomic(30, tuple(terms.items())) == 0
    assert ec.Cyclotomic(30, terms | {25: 2}) != 0


def test_a_tiny_number_is_positive():
    z = ec.root_of_unity(5)
    tiny = (z + z**4) ** 80
    assert -tiny < 0 < tiny < Fraction(1, 10**16)
    assert float(tiny) == pytest.approx(((5**0.5 - 1) / 2) ** 80, rel=1e-12, abs=0)
    theirs = checker.cyclotomic(5, tuple(tiny.terms.items()))
    assert (checker.sign_of(theirs), checker.sign_of(-theirs)) == (1, -1)


@pytest.mark.parametrize("bits", [11, 23, 31, 53, 63, 200])
def test_products_equal_schoolbook_products(bits):
    rng = np.random.default_rng(bits)
    planes = rng.choice([-1, 1], (8, 5, 3)).astype(object) * (
        2**bits - rng.integers(0, 9, (8, 5, 3)).astype(object)
    )

    def schoolbook(i, j):
        total = [0] * 8
        for k, e, f in np.ndindex(5, 8, 8):
            total[(f - e) % 8] += planes[e, k, i] * planes[f, k, j] * (1 if f >= e else -1)
        return {e: c for e, c in enumerate(total) if c}

    i, j = np.array([0, 0, 1]), np.array([1, 2, 2])
    found = Products(planes, 16, [Fraction(1)] * 5).between(i, j, np.arange(3))
    assert {(a, b): value.terms for a, b, value in found} == {
        (a, b): schoolbook(a, b) for a, b in zip(i, j, strict=True)
    }
    entries = [[ec.Cyclotomic(16, dict(enumerate(planes[:, k, c]))) for k in range(5)] for c in (0, 1)]
    assert sum(a.conjugate() * b for a, b in zip(*entries, strict=True)).terms == schoolbook(0, 1)
    vectors = [{k: list(enumerate(planes[:, k, c])) for k in range(5)} for c in (0, 1)]
    values, codes = checker.InnerProducts(vectors, [1] * 5, 16).with_vector(0, [1])
    assert dict(values[codes[0]].terms) == schoolbook(0, 1)


@pytest.mark.parametrize(("order", "largest"), [(16, 1), (35, 3), (105, 2**18)])
def test_products_term_by_term_are_the_sums_of_exact_numbers(monkeypatch, order, largest):
    monkeypatch.setattr("exactcs._matrices.entries.products._COMPILER_COST", 0)
    monkeypatch.setattr("exactcs._matrices.entries.products._TERM_COST", 0)
    monkeypatch.delattr(Products, "_sums")
    rng, weights = np.random.default_rng(order), [Fraction(1, 2), Fraction(3), Fraction(1), Fraction(2)]
    shape = 8, len(weights), 5
    planes = rng.integers(-largest, largest + 1, shape) * (rng.random(shape) < 0.3)

    def product(i, j):
        a, b = ([ec.Cyclotomic(order, dict(enumerate(x))) for x in planes[..., k].T.tolist()] for k in (i, j))
        return sum(x.conjugate() * y * weight for x, y, weight in zip(a, b, weights, strict=True))

    products, pairs = Products(planes, order, weights), np.triu_indices(5, 1)
    assert {(i, j): value for i, j, value in products.between(*pairs, np.arange(5))} == {
        (i, j): product(i, j) for i, j in zip(*pairs, strict=True)
    }
    norms, classes = products.norms()
    assert [norms[k] for k in classes] == [product(j, j) for j in range(5)]


@given(ORDERS, TERMS, ORDERS, TERMS)
def test_both_implementations_agree_with_complex_arithmetic(m, s, n, t):
    a, b, x, y = ec.Cyclotomic(m, s), ec.Cyclotomic(n, t), approximately(m, s), approximately(n, t)
    c, d = (sum(c * checker.root(order, e) for e, c in terms.items()) for order, terms in ((m, s), (n, t)))
    cases = [
        (a + b, c + d, x + y),
        (a - b, c - d, x - y),
        (a * b, c * d, x * y),
        (a.conjugate(), c.conjugate(), x.conjugate()),
    ]
    for ours, theirs, expected in [*cases, (a / b, checker.divide(c, d), x / y)] if b else cases:
        assert complex(ours) == pytest.approx(expected, abs=1e-8)
        assert complex(*checker.fixed(theirs, 1, 1, 64)) / 2**64 == pytest.approx(expected, abs=1e-8)
    assert complex(a.to_sympy()) == pytest.approx(x, abs=1e-9)
    assert bool(a) == bool(c) == (abs(x) > 1e-9)
    same = a * ec.root_of_unity(7) * ec.root_of_unity(7, 6)
    assert (same, hash(same)) == (a, hash(a))
    assert pickle.loads(pickle.dumps(a)) == a


def test_the_checkers_long_multiplication():
    rng = np.random.default_rng(0)
    s, t = (dict(enumerate(rng.integers(-(10**9), 10**9, 61).tolist())) for _ in range(2))
    expected = (ec.Cyclotomic(61, s) * ec.Cyclotomic(61, t)).terms
    with checker.accelerated() as usage:
        assert (
            dict((checker.cyclotomic(61, tuple(s.items())) * checker.cyclotomic(61, tuple(t.items()))).terms)
            == expected
        )
    assert checker.long_product in {each.function for each in usage.answered}


@given(st.integers(1, 2**17), st.integers(0, 2**17), st.sampled_from([64, 128, 1024]))
def test_the_checkers_roots_are_within_one_unit(order, e, bits):
    angle = 2 * sympy.pi * sympy.Rational(e % order, order)
    for root in (checker.fixed_root, checker.root_from_two_factors):
        for value, wave in zip(root(order, e % order, bits), (sympy.cos, sympy.sin), strict=True):
            assert abs(value - wave(angle, evaluate=False).evalf(400, chop=False) * 2**bits) < 0.51


def test_the_checkers_primality_test():
    for n in [*range(39, 3000, 2), 3215031751, 3825123056546413051, *range(2**60 + 1, 2**60 + 400, 2)]:
        assert checker.is_prime(n) == sympy.isprime(n)


def test_bad_numbers_are_refused():
    z = ec.root_of_unity(3)
    for bad in (
        lambda: z < 1,
        lambda: float(z),
        lambda: ec.Cyclotomic(3, {1: 0.5}),
        lambda: ec.root_of_unity(10**9),
    ):
        with pytest.raises(ec.ExactCSError):
            bad()
    with pytest.raises(ZeroDivisionError):
        z / (1 + z + z * z)
