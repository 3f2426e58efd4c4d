"""The time limit, Ctrl-C and progress of one call to a solver."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from float_backend._plumbing.progress import showing
from float_backend._result import Reason

_SECONDS_BETWEEN_UPDATES = 0.1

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


class Watch:
    """Shared by all the problems of a call. Methods set `gap` to their latest estimate."""

    def __init__(self, seconds: float = math.inf) -> None:
        self.deadline = time.monotonic() + seconds
        self.interrupted = False
        self.steps, self.gap = 0, math.inf
        self._show: Callable[[], object] | None = None
        self._next_show = 0.0

    def tick(self) -> Reason | None:
        """Note a step. Returns the reason to stop, if there is one."""
        self.steps += 1
        now = time.monotonic()
        if self._show and now >= self._next_show:
            self._next_show = now + _SECONDS_BETWEEN_UPDATES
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
        """The bar measures the digits of the gap that have been gained."""
        with showing(progress, total=-math.log(tol)) as show:
            self._show = lambda: show(self._status(), -math.log(min(max(self.gap, tol), 1)))
            yield
            self._show()
