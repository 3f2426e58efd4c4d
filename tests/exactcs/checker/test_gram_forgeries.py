"""False certificates about Gram matrices, Naimark complements and irrational scales are rejected."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from oracles import as_json, plus

import exactcs as ec
from exactcs._checker.supervisor.interface import check_document
from exactcs._files.saved import frame_of

FIXTURES = Path(__file__).parents[2] / "fixtures"
NAMES = ["gram", "gram-nested", "gram-searched", "naimark", "scaled"]
ROOT_OF_FIVE = {"order": 5, "terms": [[0, 1], [1, 2], [4, 2]]}


def fixture(name):
    return json.loads((FIXTURES / f"certificate-v2-{name}.json").read_text())


def check(document):
    return check_document(document, enumerate_supports=True)


def assert_no_matrix(document, cause):
    """Neither the checker nor the reader takes it."""
    report = check(document)
    assert report.status in ("rejected", "malformed")
    assert cause in report.failure
    with pytest.raises(ec.ExactCSError):
        frame_of(document)


@pytest.mark.parametrize("name", NAMES)
def test_fixtures_are_read_whole(name):
    assert check(fixture(name)).status == "valid"
    certificate = ec.read_certificate(FIXTURES / f"certificate-v2-{name}.json", enumerate_supports=True)
    assert all(claim in as_json(certificate)["claims"] for claim in fixture(name)["claims"])


@pytest.mark.parametrize("name", NAMES)
def test_no_exact_value_can_be_moved(name):
    keys = {"squared", "ratio_squared", "least_squared", "greatest_squared", "frame_bound"}
    for k, claim in enumerate(fixture(name)["claims"]):
        for key in keys & claim.keys():
            document = fixture(name)
            document["claims"][k][key] = plus(claim[key] or 0, 1)
            assert check(document).status == "rejected", (claim, key)


@pytest.mark.parametrize("name", ["gram-searched", "naimark", "scaled"])
def test_no_bound_can_be_strengthened(name):
    """Each interval in these is closed, so any stronger bound is false."""
    claims = fixture(name)["claims"]
    best = {claim["claim"]: k for k, claim in enumerate(claims) if claim.get("order", 3) == 3}
    steps = {"spark_at_least": 1, "spark_at_most": -1, "sparsity_at_least": 1}
    for kind, step in (steps | {"rip_at_most": -1, "rip_at_least": 1}).items():
        document = fixture(name)
        claim = document["claims"][best[kind]]
        claim["value"] = (
            claim["value"] + step if kind in steps else plus(claim["value"], Fraction(step, 10**6))
        )
        assert check(document).status == "rejected", claim


def with_gram(rank, radicands, values, table):
    matrix = {"kind": "gram", "rank": rank, "radicands": radicands, "values": values, "table": table}
    return fixture("gram") | {"matrix": matrix, "claims": as_json(ec.certify([[1, 0], [0, 1]]))["claims"]}


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ((2, [], [[[0, 1]], [[0, 2]]], [[0, 1], [1, 0]]), "not positive semidefinite"),
        ((1, [], [[], [[0, 1]]], [[0, 1], [1, 1]]), "not positive semidefinite"),
        ((2, [2], [[[0, 1]], [[1, 1]]], [[0, 1], [1, 0]]), "not positive semidefinite"),
        ((2, [], [[[0, -1]], []], [[0, 1], [1, 0]]), "trace"),
        ((2, [], [[[0, 1]], []], [[0, 0], [1, 0]]), "not Hermitian"),
        ((2, [], [[[0, 1]]], [[0, 0], [0, 0]]), "has rank 1"),
        ((1, [], [[[0, 1]], []], [[0, 1], [1, 0]]), "has rank 2"),
        # The symbol √5 cancels against its own value, so the rank is 1.
        ((2, [5], [[[0, ROOT_OF_FIVE]], [[1, 1]]], [[0, 1], [1, 0]]), "has rank 1"),
        ((2, [-1], [[[0, 1]], [[1, 1]]], [[0, 1], [1, 0]]), "radicand is not positive"),
        ((2, [], [[[0, 1]], [[1, 1]]], [[0, 1], [1, 0]]), "radicand that is not listed"),
        ((2, [], [[[0, 1]]], [[0, 1], [1, 0]]), "value that is not listed"),
        ((2, [], [[[0, 1]]], [[0, 0], [0]]), "not square"),
    ],
)
def test_what_is_no_gram_matrix_is_not_taken(matrix, cause):
    assert_no_matrix(with_gram(*matrix), cause)


def test_one_wrong_sign_in_a_conference_matrix():
    document = fixture("gram")
    table = document["matrix"]["table"]
    table[1][2] = table[2][1] = next(k for k in table[1] if k not in (table[1][1], table[1][2]))
    assert_no_matrix(document, "not positive semidefinite")


def complement_of(inner, columns):
    matrix = {"kind": "naimark", "matrix": as_json(ec.certify(inner))["matrix"], "columns": columns}
    return with_gram(1, [], [], []) | {"matrix": matrix | {"signs": [1] * len(columns)}}


@pytest.mark.parametrize(
    ("inner", "columns", "cause"),
    [
        ([[1, 0, 1], [0, 1, 0]], [0, 1, 2], "tight frame"),
        ([[1, 1, 2]], [0, 1, 2], "equal norms"),
        ([[1, 1, 1, 1, 1]], [0, 1, 2], "independent"),
        (ec.etf(3, 6), [0, 1, 2], "too many"),
        ([[1, 0, 1, 0], [0, 1, 0, 1]], [0, 1, 3], "misses the least or the greatest"),
        (ec.etf(3, 6), [0, 1, 2, 3, 4, 4], "named once"),
        (ec.etf(6, 9), list(range(9)), "cannot stand within"),
    ],
)
def test_the_hypotheses_of_a_complement_are_required(inner, columns, cause):
    assert_no_matrix(complement_of(inner, columns), cause)


def test_a_factor_must_be_positive():
    document = fixture("scaled")
    document["matrix"]["factors_squared"][0] = {"order": 5, "terms": [[2, 1], [3, 1]]}
    assert_no_matrix(document, "not positive")
