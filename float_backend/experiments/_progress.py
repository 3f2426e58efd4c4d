"""Progress on stderr: a bar on a terminal, and otherwise a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from float_backend._watch import report

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def showing(done: int, total: int, progress: bool | None) -> Iterator[Callable[[int], object]]:
    """A function to call with the number of trials that are done."""
    terminal = sys.stderr is not None and sys.stderr.isatty()
    if not (terminal if progress is None else progress):
        yield lambda done: None
        return
    if done:
        report(f"{done} of {total} trials were already saved")
    if terminal:
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = (*Progress.get_default_columns(), MofNCompleteColumn())
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("trials", total=total, completed=done)
            yield lambda done: bar.update(task, completed=done)
        return
    shown = time.monotonic()

    def line(done: int) -> None:
        nonlocal shown
        if done == total or time.monotonic() > shown + _SECONDS_BETWEEN_LINES:
            shown = time.monotonic()
            report(f"{done} of {total} trials")

    yield line
