import json

import numpy as np
import pytest
import scipy.io

import float_backend as fb
from exactcs._cli.app import main
from exactcs._cli.solvers import Solver, choose
from float_backend.experiments import simulate


@pytest.fixture
def exactcs(capsys, tmp_path, monkeypatch):
    """Runs a command in a folder with A.npy, and in y.npy its measurements of a picture of two blocks."""
    monkeypatch.chdir(tmp_path)
    A = fb.gaussian(40, 128, seed=0)
    np.save("A.npy", A)
    np.save("y.npy", A @ PICTURE.ravel())

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split())
        return stop.value.code, *capsys.readouterr()

    return command


PICTURE = np.kron([[3.0, 0], [0, 1]], np.ones((4, 8)))


def test_a_picture_is_written_in_its_shape(exactcs):
    recover = "recover A.npy y.npy --basis haar --shape 8x16"
    status, out, err = exactcs(recover)
    assert status == 0
    assert "non-zero coefficients of 128" in err
    assert exactcs(f"{recover} --out x.npy")[0] == exactcs(f"{recover} --out x.mat")[0] == 0
    for found in (
        np.loadtxt(out.splitlines(), delimiter=","),
        np.load("x.npy"),
        scipy.io.loadmat("x.mat")["x"],
    ):
        np.testing.assert_allclose(found, PICTURE, atol=1e-10, strict=True)


def test_tolerance_and_time_limit(exactcs):
    recover = "recover A.npy y.npy --basis dct --shape 8,16 --solver bpdn --sigma 0.1 --json"
    status, out, _ = exactcs(f"{recover} --tol 0.01")
    assert (status, json.loads(out)["shape"]) == (0, [8, 16])
    assert json.loads(out)["gap"] <= 0.01
    status, out, err = exactcs(f"{recover} --seconds 0 --out x.npy")
    assert (status, json.loads(out)["reason"], json.loads(out)["gap"]) == (3, "time limit", None)
    assert "NOT converged (time limit)" in err
    assert np.load("x.npy").shape == (8, 16)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--shape 8x8", "has 64 entries, but the matrix has 128 columns"),
        ("--shape 8x-16", "--shape takes positive lengths"),
        ("--shape 2x4x16", "give --out with .npy or .mat"),
        ("--basis bior2.2", "--basis takes dct or a wavelet"),
        ("--basis dct --nonnegative", "would bind the coefficients"),
        ("--solver omp --tol 0.1", "does not take --tol"),
        ("--tol 2", "tol must lie strictly between 0 and 1"),
    ],
)
def test_mistakes_are_explained(exactcs, options, message):
    status, out, err = exactcs(f"recover A.npy y.npy {options}")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("name", [solver.value for solver in Solver])
def test_python_and_the_command_take_the_same_solver_names(name):
    function, _ = choose(name)
    options = {"bpdn": {"sigma": 0.1}, "lasso": {"lam": 0.1}, "dantzig": {"lam": 0.1}}.get(name)
    triangle = fb.DesignOperator(
        n_rows=3,
        offsets=[0, 2, 4, 6],
        rows=[0, 1, 0, 2, 1, 2],
        hadamard_rows=[0, 1] * 3,
        hadamards=[[[1, 1], [1, -1]]],
        hadamard_index=[0, 0, 0],
        widths=[1, 1, 1],
        row_scale=1,
        point_scale=1,
    )
    assert (
        simulate(triangle, name, [1], 1, options=options, tolerance=0.5, workers=1).settings["solver"]
        == function
    )


def test_simulate_takes_contiguous_supports(exactcs):
    status, out, _ = exactcs(
        "simulate A.npy --sparsities 3 --trials 4 --support contiguous --workers 1 --json"
    )
    report = json.loads(out)
    assert (status, report["settings"]["support"], report["rates"][0]["successes"]) == (0, "contiguous", 4)


def test_the_options_for_reading_a_matrix_reach_both_commands(exactcs):
    np.save("tall.npy", np.load("A.npy").T)
    assert exactcs("recover tall.npy y.npy --transpose --basis haar --shape 8x16")[0] == 0
    status, out, _ = exactcs("simulate tall.npy --transpose --sparsities 1 --trials 1 --workers 1 --json")
    assert (status, json.loads(out)["settings"]["matrix"]["shape"]) == (0, [40, 128])
    np.savetxt("packing.txt", [1, 0, 0, 1, 0.6, 0.8, 0, 0, 0, 0, 0, 0])
    np.save("b.npy", [3.0, 4.0])
    status, out, _ = exactcs("recover packing.txt b.npy --matrix-shape 2 3 --json")
    assert (status, json.loads(out)["support"]) == (0, [2])


def test_a_signal_in_a_txt_file_has_a_line_for_each_entry(run):
    np.save("A.npy", np.eye(3))
    for y in ([1.0, 2, 3], [1j, 2, 3]):
        np.save("y.npy", y)
        assert run("recover A.npy y.npy --out x.txt")[0] == 0
        found = np.loadtxt("x.txt", dtype=complex)
        assert found.shape == (3,)
        assert np.allclose(found, y)
