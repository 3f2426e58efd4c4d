"""Options and behaviour that the commands share."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from enum import IntEnum
from multiprocessing import active_children, get_context, parent_process
from pathlib import Path
from typing import Annotated, Any

from exactcs._arguments import integer
from exactcs._cli.options import under
from exactcs._errors import ExactCSError
from exactcs._extras import optional

_GRACE_SECONDS = 1


class Status(IntEnum):
    DONE = 0
    FALSE = 1
    UNUSABLE = 2
    UNDECIDED = 3


effort = under("Time and effort")
output = under("Output")
AsJson = Annotated[bool, output("--json", help="Print JSON, for programs.")]
Enumerate = Annotated[
    bool, effort("--enumerate", help="Repeat the enumerations that a certificate's claims rest on.")
]
Workers = Annotated[int | None, effort(metavar="N", help="Split the work over N local processes.")]
Scheduler = Annotated[str | None, effort(metavar="ADDRESS", help="Split the work over a Dask cluster.")]


def tell(message: object) -> None:
    """A note for people, on stderr. Control characters from users' text are made visible."""
    text = "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in str(message))
    with suppress(OSError):  # such as a terminal that has gone
        print(text, file=sys.stderr)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=2))


def refuse_strays(needed: str, given: object, **options: object) -> None:
    """The options make sense only with another, whose value is `given`."""
    for name, value in options.items():
        if value is not None and given is None:
            raise ExactCSError(f"--{name.replace('_', '-')} needs {needed}")


def require_distinct(inputs: list[Path | None], outputs: list[Path | None]) -> None:
    """Before any work: no output may replace an input or another output, and its folder must exist."""
    taken = [os.path.realpath(path) for path in inputs if path]
    for path in filter(None, outputs):
        if os.path.realpath(path) in taken:
            raise ExactCSError(f"{path} would be overwritten: give each output a name of its own")
        if not path.parent.is_dir():
            raise ExactCSError(f"cannot write {path}: the folder {path.parent} does not exist")
        taken.append(os.path.realpath(path))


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
