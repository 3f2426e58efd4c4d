"""SIGTERM, by which schedulers and `timeout` stop a command, taken as Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def _interrupt(*_: object) -> None:
    signal.signal(signal.SIGTERM, _already_stopping)
    raise KeyboardInterrupt


def _already_stopping(*_: object) -> None:
    """`timeout` sends the signal twice, and the second must not cost what the first has saved."""


@contextmanager
def as_interrupt() -> Iterator[None]:
    """A caller that ignores or handles the signal is left to do so."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, _interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)


def hurried(options: dict[str, Any]) -> dict[str, Any]:
    """The options of a search. Ctrl-C ends only one search, but after SIGTERM the rest get no time."""
    return options | {"seconds": 0} if signal.getsignal(signal.SIGTERM) is _already_stopping else options
