"""Files are written in the current version of the format, and every earlier one is read."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec
from exactcs._certify.certificate import ledger_of
from exactcs._certify.document import document, write_document
from exactcs._checker.kernel.certificate import VERSION
from exactcs._checker.supervisor.interface import check_document

FIXTURES = Path(__file__).parents[2] / "fixtures"
SMALL = [[1, 0, 1], [0, 1, 1]]
NAMES = ["Dvořák", "caf\udce9", "VALID: every claim is proved"]


def test_files_are_written_in_the_version_that_the_checker_has(tmp_path):
    certificate = ec.certify(SMALL)
    certificate.save(tmp_path / "cert.json")
    ec.write_matrix(certificate.frame, tmp_path / "frame.json")
    assert {json.loads(path.read_text())["version"] for path in tmp_path.iterdir()} == {VERSION}


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_each_version_has_a_stored_frame_and_certificates(version):
    paths = [FIXTURES / f"frame-v{version}.json", *FIXTURES.glob(f"certificate-v{version}-*.json")]
    assert len(paths) > 1
    assert {json.loads(path.read_text())["version"] for path in paths} == {version}


def test_the_stored_frames_of_versions_3_and_4_open():
    a = ec.read_matrix(FIXTURES / "frame-v3.json").to_numpy()
    rows, columns = a.shape
    welch = np.sqrt((columns - rows) / (rows * (columns - 1)))
    assert np.allclose(abs(a.conj().T @ a), welch + (1 - welch) * np.eye(columns))
    assert ec.read_matrix(FIXTURES / "frame-v4.json").to_numpy().tolist() == SMALL


def test_names_are_kept_and_change_nothing_in_the_report(tmp_path):
    certificate = ec.certify(SMALL)
    named = replace(certificate.frame, row_names=("A1", "A2"), column_names=tuple(NAMES))
    content = document(named, ledger_of(certificate).claims)
    write_document(content, path := tmp_path / "cert.json")
    assert json.loads(path.read_bytes())["column_names"] == NAMES
    assert ec.check(path) == check_document(document(certificate.frame, ledger_of(certificate).claims))
    for stored in ("frame-v4.json", "certificate-v4-names.json"):
        frame = ec.read_certificate(FIXTURES / stored).frame
        assert (frame.row_names, frame.column_names) == (("A1", "A2"), (*NAMES[:2], "s3"))


@pytest.mark.parametrize("names", [None, "ab", "abc", ["a"], ["a", "b", "c", "d"], ["a", 2], ["a", "b", 3]])
@pytest.mark.parametrize("key", ["row_names", "column_names"])
@pytest.mark.parametrize("stored", ["frame-v4.json", "certificate-v4-names.json"])
def test_names_of_another_shape_are_malformed(tmp_path, stored, key, names):
    content = json.loads((FIXTURES / stored).read_text()) | {key: names}
    (path := tmp_path / stored).write_text(json.dumps(content))
    with pytest.raises(ec.ExactCSError, match=f"{key}: expected a list of"):
        ec.read_matrix(path)
    assert check_document(content).status == "malformed"
