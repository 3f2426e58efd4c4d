"""The processes or the cluster that a command splits its work over."""

import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from typing import Annotated

from exactcs._cli.common import effort
from exactcs._support.arguments import integer
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional
from float_backend._plumbing.workers import LocalPool

_GRACE_SECONDS = 1


Workers = Annotated[int | None, effort(metavar="N", help="Split the work over N local processes.")]
Scheduler = Annotated[str | None, effort(metavar="ADDRESS", help="Split the work over a Dask cluster.")]


def _wind_down(cluster: Executor) -> None:
    """Give the tasks that are still out a moment to end. With no worker left, they never would."""

    def quietly() -> None:
        with suppress(Exception):  # the results are in hand, and a lost cluster must not cost them
            cluster.shutdown()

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
            _wind_down(cluster)
    elif workers is not None:
        with LocalPool(integer("--workers", workers, 1, 1024)) as pool:
            yield pool
    else:
        yield None
