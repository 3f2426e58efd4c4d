"""ETFs that are only proved to exist: their floats, their proofs, and forgeries of those."""

import json
import pickle
from fractions import Fraction
from functools import cache
from math import isqrt
from pathlib import Path

import numpy as np
import pytest
from oracles import as_json, plus, status_with

import exactcs as ec
from exactcs import checker
from exactcs._constructions.etf.circulants import _found
from exactcs._files.saved import frame_of
from exactcs._matrices.existing.circulant import jacobian, sequences
from exactcs._matrices.table import matrix_from_json

FIXTURES = Path(__file__).parents[3] / "fixtures"
NAMES = ["circulant", "heisenberg"]
etf = cache(ec.etf)


def fixture(name):
    return json.loads((FIXTURES / f"certificate-v3-{name}.json").read_text())


def assert_no_frame(document, cause):
    """Neither the checker nor the reader takes it."""
    report = checker.check_document(document)
    assert report.status in ("rejected", "malformed")
    assert cause in report.failure
    with pytest.raises(ec.ExactCSError):
        frame_of(document)


@pytest.mark.parametrize("shape", [(33, 66), (162, 324), (5, 25), (6, 36), (7, 49), (20, 25)])
def test_the_floats_meet_the_welch_bound(shape):
    (rows, cols), dense = shape, etf(*shape).to_numpy()
    welch = np.sqrt((cols - rows) / (rows * (cols - 1)))
    assert dense.shape == shape
    assert np.allclose(abs(dense.conj().T @ dense), np.where(np.eye(cols), 1, welch), rtol=0, atol=1e-14)
    certificate = ec.certify(etf(*shape))
    assert certificate.is_etf
    assert "proved to exist" in certificate.frame.name
    assert checker.check_document(as_json(certificate)).status == "valid"


def test_every_shape_of_twice_the_rows_is_reached_and_no_real_one_is_added():
    assert {ec.etf_exists(d, 2 * d).answer for d in range(1, 1001)} == {"yes"}
    assert ec.etf_exists(33, 66, real=True).answer == "unknown"


def test_sensing_matrix_takes_nothing_from_these():
    for shape in [(33, 66), (5, 25), (20, 25)]:
        assert "proved to exist" not in ec.sensing_matrix(*shape, seed=0).name


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("complement", [False, True])
def test_an_export_is_tied_to_the_proof(name, complement, tmp_path):
    frame = frame_of(fixture(name))
    frame = frame.naimark_complement() if complement else frame
    dense, document = frame.to_numpy(), as_json(ec.certify(frame))
    turned = dense * np.where(np.arange(dense.shape[1]) == 2, np.exp(1e-13j), 1)
    for floats, status in ((dense, "valid"), (turned, "rejected"), (dense.conj(), "rejected")):
        np.save(tmp_path / "A.npy", floats)
        assert checker.check_document(document, checker.read_npy(str(tmp_path / "A.npy"))).status == status


@pytest.mark.parametrize("name", NAMES)
def test_what_needs_exact_numbers_is_refused(name):
    frame = pickle.loads(pickle.dumps(frame_of(fixture(name))))
    for ask in (frame.to_sympy, frame.gram_matrix, frame.realify, frame.normalize_rows):
        with pytest.raises(ec.ExactCSError, match="only proved to exist"):
            ask()
    with pytest.raises(ec.ExactCSError, match="cannot be searched"):
        ec.spark(frame)
    bounds = ec.rip_constant(frame, 3)
    assert (bounds.lower, bounds.upper) == (0, bounds.certificate.rip_bound(3))
    for claim in (
        {"claim": "spark_at_most", "value": 2, "reason": "null_vector", "null_vector": [[0, 1], [1, 1]]},
        {"claim": "spark_at_least", "value": 3, "reason": "enumeration"},
        {"claim": "rip_at_least", "order": 2, "value": 0, "vector": [[0, 1], [1, 1]]},
        {"claim": "rip_at_most", "order": 2, "value": 1, "reason": "enumeration"},
    ):
        assert status_with(fixture(name), claim) == "rejected"


@pytest.mark.parametrize("name", NAMES)
def test_no_claim_can_be_moved_and_no_wrapper_takes_it(name):
    document = fixture(name)
    for k, claim in enumerate(document["claims"]):
        key = next(
            (key for key in ("value", "squared", "frame_bound", "least_squared") if key in claim), None
        )
        if key:
            forged, step = fixture(name), -1 if claim["claim"].endswith("at_most") else 1
            forged["claims"][k][key] = (
                claim[key] + step if type(claim[key]) is int else plus(claim[key], step)
            )
            assert checker.check_document(forged).status == "rejected", claim
    wrapped = {"kind": "naimark", "matrix": document["matrix"], "columns": [0, 1], "signs": [1, 1]}
    assert_no_frame(document | {"matrix": wrapped}, "its own complement")


def test_every_phase_matters():
    for key in "ab":
        for j in range(len(fixture("circulant")["matrix"][key])):
            forged = fixture("circulant")
            forged["matrix"][key][j] += 2**40  # about 2^-71 of a radian
            assert_no_frame(forged, "too far from 0")


def test_a_solution_with_a_singular_jacobian_proves_nothing():
    """a = (0, 1, 1) and b = (-1, 1, 1) solve the equations, but the real part is stationary there."""
    document = as_json(ec.certify(ec.Frame(_found(3))))
    document["matrix"] |= {"a": [0], "b": [2**224, 0, 0]}
    assert_no_frame(document, "singular")


@pytest.mark.parametrize("order", [3, 6, 9, 10])
def test_the_checkers_jacobian_and_lipschitz_constant(order):
    """Against differences of the autocorrelations, in floats."""
    free, rng = (order - 1) // 2, np.random.default_rng(order)

    def equations(angles):
        half = np.exp(1j * angles[:free])
        a, b = np.r_[0, half, [1] * (1 - order % 2), half[::-1].conj()], np.exp(1j * angles[free:])
        sums = [np.vdot(a, np.roll(a, -k)) + np.vdot(b, np.roll(b, -k)) for k in range(1, order // 2 + 1)]
        return np.array(sums).view(float)[: order - 1]

    def jacobian(angles):
        return (
            np.array([equations(angles + h) - equations(angles - h) for h in np.eye(len(angles)) * 1e-6]).T
            / 2e-6
        )

    angles = rng.uniform(-3, 3, free + order)
    phases = [int(t * 2**112) for t in np.tan(angles / 2)]
    values, slopes = zip(
        *checker.CirculantEtf(phases[:free], phases[free:], False).equations_and_slopes(), strict=True
    )
    assert np.allclose([value / 4**112 for value in values], equations(angles), rtol=0, atol=1e-12)
    assert np.allclose(np.array(slopes) / 2**20, jacobian(angles), rtol=0, atol=2**-20)
    for step in rng.normal(size=(20, len(angles))) / 100:
        change = np.linalg.norm(jacobian(angles + step) - jacobian(angles), 2)
        assert change <= 8 * np.sqrt(order // 2) * np.linalg.norm(step)


def test_the_bound_on_eigenvalues_is_never_too_high():
    rng, answers = np.random.default_rng(0), set()
    for scale in [4, 100, 10**6] * 100:
        factor = rng.integers(-scale, scale, (5, 6))
        gram = factor @ factor.T
        least = np.linalg.eigvalsh(gram)[0]
        asked = int(least * rng.uniform(0, 2)) + 1
        answers.add(
            is_shown := checker.has_eigenvalues_from(asked, [row[i:] for i, row in enumerate(gram.tolist())])
        )
        assert not is_shown or asked <= least
    assert answers == {True, False}


def test_the_remainders_and_the_margin_of_the_factorisation_count():
    """In a star, each small entry rounds to 0 in the factor, and together they lower an eigenvalue."""
    star = np.diag([22] + [7] * 12)
    star[0, 1:] = star[1:, 0] = 3
    inverse_star = np.diag([22] * 12 + [7])
    inverse_star[-1, :-1] = inverse_star[:-1, -1] = 3
    for gram in (star, inverse_star, np.array([[7, 3, 1], [3, 5, 0], [1, 0, 12]])):
        assert np.linalg.eigvalsh(gram)[0] < 3
        assert not checker.has_eigenvalues_from(3, [row[i:] for i, row in enumerate(gram.tolist())])


def orbit(polynomial, low, high, real, imaginary):
    ends = {"low": plus(0, low), "high": plus(0, high)}
    parts = {"real": real, "imaginary": imaginary, "complement": False}
    return {"kind": "heisenberg_etf", "polynomial": polynomial, **ends, **parts}


def root_between(square, bits):
    low = Fraction(isqrt(int(square * 4**bits)), 2**bits)
    return low, low + Fraction(1, 2**bits)


def faults_of(matrix):
    """What the checker and the reader each say against the matrix alone."""
    faults = []
    for read in (lambda: checker.parse_matrix(matrix).verify(), lambda: matrix_from_json(matrix, "")):
        try:
            read()
            faults.append("")
        except (checker.Rejected, ec.ExactCSError) as error:
            faults.append(str(error))
    return faults


@pytest.mark.parametrize("parts", [([[1, 1], [1]], [[], [1]]), ([[], [1]], [[1, 1], [1]])])
def test_the_reader_and_the_checker_ask_for_the_same_interval(parts):
    """v = (1 + √3, 1 + i) has norm 3.08, so it may move by 2^-82 and not by 2^-81."""
    assert faults_of(orbit([-3, 0, 1], *root_between(3, 82), *parts)) == ["", ""]
    assert all("too wide" in fault for fault in faults_of(orbit([-3, 0, 1], *root_between(3, 81), *parts)))


def test_the_change_of_a_polynomial_is_bounded():
    for coefficients, low, high in (([0, 0, 0, 1], 0, 2), ([0, -1, 1], -3, -2), ([0, 3, -1], 1, 4)):
        p = checker.Polynomial(coefficients)
        assert checker.greatest_change(p, low, high) >= abs(p(high) - p(low))
    assert checker.greatest_change(checker.Polynomial([0, 0, 0, 1]), 9, 10) >= 10**3 - 9**3


def test_each_part_of_the_identities_counts():
    t = root_between((Fraction(isqrt(17 * 4**300), 2**300) - 3) / 2, 200)
    for matrix in (
        orbit([0, 1], -1, 1, [[1], [], []], [[], [], []]),  # fails only at a zero shift
        orbit([0, 1], -1, 1, [[2], [1], [1]], [[], [], []]),  # and this only at the others
        orbit(
            [-2, 0, 3, 0, 1], *t, [[2, 0, 2], [1, 0, -1], [1, 0, 1]], [[], [0, 2], []]
        ),  # in imaginary parts
    ):
        of_checker, of_reader = faults_of(matrix)
        assert ("identity" in of_checker, "equiangular" in of_reader) == (True, True)
    assert faults_of(orbit([0, 1], -1, 1, [[], [1], [-1]], [[], [], []])) == ["", ""]  # Hesse's


def test_each_equation_must_hold_to_the_stated_accuracy():
    matrix = fixture("circulant")["matrix"]
    phases = matrix["a"] + matrix["b"]
    tangents = np.array(phases, dtype=float) / 2**112
    inverse = np.linalg.pinv(jacobian(*sequences(6, np.exp(2j * np.arctan(tangents)))))
    for direction in inverse.T * (1 + tangents**2) / 2:  # which moves one equation by 1
        for bits, fault in ((92, ""), (90, "too far")):
            moved = [p + round(x * 2 ** (112 - bits)) for p, x in zip(phases, direction, strict=True)]
            faults = faults_of(matrix | {"a": moved[:2], "b": moved[2:]})
            assert all(fault in each and bool(each) == bool(fault) for each in faults)


def test_sizes_are_limited():
    circulant = fixture("circulant")["matrix"]
    for matrix in (
        circulant | {"a": circulant["a"][:1]},
        circulant | {"a": [0] * 512, "b": [0] * 1025},
        orbit([0, 1], -1, 1, [[1]], [[]]),
        orbit([0, 1], -1, 1, [[1]] * 46, [[]] * 46),
    ):
        with pytest.raises(checker.Malformed, match="must have"):
            checker.parse_matrix(matrix)


def test_every_coefficient_of_the_orbit_matters():
    matrix = fixture("heisenberg")["matrix"]
    places = [("polynomial", None, k) for k in range(len(matrix["polynomial"]))]
    places += [
        (key, j, k) for key in ("real", "imaginary") for j, p in enumerate(matrix[key]) for k in (0, -1) if p
    ]
    for key, j, k in places:
        forged = fixture("heisenberg")
        (forged["matrix"][key] if j is None else forged["matrix"][key][j])[k] += 1
        assert_no_frame(forged, "keeps its sign" if j is None else "identity")


def test_the_root_and_the_vector_must_be_there():
    document = fixture("heisenberg")
    matrix = document["matrix"]
    for change, cause in (
        ({"low": matrix["high"]}, "keeps its sign"),
        ({"polynomial": []}, "keeps its sign"),
        ({"low": plus(matrix["low"], -Fraction(1, 2**70))}, "too wide"),
        ({"real": [[]] * 5, "imaginary": [[]] * 5}, "the vector is 0"),
        ({"real": [matrix["polynomial"]] * 5, "imaginary": [[]] * 5}, "the vector is 0"),
        ({"imaginary": matrix["imaginary"][:4]}, "entries"),
    ):
        assert_no_frame(document | {"matrix": matrix | change}, cause)
