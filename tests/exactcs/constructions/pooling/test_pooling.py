from itertools import combinations
from math import comb

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import assert_accepted

import exactcs as ec
from exactcs._certify.certificate import summary_of


def assert_pools(frame, weight):
    """The overlap, by NumPy, which the certificate must agree with."""
    a = frame.to_numpy()
    assert set(np.unique(a)) == {0, 1}
    assert set(a.sum(axis=0)) == {weight}
    assert np.ptp(a.sum(axis=1)) <= 1
    overlap = int(np.triu(a.T @ a, 1).max())
    assert ec.certify(frame).binary_coherence == (weight, overlap)
    return overlap


@pytest.mark.parametrize(
    ("rows", "cols", "weight", "overlap"),
    [
        (93, 1240, 3, 1),  # Tapestry
        (48, 384, 6, 2),  # P-BEST
        (50, 384, 6, 2),  # two rows more than the code has
        (21, 70, 3, 1),  # a whole Steiner system
        (100, 700, 4, 1),  # most of one
        (48, 140, 4, 1),  # most of TD(4,12)
        (20, 64, 5, 2),  # an extended Reed-Solomon code
        (6, 20, 3, 2),  # every triple
    ],
)
def test_known_packings_are_matched(rows, cols, weight, overlap):
    frame = ec.sensing_matrix(rows, cols, entries="binary", weight=weight)
    assert frame.shape == (rows, cols)
    assert assert_pools(frame, weight) == overlap
    assert ec.certify(frame).disjunctness == (weight - 1) // overlap


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
@pytest.mark.parametrize(("rows", "cols", "weight", "overlap"), [(48, 384, 8, 3), (48, 384, 10, 4)])
def test_the_overlap_does_not_hang_on_the_seed(rows, cols, weight, overlap, seed):
    frame = ec.sensing_matrix(rows, cols, entries="binary", weight=weight, seed=seed)
    assert assert_pools(frame, weight) == overlap


@given(st.integers(4, 14), st.integers(1, 30), st.integers(2, 6), st.integers(0, 3))
def test_any_small_shape_has_distinct_columns(less_effort, rows, more, weight, seed):
    assume(comb(rows, weight) >= rows + more)
    frame = ec.sensing_matrix(rows, rows + more, entries="binary", weight=weight, seed=seed)
    assert assert_pools(frame, weight) < weight


@pytest.fixture(scope="module")
def less_effort():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("exactcs._constructions.pooling.pairs._EFFORT", 200_000)
        yield


@given(st.lists(st.integers(0, 2**8 - 1), min_size=2, max_size=7))
def test_no_columns_cover_another_within_the_disjunctness(masks):
    assume(any(masks))
    certificate = ec.certify([[mask >> i & 1 for mask in masks] for i in range(8)])
    for j, mask in enumerate(masks):
        for others in combinations(masks[:j] + masks[j + 1 :], certificate.disjunctness):
            assert not others or mask & ~np.bitwise_or.reduce(others)
    assert_accepted(certificate)


def test_only_a_binary_matrix_has_a_disjunctness():
    assert ec.certify(ec.polynomial_matrix(7, 343)).disjunctness == 3
    assert ec.certify([[1, 2, 0], [0, 1, 1]]).disjunctness is None


@pytest.mark.parametrize("matrix", [[[0, 1], [0, 1]], [[1, 1], [0, 1]]])
def test_no_word_of_disjunctness_where_one_column_covers_another(matrix):
    certificate = ec.certify(matrix)
    shown = str(certificate), certificate._repr_html_()
    assert all("binary" in text and "disjunct" not in text for text in shown)
    assert summary_of(certificate)["disjunctness"] == certificate.disjunctness == 0  # a released key


@pytest.mark.parametrize(("weight", "most_rows"), [(6, 48), (None, 48), (3, 52)])
def test_rows_for_a_sparsity(weight, most_rows):
    certificate = ec.certify(ec.sensing_matrix(cols=384, sparsity=2, entries="binary", weight=weight))
    assert certificate.shape[0] <= most_rows
    assert min(certificate.disjunctness, certificate.recoverable_sparsity.lower) >= 2
    assert_pools(certificate.frame, weight or certificate.binary_coherence[0])


def test_the_seed_decides_the_matrix():
    first, again, other = (
        ec.sensing_matrix(30, 60, entries="binary", weight=3, seed=seed).to_numpy() for seed in (None, 0, 1)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "need weight"),
        ({"weight": 11}, "at most 10"),
        ({"weight": 1}, "only 10 different columns"),
        ({"weight": 3, "entries": "signs"}, "weight is for"),
        ({"weight": 3, "rows": None, "sparsity": 3}, "must be greater"),
        ({"weight": 3, "rows": None, "sparsity": 2, "cols": 5}, "found no"),
        ({"weight": 50, "rows": 100, "cols": 10**6}, "may have"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.sensing_matrix(**{"rows": 10, "cols": 20, "entries": "binary"} | options)
