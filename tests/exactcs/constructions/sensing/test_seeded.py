import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import pywt
from oracles import as_json, assert_accepted, brute_spark, float_overlaps

import exactcs as ec
import float_backend as fb
from exactcs import checker
from exactcs._matrices.frame import matrix_of

TESTS = Path(__file__).parents[3]


@pytest.mark.parametrize("request_", [{"rows": 64, "real": True}, {"rows": 57}, {"sparsity": 2}])
def test_no_seed_means_seed_0(request_):
    plain, seeded = (ec.sensing_matrix(cols=300, **request_, **seed) for seed in ({}, {"seed": 0}))
    assert np.array_equal(plain.to_numpy(), seeded.to_numpy())


def test_the_default_matrix_serves_a_real_trace():
    ecg, basis = pywt.data.ecg().astype(float), fb.wavelet_basis(1024, "db4")
    A = ec.sensing_matrix(256, 1024, real=True).operator()
    found = basis @ fb.basis_pursuit(A @ basis, A @ ecg, tol=1e-3).x
    assert np.linalg.norm(found - ecg) < 0.2 * np.linalg.norm(ecg)
    assert ec.certify(ec.sensing_matrix(64, 2048, real=True)).coherence * 8 == 1


def test_seeded_requests_keep_their_released_matrices_whatever_the_last_bits():
    """A digest may change only where the guarantee improves."""
    released = json.loads((TESTS / "fixtures" / "seeded-requests.json").read_text())
    command = [sys.executable, TESTS / "last_bits.py", str(len(released)), "1"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert list(map(json.loads, lines)) == released


def assert_valid(frame, shape, real):
    certificate, a = ec.certify(frame), frame.to_numpy()
    assert a.shape == shape
    assert a.dtype == float or not real
    assert np.allclose(np.linalg.norm(a, axis=0), 1)
    assert np.linalg.matrix_rank(a) == certificate.rank == shape[0]
    assert float(certificate.coherence) == pytest.approx(float_overlaps(a)[1], abs=1e-12)
    x = np.random.default_rng(0).normal(size=shape[1])
    assert np.allclose(frame.operator() @ x, a @ x)
    assert_accepted(certificate)
    return certificate


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("shape", [(2, 3), (6, 17), (16, 131), (30, 200), (33, 150), (60, 301), (140, 150)])
def test_a_shuffled_frame_is_what_its_certificate_says(shape, real):
    assert_valid(ec.sensing_matrix(*shape, real, seed=3), shape, real)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ec.chirp_frame(32).realify(),
        lambda: ec.chirp_frame(13).realify(),
        lambda: ec.singer_frame(4, 3).realify(),
        lambda: ec.design_frame(ec.projective_plane(4)).realify(),
        lambda: ec.mutually_unbiased_bases(13),
        lambda: ec.mutually_unbiased_bases(8).realify(),
        lambda: ec.chirp_frame(7, 3),
        lambda: ec.polynomial_matrix(7, 343),
    ],
)
def test_a_seeded_request_matches_the_rest_of_the_catalogue(make):
    frame = make()
    seeded = ec.sensing_matrix(*frame.shape, frame.is_real, seed=0)
    assert float_overlaps(seeded.to_numpy())[1] <= float_overlaps(frame.to_numpy())[1] + 1e-12


def unshuffled(frame):
    return ec.Frame(matrix_of(frame).inner)


def test_a_seed_only_signs_and_shuffles_the_columns():
    plain = unshuffled(ec.sensing_matrix(57, 456)).to_numpy()
    first, second = (ec.sensing_matrix(57, 456, seed=seed).to_numpy() for seed in (0, 1))
    for seeded in (first, second):
        products = (plain.conj().T @ seeded).real
        source, signs = abs(products).argmax(axis=0), products.max(axis=0) > 0.99
        assert sorted(source) == list(range(456))
        assert np.allclose(seeded, plain[:, source] * np.where(signs, 1, -1))
        assert 180 < signs.sum() < 276
        assert np.mean(np.diff(source) == 1) < 0.05
    assert not np.allclose(first, second)
    assert np.array_equal(first, ec.sensing_matrix(57, 456, seed=0).to_numpy())


def test_a_flat_field_keeps_its_energy():
    flat = np.ones(4096) / 64
    frame = ec.sensing_matrix(1024, 4096, True)
    plain, seeded = unshuffled(frame).operator() @ flat, frame.operator() @ flat
    assert np.linalg.norm(plain) < 0.5 < 0.9 < np.linalg.norm(seeded) < 1.1


def test_the_certificate_stays_small_and_the_export_checks(tmp_path):
    frame = ec.sensing_matrix(100, 600, True, seed=7)
    plain, seeded = ec.certify(unshuffled(frame)), ec.certify(frame)
    assert len(json.dumps(as_json(seeded))) < 1.1 * len(json.dumps(as_json(plain)))
    assert (seeded.spark, seeded.recoverable_sparsity) == (plain.spark, plain.recoverable_sparsity)
    seeded.save(tmp_path / "cert.json")
    for suffix in (".npy", ".mtx"):
        ec.write_matrix(seeded, tmp_path / f"A{suffix}")
        assert ec.check(tmp_path / "cert.json", matrix=tmp_path / f"A{suffix}").status == "valid"
    assert np.array_equal(ec.read_matrix(tmp_path / "cert.json").to_numpy(), seeded.frame.to_numpy())
    ec.write_matrix(ec.sensing_matrix(100, 600, True, seed=8), tmp_path / "B.npy")
    assert ec.check(tmp_path / "cert.json", matrix=tmp_path / "B.npy").status == "rejected"
    forged = as_json(seeded)
    forged["matrix"]["seed"] = 8  # so that its null vector is on the wrong columns
    assert checker.check_document(forged).status == "rejected"


def test_algorithm_13_and_the_searches_see_through_the_shuffle():
    frame = ec.sensing_matrix(133, 1596, seed=1)
    x = np.zeros(1596)
    x[[5, 6, 7, 900]] = 1, -1, 1, 1
    assert np.allclose(fb.threshold_decode(frame, frame.operator() @ x, 12).x, x)
    bounds = ec.spark(ec.sensing_matrix(31, 186, seed=1), 300)
    assert (bounds.lower, bounds.upper) == (9, 9)  # as for PG(2,5) in its own order
    assert_accepted(bounds.certificate)
    small = ec.sensing_matrix(6, 16, True, seed=2)
    assert ec.spark(small, 300).lower == brute_spark(small.to_numpy())


ROOTS = {"signs": 2, "qpsk": 4}


@pytest.mark.parametrize(
    "shape", [(2, 3), (3, 9), (9, 10), (12, 16), (21, 33), (40, 63), (50, 333), (67, 256)]
)
def test_entries_keep_to_their_alphabet(shape):
    coherences = []
    for entries in ("signs", "qpsk", "unimodular"):
        frame = ec.sensing_matrix(*shape, entries=entries)
        coherences.append(float(assert_valid(frame, shape, entries == "signs").coherence))
        phases = frame.to_numpy() * shape[0] ** 0.5
        assert np.allclose(phases ** ROOTS[entries] if entries in ROOTS else abs(phases), 1)
    assert coherences[2] <= coherences[1] + 1e-12 <= coherences[0] + 2e-12 <= 2.2 / shape[0] ** 0.5


@pytest.mark.parametrize(("shape", "inverse"), [((64, 2048), 8), ((256, 1024), 16)])
def test_kerdock_shapes(shape, inverse):
    assert assert_valid(ec.sensing_matrix(*shape, entries="signs"), shape, True).coherence * inverse == 1


@pytest.mark.parametrize("options", [{"seed": 0}, {"seed": 0, "real": True}, {"entries": "signs"}])
def test_rows_for_a_sparsity(options):
    frame = ec.sensing_matrix(cols=300, sparsity=3, **options)
    assert ec.certify(frame).recoverable_sparsity.lower >= 3
    assert frame.shape[0] <= 64


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": -1}, "seed must be at least 0"),
        ({"seed": 2**64}, "seed must be at most"),
        ({"seed": 0.5}, "seed must be an integer"),
        ({"entries": "ternary"}, "entries must be"),
        ({"entries": "qpsk", "real": True}, "are complex"),
        ({"entries": "signs", "rows": 10**4 + 1, "cols": 10**6}, "limit"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.sensing_matrix(**{"rows": 10, "cols": 20} | options)
