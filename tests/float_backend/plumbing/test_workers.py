"""The one pool of local processes. The tests of `simulate` crash it, and kill its parent."""

import math
import os
import signal
import subprocess
import sys
from concurrent.futures import BrokenExecutor

import pytest

from exactcs._cli.common import executor_for
from float_backend._plumbing.workers import LocalPool


def test_a_worker_imports_nothing_from_the_current_folder(tmp_path, monkeypatch):
    for name in ("signal", "pickle", "queue", "argparse", "multiprocessing", "lazy_loader", "float_backend"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit(1)")
    monkeypatch.setattr(sys, "path", [os.path.abspath(each) for each in sys.path])  # as a script has it
    monkeypatch.chdir(tmp_path)
    with executor_for(1, None) as pool:
        assert pool.submit(math.factorial, 5).result() == 120


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.usefixtures("ctrl_c")
def test_ctrl_c_does_not_reach_a_worker_that_is_starting(monkeypatch, capfd):
    start, started = subprocess.Popen, []

    def start_and_press(*arguments, **options):
        started.append(process := start(*arguments, **options))
        process.send_signal(signal.SIGINT)
        return process

    monkeypatch.setattr(subprocess, "Popen", start_and_press)
    with LocalPool(1) as pool:
        assert pool.submit(os.getpid).result() == started[0].pid
    assert capfd.readouterr() == ("", "")


def test_the_limit_of_61_processes_on_windows_does_not_arise(monkeypatch):
    """It is that of concurrent.futures.ProcessPoolExecutor, which waits on all its workers in one call."""
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        with executor_for(62, None) as pool:
            assert pool.submit(math.factorial, 5).result() == 120


def test_a_worker_that_cannot_start_is_a_lost_worker(monkeypatch):
    monkeypatch.setattr(sys, "executable", os.devnull)
    with LocalPool(1) as pool, pytest.raises(BrokenExecutor, match="cannot be started"):
        pool.submit(os.getpid).result()
