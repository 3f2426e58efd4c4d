"""Constructions 7 and 19 with any Hadamard matrix, and on any plane."""

import numpy as np
import pytest
from algebraic_frames import bjorck
from oracles import assert_accepted
from sympy import I, Rational, sqrt

import exactcs as ec


def assert_null(certificate, size):
    null = certificate.null_vector
    assert len(null) == certificate.spark.upper == size
    assert np.allclose(certificate.frame.to_numpy()[:, list(null)] @ list(map(complex, null.values())), 0)


def test_construction_7_with_bjorcks_matrix():
    plane = ec.projective_plane(5)
    certificate = ec.certify(frame := ec.design_frame(plane, ec.as_hadamard(bjorck())))
    through = [b for b, block in enumerate(plane.blocks) if 0 in block]
    assert np.allclose(frame.to_numpy()[through, :6], np.array(bjorck().evalf(), dtype=complex) / 6**0.5)
    assert (certificate.coherence, certificate.frame_bound) == (Rational(1, 6), 6)
    assert certificate.theorems["BCHO Theorem 10"].promises == (1, 7)
    assert_null(certificate, 12)
    assert_accepted(certificate)


def test_construction_19_with_bjorcks_matrix():
    rows = [[5, 0, 3, 1, 2]] * 21
    certificate = ec.certify(ec.simplex_frame(ec.projective_plane(4), ec.as_hadamard(bjorck()), rows=rows))
    floats = certificate.frame.to_numpy()
    assert np.allclose(abs(floats.conj().T @ floats), 0.2 + 0.8 * np.eye(126))
    assert certificate.is_etf
    assert_null(certificate, 6)
    assert_accepted(certificate)


def test_roots_of_unity_give_a_butson_matrix():
    assert ec.as_hadamard(ec.as_frame(ec.fourier(6)).to_sympy()) == ec.fourier(6)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 1], [1, (3 + 4 * I) / 5]], "not orthogonal"),
        ([[sqrt(2), 0], [0, sqrt(2)]], "modulus 1"),
        (np.fft.fft(np.eye(3)), "exactify"),
        ([[1, (3 + 4 * I) / 5]], "square"),
    ],
)
def test_what_is_no_hadamard_matrix_is_refused(matrix, cause):
    with pytest.raises(ec.ExactCSError, match=cause):
        ec.as_hadamard(matrix)


def assert_oval(plane, points):
    assert len(set(points)) == len(plane.blocks[0])
    assert max(len(set(block) & set(points)) for block in plane.blocks) == 2


@pytest.mark.parametrize("order", [2, 3, 4, 7, 8, 11])
def test_an_oval_is_found_in_a_design(order):
    assert_oval(plane := ec.projective_plane(order), ec.oval(plane))


def test_an_oval_in_the_hughes_plane(public_data):
    plane = ec.read_design(public_data / "planes" / "hughes9.txt")
    assert_oval(plane, points := ec.oval(plane, seconds=1))
    certificate = ec.certify(ec.design_frame(plane.delete_points(points)))
    assert (certificate.shape, certificate.frame_bounds) == ((91, 810), (8, 10))
    assert_accepted(certificate)


def test_the_search_needs_a_plane_and_time():
    with pytest.raises(ec.ExactCSError, match="projective plane"):
        ec.oval(ec.affine_plane(3))
    with pytest.raises(ec.NoConstructionError, match="there may be one"):
        ec.oval(ec.projective_plane(31), seconds=0.01)
