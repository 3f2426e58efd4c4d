"""Reading back the frame in a certificate or a saved frame."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from exactcs._checker.kernel.certificate import NAME_KEYS, require_format
from exactcs._checker.kernel.parsing import parse_json
from exactcs._checker.kernel.replaceable import accelerated
from exactcs._checker.kernel.verdicts import Malformed
from exactcs._checker.supervisor.child import Job, description_of
from exactcs._checker.supervisor.interface import read_bytes
from exactcs._checker.supervisor.limits import PARSE_SECONDS
from exactcs._checker.supervisor.parent import supervise
from exactcs._matrices.frame import Frame
from exactcs._matrices.table import matrix_from_json
from exactcs._support.atomic import PathLike
from exactcs._support.errors import ExactCSError


@contextmanager
def parsing() -> Iterator[None]:
    """What the checker's parser cannot read is bad input to us."""
    try:
        yield
    except Malformed as error:
        raise ExactCSError(str(error)) from None


def load_saved(path: PathLike) -> dict[str, Any]:
    """The JSON of a certificate or a saved frame, of a version that can be read."""
    with parsing():
        document = parse_json(read_bytes(str(path)))
        is_frame = isinstance(document, dict) and document.get("format") == "exactcs-frame"
        require_format(document, "exactcs-frame" if is_frame else "exactcs-certificate")
    return dict(document)


def frame_of(document: dict[str, Any], budget: float = 1, *, with_claims: bool = False) -> Frame:
    """The matrix, verified as any new frame is. With `with_claims`, they too must be well formed."""
    names = {key: document[key] for key in NAME_KEYS if key in document}
    read = document if with_claims else {"matrix": document.get("matrix"), **names}
    name = _description(read, budget).removeprefix("matrix, ")
    return Frame(matrix_from_json(document["matrix"], name), **{key: tuple(names[key]) for key in names})


def as_text(value: Any) -> bytes:
    """JSON in one spelling."""
    try:
        return json.dumps(value, sort_keys=True, separators=(",", ":")).encode()
    except (RecursionError, TypeError, ValueError):
        raise ExactCSError("it is nested too deeply, or is not JSON that can be read") from None


def _description(document: dict[str, Any], budget: float) -> str:
    """A sum of roots of unity can be far larger than its text, so it is first formed under limits."""
    if b'"terms"' not in (text := as_text(document)):
        with parsing(), accelerated():
            return description_of(document)
    outcome = supervise(Job(text, budget, only_parse=True, time_limit=PARSE_SECONDS))
    if not outcome.description:
        raise ExactCSError(outcome.failure or outcome.cause)
    return outcome.description
