"""Running short tasks on an executor until the time is up, and keeping what they prove."""

import itertools
import logging
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cached_property
from math import comb
from numbers import Real
from typing import Any, TypeVar, cast

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._claims.claim import Claim, Ledger
from exactcs._matrices.convert import MatrixLike
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.matrix import Matrix
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import EliminationTooLargeError
from float_backend._plumbing.progress import Show, showing
from float_backend._plumbing.stopping import stoppable
from float_backend._plumbing.workers import processors

_MOST_NUMBERS = 2**25
T = TypeVar("T")
#: The subsets that start with a prefix, and then one of start..stop-1.
Branch = tuple[tuple[int, ...], int, int]
_NO_LIMIT = 1e9  # seconds
_ROUNDS_WITHOUT_A_LIMIT = 256


class _OutOfTimeError(Exception):
    pass


class _WorkerLostError(Exception):
    pass


class OutOfReachError(ExactCSError):
    """The frame is sound, but this search cannot take it."""


class Budget:
    """The time, the workers and the line of progress that a search has."""

    def __init__(self, deadline: float, executor: Executor, show: Show) -> None:
        self._deadline, self._executor, self.show = deadline, executor, show
        #: How many tasks to keep in flight. A cluster's size is unknown, so it is given plenty.
        self.width = int(getattr(executor, "_max_workers", 32))
        self.is_interrupted = False

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def rounds(self) -> Iterable[int]:
        """Numbers for the rounds of a random search that spends what time is left, unless that has no end."""
        return range(_ROUNDS_WITHOUT_A_LIMIT) if self.seconds_left > _NO_LIMIT / 2 else itertools.count()

    def require_time(self) -> None:
        """End the search here if its time is up."""
        if self.seconds_left <= 0:
            raise _OutOfTimeError

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The body's time is not counted."""
        left = self.seconds_left
        yield
        self._deadline = time.monotonic() + left

    def map(self, task: Callable[..., T], arguments: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        """Results in order. Arguments are drawn lazily, so later tasks can use earlier results."""
        pending: deque[Future[T]] = deque()
        try:
            for each in arguments:
                self.require_time()
                with _noticing_loss():
                    pending.append(self._executor.submit(task, *each))
                if len(pending) >= 2 * self.width:
                    yield self._result(pending)
            while pending:
                yield self._result(pending)
        finally:
            # Dask logs each cancellation as an error, and so does a ProcessPoolExecutor that then breaks.
            # Their few short tasks are left to run out.
            if isinstance(self._executor, ThreadPoolExecutor):
                for future in pending:
                    future.cancel()

    def _result(self, pending: deque[Future[T]]) -> T:
        while not wait([pending[0]], timeout=min(max(self.seconds_left, 0), 0.2)).done:
            self.require_time()
        with _noticing_loss():
            return pending.popleft().result()


class Search(Budget):
    """A certificate that only ever gains claims, so that stopping at any moment loses nothing."""

    def __init__(self, certificate: Certificate, budget: Budget) -> None:
        super().__init__(budget._deadline, budget._executor, budget.show)
        self.certificate, self.frame = certificate, matrix_of(certificate.frame)

    @cached_property
    def matrix(self) -> Matrix:
        """A matrix with exact entries that has the null space of the frame. Most frames are their own."""
        if (equations := self.frame.equations(_MOST_NUMBERS)) is None:
            cause = "it does not lie in one field of roots of unity that is small enough for its size"
            cause = cause if self.frame.has_exact_gram else "the frame is only proved to exist"
            raise OutOfReachError(f"the null space of this frame cannot be searched: {cause}")
        return equations

    @property
    def rank(self) -> int:
        """Or for a large sparse matrix, a bound on it from above."""
        return self.certificate.rank_bounds.upper

    @property
    def ledger(self) -> Ledger:
        return ledger_of(self.certificate)

    def prove(self, *claims: Claim) -> None:
        self.certificate = Certificate(self.certificate.frame, self.ledger.extended(claims))


@contextmanager
def _noticing_loss() -> Iterator[None]:
    """Tells the failures of an executor from those of a task. Dask's are known by their package."""
    try:
        yield
    except Exception as error:
        is_from_dask = type(error).__module__.partition(".")[0] == "distributed"
        if is_from_dask or isinstance(error, BrokenExecutor | CancelledError):
            raise _WorkerLostError(type(error).__name__) from error
        raise


@contextmanager
def searching(
    matrix: MatrixLike | Certificate, seconds: float, executor: Executor | None, progress: bool | None
) -> Iterator[Search]:
    """A search for claims, within a budget that `spending` keeps."""
    deadline = deadline_of(seconds, executor)
    certificate = matrix if isinstance(matrix, Certificate) else certify(matrix)
    with spending(deadline, executor, progress) as budget:
        yield Search(certificate, budget)


def deadline_of(seconds: float, executor: Executor | None) -> float:
    """Refuses bad arguments, and starts the clock."""
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not cast(float, seconds) >= 0:
        raise ExactCSError(f"seconds must be a number that is at least 0, not {brief(seconds)}")
    if not (executor is None or isinstance(executor, Executor)):
        raise ExactCSError(f"executor must be a concurrent.futures.Executor, not {brief(executor)}")
    return time.monotonic() + float(min(seconds, _NO_LIMIT))


@contextmanager
def spending(deadline: float, executor: Executor | None, progress: bool | None) -> Iterator[Budget]:
    """The body ends early when the time is up, on Ctrl-C, or, with a warning, when it cannot go on.

    The default executor is a pool of threads: the kernels release the GIL, and a script that uses it
    needs no `__main__` guard.
    """
    with ExitStack() as stack:
        if executor is None:
            executor = ThreadPoolExecutor(processors())
            stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        budget = Budget(deadline, executor, stack.enter_context(showing(progress)))
        try:
            with stoppable() as is_due:
                if is_due:
                    budget._deadline, budget.is_interrupted = time.monotonic(), True
                yield budget
        except KeyboardInterrupt:
            budget.is_interrupted = True
        except _OutOfTimeError:
            return
        except _WorkerLostError as error:
            logging.getLogger("exactcs").warning("a worker was lost (%s), so the search ended early", error)
        except EliminationTooLargeError as error:
            logging.getLogger("exactcs").warning("the search ended early, as %s", error)


def branches(count: int, size: int, most: int, prefix: tuple[int, ...] = ()) -> Iterator[Branch]:
    """The subsets of range(count) of one size, in branches of about `most` subsets."""
    left = size - len(prefix) - 1
    start, load = prefix[-1] + 1 if prefix else 0, 0
    for first in range(start, count - left):
        below = comb(count - first - 1, left)
        if below > most and left > 1:
            yield from branches(count, size, most, (*prefix, first))
            start = first + 1
        elif (load := load + below) >= most or first == count - left - 1:
            yield prefix, start, first + 1
            start, load = first + 1, 0


def branch_size(count: int, size: int, branch: Branch) -> int:
    prefix, start, stop = branch
    return comb(count - start, size - len(prefix)) - comb(count - stop, size - len(prefix))
