"""Writing a checker that has only what one certificate needs."""

from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.verdicts import Report
from exactcs._checker.supervisor.child import Job
from exactcs._checker.supervisor.parent import Outcome, supervise
from exactcs._checking.check import Files, checked
from exactcs._support.atomic import PathLike, as_path, replacing

PLAIN_SECONDS = 120  # a written checker has accelerators if the definitions alone seem to take longer
_TRIAL_SECONDS = 1, 0  # the limit on finding that out
_SPEED_UP = 30  # about the most that accelerators gain where the forecast does not look


def check_and_write(certificate: PathLike, files: Files, job: Job, path: PathLike) -> tuple[Report, str]:
    """Check the certificate, and write a checker with what that needed. Gives a note on the file."""
    from exactcs._checker._bundle import checker_for

    job, outcome = checked(certificate, files, job)
    if outcome.status in (None, "malformed"):
        return outcome.report(), f"{path} was not written, as the check did not reach its end"
    named = {"matrix": files.matrix, "measurements": files.measurements, "estimate": files.estimate}
    given = {name: file for name, file in named.items() if file is not None}
    accelerators = [] if job.plain or _definitions_suffice(job, outcome) else outcome.accelerators
    text = checker_for(parse_json(job.text), accelerators, list(given))
    with replacing(path) as written:
        written.write(text.encode())
    size = f"{len(text.splitlines()):,} lines, {'with' if accelerators else 'without'} accelerators"
    if others := [str(file) for file in given.values() if as_path(file).suffix.lower() != ".npy"]:
        size += f". It reads only .npy, so convert {' and '.join(others)} for it"
    size += ". Give it the matrix transposed" * files.transpose
    return outcome.report(), f"wrote {path}: {size}"


def _definitions_suffice(job: Job, outcome: Outcome) -> bool:
    """Whether a referee would not wait long for them. They give the verdict that the accelerators gave."""
    allowed = PLAIN_SECONDS * job.budget
    trial = Job(job.text, plain=True, only_forecast=True, time_limit=_TRIAL_SECONDS)
    return _SPEED_UP * outcome.seconds <= allowed and supervise(trial).forecast <= allowed
