"""Error bounds with noise, against searches for the worst case, and against claims that go too far."""

import json
import re
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import sympy
from oracles import as_json, assert_accepted, status_with
from worst_cases import SIGMA, furthest_nonnegative, furthest_on, measured, worst_step

import exactcs as ec
import float_backend as fb
from exactcs import checker
from exactcs._certify.certificate import ledger_of
from exactcs._claims.rip import RipByPruning

FIXTURES = Path(__file__).parents[2] / "fixtures"


def two_bases(rng, complex_=False, spread=0.05):
    """16×19, with coherence 1/4 and columns of unequal norm."""
    extra = rng.choice([1, -1, 1j, -1j] if complex_ else [1, -1], (16, 3)) / 4
    extra[:, 1:] = extra[:, :1] * scipy.linalg.hadamard(16)[:, 1:3]
    return np.c_[np.eye(16), extra] * rng.uniform(1 - spread, 1 + spread, 19) * 2.0 ** rng.integers(-3, 4)


def times(number, factor):
    return "{}/{}".format(*(Fraction(number) * Fraction(factor)).as_integer_ratio())


def status_if(certificate, **changes):
    """The verdict once the last claim is changed."""
    content = certificate if isinstance(certificate, dict) else as_json(certificate)
    return status_with(content | {"claims": content["claims"][:-1]}, content["claims"][-1] | changes)


def assert_only_just_valid(content):
    assert status_if(content) == "valid"
    assert status_if(content, value=times(content["claims"][-1]["value"], 1 - 1e-9)) == "rejected"


def fixture(name):
    return json.loads((FIXTURES / f"certificate-v3-{name}.json").read_text())


@pytest.mark.parametrize(
    ("shape", "table"), [((200, 2000), {2: 2.91, 6: 38.9}), ((1024, 8192), {7: 3.92, 16: 108.1})]
)
def test_the_bounds_before_and_after_measuring_at_full_size(shape, table):
    certificate = ec.certify(ec.sensing_matrix(*shape, real=True, seed=0))
    for k, bound in table.items():
        assert 0.99 * bound < certificate.error_bound(k, 1) <= bound
    assert certificate.error_bound(k + 1, 1) is None
    assert f"BPDN error at t = {k}" in str(certificate)
    assert "error_bound" in {claim["claim"] for claim in as_json(certificate)["claims"]}
    truth, y = measured(A := certificate.frame.operator(), k, np.random.default_rng(0))
    x = fb.bpdn(A, y, SIGMA).x
    proof = ec.certify_recovery(certificate, y, x, SIGMA, sparsity=k)
    assert proof.support == tuple(np.flatnonzero(truth))
    assert np.linalg.norm(x - truth) <= proof.error <= 3 * SIGMA
    assert_accepted(proof.certificate)


@pytest.mark.parametrize(
    "matrix",
    [
        [[3]],
        np.eye(3) * [1, 2, 1e-40],
        ec.paley_frame(11),
        ec.etf(3, 6, real=True),
        ec.etf(7, 28).naimark_complement(),
        two_bases(np.random.default_rng(0), complex_=True),
        [[1, 0], [1, 0]],
        [[10**60 - 1, 10**60], [10**60, 10**60 + 1]],
    ],
)
def test_the_bound_is_finite_wherever_coherence_certifies(matrix):
    certificate = ec.certify(matrix)
    for k in range(1, certificate.shape[1] + 1):
        claim = {"claim": "sparsity_at_least", "reason": "coherence", "value": k}
        is_certified = certificate.shape[1] == 1 or status_with(certificate, claim) == "valid"
        assert (certificate.error_bound(k, 0.1, 0.1) is not None) == is_certified
        if not is_certified:
            break
        assert_accepted(certificate.with_error_bound(k, 0.1, 0.1))
        assert certificate.error_bound(k, 0) == 0


@pytest.mark.parametrize("seed", range(3))
def test_no_noise_takes_bpdn_past_the_bound(seed):
    rng = np.random.default_rng(seed)
    certificate, closest = ec.certify(A := two_bases(rng)), 0
    for support, tail in product(([0], [16], [0, 16], [16, 17]), (0, 3)):
        signs, bound = rng.choice([-1.0, 1], len(support)), certificate.error_bound(len(support), 1, tail)
        h, x = worst_step(A, support, signs, tail, rounds=2), np.zeros(19)
        rest = np.delete(h, support)
        x[np.delete(np.arange(19), support)] = -rest * min(1, tail / abs(rest).sum())
        x[support] = 1000 * signs
        error = np.linalg.norm(fb.bpdn(A, A @ (x + h / 2), 1).x - x)
        assert max(error, np.linalg.norm(h)) <= bound
        closest = max(closest, np.linalg.norm(h) / bound)
    assert closest > 0.5
    assert_only_just_valid(as_json(certificate.with_error_bound(2, 1, 3)))


def test_the_better_of_coherence_and_rip_is_taken():
    A = np.eye(8) + np.diag([0.3125], 7)
    plain, searched = ec.certify(A), ec.rip_constant(A, 6)
    assert plain.error_bound(3, 1) is None
    assert searched.certificate.error_bound(3, 2, 3) == pytest.approx(2 * searched.c1 + 3**0.5 * searched.c0)
    assert searched.certificate.error_bound(1, 1) == plain.error_bound(1, 1) < searched.c1
    with pytest.raises(ec.ExactCSError, match="for 3 entries"):
        plain.with_error_bound(3, 1)


@pytest.mark.parametrize("name", ["sparse", "rip"])
def test_a_bound_before_measuring_that_goes_too_far_is_rejected(name):
    content = fixture(name)
    claim = (content := content | {"claims": content["claims"][:-1]})["claims"][-1]
    assert (claim["claim"], status_if(content)) == ("error_bound", "valid")
    assert status_if(content, sparsity=claim["sparsity"] + 1) == "rejected"
    assert status_if(content, sigma=-1) == "malformed"
    lower, higher = ("value", "greatest_norm", "coherence"), ("sigma", "tail", "least_norm")
    for key in claim.keys() & {*lower, *higher}:
        assert (
            status_if(content, **{key: times(claim[key], 1 + (1e-9 if key in higher else -1e-9))})
            == "rejected"
        )


@pytest.mark.parametrize("seed", range(24))
def test_no_sparse_signal_on_any_support_passes_the_bound(seed):
    """Entries are sometimes lost in the noise, and x is sometimes dense, far off or 0."""
    rng = np.random.default_rng(seed)
    A, truth = two_bases(rng, complex_=seed % 2, spread=0.7), np.zeros(19, dtype=complex)
    truth[rng.choice(19, 2, replace=False)] = rng.choice([0, 0.3, 5, -9, 7j if seed % 2 else 7], 2)
    noise, sigma = rng.normal(size=16), 0.1 * np.linalg.norm(A, axis=0).mean()
    y = A @ truth + noise * (rng.uniform(0, 0.99) * sigma / np.linalg.norm(noise))
    x = truth * (seed % 5 > 0) + rng.choice([0, 0.001, 0.1]) * rng.normal(size=19)
    proof = ec.certify_recovery(A, y, x, sigma, sparsity=2)
    found = {pair: furthest_on(A, y, x, sigma, pair) for pair in combinations(range(19), 2)}
    found = {pair: distance for pair, distance in found.items() if distance is not None}
    assert max(found.values()) <= proof.error
    assert all(set(proof.support) <= set(pair) for pair in found)
    example = sum((A[:, j] * complex(z) for j, z in proof.example.items()), 0 * y)
    assert np.linalg.norm(example - y) <= sigma
    content = as_json(proof.certificate)
    assert_only_just_valid(content)
    for places in (seed % 4, 8 + seed, 256):  # coarse rounding must not help a forger
        assert status_if(content, value=times(max(found.values()), 0.999999), places=places) == "rejected"


@pytest.mark.parametrize("seed", range(8))
def test_no_nonnegative_signal_passes_the_bound(seed):
    rng = np.random.default_rng(seed)
    A = ec.polynomial_matrix(5, 40).to_numpy() * rng.uniform(0.5, 2, 40)
    A = A + 0.2j * rng.normal(size=A.shape) if seed % 2 else A
    truth, y = measured(A, 3, rng, nonnegative=True)
    small = np.eye(40)[seed] * 0.002  # an entry that is lost in the noise
    y, x = y + A @ small, truth + rng.normal(size=40) * 0.001 * (seed % 3)
    proof = ec.certify_recovery(A, y, x, SIGMA, nonnegative=True)
    found = furthest_nonnegative(np.r_[A.real, A.imag], np.r_[y.real, y.imag], x, SIGMA, rng)
    assert proof.error / 10 < found <= proof.error
    assert set(proof.support) == set(np.flatnonzero(truth))
    content = as_json(proof.certificate)
    assert_only_just_valid(content)
    for places in (seed, 12 + seed, 256):
        assert status_if(content, value=times(found, 0.999), places=places) == "rejected"


def test_pools_are_proved_far_beyond_their_worst_case():
    certificate, rng = (
        ec.certify(ec.sensing_matrix(48, 384, entries="binary", weight=6)),
        np.random.default_rng(0),
    )
    A, errors = certificate.frame.to_numpy(), []
    for _ in range(21):
        truth, y = measured(A, 6, rng, nonnegative=True)
        x = fb.bpdn(A, y, SIGMA, nonnegative=True).x
        errors.append(ec.certify_recovery(certificate, y, x, SIGMA, nonnegative=True).error or np.inf)
        assert np.linalg.norm(x - truth) <= errors[-1]
    assert (certificate.recoverable_sparsity.lower, np.median(errors) <= 12 * SIGMA) == (2, True)


def test_large_pools_are_never_written_out(monkeypatch):
    """With few columns a round, the bound is still that of one fit on all the columns of the dense matrix."""
    rng = np.random.default_rng(0)
    A = np.array([rng.permutation(40) < 4 for _ in range(300)], dtype=float).T
    truth, y = measured(A, 3, rng, nonnegative=True)
    monkeypatch.setattr("exactcs._certify.nonnegative_error._LEAST_ADDED", 300)
    expected = ec.certify_recovery(A, y, truth, SIGMA, nonnegative=True).error
    for name in ("_certify.nonnegative_error._LEAST_ADDED", "_matrices.sparse.matrix._SMALL"):
        monkeypatch.setattr(f"exactcs.{name}", 1)
    monkeypatch.setattr("exactcs._matrices.sparse.matrix._THIN", 1)
    monkeypatch.setattr("exactcs._matrices.sparse.matrix.SparseMatrix.to_numpy", None)
    proof = ec.certify_recovery(A, y, truth, SIGMA, nonnegative=True)
    assert as_json(proof.certificate)["matrix"]["kind"] == "sparse"
    assert float(proof.error) == pytest.approx(float(expected), rel=1e-4)
    assert_only_just_valid(as_json(proof.certificate))


@pytest.mark.parametrize("name", ["sparse", "rip", "nonnegative"])
def test_a_bound_after_measuring_that_goes_too_far_is_rejected(name):
    claim = (content := fixture(name))["claims"][-1]
    first, *others = claim["example"]
    changes = [
        {"value": times(claim["value"], 1 - 1e-9)},
        {"sigma": times(claim["sigma"], 1 + 1e-9)},
        {"support": [*claim["support"], 1]},
        {"estimate": [*claim["estimate"], [1, "1/1000"]]},
        {"measurements": claim["measurements"][:-1]},
        {"measurements": [9, *claim["measurements"][1:]]},
        {"example": others},
        {"example": [first, *others, [1, "-1/1000000000"]]},
        {"factor": {"shift": 0, "real": [], "imaginary": None}},
        {"factor": claim["factor"] | {"real": [[2**70]] * len(claim["centre"]), "imaginary": None}},
    ]
    if name == "nonnegative":
        (w,) = claim["dual"]["real"]
        changes += [
            {"dual": claim["dual"] | {"real": [[c - c // 10**6 for c in w]]}},
            {"dual": claim["dual"] | {"real": [[c - 2 ** claim["dual"]["shift"] // 10**9 for c in w]]}},
            {"example": [first, *others, [1, {"order": 4, "terms": [[1, "1/1000000000"]]}]]},
        ]
    else:
        changes += [{"sparsity": claim["sparsity"] + 1}]
    changes += [{"delta": times(claim["delta"], 1 - 1e-9)}] if name == "rip" else []
    assert status_if(content) == "valid"
    assert [change for change in changes if status_if(content, **change) != "rejected"] == []
    assert "ASSUMING that the signal" in str(checker.check_document(content, enumerate_supports=True))


def test_a_dual_vector_may_not_be_negative_on_the_centre():
    """A large entry there could then hide the mass elsewhere."""
    proof = ec.certify_recovery([[1, 0, 1], [0, 1, 2]], [1, 0], [1, 0, 0], 0.01, nonnegative=True)
    assert status_if(proof.certificate) == "valid"
    assert (
        status_if(proof.certificate, dual={"shift": 3, "real": [[-1, 16]], "imaginary": None}) == "rejected"
    )


@pytest.mark.parametrize("assumption", [{"sparsity": 1}, {"nonnegative": True}])
def test_a_forger_gains_nothing_from_the_centre_or_from_rounding(assumption):
    """The signals that fit are (z, 0) for z from 7 to 9, and some more if only non-negativity is assumed."""
    content = as_json(ec.certify_recovery(np.eye(2), [8, 0], [8, 0], 1, **assumption).certificate)
    moved = {"centre": [[0, "17/2"]], "estimate": [[0, "17/2"]]}
    assert status_if(content, value=4, **moved) == "valid"
    assert status_if(content, value="1499/1000", **moved) == "rejected"
    for places in range(12):  # this example misses y by just over sigma
        near = {"sigma": "1000005/1000000", "example": [[0, "900001/100000"]]}
        assert status_if(content, value=99, places=places, **near) == "rejected"
    lost = as_json(ec.certify_recovery(np.eye(2), [0.5, 0], [0.5, 0], 1, **assumption).certificate)
    forged = {"value": 99, "centre": [[0, "1/2"]], "factor": content["claims"][-1]["factor"]}
    assert status_if(lost, **forged) == "valid"
    assert status_if(lost, support=[0], **forged) == "rejected"


def irrational_scales():
    A = sympy.Matrix.hstack(sympy.eye(16), sympy.ones(16, 1) / 4)
    return ec.as_frame(A * sympy.diag(*[sympy.sqrt(2 + sympy.sqrt(2))] * 16, 2))


@pytest.mark.parametrize(
    "frame",
    [
        lambda: ec.design_frame(ec.projective_plane(3)).realify(),
        lambda: ec.paley_frame(43),
        lambda: ec.sensing_matrix(32, 100, entries="signs", seed=1),
        lambda: ec.as_frame(ec.polynomial_matrix(7, 49).to_scipy()),
        lambda: ec.as_frame(two_bases(np.random.default_rng(0)) * 1e-60),
        lambda: ec.as_frame(two_bases(np.random.default_rng(0)) * 1e60),
        irrational_scales,
    ],
)
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_every_kind_with_entries_at_any_scale(frame, scale):
    A = (frame := frame()).to_numpy()
    y, sigma = A[:, 3] * scale, 1e-3 * scale * np.linalg.norm(A[:, 3])
    proof = ec.certify_recovery(frame, y, {3: scale}, sigma, sparsity=1)
    assert (proof.support, float(proof.error)) == ((3,), pytest.approx(1e-3 * scale, rel=1e-6, abs=0))
    assert_accepted(proof.certificate)
    if proof := ec.certify_recovery(frame, y, {3: scale}, sigma, nonnegative=True):
        assert_accepted(proof.certificate)
    assert proof or A.real.min() < 0


def test_exact_measurements_need_no_noise():
    A = ec.polynomial_matrix(5, 25).to_numpy()
    y = A[:, 3] + 3 * A[:, 7]
    for assumption in ({"sparsity": 2}, {"nonnegative": True}):
        proof = ec.certify_recovery(A, y, {3: 1 + 1e-12, 7: 3}, 0, **assumption)
        assert (proof.example, proof.support) == ({3: 1, 7: 3}, (3, 7))
        assert 1e-12 < proof.error < 1e-10
        assert_accepted(proof.certificate)
        assert status_if(proof.certificate, example=[[3, 1], [7, f"{3 * 10**90 + 1}/{10**90}"]]) == "rejected"
    assert ec.certify_recovery(A, 0 * y, {}, 0.5, sparsity=2).example == {}


@pytest.mark.parametrize(
    ("matrix", "y", "assumption", "reason"),
    [
        (np.eye(3), [1, 1, 0], {"sparsity": 1}, "no signal with at most 1 .* found .* misses by 1"),
        (np.eye(3), [1, -1, 0], {"nonnegative": True}, "no non-negative signal was found"),
        ([[1, 0, 0], [0, 1, 0]], [1, 0], {"sparsity": 1}, "a column is zero"),
        ([[1, 0, 0], [0, 1, 0]], [1, 0], {"nonnegative": True}, "a column is zero"),
        ([[1, 0, 1], [0, 1, 0]], [1, 0], {"sparsity": 1}, "every 2 columns are independent"),
        ([[1, 0, -1], [0, 1, -1]], [1, 0], {"nonnegative": True}, "does not confine"),
        (np.eye(2), [1e200, 0], {"sparsity": 1}, "range"),
    ],
)
def test_nothing_is_vacuous_in_silence(matrix, y, assumption, reason):
    proof = ec.certify_recovery(matrix, y, {0: 1}, 0.01, **assumption)
    assert (bool(proof), proof.error, proof.support, proof.example) == (False, None, (), None)
    assert re.search(reason, proof.reason)
    assert proof.reason in str(proof)
    assert as_json(proof.certificate) == as_json(ec.certify(matrix))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"sparsity": None}, "name one assumption"),
        ({"nonnegative": True}, "name one assumption"),
        ({"nonnegative": "yes"}, "True or False"),
        ({"sparsity": 0}, "at least 1"),
        ({"sigma": -1}, "sigma must be"),
        ({"sigma": float("nan")}, "sigma must be"),
        ({"sigma": 1j}, "sigma must be"),
        ({"y": [1]}, "y has 1 entries, but the matrix has 2 rows"),
        ({"y": np.ma.array([1.0, 0], mask=[0, 1])}, "entry 1 of y"),
        ({"x": [1, float("inf")]}, "entry 1 of x"),
        ({"matrix": ec.from_gram(np.eye(2))}, "Gram matrix"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.certify_recovery(
            **{"matrix": np.eye(2), "y": [1, 0], "x": [1, 0], "sigma": 1, "sparsity": 1} | change
        )


def test_a_better_rip_bound_does_not_displace_one_that_a_proof_rests_on():
    plain, weak = ec.certify(A := np.eye(8) + np.diag([0.3125], 7)), RipByPruning(Fraction(1, 2), 6, ())
    x = np.array([1, 0, 2, 0, 0, 3, 0, 0])
    proof = ec.certify_recovery(
        ec.Certificate(plain.frame, ledger_of(plain).extended([weak])), A @ x, x, 0.01, sparsity=3
    )
    later = ledger_of(proof.certificate).extended([RipByPruning(Fraction(2, 5), 6, ())])
    assert weak in later.claims
    assert_accepted(ec.Certificate(plain.frame, later))
