"""Reading back the frame in a certificate or a saved frame."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactcs import checker
from exactcs._matrices.frame import Frame
from exactcs._matrices.table import matrix_from_json
from exactcs._support.atomic import PathLike
from exactcs._support.errors import ExactCSError


def is_saved(path: PathLike) -> bool:
    """Whether the file is a JSON object, as certificates and saved frames are."""
    with open(path, "rb") as file:
        start = file.read(1024).translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n")
    return start.startswith(b'{"') or b'"format":"exactcs-' in start


@contextmanager
def parsing() -> Iterator[None]:
    """What the checker's parser cannot read is bad input to us."""
    try:
        yield
    except checker.Malformed as error:
        raise ExactCSError(str(error)) from None


def load_saved(path: PathLike) -> dict[str, Any]:
    """The JSON of a certificate or a saved frame, of a version that can be read."""
    with parsing():
        document = checker.parse_json(checker.read_bytes(str(path)))
        is_frame = isinstance(document, dict) and document.get("format") == "exactcs-frame"
        checker.require_format(document, "exactcs-frame" if is_frame else "exactcs-certificate")
    return dict(document)


def frame_of(document: dict[str, Any], budget: float = 1, *, with_claims: bool = False) -> Frame:
    """The matrix, verified as any new frame is. With `with_claims`, they too must be well formed."""
    read = document if with_claims else {key: document[key] for key in document.keys() & {"matrix", "names"}}
    name = _description(read, budget).removeprefix("matrix, ")
    return Frame(matrix_from_json(document["matrix"], name))


def _description(document: dict[str, Any], budget: float) -> str:
    """A sum of roots of unity can be far larger than its text, and a long text needs the accelerators."""
    with parsing():
        text = checker.as_text(document).encode()
        if b'"terms"' not in text and len(text) < 2**20:
            return checker.description_of(document)
    outcome = checker.supervise(checker.Job(text, checker.budget_factor(budget), only_parse=True))
    if not outcome.description:
        raise ExactCSError(outcome.failure or outcome.cause)
    return outcome.description
