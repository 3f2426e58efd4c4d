"""Bounds from a probe, against the true error, on hard signals, and against misuse."""

import copy
import json
from fractions import Fraction

import numpy as np
import pytest
import pywt
import scipy.sparse.linalg
from scipy.stats import binom, chi2

import exactcs as ec
import float_backend as fb
from exactcs._certify.certificate import ledger_of
from exactcs._certify.document import document
from exactcs._certify.estimate import threshold_for
from exactcs._checker.kinds.probe import Probe
from exactcs._checker.supervisor.interface import check_document

PROBE = ec.probe(64, 35, seed=5)
P = PROBE.to_numpy()
SIGNAL = np.sin(np.arange(35))


def saved(proof):
    return json.loads(json.dumps(document(proof.certificate.frame, ledger_of(proof.certificate).claims)))


@pytest.fixture(scope="module")
def honest():
    return saved(ec.certify_estimate(PROBE, P @ SIGNAL, SIGNAL.round(1), 0.1))


def test_the_checker_has_the_same_signs_and_they_depend_on_the_whole_request():
    assert [list(Probe(64, 35, 5).core(j).values()) for j in range(35)] == P.T.tolist()
    assert abs(P.mean()) < 0.1
    for other in (ec.probe(65, 35, 5), ec.probe(64, 36, 5), ec.probe(64, 35, 6)):
        assert abs((other.to_numpy()[:64, :35] * P).mean()) < 0.1


def test_a_fresh_seed_is_new_and_is_told(caplog):
    first, second = ec.probe(64, 35), ec.probe(64, 35)
    assert first.seed != second.seed
    assert f"probe(64, 35, seed={first.seed})" in caplog.text
    assert np.array_equal(ec.probe(64, 35, first.seed).to_numpy(), first.to_numpy())


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200, 1j])
@pytest.mark.parametrize("shape", [(35,), (5, 7), (5, 7, 3)])
def test_the_bound_is_that_of_the_lemma(scale, shape):
    rng = np.random.default_rng(0)
    signal, error = rng.normal(size=(2, *shape))
    readings = np.squeeze(P @ signal.reshape(35, -1)) * scale
    proof = ec.certify_estimate(PROBE, readings, (signal + error) * scale, 2 * abs(scale), risk=0.01)
    expected = (np.linalg.norm(P @ error.reshape(35, -1)) + 2) / np.sqrt(
        3 * float(threshold_for(64, proof.risk)[0])
    )
    assert float(proof.error) / abs(scale) == pytest.approx(expected, rel=1e-9)
    assert np.linalg.norm(error) < expected
    content = saved(proof)
    assert check_document(content)
    content["claims"][0]["value"] = "{}/{}".format(
        *(proof.error * (1 - Fraction(1, 10**9))).as_integer_ratio()
    )
    assert check_document(content).status == "rejected"


@pytest.mark.parametrize(
    ("x", "signal"), [(0 * SIGNAL, SIGNAL), (SIGNAL, 1j * SIGNAL), (0 * SIGNAL, 0 * SIGNAL)]
)
def test_an_estimate_may_be_zero_or_of_another_field(x, signal):
    proof = ec.certify_estimate(PROBE, P @ signal, x, 0)
    assert proof.error > np.linalg.norm(x - signal)
    assert check_document(saved(proof))


@pytest.mark.parametrize("rows", [20, 64, 128, 1024])
@pytest.mark.parametrize("risk", [0.5, 0.01])
def test_the_threshold_is_safe_for_the_laws_that_are_known_exactly(rows, risk):
    """Two equal entries are read as 0 or ±2. Very many are read as a Gaussian."""
    threshold, a = threshold_for(rows, Fraction(risk))
    level = 3 * float(threshold)
    b = np.arange(a)
    assert binom.pmf(b, rows, 1 / 3) @ (a - b) ** 2 / float(a - threshold) ** 2 == pytest.approx(
        risk, rel=0.01
    )
    assert binom.cdf(level // 2, rows, 1 / 2) <= risk
    assert chi2.cdf(level, rows) <= risk


@pytest.mark.parametrize("entries", [2, 3, 4, 30])
def test_at_a_large_risk_it_fails_sometimes_but_no_more_often(entries):
    h, seeds = np.ones(entries), range(250)
    probes = (ec.probe(6, entries, seed) for seed in seeds)
    bounds = [ec.certify_estimate(each, each.to_numpy() @ h, 0 * h, 0, risk=0.5).error for each in probes]
    assert 0 < sum(bound**2 < entries for bound in bounds) <= 0.5 * len(seeds)


def test_an_ecg_gets_a_bound_within_twice_its_error():
    ecg, basis = pywt.data.ecg().astype(float), fb.wavelet_basis(1024, "db4")
    A, probe = ec.sensing_matrix(256, 1024, real=True).operator(), ec.probe(128, 1024, seed=0)
    x = basis @ fb.basis_pursuit(A @ basis, A @ ecg, tol=1e-3).x
    proof = ec.certify_estimate(probe, probe.operator() @ ecg, x, 0)
    assert 1 < proof.error / np.linalg.norm(x - ecg) < 2


@pytest.mark.parametrize(
    "change",
    [
        lambda content, claim: claim.update(threshold=str(Fraction(claim["threshold"]) + Fraction(1, 500))),
        lambda content, claim: claim.update(threshold=63),
        lambda content, claim: claim.update(level=2**31),
        lambda content, claim: claim.update(risk="1/1000000000"),
        lambda content, claim: claim.update(sigma=1),
        lambda content, claim: claim.update(imaginary=claim["real"]),
        lambda content, claim: claim["real"].pop(),
        lambda content, claim: claim["measurements"].pop(),
        lambda content, claim: claim["measurements"].reverse(),
        lambda content, claim: content["matrix"].update(seed=6),
        lambda content, claim: content.update(matrix=document(ec.as_frame(P), None)["matrix"]),
    ],
)
def test_a_forgery_is_rejected(honest, change):
    change(content := copy.deepcopy(honest), content["claims"][0])
    assert check_document(content).status == "rejected"


def test_a_rounding_that_is_fitted_to_the_readings_gains_nothing():
    """The estimate 0 is within a unit of the signal, which is stored in its place."""
    (content := saved(ec.certify_estimate(PROBE, P.sum(axis=1), np.ones(35), 0)))["claims"][0].update(
        unit=1, real=[1] * 35, value=5
    )
    assert check_document(content).status == "rejected"


def test_only_a_certificate_of_estimates_may_lack_the_usual_claims(honest):
    claims = [*honest["claims"], {"claim": "rank", "value": 35}]
    assert check_document(honest | {"claims": claims}).status == "malformed"
    certificate = ec.certify_estimate(PROBE, P @ SIGNAL, SIGNAL, 0).certificate
    for question in (lambda c: c.spark, lambda c: c.recoverable_sparsity, lambda c: ec.certify_typical(c, 1)):
        with pytest.raises(ec.ExactCSError, match="only about an estimate"):
            question(certificate)


def test_no_line_calls_it_plainly_proved(honest):
    _, line, last = str(check_document(honest)).splitlines()
    assert line.startswith("  proved up to a risk of 0.000001 for each estimate")
    assert "ASSUMING that neither the signal nor the estimate x depends on the probe" in line
    assert last.startswith("VALID: up to a risk of 0.000001 for each try, and if no estimate saw the probe,")
    assert check_document(honest | {"claims": honest["claims"] * 3}).risk == Fraction(3, 10**6)


@pytest.mark.parametrize(
    "solve",
    [
        lambda y: fb.bpdn(PROBE, y, 0.1),
        lambda y: fb.omp(PROBE.operator() @ fb.dct_basis(35), y),
        lambda y: fb.total_variation(PROBE.operator(), y, 0.1, (5, 7)),
        lambda y: scipy.sparse.linalg.lsqr(PROBE.operator(), y),
    ],
)
def test_no_solver_is_served_by_a_probe(solve):
    with pytest.raises(ec.ExactCSError, match="kept from the solver"):
        solve(P @ SIGNAL)


def test_its_rows_can_be_streamed():
    assert np.array_equal((PROBE.operator().H @ np.eye(64, 16, -48)).T, P[48:])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"probe": ec.sensing_matrix(32, 64, entries="signs", integers=True)}, "no other matrix"),
        ({"probe": P}, "NAME.probe.json"),
        ({"probe": ec.probe(20, 35, 0)}, "too short"),
        ({"readings": np.ones(63)}, "64 rows"),
        ({"readings": np.ones((64, 3)), "x": np.ones((3, 35))}, "last axis"),
        ({"x": np.ones(36)}, "35 entries"),
        ({"x": SIGNAL * np.nan}, "finite"),
        ({"x": [[1], [1, 2]]}, "finite"),
        ({"x": np.ma.masked_less(SIGNAL, 0)}, "masked"),
        ({"sigma": -1}, "sigma"),
        ({"risk": 1}, "risk"),
    ],
)
def test_bad_arguments_are_named(change, cause):
    with pytest.raises(ec.ExactCSError, match=cause):
        ec.certify_estimate(**{"probe": PROBE, "readings": P @ SIGNAL, "x": SIGNAL, "sigma": 0} | change)


@pytest.mark.parametrize("name", ["P.npy", "P.csv", "P.probe.json"])
def test_an_export_keeps_the_seed_and_no_other_probe_replaces_it(tmp_path, name):
    for _ in range(2):
        ec.write_matrix(PROBE, tmp_path / name)
    with pytest.raises(ec.ExactCSError, match="seed of another probe"):
        ec.write_matrix(ec.probe(64, 35), tmp_path / name)
    assert np.array_equal(ec.read_matrix(tmp_path / name).to_numpy(), P)
    assert ec.certify_estimate(ec.read_matrix(tmp_path / "P.probe.json"), P @ SIGNAL, SIGNAL, 0).error < 1e-9
    ec.write_matrix(other := ec.probe(64, 35), tmp_path / name, force=True)
    assert str(other.seed) in ec.read_matrix(tmp_path / "P.probe.json").name
