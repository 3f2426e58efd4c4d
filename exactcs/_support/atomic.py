"""Writing a file, or several that belong together, whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from exactcs._support.errors import ExactCSError, brief

PathLike = str | os.PathLike[str]


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise ExactCSError(f"expected the path of a file, not {brief(path)}")
    return Path(path)


@dataclass(frozen=True)
class _Replacement:
    path: PathLike
    target: Path
    new: Path
    old: Path  # a second name for the file that is replaced


_WAITING = ContextVar[list[_Replacement] | None]("waiting", default=None)


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` once it is complete. Any failure leaves the old one."""
    target = Path(os.path.realpath(as_path(path)))
    new = target.parent / f".exactcs-{os.urandom(6).hex()}.tmp"
    with together() as waiting, _explained(path):
        if target.exists() and not target.is_file():
            raise ExactCSError(f"cannot write {path}: it is not a regular file")
        waiting.append(_Replacement(path, target, new, new.with_suffix(".old")))
        with open(new, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, new)


@contextmanager
def together() -> Iterator[list[_Replacement]]:
    """The files that are written within this take their places at its end: all of them, or none."""
    if (waiting := _WAITING.get()) is not None:
        yield waiting
        return
    waiting = []
    token = _WAITING.set(waiting)
    try:
        yield waiting
        _put_in_place(waiting)
    finally:
        _WAITING.reset(token)
        for leftover in (path for each in waiting for path in (each.new, each.old)):
            with suppress(OSError):
                leftover.unlink()


def _put_in_place(files: list[_Replacement]) -> None:
    """The last renaming decides. If it is not reached, or fails, the earlier ones are undone."""
    try:
        for each in files:
            with _explained(each.path):
                if each is not files[-1] and each.target.exists():
                    _keep_old(each)
                os.replace(each.new, each.target)
    finally:
        for each in files if files and files[-1].new.exists() else ():
            with suppress(OSError):
                if each.old.exists():
                    os.replace(each.old, each.target)
                elif not each.new.exists():
                    each.target.unlink()


def _keep_old(file: _Replacement) -> None:
    try:
        os.link(file.target, file.old)
    except OSError:  # Some file systems have no links.
        os.replace(file.target, file.old)


@contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or f"the disk may be full ({error})"  # NumPy reports a short write so
        raise ExactCSError(f"cannot write {path}: {cause}") from error
