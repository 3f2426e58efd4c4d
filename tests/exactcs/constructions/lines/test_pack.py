"""`pack` against known optima, and its promise never to be worse."""

import signal
from concurrent.futures import Executor, Future
from math import cos, inf, pi, sqrt
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec
from exactcs._constructions.lines import descent

ROOT = Path(__file__).parents[4]


class Counted(Executor):
    """Runs so many tasks in the caller's thread, and then presses Ctrl-C. So no test depends on a clock."""

    _max_workers = 1

    def __init__(self, tasks):
        self.left = tasks

    def submit(self, task, *arguments):
        if not self.left:
            raise KeyboardInterrupt
        self.left -= 1
        (future := Future()).set_result(task(*arguments))
        return future


@pytest.fixture(autouse=True)
def short_tasks(monkeypatch):
    monkeypatch.setattr(descent, "_WORK_OF_A_TASK", 3e7)


def coherence(matrix):
    columns = np.asarray(matrix) / np.linalg.norm(matrix, axis=0)
    return abs(columns.conj().T @ columns - np.eye(columns.shape[1])).max()


def searched(rows, cols, tasks=3, **options):
    return ec.pack(rows, cols, seconds=inf, executor=Counted(tasks), **options)


@pytest.mark.parametrize(
    ("rows", "cols", "real", "least"),
    [
        (2, 12, False, sqrt((1 + 5**-0.5) / 2)),  # the vertices of an icosahedron, on the Bloch sphere
        (3, 5, True, 5**-0.5),  # five of its diagonals
        (3, 8, False, 0.5),
        (2, 7, True, cos(pi / 7)),
    ],
)
def test_known_optima(rows, cols, real, least):
    frame = searched(rows, cols, real=real)
    assert frame.shape == (rows, cols)
    assert frame.is_real == real
    assert coherence(frame) == pytest.approx(least, abs=1e-8)
    assert np.allclose(np.linalg.norm(frame, axis=0), 1)
    assert ec.check(ec.certify(frame))


@pytest.mark.parametrize(
    ("rows", "cols", "real"), [(3, 9, False), (3, 6, True), (2, 6, False), (4, 19, False)]
)
def test_an_optimal_frame_of_the_catalogue_is_returned_exactly_and_without_a_search(rows, cols, real):
    executor = Counted(1)
    assert ec.certify(ec.pack(rows, cols, real, executor=executor)).is_optimal
    assert executor.left == 1


def test_the_search_ends_at_a_lower_bound_and_names_the_exact_frame():
    executor = Counted(20)
    frame = ec.pack(3, 7, True, seconds=inf, executor=executor)
    assert executor.left > 10
    assert coherence(frame) == pytest.approx(3**-0.5, abs=1e-9)  # the orthoplex bound
    assert "exactify finds an exact frame of coherence √(1/3)" in frame.name
    assert str(ec.certify(ec.exactify(frame)).coherence ** 2) == "1/3"


@pytest.mark.parametrize(("rows", "cols", "real"), [(5, 13, False), (9, 40, True), (2, 9, True)])
@pytest.mark.parametrize("tasks", [0, 2])
def test_it_is_never_worse_than_the_catalogue(rows, cols, real, tasks):
    found = ec.certify(searched(rows, cols, tasks, real=real)).coherence
    for seed in (None, 0, 5):
        assert found <= ec.certify(ec.sensing_matrix(rows, cols, real, seed=seed)).coherence


def test_a_start_is_kept_exactly_unless_it_is_beaten():
    """Six diagonals of an icosahedron, less one, in integers: 987/610 is within 1e-6 of the golden ratio."""
    start = [[0, 0, 610, -610, 987], [610, -610, 987, 987, 0], [987, 987, 0, 0, 610]]
    kept = ec.pack(3, 5, True, seconds=0, start=start)
    assert ec.certify(kept).coherence == ec.certify(start).coherence
    assert np.allclose(np.linalg.norm(kept, axis=0), 1)
    assert coherence(searched(3, 5, 2, real=True, start=start)) < coherence(start) - 1e-7


def test_a_start_is_polished():
    """No search so short finds this packing by itself."""
    record = ec.read_matrix(ROOT / "packings/6x48_ecs.txt").to_numpy()
    start = record + np.random.default_rng(0).normal(0, 0.01, record.shape)
    assert coherence(start) > 0.46
    assert coherence(searched(6, 48, 4, start=start)) == pytest.approx(sqrt(7) / 6, abs=1e-6)


def test_a_start_of_equal_columns_does_no_harm():
    assert coherence(searched(3, 5, real=True, start=np.ones((3, 5)))) == pytest.approx(5**-0.5, abs=1e-8)


def test_the_columns_of_a_wider_etf_are_tried():
    assert coherence(searched(8, 60, 2)) < 1 / 3 + 1e-9


def test_a_seed_repeats_its_search():
    first, again, other = (searched(4, 11, 2, seed=seed).to_numpy() for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


class Idle(Executor):
    """A cluster with no workers."""

    def submit(self, task, *arguments):
        return Future()


def test_an_executor_that_runs_nothing_is_not_taken_for_a_search():
    with pytest.raises(ec.ExactCSError, match="nothing was searched"):
        ec.pack(3, 5, seconds=0.2, executor=Idle())


def test_the_result_is_certified_once_and_a_second_ctrl_c_does_not_cost_it(monkeypatch):
    def certify(matrix):
        if not executor.left:
            after_the_search.append(matrix)
            if len(after_the_search) == 1:
                signal.raise_signal(signal.SIGINT)
        return ec.certify(matrix)

    executor, after_the_search = Counted(3), []
    monkeypatch.setattr("exactcs._constructions.lines.pack.certify", certify)
    monkeypatch.setattr("exactcs._constructions.lines.pack._MOST_COLUMNS_TO_EXACTIFY", 0)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        frame = ec.pack(3, 5, True, seconds=inf, executor=executor)
    except KeyboardInterrupt:
        pytest.fail("the packing was lost")
    finally:
        signal.signal(signal.SIGINT, before)
    assert coherence(frame) == pytest.approx(5**-0.5, abs=1e-8)
    assert ("found by a search" in frame.name, len(after_the_search)) == (True, 1)


def test_progress_shows_the_coherence(capsys):
    searched(3, 5, progress=True)
    assert capsys.readouterr().err.startswith("3×5: coherence 0.43")


@pytest.mark.parametrize(
    ("shape", "options", "message"),
    [
        ((1, 5), {}, "rows must be at least 2"),
        ((3.0, 5), {}, "rows must be an integer"),
        ((5, 5), {}, "fewer rows than columns"),
        ((3, 1025), {}, "cols must be at most 1024"),
        ((100, 1000), {}, "past the limit of 65,536 entries"),
        ((3, 5), {"real": "no"}, "real must be True or False"),
        ((3, 9), {"seconds": -1}, "seconds must be"),
        ((3, 9), {"seed": -1}, "seed must be at least 0"),
        ((3, 9), {"executor": 2}, "executor must be"),
        ((3, 5), {"start": np.ones((5, 3))}, "the start is 5×3, and not 3×5"),
        ((3, 5), {"start": np.eye(3, 5)}, "zero column"),
        ((3, 5), {"start": np.full((3, 5), np.nan)}, "not a finite number"),
        ((3, 5), {"start": np.full((3, 5), 1 + 1j), "real": True}, "the start is complex"),
        ((3, 5), {"start": "3x5.txt"}, "read_matrix reads a file"),
    ],
)
def test_bad_input_is_refused(shape, options, message):
    with pytest.raises(ec.ExactCSError, match=message):
        ec.pack(*shape, **options)
