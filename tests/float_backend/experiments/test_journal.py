import json
import logging
import multiprocessing
import os
import shutil
import subprocess
import sys
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import float_backend as fb
from float_backend.experiments import Noise, simulate

FIXTURES = Path(__file__).parent / "fixtures"
A = np.cos(np.outer(np.arange(1, 9), np.arange(1, 17)) ** 2)
SETTINGS = {"A": A, "solver": "omp", "sparsities": [1, 3], "trials": 6, "workers": 1}
PINNED = {
    "signal": "signed",
    "noise": Noise(1e-4, "burst", length=3),
    "options": {"sigma": 1e-3},
    "tolerance": 0.01,
    "seed": 7,
}


def sweep(journal=None, **change):
    return simulate(**SETTINGS | change, journal=journal)


def records(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def keys(path):
    return sorted((record["sparsity"], record["trial"]) for record in records(path)[1:])


ALL = [(t, trial) for t in (1, 3) for trial in range(6)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "trials.jsonl"


def test_version_1_is_read_and_its_trials_are_still_drawn_alike(path, tmp_path):
    shutil.copy(FIXTURES / "trials-1.jsonl", path)
    stored = json.loads(sweep(path, **PINNED).to_json())
    assert path.read_bytes() == (FIXTURES / "trials-1.jsonl").read_bytes()
    pinned = json.loads((FIXTURES / "success-rates-1.json").read_text())
    assert stored["settings"].pop("matrix").keys() == pinned["settings"].pop("matrix").keys()
    assert stored.pop("rates") == [pytest.approx(rate) for rate in pinned.pop("rates")]
    assert (stored.pop("version"), stored["settings"].pop("support"), pinned.pop("version")) == (
        2,
        "random",
        1,
    )
    assert stored == pinned
    sweep(tmp_path / "new", **PINNED)
    for new, old in zip(records(tmp_path / "new")[1:], records(path)[1:], strict=True):
        assert new | {"seconds": 0} == pytest.approx(old | {"seconds": 0})


def test_a_file_cut_anywhere_resumes(path):
    expected, whole = sweep(path).successes, path.read_bytes()
    header = whole.index(b"\n")
    for end in (
        0,
        5,
        40,
        header,
        header + 1,
        header + 9,
        *range(len(whole) - 90, len(whole), 11),
        len(whole) - 1,
    ):
        path.write_bytes(whole[:end])
        assert sweep(path).successes == expected
        assert path.read_bytes().startswith(whole[: whole.rfind(b"\n", 0, end) + 1])
        assert keys(path) == ALL


def test_ctrl_c_keeps_the_trials_and_none_is_run_twice(path):
    calls = []

    def solver(A, y):
        calls.append(y)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return fb.omp(A, y)

    with pytest.raises(KeyboardInterrupt):
        sweep(path, solver=solver, solver_name="mine")
    assert len(keys(path)) == 4
    assert sweep(path, solver=solver, solver_name="mine").successes == sweep().successes
    assert len(calls) == 13


def test_a_full_disk_is_reported_and_the_run_resumes(path):
    pytest.importorskip("resource")
    np.save(path.with_name("A.npy"), A)
    script = (
        "import resource, numpy; from float_backend.experiments import simulate;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (900, 900));"
        "simulate(numpy.load('A.npy'), 'omp', [1, 3], 6, journal='trials.jsonl', workers=1)"
    )
    done = subprocess.run([sys.executable, "-Bc", script], cwd=path.parent, capture_output=True, text=True)
    assert "cannot write trials.jsonl" in done.stderr
    assert len(before := path.read_bytes()) == 900
    assert sweep(path).successes == sweep().successes
    assert path.read_bytes().startswith(before[: before.rindex(b"\n")])
    assert keys(path) == ALL


def test_more_trials_and_sparsities_extend_a_run_and_fewer_select_from_it(path):
    sweep(path, sparsities=[3], trials=2)
    before = path.read_bytes()
    assert sweep(path).successes == sweep().successes
    assert path.read_bytes().startswith(before)
    assert sweep(path, sparsities=[3], trials=4).successes == sweep(sparsities=[3], trials=4).successes
    assert keys(path) == ALL


def test_a_repeated_line_counts_once(path):
    expected, lines = sweep(path).rates, path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines + lines[1:]))
    assert sweep(path).rates == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"A": A + 1e-8 * (A[3, 5] == A)}, "another matrix"),
        ({"A": A[:, ::-1]}, "another matrix"),
        ({"A": A[:-1]}, "another matrix"),
        ({"A": A + 0j}, "another matrix"),
        ({"solver": "cosamp"}, 'solver "omp", not "cosamp"'),
        ({"options": {"sigma": 1e-12}}, "options"),
        ({"signal": "signed"}, "signal"),
        ({"noise": Noise(1e-9)}, "noise"),
        ({"tolerance": 1e-4}, "tolerance"),
        ({"seed": 1}, "seed 0, not 1"),
    ],
)
def test_other_settings_are_refused_and_the_file_is_untouched(path, change, message):
    sweep(path)
    path.write_bytes(before := path.read_bytes()[:-3])
    with pytest.raises(ValueError, match=f"was made with {message}"):
        sweep(path, **change)
    assert path.read_bytes() == before


def test_the_same_matrix_and_solver_in_another_form_resume(path):
    assert sweep(path).rates == sweep(path, A=scipy.sparse.csr_array(A), solver=fb.omp).rates


class Greedy:
    log = logging.getLogger("greedy")

    def __init__(self, steps):
        self.steps = steps

    def __call__(self, A, y):
        return fb.omp(A, y, self.steps)


def with_global(steps):
    scope = {"fb": fb, "STEPS": steps, "__name__": "script"}
    exec("def inner(A, y): return fb.omp(A, y, STEPS)\ndef solver(A, y): return inner(A, y)", scope)
    return scope["solver"]


@pytest.mark.parametrize(
    "make",
    [
        lambda steps: lambda A, y: fb.omp(A, y, steps),
        lambda steps: (lambda A, y: fb.omp(A, y, 2)) if steps == 2 else (lambda A, y: fb.omp(A, y, 3)),
        lambda steps: partial(fb.omp, sparsity=steps),
        lambda steps: Greedy(steps).__call__,
        Greedy,
        with_global,
    ],
)
def test_a_callers_solver_is_known_by_its_answers(path, make):
    assert sweep(path, solver=make(2)).rates == sweep(path, solver=make(2)).rates
    with pytest.raises(ValueError, match="was made with another solver"):
        sweep(path, solver=make(3))


@pytest.mark.parametrize("threads", [False, True])
def test_a_solver_that_is_broken_in_another_module_is_refused(path, threads):
    mine = types.ModuleType("mine")
    mine.solve = fb.omp
    with ThreadPoolExecutor(2) as pool:
        settings = {"solver": lambda A, y: mine.solve(A, y), "sparsities": [1]}
        settings |= {"executor": pool, "workers": None} if threads else {}
        assert sweep(path, **settings).successes == {1: 6}
        mine.solve, before = lambda A, y: np.zeros(16), path.read_bytes()
        with pytest.raises(ValueError, match=r"another solver, as trial \d at sparsity 1 had the error"):
            sweep(path, **settings)
    assert path.read_bytes() == before
    assert sweep(path, solver=mine.solve, sparsities=[1], solver_name="<lambda>").successes == {1: 6}


def test_only_a_few_trials_are_run_again(path):
    def solver(A, y):
        calls.append(y)
        return fb.omp(A, y)

    calls, settings = [], {"solver": solver, "sparsities": [1, 2, 7, 8], "trials": 10}
    assert sweep(path, **settings).rates == sweep(path, **settings).rates
    assert len(calls) == 40 + 6


def test_a_stored_journal_with_digests_resumes(path):
    def settings(steps=3, last=2):
        options = {
            "groups": [*range(15), 15 * last],
            "spare": (np.arange(3.0), {"a": 1}),
            "scale": np.ones(2),
        }
        return {
            "solver": lambda A, y, groups, spare, scale: fb.omp(A, y, steps, groups=groups),
            "options": options,
        }

    shutil.copy(FIXTURES / "trials-1-function.jsonl", path)
    with pytest.raises(ValueError, match="another solver"):
        sweep(path, **settings(steps=1))
    with pytest.raises(ValueError, match="was made with options"):
        sweep(path, **settings(last=3))
    assert sweep(path, **settings()).successes == sweep(**settings()).successes
    assert path.read_bytes().startswith((FIXTURES / "trials-1-function.jsonl").read_bytes())
    assert keys(path) == ALL


def test_settings_that_cannot_run_do_not_claim_the_file(path):
    with pytest.raises(ValueError, match="sigma"):
        sweep(path, options={"sigma": -1})
    sweep(path)
    assert keys(path) == ALL


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace('"version": 2', '"version": 3'), "version 3.*upgrade"),
        (lambda text: text.replace('"probes"', '"x"'), "damaged at line 1"),
        (lambda text: text.replace('"trial": 1,', '"trial": -1,'), "damaged at line 4"),
        (lambda text: text.replace('"error": ', '"error": NaN, "x": '), "damaged at line 2"),
        (lambda text: text + "[" * 10**5 + "\n", "damaged at line 14"),
        (lambda text: "my notes", "not a journal"),
        (lambda text: "1,2\n3,4\n", "not a journal"),
    ],
)
def test_newer_damaged_and_foreign_files_are_refused_untouched(path, damage, message):
    sweep(path)
    path.write_text(text := damage(path.read_text()))
    with pytest.raises(ValueError, match=message):
        sweep(path)
    assert path.read_text() == text


def test_a_second_run_on_the_file_is_refused(path):
    def solver(A, y):
        with pytest.raises(ValueError, match="in use by another run"):
            sweep(path)
        return fb.omp(A, y)

    assert sweep(path, solver=solver).successes == sweep().successes
    assert keys(path) == ALL


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_workers_do_not_keep_the_lock(path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        sweep(path, trials=2, executor=pool, workers=None)
        assert sweep(path, executor=pool, workers=None).successes == sweep().successes


def test_version_2_is_read_and_its_trials_are_still_drawn_alike(path, tmp_path):
    shutil.copy(FIXTURES / "trials-2.jsonl", path)
    stored = json.loads(sweep(path, support="contiguous", **PINNED).to_json())
    assert path.read_bytes() == (FIXTURES / "trials-2.jsonl").read_bytes()
    pinned = json.loads((FIXTURES / "success-rates-2.json").read_text())
    assert (stored["version"], stored["settings"]["support"]) == (2, "contiguous")
    assert stored["rates"] == [pytest.approx(rate) for rate in pinned["rates"]]
    sweep(tmp_path / "new", support="contiguous", **PINNED)
    assert records(tmp_path / "new")[0]["version"] == 2
    for new, old in zip(records(tmp_path / "new")[1:], records(path)[1:], strict=True):
        assert new | {"seconds": 0} == pytest.approx(old | {"seconds": 0})


@pytest.mark.parametrize(("first", "second"), [("random", "contiguous"), ("contiguous", "random")])
def test_a_journal_keeps_to_its_supports(path, first, second):
    sweep(path, support=first)
    with pytest.raises(ValueError, match=f'support "{first}", not "{second}"'):
        sweep(path, support=second)
