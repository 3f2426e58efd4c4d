"""Options and behaviour that the commands share."""

import json
import os
import sys
from contextlib import suppress
from enum import IntEnum
from pathlib import Path
from typing import Annotated, Any

from exactcs._cli.options import under
from exactcs._files.export import require_no_workspace
from exactcs._support.atomic import require_writable
from exactcs._support.errors import ExactCSError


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
