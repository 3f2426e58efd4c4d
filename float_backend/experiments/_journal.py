"""The file to which trials are appended as they finish. docs/format.md gives its format."""

import io
import json
import os
import stat
import sys
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from float_backend.experiments._identity import same_matrix, same_setting
from float_backend.experiments._trials import Outcome

FORMAT, VERSION = "exactcs-trials", 2
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()
_LONGEST_LINE = 2**20

_open_files: "weakref.WeakSet[io.FileIO]" = weakref.WeakSet()

if sys.platform == "win32":
    import msvcrt

    def _lock(file: io.FileIO) -> None:
        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: io.FileIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)

    def _let_go() -> None:
        """A forked worker would share the lock, and hold it after the run had ended or been killed."""
        for file in _open_files:
            file.close()

    os.register_at_fork(after_in_child=_let_go)


@contextmanager
def open_journal(path: str, settings: dict[str, Any]) -> Iterator["Journal"]:
    """The journal, locked. The system drops the lock when the process ends, however it ends."""
    with io.FileIO(path, "a+") as file:
        if not stat.S_ISREG(os.fstat(file.fileno()).st_mode):
            raise ValueError(f"journal must be a regular file, got {path}")
        _open_files.add(file)
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            raise ValueError(f"{path} is in use by another run: wait for it, or name another file") from None
        try:
            yield Journal(file, path, settings)
        finally:
            with suppress(OSError):
                os.fsync(file.fileno())


class Journal:
    """A line counts once its newline is written. Nothing changes in the file until `append` is called."""

    def __init__(self, file: io.FileIO, path: str, settings: dict[str, Any]) -> None:
        self._file, self._path, self._settings = file, path, settings
        self._end = 0  # of the last whole line
        self._synced = time.monotonic()

    def read(self) -> Iterator[Outcome]:
        """The saved trials. Read them all before appending."""
        with open(self._file.fileno(), "rb", closefd=False) as lines:
            lines.seek(0)
            for number, line in enumerate(iter(lambda: lines.readline(_LONGEST_LINE), b""), 1):
                if not line.endswith(b"\n") and not lines.peek(1):
                    if number == 1 and not _OPENING.startswith(line[: len(_OPENING)]):
                        raise self._foreign()
                    return
                if number == 1:
                    self._check_header(line)
                else:
                    yield self._outcome(line, number)
                self._end += len(line)

    def append(self, outcomes: list[Outcome]) -> None:
        # The header waits for the first trial, so that settings which cannot run do not claim the file.
        header = [] if self._end else [{"format": FORMAT, "version": VERSION, **self._settings}]
        records = header + [outcome._asdict() for outcome in outcomes]
        data = "".join(json.dumps(record) + "\n" for record in records).encode()
        try:
            if os.fstat(self._file.fileno()).st_size > self._end:
                self._file.truncate(self._end)
            while data:
                written = self._file.write(data)
                data, self._end = data[written:], self._end + written
            if time.monotonic() > self._synced + 1:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            advice = "the trials saved so far are kept, and the same run resumes from them"
            raise OSError(error.errno, f"cannot write {self._path}: {error.strerror}; {advice}") from None

    def _foreign(self) -> ValueError:
        return ValueError(f"{self._path} is not a journal of trials: name another file")

    def _check_header(self, line: bytes) -> None:
        header = _parse(line)
        version = header.get("version")
        if header.get("format") != FORMAT or type(version) is not int or version < 1:
            raise self._foreign()
        if version > VERSION:
            raise ValueError(
                f"{self._path} has format version {version}, and this exactcs reads up to version {VERSION}: "
                "upgrade exactcs"
            )
        header.setdefault("support", "random")  # which version 1 lacks
        try:
            changes = [] if same_matrix(self._settings["matrix"], header["matrix"]) else ["another matrix"]
            changes += [
                f"{name} {json.dumps(header[name])}, not {json.dumps(value)}"
                for name, value in self._settings.items()
                if name != "matrix" and not same_setting(value, header[name])
            ]
        except (KeyError, TypeError, ValueError, OverflowError):
            raise ValueError(f"{self._path} is damaged at line 1: name another file") from None
        if changes:
            raise ValueError(
                f"{self._path} was made with {'; '.join(changes)}: repeat its settings, or name another file"
            )

    def _outcome(self, line: bytes, number: int) -> Outcome:
        record = _parse(line)
        sparsity, trial, error, seconds = (record.get(name, -1) for name in Outcome._fields)
        whole = all(type(each) is int and each >= 0 for each in (sparsity, trial))
        if not (whole and _is_size(seconds) and (error is None or _is_size(error))):
            raise ValueError(
                f"{self._path} is damaged at line {number}: delete that line to run its trial again"
            )
        return Outcome(sparsity, trial, error, seconds)


def _is_size(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value <= sys.float_info.max


def _parse(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}
