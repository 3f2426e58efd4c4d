"""Selecting columns, hstack and kron, against NumPy's."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from oracles import assert_accepted
from sympy import I, Rational, cbrt, sqrt

import exactcs as ec
from exactcs._matrices.entries.products import Products

FRAMES = {
    "harmonic": ec.etf(3, 7),
    "design": ec.design_frame(ec.Design([[0, 1], [1, 2], [0, 2]])).normalize_rows(),
    "row scales": ec.as_frame([[1, 2, 0], [sqrt(2), 0, sqrt(2)], [0, sqrt(3), sqrt(3)]]),
    "algebraic": ec.as_frame([[1, cbrt(2), 0, 1], [I, 0, 1, 1], [0, 1, 1, 1]]),
    "gram": ec.etf(3, 6),
    "naimark": ec.etf(4, 7).naimark_complement(),
    "complement": ec.as_frame([[1, 1, 1, 1]]).naimark_complement(),
}
BY_GRAM = {"gram", "complement"}


def gram_of(matrix):
    return np.asarray(matrix).conj().T @ np.asarray(matrix)


@pytest.mark.parametrize("columns", [[2, 0, 2], slice(1, None), -1, np.array([0, 1, 2])], ids=str)
@pytest.mark.parametrize("name", FRAMES)
def test_columns(name, columns):
    part, floats = FRAMES[name][:, columns], FRAMES[name].to_numpy()[:, columns].reshape(3, -1)
    assert np.allclose(gram_of(part), gram_of(floats))
    assert part.shape[0] == (np.linalg.matrix_rank(floats) if name in BY_GRAM else 3)
    assert part.shape[0] < 3 or np.allclose(part.to_numpy(), floats)
    assert_accepted(ec.certify(part))


def test_a_selection_is_exact_and_keeps_its_names():
    frame = replace(ec.etf(3, 7), column_names=tuple("abcdefg"))
    part = frame[:, np.arange(7) % 2 == 0]
    assert (part.column_names, ec.certify(part).coherence) == (tuple("aceg"), sqrt(2) / 3)


@pytest.mark.parametrize(
    "key", [0, (0, 1), (slice(1), [0]), *((slice(None), c) for c in ([], [7], [0.5], "a", [[0]]))]
)
def test_other_keys_are_refused(key):
    with pytest.raises(ec.ExactCSError, match="select"):
        ec.etf(3, 7)[key]


@pytest.mark.parametrize(("a", "b"), list(combinations(FRAMES, 2)))
def test_hstack_and_kron(a, b):
    f, g = FRAMES[a], FRAMES[b][:, :3]
    assert np.allclose(ec.hstack([f, g]).to_numpy(), np.hstack([f.to_numpy(), FRAMES[b].to_numpy()[:, :3]]))
    product, floats = ec.kron(f, g[:, :2]), np.kron(f.to_numpy(), FRAMES[b].to_numpy()[:, :2])
    assert np.allclose(gram_of(product), gram_of(floats))
    assert {a, b} & BY_GRAM or np.allclose(product.to_numpy(), floats)


def test_parts_of_a_gram_matrix_go_back_together():
    frame = ec.etf(7, 14)
    assert ec.certify(ec.hstack([frame[:, 3:], frame[:, :3]])).is_etf
    certificate = ec.certify(ec.hstack([ec.etf(3, 6), np.eye(3, dtype=int)]))
    assert certificate.frame_bound == 3
    assert_accepted(certificate)


def test_a_product_of_harmonic_frames_is_harmonic():
    f, g = ec.etf(6, 31), ec.etf(4, 13)
    certificate = ec.certify(ec.kron(f, g))
    assert np.allclose(certificate.frame.to_numpy(), np.kron(f.to_numpy(), g.to_numpy()))
    assert (certificate.coherence, certificate.frame_bound) == (sqrt(3) / 4, Rational(403, 24))
    assert_accepted(certificate)


def test_frames_of_other_heights_are_not_stacked():
    with pytest.raises(ec.ExactCSError, match="one number of rows"):
        ec.hstack([ec.etf(3, 7), ec.etf(4, 13)])


def test_frame_bounds_are_exact_where_the_rows_are_orthogonal():
    frame = ec.design_frame(ec.projective_plane(7).delete_points(ec.oval(7)))
    for matrix, bounds in [
        (frame, (6, 8)),
        (ec.etf(3, 6), (2, 2)),
        ([[1, cbrt(2)], [0, 0]], (0, 1 + cbrt(2) ** 2)),
    ]:
        certificate = ec.certify(matrix).with_frame_bounds()
        assert certificate.frame_bounds == bounds
        assert_accepted(certificate)


def test_frame_bounds_of_a_gram_matrix_less_a_column():
    certificate = ec.certify(ec.etf(3, 6)[:, 1:]).with_frame_bounds()
    assert all(true in interval for true, interval in zip((1, 2), certificate.frame_bounds, strict=True))
    assert_accepted(certificate)


@pytest.mark.parametrize("order", [5, 8, 12])
def test_products_that_are_sorted_by_modulus_keep_every_modulus(order):
    rng = np.random.default_rng(order)
    planes = rng.integers(-1, 2, (4, 2, 30)) * (rng.random((4, 2, 30)) < 0.4)
    floats = np.tensordot(np.exp(2j * np.pi * np.arange(4) / order), planes, 1)
    i, j = np.triu_indices(30, 1)
    found = Products(planes, order, [Fraction(1)] * 2).between(i, j, np.zeros(30, dtype=int))
    products = (floats.conj().T @ floats)[i, j]
    assert {round(abs(complex(z)), 8) for _, _, z in found} == set(abs(products).round(8))
    assert len(found) < len(set(products.round(8)))
