"""Timing and reporting shared by the benchmarks."""

import importlib.util
import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any, TypeVar

T = TypeVar("T")


def timed(
    work: Callable[[], T], repeats: int = 5, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, T]:
    """Median seconds over `repeats` runs after one warm-up, and the last result."""
    result = work()
    seconds = []
    for _ in range(repeats):
        start = clock()
        result = work()
        seconds.append(clock() - start)
    return statistics.median(seconds), result


def compare(job: str, ours: float, peer: str, theirs: float, note: str = "") -> None:
    """Print one ratio. `note` carries both sides' answers or errors."""
    print(
        f"{job}: ours {ours:.4g} s, {peer} {theirs:.4g} s, peer/ours {theirs / ours:.3g}x. {note}", flush=True
    )


def installed(module: str) -> bool:
    """Whether a peer can be imported; says so when it cannot."""
    found = importlib.util.find_spec(module) is not None
    if not found:
        print(f"skipped: {module} is not installed", flush=True)
    return found


def parts_asked_for(parts: tuple[str, ...]) -> tuple[str, ...]:
    """Those that the command line names, or else all."""
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"error: the parts are {', '.join(parts)}, got {', '.join(sorted(unknown))}")
    return tuple(sys.argv[1:]) or parts


def in_process(code: str, python: str = sys.executable) -> dict[str, Any]:
    """Run `code` in a new interpreter. Returns its dict `result`, plus `peak_mb` (Linux).

    That is the greatest for the process and its children, such as the checker.
    """
    report = (
        "\nimport json, resource\n"
        "peak = [line for line in open('/proc/self/status') if line.startswith('VmHWM')]\n"
        "peak = max(int(peak[0].split()[1]), resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)\n"
        "print(json.dumps({**result, 'peak_mb': peak // 1024}))"
    )
    done = subprocess.run([python, "-c", code + report], stdout=subprocess.PIPE, text=True, check=True)
    return dict(json.loads(done.stdout.splitlines()[-1]))


def in_sage(code: str) -> dict[str, Any] | None:
    """`in_process` under the interpreter that EXACTCS_SAGE_PYTHON names, or None without one."""
    python = os.environ.get("EXACTCS_SAGE_PYTHON")
    if not python:
        print("skipped: EXACTCS_SAGE_PYTHON does not name a Python with Sage", flush=True)
        return None
    return in_process(code, python)
