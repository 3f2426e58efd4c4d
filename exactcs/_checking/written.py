"""Writing a checker that has only what one certificate needs."""

from dataclasses import replace

from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.verdicts import Report
from exactcs._checker.supervisor.child import Job
from exactcs._checking.check import Files, loaded, outcome_of
from exactcs._support.atomic import PathLike, as_path, replacing
from exactcs._support.errors import ExactCSError

PLAIN_SECONDS = 60, 0  # a written checker has accelerators if the definitions alone take longer


def check_and_write(certificate: PathLike, files: Files, job: Job, path: PathLike) -> tuple[Report, str]:
    """Check the certificate, and write a checker with what that needed. Gives a note on the file."""
    from exactcs._checker._bundle import checker_for

    place, unwritten = f"{certificate}: ", f"{path} was not written, as the check did not reach its end"
    try:
        job = loaded(job, certificate, files)
        first = job if job.plain else replace(job, plain=True, time_limit=PLAIN_SECONDS)
        outcome = outcome_of(first, files.matrix, place)
        if outcome.status is None and not job.plain:
            outcome = outcome_of(job, files.matrix, place)
    except ExactCSError as error:
        return Report("malformed", failure=str(error)), unwritten
    if outcome.status in (None, "malformed"):
        return outcome.report(), unwritten
    named = {"matrix": files.matrix, "measurements": files.measurements, "estimate": files.estimate}
    given = {name: file for name, file in named.items() if file is not None}
    text = checker_for(parse_json(job.text), outcome.accelerators, list(given))
    with replacing(path) as written:
        written.write(text.encode())
    size = f"{len(text.splitlines()):,} lines, {'with' if outcome.accelerators else 'without'} accelerators"
    if others := [str(file) for file in given.values() if as_path(file).suffix.lower() != ".npy"]:
        size += f". It reads only .npy, so convert {' and '.join(others)} for it"
    return outcome.report(), f"wrote {path}: {size}"
