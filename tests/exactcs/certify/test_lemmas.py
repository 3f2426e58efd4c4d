"""Bounds from structure: the published values, brute force, and structures that are not there."""

from itertools import combinations

import numpy as np
import pytest
import scipy.linalg
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import (
    as_json,
    assert_accepted,
    brute_spark,
    by_entries,
    claim_with,
    least_share_count,
    status_with,
)

import exactcs as ec
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.shuffled import shuffled

SEEDS = st.integers(0, 2**32)
SPARK, SPARSITY = "spark_at_least", "sparsity_at_least"


def disguised(matrix, seed=0):
    rng, (n, count) = np.random.default_rng(seed), matrix.shape
    return (matrix * rng.choice([-1, 1], count))[np.ix_(rng.permutation(n), rng.permutation(count))]


def spikes_and_walsh(n):
    return np.c_[np.eye(n), scipy.linalg.hadamard(n) / n**0.5]


def shuffle(frame):
    return ec.Frame(shuffled(matrix_of(frame), 5))


def ends(bounds):
    return bounds.lower, bounds.upper


def claim(kind, value, reason, **more):
    return {"claim": kind, "value": value, "reason": reason, **more}


@pytest.mark.parametrize(
    ("build", "spark", "sparsity"),
    [
        (lambda: ec.polynomial_matrix(7, 343), (8, 8), 3),
        (lambda: ec.polynomial_matrix(5, 25).to_numpy() / 5**0.5, (10, 10), 4),
        (lambda: disguised(spikes_and_walsh(64)), (16, 16), 7),
        (lambda: np.c_[np.eye(16), scipy.linalg.dft(16).round(5) / 4], (8, 8), 3),
        (lambda: ec.paley_frame(43), (22, 22), 3),
        (lambda: shuffle(ec.singer_frame(5, 2)), (7, 7), 1),
        (lambda: by_entries(shuffle(ec.singer_frame(5, 2))), (7, 7), 1),
        (lambda: ec.harmonic_frame(range(20), 100), (21, 21), 1),
        (lambda: by_entries(ec.harmonic_frame(range(5, 35, 3), 28)), (11, 11), 1),
    ],
)
def test_structure_is_found_and_checked(build, spark, sparsity):
    certificate = ec.certify(build())
    assert (ends(certificate.spark), certificate.recoverable_sparsity.lower) == (spark, sparsity)
    content = as_json(certificate)
    assert status_with(content) == "valid"
    news = [
        c
        for c in content["claims"]
        if c.get("reason") in ("nonnegativity", "bases", "prime_order", "progression")
    ]
    assert news
    assert all(status_with(content, {**c, "value": c["value"] + 1}) == "rejected" for c in news)


def test_the_larger_published_values():
    """The checker meets them in benchmarks/bounds.py."""
    polynomials, bases = ec.certify(ec.polynomial_matrix(13, 2197)), ec.certify(spikes_and_walsh(256))
    assert (polynomials.spark.lower, polynomials.recoverable_sparsity.lower) == (14, 6)
    assert (ends(bases.spark), bases.recoverable_sparsity.lower) == ((32, 32), 14)


def test_a_lemma_that_gains_nothing_is_left_out():
    for matrix in ([[1, 0, 1], [0, 1, 1]], ec.harmonic_frame([0, 1], 3), ec.chirp_frame(4)):
        reasons = {claim.get("reason") for claim in as_json(ec.certify(matrix))["claims"]}
        assert not reasons & {"nonnegativity", "bases", "prime_order", "progression"}


def test_spikes_and_sines_meet_on_a_subgroup():
    fourier = [[ec.root_of_unity(36, i * j) / 6 for j in range(36)] for i in range(36)]
    certificate = ec.certify([[int(i == j) for j in range(36)] + row for i, row in enumerate(fourier)])
    assert ends(certificate.spark) == (12, 12)  # Dirac's comb


def test_the_layers_of_a_harmonic_frame_are_bases():
    whole = matrix_of(ec.chirp_frame(25))
    first_two = type(whole.characters)((5, 5, 5), np.unique(whole.characters.frequencies[:, :3], axis=0), 50)
    frame = ec.Frame(type(whole)(first_two, whole.scale, False, "two bases"))
    certificate = ec.certify(shuffle(frame))
    assert (certificate.spark.lower, certificate.recoverable_sparsity.lower) == (10, 4)
    assert claim_with(as_json(certificate), SPARK, "bases")["bases"] is None
    assert_accepted(certificate)


def largest_accepted(content, kind, reason, **more):
    values = range(1, len(content["matrix"].get("rows", range(20))) + 3)
    return max(
        (v for v in values if status_with(content, claim(kind, v, reason, **more)) == "valid"), default=0
    )


@settings(max_examples=12)
@given(SEEDS)
def test_non_negative_matrices_agree_with_brute_force(seed):
    rng = np.random.default_rng(seed)
    edges = np.array([np.isin(range(6), pair) for pair in combinations(range(6), 2)], dtype=int)
    matrix = rng.permutation(edges)[: rng.integers(7, 10)].T * rng.choice([10, 10, 11], (6, 1))
    matrix = matrix * rng.choice([4, 4, 5], matrix.shape[1])
    assume(np.linalg.matrix_rank(matrix) == 6)
    content = as_json(certificate := ec.certify(matrix))
    assert certificate.spark.lower == largest_accepted(content, SPARK, "nonnegativity") <= brute_spark(matrix)
    assert largest_accepted(content, SPARSITY, "nonnegativity") <= least_share_count(matrix)
    assert status_with(content) == "valid"


@settings(max_examples=10)
@given(SEEDS, st.integers(2, 3))
def test_unions_of_bases_agree_with_brute_force(seed, count):
    rng, walsh = np.random.default_rng(seed), scipy.linalg.hadamard(4) / 2
    bases = [np.eye(4), walsh, walsh * [[1], [1], [1], [-1]]][:count]
    matrix = (np.hstack(bases) + rng.normal(size=(4, 4 * count)) * rng.choice([0, 1e-3])).round(4)
    content, witness = as_json(ec.certify(matrix)), {"bases": np.arange(4 * count).reshape(-1, 4).tolist()}
    assert 3 <= largest_accepted(content, SPARK, "bases", **witness, leak="1/100") <= brute_spark(matrix)
    assert (
        1
        <= largest_accepted(content, SPARSITY, "bases", **witness, leak="1/100")
        <= least_share_count(matrix)
    )


@given(SEEDS, st.sampled_from([(7,), (8,), (9,), (10,), (11,), (12,), (2, 2, 2), (3, 3), (2, 6)]))
def test_fourier_rows_agree_with_brute_force(seed, moduli):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(list(np.ndindex(moduli)))[: rng.integers(2, 7)].tolist()
    frame = shuffle(ec.harmonic_frame(rows, moduli))
    truth = brute_spark(frame.to_numpy())
    for form in (frame, by_entries(frame)):
        certificate = ec.certify(form)
        assert certificate.spark.lower <= truth <= certificate.spark.upper
        assert certificate.spark.is_exact or not (len(moduli) == 1 and sympy.isprime(moduli[0]))
        assert_accepted(certificate)


def test_short_null_vectors_on_cosets_and_cycles():
    odd = ec.harmonic_frame([f for f in range(1, 200, 2) if f % 7], 1024)
    assert ec.certify(odd).spark.upper == 2  # no frequency is even
    on_cosets = ec.certify(ec.harmonic_frame([f for f in range(300) if f % 5 != 2], 1000))
    assert on_cosets.spark.upper == 5
    assert_accepted(on_cosets)
    edges = [(k, (k + 1) % 300) for k in range(300)] + [(k, (k + 5) % 300) for k in range(0, 300, 10)]
    graph = ec.certify(np.array([np.isin(range(300), edge) for edge in edges], dtype=int).T)
    assert graph.spark.upper == 6  # a chord and the five edges that it spans


def test_structures_that_are_not_there_are_rejected():
    signed = ec.polynomial_matrix(3, 12).to_numpy()
    assert status_with(ec.certify(signed), claim(SPARK, 3, "nonnegativity")) == "valid"
    signed[0, 0] = -1
    for kind in (SPARK, SPARSITY):
        assert status_with(ec.certify(signed), claim(kind, 1, "nonnegativity")) == "rejected"

    content, low, high = as_json(ec.certify(spikes_and_walsh(16))), [*range(16)], [*range(16, 32)]
    assert status_with(content, claim(SPARK, 8, "bases", bases=[low, high], leak=0)) == "valid"
    for bases, leak in [
        ([[*low[1:], 16], [0, *high[1:]]], "1/1000"),
        ([low, high[1:]], 0),
        ([low, [*high, 0]], 0),
        (None, 0),
        ([low, high], "-1/4"),
    ]:
        assert status_with(content, claim(SPARK, 3, "bases", bases=bases, leak=leak)) == "rejected"
    crowded = ec.harmonic_frame([(0, 0), (0, 1), (1, 2)], (3, 3))
    assert status_with(ec.certify(crowded), claim(SPARK, 2, "bases", bases=None, leak=0)) == "rejected"

    composite = ec.harmonic_frame([0, 1, 2, 4, 6], 8)
    for content in map(as_json, map(ec.certify, (composite, by_entries(composite)))):
        assert status_with(content, claim(SPARK, 4, "progression", rows=[0, 1, 2])) == "valid"
        assert status_with(content, claim(SPARK, 2, "prime_order")) == "rejected"
        for rows in ([0, 1, 3], [0, 2, 3], [0, 1, 0], [0, 1, 9]):
            assert status_with(content, claim(SPARK, 4, "progression", rows=rows)) == "rejected"
    for i, j, e in ((2, 3, 0), (2, 4, 1)):
        rows = [[ec.root_of_unity(5, f * g) for g in range(5)] for f in range(3)]
        rows[i][j] = ec.root_of_unity(5, e)
        assert status_with(ec.certify(rows), claim(SPARK, 3, "prime_order")) == "rejected"
    repeated = [[ec.root_of_unity(5, f * g) for g in (0, 1, 2, 1)] for f in range(3)]
    assert status_with(ec.certify(repeated), claim(SPARK, 3, "prime_order")) == "rejected"


@pytest.mark.parametrize("real", [False, True])
def test_full_spark_frames_at_every_small_shape(real):
    for n, count in ((a, b) for b in range(2, 10) for a in range(1, b + 1)):
        frame = ec.full_spark_frame(n, count, real=real)
        certificate, matrix = ec.certify(frame), frame.to_numpy()
        assert certificate.spark.lower == brute_spark(matrix) == (n + 1 if n < count else np.inf)
        assert matrix.shape == (n, count)
        assert certificate.is_tight
        assert np.isrealobj(matrix) or not real
        assert_accepted(certificate)
    with pytest.raises(ec.ExactCSError, match="rows"):
        ec.full_spark_frame(5, 4)


def test_the_lemmas_reach_a_matrix_that_is_kept_sparse():
    """The edges of a square grid on a torus: a square of edges is a null vector."""
    points = np.arange(28 * 28).reshape(28, 28)
    tails, heads = (
        np.tile(points.ravel(), 2),
        np.r_[np.roll(points, 1, 0).ravel(), np.roll(points, 1, 1).ravel()],
    )
    matrix = np.zeros((points.size, len(tails)), dtype=np.int8)
    matrix[tails, np.arange(len(tails))] = matrix[heads, np.arange(len(tails))] = 1
    certificate = ec.certify(matrix)
    assert (content := as_json(certificate))["matrix"]["kind"] == "sparse"
    assert ends(certificate.spark) == (4, 4)
    assert status_with(content) == "valid"
