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
