"""Delsarte's bound, against known packings, and forgeries of it."""

import csv
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from oracles import as_json, assert_accepted, plus, status_with

import exactcs as ec
from exactcs import checker
from exactcs._certify.search.zonal import Zonal

FIXTURE = Path(__file__).parents[3] / "fixtures/certificate-v3-delsarte.json"
Z = ec.root_of_unity(5)
ICOSAHEDRON = [[1, 0, *(Z**k * (Z**j + Z**-j) for j in (1, 2) for k in range(5))], [0, 1, *[1] * 10]]


def polygon(lines):
    z, i = ec.root_of_unity(2 * lines), ec.root_of_unity(4)
    return [[z**k + z**-k for k in range(lines)], [i * (z**k - z**-k) for k in range(lines)]]


@pytest.mark.parametrize(
    ("frame", "squared"),
    [
        (ICOSAHEDRON, (1 + 1 / sympy.sqrt(5)) / 2),
        (polygon(6), sympy.Rational(3, 4)),
        (polygon(5), sympy.cos(sympy.pi / 5) ** 2),
    ],
)
def test_sharp_packings_are_proved_optimal(frame, squared):
    assert ec.certify(frame).is_optimal is None
    bounds = ec.least_coherence(frame)
    assert bounds.is_exact
    assert bounds.certificate.is_optimal
    assert abs((bounds.lower**2 - squared).evalf(50)) < 1e-45
    assert_accepted(bounds.certificate)


def test_a_rounded_optimum_is_enclosed_and_not_called_optimal():
    bounds = ec.least_coherence(ec.as_frame(ICOSAHEDRON).to_numpy())
    assert 0 < float(bounds.upper - bounds.lower) < 1e-8
    assert bounds.certificate.is_optimal is None
    assert_accepted(bounds.certificate)


def bound_for(rows, cols, real):
    """From a frame of equal columns, so that its coherence caps nothing."""
    return float(ec.least_coherence(np.full((rows, cols), 1 if real else 1j), seconds=60).lower)


@pytest.mark.parametrize(
    ("rows", "cols", "real", "best"), [(2, 7, True, np.cos(np.pi / 7)), (2, 12, False, 0.85065080835)]
)
def test_a_poor_frame_gets_the_same_bound(rows, cols, real, best):
    assert best - 1e-8 < bound_for(rows, cols, real) < best


def test_no_record_is_below_the_bound(public_data):
    with open(public_data / "tables/sloanes_records.tsv", encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file, delimiter="\t") if row["n"] == "45" and row["d"] in "345"]
    found = [bound_for(int(row["d"]), 45, False) for row in rows]
    assert all(
        float(row["lower"]) - 1e-8 <= b <= float(row["record"]) + 1e-8
        for row, b in zip(rows, found, strict=True)
    )
    assert found[0] > float(rows[0]["lower"]) + 0.05


def test_where_nothing_is_added_the_old_bounds_stand():
    for frame, lower in (
        (np.eye(3), 0),
        ([[1, 1], [0, 1]], 0),
        ([[1, 2, 3]], 1),
        (ec.etf(3, 7), sympy.sqrt(2) / 3),
    ):
        bounds = ec.least_coherence(frame)
        assert bounds.lower == lower
        assert "delsarte" not in {claim.get("reason") for claim in as_json(bounds.certificate)["claims"]}
    assert ec.least_coherence(ICOSAHEDRON, seconds=0).lower == ec.certify(ICOSAHEDRON).coherence_bound
    with pytest.raises(ec.ExactCSError, match="no coherence"):
        ec.least_coherence([[1, 0, 1], [1, 0, 2]])


def test_a_saved_proof_is_read_back():
    bounds = ec.least_coherence(ec.read_certificate(FIXTURE), seconds=0)
    assert bounds.is_exact


@pytest.mark.parametrize(("rows", "real"), [(2, True), (3, True), (2, False), (5, False)])
def test_the_checkers_polynomials_are_positive_definite_with_mean_zero(rows, real):
    rng = np.random.default_rng(rows)
    lines = rng.normal(size=(rows, 300)) + (0 if real else 1j * rng.normal(size=(rows, 300)))
    lines /= np.linalg.norm(lines, axis=0)
    overlaps = abs(lines.conj().T @ lines) ** 2
    for p in checker.zonal_polynomials(7, rows, real)[1:]:
        kernel = np.polynomial.polynomial.polyval(overlaps, [float(c) for c in p.coefficients])
        assert np.linalg.eigvalsh(kernel)[0] > -1e-8
        assert abs(kernel.mean()) < 0.02


def test_forgeries_are_rejected():
    document = json.loads(FIXTURE.read_text())
    *others, strict, sharp = document["claims"]
    bare, tiny = document | {"claims": others}, Fraction(1, 10**30)
    assert status_with(bare, strict, sharp) == "valid"
    assert status_with(bare, sharp) == "rejected"  # equality alone leaves the zeros of f open
    first, *rest = strict["coefficients"]
    for change in (
        {"squared": plus(strict["squared"], Fraction(1, 10**6))},
        {"coefficients": [plus(first, Fraction(1, 10**6)), *rest]},
        {"coefficients": [plus(first, -Fraction(1, 10**6)), *rest]},
        {"coefficients": [first, *rest, 0, 0, plus(0, -tiny)]},
        {"coefficients": [0]},
        {"cuts": strict["cuts"][::-1]},
        {"cuts": []},
        {"squared": {"order": 4, "terms": [[0, strict["squared"]], [1, plus(0, tiny)]]}},
        {"real": True},
        {"attained": True},
    ):
        assert status_with(bare, strict | change) == "rejected", change
    for change in ({"squared": plus(sharp["squared"], tiny)}, {"attained": False}):
        assert status_with(bare, strict, sharp | change) == "rejected", change
    fewer = as_json(ec.certify([row[:11] for row in ICOSAHEDRON]))
    assert status_with(fewer, strict) == "rejected"


def test_equality_needs_an_earlier_bound_past_the_last_cut():
    document = as_json(ec.least_coherence(polygon(5)).certificate)
    *others, strict, sharp = document["claims"]
    late_cut = sharp | {"cuts": [*sharp["cuts"], strict["squared"]]}
    assert status_with(document | {"claims": others}, strict, late_cut) == "rejected"


def claim(real, zeros):
    """For two rows, with the monic polynomial that has these zeros. The last is the bound."""
    coefficients = [plus(0, c) for c in Zonal(2, real, len(zeros)).with_zeros(zeros)]
    fields = {"real": real, "squared": plus(0, zeros[-1]), "coefficients": coefficients, "cuts": []}
    return {"claim": "coherence_bound", "reason": "delsarte", **fields, "attained": False}


def test_each_hypothesis_is_tested():
    six = as_json(ec.certify([[1, 0, 1, 1, 1, 2], [0, 1, 1, -1, 2, 1]])) | {"version": 3}
    near = Fraction(49, 100)
    of_real, of_complex, equality = (
        claim(True, [0, near]),
        claim(False, [0, near]),
        claim(False, [0, Fraction(1, 2)]),
    )
    assert status_with(six, of_real, of_complex, equality) == "valid"
    askew = {"order": 4, "terms": [[0, "1/4"], [1, "1/1000"]]}
    for document, claims, cause in (
        (six, [of_real, equality], "no earlier"),
        (six, [of_real, of_real | {"squared": "9/10", "coefficients": [0]}], "the first is 0"),
        (six, [claim(False, [Fraction(1, 100), Fraction(9, 20)])], "may be positive"),
        (six, [of_real | {"coefficients": [*of_real["coefficients"], askew]}], "number is not real"),
        (six, [of_real | {"cuts": [askew]}], "number is not real"),
        (six, [of_real | {"cuts": ["1/4", "1/4"]}], "do not rise"),
        (six, [of_real | {"coefficients": of_real["coefficients"] + [0] * 39}], "degree"),
        (as_json(ec.certify(ec.etf(2, 4))), [of_real], "matrix is not real"),
        (as_json(ec.certify([[1, 2, 3]])), [of_complex], "two rows"),
    ):
        forged = document | {"version": 3, "claims": document["claims"] + claims}
        assert cause in checker.check_document(forged).failure


def test_a_stored_real_bound_is_not_given_for_a_complex_frame(tmp_path):
    frame = ec.as_frame(1j * np.array([[5, 0, 3, 4], [0, 5, 4, -3]])).naimark_complement()
    document = as_json(ec.certify(frame)) | {"version": 3}
    document["claims"].append(claim(True, [0, Fraction(49, 100)]))
    (path := tmp_path / "cert.json").write_text(json.dumps(document))
    assert ec.check(path)
    assert not frame.is_real
    assert ec.read_certificate(path).coherence_bound == 1 / sympy.sqrt(3)


def test_the_scale_does_not_matter():
    assert ec.least_coherence([[x * 10**200 for x in row] for row in polygon(5)]).is_exact
