"""MacKay's alist, which lists the ones twice: by column and by row. The two must agree."""

from collections.abc import Iterator
from itertools import dropwhile, islice
from typing import Any

import numpy as np

from exactcs._files.grids import Line, naturals
from exactcs._files.source import Source
from exactcs._files.spelled import sparse_at
from exactcs._files.tables.words import is_note
from exactcs._files.text import numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError

_TO_BLANKS = str.maketrans(',;"', "   ")


def integer_lines(text: str) -> Iterator[Line]:
    """The lines of a format that holds only integers, after any titles."""
    numbered = numbered_lines(without_comments(text))
    lines = (Line(number, line.translate(_TO_BLANKS).split()) for number, line in numbered)
    return dropwhile(lambda line: is_note(line.cells), (line for line in lines if line.cells))


def recognises(source: Source) -> bool:
    if source.has_suffix(".alist"):
        return True
    if [len(line.cells) for line in islice(integer_lines(source.head), 2)] != [2, 2]:
        return False
    first, _, *weights = islice(integer_lines(source.text), 3)
    if not weights or first.cells[0] != str(len(weights[0].cells)):
        return False
    if len(weights[0].cells) > 2 and source.request.wanted != "design":
        return True
    try:  # it starts as a table of two columns or a list of blocks may, so all of it must fit
        read(source)
    except ExactCSError:
        return False
    return True


def read(source: Source) -> list[Variable]:
    lines = list(integer_lines(source.text))
    while lines and is_note(lines[-1].cells):
        lines.pop()
    return only(_matrix(lines))


def _matrix(lines: list[Line]) -> Any:
    if len(lines) < 4:
        raise ExactCSError("the alist file is incomplete")
    columns, rows = naturals(lines[0], 2)
    naturals(lines[1], 2)  # the largest weights, which say nothing more
    weights = naturals(lines[2], columns) + naturals(lines[3], rows)
    lists = [(line.number, ones) for line in lines[4:] if (ones := [k - 1 for k in naturals(line) if k])]
    owners = [k for k, weight in enumerate(weights) if weight]
    if len(lists) != len(owners):
        raise ExactCSError(
            f"the alist file is incomplete or overlong: it has {len(lists)} lists, not {len(owners)}"
        )
    by_column: set[tuple[int, int]] = set()
    by_row: set[tuple[int, int]] = set()
    for k, (number, ones) in zip(owners, lists, strict=True):
        if not len(ones) == len(set(ones)) == weights[k]:
            raise ExactCSError(f"line {number} should list {weights[k]} distinct positions")
        if k < columns:
            by_column.update((i, k) for i in ones)
        else:
            by_row.update((k - columns, j) for j in ones)
    for i, j in sorted(by_column ^ by_row):
        raise ExactCSError(f"the column lists and the row lists disagree at row {i + 1}, column {j + 1}")
    places = np.array(sorted(by_row), dtype=np.int64).reshape(-1, 2)
    return sparse_at(places[:, 0], places[:, 1], (rows, columns))
