"""The `exactcs` command."""

import io
import logging
import os
import signal
import sys
from typing import Annotated, Any, TextIO

from typer import Exit, Option, Typer

import exactcs
from exactcs._cli.build import build
from exactcs._cli.certify import certify
from exactcs._cli.check import check
from exactcs._cli.common import Status, tell
from exactcs._cli.doing import doing
from exactcs._cli.options import WithHeadings
from exactcs._cli.pack import pack
from exactcs._cli.recover import recover
from exactcs._cli.simulate import simulate
from exactcs._constructions.lines.pack import NothingSearchedError
from exactcs._constructions.sensing.typical import RateNotReachedError
from exactcs._support.terminal import ERRORS
from float_backend._plumbing.progress import meanwhile
from float_backend._plumbing.stopping import handling

_INTERRUPTED = 130  # Typer's status for Ctrl-C

app = Typer(
    help="Compressed-sensing matrices from finite geometry, with exact, checkable certificates.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
for _command in (certify, check, build, pack, recover, simulate):
    app.command(cls=WithHeadings)(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"exactcs {exactcs.__version__}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


class _Notes(logging.Handler):
    """Shows what the readers skipped or inferred."""

    def emit(self, record: logging.LogRecord) -> None:
        tell(f"note: {record.getMessage()}")


class _Output(io.RawIOBase):
    """A standard stream, on which a failure is ours to judge: Typer and Python would both exit with 1.

    Lost results are an error. Lost notes are not, and leave the status that of the work.
    """

    def __init__(self, descriptor: int, has_results: bool) -> None:
        self._descriptor, self._has_results, self._has_failed = descriptor, has_results, False

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._descriptor

    def write(self, data: Any) -> int:
        if self._has_failed:  # what is still buffered is dropped at exit
            return len(data)
        try:
            return os.write(self._descriptor, data)
        except OSError as error:
            self._has_failed = True
            if not self._has_results:
                return len(data)
            raise exactcs.ExactCSError(f"cannot write to standard output: {error.strerror}") from None


def _guarded(stream: TextIO, original: TextIO | None, has_results: bool) -> TextIO:
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors=ERRORS)
    if stream is not original or stream.isatty():
        return stream
    stream.flush()
    buffer = io.BufferedWriter(_Output(stream.fileno(), has_results))
    return io.TextIOWrapper(buffer, stream.encoding, ERRORS, line_buffering=not has_results)


def _prepare_streams() -> None:
    if sys.stderr is None:  # It is closed, and `print` would put the notes among the results.
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
        os.set_inheritable(sys.stderr.fileno(), True)  # It has stderr's number, which workers need too.
    sys.stdout = _guarded(sys.stdout, sys.__stdout__, has_results=True)
    sys.stderr = _guarded(sys.stderr, sys.__stderr__, has_results=False)
    log = logging.getLogger("exactcs")
    log.handlers = [_Notes()]
    log.setLevel(logging.INFO)


def _dispatch(arguments: list[str] | None) -> int:
    try:
        with meanwhile(doing):
            app(arguments, prog_name="exactcs")
    except SystemExit as stop:
        if stop.code == _INTERRUPTED:
            raise KeyboardInterrupt from None
        return int(stop.code or 0)
    finally:
        print(end="", flush=True)
    return Status.DONE


def run(arguments: list[str] | None = None) -> int:
    """Run a command, and give its exit status."""
    try:
        _prepare_streams()
        return _dispatch(arguments)
    except KeyboardInterrupt:
        tell("stopped before the end")
        return Status.UNDECIDED
    except exactcs.ExactCSError as error:
        tell(f"error: {error}")
        return (
            Status.UNDECIDED
            if isinstance(error, NothingSearchedError | RateNotReachedError)
            else Status.UNUSABLE
        )
    except MemoryError:
        tell("error: there is not enough memory for this input")
        return Status.UNUSABLE


def main(arguments: list[str] | None = None) -> None:
    """The command, within a process that has other work, and so gets its handlers of signals back."""
    with handling(signal.SIGINT, signal.SIGTERM):
        sys.exit(int(run(arguments)))
