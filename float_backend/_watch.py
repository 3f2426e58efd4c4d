"""The time limit, Ctrl-C and progress of one call to a solver."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from float_backend._result import Reason

_SECONDS_BETWEEN_LINES = 5

_RAISE_INTERRUPTS = ContextVar[bool | None]("raise_interrupts", default=None)


@contextmanager
def raising_interrupts(raises: bool = True) -> Iterator[None]:
    """Within this, all solvers let Ctrl-C through, or with False all answer it with their best attempt.

    Outside it the convex solvers answer, and the greedy ones, which are often called in a loop, do not.
    """
    token = _RAISE_INTERRUPTS.set(raises)
    try:
        yield
    finally:
        _RAISE_INTERRUPTS.reset(token)


def wants_attempts() -> bool:
    return _RAISE_INTERRUPTS.get() is False


def report(progress: str) -> None:
    """A line on stderr. If that cannot be written, the work goes on."""
    with suppress(OSError):
        print(progress, file=sys.stderr, flush=True)


class Watch:
    """Shared by all the problems of a call. Methods set `gap` to their latest estimate."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.deadline = time.monotonic() + seconds
        self.interrupted = False
        self.steps, self.gap = 0, math.inf
        self._show: Callable[[], object] | None = None
        self._pause = self._next_show = 0.0

    def tick(self) -> Reason | None:
        """Note a step. Returns the reason to stop, if there is one."""
        self.steps += 1
        now = time.monotonic()
        if self._show and now >= self._next_show:
            self._next_show = now + self._pause
            self._show()
        return "interrupted" if self.interrupted else "time limit" if now >= self.deadline else None

    def interrupt(self, error: KeyboardInterrupt) -> None:
        """Take the first Ctrl-C as a request for the best x so far. A second is raised."""
        if self.interrupted or _RAISE_INTERRUPTS.get():
            raise error
        self.interrupted = True

    def _status(self) -> str:
        return f"step {self.steps}" + (f", gap {self.gap:.1e}" if self.gap < math.inf else "")

    @contextmanager
    def showing(self, progress: bool | None, tol: float) -> Iterator[None]:
        """Progress on stderr: on a terminal a bar of the digits gained, and otherwise a line now and then."""
        terminal = sys.stderr is not None and sys.stderr.isatty()
        if not (terminal if progress is None else progress):
            yield
        elif terminal:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TimeElapsedColumn

            columns = BarColumn(), TimeElapsedColumn(), "{task.description}"
            with Progress(
                *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
            ) as bar:
                task = bar.add_task("", total=-math.log(tol))
                self._pause = 0.1
                self._show = lambda: bar.update(
                    task, description=self._status(), completed=-math.log(min(max(self.gap, tol), 1))
                )
                yield
        else:
            self._pause = _SECONDS_BETWEEN_LINES
            self._next_show = time.monotonic() + self._pause
            self._show = lambda: report(self._status())
            yield
            self._show()
