"""A command that cannot do all that it is asked loses nothing, and says what it did."""

import errno
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import exactcs as ec
from exactcs._cli.app import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(arguments):
        with pytest.raises(SystemExit) as stop:
            main(arguments.split())
        return stop.value.code, *capsys.readouterr()

    return command


def test_a_refused_export_leaves_the_earlier_pair(run):
    assert run("build --rows 16 --cols 64 --entries signs --integers --out A.csv")[0] == 0
    assert run("build --rows 3 --cols 7 --integers --out A.csv")[0] == 2
    assert run("check A.cert.json --matrix A.csv")[0] == 0


def test_a_search_that_cannot_begin_costs_nothing_of_the_others(run):
    ec.certify(ec.etf(4, 16)).save("sic.json")
    status, table, notes = run("certify sic.json --spark --rip 3 --out more.json")
    assert (status, "δ_3" in table, "--spark is skipped" in notes) == (3, True, True)
    assert "δ_3" in str(ec.read_certificate("more.json", enumerate_supports=True))


def test_a_short_table_is_not_passed_off_as_recognised(run):
    np.savetxt("G.csv", np.eye(4) * 4 / 3 - 1 / 3 + 0.002 * np.eye(4), "%.3f", ",")
    status, _, notes = run("certify G.csv --gram --exactify")
    assert (status, "taken as it stands" in notes) == (0, True)


def test_a_packing_is_not_taken_for_a_false_export(run):
    np.savetxt("2x3_etf.txt", [1, 0, 0, 1, 1, 1, 0, 0, 0, 0, 0, 1])
    assert run("certify 2x3_etf.txt --out cert.json")[0] == 0
    assert run("check cert.json --matrix 2x3_etf.txt")[0] == 0
    assert json.loads(run("certify 2x3_etf.txt --shape 3 2 --json")[1])["shape"] == [3, 2]


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def fill_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


def terminate():
    assert callable(signal.getsignal(signal.SIGTERM))  # or else it would end the tests
    signal.raise_signal(signal.SIGTERM)


def befall(monkeypatch, owner, name, at, mishap, is_after=False):
    """The mishap comes before or after the call of a function that has this number."""
    function, calls = getattr(owner, name), []

    def counted(*args, **kwargs):
        calls.append(None)
        if len(calls) == at and not is_after:
            mishap()
        result = function(*args, **kwargs)
        if len(calls) == at:
            mishap()
        return result

    monkeypatch.setattr(owner, name, counted)


@pytest.mark.parametrize("earlier", ["none", "linked", "on a disk without links"])
@pytest.mark.parametrize(("mishap", "status"), [(fill_disk, 2), (terminate, 3)])
@pytest.mark.parametrize(("step", "at"), [("fsync", 1), ("fsync", 2), ("replace", 1), ("replace", 2)])
def test_a_failed_build_leaves_the_folder_as_it_was(run, monkeypatch, step, at, mishap, status, earlier):
    if earlier != "none":
        assert run("build --rows 7 --cols 21 --out A.npy")[0] == 0
    if "without" in earlier:
        befall(monkeypatch, os, "link", 1, fill_disk)
    before = files()
    befall(monkeypatch, os, step, at, mishap)
    ended, _, notes = run("build --rows 7 --cols 28 --out A.npy")
    assert (ended, "wrote" in notes, files()) == (status, False, before)
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_a_build_that_is_stopped_at_its_very_end_leaves_the_new_pair(run, monkeypatch):
    run("build --rows 7 --cols 21 --out A.npy")
    befall(monkeypatch, os, "replace", 2, terminate, is_after=True)
    run("build --rows 7 --cols 28 --out A.npy")
    assert (set(files()), np.load("A.npy").shape) == ({"A.npy", "A.cert.json"}, (7, 28))
    assert run("check A.cert.json --matrix A.npy")[0] == 0


def test_sigterm_ends_all_the_searches_and_keeps_their_bounds(tmp_path):
    np.save(tmp_path / "A.npy", np.random.default_rng(0).integers(-9, 10, (30, 90)))
    arguments = "certify A.npy --spark --sparsity --seconds 1000 --out cert.json"
    command = [sys.executable, "-m", "exactcs", *arguments.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stderr.readline()  # The first search is under way.
            process.terminate()
            process.terminate()
            _, notes = process.communicate(timeout=100)
        finally:
            process.kill()
    assert (process.returncode, b"the recoverable sparsity, the spark" in notes) == (3, True)
    assert ec.check(tmp_path / "cert.json", enumerate_supports=True).status == "valid"


def test_ctrl_c_in_a_greedy_solver_writes_the_best_attempt(run, monkeypatch):
    from float_backend._greedy import pursuit

    def press():
        raise KeyboardInterrupt

    np.save("A.npy", np.eye(4))
    np.save("y.npy", [1.0, 4, 2, 3])
    befall(monkeypatch, pursuit, "orthogonalize", 3, press)
    status, _, notes = run("recover A.npy y.npy --solver omp --out x.npy")
    assert (status, "interrupted" in notes, np.load("x.npy").tolist()) == (3, True, [0, 4, 0, 3])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("check cert.json --json --write-checker lone.py 2>/dev/full", 0),
        ("check cert.json --json --write-checker lone.py 2>&-", 0),
        ("check missing.json 2>/dev/full", 2),
        ("check --no-such-option 2>/dev/full", 2),
    ],
)
def test_lost_notes_leave_the_status_of_the_work(arguments, status, tmp_path):
    ec.certify([[1, 0, 1], [0, 1, 1]]).save(tmp_path / "cert.json")
    command = ["sh", "-c", f'exec "$0" -m exactcs {arguments}', sys.executable]
    done = subprocess.run(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True)
    assert done.returncode == status
    assert done.stdout == "" if status else json.loads(done.stdout)["status"] == "valid"
