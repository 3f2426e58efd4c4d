"""Giving a certificate to the checker, with any files that it must be about."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.document import document
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.verdicts import Malformed, Report
from exactcs._checker.supervisor.child import Job
from exactcs._checker.supervisor.interface import budget_factor, read_bytes
from exactcs._checker.supervisor.parent import Outcome, supervise
from exactcs._checking.readings import read_readings
from exactcs._files.matrices import holds_saved_frame, read_export
from exactcs._files.saved import as_text, load_saved
from exactcs._files.text import reading
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief


@dataclass(frozen=True)
class Files:
    """What a certificate is compared with."""

    matrix: PathLike | None
    measurements: PathLike | None
    estimate: PathLike | None
    layout: Mapping[str, Any] = field(default_factory=dict)  # the options for reading the measurements
    transpose: bool = False  # of the matrix


def check(
    certificate: PathLike | Certificate,
    *,
    matrix: PathLike | None = None,
    transpose: bool = False,
    measurements: PathLike | None = None,
    estimate: PathLike | None = None,
    enumerate_supports: bool = False,
    budget: float = 1,
    plain: bool = False,
) -> Report:
    """Check a certificate, or its file, independently. The report is true just when all is proved.

    `matrix` is an exported file, which must be the certificate's matrix to within the rounding bound.
    With `transpose`, its rows are the matrix's columns.
    `measurements` and `estimate` are files, which must hold the y and the x of its bound on an error.
    Claims that rest on enumeration are checked only with `enumerate_supports`, which can take long.
    `budget` is a factor on the time and memory allowed. Past it, the status is "incomplete".
    `plain` derives everything from the definitions, with no accelerator. That is slower, and trusts less.

    >>> from exactcs import certify
    >>> check(certify([[1, 0, 1], [0, 1, 1]])).status
    'valid'
    """
    job = Job(b"", budget_of(budget), enumerate_supports, plain)
    return checked(certificate, Files(matrix, measurements, estimate, {}, transpose), job)[1].report()


def budget_of(budget: object) -> float:
    try:
        return budget_factor(budget)
    except ValueError:
        raise ExactCSError(f"budget must be a positive number, not {brief(budget)}") from None


def checked(certificate: PathLike | Certificate, files: Files, job: Job) -> tuple[Job, Outcome]:
    """The job with what was read for it, and its outcome. A file that is refused counts as malformed."""
    place = "" if isinstance(certificate, Certificate) else f"{as_path(certificate)}: "
    try:
        job = _loaded(job, certificate, files)
        return job, _outcome_of(job, files, place)
    except ExactCSError as error:
        return job, Outcome(status="malformed", failure=str(error))


def _loaded(job: Job, certificate: PathLike | Certificate, files: Files) -> Job:
    """The job with the certificate's text and the readings. Each is read once, as it may come by a pipe."""
    if isinstance(certificate, Certificate):
        text = as_text(document(certificate.frame, ledger_of(certificate).to_save))
    else:
        try:
            text = read_bytes(str(as_path(certificate)))
        except Malformed as error:
            raise ExactCSError(f"{certificate}: {error}") from None
    readings = read_readings(text, files.measurements, files.estimate, files.layout)
    return replace(job, text=text, readings=readings)


def _outcome_of(job: Job, files: Files, place: str) -> Outcome:
    """`place` goes before any word on the certificate's form."""
    saved = None if files.matrix is None else _saved_matrix(files.matrix)
    export = None if files.matrix is None or saved is not None else read_export(files.matrix, files.transpose)
    outcome = supervise(job, export)
    if outcome.status == "malformed":
        outcome.failure = place + outcome.failure
    elif saved is not None and outcome.status in ("valid", "incomplete"):
        _compare_saved_frame(outcome, saved, parse_json(job.text)["matrix"])
    return outcome


def _saved_matrix(path: PathLike) -> object:
    with reading(path):
        return load_saved(path).get("matrix") or {} if holds_saved_frame(path) else None


def _compare_saved_frame(outcome: Outcome, saved: object, certified: object) -> None:
    """An exact frame is exported in the certificate's own words, so they are compared as text."""
    if as_text(saved) == as_text(certified):
        outcome.proved.append("the exported file holds the same exact frame")
    else:
        outcome.status = "rejected"
        outcome.failure = "the exported file: its frame is not written as that of the certificate is"
