"""Rounded exports, in float32 above all, and what their certificate proves of them."""

import json
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import exactcs as ec
from exactcs import checker
from exactcs._cli.app import run

FRAMES = {
    "real": lambda: ec.sensing_matrix(40, 90, real=True),
    "complex": lambda: ec.sensing_matrix(25, 60),
    "known by its Gram matrix": lambda: ec.etf(7, 14, real=True),
}
LOADERS = {
    ".npy": np.load,
    ".npz": lambda path: scipy.sparse.load_npz(path).toarray(),
    ".mat": lambda path: scipy.io.loadmat(path)["A"],
}


@pytest.mark.parametrize("suffix", LOADERS)
@pytest.mark.parametrize("name", FRAMES)
def test_the_checker_derives_the_sparsity_that_the_stored_floats_have(tmp_path, name, suffix):
    frame, path = FRAMES[name](), tmp_path / f"A{suffix}"
    export, stored = ec.write_matrix(frame, path, dtype=np.float32), LOADERS[suffix](path)
    assert stored.dtype == (np.float32 if frame.is_real else np.complex64)
    assert np.array_equal(stored, frame.to_numpy().astype(stored.dtype))
    assert export.relative_error == Fraction(2 if export.is_up_to_rotation else 1, 2**23)
    assert 0 < export.recoverable_sparsity == ec.certify(stored).recoverable_sparsity.lower
    report = ec.check(ec.certify(frame), matrix=path)
    assert report
    assert f"only that every {export.recoverable_sparsity}-sparse" in report.proved[-2]


def test_a_guarantee_that_only_float64_keeps_is_not_stated_of_float32(tmp_path):
    """Two entries need a coherence below 1/3, and this one is a billionth below."""
    mu = Fraction(1, 3) - Fraction(1, 10**9)
    certificate = ec.certify(ec.from_gram([[1 if i == j else mu for j in range(5)] for i in range(5)]))
    assert ec.write_matrix(certificate, tmp_path / "A.npy").recoverable_sparsity == 2
    assert ec.write_matrix(certificate, tmp_path / "A.npy", dtype="float32").recoverable_sparsity == 1
    assert "only that every 1-sparse" in ec.check(certificate, matrix=tmp_path / "A.npy").proved[-2]


@pytest.mark.parametrize("name", FRAMES)
def test_another_file_in_single_precision_is_rejected(tmp_path, name):
    frame, path = FRAMES[name](), tmp_path / "A.npy"
    ec.certify(frame).save(tmp_path / "cert.json")
    ec.write_matrix(frame, path, dtype="float32")
    assert checker.check_file(tmp_path / "cert.json", matrix=path).status == "valid"
    np.save(path, np.load(path) * np.float32(1 + 2**-21))
    report = checker.check_file(tmp_path / "cert.json", matrix=path)
    assert report.status == "rejected"
    assert "off by over 2^-2" in report.failure


def test_the_error_of_an_estimate_is_not_proved_of_a_rounded_file(tmp_path):
    frame, x = FRAMES["real"](), np.eye(90)[3]
    proof = ec.certify_recovery(frame, frame.to_numpy() @ x, x, sigma=1e-12, sparsity=1)
    ec.write_matrix(frame, tmp_path / "A.npy", dtype="float32")
    report = ec.check(proof.certificate, matrix=tmp_path / "A.npy")
    assert report.status == "rejected"
    assert "recovery_error" in report.failure


def test_a_proof_about_the_stored_floats_is_of_their_file(tmp_path):
    A, x = FRAMES["real"]().to_numpy().astype(np.float32), np.eye(90)[3]
    np.save(tmp_path / "A.npy", A)
    report = ec.check(ec.certify_recovery(A, A @ x, x, 0, sparsity=1).certificate, matrix=tmp_path / "A.npy")
    assert (report.status, report.proved[-1]) == ("valid", "the exported file is exactly this matrix")


@pytest.mark.parametrize(("sigma", "status"), [(0, "rejected"), (100, "rejected"), (10**4, "valid")])
def test_rounding_in_float64_must_be_small_beside_the_noise(tmp_path, sigma, status):
    """Measured with the file, the signal that gives y is 0.44 from the estimate."""
    y = [10**15, 0, 0]
    np.save(tmp_path / "A.npy", np.eye(3) * (1 + 2**-51))
    proof = ec.certify_recovery(np.eye(3), y, y, sigma, sparsity=1)
    assert ec.check(proof.certificate, matrix=tmp_path / "A.npy").status == status


def test_a_file_that_rounding_made_singular_is_not_said_to_recover(tmp_path):
    np.save(tmp_path / "A.npy", np.ones((2, 2)))
    report = ec.check(ec.certify([[1, 1], [1, 1 + Fraction(1, 10**16)]]), matrix=tmp_path / "A.npy")
    assert report.proved[-2].startswith("the lines above are of the exact matrix")
    assert "only that every 0-sparse" in report.proved[-2]


@pytest.mark.parametrize("name", ["A.npy", "A.csv", "A.mtx"])
def test_a_file_with_a_vector_on_each_row_is_compared_transposed(tmp_path, name):
    A = np.array([[1, 2, 0], [0, 1, 3], [5, 0, 0.5]])
    ec.write_matrix(A.T, tmp_path / name)
    assert ec.check(ec.certify(A), matrix=tmp_path / name, transpose=True).status == "valid"
    assert ec.check(ec.certify(A.T), matrix=tmp_path / name, transpose=True).status == "rejected"


def test_what_float32_holds_exactly_loses_nothing(tmp_path):
    frame = ec.sensing_matrix(16, 64, entries="signs", integers=True)
    assert ec.write_matrix(frame, tmp_path / "A.npy", dtype="float32").relative_error == 0
    report = ec.check(ec.certify(frame), matrix=tmp_path / "A.npy")
    assert report.proved[-1] == "the exported file is exactly this matrix"


@pytest.mark.parametrize(
    ("entry", "name", "options", "message"),
    [
        (1e-42, "A.npy", {}, "too small for float32"),
        (1e42, "A.npz", {}, "too large"),
        (2**24 + 1, "A.npy", {"integers": True}, "too large"),
        (1, "A.csv", {}, "must end in .npy"),
        (1, "A.npy", {"dtype": "float16"}, "float64 or float32"),
    ],
)
def test_what_float32_cannot_hold_is_refused(tmp_path, entry, name, options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.write_matrix([[1, 0, entry], [0, 1, 1]], tmp_path / name, **{"dtype": "float32", **options})
    assert not list(tmp_path.iterdir())


def test_the_command_writes_float32_beside_a_certificate_that_names_its_release(tmp_path, capsys):
    out, certificate = tmp_path / "A.npy", tmp_path / "A.cert.json"
    assert (
        run(["build", "--rows", "40", "--cols", "90", "--real", "--out", str(out), "--dtype", "float32"]) == 0
    )
    assert "within 2^-23" in capsys.readouterr().err
    assert np.load(out).dtype == np.float32
    assert run(["check", str(certificate), "--matrix", str(out)]) == 0
    document = json.loads(certificate.read_text())
    assert document["written_by"] == f"exactcs {ec.__version__}"
    assert checker.check_document(document | {"written_by": 4}).status == "malformed"
