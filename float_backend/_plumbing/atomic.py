"""Writing a file, or several that belong together, whole or not at all."""

import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

PathLike = str | os.PathLike[str]


class WriteError(OSError):
    """A file cannot be written. The message names it, and the cause."""


@dataclass(frozen=True)
class _Replacement:
    path: PathLike
    target: Path
    new: Path
    old: Path  # a second name for the file that is replaced


_WAITING = ContextVar[list[_Replacement] | None]("waiting", default=None)
_FORCED = ContextVar("forced", default=False)


def require_writable(path: PathLike, force: bool = False) -> None:
    """Before any work: `replacing` will be able to write `path`. Nothing is left behind."""
    target = Path(os.path.realpath(path))
    with _explained(path):
        if not target.parent.is_dir():
            raise OSError(None, f"the folder {target.parent} does not exist")
        if os.name == "posix" and _is_protected(target.parent):  # On Windows the flag protects no folder.
            raise OSError(None, f"the folder {target.parent} is write-protected")
        _require_replaceable(target, force, ". Give --force to replace it")
        trial = _name_beside(target)
        trial.touch(exist_ok=False)
        trial.unlink()


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A new file that takes the place of `path` once it is complete. Any failure leaves the old one.

    A write-protected file is refused, except within `together(force=True)`.
    """
    target = Path(os.path.realpath(path))
    new = _name_beside(target)
    with together() as waiting, _explained(path):
        _require_replaceable(target, _FORCED.get())
        waiting.append(_Replacement(path, target, new, new.with_suffix(".old")))
        with open(new, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, new)


@contextmanager
def together(force: bool = False) -> Iterator[list[_Replacement]]:
    """The files that are written within this take their places at its end: all of them, or none.

    With `force` they may replace write-protected files, whose protection they inherit.
    """
    token = _FORCED.set(force or _FORCED.get())
    try:
        with _gathering() if (waiting := _WAITING.get()) is None else nullcontext(waiting) as files:
            yield files
    finally:
        _FORCED.reset(token)


@contextmanager
def _gathering() -> Iterator[list[_Replacement]]:
    waiting: list[_Replacement] = []
    token = _WAITING.set(waiting)
    try:
        yield waiting
        _put_in_place(waiting)
    finally:
        _WAITING.reset(token)
        for leftover in (path for each in waiting for path in (each.new, each.old)):
            with suppress(OSError):
                leftover.unlink()


def _name_beside(target: Path) -> Path:
    return target.parent / f".exactcs-{os.urandom(6).hex()}.tmp"


def _is_protected(path: Path) -> bool:
    """By its mode, and not by what the system allows: root may write anything, and anyone may rename."""
    return not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)


def _require_replaceable(target: Path, force: bool, advice: str = "") -> None:
    if target.exists() and not target.is_file():
        raise OSError(None, "it is not a regular file")
    if target.exists() and _is_protected(target) and not force:
        raise OSError(None, f"it is write-protected{advice}")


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
    except WriteError:
        raise
    except OSError as error:
        cause = error.strerror or f"the disk may be full ({error})"  # NumPy reports a short write so
        raise WriteError(f"cannot write {path}: {cause}") from error
