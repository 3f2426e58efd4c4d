"""The checker's algebraic numbers, against mpmath, and forgeries that rest on a false root."""

import json
import random
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest
import sympy
from oracles import as_json, plus

import exactcs as ec
from exactcs._checker.kernel.algebraic import exact_entry, positive_root, real_root
from exactcs._checker.kernel.fixed_point import fixed
from exactcs._checker.kernel.numbers import divide, root
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.kernel.verdicts import Malformed
from exactcs._checker.supervisor.interface import check_document

FIXTURES = Path(__file__).parents[2] / "fixtures"
NAMES = ["algebraic", "algebraic-design", "algebraic-gram"]


def fixture(name):
    return json.loads((FIXTURES / f"certificate-v4-{name}.json").read_text())


def around(polynomial, value):
    low = Fraction(int(value * 2**30) - 1, 2**30)
    return real_root(tuple(polynomial), low, low + Fraction(3, 2**30))


def tangled_numbers():
    """With their values. They depend on each other, and the last two polynomials have other factors."""
    two, three, cube = mpmath.sqrt(2), mpmath.sqrt(3), mpmath.cbrt(2)
    return [
        (positive_root(2), two),
        (positive_root(3), three),
        (positive_root(6), two * three),
        (root(8, 1), mpmath.expjpi(0.25)),
        (positive_root(5 + 2 * positive_root(6)), two + three),
        (around([-2, 0, 0], cube), cube),
        (around([6, 0, -5, 0], -three), -three),  # (x^2 - 2)(x^2 - 3)
        (around([-2, 4, -1, -2], two), two),  # (x - 1)^2 (x^2 - 2)
    ]


@pytest.mark.parametrize("seed", range(30))
def test_zeros_signs_and_reciprocals_agree_with_floats(seed):
    rng = random.Random(seed)
    with mpmath.workprec(600), accelerated():
        x, true = 0, mpmath.mpc(0)
        numbers = rng.sample(tangled_numbers(), 3)
        for _ in range(4):
            (a, u), (b, v), c = rng.choice(numbers), rng.choice([*numbers, (1, 1)]), rng.choice([-1, 1, 2])
            x, true = x + c * a * b, true + c * u * v
        assert bool(x) == (abs(true) > 1e-100)
        assert (x + x.conjugate() > 0) == (true.real > 1e-100)
        assert abs(mpmath.mpc(*fixed(x, 3, 5, 200)) - true * mpmath.sqrt(mpmath.mpf(3) / 5) * 2**200) < 1
        if x:
            assert abs(mpmath.mpc(*fixed(divide(1, x), 1, 1, 200)) - 2**200 / true) < 1


def test_hidden_zeros_and_zero_divisors():
    two, three, six, turn, nested, _, minus_three, also_two = (x for x, _ in tangled_numbers())
    for a, b in [
        (two * three, six),
        (nested, two + three),
        (minus_three, -three),
        (also_two, turn + turn.conjugate()),
    ]:
        assert a == b != a + Fraction(1, 2**300)
        assert a < b + Fraction(1, 2**300)
        assert divide(2 * a, a + b) == 1  # a + b times a - b is 0, term by term
        with pytest.raises(ZeroDivisionError):
            divide(1, a - b)


def written(polynomial, low, high, value=(0, 0, 1)):
    return {"roots": [{"polynomial": polynomial, "low": low, "high": high}], "value": list(value)}


@pytest.mark.parametrize(
    ("number", "cause"),
    [
        (written([-2, 0], -2, 2), "keeps its sign"),  # two roots
        (written([0, -1, 0], -2, 2), "too wide"),  # three, with a change of sign
        (written([1, -2], "9/10", "11/10"), "keeps its sign"),  # a double one
        (written([-1, 3, -3], "9/10", "11/10"), "too wide"),  # a triple one
        (written([-2, 0], "3/2", "8/5"), "keeps its sign"),  # none
        (written([-4, 0], 2, "21/10"), "keeps its sign"),  # one at an end
        (written([-2, 0], "3/2", "7/5"), "keeps its sign"),
        (written([{"order": 4, "terms": [[0, -2], [1, 1]]}, 0], "7/5", "3/2"), "not real"),
        (written([[0, 0, 1], 0], "7/5", "3/2"), "expected an integer"),  # itself as a coefficient
        (written([-2, 0], "7/5", "3/2", (1, 0, 1)), "expected an integer"),
        (written([-2, 0], "7/5", "3/2", (0,)), "no coefficient"),
        (written([-2], 1, 3), "degree"),
        (written([-2] + [0] * 256, 1, 3), "degree"),
    ],
)
def test_a_root_that_is_not_shown_to_be_alone_is_malformed(number, cause):
    with pytest.raises(Malformed, match=cause):
        exact_entry(number)


def with_entries(claims_of, values, table):
    matrix = {"kind": "algebraic", "values": values, "table": table}
    return as_json(ec.certify(claims_of)) | {"matrix": matrix}


@pytest.mark.parametrize("plain", [False, True])
def test_only_the_root_that_is_meant_proves_a_claim(plain):
    """x^2 - 3x + 2 has the roots 1 and 2. They give [[1, t], [1, 1]] the ranks 1 and 2."""
    for t, low, high in [(1, "9/10", "101/100"), (2, "199/100", "21/10")]:
        for claimed in (1, 2):
            document = with_entries(
                [[1, claimed], [1, 1]], [1, written([2, -3], low, high)], [[0, 1], [0, 0]]
            )
            document["claims"] = [c for c in document["claims"] if c["claim"] != "binary"]
            for claim in document["claims"]:
                if claim.get("reason") == "null_vector":
                    claim["reason"], _ = "rank", claim.pop("null_vector")
            status = check_document(document, plain=plain).status
            assert status == ("valid" if claimed == t else "rejected")


@pytest.mark.parametrize("plain", [False, True])
def test_a_tight_frame_is_not_called_loose_for_its_spelling(plain):
    document = with_entries([[2, 0], [0, 2]], [0, 2, written([2, -3], "199/100", "21/10")], [[1, 0], [0, 2]])
    assert check_document(document, plain=plain).status == "valid"
    next(claim for claim in document["claims"] if claim["claim"] == "tight")["frame_bound"] = None
    assert check_document(document, plain=plain).status == "rejected"


@pytest.mark.parametrize("name", NAMES)
def test_fixtures_are_read_whole(name):
    assert check_document(fixture(name)).status == check_document(fixture(name), plain=True).status == "valid"
    certificate = ec.read_certificate(FIXTURES / f"certificate-v4-{name}.json")
    assert all(claim in as_json(certificate)["claims"] for claim in fixture(name)["claims"])


def moved(value):
    """By 2^-200, or for an interval to just beside itself."""
    if isinstance(value, list):
        low, high = map(Fraction, value)
        return [[str(high), str(2 * high - low)], [str(2 * low - high), str(low)]]
    if not (isinstance(value, dict) and "roots" in value):
        return [plus(value or 0, Fraction(1, 2**200))]

    def raised(term):
        return [term[0], raised(term[1]), *term[2:]] if isinstance(term, list) else moved(term)[0]

    return [value | {"value": raised(value["value"])}]


@pytest.mark.parametrize("name", NAMES)
def test_no_value_can_be_moved(name):
    keys = {
        "squared",
        "ratio_squared",
        "least_squared",
        "greatest_squared",
        "frame_bound",
        "least",
        "greatest",
    }
    for k, claim in enumerate(fixture(name)["claims"]):
        forgeries = [{key: value} for key in keys & claim.keys() for value in moved(claim[key])]
        if claim["claim"] == "overlaps":
            (*squares, last), (first, *pairs) = claim["squares"], claim["pairs"]
            forgeries += [{"squares": squares + moved(last)}, {"pairs": [first + 1, *pairs]}]
        if "null_vector" in claim:
            (j, x), *others = claim["null_vector"]
            forgeries.append({"null_vector": [[j, *moved(x)], *others]})
        for forgery in forgeries:
            document = fixture(name)
            document["claims"][k] |= forgery
            assert check_document(document).status == "rejected", (claim["claim"], forgery)


def test_the_other_root_of_a_polynomial_gives_another_matrix():
    document = fixture("algebraic")
    for value in document["matrix"]["values"]:
        for each in value.get("roots", []) if isinstance(value, dict) else []:
            if each["polynomial"] == [-2, 0] and len(value["roots"]) == 1:
                each["low"], each["high"] = "-3/2", "-7/5"
    assert "claim" in check_document(document).failure


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda m: m["hadamards"][0][0].__setitem__(0, 2), "not unimodular"),
        (lambda m: m["hadamards"][0][0].__setitem__(0, -1), "not orthogonal"),
        (lambda m: m["hadamards"].__setitem__(0, [[1]]), "keep its order"),
        (lambda m: m["hadamards"][0][0].pop(), "not square"),
        (lambda m: m["choice"].pop(), "one choice"),
        (lambda m: m["matrix"]["row_scales_squared"].__setitem__(0, 2), "equal row scales"),
        (lambda m: m["matrix"].__setitem__("real_form", True), "no real form"),
    ],
)
def test_the_hypotheses_of_an_algebraic_design_are_required(change, cause):
    change((document := fixture("algebraic-design"))["matrix"])
    assert cause in check_document(document).failure


def test_exact_frame_bounds_need_orthogonal_rows():
    document = as_json(ec.certify([[1, 0, 1], [0, 1, 1]]))
    document["claims"].append(
        {"claim": "frame_bounds", "reason": "orthogonal_rows", "least": 2, "greatest": 2}
    )
    assert "not orthogonal" in check_document(document).failure


def test_roots_that_differ_deep_in_a_long_coefficient_are_not_merged():
    D = 10**4400
    radicands = (sympy.cbrt(2) + sympy.Rational(D + k * 10**2200 + 1, D) for k in (1, 2))
    a, b = (sympy.Pow(radicand, sympy.S.Half, evaluate=False) for radicand in radicands)
    difference = sympy.Add(a, sympy.Mul(-1, b, evaluate=False), evaluate=False)
    assert ec.certify(sympy.Matrix([[1, 0], [0, difference]])).rank == 2


def test_radicands_may_be_rational_only_as_a_product():
    stored = Path(__file__).parent / "inputs/rational_product.cert.json"
    assert (ec.check(stored).status, ec.read_certificate(stored).spark.upper) == ("valid", 2)
