"""Status 0 from `recover` means recovered."""

import json
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec


def measure(frame, entries, noise=0.0, signals=()):
    rng, x = np.random.default_rng(0), np.zeros((frame.shape[1], *signals))
    x[rng.choice(len(x), entries, replace=False)] = rng.normal(size=(entries, *signals))
    y = frame.operator() @ x
    ec.write_matrix(frame, "A.json")
    np.save("y.npy", y + noise * rng.normal(size=y.shape) / y.size**0.5)
    return x


@pytest.mark.parametrize(("entries", "status"), [(20, 0), (70, 3)])
@pytest.mark.parametrize(
    ("solver", "noise"),
    [
        ("basis_pursuit", 0),
        ("omp", 0),
        ("lasso --lam 0", 0),
        ("bpdn --sigma 0.01", 0.009),
        ("bpdn --sigma 1e-7", 0),
    ],
)
def test_the_status_says_whether_the_signal_came_back(run, solver, noise, entries, status):
    x = measure(ec.sensing_matrix(200, 2000, real=True), entries, noise)
    ended, out, _ = run(f"recover A.json y.npy --solver {solver} --out x.npy --json")
    is_right = np.linalg.norm(np.load("x.npy") - x) < 0.02 * np.linalg.norm(x)
    assert (ended, is_right, json.loads(out)["doubt"] is None) == (status, not status, not status)


def test_the_real_parts_alone_are_no_evidence(run):
    measure(ec.sensing_matrix(57, 456), 4)
    np.save("y.npy", np.load("y.npy").real * np.random.default_rng(0).choice([1, 1.1], 57))
    assert run("recover A.json y.npy")[0] == 3


def test_repeated_measurements_are_no_further_evidence(run):
    rows = np.random.default_rng(0).normal(size=(10, 80))
    measure(ec.as_frame(np.tile(rows, (3, 1))), 9)
    assert run("recover A.json y.npy")[0] == 3


def test_signals_that_share_a_support_may_have_more_entries(run):
    x = measure(ec.as_frame(np.random.default_rng(0).normal(size=(40, 50))), 22, signals=(8,))
    assert run("recover A.json y.npy --signals 8 --joint --out x.npy")[0] == 0
    assert np.allclose(np.load("x.npy"), x, atol=1e-5)


def test_total_variation_needs_the_mean_to_be_measured(run):
    A, steps = np.diff(np.eye(8), axis=0), np.repeat([5.0, 6], 4)
    np.save("A.npy", A)
    np.save("y.npy", A @ steps)
    status, _, err = run("recover A.npy y.npy --solver total_variation --sigma 0.01")
    assert (status, "mean is unknown" in err) == (3, True)


def test_the_mirrors_of_the_guide_recover_the_signal_at_its_size(run):
    run("build --rows 64 --cols 2048 --entries signs --integers --out mirrors.csv")
    np.savetxt("y.csv", np.loadtxt("mirrors.csv", delimiter=",")[:, [5, 9]] @ [1, 2])
    status, out, _ = run("recover mirrors.cert.json y.csv --sigma 0.001 --sparsity 2 --certify p.json --json")
    assert (status, json.loads(out)["support"]) == (0, [5, 9])
    assert json.loads(out)["real"] == pytest.approx([1, 2])


def test_no_proof_lies_beside_a_signal_that_it_is_not_about(run):
    command = "recover A.json y.npy --solver bpdn --sigma 0.01 --sparsity 2 --certify q.json --out x.npy"
    for entries, status in ((2, 0), (5, 3)):
        measure(ec.sensing_matrix(57, 456, real=True), entries)
        assert (run(command)[0], Path("q.json").exists()) == (status, status == 0)


def test_the_printed_error_bound_is_in_the_certificate(run):
    printed = json.loads(run("build --rows 200 --cols 2000 --real --out A.npz --json")[1])["error_bounds"]
    assert [bound["sparsity"] for bound in printed] == [6]
    assert "BPDN finds every 6-sparse signal" in run("check A.cert.json")[1]
