"""The samples of a pooled assay: their names, and tables of them that are safe in a spreadsheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from exactcs._files.plans import FORMULA_START
from exactcs._files.text import read_text, reading
from exactcs._matrices.frame import Frame
from exactcs._support.atomic import PathLike
from exactcs._support.errors import ExactCSError, brief

Cell = str | float | complex


def sample_names(path: PathLike | None, count: int) -> list[str]:
    """The lines of a file, exactly as typed, or else numbers from 1."""
    if path is None:
        return [f"sample {j + 1}" for j in range(count)]
    with reading(path):
        names = [line.strip() for line in read_text(path).rstrip().split("\n")]
        for line, name in enumerate(names, 1):
            if not name or re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", name):
                raise ExactCSError(f"line {line} must be one printable name, not {brief(name)}")
        if len(names) != count:
            raise ExactCSError(f"it has {len(names)} lines, but a name is needed for each of {count} samples")
        for name, copies in Counter(names).most_common(1):
            if copies > 1:
                raise ExactCSError(f"{copies} samples have the name {brief(name)}")
    return names


def pool_rows(plan: Frame) -> Iterator[list[str]]:
    """Each sample's name and its pools, numbered from 1."""
    members = plan.to_scipy()
    for j, name in enumerate(plan.column_names or sample_names(None, plan.shape[1])):
        pools = sorted(members.indices[members.indptr[j] : members.indptr[j + 1]].tolist())
        yield [name, *(f"pool {i + 1}" for i in pools)]


def as_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    """An apostrophe goes before any text that a spreadsheet would take as a formula.

    Names that were read in a legacy code page go out byte for byte. Excel knows UTF-8 only by its mark.
    """
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows(
        [re.sub(FORMULA_START, "'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    table = text.getvalue()
    is_marked = not table.isascii() and not re.search("[\udc80-\udcff]", table)
    return table.encode("utf-8-sig" if is_marked else "utf-8", "surrogateescape")
