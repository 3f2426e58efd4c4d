"""Starting the child, and the report from what it tells. Only a child that ends well can give a verdict."""

import json
import marshal
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, Any

from exactcs._checker.kernel.exports import Export
from exactcs._checker.kernel.verdicts import Proved, Report
from exactcs._checker.supervisor.child import CHILD_CODE, MORE_BUDGET, Job
from exactcs._checker.supervisor.limits import HAS_PROCESSOR_TIMER

NOTICE_SECONDS = 10
# With -I and -S, the child finds only the standard library, and any modules of the checker that its code
# imports. It has the package's folder for that, and does not run the package's own __init__.py.
START_CHILD = """
import marshal, sys
package = sys.modules["exactcs"] = type(sys)("exactcs")
package.__path__ = sys.argv[2:]
child = sys.modules["child"] = type(sys)("child")
exec(marshal.loads(sys.stdin.buffer.read(int(sys.argv[1]))), vars(child))
child.serve()
"""


@dataclass
class Outcome:
    """What the child has told."""

    name: str = ""
    description: str = ""  # for a job that only parses
    forecast: float = float("inf")  # for one that only forecasts
    seconds: float = 0  # of the processor, in all
    steps: list[str] = field(default_factory=lambda: ["the file"])
    done: int = 0
    proved: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    status: str | None = None
    failure: str = ""
    accelerators: list[str] = field(default_factory=list)
    cause: str = ""  # of its stopping, if it gives no status

    def take(self, news: dict[str, Any]) -> None:
        if "proved" in news:
            self.proved[news.pop("kept") :] = [Proved(*line) for line in news.pop("proved")]
            self.unchecked += news.pop("unchecked")
        vars(self).update(news)

    def steps_left(self) -> list[str]:
        return self.steps[self.done :] or ["the verdict"]

    def report(self) -> Report:
        if self.status == "malformed":
            return Report("malformed", self.name, failure=self.failure)
        if self.status is not None:
            return Report(self.status, self.name, tuple(self.proved), tuple(self.unchecked), self.failure)
        present, *later = self.steps_left()
        left = [f"{present}: {self.cause}", *(f"{step}, which was not reached" for step in later)]
        return Report("incomplete", self.name, tuple(self.proved), (*self.unchecked, *left))


def notify(note: str) -> None:
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(f"{note}\n")
        sys.stderr.flush()


def supervise(job: Job, export: Export | None = None) -> Outcome:
    code, (shape, columns, is_single) = marshal.dumps(CHILD_CODE), export or (None, (), False)
    folders = getattr(sys.modules.get("exactcs"), "__path__", [])
    command = [sys.executable, "-I", "-S", "-c", START_CHILD, str(len(code)), *folders]
    try:
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except (OSError, TypeError) as error:
        return Outcome(cause=f"the process for the check cannot be started: {error}")
    messages = chain([code], map(pickle.dumps, chain([(vars(job), shape, is_single)], columns, [None])))
    sender = threading.Thread(target=send, args=(child.stdin, messages), daemon=True)
    overdue = threading.Event()

    def stop() -> None:
        overdue.set()
        child.kill()

    # Windows has no timer for processor time, and gives a crash the status of a kill. So the clock is here.
    clock = threading.Timer(min(job.seconds, threading.TIMEOUT_MAX), stop)
    with child.stdout or nullcontext(()) as lines:
        try:
            sender.start()
            if not HAS_PROCESSOR_TIMER:
                clock.start()
            outcome = listen(lines)
            child.wait()
        finally:
            clock.cancel()
            child.kill()
            child.wait()
    if child.returncode != 0:  # whatever it has said
        outcome.status, outcome.description = None, ""
    if overdue.is_set() or (HAS_PROCESSOR_TIMER and child.returncode == -signal.SIGPROF):
        outcome.cause = f"it needs more time {MORE_BUDGET}"
    outcome.cause = outcome.cause or f"the checker crashed or was killed, with the status {child.returncode}"
    return outcome


def send(pipe: IO[bytes], messages: Iterable[bytes]) -> None:
    """A child that has stopped reading has ended, and its output says why."""
    with suppress(OSError), pipe:
        for message in messages:
            pipe.write(message)
            pipe.flush()


def listen(lines: Iterable[bytes]) -> Outcome:
    """Once the check is long, each step that the child's pulse finds it at is named on stderr."""
    outcome, notice_from, named = Outcome(), time.monotonic() + NOTICE_SECONDS, ""
    for news in (json.loads(line) for line in lines if line.endswith(b"\n")):
        if "note" in news:
            notify(news["note"])
        elif news:
            outcome.take(news)
        elif time.monotonic() >= notice_from and named != outcome.steps_left()[0]:
            named, *later = outcome.steps_left()
            notify(f"checking {named}, with {len(later)} more to come")
    return outcome
