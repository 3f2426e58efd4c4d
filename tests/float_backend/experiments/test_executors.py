"""One seeded sweep, run in every way there is."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

import exactcs as ec
import float_backend as fb
from exactcs._cli.app import main
from float_backend.experiments import Noise, _dispatch, simulate

A = fb.gaussian(60, 200, seed=1)  # too large to go with every batch
TRIALS = 100
SWEEP = {"sparsities": [10, 18, 24], "trials": TRIALS, "signal": "signed", "noise": Noise(1e-14), "seed": 5}
OPTIONS = (
    f"--solver omp --sparsities 10,18,24 --trials {TRIALS} --signal signed --noise 1e-14 --seed 5 --json"
)

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


def errors(journal):
    """Each trial's error, once it is clear that none is there twice."""
    records = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    found = {(record["sparsity"], record["trial"]): record["error"] for record in records}
    assert len(found) == len(records)
    return found


def counts(text):
    return {rate["sparsity"]: rate["successes"] for rate in json.loads(text)["rates"]}


def saved(journal):
    return journal.read_bytes().count(b"\n") - 1 if journal.exists() else 0


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextmanager
def started(*arguments, cwd):
    """A Python process in a group of its own, as a terminal would start it."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, *arguments], cwd=cwd, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    journal = tmp_path_factory.mktemp("serial") / "j"
    successes = simulate(A, "omp", **SWEEP, workers=1, journal=journal).successes
    assert TRIALS >= successes[10] > successes[18] > successes[24] > 0
    return successes, pytest.approx(errors(journal), abs=1e-12)


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_two_processes_run_a_lambda_and_outlive_a_crash(serial, tmp_path):
    def solver(A, y):
        print("chatter")
        if not (mark := tmp_path / f"{os.getpid()}.{os.environ.get('OMP_NUM_THREADS')}").exists():
            mark.touch()
        if (tmp_path / "j").stat().st_size > 4000 and not (tmp_path / "crashed").exists():
            (tmp_path / "crashed").touch()
            os._exit(1)
        return fb.omp(A, y)

    result = simulate(A, lambda A, y: solver(A, y), **SWEEP, workers=2, journal=tmp_path / "j")
    assert (result.successes, errors(tmp_path / "j")) == serial
    assert (tmp_path / "crashed").exists()
    workers = {int(path.stem) for path in tmp_path.glob("*.1")}
    assert len(workers - {os.getpid()}) >= 2
    assert not any(map(psutil.pid_exists, workers))


@pytest.mark.parametrize("seconds", [0, 100])
def test_the_size_of_batches_does_not_matter(serial, seconds, monkeypatch, tmp_path):
    monkeypatch.setattr(_dispatch, "BATCH_SECONDS", seconds)
    with ThreadPoolExecutor(2) as threads:
        result = simulate(A, "omp", **SWEEP, executor=threads, journal=tmp_path / "j")
    assert (result.successes, errors(tmp_path / "j")) == serial


def test_a_large_matrix_is_sent_once_to_each_worker(serial, monkeypatch):
    class ThreeMachines(Executor):
        def submit(self, function, *arguments):
            sizes.append(sum(len(each) for each in arguments if isinstance(each, bytes)))
            future = Future()
            with monkeypatch.context() as patch:
                patch.setattr(_dispatch, "_running", {})
                patch.setattr(_dispatch, "_received", memories[len(sizes) % 3])
                future.set_result(function(*arguments))
            return future

    sizes, memories = [], [{}, {}, {}]
    monkeypatch.setattr(_dispatch, "BATCH_SECONDS", 0)
    assert simulate(A, "omp", **SWEEP, executor=ThreeMachines()).successes == serial[0]
    assert len(sizes) >= 3 * TRIALS
    assert 3 * A.nbytes < sum(sizes) < 10 * A.nbytes


def test_a_wide_executor_is_kept_busy():
    together, threads = threading.Event(), set()

    def solver(A, y):
        threads.add(me := threading.get_ident())
        if len(threads) == 12:
            together.set()
        together.wait(0.05)
        threads.discard(me)
        return y

    with ThreadPoolExecutor(12) as pool:
        simulate(np.eye(3), solver, [1], 200, executor=pool)
    assert together.is_set()


def test_a_solver_that_cannot_be_sent_runs_here():
    lock = threading.Lock()

    def solver(A, y):
        with lock:
            return y

    with pytest.warns(UserWarning, match="in this process alone"):
        assert simulate(np.eye(3), solver, [1], 4, workers=2).successes == {1: 4}
    with ThreadPoolExecutor(2) as threads:
        assert simulate(np.eye(3), solver, [1], 4, executor=threads).successes == {1: 4}


def test_a_solvers_error_and_a_solver_that_always_crashes_reach_the_caller(monkeypatch):
    with pytest.raises(ZeroDivisionError, match="at sparsity 1"):
        simulate(np.eye(3), lambda A, y: 1 / 0, [1], 2, workers=2)
    monkeypatch.setattr("float_backend._plumbing.workers._ATTEMPTS", 1)
    with pytest.raises(BrokenExecutor, match="status 7"):
        simulate(np.eye(3), lambda A, y: os._exit(7), [1], 2, workers=2)


@posix
def test_a_script_needs_no_guard_and_its_busy_workers_end_when_it_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(
        "import os, time\n"
        "from float_backend.experiments import simulate\n"
        "print('started', flush=True)\n"
        "def solver(A, y):\n"
        "    open(f'{os.getpid()}.busy', 'w').close()\n"
        "    time.sleep(1000)\n"
        "simulate([[1]], solver, [1], workers=2)\n"
    )
    with started("script.py", cwd=tmp_path) as script:
        wait_until(lambda: len(list(tmp_path.glob("*.busy"))) == 2)
        workers = [psutil.Process(int(path.stem)) for path in tmp_path.glob("*.busy")]
        script.kill()
        wait_until(lambda: all(map(gone, workers)))
        assert script.communicate() == ("started\n", "")


@posix
def test_the_command_resumes_after_a_kill_and_after_ctrl_c(serial, tmp_path, capsys, monkeypatch):
    np.save(tmp_path / "A.npy", A)
    monkeypatch.chdir(tmp_path)
    journal, command = tmp_path / "j", f"simulate A.npy {OPTIONS} --journal j --workers 2".split()
    for stop in signal.SIGKILL, signal.SIGINT:
        before = saved(journal)
        with started("-m", "exactcs", *command, cwd=tmp_path) as run:
            wait_until(lambda: saved(journal) > before + 10)  # noqa: B023
            run.send_signal(signal.SIGSTOP)
            workers = psutil.Process(run.pid).children()
            with pytest.raises(SystemExit, match="2"):
                main(command)
            assert "in use by another run" in capsys.readouterr().err
            (os.kill if stop == signal.SIGKILL else os.killpg)(run.pid, stop)
            run.send_signal(signal.SIGCONT)
            out, err = run.communicate(timeout=60)
            wait_until(lambda: all(map(gone, workers)))  # noqa: B023
        assert (len(workers), out, run.returncode) == (2, "", 3 if stop == signal.SIGINT else -9)
        assert "Traceback" not in err
    assert "the same command resumes" in err
    assert saved(journal) < 3 * TRIALS
    kept = journal.read_bytes().rpartition(b"\n")[0]
    with pytest.raises(SystemExit, match="0"):
        main(command)
    assert (counts(capsys.readouterr().out), errors(journal)) == serial
    assert journal.read_bytes().startswith(kept)


@posix
def test_dask_with_a_worker_killed_in_the_middle(serial, client, tmp_path):
    journal, victim = tmp_path / "j", min(client.run(os.getpid).values())

    def solver(A, y):
        if os.getpid() == victim and journal.stat().st_size > 4000:
            (tmp_path / "killed").write_text(str(journal.read_bytes().count(b"\n")))
            os.kill(victim, signal.SIGKILL)
        return fb.omp(A, y)

    client.run(lambda: fb.omp([[1]], [1]).converged)  # Neither worker is left behind by its imports.
    result = simulate(A, solver, **SWEEP, executor=client.get_executor(), journal=journal)
    assert 30 < int((tmp_path / "killed").read_text()) < 3 * TRIALS
    assert (result.successes, errors(journal)) == serial


def test_the_command_runs_on_dask(serial, client, tmp_path, capsys):
    np.save(tmp_path / "A.npy", A)
    with pytest.raises(SystemExit, match="0"):
        main(["simulate", str(tmp_path / "A.npy"), *OPTIONS.split(), "--scheduler", client.scheduler.address])
    assert counts(capsys.readouterr().out) == serial[0]
    assert any(
        client.run(lambda: [e.seed for e in _dispatch._received.values() if e.solver is fb.omp]).values()
    )


@pytest.mark.parametrize(
    "search",
    [ec.spark, lambda A, **more: ec.rip_constant(A, 3, **more), ec.recoverable_sparsity],
    ids=["spark", "rip_constant", "recoverable_sparsity"],
)
def test_searches_on_dask_agree_with_the_default_executor(search, client, monkeypatch):
    matrix = np.random.default_rng(2).integers(-3, 4, (5, 9))
    executor, tasks = client.get_executor(), []
    submit = executor.submit
    monkeypatch.setattr(executor, "submit", lambda *task: tasks.append(task) or submit(*task))
    there, here = search(matrix, seconds=120, executor=executor), search(matrix, seconds=120)
    assert tasks
    assert (there.lower, there.upper) == (here.lower, here.upper)
    assert there.upper - there.lower < 1e-9
