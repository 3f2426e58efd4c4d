"""AFF3CT's .qc files: columns, rows and block size, and then the shift of each block, or -1 for zeros.

Row r of a block with shift s has its one in column r + s, modulo the block size.
"""

from itertools import islice

import numpy as np

from exactcs._files.entries.decimals import whole_number
from exactcs._files.formats.alist import integer_lines
from exactcs._files.grids import Line, naturals, require_shape_as_stated
from exactcs._files.source import Source
from exactcs._files.spelled import require_sides, sparse_at
from exactcs._files.text import log
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief


def recognises(source: Source) -> bool:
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


def read(source: Source) -> list[Variable]:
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
