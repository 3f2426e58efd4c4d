import errno
import json
import os
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from oracles import as_json

import exactcs as ec
from exactcs import checker

FIXTURES = Path(__file__).parents[2] / "fixtures"
FRAMES = {
    "complex": ec.design_frame(ec.projective_plane(4)),
    "real form": ec.simplex_frame(ec.pbd_with_one_five(11)).normalize_rows().realify(),
    "hartley": ec.sensing_matrix(5, 300, real=True),
    "entries": ec.mutually_unbiased_bases(3),
}
LOADERS = {
    ".npy": np.load,
    ".npz": scipy.sparse.load_npz,
    ".mtx": scipy.io.mmread,
    ".mat": lambda path: scipy.io.loadmat(path)["A"],
    ".csv": lambda path: np.loadtxt(path, dtype=complex, delimiter=","),
}


@pytest.mark.parametrize("suffix", LOADERS)
@pytest.mark.parametrize("name", FRAMES)
def test_exports_open_elsewhere_and_check(tmp_path, name, suffix):
    certificate, path = ec.certify(FRAMES[name]), tmp_path / f"A{suffix}"
    export = ec.write_matrix(FRAMES[name], path)
    assert np.array_equal(scipy.sparse.coo_array(LOADERS[suffix](path)).toarray(), FRAMES[name].to_numpy())
    assert export.relative_error == Fraction(1, 2**50)
    certificate.save(tmp_path / "cert.json")
    assert "exported file" in ec.check(tmp_path / "cert.json", matrix=path).proved[-1]


def test_the_rounded_matrix_keeps_the_guarantee_that_is_stated(tmp_path):
    export = ec.write_matrix(FRAMES["complex"], tmp_path / "A.npy")
    assert (
        export.recoverable_sparsity
        == ec.certify(ec.read_matrix(tmp_path / "A.npy")).recoverable_sparsity.lower
        == 2
    )


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda a: a * (1 + 2**-48), "off by"),
        (lambda a: a.conj(), "off by"),
        (lambda a: a.astype(np.complex64).astype(complex), "off by"),
        (lambda a: np.where(a == 0, 1e-300, a), "should be zero"),
        (lambda a: np.where(a == a[0, 0], 0, a), "should not be zero"),
        (lambda a: np.where(a == a[0, 0], np.nan, a), "not finite"),
        (lambda a: a[:, :-1], "shape"),
    ],
)
def test_a_different_file_is_rejected(tmp_path, spoil, message):
    ec.certify(FRAMES["complex"]).save(path := tmp_path / "cert.json")
    np.save(tmp_path / "A.npy", spoil(FRAMES["complex"].to_numpy()))
    for report in (
        ec.check(path, matrix=tmp_path / "A.npy"),
        checker.check_file(path, matrix=tmp_path / "A.npy"),
    ):
        assert (report.status, message in report.failure) == ("rejected", True)


@pytest.mark.parametrize("name", FRAMES)
def test_saved_frames_are_exact(tmp_path, name):
    assert ec.write_matrix(FRAMES[name], tmp_path / "frame.json").relative_error == 0
    assert as_json(ec.certify(ec.read_matrix(tmp_path / "frame.json"))) == as_json(ec.certify(FRAMES[name]))


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("name", ["old.json", "old.npy", "old.csv"])
def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch, failure, name):
    def fail(_):
        raise failure

    (tmp_path / name).write_text("precious")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises((ec.ExactCSError, KeyboardInterrupt)):
        ec.write_matrix(FRAMES["complex"], tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "precious")]


def test_subnormal_entries_are_not_written_as_text(tmp_path):
    for name in ("a.csv", "a.mtx"):
        with pytest.raises(ec.ExactCSError, match="subnormal"):
            ec.write_matrix([[1e-310, 1.0]], tmp_path / name)


def test_bad_destinations(tmp_path):
    for path, message in [
        (tmp_path / "A.xls", "must end in"),
        (tmp_path / "none" / "A.npy", "cannot write"),
        (3, "path"),
    ]:
        with pytest.raises(ec.ExactCSError, match=message):
            ec.write_matrix(FRAMES["complex"], path)


@pytest.mark.parametrize(
    ("name", "shape", "coherence"),
    [("design", (7, 21), 1 / 3), ("harmonic", (3, 7), 2**0.5 / 3), ("entries", (9, 11), None)],
)
def test_version_1_certificates_still_open(name, shape, coherence):
    path = FIXTURES / f"certificate-v1-{name}.json"
    assert ec.check(path, enumerate_supports=True).status == "valid"
    certificate = ec.certify(ec.read_matrix(path))
    assert certificate.shape == shape
    assert coherence is None or float(certificate.coherence) == pytest.approx(coherence)


@pytest.mark.parametrize("name", ["design", "harmonic", "entries", "binary"])
def test_version_1_certificates_are_read_whole(name):
    path = FIXTURES / f"certificate-v1-{name}.json"
    certificate = ec.read_certificate(path, enumerate_supports=True)
    proved = ec.check(certificate, enumerate_supports=True).proved
    # Reading certifies the matrix again, which may add bounds that the file lacks.
    assert set(proved) >= set(ec.check(path, enumerate_supports=True).proved)
    assert ec.check(ec.read_certificate(path)).status == "valid"  # without what was not checked


def test_reading_believes_no_claim(tmp_path):
    document = as_json(ec.certify([[2, 0, 1], [0, 2, 1]]))
    document["matrix"] |= {"rows": [[1, 0, "1/2"], [0, 1, "1/2"]], "column_scales_squared": [4, 4, 4]}
    document["claims"].append(
        {"claim": "not_unique_minimiser", "signal": [[2, 1]], "null_vector": [[0, 1], [1, 1], [2, -2]]}
    )
    (path := tmp_path / "cert.json").write_text(json.dumps(document))
    assert "{2: 1} is not the unique" in ec.check(ec.read_certificate(path)).proved[-1]
    document["claims"].append({"claim": "sparsity_at_least", "value": 1, "reason": "coherence"})
    path.write_text(json.dumps(document))
    with pytest.raises(ec.ExactCSError, match="does not accept"):
        ec.read_certificate(path)


def test_the_fixtures_hold_every_kind_of_claim_and_of_matrix():
    documents = [json.loads(path.read_text()) for path in FIXTURES.glob("certificate-v*.json")]
    claims = {
        (claim["claim"], claim.get("reason", claim.get("name")))
        for document in documents
        for claim in document["claims"]
    }
    assert claims == {(kind, reason) for kind, reasons in checker.CLAIMS.items() for reason in reasons}
    matrices = [document["matrix"] for document in documents]
    assert {m["kind"] for m in matrices + [m.get("matrix", m) for m in matrices]} == set(checker.MATRICES)


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("certificate-v[234]-*.json")), ids=lambda path: path.stem
)
def test_later_certificates_are_read_whole(path):
    stored = ec.check(path, enumerate_supports=True)
    again = ec.check(ec.read_certificate(path, enumerate_supports=True), enumerate_supports=True)
    assert (stored.status, again.status) == ("valid", "valid")
    assert set(stored.proved) <= set(again.proved)


def test_a_version_2_frame_opens():
    a = ec.read_matrix(FIXTURES / "frame-v2.json").to_numpy()
    assert np.allclose(abs(a.conj().T @ a), (1 + 2 * np.eye(28)) / 3)


def test_a_budget_that_runs_out_is_neither_a_rejection_nor_a_loss(tmp_path):
    ec.rip_constant([[1, 0, 1], [0, 1, 1]], 2).certificate.save(path := tmp_path / "cert.json")
    assert ec.check(path, budget=1e-9).status == "incomplete"
    with pytest.raises(ec.ExactCSError, match="budget"):
        ec.read_certificate(path, budget=1e-9)
    with pytest.raises(ec.ExactCSError, match="positive number"):
        ec.check(path, budget=0)


def test_a_version_1_frame_still_opens(tmp_path):
    frame = ec.read_matrix(FIXTURES / "frame-v1.json")
    triangle = np.array([[1, 1, 1, 1, 0, 0], [1, -1, 0, 0, 1, 1], [0, 0, 1, -1, 1, -1]]) / 2**0.5
    assert np.allclose(frame.to_numpy(), triangle)
    (tmp_path / "new.json").write_text(
        (FIXTURES / "frame-v1.json").read_text().replace('"version": 1', '"version": 5')
    )
    with pytest.raises(ec.ExactCSError, match="version 5"):
        ec.read_matrix(tmp_path / "new.json")
