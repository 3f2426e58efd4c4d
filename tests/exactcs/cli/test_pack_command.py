"""exactcs pack, and the layout that it writes."""

import json
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec


def test_the_layout_of_the_board_is_written_checked_and_read_back(run):
    status, out, err = run("pack --rows 3 --cols 7 --real --out 3x7_abc.txt")
    assert status == 0
    assert "has coherence ≈ 0.57735026" in out
    assert "exactcs certify 3x7_abc.txt --exactify" in err
    real, imaginary = np.loadtxt("3x7_abc.txt").reshape(2, 7, 3)
    vectors = real + 1j * imaginary
    assert abs(vectors @ vectors.conj().T - np.eye(7)).max() == pytest.approx(3**-0.5, abs=1e-9)
    assert run("check 3x7_abc.cert.json --matrix 3x7_abc.txt")[0] == 0

    Path("3x7_abc.txt").rename("lines.txt")
    status, out, err = run("pack --rows 3 --cols 7 --real --seconds 0 --start lines.txt --shape 3 7 --json")
    assert json.loads(out)["coherence"]["float"] == pytest.approx(3**-0.5, abs=1e-9)
    assert "did not improve" in err


def test_what_a_search_finds_is_saved_under_a_new_name(run):
    Path("3x7_1.cert.json").write_text("mine")
    status, out, _ = run("pack --rows 3 --cols 7 --real --json")
    assert (status, Path("3x7_1.cert.json").read_text()) == (0, "mine")
    assert run("check 3x7_2.cert.json --matrix 3x7_2.txt")[0] == 0
    assert float(ec.certify(ec.read_matrix("3x7_2.txt")).coherence) == pytest.approx(3**-0.5, abs=1e-9)
    assert json.loads(out)["coherence"]["float"] == pytest.approx(3**-0.5, abs=1e-9)


def test_the_layout_has_real_parts_and_then_imaginary_parts_without_exponents(tmp_path):
    ec.write_matrix([[1, 4j, 0.5], [2, 1e-7, -3]], tmp_path / "2x3_abc.txt")
    numbers = (tmp_path / "2x3_abc.txt").read_text().split()
    assert numbers == [
        "1.0",
        "2.0",
        "0.0",
        "0.0000001",
        "0.5",
        "-3.0",
        "0.0",
        "0.0",
        "4.0",
        "0.0",
        "0.0",
        "0.0",
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--out lines.txt", "as in 3x5_abc.txt"),
        ("--out 3x6_abc.txt", "as in 3x5_abc.txt"),
        ("--out lines.png", "must end in one of"),
        ("--out missing/A.npy", "does not exist"),
        ("--start A.npy --out A.npy", "would be overwritten"),
        ("--start missing.npy", "missing.npy"),
        ("--transpose", "--transpose needs --start"),
    ],
)
def test_bad_options_are_refused_before_the_search(run, options, message):
    status, out, err = run(f"pack --rows 3 --cols 5 --seconds inf {options}")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("options", "is_mentioned"),
    [
        ("--rows 30 --cols 200 --real", True),
        ("--rows 30 --cols 200 --entries signs", False),
        ("--rows 16 --cols 128", False),
        ("--rows 30 --cols 2000", False),
    ],
)
def test_build_mentions_the_search_where_it_pays(run, options, is_mentioned):
    assert (f"exactcs pack {options}" in run(f"build {options}")[2]) == is_mentioned
