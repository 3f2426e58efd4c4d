"""Giving a certificate to the checker, and writing a checker for it."""

from dataclasses import replace

from exactcs import checker
from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.document import document
from exactcs._files.matrices import holds_saved_frame, read_export
from exactcs._files.saved import load_saved
from exactcs._files.text import reading
from exactcs._matrices.frame import matrix_of
from exactcs._support.atomic import PathLike, as_path, replacing
from exactcs._support.errors import ExactCSError, brief

PLAIN_SECONDS = 60  # a written checker has accelerators if the definitions alone take longer


def check(
    certificate: PathLike | Certificate,
    *,
    matrix: PathLike | None = None,
    enumerate_supports: bool = False,
    budget: float = 1,
    plain: bool = False,
) -> checker.Report:
    """Check a certificate, or its file, independently. The report is true just when all is proved.

    `matrix` is an exported file, which must be the certificate's matrix to within the rounding bound.
    Claims that rest on enumeration are checked only with `enumerate_supports`, which can take long.
    `budget` is a factor on the time and memory allowed. Past it, the status is "incomplete".
    `plain` derives everything from the definitions, with no accelerator. That is slower, and trusts less.

    >>> from exactcs import certify
    >>> check(certify([[1, 0, 1], [0, 1, 1]])).status
    'valid'
    """
    job = checker.Job(b"", budget_of(budget), enumerate_supports, plain)
    return _check(certificate, matrix, job).report()


def check_and_write(
    certificate: PathLike, file: PathLike, matrix: PathLike | None, job: checker.Job
) -> tuple[checker.Report, str]:
    """Check the certificate, and write a checker that has only what that needed. Gives a note on the file."""
    from exactcs._checker._bundle import checker_for

    outcome = _check(
        certificate, matrix, job if job.plain else replace(job, plain=True, seconds=PLAIN_SECONDS)
    )
    if outcome.status is None and not job.plain:
        outcome = _check(certificate, matrix, job)
    if outcome.status in (None, "malformed"):
        return outcome.report(), f"{file} was not written, as the check did not reach its end"
    has_export = matrix is not None and as_path(matrix).suffix.lower() == ".npy"
    text = checker_for(load_saved(certificate), outcome.accelerators, has_export)
    with replacing(file) as written:
        written.write(text.encode())
    size = f"{len(text.splitlines()):,} lines, {'with' if outcome.accelerators else 'without'} accelerators"
    if matrix is not None and not has_export:
        size += f". It does NOT compare {matrix}, as it reads only .npy: convert the file, and write it again"
    return outcome.report(), f"wrote {file}: {size}"


def budget_of(budget: object) -> float:
    try:
        return checker.budget_factor(budget)
    except ValueError:
        raise ExactCSError(f"budget must be a positive number, not {brief(budget)}") from None


def _check(certificate: PathLike | Certificate, matrix: PathLike | None, job: checker.Job) -> checker.Outcome:
    """Run the job on the text of this certificate."""
    place = "" if isinstance(certificate, Certificate) else f"{as_path(certificate)}: "
    try:
        text = _text_of(certificate)
        saved = None if matrix is None else _saved_matrix(matrix)
        export = read_export(matrix) if matrix is not None and saved is None else None
    except checker.Malformed as error:
        return checker.Outcome(status="malformed", failure=f"{place}{error}")
    except ExactCSError as error:
        return checker.Outcome(status="malformed", failure=str(error))
    outcome = checker.supervise_with(replace(job, text=text), export)
    if outcome.status == "malformed":
        outcome.failure = place + outcome.failure
    elif saved is not None and outcome.status in ("valid", "incomplete"):
        _compare_saved_frame(outcome, saved, checker.parse_json(text)["matrix"])
    return outcome


def _text_of(certificate: PathLike | Certificate) -> bytes:
    if isinstance(certificate, Certificate):
        return checker.as_text(document(matrix_of(certificate.frame), ledger_of(certificate).claims)).encode()
    return checker.read_bytes(str(as_path(certificate)))


def _saved_matrix(path: PathLike) -> object:
    with reading(path):
        return load_saved(path).get("matrix", {}) if holds_saved_frame(path) else None


def _compare_saved_frame(outcome: checker.Outcome, saved: object, certified: object) -> None:
    """An exact frame is exported in the certificate's own words, so they are compared as text."""
    if checker.as_text(saved) == checker.as_text(certified):
        outcome.proved.append("the exported file holds the same exact frame")
    else:
        outcome.status = "rejected"
        outcome.failure = "the exported file: its frame is not written as that of the certificate is"
