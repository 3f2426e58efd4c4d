"""The command's own process, from its first import to its exit."""

import os
import subprocess
import sys

import pytest

PRESSING = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)

class Pressing:
    def find_spec(self, name, *_):
        if name == "{module}":
            signal.raise_signal(signal.{number})

sys.meta_path.insert(0, Pressing())
runpy.run_module("exactcs", run_name="__main__")
"""


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("module", "number", "arguments"),
    [
        ("numpy", "SIGINT", "--help"),
        ("typer", "SIGTERM", "--help"),
        ("numba", "SIGTERM", "pack --rows 3 --cols 5 --seconds inf"),
    ],
)
def test_a_signal_during_an_import_leaves_the_command_undecided(module, number, arguments):
    command = [sys.executable, "-c", PRESSING.format(module=module, number=number), *arguments.split()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100)
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (3, "", False)
