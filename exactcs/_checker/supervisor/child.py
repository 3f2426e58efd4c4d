"""The process in which a check runs. It reads a job, and tells how far it has come on its output."""

import json
import os
import pickle
import sys
import threading
import time
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from typing import Any

from exactcs._checker.kernel.certificate import parse_certificate, parse_frame
from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.exports import Export, add_export
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.readings import add_readings
from exactcs._checker.kernel.replaceable import Usage, accelerated
from exactcs._checker.kernel.verdicts import Malformed, Proved
from exactcs._checker.supervisor.forecast import plain_seconds
from exactcs._checker.supervisor.limits import (
    CHECK_SECONDS,
    HAS_PROCESSOR_TIMER,
    MEMORY_BYTES,
    STACK_BYTES,
    allowed,
    limit_memory,
    limit_time,
)

CHILD_CODE = sys._getframe().f_code  # of this very file, which the parent sends to the child
PULSE_SECONDS = 0.25
MORE_BUDGET = "than the budget allows; --budget FACTOR raises that"


@dataclass(frozen=True)
class Job:
    text: bytes  # of the file
    budget: float = 1
    enumerate_supports: bool = False
    plain: bool = False
    readings: dict[str, Export] = field(default_factory=dict)  # the measurements, the estimate, or both
    only_parse: bool = False
    only_forecast: bool = False
    time_limit: tuple[float, float] = CHECK_SECONDS

    @property
    def seconds(self) -> float:
        return allowed(self.time_limit, len(self.text), self.budget)


def tell(**news: Any) -> None:
    """In one write, so that the two threads cannot mix their lines."""
    sys.stdout.buffer.write(json.dumps(news).encode() + b"\n")
    sys.stdout.buffer.flush()


def end_with_parent() -> None:
    """However the parent ends, nothing then reads the pipe, and a write to it fails."""
    with suppress(OSError):
        while True:
            time.sleep(PULSE_SECONDS)
            tell()
    os._exit(1)


def serve() -> None:
    fields, export_shape, is_single = pickle.load(sys.stdin.buffer)
    job, stopped = Job(**fields), ""
    threading.stack_size(STACK_BYTES)
    threading.Thread(target=end_with_parent, daemon=True).start()
    if not limit_memory(int(allowed(MEMORY_BYTES, len(job.text), job.budget))):
        tell(note="this platform sets no limit on the memory of a check")
    if HAS_PROCESSOR_TIMER:
        limit_time(job.seconds)
    try:
        with nullcontext(Usage()) if job.plain else accelerated() as usage:
            if job.only_parse:
                tell(description=description_of(parse_json(job.text)))
            elif job.only_forecast:
                tell(forecast=plain_seconds(parse_json(job.text)))
            else:
                run_check(job, export_shape, is_single)
        tell(
            accelerators=sorted({each.function.__name__ for each in usage.answered}),
            seconds=time.process_time(),
        )
    except Malformed as error:
        tell(status="malformed", failure=str(error))
    except (MemoryError, RecursionError):
        stopped = f"it needs more memory or stack {MORE_BUDGET}"
    except Exception as error:
        stopped = f"the checker failed with {ascii(error)[:200]}"
    if stopped:  # said here, once the failed work has given its memory back
        tell(cause=stopped)
    os._exit(0)


def description_of(document: Any) -> str:
    """Of the matrix of a certificate or a saved frame, once that is seen to be well formed."""
    return (parse_certificate(document)[0] if "format" in document else parse_frame(document)).description


def run_check(job: Job, export_shape: tuple[int, ...] | None, is_single: bool) -> None:
    check = Check(parse_json(job.text), job.enumerate_supports)
    if job.readings:
        add_readings(check, job.readings)
    if export_shape is not None:
        add_export(check, (export_shape, iter(lambda: pickle.load(sys.stdin.buffer), None), is_single))
    tell(name=check.name, steps=[title for title, _ in check.steps])
    told: tuple[list[Proved], list[str]] = [], []

    def tell_progress(done: int) -> None:
        """Only the lines that are new, unless an earlier one has been restricted."""
        nonlocal told
        kept = len(told[0]) if check.proved[: len(told[0])] == told[0] else 0
        proved = [(line, line.lemma) for line in check.proved[kept:]]
        tell(done=done, kept=kept, proved=proved, unchecked=check.unchecked[len(told[1]) :])
        told = list(check.proved), list(check.unchecked)

    report = check.run(tell_progress)
    tell_progress(len(check.steps))
    tell(status=report.status, failure=report.failure)
