import os

import numpy as np
import pytest
from oracles import assert_accepted, float_overlaps

import exactcs as ec
from exactcs._constructions.sensing.choose import better_shapes

SMALL = [(n, columns, real) for columns in range(3, 61) for n in range(2, columns) for real in (False, True)]
STRIDE = 1 if os.environ.get("EXACTCS_HYPOTHESIS") == "thorough" else 23


def assert_valid(n, columns, real, check=True):
    frame = ec.sensing_matrix(n, columns, real)
    certificate, a = ec.certify(frame), frame.to_numpy()
    assert a.shape == (n, columns)
    assert a.dtype == float or not real
    assert np.allclose(np.linalg.norm(a, axis=0), 1)
    assert np.linalg.matrix_rank(a) == certificate.rank == n
    assert float(certificate.coherence) == pytest.approx(float_overlaps(a)[1], abs=1e-12)
    x = np.random.default_rng(0).normal(size=columns)
    assert np.allclose(frame.operator() @ x, a @ x)
    if check:
        assert_accepted(certificate)
    return certificate


@pytest.mark.parametrize("part", range(8))
def test_small_shapes(part):
    """One shape in 23; all of them with EXACTCS_HYPOTHESIS=thorough."""
    for shape in SMALL[::STRIDE][part::8]:
        assert assert_valid(*shape).coherence < 1


@pytest.mark.parametrize(
    ("n", "columns", "real", "at_most"),
    [
        (64, 4096, False, 1 / 8),
        (64, 4096, True, 1 / 4),
        (100, 20000, False, (2 * 101**0.5 + 1) / 100),  # Weil's bound, with one row dropped
        (200, 2000, False, 1 / 14),
        (200, 2000, True, 1 / 12),
        (150, 153, False, 0.1),
        (400, 1203, True, 1 / 20),  # S(2,4,61) has 305 blocks, and r = 20
        (5, 700, True, 1),
    ],
)
def test_larger_shapes(n, columns, real, at_most):
    assert float(assert_valid(n, columns, real).coherence) <= at_most + 1e-15


@pytest.mark.parametrize(("n", "columns"), [(3, 7), (7, 28), (13, 40), (59, 60), (100, 325), (251, 503)])
def test_an_etf_is_found_where_the_catalogue_has_one(n, columns):
    assert ec.certify(ec.sensing_matrix(n, columns)).is_etf


@pytest.mark.parametrize(("real", "worst", "median"), [(False, 1.35, 1.12), (True, 2, 2)])
def test_coherence_is_near_the_welch_bound(real, worst, median):
    rng, ratios = np.random.default_rng(4), []
    for n in np.geomspace(150, 5000, 25).astype(int).tolist():
        certificate = ec.certify(ec.sensing_matrix(n, int(n * rng.uniform(3, 10)), real))
        ratios.append(float(certificate.coherence / certificate.welch_bound))
    assert max(ratios) <= worst
    assert np.median(ratios) <= median


def test_the_same_shape_gives_the_same_matrix():
    for shape in [(9, 50), (20, 500), (170, 900)]:
        assert np.array_equal(ec.sensing_matrix(*shape).to_numpy(), ec.sensing_matrix(*shape).to_numpy())


@pytest.mark.parametrize(("t", "columns"), [(1, 50), (2, 40), (5, 2000), (12, 2000)])
def test_the_fewest_rows_for_a_sparsity(t, columns):
    frame = ec.sensing_matrix(cols=columns, sparsity=t)
    assert ec.certify(frame).recoverable_sparsity.lower >= t
    for rows in range(max(2, frame.shape[0] - 3), frame.shape[0]):
        assert float_overlaps(ec.sensing_matrix(rows, columns).to_numpy())[1] >= 1 / (2 * t - 1) - 1e-12


def test_nearby_shapes_really_are_better():
    assert better_shapes(7, 28, True, 1 / 3) == []
    (better, *_) = better_shapes(138, 1800, True, 1 / 8)
    assert float(ec.certify(ec.sensing_matrix(*better["shape"], True)).coherence) <= 0.94 / 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": 10, "cols": 10}, "fewer rows"),
        ({"rows": 1, "cols": 10}, "at least 2"),
        ({"rows": 2.5, "cols": 10}, "integer"),
        ({"rows": 5}, "cols"),
        ({"cols": 10}, "either"),
        ({"rows": 5, "cols": 10, "sparsity": 1}, "either"),
        ({"rows": 2 * 10**6, "cols": 3 * 10**6}, "at most 1048576"),
        ({"rows": 100, "cols": 10**12}, "at most"),
        ({"rows": 1000, "cols": 4 * 10**6}, "limit"),
        ({"cols": 100, "sparsity": 60}, "guarantees"),
    ],
)
def test_a_bad_shape_is_refused(arguments, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.sensing_matrix(**arguments)
