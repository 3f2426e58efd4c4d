"""What every solver must get right, on inputs where similar software has failed."""

import dataclasses
import pickle
import types

import numpy as np
import pytest
import scipy.sparse
from float_reference import frame, normal, plane, signal, sylvester
from numpy.testing import assert_allclose
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import float_backend as fb

# Each takes the matrix, y, the sparsity, and the size of y, by which the noise parameters scale.
EXACT = {
    "omp": lambda A, y, t, size=1: fb.omp(A, y),
    "cosamp": lambda A, y, t, size=1: fb.cosamp(A, y, t),
    "basis_pursuit": lambda A, y, t, size=1: fb.basis_pursuit(A, y),
}
GENERAL = EXACT | {
    "bpdn": lambda A, y, t, size=1: fb.bpdn(A, y, 1e-5 * size),
    "lasso": lambda A, y, t, size=1: fb.lasso(A, y, 1e-5 * size),
    "dantzig": lambda A, y, t, size=1: fb.dantzig(A, y, 1e-5 * size),
}
ALL = GENERAL | {
    "nonnegative": lambda A, y, t, size=1: fb.basis_pursuit(A, y, nonnegative=True),
    "highs": lambda A, y, t, size=1: fb.basis_pursuit(A, y, method="highs"),
    "threshold": lambda A, y, t, size=1: fb.threshold_decode(A, y, t),
    "iterated": lambda A, y, t, size=1: fb.threshold_decode(A, y, t, iterate=True),
    "median": lambda A, y, t, size=1: fb.median_decode(A, y, t),
}
REAL, COMPLEX = frame(plane(3), sylvester), frame(plane(5))


def matrix_for(name):
    return (plane(3), plane(3) * 1.0) if name == "median" else REAL


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ALL)
def test_zero_measurements_give_zero(name):
    A, dense = matrix_for(name)
    result = ALL[name](A, np.zeros(13), 2)
    assert (result.converged, result.reason, result.residual) == (True, "converged", 0)
    assert np.array_equal(result.x, np.zeros(dense.shape[1]))


@pytest.mark.parametrize("size", [1e-300, 1e-12, 1e8, 1e300])
@pytest.mark.parametrize("name", ALL)
def test_x_scales_with_y(name, size):
    A, dense = matrix_for(name)
    y = 0.7 * dense[:, 5]
    plain, scaled = ALL[name](A, y, 1), ALL[name](A, y * size, 1, size)
    assert plain.converged
    assert scaled.converged
    assert_allclose(scaled.x / size, plain.x, atol=1e-12)


@pytest.mark.parametrize("name", ALL)
def test_each_basis_vector_is_recovered(name):
    A, dense = matrix_for(name)
    for e in np.eye(dense.shape[1]):
        result = ALL[name](A, dense @ e, 1)
        assert result.converged
        assert_allclose(result.x, e, atol=2e-5 if name in ("bpdn", "lasso", "dantzig") else 1e-13)
        assert np.count_nonzero(result.x) == 1


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array, lambda A: bare_operator(A)])
@pytest.mark.parametrize("options", [{}, {"method": "highs"}, {"nonnegative": True}])
def test_basis_pursuit_ignores_the_scale_of_rows(form, options):
    rng = np.random.default_rng(0)
    x = np.abs(signal(rng, 60, 4))
    for large in 1, 2, 12, 23:
        A = normal(rng, (24, 60)) * np.where(np.arange(24) < large, 1e10, 1e-10)[:, None]
        result = fb.basis_pursuit(form(A), A @ x, **options)
        assert result.converged
        assert_allclose(result.x, x, atol=1e-10)


@pytest.mark.parametrize("name", ["omp", "cosamp"])
def test_a_fit_to_the_large_rows_alone_is_not_converged(name):
    rng = np.random.default_rng(0)
    A = normal(rng, (24, 60)) * np.where(np.arange(24) < 2, 1e10, 1e-10)[:, None]
    y = A @ signal(rng, 60, 4)
    result = EXACT[name](A, y, 4)
    assert result.residual < 1e-9 * np.linalg.norm(y)
    assert not result.converged


@pytest.mark.parametrize("solve", [fb.omp, fb.cosamp])
def test_columns_need_not_have_unit_norm(solve):
    assert np.array_equal(solve([[1, 0, 10], [0, 1, 10]], [1, 0], 1).x, [1, 0, 0])


@pytest.mark.parametrize("name", [*GENERAL, "threshold"])
def test_no_imaginary_part_is_dropped(name):
    A, dense = COMPLEX
    x = np.zeros(dense.shape[1], complex)
    x[[1, 5]] = 1 + 2j, 1 - 2j  # conjugate columns, so that y is real
    assert np.abs((dense @ x).imag).max() < 1e-14
    result = ALL[name](A, (dense @ x).real, 2)
    assert result.converged
    assert_allclose(result.x, x, atol=1e-4)

    A, dense = REAL
    x = (2 - 3j) * np.eye(52)[7]
    result = ALL[name](A, dense @ x, 1)
    assert result.converged
    assert_allclose(result.x, x, atol=1e-4)


def test_complex_basis_pursuit_sums_moduli():
    # The third column costs 1/1.2 by its modulus, but 1.18 by its real and imaginary parts.
    column = 1.2 * np.exp(0.25j * np.pi)
    result = fb.basis_pursuit([[1, 1j, column]], [1])
    assert result.converged
    assert_allclose(result.x, [0, 0, 1 / column], atol=1e-12)


@pytest.mark.parametrize("complex_", [False, True])
def test_bpdn_with_a_tiny_sigma(complex_):
    rng = np.random.default_rng(1)
    A = normal(rng, (20, 50), complex_)
    y = A @ signal(rng, 50, 4, complex_)
    sigma = 1e-6 * np.linalg.norm(y)
    result = fb.bpdn(A, y, sigma)
    assert result.converged
    assert 0.999 * sigma < np.linalg.norm(y - A @ result.x) <= sigma
    result = fb.bpdn(A, y, sigma, max_iterations=1)
    assert (result.converged, result.reason, result.iterations) == (False, "iteration limit", 1)
    assert result.residual == pytest.approx(np.linalg.norm(y - A @ result.x))


@pytest.mark.parametrize("complex_", [False, True])
@pytest.mark.parametrize("name", [*EXACT, "bpdn", "highs", "nonnegative"])
def test_y_outside_the_range(name, complex_):
    rng = np.random.default_rng(2)
    complex_ &= name != "highs"
    A = normal(rng, (9, 3), complex_) @ normal(rng, (3, 20))
    result = ALL[name](A, normal(rng, 9), 3)
    assert (result.converged, result.reason) == (False, "y is outside the range of A")


@pytest.mark.parametrize("method", ["auto", "highs"])
def test_y_outside_the_cone_of_nonnegative_signals(method):
    result = fb.basis_pursuit([[1, 0, 1], [0, 1, 1]], [1, -1], nonnegative=True, method=method)
    assert (result.converged, result.reason) == (False, "y is outside the range of A")
    assert_allclose(result.x, [1, 0, 0], atol=1e-12)


@pytest.mark.parametrize("name", GENERAL)
def test_a_zero_matrix(name):
    result = GENERAL[name](np.zeros((4, 6)), np.ones(4), 1)
    assert result.converged == (name in ("lasso", "dantzig"))
    assert not result.x.any()


@pytest.mark.parametrize("name", ALL)
def test_y_of_the_wrong_length(name):
    with pytest.raises(ValueError, match=r"length 13.*length 12"):
        ALL[name](matrix_for(name)[0], np.ones(12), 1)


def bare_operator(dense):
    """Refuses vectors of any other type than its own, as some libraries' operators do."""

    def product(matrix):
        return lambda v: matrix @ v.astype(dense.dtype, casting="no")

    return LinearOperator(dense.shape, product(dense), product(dense.conj().T), dtype=dense.dtype)


def pylops_operator(dense):
    import pylops

    return pylops.MatrixMult(dense, dtype=dense.dtype)


@pytest.mark.parametrize(("complex_matrix", "complex_signal"), [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize("name", GENERAL)
def test_every_form_of_matrix_gives_one_answer(name, complex_matrix, complex_signal):
    A, dense = frame(plane(5), real_form=not complex_matrix, seed=0)
    y = dense @ signal(np.random.default_rng(0), dense.shape[1], 2, complex_signal)
    before = y.copy()
    expected = GENERAL[name](dense, y, 2, 1e3)
    forms = [scipy.sparse.coo_matrix, aslinearoperator, bare_operator, pylops_operator]
    for form in A, types.SimpleNamespace(operator=lambda: A), *(each(dense) for each in forms):
        result = GENERAL[name](form, y, 2, 1e3)
        assert result.converged
        assert_allclose(result.x, expected.x, atol=1e-8)
    assert np.array_equal(y, before)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fb.omp([[1, np.nan]], [1]), "A must be finite"),
        (lambda: fb.omp(scipy.sparse.csr_array([[1, np.inf]]), [1]), "A must be finite"),
        (lambda: fb.omp(bare_operator(np.array([[1, np.nan]])), [1]), "products of A must be finite"),
        (lambda: fb.omp(LinearOperator((1, 1), lambda v: v), [1]), "adjoint"),
        (lambda: fb.omp([[1e200, 1]], [1]), "A must have its largest entry"),
        (lambda: fb.omp(np.zeros((3, 0)), [1, 2, 3]), "A must be a matrix"),
        (lambda: fb.omp("A", [1]), "A must hold"),
        (lambda: fb.omp([[1, 2]], [np.inf]), "y must be finite"),
        (lambda: fb.omp([[1, 2]], [[[1]]]), "y must be a vector"),
        (lambda: fb.omp([[1, 2]], [1], 1.5), "sparsity must be an integer"),
        (lambda: fb.cosamp([[1, 2]], [1], 3), "sparsity must be from 0 to 2"),
        (lambda: fb.bpdn([[1, 2]], [1], -1), "sigma must be finite and not negative"),
        (lambda: fb.lasso([[1, 2]], [1], np.nan), "lam must be finite"),
        (lambda: fb.dantzig([[1, 2]], [1], 1, max_iterations=0), "max_iterations must be at least 1"),
        (lambda: fb.basis_pursuit([[1, 2]], [1], method="simplex"), "method must be"),
        (lambda: fb.basis_pursuit([[1, 2]], [1j], method="highs"), "needs real"),
        (
            lambda: fb.basis_pursuit(fb.partial_circulant(64, 2**19, seed=0), [1] * 64, method="highs"),
            "at most",
        ),
        (lambda: fb.threshold_decode(np.eye(2), [1, 0], 1), "A must be a design frame"),
        (lambda: fb.median_decode([[1, 1], [2, 0]], [1, 0], 1), "column 0 holds 1.0 and 2.0"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


def test_results_are_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        fb.omp([[1]], [1]).converged = False


def test_blas_has_one_thread_during_a_solve_and_its_own_setting_after():
    threadpoolctl = pytest.importorskip("threadpoolctl")

    def threads():
        return {each["num_threads"] for each in threadpoolctl.threadpool_info() if each["user_api"] == "blas"}

    def operator():
        fb.omp([[1]], [1])  # A solve that ends while another runs must not restore the setting.
        seen.append(threads())
        raise KeyError

    seen = []
    with threadpoolctl.threadpool_limits(2):
        before = threads()  # A library that was built without threads stays at 1.
        assert 2 in before
        with pytest.raises(KeyError):
            fb.lasso(types.SimpleNamespace(operator=operator), [1], 1)
        assert (seen, threads()) == ([{1}], before)


def test_solvers_and_results_pickle():
    result = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(fb.omp))([[2]], [1])))
    assert (result.x, result.converged) == (0.5, True)


def test_complex_bpdn_ends_inside_the_ball_beside_a_near_column():
    """The first unit vector is a dual vector for x, with the level 65/64."""
    A = np.array([[960 - 400j, -950 + 403j, 672 + 224j], [-512 + 512j, 492 - 496j, 384]]) / 1024
    for multiple in range(1, 8):
        x = np.array([multiple * A[0, 0].conjugate(), 0, 0])
        result = fb.bpdn(A, A @ x + [2**-8, 0], 2**-8)
        assert result.converged, result.reason
        assert_allclose(result.x, x, atol=1e-6)
