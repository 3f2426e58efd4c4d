import _thread
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import (
    as_json,
    assert_accepted,
    brute_recoverable_sparsity,
    brute_rip,
    brute_spark,
    by_entries,
    dense,
    is_unique_minimiser,
)

import exactcs as ec
from exactcs import checker
from exactcs._certify.search import columns as column_search
from exactcs._certify.search.points import PointSearch
from exactcs._certify.search.running import branch_size, branches, searching
from exactcs._matrices.design.spark import counting_bound
from exactcs._matrices.frame import matrix_of
from exactcs.strategies import frames

LONG = 120  # seconds: no test waits for this, and none depends on the machine's speed


@st.composite
def matrices(draw, rows=(2, 6), extra=(0, 5), units=(1,)):
    n, rng = draw(st.integers(*rows)), np.random.default_rng(draw(st.integers(0, 2**32)))
    shape, size = (n, n + draw(st.integers(*extra))), draw(st.integers(1, 3))
    return rng.integers(-size, size + 1, shape) * rng.choice(draw(st.sampled_from([(1,), units])), shape)


@given(st.integers(1, 12), st.integers(1, 6), st.integers(1, 50))
def test_branches_cover_each_subset_once(count, size, most):
    listed = []
    for prefix, start, stop in branches(count, size, most):
        tails = [t for t in combinations(range(start, count), size - len(prefix)) if t[0] < stop]
        assert len(tails) == branch_size(count, size, (prefix, start, stop))
        listed += [prefix + tail for tail in tails]
    assert sorted(listed) == list(combinations(range(count), size))


@settings(max_examples=60)
@given(matrices(units=(1, 1j)))
def test_spark_agrees_with_brute_force(matrix):
    bounds = ec.spark(matrix, LONG)
    assert bounds.lower == bounds.upper == brute_spark(matrix)
    assert_accepted(bounds.certificate)


@given(st.integers(0, 2**32), st.integers(3, 6), st.integers(1, 40))
def test_the_kernel_finds_a_planted_set_in_just_the_branch_that_holds_it(seed, size, most):
    rng, p = np.random.default_rng(seed), 2**31 - 1
    residues, planted = rng.integers(p, size=(size + 1, 11)), sorted(rng.permutation(11)[:size].tolist())
    residues[:, planted[-1]] = residues[:, planted[:-1]] @ rng.integers(1, 99, size - 1) % p
    results = [
        column_search.search_branch(residues.astype(np.uint64), p, b) for b in branches(11, size, most)
    ]
    assert [found for found in results if found] == [planted]


@pytest.mark.parametrize("p", [sympy.prevprime(2**31), sympy.nextprime(2**60)], ids=["ours", "the checker's"])
def test_an_unlucky_prime_gives_no_false_dependence(p):
    bounds = ec.spark([[1, 0, 0, 1, 1], [0, 1, 0, 1, 2], [0, 0, 1, p, 3]], LONG)
    assert (bounds.lower, bounds.upper) == (4, 4)
    assert_accepted(bounds.certificate)


def test_spark_of_a_prime_fourier_matrix_is_full():
    assert ec.spark(ec.harmonic_frame([0, 1, 3, 4, 9], 13), LONG).lower == 6  # Chebotarev
    assert ec.spark(ec.harmonic_frame([0, 1, 3, 4, 9], 12), LONG).upper == brute_spark(
        ec.harmonic_frame([0, 1, 3, 4, 9], 12).to_numpy()
    )


@given(frames(max_points=7, unit_columns=False))
def test_point_sets_and_counting_agree_with_sets_of_columns(frame):
    layout = matrix_of(frame).layout
    assume(not layout.real_form and frame.shape[0] < frame.shape[1] <= 28)
    truth = ec.spark(by_entries(frame), LONG)
    assert truth.is_exact
    assert counting_bound(layout) <= truth.lower <= ec.certify(frame).spark.upper
    with searching(frame, LONG, None, False) as search:
        points = PointSearch(search, layout)
        nothing, null = points.below(truth.lower), points.below(truth.lower + 1)
    assert nothing is False
    assert len(null) == truth.lower
    for value, status in ((truth.lower, "valid"), (truth.lower + 1, "rejected")):
        document = as_json(ec.certify(frame))
        document["claims"].append({"claim": "spark_at_least", "value": value, "reason": "point_enumeration"})
        assert checker.check_document(document, enumerate_supports=True).status == status


def test_spark_of_a_design_frame_beyond_sets_of_columns():
    bounds = ec.spark(ec.design_frame(ec.projective_plane(5)), LONG)
    assert (bounds.lower, bounds.upper) == (9, 9)
    assert "point sets" in str(bounds.certificate)
    assert_accepted(bounds.certificate)


@given(matrices(units=(1, 1j)), st.integers(1, 4))
def test_rip_agrees_with_brute_force(matrix, order):
    matrix, order = matrix / 4, min(order, matrix.shape[1])
    bounds, truth = ec.rip_constant(matrix, order, LONG), brute_rip(matrix, order)
    assert bounds.lower - 1e-13 <= truth <= bounds.upper + 1e-13
    assert bounds.upper - bounds.lower < 1e-9
    assert brute_rip(matrix[:, list(bounds.support)], len(bounds.support)) == pytest.approx(truth)
    assert_accepted(bounds.certificate)


def test_the_constants_that_candes_quotes():
    """δ_2k = 0.2 gives C0 = 4.2 and C1 = 8.5 (Candès, 2008)."""
    bounds = ec.rip_constant(ec.design_frame(ec.projective_plane(4)), 2, LONG)
    assert (bounds.upper, round(float(bounds.c0), 1), round(float(bounds.c1), 1)) == (
        Fraction(1, 5),
        4.2,
        8.5,
    )
    assert_accepted(bounds.certificate)
    assert ec.rip_constant(ec.design_frame(ec.projective_plane(4)), 4, LONG).c0 is None


@given(matrices(rows=(3, 6), extra=(0, 3)))
def test_recoverable_sparsity_agrees_with_brute_force(matrix):
    bounds = ec.recoverable_sparsity(matrix, LONG)
    assert bounds.lower == bounds.upper == brute_recoverable_sparsity(matrix)
    assert_accepted(bounds.certificate)


def test_the_linear_program_goes_beyond_coherence(monkeypatch):
    for other_way in ("descend", "_by_trees"):
        monkeypatch.setattr(f"exactcs._certify.search.sparsity.{other_way}", lambda *_: None)
    matrix = np.random.default_rng(0).choice([-1, 1], (96, 128))
    assert ec.certify(matrix).recoverable_sparsity.lower == 1
    bounds = ec.recoverable_sparsity(matrix, LONG)
    assert bounds.lower >= 5
    assert checker.check_document(as_json(bounds.certificate)).status == "valid"
    rng = np.random.default_rng(1)
    badly_scaled = (rng.normal(size=(20, 24)) + 1j * rng.normal(size=(20, 24))) * 10.0 ** rng.integers(
        -9, 9, (20, 1)
    )
    bounds = ec.recoverable_sparsity(badly_scaled, LONG)
    assert bounds.lower >= 2
    assert_accepted(bounds.certificate)


def assert_refutes(verdict, matrix, x):
    other = dense(verdict.other, len(x))
    assert abs(other - x).max() > 0
    assert np.allclose(matrix @ other, matrix @ x)
    assert abs(other).sum() <= abs(x).sum() * (1 + 1e-12)


@settings(max_examples=80)
@given(matrices(), st.data())
def test_one_signal_agrees_with_a_linear_program(matrix, data):
    x = np.array(
        data.draw(
            st.lists(st.sampled_from([0, 0, 0, 1, -2]), min_size=matrix.shape[1], max_size=matrix.shape[1])
        )
    )
    verdict = ec.unique_minimiser(matrix, x, LONG)
    assert bool(verdict) == is_unique_minimiser(matrix, x)
    assert_accepted(verdict.certificate)
    if not verdict:
        assert_refutes(verdict, matrix, x)


@pytest.mark.parametrize("real", [True, False])
def test_least_squares_proves_a_typical_signal_with_no_program(real, monkeypatch):
    monkeypatch.setattr("exactcs._certify.search.minimiser.steepest_null_vector", None)
    frame, rng = ec.sensing_matrix(100, 400, real=real, seed=0), np.random.default_rng(0)
    x = dict(zip(rng.choice(400, 14, replace=False).tolist(), rng.normal(size=14), strict=True))
    verdict = ec.unique_minimiser(frame, x)
    assert verdict.answer == "proved"
    assert_accepted(verdict.certificate)


def test_complex_signals_and_ties():
    frame = ec.design_frame(ec.projective_plane(3))
    first, _ = ec.certify(frame).collision
    cases = [
        ({0: 1j, 9: 1 + sympy.sqrt(2)}, "proved"),
        (first, "refuted"),
        (dict.fromkeys(range(0, 52, 5), 1 + 2j), "refuted"),
    ]
    for signal, answer in cases:
        verdict = ec.unique_minimiser(frame, signal, LONG)
        assert verdict.answer == answer
        assert_accepted(verdict.certificate)
        if answer == "refuted":
            assert_refutes(verdict, frame.to_numpy(), dense(signal, 52))


@pytest.mark.parametrize("power", [49, 50, 450])
def test_signs_survive_cancellation(power):
    tiny = (sympy.sqrt(2) - 1) ** power
    verdict = ec.unique_minimiser([[20, 0, 41], [0, 20, -20]], [1, tiny, 0], LONG)
    assert (
        verdict.answer
        == ec.unique_minimiser([[20, 0, 41], [0, 20, -20]], [1, 1, 0], LONG).answer
        == "refuted"
    )
    assert_accepted(verdict.certificate)
    assert (sum(abs(value.evalf(900)) for value in verdict.other.values()) - 1 - tiny.evalf(900)) < 0


@pytest.mark.parametrize(
    ("matrix", "signal"),
    [
        ([[10, 0, 9], [0, 10, 9]], [1, 1e-310j, 0]),
        ([[10, 0, 9], [0, 10, 9]], [1e300, 1e-300j, 0]),
        ([[1.7e308 + 1.7e308j, 0, 1], [0, 1, 1]], [1, 0, 0]),
    ],
)
def test_signals_and_matrices_of_extreme_size(matrix, signal):
    verdict = ec.unique_minimiser(matrix, signal, 10**400)
    assert verdict.answer == ("refuted" if signal[1] else "proved")
    assert_accepted(verdict.certificate)


def test_nearly_all_the_columns_are_few_sets():
    bounds = ec.spark(np.c_[np.eye(30, dtype=int), np.ones(30, dtype=int)], LONG)
    assert (bounds.lower, bounds.upper) == (31, 31)
    assert_accepted(bounds.certificate)
    assert_accepted(ec.rip_constant(np.random.default_rng(0).normal(size=(30, 19)) / 6, 18, LONG).certificate)


def test_with_no_time_the_first_bounds_stand():
    matrix = np.random.default_rng(0).integers(-9, 9, (8, 16))
    start = ec.certify(matrix)
    assert ec.spark(matrix, 0) == start.spark
    assert ec.recoverable_sparsity(matrix, 0) == start.recoverable_sparsity
    assert ec.rip_constant(matrix, 3, 0).upper == start.rip_bound(3)
    verdict = ec.unique_minimiser(matrix, {0: 1}, 0)
    with pytest.raises(ec.ExactCSError, match="unknown"):
        bool(verdict)


def test_ctrl_c_keeps_what_is_proved(capsys):
    class Impatient(ThreadPoolExecutor):
        def submit(self, task, *arguments):
            if task is column_search.information_sets:
                _thread.interrupt_main()
            return super().submit(task, *arguments)

    matrix = np.random.default_rng(0).integers(-9, 9, (20, 60))
    with Impatient(1) as executor:
        bounds = ec.spark(matrix, LONG, executor=executor, progress=True)
    assert ec.certify(matrix).spark.lower < bounds.lower == 6 < bounds.upper
    assert "spark" in capsys.readouterr().err


def test_searches_run_on_processes():
    matrix = np.random.default_rng(1).integers(-1, 2, (7, 11))
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert ec.spark(matrix, LONG, executor=pool).lower == brute_spark(matrix)
        assert float(ec.rip_constant(matrix, 3, LONG, executor=pool).upper) == pytest.approx(
            brute_rip(matrix, 3)
        )
        assert ec.recoverable_sparsity(matrix, LONG, executor=pool).lower == brute_recoverable_sparsity(
            matrix
        )
        assert ec.unique_minimiser(matrix, {0: 1}, LONG, executor=pool).answer != "unknown"


@pytest.mark.parametrize(
    "call",
    [
        lambda a: ec.spark(a, -1),
        lambda a: ec.spark(a, float("nan")),
        lambda a: ec.spark(a, executor=2),
        lambda a: ec.rip_constant(a, 0),
        lambda a: ec.rip_constant(a, 4),
        lambda a: ec.unique_minimiser(a, [1, 0]),
        lambda a: ec.unique_minimiser(a, {3: 1}),
        lambda a: ec.unique_minimiser(a, [1, 0, float("nan")]),
    ],
)
def test_bad_arguments_are_refused(call):
    with pytest.raises(ec.ExactCSError):
        call([[1, 0, 1], [0, 1, 1]])
