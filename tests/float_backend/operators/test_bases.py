import pickle
import sys
import types

import numpy as np
import pytest
import pywt
import scipy.sparse
from float_reference import frame, normal, plane, signal
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import float_backend as fb
from float_backend._operators.adapters import as_operator


@pytest.mark.parametrize("shape", [1, 2, 37, (16, 16), (9, 14), (1, 20), (5, 6, 3)])
@pytest.mark.parametrize("name", ["dct", "haar", "db4", "sym5", "coif3"])
def test_bases_are_orthonormal_for_every_shape(name, shape):
    basis = pickle.loads(
        pickle.dumps(fb.dct_basis(shape) if name == "dct" else fb.wavelet_basis(shape, name))
    )
    identity = np.eye(np.prod(shape))
    dense = basis @ identity
    assert_allclose(dense.T @ dense, identity, atol=1e-10)
    assert_allclose(basis.H @ identity, dense.T, atol=1e-14)
    v = normal(np.random.default_rng(0), len(dense), True)
    before = v.copy()
    assert_allclose(basis @ v, dense @ v, atol=1e-13)
    assert_allclose(v @ basis, v @ dense, atol=1e-13)
    assert np.array_equal(v, before)


def test_the_cosine_basis_is_the_textbook_one():
    def cosines(n):
        table = np.cos(np.pi * np.outer(np.arange(n) + 0.5, np.arange(n)) / n)
        return table / np.linalg.norm(table, axis=0)

    assert_allclose(fb.dct_basis((3, 5)) @ np.eye(15), np.kron(cosines(3), cosines(5)), atol=1e-14)


@pytest.mark.parametrize(("shape", "level"), [((1024,), None), ((64, 64), None), ((16, 32, 16), 1)])
def test_wavelet_coefficients_are_those_of_pywavelets(shape, level):
    data = np.resize(pywt.data.ecg(), shape)
    expected, _ = pywt.coeffs_to_array(pywt.wavedecn(data, "db4", "periodization", level))
    assert_allclose(fb.wavelet_basis(shape, "db4", level).H @ data.ravel(), expected.ravel(), atol=1e-10)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((8, "bior2.2"), "must be orthogonal"),
        ((8, "dmey"), "must be orthogonal"),
        ((8, "morl"), "must name an orthogonal wavelet"),
        ((8, "haar", 4), "level must be from 1 to 3"),
        (((8, 0),), "each length in shape"),
        (((),), "shape must be a length"),
        (((2**20, 2**20),), "shape must have at most"),
    ],
)
def test_a_basis_that_cannot_be_built_is_explained(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fb.wavelet_basis(*arguments)


def test_a_missing_extra_gives_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "pywt", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[wavelets\]"'):
        fb.wavelet_basis(8)


@pytest.mark.parametrize("real_form", [False, True])
def test_every_form_of_matrix_takes_a_basis(real_form):
    import pylops

    A, dense = frame(plane(5), real_form=real_form, seed=0)
    basis = fb.wavelet_basis(A.shape[1], "db2")
    product = dense @ (basis @ np.eye(A.shape[1]))
    y = product @ signal(np.random.default_rng(0), A.shape[1], 3)
    expected = fb.lasso(product, y, 0.01).x
    others = (
        scipy.sparse.csr_array(dense),
        aslinearoperator(dense),
        pylops.MatrixMult(dense, dtype=dense.dtype),
    )
    for form in A, dense, types.SimpleNamespace(operator=lambda: A), *others:
        assert_allclose(fb.lasso(form @ basis, y, 0.01).x, expected, atol=1e-7)
    assert_allclose(as_operator(A @ basis)._column_norms(), np.linalg.norm(product, axis=0))


def test_measuring_in_the_basis_gives_the_frame_back():
    A, _ = frame(plane(7))
    basis = fb.dct_basis((19, 24))
    coefficients = signal(np.random.default_rng(0), 456, 3, flat=True)
    sensing = A @ basis.H
    result = fb.threshold_decode(sensing @ basis, sensing @ (basis @ coefficients), 8)
    assert result.converged
    assert_allclose(result.x, coefficients, atol=1e-12)
    stored = scipy.sparse.eye_array(456)
    assert (as_operator(stored @ basis.H @ basis).matrix != stored).nnz == 0
    for other in basis.H, fb.dct_basis((24, 19)):
        assert as_operator(sensing @ other) is not A


@pytest.mark.parametrize("build", [fb.dct_basis, fb.wavelet_basis])
def test_other_axes_are_left_alone(build):
    picture = np.random.default_rng(0).normal(size=(16, 18, 3))
    by_channel = build((16, 18)).H @ picture.reshape(-1, 3)
    for axes in (0, 1), [-2, 0]:
        basis = build(picture.shape, axes=axes)
        np.testing.assert_allclose(basis.H @ picture.ravel(), by_channel.ravel(), atol=1e-12)
        np.testing.assert_allclose(basis @ by_channel.ravel(), picture.ravel(), atol=1e-12)
    assert not basis._undoes(build(picture.shape).H)
    for axes in (3,), (0, -3), ():
        with pytest.raises(ValueError, match="axes"):
            build(picture.shape, axes=axes)
