"""A file that is the matrix without its scale."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from oracles import as_json
from typer.testing import CliRunner

import exactcs as ec
from exactcs._checker.kernel.certificate import CLAIMS
from exactcs._checker.kernel.exports import SCALE_FREE
from exactcs._checker.supervisor.interface import check_document
from exactcs._cli.app import app

INPUTS, FIXTURES = Path(__file__).parent / "inputs", Path(__file__).parents[2] / "fixtures"
RESTRICTED = "of the certified matrix, not of the file: "
ERROR_BOUND = INPUTS / "scaled_error.cert.json", INPUTS / "scaled_error.npy"
RELEASED = FIXTURES / "certificate-v2-integers.json", FIXTURES / "integers.npy"


def export_of(array):
    return array.shape, [{i: (z.real, z.imag) for i, z in enumerate(c) if z} for c in array.T.tolist()], False


def test_an_error_bound_that_is_too_small_for_the_file_is_not_valid():
    report = ec.check(ERROR_BOUND[0], matrix=ERROR_BOUND[1])
    assert (report.status, "claim 17 (error_bound) is not proved of" in report.failure) == ("rejected", True)
    assert report.proved[17].startswith(RESTRICTED + "with noise")
    assert "the coherence is 1/4" in report.proved
    # Noise of norm 1 along the first column, of norm 4, is taken for a signal 1/4 away.
    assert np.linalg.norm(np.load(ERROR_BOUND[1])[:, 0]) == 4
    assert Fraction(json.loads(ERROR_BOUND[0].read_text())["claims"][17]["value"]) < Fraction(1, 4)


def test_a_released_pair_is_valid_and_says_what_is_not_of_the_file():
    report = ec.check(RELEASED[0], matrix=RELEASED[1])
    assert report.status == "valid"
    restricted = [line.removeprefix(RESTRICTED) for line in report.proved if line.startswith(RESTRICTED)]
    assert "every column has norm 1" in restricted
    assert set(np.linalg.norm(np.load(RELEASED[1]), axis=0)) == {4}
    words = ("norm ", "tight", "RIP", "stable")
    assert restricted == [
        line for line in ec.check(RELEASED[0]).proved if any(word in line for word in words)
    ]


@pytest.mark.parametrize(("pair", "status"), [(ERROR_BOUND, 1), (RELEASED, 0)])
def test_a_written_checker_says_the_same(tmp_path, pair, status):
    arguments = [str(pair[0]), "--matrix", str(pair[1]), "--plain"]
    ours = CliRunner().invoke(app, ["check", *arguments, "--write-checker", str(tmp_path / "r.py")])
    theirs = subprocess.run(
        [sys.executable, "-I", "-S", tmp_path / "r.py", *arguments], capture_output=True, text=True
    )
    assert (ours.exit_code, theirs.returncode, theirs.stdout) == (status, status, ours.stdout)


@pytest.mark.parametrize("scale", ["1/9", 9])
def test_a_proof_of_recovery_is_never_about_a_multiple(tmp_path, scale):
    core = np.array([[2, 0, 0, 1], [0, 2, 0, 1], [0, 0, 2, 1]])
    matrix = as_json(ec.certify(core))["matrix"] | {"column_scales_squared": [scale] * 4}
    (path := tmp_path / "A.json").write_text(
        json.dumps({"format": "exactcs-frame", "version": 4, "matrix": matrix})
    )
    frame = ec.read_matrix(path)
    proof = ec.certify_recovery(frame, frame.to_numpy()[:, 0], {0: 1}, 0.001, sparsity=1)
    document = as_json(proof.certificate) | {"matrix": matrix}
    document["claims"] = [claim for claim in document["claims"] if claim["claim"] != "error_bound"]
    assert check_document(document, export_of(frame.to_numpy()))
    assert "(recovery_error) is not proved of the file" in check_document(document, export_of(core)).failure


def test_an_error_bound_holds_of_a_greater_multiple():
    """The claim that the certificate makes of the matrix is proved of the file by its own certificate."""
    signs = np.load(RELEASED[1])
    bound = {"claim": "error_bound", "reason": "coherence", "sparsity": 1, "sigma": 1, "tail": 0, "value": 6}
    bound |= {"least_norm": 1, "greatest_norm": 1, "coherence": "1/4"}
    document, own = json.loads(RELEASED[0].read_text()), as_json(ec.certify(signs))
    document["claims"].append(bound)
    own["claims"].append(bound | {"least_norm": 4, "greatest_norm": 4})
    report = check_document(document, export_of(signs))
    assert (report.status, report.proved[-2]) == ("valid", check_document(own).proved[-1])


def test_no_claim_that_depends_on_the_scale_is_taken_to_ignore_it():
    scaled = {"column_norms", "tight", "rip_at_most", "rip_at_least", "stability", "binary"}
    assert set(CLAIMS) - SCALE_FREE >= scaled | {"error_bound", "recovery_error"}
    assert set(CLAIMS) >= SCALE_FREE
