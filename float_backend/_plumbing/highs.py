"""Linear programs, by the simplex method of HiGHS."""

import math
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from float_backend._arguments import Array

_OPTIONS: list[tuple[str, Any]] = [("output_flag", False), ("presolve", "off")]


class Columns(NamedTuple):
    """A sparse matrix, as SciPy's compressed columns hold it."""

    indptr: Array
    indices: Array
    data: Array


class Solution(NamedTuple):
    """If it is not optimal, then it is the last basic point, or zero."""

    primal: Array
    dual: Array
    optimal: bool


class Simplex:
    """Minimise ⟨cost, v⟩ over v ≥ floor with low ≤ matrix·v ≤ high. A solve starts where the last ended."""

    def __init__(self, floor: Array, matrix: Columns, low: Array, high: Array, **options: float) -> None:
        import highspy

        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._rows, self._columns = len(low), len(floor)
        for name, value in [*_OPTIONS, *options.items()]:
            self._highs.setOptionValue(name, value)
        none, count = np.zeros(0, np.int32), self._columns
        self._highs.addRows(self._rows, low, high, 0, none, none, np.zeros(0))
        entries = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        self._highs.addCols(count, np.zeros(count), floor, np.full(count, np.inf), len(matrix.data), *entries)

    def solve(self, cost: Array, seconds: float = math.inf, stop: Callable[[], bool] | None = None) -> None:
        """With `stop`, which is asked now and then whether to end early, Ctrl-C is heeded as well."""
        highs = self._highs
        highs.changeColsCost(self._columns, np.arange(self._columns, dtype=np.int32), cost.astype(float))
        highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds, 0.0))
        if stop:
            self._run_in_a_thread(stop)
        else:  # The caller may be a thread of a pool. Elsewhere, its many small solves are spared the reset.
            self._run(resets=sys.platform == "win32")

    @property
    def solution(self) -> Solution:
        found = self._highs.getSolution()
        return Solution(
            np.array(found.col_value) if found.value_valid else np.zeros(self._columns),
            np.array(found.row_dual) if found.dual_valid else np.zeros(self._rows),
            self._highs.getModelStatus().name == "kOptimal",
        )

    def _run(self, resets: bool) -> None:
        """highspy resets the scheduler after its own solves in a thread, against a deadlock on Windows."""
        self._highs.run()
        if resets:
            self._highs.resetGlobalScheduler(False)

    def _run_in_a_thread(self, stop: Callable[[], bool]) -> None:
        """highspy's own `joinSolve` would print on stdout at Ctrl-C, and then swallow it."""
        stopping, done = threading.Event(), threading.Event()

        def work() -> None:
            try:
                self._run(resets=True)
            finally:
                done.set()

        self._highs.cbSimplexInterrupt.clear()
        self._highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(stopping.is_set()))
        thread = threading.Thread(target=work)
        try:
            thread.start()
            while not (done.wait(0.02) or stop()):
                pass
        finally:
            stopping.set()
            while thread.is_alive() and not done.is_set():  # The solution may be read only then.
                with suppress(KeyboardInterrupt):
                    done.wait()
