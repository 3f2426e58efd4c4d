"""When Ctrl-C and SIGTERM take effect. They do so as a KeyboardInterrupt, in the main thread."""

import _thread
import math
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_PATIENCE_SECONDS = 2


class Signals:
    """Raises each at once, except during an import, and from the end of a search to the next.

    An import would be left half done, or turn it into another error. After a search there is a result to
    finish and save, which a second Ctrl-C must not cost, unless yet another follows after a pause.
    """

    def __init__(self) -> None:
        self.has_come = self.is_terminated = False
        self.is_searching = self.is_holding = False
        self.held_since = math.inf
        self._imports_outside = _open_imports(sys._getframe())  # The caller may itself be an import.

    def handle(self, number: int, frame: FrameType | None) -> None:
        if _open_imports(frame) > self._imports_outside:
            threading.Timer(0.02, _send_to_main_thread, [number]).start()
            return
        is_repeated = self.is_terminated and number == signal.SIGTERM  # `timeout` sends it twice
        self.has_come, self.is_terminated = True, self.is_terminated or number == signal.SIGTERM
        self.held_since = min(self.held_since, time.monotonic())
        if is_repeated or (self.is_holding and time.monotonic() < self.held_since + _PATIENCE_SECONDS):
            return
        self.is_holding, self.held_since = self.is_searching, math.inf
        raise KeyboardInterrupt


def _open_imports(frame: FrameType | None) -> int:
    return sum(each.f_code.co_name == "_find_and_load" for each, _ in traceback.walk_stack(frame))


def _send_to_main_thread(number: signal.Signals) -> None:
    if sys.platform == "win32":
        _thread.interrupt_main(number)
    else:  # which also ends a wait
        signal.pthread_kill(threading.main_thread().ident or 0, number)


_SIGNALS = ContextVar[Signals | None]("signals", default=None)  # Other threads have none.


@contextmanager
def handling(*numbers: signal.Signals, overriding: object = None) -> Iterator[Signals]:
    """Take charge of these signals, unless they are ignored or have a handler other than `overriding`."""
    signals = _SIGNALS.get() or Signals()
    is_main = threading.current_thread() is threading.main_thread()
    untouched = (signal.SIG_DFL, signal.default_int_handler, overriding or signal.SIG_DFL)
    before = {n: handler for n in numbers if is_main and (handler := signal.getsignal(n)) in untouched}
    token = _SIGNALS.set(signals)
    try:
        for number in before:
            signal.signal(number, signals.handle)
        yield signals
    finally:
        _SIGNALS.reset(token)
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def stoppable() -> Iterator[bool]:
    """A search. Yields whether it is to end at once: after SIGTERM, or for a Ctrl-C that was held."""
    signals = _SIGNALS.get() or Signals()
    is_due = signals.is_terminated or signals.held_since < math.inf
    signals.is_searching, signals.is_holding, signals.held_since = True, False, math.inf
    try:
        yield is_due
    finally:
        signals.is_searching, signals.is_holding = False, True
