"""What a trial draws and what it counts, seen from inside a solver that is given the identity matrix."""

import numpy as np
import pylops
import pytest
import scipy.sparse
import scipy.stats
from scipy.optimize import linprog
from scipy.sparse.linalg import LinearOperator

import exactcs as ec
import float_backend as fb
from float_backend.experiments import Noise, simulate


def measured(A, sparsities=(4,), trials=50, **settings):
    seen = []

    def spy(A, y):
        seen.append(y)
        return np.zeros(A.shape[1])

    simulate(A, spy, sparsities, trials, tolerance=0.1, workers=1, **settings)
    return np.array(seen)


@pytest.mark.parametrize("signal", ["positive", "signed", "complex"])
def test_signals_have_the_stated_distribution(signal):
    x = measured(np.eye(20), trials=500, signal=signal)
    assert (np.count_nonzero(x, axis=1) == 4).all()
    assert np.allclose(np.linalg.norm(x, axis=1), 1)
    assert scipy.stats.chisquare(np.count_nonzero(x, axis=0)).pvalue > 1e-3
    ratios = (abs(x) / abs(x).max(axis=1, keepdims=True)).ravel()
    assert scipy.stats.kstest(ratios[(ratios > 0) & (ratios < 1)], "uniform").pvalue > 1e-3
    turns = np.angle(x[x != 0]) / (2 * np.pi) % 1
    if signal == "complex":
        assert scipy.stats.kstest(turns, "uniform").pvalue > 1e-3
    else:
        assert x.dtype == float
        assert (turns == 0.5).mean() == (pytest.approx(0.5, abs=0.05) if signal == "signed" else 0)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize(
    ("kind", "length", "count"), [("uniform", None, 50), ("burst", None, 3), ("burst", 7, 7)]
)
@pytest.mark.parametrize(("on", "gain"), [("signal", 4), ("measurements", 1)])
def test_noise_has_its_norm_shape_and_place(signed, kind, length, count, on, gain):
    A = 4 * np.eye(50)
    e = measured(A, noise=Noise(0.25, kind, signed=signed, on=on, length=length)) - measured(A)
    assert np.allclose(np.linalg.norm(e, axis=1), 0.25 * gain)
    assert (e < 0).any() == signed
    places = [np.flatnonzero(row) for row in e]
    assert {(len(each), np.ptp(each) + 1) for each in places} == {(count, count)}
    assert (len({each[0] for each in places}) > 10) == (kind == "burst")


def test_signed_noise_on_complex_measurements_has_phases():
    A = 1j * np.eye(9)
    e = measured(A, noise=Noise(0.5, signed=True, on="measurements")) - measured(A)
    assert e.real.std() == pytest.approx(e.imag.std(), rel=0.2)


def test_the_error_is_taken_from_the_signal_without_noise():
    for norm, successes in (0.9e-8, 5), (1.1e-8, 0):
        result = simulate(np.eye(9), lambda A, y: y, [2], 5, noise=Noise(norm), tolerance=1e-8, workers=1)
        assert result.successes == {2: successes}


def test_a_trial_depends_only_on_the_seed_the_sparsity_and_its_number():
    def signals(sparsities, trials, seed=0):
        return {row.tobytes() for row in measured(np.eye(30), sparsities, trials, seed=seed)}

    many = signals([7, 3, 5], 6)
    assert len(many) == 18
    assert signals([5], 4) < many
    assert not signals([5], 4, seed=1) & many


def test_counts_agree_with_a_separate_experiment_through_highs():
    A, rng, theirs = fb.gaussian(12, 30, seed=3), np.random.default_rng(5), 0
    for _ in range(150):
        x = np.zeros(30)
        x[rng.permutation(30)[:5]] = rng.random(5)
        theirs += np.allclose(linprog(np.ones(30), A_eq=A, b_eq=A @ x).x, x, atol=1e-6)
    ours = simulate(A, "basis_pursuit", [5], 150, options={"nonnegative": True}, workers=1).successes[5]
    assert 30 < theirs < 135
    assert scipy.stats.fisher_exact([[ours, 150 - ours], [theirs, 150 - theirs]]).pvalue > 0.01


def test_every_kind_of_matrix_gives_the_same_counts():
    frame = ec.design_frame(ec.projective_plane(3), ec.real_hadamard)
    A = frame.to_numpy()
    foreign = LinearOperator(A.shape, lambda x: A @ x, lambda y: A.T @ y, dtype=float)
    expected = simulate(A, "basis_pursuit", [1, 3], 20, workers=1).successes
    assert expected[1] == 20
    for each in frame, frame.operator(), scipy.sparse.csr_array(A), A.tolist(), foreign, pylops.MatrixMult(A):
        assert simulate(each, "basis_pursuit", [1, 3], 20, workers=1).successes == expected


@pytest.mark.parametrize(
    "solver", ["basis_pursuit", "bpdn", "cosamp", "dantzig", "lasso", "omp", "threshold_decode"]
)
def test_named_solvers_recover_single_entries(solver):
    options = {"bpdn": {"sigma": 1e-6}, "lasso": {"lam": 1e-6}, "dantzig": {"lam": 1e-6}}.get(solver)
    frame = ec.design_frame(ec.projective_plane(3))
    result = simulate(frame, solver, [1], 3, options=options, signal="complex", tolerance=1e-4, workers=1)
    assert result.successes == {1: 3}


GAUSSIAN = fb.gaussian(20, 50, seed=0)


@pytest.mark.parametrize(
    ("solver", "more"),
    [
        ("bpdn", {"options": {"sigma": 1e-3}}),
        ("lasso", {"options": {"lam": 1e-3}}),
        ("dantzig", {"options": {"lam": 1e-3}}),
        ("basis_pursuit", {"noise": Noise(1e-3)}),
        ("cosamp", {"noise": Noise(1e-10, on="measurements"), "A": 1e-7 * GAUSSIAN}),
        (lambda A, y: fb.lasso(A, y, 0.01), {}),
        (lambda A, y: fb.lasso(A, y, 1e-3).x, {}),
    ],
)
def test_answers_that_cannot_be_exact_need_a_tolerance(solver, more):
    settings = {"A": GAUSSIAN, "solver": solver, "sparsities": [2], "trials": 10, "workers": 1} | more
    with pytest.raises(ValueError, match="give tolerance="):
        simulate(**settings)
    assert simulate(**settings, tolerance=0.2).successes == {2: 10}


def test_exact_recovery_needs_none_even_if_it_always_fails():
    for solver, more in [("bpdn", {"options": {"sigma": 0}}), ("cosamp", {"noise": Noise(2e-9)})]:
        assert simulate(GAUSSIAN, solver, [1], 5, workers=1, **more).successes == {1: 5}
    assert simulate(GAUSSIAN, lambda A, y: fb.omp(A, y).x, [18], 5, workers=1).successes == {18: 0}


def test_only_a_solver_that_needs_the_sparsity_is_told_it():
    told = []
    simulate(np.eye(5), lambda A, y, sparsity: told.append(sparsity) or y, [2, 3], 1, workers=1)
    simulate(np.eye(5), lambda A, y, sparsity=None: told.append(sparsity) or y, [2], 1, workers=1)
    assert told == [2, 3, None]


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
def test_a_wild_answer_is_a_failure(value, tmp_path):
    for _ in range(2):
        result = simulate(
            np.eye(3), lambda A, y: np.full(3, value), [1], 2, workers=1, journal=tmp_path / "j"
        )
        assert result.successes == {1: 0}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"solver": "eval"}, "solver must be one of"),
        ({"solver": 3}, "solver must be a name or a function"),
        ({"solver": "lasso"}, "lam"),
        ({"solver": lambda A, y: y}, r"must return 6 numbers.*shape \(4,\)"),
        ({"solver": lambda A, y: (y, "ok")}, "must return 6 numbers.*tuple"),
        ({"options": {"colour": 1}}, "colour"),
        ({"options": [1]}, "options must map"),
        ({"sparsities": 3}, "sparsities must be a list"),
        ({"sparsities": []}, "at least one"),
        ({"sparsities": range(1, 10**12)}, "from 1 to 6, got 7"),
        ({"trials": 0}, "trials must be at least 1"),
        ({"trials": 10**12}, "at most 100000000"),
        ({"signal": "real"}, "signal must be one of"),
        ({"noise": 0.1}, "noise must be a Noise"),
        ({"noise": Noise(1, "burst", on="measurements", length=5)}, "from 1 to 4, got 5"),
        ({"tolerance": 0}, "tolerance must be positive"),
        ({"confidence": 95}, "confidence must lie"),
        ({"seed": -1}, "seed must be"),
        ({"workers": 0}, "workers must be"),
        ({"executor": "dask"}, "executor must be"),
        ({"journal": 1}, "journal must be"),
        ({"A": [[np.nan]]}, "A must be finite"),
    ],
)
def test_bad_arguments_are_named(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        simulate(**{"A": np.ones((4, 6)), "solver": "omp", "sparsities": [1], "workers": 1} | change)


@pytest.mark.parametrize(
    "change", [{"norm": -1}, {"kind": "pink"}, {"on": "y"}, {"length": 3}, {"signed": "no"}]
)
def test_bad_noise_is_refused(change):
    with pytest.raises((ValueError, TypeError), match=next(iter(change))):
        Noise(**{"norm": 1} | change)


def test_contiguous_supports_are_runs_that_start_anywhere():
    supports = set()

    def solver(A, y):
        supports.add(tuple(np.flatnonzero(y).tolist()))
        return y

    simulate(np.eye(6), solver, [3], 60, support="contiguous", workers=1)
    assert supports == {(0, 1, 2), (1, 2, 3), (2, 3, 4), (3, 4, 5)}


def test_ctrl_c_inside_a_solver_stops_the_run_and_is_not_a_failed_trial(monkeypatch):
    def interrupted(program):
        raise KeyboardInterrupt

    monkeypatch.setattr("float_backend._convex.methods.guess_and_certify", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simulate(np.eye(6), lambda A, y: fb.basis_pursuit(A, y).x, [3], 2, workers=1)
