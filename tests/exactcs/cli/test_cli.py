import json
import os
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
import scipy.io

import exactcs as ec


def test_the_main_job(run, tmp_path):
    status, out, _ = run("certify --plane 7 --remove oval --out cert.json --export A.mtx")
    assert status == 0
    assert all(text in " ".join(out.split()) for text in ("57×392", "coherence 1/8", "least ε 1 ", "t ≥ 4"))
    status, out, _ = run("check cert.json --matrix A.mtx")
    assert (status, "57 x 392" in out, "coherence is 1/8" in out) == (0, True, True)
    text = (tmp_path / "cert.json").read_text()
    (tmp_path / "false.json").write_text(text.replace('"1/64"', '"1/81"'))
    status, out, _ = run("check false.json")
    assert (status, "claimed 1/9, but it is 1/8" in out) == (1, True)
    (tmp_path / "cut.json").write_text(text[:100])
    assert run("check cut.json")[:2] == (2, "")
    assert json.loads(run("check cut.json --json")[1])["status"] == "malformed"


@pytest.mark.parametrize(
    ("options", "shape", "coherence", "epsilon"),
    [
        ("--plane 11 --remove two-lines", [131, 1320], "1/12", "1"),
        ("--plane 7 --remove singer-oval --simplex", [57, 441], "1/8", "sqrt(1045/1024) - 1"),
        ("--plane 4 --remove line --normalize-rows --normalize-columns --realify", [40, 160], "1/5", "1"),
        ("--steiner 7 3 --simplex --hadamard real", [7, 28], "1/3", "0"),
    ],
)
def test_json_for_programs(run, options, shape, coherence, epsilon):
    summary = json.loads(run(f"certify --json {options}")[1])
    assert summary["shape"] == shape
    assert (summary["coherence"]["exact"], summary["epsilon"]["exact"]) == (coherence, epsilon)


def test_published_files(run, public_data):
    for name, shape in [
        ("planes/hughes9.txt", "91×910"),
        ("designs/data.15", "35×105"),
        ("designs/data.27", "117×351"),
    ]:
        status, out, _ = run("certify --design", public_data / name)
        assert (status, shape in out) == (0, True)
    assert "100×300, real" in run("certify --steiner 25 3 --hadamard", public_data / "hadamard/had.12.txt")[1]
    status, _, err = run("certify --steiner 33 3 --hadamard", public_data / "hadamard/had-16-twin.txt")
    assert (status, "incomplete" in err) == (2, True)


def test_searches_and_their_statuses(run, tmp_path):
    matrix = np.random.default_rng(0).integers(-9, 9, (4, 9))
    np.savetxt("A.csv", matrix, fmt="%d", delimiter=",", header="Measured on Monday", comments="")
    status, out, err = run("certify A.csv --spark --rip 2 --sparsity --seconds 100 --out cert.json --json")
    assert (status, json.loads(out)["spark"], "skipped line 1" in err) == (0, {"lower": 5, "upper": 5}, True)
    status, out, _ = run("check cert.json")
    assert (status, "not checked" in out) == (3, True)
    assert run("check cert.json --enumerate")[0] == 0
    assert json.loads(run("certify cert.json --enumerate --json")[1])["spark"] == {"lower": 5, "upper": 5}
    _, out, err = run("certify cert.json --json")
    assert (json.loads(out)["spark"]["lower"] < 5, "left out" in err) == (True, True)
    assert run("certify A.csv --spark --seconds 0")[0] == 3
    (tmp_path / "x.txt").write_text("1/3\n" * 9)
    status, out, _ = run("certify A.csv --signal x.txt --seconds 100 --workers 1 --json")
    assert (status, json.loads(out)["signal"]["answer"]) == (1, "refuted")


def test_build_then_recover(run, tmp_path):
    status, out, err = run("build --rows 138 --cols 1800 --real --out A.npy")
    assert (status, "nearby shape" in out, "A.cert.json" in err) == (0, True, True)
    assert run("check A.cert.json --matrix A.npy")[0] == 0
    assert json.loads(run("build --sparsity 3 --cols 300 --json")[1])["recoverable_sparsity"]["lower"] >= 3
    x = np.zeros(1800)
    x[[5, 700, 1500]] = 1, -2, 3
    np.savetxt("y.txt", np.load("A.npy") @ x)
    for source in ("A.npy", "A.cert.json --solver omp", "A.cert.json --solver cosamp --sparsity 3"):
        name, _, options = source.partition(" ")
        assert run(f"recover {name} y.txt {options} --out x.npy")[0] == 0
        assert np.allclose(np.load("x.npy"), x)
    assert np.allclose(np.array(run("recover A.npy y.txt")[1].split(), dtype=float), x)
    status, out, _ = run("recover A.npy y.txt --solver omp --sparsity 1 --json")
    assert (status, json.loads(out)["converged"]) == (1, False)


def test_one_workspace_holds_the_matrix_and_the_measurements(run):
    scipy.io.savemat("both.mat", {"A": [[1, 0, 0.6], [0, 1, 0.8]], "y": [[3], [4]]})
    assert "--y-variable" in run("recover both.mat both.mat --variable A")[2]
    assert "comes first" in run("recover both.mat both.mat --variable y")[2]
    out = run("recover both.mat both.mat --variable A --y-variable y")[1]
    assert np.allclose(np.array(out.split(), dtype=float), [0, 0, 5])


def test_a_closed_pipe_and_a_plain_terminal(tmp_path):
    command = [sys.executable, "-m", "exactcs", "build", "--rows", "7", "--cols", "28", "--out", "A.csv"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        process.stdout.close()
    assert ec.check(tmp_path / "A.cert.json", matrix=tmp_path / "A.csv")
    plain = subprocess.run(
        [*command, "--all-theorems"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
    )
    assert all(text in plain.stdout for text in (b"7x28", b"least epsilon", b"t >= 1"))


def test_recover_a_complex_signal_by_thresholding(run):
    frame, x = ec.design_frame(ec.projective_plane(7)), np.zeros(456, dtype=complex)
    x[[3, 300]] = 1j, 1
    ec.write_matrix(frame, "frame.json")
    np.savetxt("y.csv", frame.operator() @ x)
    assert run("recover frame.json y.csv --solver threshold --sparsity 2 --out x.csv")[0] == 0
    assert np.allclose(np.loadtxt("x.csv", dtype=complex), x)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("certify", "exactly one"),
        ("certify --plane 6", "Bruck–Ryser"),
        ("certify --plane 7 --remove hyperoval", "cannot exist"),
        ("certify --steiner 7 3 --remove oval", "--remove needs --plane"),
        ("certify A.csv --simplex", "--simplex needs"),
        ("certify absent.csv", "cannot read"),
        ("certify A.csv --out A.csv", "overwritten"),
        ("certify A.csv --export A.xls", "must end in"),
        ("certify A.csv --out none/cert.json", "does not exist"),
        ("certify \x1b[31m.csv", r"\x1b[31m"),
        ("build --rows 9 --cols 9", "fewer rows"),
        ("recover A.csv y.csv", "3"),
        ("recover A.csv A.csv", "one row or one column"),
        ("recover A.csv y.csv --solver lasso", "needs --lam"),
        ("recover A.csv y.csv --lam 1", "does not take --lam"),
        ("check absent.json", "absent.json: cannot read"),
        ("check A.csv", "--matrix A.csv"),
        ("certify --plane 2 --out M.npy", "--export M.npy"),
        ("recover A.csv y.csv --sigma 1", "bpdn"),
    ],
)
def test_mistakes_get_status_2_and_no_output(run, tmp_path, command, message):
    (tmp_path / "A.csv").write_text("1,0,1\n0,1,1\n")
    (tmp_path / "y.csv").write_text("1,0,1\n")
    status, out, err = run(command)
    assert (status, out) == (2, "")
    assert message in err
    assert (tmp_path / "A.csv").read_text() == "1,0,1\n0,1,1\n"


def test_several_rip_constants_are_searched_in_one_run(run):
    np.save("A.npy", A := np.random.default_rng(0).integers(-3, 4, (5, 8)) / 4)
    assert run("certify A.npy --rip 3 --rip 2 --out cert.json")[0] == 0
    certificate = ec.read_certificate("cert.json", enumerate_supports=True)
    for order in (2, 3):
        parts = [A[:, support] for support in combinations(range(8), order)]
        true = max(abs(np.linalg.eigvalsh(part.T @ part) - 1).max() for part in parts)
        bounds = ec.rip_constant(certificate, order, seconds=0)
        assert (float(bounds.lower), float(bounds.upper)) == pytest.approx((true, true))
