"""Kernels run whatever the state of their cache."""

import os
import signal
import threading
from contextlib import suppress
from pathlib import Path

import numba
import pytest

import exactcs as ec
from exactcs._support.compile import compiled
from float_backend._plumbing.stopping import handling


def kernel_in(folder):
    """A new function object each time, as a new process would have, from one file."""
    source = folder / "kernel.py"
    if not source.exists():
        source.write_text("def twice(x):\n    return 2 * x\n")
    names = {"__name__": __name__}
    exec(compile(source.read_text(), str(source), "exec"), names)
    return compiled(names["twice"])


def test_kernels_run_with_nowhere_to_cache(tmp_path, monkeypatch):
    (tmp_path / "__pycache__").touch()  # a file in a folder's place stops even the superuser
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    for name in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(tmp_path / "__pycache__" / "home"))
    assert kernel_in(tmp_path)(21) == 42
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize(("suffix", "content"), [("nbi", b""), ("nbc", b""), ("nbc", b"\x80\x04rubbish")])
def test_a_damaged_cache_is_written_again(tmp_path, monkeypatch, suffix, content):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    kernel_in(tmp_path)(1)
    (damaged,) = tmp_path.rglob(f"*.{suffix}")
    damaged.write_bytes(content)
    assert kernel_in(tmp_path)(21) == 42
    assert damaged.read_bytes() != content


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_a_compiler_that_swallows_interrupts_never_sees_one(monkeypatch):
    def swallowing(function, signature):
        with suppress(KeyboardInterrupt):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGTERM)
            has_stopped.wait(30)
        return function

    has_stopped = threading.Event()
    monkeypatch.setattr("exactcs._support.compile._compile", swallowing)
    with handling(signal.SIGTERM), pytest.raises(KeyboardInterrupt):
        compiled(lambda x: x)(1)
    has_stopped.set()


def test_every_kernel_goes_through_the_helper():
    sources = Path(ec.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "cache=True" in path.read_text("utf-8")] == ["compile.py"]
