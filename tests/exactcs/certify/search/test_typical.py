"""Rates of recovery, against linear programs on every signed support, and against forgers."""

import copy
import hashlib
import json
import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, product
from math import comb

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import chisquare

import exactcs as ec
import float_backend as fb
from exactcs._certify.certificate import ledger_of
from exactcs._certify.document import document
from exactcs._certify.search.typical import Trial
from exactcs._checker.claims.typical import drawn_support, has_singular_values_above
from exactcs._checker.supervisor.interface import check_document
from exactcs._files.saved import frame_of
from exactcs._matrices.frame import matrix_of


def saved(verdict):
    return json.loads(json.dumps(document(verdict.frame, ledger_of(verdict.certificate).claims)))


def is_recovered(A, support, signs):
    """The columns are independent, and a dual vector stays below 1 elsewhere."""
    on, off = A[:, support].T, np.delete(A, support, axis=1).T
    bounds = np.hstack((np.vstack((off, -off)), -np.ones((2 * len(off), 1))))
    equal = np.hstack((on, np.zeros((len(on), 1))))
    found = linprog(np.eye(len(A) + 1)[-1], bounds, np.zeros(len(bounds)), equal, signs, (None, None))
    return np.linalg.matrix_rank(on) == len(on) and found.fun < 1 - 1e-9


def small(seed):
    """Small entries give many ties and dependent supports."""
    return np.random.default_rng(seed).integers(-1, 2, (5, 8))


def draws_of(content):
    claim, text = content["claims"][-1], json.dumps(content["matrix"], sort_keys=True)
    label = f"{hashlib.sha256(text.encode()).hexdigest()} {claim['sparsity']} {claim['signs']}"
    columns = len(content["matrix"]["rows"][0])
    return [drawn_support(f"{label} {i}", claim["sparsity"], columns) for i in range(len(claim["duals"]))]


@pytest.fixture(scope="module")
def honest():
    return saved(ec.certify_typical(small(1), 2, 0.5, 1e-3))


@pytest.mark.parametrize(("seed", "signs"), [(0, "real"), (1, "real"), (2, "positive"), (3, "real")])
def test_no_certified_rate_is_above_the_true_one(seed, signs):
    A, patterns = small(seed), list(product((1, -1) if signs == "real" else (1,), repeat=2))
    truth = {(S, s): is_recovered(A, list(S), s) for S in combinations(range(8), 2) for s in patterns}
    true_rate = Fraction(sum(truth.values()), len(truth))
    assert 0 < true_rate < 1
    assert ec.certify_typical(A, 2, true_rate + Fraction(1, 100), 0.01, signs=signs).answer == "unknown"
    content = saved(ec.certify_typical(A, 2, true_rate * Fraction(3, 4), 0.01, signs=signs))
    assert check_document(content)
    for draw, dual in zip(draws_of(content), content["claims"][-1]["duals"], strict=True):
        drawn = tuple(-1 if draw[j] % 2 and signs == "real" else 1 for j in sorted(draw))
        assert truth[tuple(sorted(draw)), drawn] == (dual is not None)


@pytest.mark.parametrize(
    ("rate", "risk"), [(Fraction(1, 2), Fraction(1, 4)), (Fraction(9, 10), Fraction(1, 10))]
)
def test_a_forger_who_stops_at_any_draw_passes_no_more_often_than_the_risk(rate, risk):
    """The exact chance, for a matrix whose true rate is the claimed one."""
    trial, alive, passed = Trial(matrix_of(ec.as_frame(small(0))), 1, None, rate, risk), {0: 1.0}, 0
    for draws in range(1, 200):
        after = Counter()
        for failures, chance in alive.items():
            after[failures] += chance * rate
            after[failures + 1] += chance * (1 - rate)
        alive = {f: chance for f, chance in after.items() if not trial.suffices(draws, f, risk)}
        passed += sum(after.values()) - sum(alive.values())
    assert risk / 100 < passed <= risk


def test_supports_and_signs_are_uniform():
    draws = (drawn_support(f"test {i}", 2, 5) for i in range(4000))
    counts = Counter(frozenset((j, bits % 2) for j, bits in draw.items()) for draw in draws)
    assert len(counts) == 4 * comb(5, 2)
    assert chisquare(list(counts.values())).pvalue > 0.01


def test_the_rounded_elimination_finds_the_least_singular_value():
    rng = np.random.default_rng(0)
    for _ in range(40):
        real, imaginary = rng.integers(-(2**20), 2**20, (2, rng.integers(1, 7), 6))
        least = np.linalg.svd(real + 1j * imaginary, compute_uv=False)[-1]
        columns = list(zip(real.tolist(), imaginary.tolist(), strict=True))
        assert has_singular_values_above(columns, int(least) - 1)
        assert not has_singular_values_above(columns, int(least) + 1)
        assert not has_singular_values_above([*columns, columns[0]], 0)


def without_failures(claim):
    claim["duals"] = [dual for dual in claim["duals"] if dual]


def with_a_failure_filled(claim):
    claim["duals"][claim["duals"].index(None)] = next(filter(None, claim["duals"]))


def with_short_duals(claim):
    for dual in filter(None, claim["duals"]):
        dual["shift"] += 1


FORGERIES = {
    "drops its failures": without_failures,
    "drops the first draw": lambda claim: claim["duals"].pop(0),
    "reorders its draws": lambda claim: random.Random(0).shuffle(claim["duals"]),
    "picks one draw": lambda claim: claim.update(duals=[next(filter(None, claim["duals"]))] * 200),
    "fills a failure": with_a_failure_filled,
    "misses the signs": with_short_duals,
    "stops too soon": lambda claim: claim.update(duals=claim["duals"][:8]),
    "has only failures": lambda claim: claim.update(duals=[None] * 200),
    "raises the rate": lambda claim: claim.update(rate="9/10"),
    "lowers the risk": lambda claim: claim.update(risk=f"1/{10**30}"),
    "raises the sparsity": lambda claim: claim.update(sparsity=3),
    "changes the signs": lambda claim: claim.update(signs="complex"),
    "rounds the matrix away": lambda claim: claim.update(places=[-5] * 5),
    "lacks a row": lambda claim: claim["places"].pop(),
    "has two vectors": lambda claim: next(filter(None, claim["duals"]))["real"].append([0] * 5),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forgery_is_rejected(honest, forgery):
    FORGERIES[forgery]((content := copy.deepcopy(honest))["claims"][-1])
    assert check_document(content).status == "rejected"


@pytest.mark.parametrize(
    "change", [{"risk": 1}, {"risk": 0}, {"rate": 1}, {"sparsity": 9}, {"signs": "any"}, {"seed": 1}]
)
def test_what_is_out_of_range_is_malformed(honest, change):
    (content := copy.deepcopy(honest))["claims"][-1].update(change)
    assert check_document(content).status == "malformed"


def test_only_the_matrix_and_the_signals_change_the_draws(honest):
    (content := copy.deepcopy(honest))["claims"][-1].update(rate="49/100", risk="1/999")
    assert check_document(content | {"column_names": list("abcdefgh")})
    content["matrix"]["row_scales_squared"][0] = "2/2"
    assert check_document(content).status == "rejected"


def test_a_perfect_dual_vector_does_not_excuse_dependent_columns():
    """Both columns are 1, so y = 1 has the signs of each positive signal, and none is recovered."""
    certificate = ec.certify([[1, 1]])
    content = document(certificate.frame, ledger_of(certificate).claims)
    claim = {"claim": "typical_recovery", "sparsity": 2, "signs": "positive", "rate": "1/2", "risk": "1/2"}
    content["claims"].append(
        claim | {"places": [60], "duals": [{"shift": 60, "real": [[1]], "imaginary": None}] * 9}
    )
    assert "not close enough" in check_document(content).failure


def test_no_line_calls_it_plainly_proved(honest):
    *_, line, last = str(check_document(honest)).splitlines()
    assert line.startswith("  proved up to a risk of 0.001 for each way of writing a matrix")
    assert last == "VALID: up to a risk of 0.001 for each try, every claim is proved"


def test_a_solver_recovers_each_complex_draw_that_has_a_dual_vector():
    A = fb.gaussian(8, 16, seed=0) + 1j * fb.gaussian(8, 16, seed=1)
    verdict = ec.certify_typical(A, 4, 0.3, 0.01)
    assert "random phase, up to a risk of 0.01" in str(verdict)
    content = saved(verdict)
    assert check_document(content)
    outcomes = []
    for draw, dual in zip(draws_of(content), content["claims"][-1]["duals"], strict=True):
        x = np.zeros(16, complex)
        x[list(draw)] = np.exp(2j * np.pi * np.array(list(draw.values())) / 2**32) * [1, 0.1, 3, 1]
        outcomes.append((dual is not None, np.linalg.norm(fb.basis_pursuit(A, A @ x).x - x) < 1e-5))
    assert {(True, True), (False, False)} <= set(outcomes) <= {(True, True), (False, False), (False, True)}


@pytest.mark.parametrize(
    "matrix",
    [
        small(1) * np.array([1e-30, 1, 1e30, 7, 1])[:, None],
        np.vstack((small(1), small(1)[:2], np.zeros(8))),
        np.eye(3),
        ec.paley_frame(11),
        ec.as_frame([[1, 0, 1 + ec.root_of_unity(5)], [0, 1, 1]]).normalize_columns(),
    ],
    ids=["rows of any size", "dependent rows", "square", "roots of unity", "irrational scales"],
)
def test_any_matrix_with_entries_is_taken(matrix):
    with ThreadPoolExecutor(1) as executor:
        verdict = ec.certify_typical(matrix, 1, 0.5, 0.01, executor=executor)
    assert (verdict.answer, verdict.risk) == ("proved", Fraction(1, 100))
    assert check_document(saved(verdict))
    assert "up to a risk of 0.01" in str(verdict.certificate)
    again = frame_of(content := saved(verdict))
    assert document(again, None)["matrix"] == content["matrix"]  # or saving it again would change the draws


@pytest.mark.parametrize(("matrix", "seconds"), [(np.zeros((2, 3)), 9), (np.ones((2, 3)), 9), (np.eye(3), 0)])
def test_without_evidence_the_answer_is_unknown(matrix, seconds):
    verdict = ec.certify_typical(matrix, 1, seconds=seconds)
    assert verdict.answer == "unknown"
    assert "typical" not in str(verdict.certificate)


@pytest.mark.parametrize(
    "bad", [{"rate": 1}, {"rate": 95}, {"rate": 0.999999}, {"risk": 0.0}, {"sparsity": 9}, {"signs": "any"}]
)
def test_bad_arguments_are_named(bad):
    with pytest.raises(ec.ExactCSError, match=next(iter(bad))):
        ec.certify_typical(small(0), **{"sparsity": 1} | bad)


def test_rows_needed_beats_the_worst_case_and_pays_for_its_search():
    found = ec.rows_needed(32, sparsity=3, rate=0.8, real=True, risk=0.01)
    assert found.frame.shape == (found.rows, 32)
    assert found.rows < ec.sensing_matrix(cols=32, sparsity=3, real=True).shape[0]
    (content := saved(found))["claims"][-1]["risk"] = "1/12800"
    assert check_document(content)
    A, rng = found.frame.to_numpy(), np.random.default_rng(0)
    trials = [is_recovered(A, rng.choice(32, 3, replace=False), rng.choice([-1, 1], 3)) for _ in range(60)]
    assert np.mean(trials) > 0.8
    with pytest.raises(ec.NoConstructionError, match="ran out of seconds"):
        ec.rows_needed(60, 4, seconds=0)
