"""Rows of bits or of signs, such as 1001 and +-+-, which have no separators."""

import re

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Line
from exactcs._files.source import AmbiguousError, Request
from exactcs._support.errors import brief

SIGNS = {"+": "1", "-": "-1"}


def unpacked(lines: list[Line], request: Request) -> list[Line]:
    """With a cell for each bit, and a number for each sign."""
    if all(len(cells) == 1 and not cells[0].strip("+-01") for _, cells in lines):
        words = [cells[0] for _, cells in lines]
        is_long = request.wanted == "matrix" and len(words) > 1 and len(words[0]) > 3
        are_bits = all(len(word) > 1 and word.isdigit() for word in words)
        are_bits = are_bits and (is_long or any(word[0] == "0" for word in words))
        if are_bits or any(len(word) > 1 and not is_number(word) for word in words):
            return [Line(number, [SIGNS.get(x, x) for x in cells[0]]) for number, cells in lines]
    # Without a + among them, dashes may mark entries that are missing.
    if all(set(cells) <= {"+", "-", "0"} for _, cells in lines) and any("+" in cells for _, cells in lines):
        return [Line(number, [SIGNS.get(x, x) for x in cells]) for number, cells in lines]
    return lines


def refuse_runs_of_bits(lines: list[Line], request: Request) -> None:
    """Beside other cells, 0101 may be a number or four entries."""
    if request.labels is None and all(cells and not cells[-1].strip("01") for _, cells in lines):
        for number, cells in lines:
            if run := re.search(r"(?<!\S)(0+1[01]+|01)(?!\S)", " ".join(cells)):
                raise AmbiguousError(
                    f"line {number}: {brief(run[0])} may be a number or several bits; write bits with no "
                    f"blanks, and count the labels before them with {request.option('label_columns')}"
                )
