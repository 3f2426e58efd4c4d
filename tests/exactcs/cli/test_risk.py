"""build --rate, build --probe and recover --probe."""

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec

RECOVER = "recover A.json y.npy --probe P.probe.json --probe-readings w.npy --probe-sigma 0 --out x.npy"


@pytest.fixture
def measure(run):
    assert run("build --probe --rows 128 --cols 64 --seed 1 --out P.npy")[0] == 0
    ec.write_matrix(frame := ec.sensing_matrix(32, 64, real=True), "A.json")

    def measure(signal):
        np.save("y.npy", frame.to_numpy() @ signal)
        np.save("w.npy", np.load("P.npy") @ signal)
        return signal

    return measure


def test_a_rate_needs_fewer_rows_than_the_worst_case(run):
    _, worst, _ = run("build --cols 24 --sparsity 5 --real")
    estimate = int(re.search(r"A typical signal would need about (\d+) rows, by an estimate", worst)[1])
    status, text, _ = run("build --cols 24 --sparsity 5 --real --rate 0.8 --risk 0.01 --out A.npy")
    assert status == 0
    assert "at least 80% of the signals with 5 entries of random sign, up to a risk of 0.01 for" in text
    assert estimate - 4 <= len(np.load("A.npy")) <= estimate
    assert "VALID: up to a risk of 0.01" in run("check A.cert.json --matrix A.npy")[1]
    assert json.loads(run("check A.cert.json --json")[1])["risk"] == "0.01"


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--rows 9 --rate 0.9", 2, "needs --sparsity"),
        ("--sparsity 2 --rate 0.9 --entries binary", 2, "binary"),
        ("--sparsity 2 --rate 90", 2, "between 0 and 1"),
        ("--sparsity 2 --risk 0.1", 2, "needs --rate"),
        ("--sparsity 19 --rate 0.9", 3, "no frame found"),
        ("--rows 64 --probe", 2, "--out"),
    ],
)
def test_what_cannot_be_built_is_explained(run, options, status, cause):
    found, _, notes = run(f"build --cols 20 {options}")
    assert (found, cause in notes) == (status, True)


def test_a_second_probe_does_not_replace_the_first(run):
    command = "build --probe --rows 64 --cols 9 --out P.csv --json"
    seed = json.loads(run(command)[1])["seed"]
    assert run(command)[0] == 2
    assert seed in Path("P.probe.json").read_text()


@pytest.mark.parametrize(
    ("channels", "options"),
    [
        ((), "--basis dct"),
        ((), "--solver total_variation --sigma 0.01 --shape 8x8"),
        ((3,), "--solver total_variation --sigma 0.01 --shape 8x8 --signals 3"),
    ],
)
def test_the_bound_is_of_the_signal_that_is_written(run, measure, channels, options):
    signal = measure(np.multiply.outer(1.0 + (np.arange(64) > 20), 1 + np.arange(3) if channels else 1))
    status, text, notes = run(f"{RECOVER} {options} --certify proof.json --json")
    proof, x = json.loads(text)["proof"], np.load("x.npy")
    assert (status, proof["risk"], "up to a risk of 0.000001" in notes) == (0, "1/1000000", True)
    assert 1 < Fraction(proof["error"]) / np.linalg.norm(x.ravel() - signal.ravel()) < 2
    assert run("check proof.json --measurements w.npy --estimate x.npy --matrix P.npy")[0] == 0
    np.save("other.npy", x * (1 + 1e-11))
    assert run("check proof.json --estimate other.npy")[0] == 1
    assert run("check proof.json --measurements y.npy")[0] == 1


def test_a_bound_as_large_as_the_signal_is_no_success(run, measure):
    measure(np.random.default_rng(0).normal(size=64))
    status, _, notes = run(RECOVER)
    assert (status, "nearer to the signal than 0" in notes) == (3, True)


def test_the_solver_may_not_be_given_the_probes_rows(run, measure):
    measure(signal := np.ones(64))
    np.save("both.npy", both := np.vstack((ec.read_matrix("A.json").to_numpy(), np.load("P.npy") / -8))[::-1])
    np.save("all.npy", both @ signal)
    for files in ("both.npy all.npy", "P.npy w.npy", "P.probe.json w.npy"):
        status, _, notes = run(RECOVER.replace("A.json y.npy", files))
        assert (status, "has rows of the probe" in notes) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("P.probe.json", "A.json", "no other matrix"),
        ("P.probe.json", "P.npy", "NAME.probe.json"),
        ("--probe-sigma 0", "--sigma 0 --solver bpdn", "--probe-sigma"),
        ("--probe P.probe.json", "", "needs --probe"),
        ("w.npy", "y.npy", "128"),
        ("x.npy", "w.npy", "would be overwritten"),
        ("x.npy", "x.npy --certify P.probe.json", "would be overwritten"),
        ("x.npy", "x.npy --risk 1e-99", "too short"),
    ],
)
def test_misuse_is_refused_before_any_work(run, measure, old, new, cause):
    measure(np.ones(64))
    status, _, notes = run(RECOVER.replace(old, new))
    assert (status, cause in notes, Path("x.npy").exists()) == (2, True, False)
