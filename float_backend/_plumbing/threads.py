"""Keeps BLAS to one thread while a solver or a search runs.

The solvers make thousands of small calls, to NumPy's copy of BLAS and to SciPy's in turn. Each copy's idle
threads spin, and so starve the other's: with the default settings a solve can take twenty times as long.
In a search they would spin against the threads of its executor.
"""

import functools
import sys
import threading
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

_LARGE = 2**24  # From this many entries, products with a dense matrix gain more from threads than is lost.


@functools.lru_cache(1)
def _libraries(modules: int) -> list[Any]:
    """The search for them is slow, so it is repeated only when the number of imported modules changes."""
    from threadpoolctl import ThreadpoolController

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _OneThread:
    """The setting belongs to the whole process, so the last user to leave restores it."""

    def __init__(self) -> None:
        self.lock, self.users = threading.Lock(), 0
        self.before: list[tuple[Any, int]] = []

    def __enter__(self) -> None:
        with self.lock:
            for library in _libraries(len(sys.modules)):
                if (count := library.num_threads) != 1:
                    self.before.append((library, count))
                    library.set_num_threads(1)
            self.users += 1

    def __exit__(self, *_: object) -> None:
        with self.lock:
            self.users -= 1
            while self.before and not self.users:
                library, count = self.before.pop()
                library.set_num_threads(count)


ONE_THREAD = _OneThread()


def single_threaded(solver: Callable[P, T]) -> Callable[P, T]:
    """Decorates a solver, whose first argument is the matrix A."""

    @functools.wraps(solver)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        A = args[0] if args else kwargs.get("A")
        if isinstance(A, np.ndarray) and A.size >= _LARGE:
            return solver(*args, **kwargs)
        with ONE_THREAD:
            return solver(*args, **kwargs)

    return run
