"""Starting the child, and the report from what it tells. Only a child that ends well can give a verdict."""

import json
import marshal
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import IO, Any

from exactcs._checker.kernel.verdicts import Proved, Report
from exactcs._checker.supervisor.child import MORE_BUDGET, Job
from exactcs._checker.supervisor.limits import NOTICE_SECONDS

# The child is sent the code of this very file, and loads nothing else but the standard library.
OWN_CODE = sys._getframe().f_code
START_CHILD = """
import marshal, sys
checker = sys.modules["checker"] = type(sys)("checker")
exec(marshal.loads(sys.stdin.buffer.read(int(sys.argv[1]))), vars(checker))
checker.serve()
"""


@dataclass
class Outcome:
    """What the child has told."""

    name: str = ""
    description: str = ""  # for a job that only parses
    steps: list[str] = field(default_factory=lambda: ["the file"])
    done: int = 0
    proved: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    status: str | None = None
    failure: str = ""
    accelerators: list[str] = field(default_factory=list)
    cause: str = f"it needs more time {MORE_BUDGET}"  # of its stopping, if it gives no status

    def take(self, news: dict[str, Any]) -> None:
        self.proved += [Proved(*line) for line in news.pop("proved", ())]
        self.unchecked += news.pop("unchecked", ())
        vars(self).update(news)

    def report(self) -> Report:
        if self.status == "malformed":
            return Report("malformed", self.name, failure=self.failure)
        if self.status is not None:
            return Report(self.status, self.name, tuple(self.proved), tuple(self.unchecked), self.failure)
        present, *later = self.steps[self.done :] or ["the verdict"]
        left = [f"{present}: {self.cause}", *(f"{step}, which was not reached" for step in later)]
        return Report("incomplete", self.name, tuple(self.proved), (*self.unchecked, *left))


def budget_factor(budget: object) -> float:
    if isinstance(budget, bool) or not (isinstance(budget, int | float | Fraction) and budget > 0):
        raise ValueError(f"the budget must be a positive number, not {budget!r}")
    return float(min(budget, 2**64))


def notify(note: str) -> None:
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(f"{note}\n")
        sys.stderr.flush()


def supervise(job: Job, exported_columns: Iterable[Any] = ()) -> Outcome:
    outcome, code = Outcome(), marshal.dumps(OWN_CODE)
    command = [sys.executable, "-I", "-S", "-c", START_CHILD, str(len(code))]
    reminder = threading.Timer(
        NOTICE_SECONDS, notify, [f"this check is taking over {NOTICE_SECONDS} seconds"]
    )
    try:
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except (OSError, TypeError) as error:
        return Outcome(cause=f"the process for the check cannot be started: {error}")
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        if job.seconds is None:
            reminder.start()
        send(child.stdin, [code, pickle.dumps(vars(job))])
        for news in (json.loads(line) for line in child.stdout if line.endswith(b"\n")):
            if "note" in news:
                reminder.cancel()
                notify(news["note"])
            elif "wants_export" in news:
                send(child.stdin, map(pickle.dumps, chain(exported_columns, [None])))
            else:
                outcome.take(news)
        child.wait()
    finally:
        reminder.cancel()
        child.kill()
        child.wait()
        for pipe in (child.stdin, child.stdout):
            with suppress(OSError):
                pipe.close()
    if child.returncode != 0:  # whatever it has said
        outcome.status, outcome.description = None, ""
        if child.returncode != (-signal.SIGPROF if hasattr(signal, "SIGPROF") else 1):
            outcome.cause = f"the process of the check ended early, with the status {child.returncode}"
    return outcome


def send(pipe: IO[bytes], items: Iterable[bytes]) -> None:
    """A child that has stopped reading has ended, and its output says why."""
    for item in items:
        try:
            pipe.write(item)
            pipe.flush()
        except OSError:
            return
