"""Input on which a solver could say "converged" of a wrong answer is refused, and Ctrl-C loses nothing."""

import pickle

import numpy as np
import pylops
import pytest
import pywt
from float_reference import normal, signal
from numpy.testing import assert_allclose
from scipy.sparse.linalg import LinearOperator

import exactcs as ec
import float_backend as fb
from float_backend import experiments
from float_backend._watch import raising_interrupts

SOLVERS = {
    "basis_pursuit": (),
    "bpdn": (0.1,),
    "lasso": (5,),
    "dantzig": (0.1,),
    "omp": (2,),
    "cosamp": (2,),
    "median_decode": (2,),
    "threshold_decode": (2,),
}
M = normal(np.random.default_rng(0), (24, 64), True)
ROWS = np.random.default_rng(0).permutation(64)[:24]


def rows_of_fft(norm):
    def backward(y):
        spectrum = np.zeros(64, complex)
        spectrum[ROWS] = y
        return np.fft.ifft(spectrum, norm=norm)

    return LinearOperator(M.shape, lambda x: np.fft.fft(x, norm=norm)[ROWS], backward, dtype=complex)


def wavelet_and_inverse(name):
    return LinearOperator(
        M.shape,
        lambda c: M.real @ pywt.idwt(c[:32], c[32:], name, "periodization"),
        lambda y: np.concatenate(pywt.dwt(M.real.T @ y, name, "periodization")),
        dtype=float,
    )


def pair(forward, backward, dtype=complex):
    return LinearOperator(M.shape, forward, backward, dtype=dtype)


WRONG = {
    "ifft": rows_of_fft("backward"),
    "ifft, in a basis": rows_of_fft("backward") @ fb.dct_basis(64),
    "biorthogonal": wavelet_and_inverse("bior4.4"),
    "no conjugate": pair(M.__matmul__, M.T.__matmul__),
    "real-linear": pair(M.__matmul__, lambda y: (M.T @ y).real),
    "a thousandth off": pair(M.real.__matmul__, lambda y: 1.001 * M.real.T @ y, float),
}


@pytest.mark.parametrize("name", SOLVERS)
@pytest.mark.parametrize("case", WRONG)
def test_a_wrong_adjoint_is_refused(case, name):
    with pytest.raises(ValueError, match="rmatvec is not the adjoint"):
        getattr(fb, name)(WRONG[case], np.ones(24), *SOLVERS[name])


def test_only_our_solvers_need_a_true_adjoint_in_a_simulation():
    with pytest.raises(ValueError, match="not the adjoint"):
        experiments.simulate(WRONG["ifft"], "omp", [1], 1, workers=1)
    own = experiments.simulate(WRONG["ifft"], lambda A, y: np.zeros(64), [1], 2, workers=1)
    assert own.rates[0].trials == 2


def in_single_precision(dtype):
    single = M.astype(np.complex64)
    return pair(lambda x: single @ x.astype("F"), lambda y: single.conj().T @ y.astype("F"), dtype)


RIGHT = {
    "orthonormal FFT": rows_of_fft("ortho"),
    "orthogonal wavelet": wavelet_and_inverse("db4"),
    "single": in_single_precision(np.complex64),
    "single, declared double": in_single_precision(complex),
    "real FFT": pylops.signalprocessing.FFT(64, real=True, dtype=float),
    "biorthogonal": pylops.MatrixMult(M.real) @ pylops.signalprocessing.DWT(64, wavelet="bior2.2", level=2).H,
    "convolution": pylops.signalprocessing.Convolve1D(64, np.float32([3, 1, 1]), dtype="float32"),
}


@pytest.mark.parametrize("case", RIGHT)
def test_a_true_adjoint_passes(case):
    x = signal(np.random.default_rng(0), 64, 2, flat=True)
    assert_allclose(fb.omp(RIGHT[case], RIGHT[case] @ x, 2).x, x, atol=1e-5)


def test_the_adjoint_is_tested_once_for_all_columns(monkeypatch):
    tests = []
    monkeypatch.setattr("float_backend._operators.adapters.Foreign._test_adjoint", lambda _: tests.append(1))
    fb.lasso(RIGHT["orthonormal FFT"], M[:, :3], [1, 2])
    fb.cosamp(RIGHT["orthonormal FFT"], M[:, :3], 1)
    assert len(tests) == 2


def masked(values):
    array = np.ma.array(values, mask=False)
    array[(0,) * array.ndim] = np.ma.masked
    return array


@pytest.mark.parametrize("name", SOLVERS)
def test_masked_entries_are_refused(name):
    solve, A, y = getattr(fb, name), np.eye(3), np.ones(3)
    for culprit, given in [("A", (masked(A), y)), ("A", (list(masked(A)), y)), ("y", (A, masked(y)))]:
        with pytest.raises(ValueError, match=f"{culprit} must have no masked"):
            solve(*given, *SOLVERS[name])


@pytest.mark.parametrize(
    "call",
    [
        lambda v: fb.lasso(np.eye(2), [1, 1], 1, x0=v),
        lambda v: fb.lasso(np.eye(2), [1, 1], 1, weights=v),
        lambda v: fb.lasso(np.eye(2), [1, 1], v),
        lambda v: fb.best_k_term(v, 1),
        lambda v: fb.dct_basis(2) @ v,
        lambda v: v[None].view(np.ma.MaskedArray) @ fb.dct_basis(2),
    ],
)
def test_other_arguments_may_not_be_masked_either(call):
    with pytest.raises(ValueError, match="must have no masked"):
        call(masked([1.0, 2.0]))


def test_a_mask_that_hides_nothing_is_harmless():
    assert fb.omp(np.ma.array(np.eye(2)), np.ma.masked_invalid([3.0, 0])).x.tolist() == [3, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "make",
    [
        lambda: ec.chirp_frame(8),
        lambda: ec.sensing_matrix(24, 64, entries="signs"),
        lambda: ec.sensing_matrix(24, 64, entries="binary", weight=3),
        lambda: ec.as_frame(M),
    ],
)
def test_our_operator_times_those_of_pylops(make):
    frame, op, scaling = make(), pylops.FirstDerivative(64, kind="forward"), np.linspace(1, 2, 64)
    product = pickle.loads(pickle.dumps(frame.operator() @ op)) @ pylops.Diagonal(scaling)
    dense = frame.to_numpy() @ op.todense() * scaling
    with pytest.raises(ValueError, match="cannot multiply"):
        product @ pylops.Identity(63)
    assert_allclose(product @ M.T, dense @ M.T, atol=1e-12)
    assert_allclose(product.H @ dense, dense.conj().T @ dense, atol=1e-12)
    y = 1j * dense[:, 7]
    assert_allclose(fb.basis_pursuit(product, y).x, fb.basis_pursuit(dense, y).x, atol=1e-7)


def test_a_product_with_a_real_linear_operator_is_real_linear():
    op = pylops.signalprocessing.FFT(64, real=True, dtype=float)
    product, x = fb.partial_fourier(16, 33, seed=0) @ op, signal(np.random.default_rng(0), 64, 2)
    assert_allclose(fb.omp(product, product @ x).x, x, atol=1e-9, strict=True)


def interrupt(monkeypatch, target, at):
    """Ctrl-C arrives in the call of a function that has this number."""
    module, name = target.rsplit(".", 1)
    function, calls = getattr(pytest.importorskip(module), name), []

    def counted(*args, **kwargs):
        calls.append(None)
        if len(calls) == at:
            raise KeyboardInterrupt
        return function(*args, **kwargs)

    monkeypatch.setattr(target, counted)


@pytest.mark.parametrize(
    ("name", "options", "target", "at", "has_begun"),
    [
        ("omp", {}, "pursuit.orthogonalize", 4, True),
        ("omp", {}, "pursuit.orthogonalize", 1, False),
        ("cosamp", {}, "pursuit.prune", 2, True),
        ("threshold_decode", {"iterate": True}, "pursuit.largest", 1, True),
        ("threshold_decode", {"iterate": True}, "pursuit.largest", 2, True),
        ("threshold_decode", {}, "threshold.strongest_columns", 1, False),
        ("median_decode", {}, "median.batches", 1, False),
    ],
)
def test_a_greedy_solver_gives_its_attempt_only_if_asked(name, options, target, at, has_begun, monkeypatch):
    frame = ec.polynomial_matrix(7, 343) if "median" in name else ec.design_frame(ec.projective_plane(7))
    A = frame.to_numpy()
    y = A @ signal(np.random.default_rng(0), A.shape[1], 16)
    interrupt(monkeypatch, f"float_backend._greedy.{target}", at)
    with pytest.raises(KeyboardInterrupt):  # so that a loop of calls can be stopped
        getattr(fb, name)(frame, y, 16, **options)
    interrupt(monkeypatch, f"float_backend._greedy.{target}", at)
    with raising_interrupts(False):
        result = getattr(fb, name)(frame, y, 16, **options)
    assert (result.converged, result.reason) == (False, "interrupted")
    assert result.residual == pytest.approx(np.linalg.norm(y - A @ result.x))
    assert (result.residual < 0.9 * np.linalg.norm(y)) == has_begun
