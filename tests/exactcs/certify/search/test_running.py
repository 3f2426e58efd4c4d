"""Searches outlive their surroundings: lost workers and Ctrl-C."""

import io
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from distributed import LocalCluster

import exactcs as ec
from exactcs._certify.search.running import Search
from exactcs._cli.app import main

LONG = 600  # seconds: a test that waited for this would fail


def run_losing_workers(tmp_path, monkeypatch, lose, *options):
    """Certify on the command line, with `lose` called once the first search has proved something."""
    np.save(tmp_path / "A.npy", matrix := np.random.default_rng(0).integers(-9, 9, (20, 60)))
    prove, losses = Search.prove, [lose]

    def prove_and_lose(search, *claims):
        prove(search, *claims)
        while losses:
            losses.pop()(search)

    monkeypatch.setattr(Search, "prove", prove_and_lose)
    files = [str(tmp_path / "A.npy"), "--out", str(tmp_path / "cert.json")]
    with pytest.raises(SystemExit) as stop:
        main(["certify", *files, "--spark", *options])
    assert stop.value.code == 3
    assert '"enumeration"' in (tmp_path / "cert.json").read_text()
    assert ec.certify(matrix).spark.lower < 6


def test_killed_workers_lose_nothing(tmp_path, monkeypatch, capsys):
    workers = []

    def kill_all_for_good(search):
        monkeypatch.setattr("float_backend._plumbing.workers._START", "raise SystemExit(9)")
        workers.extend(search._executor._processes.values())
        for worker in workers:
            worker.kill()

    options = ["--sparsity", "--workers", "2", "--seconds", str(LONG)]
    run_losing_workers(tmp_path, monkeypatch, kill_all_for_good, *options)
    out, err = capsys.readouterr()
    assert "s ≥ 6" in out
    assert "a worker was lost" in err
    assert {worker.returncode for worker in workers} == {-signal.SIGKILL}


def test_a_cluster_without_workers_is_left_when_the_time_is_up(tmp_path, monkeypatch, capsys):
    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, threads_per_worker=1, **options) as cluster:

        def lose_the_last(search):
            cluster.scale(0)
            cluster.sync(cluster._correct_state)
            search._deadline = time.monotonic() + 0.3

        address = cluster.scheduler_address
        run_losing_workers(tmp_path, monkeypatch, lose_the_last, "--scheduler", address, "--seconds", "600")
    assert "s ≥ 6" in capsys.readouterr().out


def test_pack_on_a_cluster_without_workers_says_that_nothing_was_searched(tmp_path, capsys):
    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=0, **options) as cluster:
        arguments = f"pack --rows 3 --cols 5 --seconds 0.3 --scheduler {cluster.scheduler_address} --out"
        with pytest.raises(SystemExit, match="3"):
            main([*arguments.split(), str(tmp_path / "A.npy")])
    out, err = capsys.readouterr()
    assert (out, "nothing was searched" in err, os.listdir(tmp_path)) == ("", True, [])


def test_the_faults_of_an_executor_are_told_from_those_of_a_task(caplog):
    from distributed import KilledWorker

    class Failing(ThreadPoolExecutor):
        def submit(self, task, *arguments):
            raise fault

    matrix, fault = np.random.default_rng(0).integers(-9, 9, (8, 16)), KilledWorker("task", None, 3)
    assert ec.spark(matrix, LONG, executor=Failing()) == ec.certify(matrix).spark
    assert "KilledWorker" in caplog.text
    fault = ZeroDivisionError()
    with pytest.raises(ZeroDivisionError):
        ec.spark(matrix, LONG, executor=Failing())


SIGNAL_SEARCH = """
import highspy, numpy as np, exactcs as ec
rng, run = np.random.default_rng(0), highspy.Highs.run
highspy.Highs.run = lambda self: (print("solving", flush=True), run(self))
verdict = ec.unique_minimiser(rng.integers(-9, 9, (400, 3000)), dict.fromkeys(range(150), 1), 600)
print(verdict.answer)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGINT")
def test_ctrl_c_ends_a_long_linear_program():
    with subprocess.Popen([sys.executable, "-c", SIGNAL_SEARCH], stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(120, child.kill)
        watchdog.start()
        assert child.stdout.readline() == "solving\n"
        child.send_signal(signal.SIGINT)
        rest = child.stdout.read().split()
        watchdog.cancel()
    assert (child.returncode, rest) == (0, ["unknown"])


def test_a_null_vector_that_is_too_large_to_find_ends_the_search_and_loses_nothing(monkeypatch, caplog):
    z = ec.root_of_unity(7)
    rows = [[z ** (i * j * j + i * i * j + j**3 // 5) + (i == j) for j in range(8)] for i in range(6)]
    certificate = ec.certify([[*row, row[0] + z * row[1] + row[5]] for row in rows])
    assert not certificate.spark.is_exact
    monkeypatch.setattr("exactcs._matrices.entries.planes.MAX_EXACT_NUMBERS", 8)
    bounds = ec.spark(certificate)
    assert "the search ended early, as exact elimination" in caplog.text
    assert certificate.spark.lower <= bounds.lower <= 4 < bounds.upper


def test_a_search_outlives_a_full_stderr(monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError("No space left on device")

    frame = ec.design_frame(ec.projective_plane(2))
    expected = ec.rip_constant(frame, 3, seconds=100)
    monkeypatch.setattr("sys.stderr", Full())
    assert ec.rip_constant(frame, 3, seconds=100, progress=True).upper == expected.upper
