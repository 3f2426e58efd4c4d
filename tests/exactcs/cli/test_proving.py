import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec

RECOVER = "recover A.json y.npy --solver bpdn --sigma 0.01"


@pytest.fixture
def truth(run):
    frame, x = ec.polynomial_matrix(7, 49), np.zeros(49)
    x[[4, 30]] = 1, 2
    ec.certify(frame).save("A.json")
    np.savetxt("A.csv", frame.to_numpy(), delimiter=",")
    np.save("y.npy", frame.to_numpy() @ x + 0.001)
    return x


@pytest.mark.parametrize(
    ("command", "assumption"),
    [
        (f"{RECOVER} --sparsity 2", "has at most 2 non-zero entries"),
        (f"{RECOVER} --nonnegative", "is real and not negative"),
        ("recover A.csv y.npy --solver omp --sigma 0.01 --nonnegative", "is real and not negative"),
        ("recover A.csv y.npy --solver lasso --lam 0.01 --sigma 0.01 --sparsity 2", "has at most 2"),
    ],
)
def test_a_recovery_is_certified_and_checked(run, truth, command, assumption):
    status, out, err = run(f"{command} --certify proof.json --out x.npy --json")
    proof = json.loads(out)["proof"]
    assert (status, proof["support"]) == (0, [4, 30])
    assert np.linalg.norm(np.load("x.npy") - truth) <= Fraction(proof["error"]) < 0.1
    assert f"Assume that the signal {assumption}" in err
    claim = json.loads(Path("proof.json").read_text())["claims"][-1]
    assert [Fraction(z) for z in claim["measurements"]] == np.load("y.npy").tolist()
    assert [Fraction(z) for _, z in claim["estimate"]] == [z for z in np.load("x.npy").tolist() if z]
    assert Fraction(claim["sigma"]) == 0.01
    status, out, _ = run("check proof.json")
    assert (status, f"ASSUMING that the signal {assumption}" in out) == (0, True)


@pytest.mark.parametrize("name", ["B.cert.json", "P.probe.json"])
def test_a_proof_does_not_replace_a_matrix_or_a_seed(run, truth, name):
    ec.certify(np.eye(2)).save("B.cert.json")
    ec.write_matrix(ec.probe(40, 49), "P.npy")
    before = Path(name).read_bytes()
    status, _, err = run(f"{RECOVER} --sparsity 2 --certify {name}")
    assert (status, "would be lost" in err, Path(name).read_bytes()) == (2, True, before)
    assert run(f"{RECOVER} --sparsity 2 --certify {name} --force")[0] == 0


def test_the_readings_of_a_probe_may_be_a_column_or_a_variable(run, truth):
    ec.write_matrix(probe := ec.probe(64, 49, seed=1), "P.npy")
    readings = probe.operator() @ truth
    np.savetxt("w.csv", np.c_[np.arange(64) / 8, readings], delimiter=",", header="time,volts", comments="")
    np.savez("w.npz", time=np.arange(64), volts=readings)
    for name, option in ("w.csv", "--probe-columns"), ("w.npz", "--probe-variable"):
        command = f"{RECOVER} --probe P.probe.json --probe-sigma 0 --probe-readings {name}"
        status, _, err = run(command)
        assert (status, option in err) == (2, True)
        assert run(f"{command} {option} volts")[0] == 0


def test_several_signals_are_certified_one_at_a_time():
    with pytest.raises(ec.ExactCSError, match="certify each in turn"):
        ec.certify_recovery(np.eye(3), np.ones((3, 2)), np.ones((3, 2)), 0.1, sparsity=3)


def test_an_oval_is_removed_from_a_plane_of_ones_own(run):
    np.savetxt("plane.txt", ec.projective_plane(5).blocks, "%d")
    status, out, _ = run("certify --design plane.txt --remove oval --json")
    assert (status, json.loads(out)["shape"]) == (0, [31, 150])


def test_without_a_proof_the_signal_is_still_written(run, truth):
    status, out, err = run(f"{RECOVER} --sparsity 1 --certify proof.json")
    assert (status, len(out.split()), Path("proof.json").exists()) == (3, 49, False)
    assert "Nothing is proved of x: no signal with at most 1" in err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"{RECOVER} --certify p.json", "needs an assumption"),
        ("recover A.json y.npy --sparsity 2 --certify p.json", "needs --sigma"),
        (f"{RECOVER} --sparsity 2 --basis dct --certify p.json", "leave out --basis"),
        (f"{RECOVER} --sparsity 2 --certify A.json", "would be overwritten"),
        (f"{RECOVER} --sparsity 2 --certify x.npy", "use --out"),
        (f"{RECOVER} --sparsity 2", "does not take --sparsity"),
    ],
)
def test_options_that_cannot_serve_are_refused(run, truth, command, message):
    status, out, err = run(command)
    assert (status, out, message in err) == (2, "", True)


def test_the_bound_before_measuring_is_printed_and_saved_on_request(run):
    assert "BPDN error at t = 4" in run("certify --plane 7")[1]
    assert run("certify --plane 7 --error-bound 2 --out c.json")[0] == 0
    assert "BPDN finds every 2-sparse signal to within" in run("check c.json")[1]
    status, _, err = run("certify --plane 7 --error-bound 5 --out c.json")
    assert (status, "--error-bound is skipped" in err) == (3, True)
