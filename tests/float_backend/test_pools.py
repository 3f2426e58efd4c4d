import itertools

import numpy as np
import pytest

import exactcs as ec
import float_backend as fb
from float_backend import _pools


def small_assays(count):
    """With every possible case of each, by brute force."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        pools, samples, errors = rng.integers(1, 11), rng.integers(1, 9), rng.integers(4)
        A = (rng.random((pools, samples)) < rng.uniform(0.15, 0.6)).astype(int)
        results = (A @ (rng.random(samples) < 0.3) > 0) ^ (rng.random(pools) < 0.2)
        cases = np.array(list(itertools.product([0, 1], repeat=samples)))
        yield A, results, errors, cases[((cases @ A.T > 0) != results).sum(axis=1) <= errors]


def test_the_verdicts_are_those_of_a_list_of_all_cases():
    contradictions = 0
    for A, results, errors, cases in small_assays(1000):
        found = fb.decode_pools(A, results, errors)
        assert found.exhaustive
        assert found.consistent == bool(len(cases))
        assert sorted([*found.positive, *found.negative, *found.undecided]) == list(range(A.shape[1]))
        if found.consistent:
            assert found.positive.tolist() == np.flatnonzero(cases.all(axis=0)).tolist()
            assert found.negative.tolist() == np.flatnonzero(~cases.any(axis=0)).tolist()
        else:
            contradictions += 1
            assert len(found.undecided) == A.shape[1]
    assert 50 < contradictions < 500


@pytest.mark.parametrize("steps", [0, 3])
def test_a_search_that_is_cut_short_stays_true(monkeypatch, steps):
    monkeypatch.setattr(_pools, "_EFFORT", steps * _pools._STEP_EFFORT)
    cut = 0
    for A, results, errors, cases in small_assays(300):
        found = fb.decode_pools(A, results, errors)
        cut += not found.exhaustive
        assert found.consistent or not len(cases)
        assert cases[:, found.positive].all()
        assert not cases[:, found.negative].any()
    assert cut


@pytest.mark.parametrize("effort", [0, _pools._EFFORT])
@pytest.mark.parametrize(("positives", "errors"), [(6, 0), (4, 1), (2, 2)])
def test_nobody_is_undecided_within_the_guarantee(monkeypatch, effort, positives, errors):
    monkeypatch.setattr(_pools, "_EFFORT", effort)
    frame, rng = ec.polynomial_matrix(7, 49), np.random.default_rng(1)
    weight, overlap = ec.certify(frame).binary_coherence
    assert weight == positives * overlap + 2 * errors + 1
    A = frame.to_numpy()
    for _ in range(30):
        ill = np.sort(rng.choice(49, positives, replace=False))
        results = A[:, ill].any(axis=1)
        results[rng.choice(np.flatnonzero(A[:, rng.integers(49)]), errors, replace=False)] ^= True
        found = fb.decode_pools(frame, results, errors)
        assert found.positive.tolist() == ill.tolist()
        assert not len(found.undecided)


@pytest.mark.parametrize(
    ("A", "results", "errors", "cause"),
    [
        ([[1, 0.5]], [1], 0, "only 0 and 1"),
        ([[1, 0]], [31.5], 0, "1 for a positive pool"),
        ([[1, 0]], [1, 0], 0, "each of 1 pools"),
        ([[1, 0]], [np.nan], 0, "finite"),
        ([[1, 0]], [1], -1, "at least 0"),
    ],
)
def test_bad_input_is_named(A, results, errors, cause):
    with pytest.raises(ValueError, match=cause):
        fb.decode_pools(A, results, errors)


@pytest.mark.parametrize("positives", [5, 8])
def test_by_default_one_false_negative_clears_no_carrier(positives):
    A, rng = ec.sensing_matrix(48, 384, entries="binary", weight=6).to_numpy(), np.random.default_rng(0)
    for _ in range(20):
        carriers = rng.choice(384, positives, replace=False)
        results = A[:, carriers].any(axis=1)
        results[rng.choice(np.flatnonzero(results))] = False
        found = fb.decode_pools(A, results)
        assert (found.errors, found.consistent) == (1, True)
        assert not set(carriers) & set(found.negative)


@pytest.mark.parametrize("seed", range(30))
def test_an_error_is_allowed_just_where_a_single_positive_is_still_decided(seed):
    rng = np.random.default_rng(seed)
    A = rng.random((rng.integers(8, 30), 3)) < 0.5
    truths = [A[:, j] ^ wrong for j in range(3) for wrong in np.eye(len(A) + 1, len(A), dtype=bool)]
    decides = not any(len(fb.decode_pools(A, results, 1).undecided) for results in truths)
    assert fb.decode_pools(A, A[:, 0]).errors == decides
