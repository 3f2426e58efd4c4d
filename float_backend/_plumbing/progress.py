"""Progress on stderr: a bar on a terminal, and otherwise a line now and then."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

_SECONDS_BETWEEN_LINES = 5
_QUIET_SECONDS = 2
_bars: list[object] = []  # that are on the screen


class Show(Protocol):
    def __call__(self, text: str, done: float | None = None) -> object:
        """Say where the work stands, and how much of its total is done."""


class _Lines:
    """Shows the first text at once, and later ones at intervals. `flush` shows the latest."""

    def __init__(self) -> None:
        self._due, self._latest = -math.inf, ""

    def __call__(self, text: str, done: float | None = None) -> None:
        self._latest = text
        if time.monotonic() >= self._due:
            self.flush()

    def flush(self) -> None:
        if self._latest:
            with suppress(OSError):  # The work goes on.
                print(self._latest, file=sys.stderr, flush=True)
        self._due, self._latest = time.monotonic() + _SECONDS_BETWEEN_LINES, ""


@contextmanager
def showing(progress: bool | None, total: float | None = None) -> Iterator[Show]:
    """A display, if `progress` is true, or if it is None and stderr is a terminal."""
    is_terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (is_terminal if progress is None else progress):
        yield lambda text, done=None: None
    elif is_terminal:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

        words = TextColumn("{task.description}", markup=False)
        columns = BarColumn(12), TimeElapsedColumn(), words, TimeRemainingColumn()
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=total)
            _bars.append(bar)
            try:
                yield lambda text, done=None: bar.update(task, description=text, completed=done)
            finally:
                _bars.remove(bar)
    else:
        yield (lines := _Lines())
        lines.flush()


@contextmanager
def meanwhile(doing: Callable[[], str]) -> Iterator[None]:
    """On a terminal, say what long work is doing while it has no bar: soon, and then ever less often."""
    finished, start = threading.Event(), time.monotonic()

    def watch() -> None:
        while not finished.wait(max(_QUIET_SECONDS, time.monotonic() - start)):
            if not _bars:
                _Lines()(f"still {doing()}, after {time.monotonic() - start:.0f} s")

    if sys.stderr is not None and sys.stderr.isatty():
        threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
