import numpy as np
import pytest
import scipy.sparse
from float_reference import normal
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import float_backend as fb

norm = np.linalg.norm


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, aslinearoperator])
@pytest.mark.parametrize(("complex_A", "complex_y"), [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize("signals", [1, 3])
def test_agrees_with_the_textbook_pursuit(signals, complex_A, complex_y, form):
    rng = np.random.default_rng(0)
    A, Y = normal(rng, (30, 60), complex_A) * rng.uniform(0.1, 9, 60), normal(rng, (30, signals), complex_y)
    labels, chosen, X = rng.permutation(60) // 3, np.zeros(60, bool), np.zeros((60, signals), Y.dtype)
    for _ in range(4):
        scores = (A / norm(A, axis=0)).conj().T @ (Y - A @ X)
        chosen |= labels == np.argmax([norm(scores[labels == label]) for label in range(20)])
        X[chosen] = np.linalg.lstsq(A[:, chosen], Y)[0]
    result = fb.omp(form(A), Y.squeeze(), 4, groups=labels, joint=True)
    assert_allclose(result.x, X.squeeze(), atol=1e-10)
    assert (result.reason, result.iterations) == ("residual too large", 4)


def test_sixteen_antennas_find_forty_users():
    found = 0
    for seed in range(10):
        rng = np.random.default_rng(seed)
        A, active = normal(rng, (64, 1000), True), rng.choice(1000, 40, replace=False)
        clean, noise = A[:, active] @ normal(rng, (40, 16), True), normal(rng, (64, 16), True)
        sigma = 0.1 * norm(clean)
        result = fb.omp(A, clean + sigma * noise / norm(noise), 40, joint=True)
        found += set(np.flatnonzero(result.x.any(axis=1))) == set(active)
    assert found >= 9


def test_only_independent_signals_vouch_for_a_larger_support():
    rng = np.random.default_rng(1)
    A, X = normal(rng, (40, 80)), normal(rng, (80, 12)) * (np.arange(80) < 22)[:, None]
    result = fb.omp(A, A @ X, joint=True)
    assert result.converged
    assert_allclose(result.x, X, atol=1e-10)
    copies = np.outer(normal(rng, 40), np.ones(12))
    assert fb.omp(A, copies, sigma=0.02 * norm(copies), joint=True).reason == "not unique"


def test_degenerate_groups():
    A, groups = np.array([[1.0, 1, 0], [0, 0, 1], [0, 0, 0]]), ["a", "a", "b"]
    assert fb.omp(A, [2, 0, 0], groups=groups).reason == "not unique"
    assert fb.omp(A, [0, 1, 1], groups=groups).reason == "y is outside the range of A"
    assert fb.omp(A, [0, 0, 0], groups=groups).converged
    assert fb.omp(A * [1, 0, 1], [2, 0, 0], groups=groups).converged
