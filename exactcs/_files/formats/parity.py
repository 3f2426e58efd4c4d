"""The parity checks of codes: MacKay's alist, and AFF3CT's quasi-cyclic .qc files."""

from collections.abc import Iterator
from itertools import dropwhile, islice

import numpy as np

from exactcs._files.entries.decimals import whole_number
from exactcs._files.grids import Line, naturals, require_shape_as_stated
from exactcs._files.source import Source
from exactcs._files.spelled import require_sides, sparse_at
from exactcs._files.tables.words import is_note
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_TO_BLANKS = str.maketrans(',;"', "   ")


def integer_lines(text: str) -> Iterator[Line]:
    """The lines of a format that holds only integers, after any titles."""
    numbered = numbered_lines(without_comments(text))
    lines = (Line(number, line.translate(_TO_BLANKS).split()) for number, line in numbered)
    return dropwhile(lambda line: is_note(line.cells), (line for line in lines if line.cells))


def is_alist(source: Source) -> bool:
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
        read_alist(source)
    except ExactCSError:
        return False
    return True


def read_alist(source: Source) -> list[Variable]:
    """It lists the ones twice: by column and by row. The two must agree."""
    lines = list(integer_lines(source.text))
    while lines and is_note(lines[-1].cells):
        lines.pop()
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
    return only(sparse_at(places[:, 0], places[:, 1], (rows, columns)))


def is_qc(source: Source) -> bool:
    if source.has_suffix(".qc"):
        return True
    start = list(islice(integer_lines(source.head), 2))
    if (
        len(start) < 2
        or len(start[0].cells) != 3
        or source.request.wanted != "matrix"
        or source.request.header
    ):
        return False
    sizes, row = start
    is_set_apart = row.number > sizes.number + 1
    if sizes.cells[0] != str(len(row.cells)) or not is_set_apart:
        return False
    return len(row.cells) != 3 or sizes.cells[1] == str(sum(1 for _ in integer_lines(source.text)) - 1) != "1"


def read_qc(source: Source) -> list[Variable]:
    """It has columns, rows and block size, and then the shift of each block, or -1 for zeros.

    Row r of a block with shift s has its one in column r + s, modulo the block size.
    """
    if not (lines := list(integer_lines(source.text))):
        raise ExactCSError("the file holds no data")
    columns, rows, size = naturals(lines[0], 3)
    shape = rows * size, columns * size
    require_sides(shape)
    body = lines[1:]
    if len(body) == rows + 1 and set(naturals(body[-1], columns)) <= {0, 1}:
        log.info(
            "skipped line %d, the pattern of puncturing, which leaves the matrix as it is", body.pop().number
        )
    require_shape_as_stated(body, (rows, columns))
    shifts = np.array([[_shift(cell, line) for cell in line.cells] for line in body])
    block_rows, block_columns = np.nonzero(shifts >= 0)
    source.request.require_room(len(block_rows) * size, "the ones of this matrix")
    steps = np.arange(size if len(block_rows) else 0)
    i = block_rows[:, None] * size + steps
    j = block_columns[:, None] * size + (shifts[block_rows, block_columns][:, None] + steps) % max(size, 1)
    return only(sparse_at(i.ravel(), j.ravel(), shape))


def _shift(cell: str, line: Line) -> int:
    if (shift := whole_number(cell)) is None or shift < -1:
        raise ExactCSError(f"line {line.number}: {brief(cell)} is not a shift, nor -1 for a block of zeros")
    return shift
