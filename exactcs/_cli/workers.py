"""The processes or the cluster that a command splits its work over."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import active_children, get_context, parent_process
from typing import Annotated

from exactcs._cli.common import effort
from exactcs._support.arguments import integer
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional

_GRACE_SECONDS = 1


Workers = Annotated[int | None, effort(metavar="N", help="Split the work over N local processes.")]
Scheduler = Annotated[str | None, effort(metavar="ADDRESS", help="Split the work over a Dask cluster.")]


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does, even if that is killed."""

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _wind_down(shutdown: Callable[[], object]) -> None:
    """Give the tasks that are still out a moment to end. With no worker left, they never would."""

    def quietly() -> None:
        with suppress(Exception):  # the results are in hand, and a lost cluster must not cost them
            shutdown()

    waiter = threading.Thread(target=quietly, daemon=True)
    with suppress(KeyboardInterrupt):
        waiter.start()
        waiter.join(_GRACE_SECONDS)


@contextmanager
def executor_for(workers: int | None, scheduler: str | None) -> Iterator[Executor | None]:
    """The executor that the options ask for, or None for the default."""
    if scheduler is not None and workers is not None:
        raise ExactCSError("give --workers or --scheduler, and not both")
    if scheduler is not None:
        distributed = optional("distributed", "dask")
        try:
            client = distributed.Client(scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise ExactCSError(f"cannot reach the Dask scheduler at {scheduler}: {error}") from None
        with client:
            yield (cluster := client.get_executor(pure=False))
            _wind_down(cluster.shutdown)
    elif workers is not None:
        others = set(active_children())
        pool = ProcessPoolExecutor(
            integer("--workers", workers, 1, 1024), get_context("spawn"), _follow_parent
        )
        try:
            yield pool
        finally:
            _wind_down(lambda: pool.shutdown(cancel_futures=True))
            for worker in set(active_children()) - others:
                worker.kill()
    else:
        yield None
