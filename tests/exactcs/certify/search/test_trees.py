"""Branch and bound for the sparsity, pruning for RIP, and symmetry: against brute force, and forged."""

import copy
import json
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import as_json, brute_spark, by_entries, claim_with, least_share_count, status_with

import exactcs as ec
from exactcs._certify.search import rip, spark, sparsity
from exactcs._certify.search.symmetry import cases, symmetries_of
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.shuffled import shuffled

LONG = 120  # seconds: no test waits for this
SEEDS = st.integers(0, 2**32)


@pytest.fixture(autouse=True)
def no_easier_way(monkeypatch):
    """Small matrices would otherwise be settled before the searches under test begin."""
    monkeypatch.setattr(sparsity, "raise_by_program", lambda *_, **__: None)
    monkeypatch.setattr(sparsity, "_by_circuits", lambda *_: None)
    monkeypatch.setattr(rip, "_QUICK_SUPPORTS", 0)
    monkeypatch.setattr(rip, "_by_enumeration", lambda *_: None)
    monkeypatch.setattr(spark, "_QUICK_SUBSETS", 0)


def without(content, claim):
    return {
        **content,
        "claims": [c for c in content["claims"] if c is not claim and c.get("reason") != "recovery"],
    }


@settings(max_examples=20)
@given(SEEDS, st.integers(2, 4), st.booleans())
def test_trees_agree_with_all_minimal_null_vectors(seed, nullity, has_ties):
    rng, shape = np.random.default_rng(seed), (16 - nullity, 16)
    matrix = (
        rng.integers(-1, 2, shape)
        if has_ties
        else rng.normal(size=shape) * 2.0 ** rng.integers(-9, 9, (shape[0], 1))
    )
    bounds = ec.recoverable_sparsity(matrix, LONG)
    assert bounds.lower == bounds.upper == least_share_count(matrix)
    assert status_with(bounds.certificate) == "valid"


@pytest.mark.parametrize(("nudge", "truth"), [(-1, 1), (0, 1), (1, 2)])
def test_a_tie_is_decided_by_digits_that_floats_lack(nudge, truth):
    null = [2, 2, 1, 1, 1, 1 + Fraction(nudge, 10**25)]
    matrix = [[-null[i + 1], *(2 * int(i == j) for j in range(5))] for i in range(5)]
    bounds = ec.recoverable_sparsity(matrix, LONG)
    assert bounds.lower == bounds.upper == truth
    assert status_with(bounds.certificate) == "valid"


@pytest.mark.parametrize("name", ["01_32x40_Gauss", "02_20x40_Four"])
def test_published_matrices_are_settled_and_checked(public_data, name):
    bounds = ec.recoverable_sparsity(scipy.io.loadmat(public_data / f"null_space/{name}.mat")["A"], LONG)
    assert bounds.is_exact
    assert ec.check(bounds.certificate)


@cache
def tree_certificate():
    return as_json(
        ec.recoverable_sparsity(np.random.default_rng(4).integers(-9, 10, (20, 26)), LONG).certificate
    )


def test_forged_trees_are_rejected():
    honest = claim_with(tree_certificate(), "sparsity_at_least", "tree")
    base = without(tree_certificate(), honest)
    assert status_with(base, honest) == "valid"
    assert status_with(base, {**honest, "value": honest["value"] + 1}) == "rejected"
    assert status_with(base, {**honest, "leaves": []}) == "rejected"
    assert len(honest["leaves"]) > 1

    def forged(level, change):
        claim = copy.deepcopy(honest)
        change(claim["leaves"][level])
        return status_with(base, claim)

    for level in (0, -1):
        assert forged(level, lambda table: (table["supports"].pop(), table["duals"].pop())) == "rejected"
        assert forged(level, lambda table: table["duals"].pop()) == "rejected"
        assert forged(level, lambda table: table["duals"][0].pop()) == "rejected"
        assert (
            forged(level, lambda table: table["duals"].append([-y for y in table["duals"].pop()]))
            == "rejected"
        )
        assert forged(level, lambda table: table["supports"][0].append(99)) == "rejected"
        assert forged(level, lambda table: table.update(shift=table["shift"] + 1)) == "rejected"


@pytest.mark.parametrize(("step", "status"), [(1, "valid"), (0, "rejected"), (-1, "rejected")])
def test_a_dual_vector_that_is_just_too_weak(step, status):
    """Columns e₀, e₁ and e₀ + e₁. With y = (u, v), the vector z is (u, v, u + v)."""
    certificate, one = ec.certify([[1, 0, 1], [0, 1, 1]]), 2**80
    others = [[-one, 2 * one], [one, one]]
    for weak in ([one + step, -one], [2 * one, -2 * one + step]):  # on the support, and off it
        leaves = [{"supports": [[0], [2], [4]], "shift": 80, "duals": [weak, *others]}]
        claim = {"claim": "sparsity_at_least", "value": 1, "reason": "tree", "leaves": leaves}
        assert status_with(certificate, claim) == status


def test_a_tree_says_nothing_of_a_complex_matrix():
    claim = {"claim": "sparsity_at_least", "value": 0, "reason": "tree", "leaves": []}
    assert status_with(ec.certify([[1, 0, 1], [0, 1, 1j]]), claim) == "rejected"


def test_local_search_lowers_the_bound_of_a_complex_matrix(monkeypatch):
    monkeypatch.setattr("exactcs._certify.search.running._ROUNDS_WITHOUT_A_LIMIT", 1)
    rng = np.random.default_rng(0)
    matrix = rng.integers(-9, 10, (16, 32)) + 1j * rng.integers(-9, 10, (16, 32))
    bounds = ec.recoverable_sparsity(matrix, float("inf"))
    assert bounds.upper <= 3 < ec.certify(matrix).recoverable_sparsity.upper
    assert ec.check(bounds.certificate)


def all_supports_rip(matrix, order):
    stack = matrix[:, list(combinations(range(matrix.shape[1]), order))].transpose(1, 2, 0)
    return abs(np.linalg.eigvalsh(stack.conj() @ stack.transpose(0, 2, 1)) - 1).max()


def assert_pruned(matrix, dense, order):
    bounds, truth = ec.rip_constant(matrix, order, LONG), all_supports_rip(dense, order)
    assert bounds.lower - 1e-13 <= truth <= bounds.upper + 1e-13
    assert bounds.upper - bounds.lower < 1e-9
    content = as_json(bounds.certificate)
    assert status_with(content) == "valid"
    pruned = [c for c in content["claims"] if c.get("reason") == "pruning"]
    for claim in pruned[-1:]:
        assert status_with(content, {**claim, "value": str(bounds.lower - Fraction(1, 10**11))}) == "rejected"
    return pruned


@settings(max_examples=10)
@given(SEEDS, st.integers(3, 5), st.sampled_from([6, 60]), st.booleans(), st.booleans())
def test_pruning_agrees_with_all_supports(seed, order, rows, is_complex, is_normalised):
    rng = np.random.default_rng(seed)
    matrix = rng.normal(size=(rows, 12)) + 1j * is_complex * rng.normal(size=(rows, 12))
    matrix /= np.linalg.norm(matrix, axis=0) * (1 if is_normalised else rng.uniform(0.9, 1.5, 12))
    assert assert_pruned(matrix, matrix, order)


def test_pruning_finds_what_the_greedy_search_misses(monkeypatch):
    monkeypatch.setattr(rip, "_first_starts", lambda *_: [])
    monkeypatch.setattr("exactcs._certify.search.running.Search.rounds", lambda _: [])
    matrix = np.random.default_rng(0).normal(size=(8, 14)) / 3
    assert assert_pruned(matrix, matrix, 4)


SYMMETRIC = [
    lambda: ec.singer_frame(4),
    lambda: ec.Frame(shuffled(matrix_of(ec.harmonic_frame([0, 1, 2, 3, 5, 9], 14)), 1)),
    lambda: by_entries(ec.Frame(shuffled(matrix_of(ec.harmonic_frame([0, 1, 3, 4, 9, 7], 14)), 1))),
    lambda: ec.harmonic_frame([(0, 0), (0, 1), (1, 0), (1, 3), (2, 2), (3, 1), (1, 1)], (4, 4)),
]


@pytest.mark.parametrize("build", SYMMETRIC)
def test_symmetric_frames_agree_with_brute_force(build):
    frame = build()
    assert assert_pruned(frame, frame.to_numpy(), 4)[-1]["symmetries"]
    bounds = ec.spark(frame, LONG)
    assert bounds.lower == bounds.upper == brute_spark(frame.to_numpy())
    assert status_with(content := as_json(bounds.certificate)) == "valid"
    symmetries = [vars(each) for each in symmetries_of(matrix_of(frame))]
    symmetries = [{key: x if key == "order" else list(x) for key, x in each.items()} for each in symmetries]
    claim = {"claim": "spark_at_least", "reason": "orbit_enumeration", "symmetries": symmetries}
    assert status_with(content, {**claim, "value": bounds.lower}) == "valid"
    assert status_with(content, {**claim, "value": bounds.lower + 1}) == "rejected"


def test_the_cases_meet_every_orbit():
    symmetries = symmetries_of(matrix_of(ec.singer_frame(3)))
    listed = {
        frozenset((*pair, *more)) for pair, rest in cases(symmetries, 13) for more in combinations(rest, 2)
    }
    assert len(listed) < 715 / 5
    while fresh := {frozenset(s.columns[j] for j in each) for each in listed for s in symmetries} - listed:
        listed |= fresh
    assert len(listed) == 715


def test_a_symmetry_that_is_not_there_is_rejected():
    content = as_json(ec.rip_constant(by_entries(ec.singer_frame(4)), 4, LONG).certificate)
    honest = [c for c in content["claims"] if c.get("reason") == "pruning"][-1]
    for key, change in [
        ("columns", lambda x: [x[1], x[0], *x[2:]]),
        ("columns", lambda x: [x[1], *x[1:]]),
        ("rows", lambda x: x[::-1]),
        ("row_turns", lambda x: [x[0] + 1, *x[1:]]),
        ("column_turns", lambda x: x[1:]),
    ]:
        false = {**honest["symmetries"][0], key: change(honest["symmetries"][0][key])}
        assert status_with(content, {**honest, "symmetries": [false]}) == "rejected"
    rescaled = ec.certify(ec.singer_frame(4).to_sympy() * np.diag([2] + [1] * 20))
    assert status_with(rescaled, {**honest, "value": 100}) == "rejected"


@pytest.mark.parametrize(
    "search", [ec.spark, ec.recoverable_sparsity, lambda a, t: ec.rip_constant(a, 20, t)]
)
def test_a_search_that_cannot_finish_spends_its_time(search):
    start, matrix = time.monotonic(), np.random.default_rng(0).choice([-1, 1], (64, 160)) / 8
    assert not search(matrix, 0.5).is_exact
    assert time.monotonic() - start >= 0.5


@pytest.mark.parametrize("name", ["nonnegativity", "bases", "prime-order", "symmetry", "tree"])
def test_stored_certificates_are_checked_and_read_whole(name):
    path = Path(__file__).parents[3] / f"fixtures/certificate-v2-{name}.json"
    assert ec.check(path, enumerate_supports=True)
    read = as_json(ec.read_certificate(path, enumerate_supports=True))
    assert all(claim in read["claims"] for claim in json.loads(path.read_text())["claims"])


@settings(max_examples=8)
@given(SEEDS, st.sampled_from([(4, ec.design_frame), (5, ec.simplex_frame)]))
def test_points_of_prime_order_agree_with_sets_of_columns(seed, case):
    """Lemma L28 on complete graphs, whose points have Fourier matrices of order 3 or 5, in random orders."""
    (v, construction), rng = case, np.random.default_rng(seed)
    order = 3 if v == 4 else 5
    rows = [rng.permutation(order)[: v - 1].tolist() for _ in range(v)]
    frame = construction(ec.Design(combinations(range(v), 2)), rows=rows)
    truth = ec.spark(by_entries(frame), LONG).lower
    assert ec.spark(frame, LONG).lower == truth
    for value, status in ((truth, "valid"), (truth + 1, "rejected")):
        claim = {"claim": "spark_at_least", "value": value, "reason": "point_enumeration"}
        assert status_with(ec.certify(frame), claim) == status


def test_trees_pruning_and_orbits_run_on_processes():
    matrix, frame = np.random.default_rng(4).integers(-9, 10, (13, 16)), SYMMETRIC[1]()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert ec.recoverable_sparsity(matrix, LONG, executor=pool).lower == least_share_count(matrix)
        assert ec.spark(frame, LONG, executor=pool).lower == brute_spark(frame.to_numpy())
        upper = ec.rip_constant(frame, 4, LONG, executor=pool).upper
    assert float(upper) == pytest.approx(all_supports_rip(frame.to_numpy(), 4))
