"""Certificates and saved frames as the JSON of docs/format.md."""

import json
from collections.abc import Iterator, Sequence

from exactcs import __version__
from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._matrices.matrix import matrix_to_json
from exactcs._support.atomic import PathLike, replacing
from exactcs._support.errors import ExactCSError

VERSION = 4  # of the format
MAX_FILE_BYTES = 2**29


def document(frame: Frame, claims: Sequence[Claim] | None) -> dict[str, Json]:
    """A certificate, or without claims a saved frame."""
    head: dict[str, Json] = {"format": "exactcs-frame", "version": VERSION}
    if claims is not None:
        head |= {"format": "exactcs-certificate", "written_by": f"exactcs {__version__}"}
    head["matrix"] = matrix_to_json(matrix_of(frame))
    for key, names in (("row_names", frame.row_names), ("column_names", frame.column_names)):
        if names is not None:
            head[key] = list(names)
    return head if claims is None else {**head, "claims": [claim.to_json() for claim in claims]}


def write_document(content: dict[str, Json], path: PathLike) -> None:
    with replacing(path) as file:
        for piece in _pieces(content):
            file.write(piece.encode())
            if file.tell() > MAX_FILE_BYTES:
                raise ExactCSError(f"the file would be over {MAX_FILE_BYTES:,} bytes, which is the limit")
        file.write(b"\n")


def _pieces(value: Json, depth: int = 0) -> Iterator[str]:
    """JSON with a line for each claim, block, point or row, so that it reads and diffs well."""
    if isinstance(value, dict) and depth < 2:
        items, brackets = [(f'"{key}": ', item) for key, item in value.items()], "{}"
    elif isinstance(value, list) and value and isinstance(value[0], list | dict):
        items, brackets = [("", item) for item in value], "[]"
    else:
        yield json.dumps(value, separators=(",", ":"))
        return
    for position, (key, item) in enumerate(items):
        yield f"{',' if position else brackets[0]}\n{' ' * (depth + 1)}{key}"
        yield from _pieces(item, depth + 1) if key else [json.dumps(item, separators=(",", ":"))]
    yield f"\n{' ' * depth}{brackets[1]}"
