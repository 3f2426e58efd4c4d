"""Problems whose supports are large, and the limits that stop a solver early."""

import os
import signal as signals
import sys
import threading

import numpy as np
import pytest
import pywt
from float_reference import frame, normal, plane, signal
from numpy.testing import assert_allclose
from scipy.optimize import linprog
from scipy.sparse.linalg import LinearOperator

import float_backend as fb
from float_backend._operators.shuffled import ShuffledOperator
from float_backend._plumbing.highs import Simplex
from float_backend._watch import Watch


def known_lasso(n, N, k, complex_=False):
    """A problem whose minimiser is known, since its columns are scaled to meet the optimality conditions."""
    rng = np.random.default_rng(0)
    A, z, x = (
        normal(rng, (n, N), complex_),
        normal(rng, n, complex_),
        np.zeros(N, complex if complex_ else float),
    )
    products = A.conj().T @ z
    order = np.argsort(-np.abs(products))
    support = order[:k]
    A /= np.maximum(np.abs(products), 1.05 * np.abs(products[order[k]]))
    A[:, order[k:]] *= 0.99
    A[:, support] /= np.abs(A[:, support].conj().T @ z)
    x[support] = products[support] / np.abs(products[support]) * rng.uniform(1, 5, k)
    return A, A @ x + 0.1 * z, x, 0.1 * np.linalg.norm(z)


def counted(matrix, interrupt_at=None):
    calls = []

    def product(M):
        def apply(v):
            calls.append(None)
            if len(calls) == interrupt_at:
                raise KeyboardInterrupt
            return M @ v

        return apply

    return LinearOperator(matrix.shape, product(matrix), product(matrix.conj().T), dtype=matrix.dtype), calls


@pytest.mark.parametrize(("n", "k", "complex_"), [(400, 20, False), (400, 250, False), (100, 50, True)])
def test_large_supports_reach_the_known_minimiser(n, k, complex_):
    A, y, x, sigma = known_lasso(n, 3 * n, k, complex_)
    for form in A, counted(A)[0]:
        for result in fb.lasso(form, y, 0.1), fb.bpdn(form, y, sigma):
            assert result.converged
            assert_allclose(result.x, x, atol=1e-4)
            assert np.count_nonzero(result.x) == k


@pytest.mark.parametrize("sparsity", [5, 100])
def test_a_wide_complex_frame_is_first_tried_on_a_few_columns(sparsity):
    A = fb.partial_fourier(600, 2**15, seed=0)
    y = A @ signal(np.random.default_rng(0), 2**15, sparsity, True, flat=True)
    result = fb.lasso(A, y, 0.5, tol=1e-4)
    assert result.converged
    products, support = A.H @ (y - A @ result.x), result.x != 0
    assert np.abs(products).max() < 0.501
    assert_allclose(products[support], 0.5 * result.x[support] / np.abs(result.x[support]), atol=1e-2)


@pytest.mark.parametrize("complex_", [False, True])
def test_the_gap_bounds_the_true_distance_from_optimal(complex_):
    A, y, x, sigma = known_lasso(100, 300, 60, complex_)
    iterations = []
    for tol in 1e-1, 1e-3, 1e-6:
        result = fb.bpdn(A, y, sigma, tol=tol, method="first-order")
        value = np.abs(result.x).sum()
        assert result.converged
        assert np.linalg.norm(y - A @ result.x) <= sigma
        assert 0 <= (value - np.abs(x).sum()) / value <= result.gap <= tol
        iterations.append(result.iterations)
    assert iterations == sorted(set(iterations))


def test_basis_pursuit_of_a_trace_agrees_with_a_linear_program():
    A = fb.partial_circulant(128, 512, seed=0)
    product, y = A @ fb.wavelet_basis(512), A @ pywt.data.ecg()[:512]
    dense = product @ np.eye(512)
    least = linprog(np.ones(1024), A_eq=np.hstack([dense, -dense]), b_eq=y).fun
    result = fb.basis_pursuit(product, y, tol=1e-2, method="first-order")
    assert result.converged
    assert np.linalg.norm(dense @ result.x - y) <= 1e-9 * np.linalg.norm(y)
    assert 0 <= 1 - least / np.abs(result.x).sum() <= result.gap <= 1e-2


def test_a_picture_needs_few_iterations_on_a_design_frame_with_uneven_rows():
    base, _ = frame(plane(13), real_form=True, seed=0)
    base = base._with_rows_scaled(np.random.default_rng(0).uniform(1, 3, 183).repeat(2))
    rng = np.random.default_rng(0)
    A = ShuffledOperator(base, rng.permutation(5124), rng.choice([-1, 1], 5124))
    y = A @ pywt.data.camera()[:488:8, :504:6].ravel()
    result = fb.bpdn(A @ fb.dct_basis((61, 84)), y, 0.05 * np.linalg.norm(y), tol=1e-2)
    assert result.converged
    assert result.iterations < 100


def test_a_norm_that_was_estimated_too_low_is_corrected(monkeypatch):
    A, y, x, _ = known_lasso(60, 180, 20)
    monkeypatch.setattr("float_backend._operators.base.largest_eigenvalue", lambda product, size: 1.0)
    assert_allclose(fb.lasso(A, y, 0.1, method="first-order").x, x, atol=1e-5)


@pytest.mark.parametrize("complex_", [False, True])
def test_a_large_problem_outside_the_range_is_not_converged(complex_):
    rng, n = np.random.default_rng(0), 60 if complex_ else 330
    A = normal(rng, (n, 5), complex_) @ normal(rng, (5, n + 9))
    assert fb.bpdn(counted(A)[0], normal(rng, n), 0.1).reason == "y is outside the range of A"


@pytest.mark.parametrize(("n", "complex_"), [(40, False), (40, True), (400, False)])
@pytest.mark.parametrize("name", ["basis_pursuit", "bpdn", "lasso", "dantzig"])
def test_no_time_gives_an_honest_answer(name, n, complex_):
    A, y, _, _ = known_lasso(n, 3 * n, n // 2, complex_)
    result = getattr(fb, name)(A, y, *([] if name == "basis_pursuit" else [0.1]), seconds=0)
    assert (result.converged, result.reason) == (False, "time limit")
    assert result.residual == pytest.approx(np.linalg.norm(y - A @ result.x))


@pytest.mark.parametrize(("n", "complex_"), [(60, False), (100, True), (400, False)])
def test_ctrl_c_returns_the_best_x_so_far(n, complex_):
    A, y, x, _ = known_lasso(n, 3 * n, n // 2, complex_)

    def value(x):
        return np.linalg.norm(y - A @ x) ** 2 / 0.2 + np.abs(x).sum()

    whole, calls = counted(A)
    fb.lasso(whole, y, 0.1)
    result = fb.lasso(counted(A, min(60, len(calls) // 2))[0], y, 0.1)
    assert (result.converged, result.reason) == (False, "interrupted")
    assert value(result.x) < value(0 * x) / 2
    assert 1 - value(x) / value(result.x) <= result.gap <= 1


def test_ctrl_c_keeps_the_finished_parts_of_a_path():
    A, y, _, _ = known_lasso(30, 90, 15)
    first, calls = counted(A)
    expected = fb.lasso(first, y, 1.0).x
    result = fb.lasso(counted(A, len(calls) + 3)[0], y, [0.001, 1.0, 0.01])
    assert [part.reason for part in result.parts] == ["interrupted", "converged", "interrupted"]
    assert result.reason == "interrupted"
    assert_allclose(result.x[:, 1], expected)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("reason", ["time limit", "interrupted"])
def test_highs_can_be_stopped(reason, monkeypatch):
    rng, solve, statuses = np.random.default_rng(0), Simplex.solve, []
    A, y = normal(rng, (400, 1000)), normal(rng, 400)

    def stopped_solve(simplex, cost, stop):
        if reason == "interrupted":
            threading.Timer(0.05, os.kill, (os.getpid(), signals.SIGINT)).start()
        else:
            monkeypatch.setattr(Watch, "tick", lambda watch: reason)
        try:
            solve(simplex, cost, stop=stop)
        finally:
            statuses.append(simplex._highs.getModelStatus().name)

    monkeypatch.setattr(Simplex, "solve", stopped_solve)
    before = signals.signal(signals.SIGINT, signals.default_int_handler)
    try:
        result = fb.basis_pursuit(A, y, method="highs")
    finally:
        signals.signal(signals.SIGINT, before)
    assert (result.converged, result.reason, statuses) == (False, reason, ["kInterrupt"])


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_goes_to_stderr_only_when_asked(terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    A = fb.gaussian(20, 50, seed=0)
    y = A @ signal(np.random.default_rng(0), 50, 3)
    fb.lasso(A, y, 0.01)
    assert capsys.readouterr() == ("", "")
    fb.lasso(A, y, 0.01, progress=True, method="first-order")
    out, err = capsys.readouterr()
    assert not out
    assert "step " in err
