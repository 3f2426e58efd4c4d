"""Writing a file, or several that belong together, whole or not at all. A failure is an ExactCSError."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from exactcs._support.errors import ExactCSError, brief
from float_backend._plumbing import atomic

PathLike = atomic.PathLike


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ExactCSError(f"expected the path of a file, not {brief(path)}")
    return Path(path)


@contextmanager
def together(force: bool = False) -> Iterator[None]:
    """The files written within this take their places at its end. `force` admits write-protected ones."""
    try:
        with atomic.together(force):
            yield
    except atomic.WriteError as error:
        raise ExactCSError(str(error)) from error.__cause__


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` once it is complete."""
    with together(), atomic.replacing(as_path(path)) as file:
        yield file


def require_writable(path: PathLike, force: bool = False) -> None:
    """Before any work: `replacing` will be able to write `path`."""
    with together():
        atomic.require_writable(as_path(path), force)
