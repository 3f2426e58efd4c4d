"""The folder that stands alone. Its record of hashes lets a later run replace only what this one wrote."""

import hashlib
from pathlib import Path

from exactcs._checker.kernel.certificate import parse_certificate
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.kernel.verdicts import Report
from exactcs._checker.supervisor.child import Job
from exactcs._checking.check import Files, checked
from exactcs._checking.coq.sorts import sort_of
from exactcs._checking.coq.statements import Theorems
from exactcs._support.atomic import replacing, require_writable, together
from exactcs._support.errors import ExactCSError

HERE = Path(__file__).parent
RECORD = "library/SHA256SUMS"
SHARED = ["Notions", "Basics", "Coherence", "Welch", "Fractions", "Claims"]
# The files that are copied for each sort. Those outside library/ are the ones to read.
COPIED = {
    sort: ["build", "Definitions.v", f"{sort}.v", *(f"library/{name}.v" for name in SHARED + own)]
    for sort, own in {"Entries": ["EntryTests"], "Blocks": ["Frames", "BlockTests"]}.items()
}
NAMES = sorted({*COPIED["Entries"], *COPIED["Blocks"], "Data.v", "Result.v", "library/Proofs.v"})


def record_line(name: str, content: bytes) -> bytes:
    return f"{hashlib.sha256(content).hexdigest()}  {name}\n".encode()


def unchanged(folder: Path) -> list[str]:
    """The files that are still as an earlier run wrote them."""
    record = (folder / RECORD).read_bytes() if (folder / RECORD).is_file() else b""
    present = (name for name in NAMES if (folder / name).is_file())
    return [name for name in present if record_line(name, (folder / name).read_bytes()) in record]


def require_folder(folder: Path, force: bool) -> None:
    """Before any work: the folder can be written, and no file of the user's would be lost."""
    try:
        for place in (folder, folder / "library"):
            if place.is_symlink() or place.exists():
                if not place.is_dir():
                    raise ExactCSError(f"{place} is not a folder")
            elif place.parent.is_dir() or place == folder:
                require_writable(place)
        for path in (folder / name for name in [*NAMES, RECORD]):
            if path.parent.is_dir():
                require_writable(path, force)
        if force or not folder.is_dir():
            return
        if any(folder.iterdir()) and not (folder / RECORD).is_file():
            raise ExactCSError(f"{folder} is not empty. Name a new folder, or give --force to write into it")
        if changed := {name for name in NAMES if (folder / name).exists()} - set(unchanged(folder)):
            raise ExactCSError(f"{folder / min(changed)} has been changed. Give --force to replace it")
    except OSError as error:
        raise ExactCSError(f"cannot write {folder}: {error.strerror}") from error


def check_and_write_coq(
    certificate: Path, files: Files, job: Job, folder: Path, force: bool
) -> tuple[Report, str]:
    """Check the certificate, and write the folder if only enumerations are in doubt. Gives a note on it."""
    require_folder(folder, force)
    unwritten = f"{folder} was not written, as the check did not succeed"
    job, outcome = checked(certificate, files, job)
    is_sound = outcome.status in ("valid", "incomplete")  # A check that was cut short has no status.
    return outcome.report(), write_folder(job.text, folder, force) if is_sound else unwritten


def write_folder(text: bytes, folder: Path, force: bool) -> str:
    """From the text of a certificate that no check has rejected. Gives a note on what was written."""
    matrix, claims = parse_certificate(parse_json(text))
    vectors = [claim.fields["null_vector"] for claim in claims if claim.reason == "null_vector"]
    with accelerated():
        theorems = Theorems(sort := sort_of(matrix, vectors), claims)
    files = {
        "Data.v": sort.data_file().encode(),
        "Result.v": theorems.result_file().encode(),
        "library/Proofs.v": theorems.proofs_file().encode(),
        **{name: (HERE / "library" / Path(name).name).read_bytes() for name in COPIED[sort.module]},
    }
    files[RECORD] = b"".join(record_line(*file) for file in files.items())
    require_folder(folder, force)
    try:
        outdated = set(unchanged(folder)) - set(files)
        (folder / "library").mkdir(parents=True, exist_ok=True)
        with together(force):
            for name, content in files.items():
                with replacing(folder / name) as file:
                    file.write(content)
        for name in outdated:
            (folder / name).unlink()
    except OSError as error:
        raise ExactCSError(f"cannot write {folder}: {error.strerror}") from error
    note = f"wrote {folder}. To prove the theorems of its Result.v, run: bash {folder / 'build'}"
    return "\n  ".join([f"{note}\nThey leave out these claims:", *theorems.left_out()])
