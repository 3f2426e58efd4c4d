"""Options and behaviour that the commands share."""

import json
import os
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from enum import IntEnum
from pathlib import Path
from typing import Annotated, Any

from exactcs._cli.options import under
from exactcs._files.export import SUFFIXES, require_no_workspace
from exactcs._support.arguments import integer
from exactcs._support.atomic import require_writable
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional
from float_backend._plumbing.workers import LocalPool

_GRACE_SECONDS = 1


class Status(IntEnum):
    DONE = 0
    FALSE = 1
    UNUSABLE = 2
    UNDECIDED = 3


effort = under("Time and effort")
output = under("Output")
AsJson = Annotated[bool, output("--json", help="Print JSON, for programs.")]
Force = Annotated[
    bool,
    output("--force", help="Replace even a protected file, or what an output destroys in passing."),
]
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


def require_json_name(path: Path | None, flag: str, otherwise: str) -> None:
    """The name of a matrix file, given for a certificate, was meant for another option."""
    if path and path.suffix.lower() in set(SUFFIXES) - {".json"}:
        raise ExactCSError(f"{flag} saves the certificate, as JSON; to write {otherwise} {path}")


def require_outputs(
    inputs: list[Path | None], outputs: list[Path | None], force: bool, variable: str = "A"
) -> None:
    """Before any work: each output can be written, and replaces no input, other output or workspace."""
    places: set[str] = set()
    for path in filter(None, outputs):
        place = os.path.realpath(path).casefold()  # Some file systems ignore case.
        if place in places or any(_are_one_file(path, other) for other in inputs if other):
            raise ExactCSError(f"{path} would be overwritten: give each output a name of its own")
        places.add(place)
        require_writable(path, force)
        if not force:
            require_no_workspace(path, variable)


def _are_one_file(path: Path, other: Path) -> bool:
    try:
        return path.samefile(other)
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)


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
