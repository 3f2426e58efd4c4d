"""A proof of recovery is about one y and one x, and can be compared with their files."""

import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import exactcs as ec
from exactcs import checker
from exactcs._cli.app import app

RECOVER = "recover A.json y.npy --solver bpdn --sigma 0.01 --sparsity 1 --certify p.json"
SMALL = [[2, 0, 0, 1], [0, 2, 0, 1], [0, 0, 2, 1]]


def run(command):
    done = CliRunner().invoke(app, command.split())
    return done.exit_code, done.output


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def measure(is_real=True):
    frame = ec.sensing_matrix(16, 48, real=is_real, seed=0)
    ec.write_matrix(frame, "A.json")
    noise = np.random.default_rng(0).normal(0, 0.001, 16)
    np.save("y.npy", y := frame.to_numpy()[:, 7] * (1 / 3 if is_real else 1 - 1j / 3) + noise)
    return y


def proof(y, x, start=SMALL):
    return ec.certify_recovery(start, y, x, 0.125, sparsity=1).certificate


def test_proofs_with_other_data_have_other_reports():
    """Each differs from the first in the last bit of one entry, which no decimal shows."""
    y, x, above = [0.2, 0, 0.01], [0.1, 0, 0, 0], np.nextafter
    cases = [(y, x), ([0.2, 0, above(0.01, 1)], x), (y, [above(0.1, 1), 0, 0, 0])]
    names = [ec.check(proof(*case)).proved[-1].partition("; y is ")[2].split(", and x is ") for case in cases]
    assert [[a == b for a, b in zip(names[0], other, strict=True)] for other in names[1:]] == [
        [False, True],
        [True, False],
    ]


@pytest.mark.parametrize(
    ("out", "is_real"),
    [
        *(
            (out, is_real)
            for out in ("x.npy", "x.csv", "x.csv --samples names.txt")
            for is_real in (True, False)
        ),
        ("x.txt --shape 6x8", True),
        ("x.npy --shape 2x2x3x4", True),
        ("x.mat --shape 2x4x6", False),
    ],
)
def test_what_recover_read_and_wrote_compares_equal(out, is_real):
    measure(is_real)
    Path("names.txt").write_text("\n".join(f"n{(7 * k) % 48}" for k in range(48)))
    assert run(f"{RECOVER} --out {out}")[0] == 0
    status, report = run(f"check p.json --measurements y.npy --estimate {out.split()[0]}")
    assert (status, "holds y" in report, "holds x" in report) == (0, True, True), report


def test_a_picture_is_not_the_estimate():
    measure()
    assert run(f"{RECOVER} --shape 6x8 --out x.png")[0] == 0
    report = ec.check("p.json", estimate="x.png")
    assert (report.status, "rounded grey levels" in report.failure) == ("malformed", True)


def test_measurements_are_read_with_the_options_of_recover():
    lines = [f"{i + 1};{value!r};9".replace(".", ",") for i, value in enumerate(measure().tolist())]
    Path("y.csv").write_text("\n".join(["row;value;gain", *reversed(lines)]))
    layout = "--y-columns row,value --decimal ,"
    assert run(f"{RECOVER.replace('y.npy', 'y.csv')} {layout}")[0] == 0
    assert run(f"check p.json --measurements y.csv {layout}")[0] == 0
    assert run("check p.json --measurements y.csv --y-columns row,gain")[0] == 1
    assert run(f"check p.json {layout}")[0] != 0


def test_a_table_of_amounts_goes_by_its_names():
    Path("plan.csv").write_text("well,s1,s2,s3,s4\nA1,2,0,0,1\nA2,0,2,0,1\nA3,0,0,2,1\n")
    Path("y.csv").write_text("A2,1\nA1,0\nA3,0\n")
    assert run("recover plan.csv y.csv --sigma 0.01 --sparsity 1 --certify p.json --out x.csv")[0] == 0
    header, *rows = Path("x.csv").read_text().splitlines()
    Path("sorted.csv").write_text("\n".join([header, *reversed(rows)]))
    Path("swapped.csv").write_text("\n".join([header, "s2" + rows[0][2:], "s1" + rows[1][2:], *rows[2:]]))
    statuses = [
        ec.check("p.json", measurements="y.csv", estimate=f"{x}.csv").status
        for x in ("x", "sorted", "swapped")
    ]
    assert statuses == ["valid", "valid", "rejected"]


@pytest.mark.parametrize("check", [ec.check, checker.check_file])
@pytest.mark.parametrize(
    ("key", "vector", "status"),
    [
        ("measurements", [0.2, 0, 0.01], "valid"),
        ("estimate", [[0.1, 0], [0, 0]], "valid"),
        ("measurements", [0.2, 0, np.nextafter(0.01, 1)], "rejected"),
        ("measurements", [0.2, 1e-300j, 0.01], "rejected"),
        ("measurements", [0.2, 0], "rejected"),
        ("estimate", [0, 0.1, 0, 0], "rejected"),
        ("estimate", [0.1, 0, 0, 0, 0], "rejected"),
        ("estimate", [0.1, 0, 0, np.nan], "rejected"),
    ],
)
def test_any_other_vector_is_rejected(check, key, vector, status):
    """The certificate has 1/5 and 1/10, which a file can only round, and the float 0.01."""
    proof([Fraction(1, 5), 0, 0.01], [Fraction(1, 10), 0, 0, 0]).save("p.json")
    np.save("v.npy", vector)
    assert check("p.json", **{key: "v.npy"}).status == status


def test_one_claim_must_be_about_both_files():
    first = proof([2, 0, 0], [1, 0, 0, 0])
    proof([0, 4, 0], [0, 2, 0, 0]).save("p.json")
    first.save("first.json")
    document = json.loads(Path("p.json").read_text())
    document["claims"].append(json.loads(Path("first.json").read_text())["claims"][-1])
    Path("p.json").write_text(json.dumps(document))
    for name, vector in {"y": [2, 0, 0], "x": [1, 0, 0, 0], "other": [0, 2, 0, 0]}.items():
        np.save(name, vector)
    report = ec.check("p.json", measurements="y.npy", estimate="x.npy")
    assert report.status == "valid"
    assert [line.startswith("of other data") for line in report.proved if "ASSUMING" in line] == [True, False]
    assert ec.check("p.json", measurements="y.npy", estimate="other.npy").status == "rejected"
    assert "no claim is about" in ec.check(ec.certify(SMALL), measurements="y.npy").failure


def test_a_written_checker_compares_them():
    proof([2, 0, 0], [1, 0, 0, 0]).save("p.json")
    for name, vector in {"y": [2, 0, 0], "x": [1, 0, 0, 0], "z": [2, 0, 1]}.items():
        np.save(name, vector)
    assert run("check p.json --measurements y.npy --estimate x.npy --write-checker r.py")[0] == 0
    for y, status in (("y.npy", 0), ("z.npy", 1)):
        command = [sys.executable, "-I", "-S", "r.py", "p.json", "--measurements", y, "--estimate", "x.npy"]
        assert subprocess.run(command, capture_output=True).returncode == status
