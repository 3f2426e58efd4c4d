"""What the checker offers its callers, and its command."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from fractions import Fraction
from itertools import islice
from os import fstat
from typing import Any, TextIO

from exactcs._checker.kernel.check import Check
from exactcs._checker.kernel.command import command_line
from exactcs._checker.kernel.exports import Export, add_export
from exactcs._checker.kernel.npy import read_npy
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.kernel.verdicts import STATUSES, Malformed, Report, well_formed
from exactcs._checker.supervisor.child import Job
from exactcs._checker.supervisor.parent import notify, supervise

__all__ = ["Report", "check_file", "main"]
MAX_FILE_BYTES = 2**29


def check_file(
    path: str,
    *,
    matrix: str | None = None,
    measurements: str | None = None,
    estimate: str | None = None,
    enumerate_supports: bool = False,
    budget: float | Fraction = 1,
    plain: bool = False,
) -> Report:
    """Check the certificate at `path`, and that the .npy file `matrix` is its matrix.

    `measurements` and `estimate` are .npy files, which must be the y and the x of its bound on an error.
    `budget` is a factor on the time and memory that the check may use. `plain` uses the definitions alone.
    """
    try:
        files = {"measurements": measurements, "estimate": estimate}
        vectors = {key: read_npy(file) for key, file in files.items() if file is not None}
        readings: dict[str, Export] = {
            key: (shape, list(columns), is_single) for key, (shape, columns, is_single) in vectors.items()
        }
        job = Job(read_bytes(path), budget_factor(budget), enumerate_supports, plain, readings)
        export = None if matrix is None else read_npy(matrix)
    except Malformed as error:
        return Report("malformed", failure=str(error))
    return supervise(job, export).report()


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            well_formed(fstat(file.fileno()).st_size <= MAX_FILE_BYTES, f"it is over {MAX_FILE_BYTES} bytes")
            return b"".join(islice(iter(lambda: file.read(2**20), b""), MAX_FILE_BYTES // 2**20))
    except OSError as error:
        raise Malformed(f"cannot read it: {error.strerror}") from None


def budget_factor(budget: object) -> float:
    if isinstance(budget, bool) or not (isinstance(budget, int | float | Fraction) and budget > 0):
        raise ValueError(f"the budget must be a positive number, not {budget!r}")
    return float(min(budget, 2**64))


def check_document(
    document: Any, export: Export | None = None, enumerate_supports: bool = False, plain: bool = False
) -> Report:
    """The same check of parsed JSON, in this process and with no limits."""
    with nullcontext() if plain else accelerated():
        try:
            check = Check(document, enumerate_supports)
        except Malformed as error:
            return Report("malformed", failure=str(error))
        if export is not None:
            add_export(check, export)
        return check.run()


def abandon(stream: TextIO) -> None:
    """Close a stream that cannot be written, or Python would try again as it exits."""
    with suppress(OSError):
        stream.close()


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 valid, 1 a claim is rejected, 2 unusable input or output, 3 the check is incomplete."""
    parser = command_line()
    for name, content in (("matrix", "matrix"), ("measurements", "y"), ("estimate", "x")):
        parser.add_argument(f"--{name}", help=f"a .npy file to compare with the certificate's {content}")
    parser.add_argument("--budget", type=float, default=1, metavar="FACTOR", help="on the time and memory")
    options = parser.parse_args(arguments)
    if not options.budget > 0:
        parser.error("--budget must be positive")
    report = check_file(
        options.certificate,
        matrix=options.matrix,
        measurements=options.measurements,
        estimate=options.estimate,
        enumerate_supports=options.enumerate,
        budget=options.budget,
        plain=options.plain,
    )
    stream = sys.stderr if report.status == "malformed" else sys.stdout
    try:
        print(report, file=stream, flush=True)
    except OSError as error:
        abandon(stream)
        notify(f"cannot write the report: {error.strerror}")
        report = Report("malformed")
    try:
        sys.stderr.flush()
    except (OSError, ValueError):
        abandon(sys.stderr)
    return STATUSES.index(report.status)
