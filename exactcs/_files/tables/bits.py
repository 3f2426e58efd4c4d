"""Rows of bits or of signs, such as 1001 and +-+-, which have no separators."""

import re

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Grid, Line
from exactcs._files.source import AmbiguousError, Request
from exactcs._support.errors import brief

SIGNS = {"+": "1", "-": "-1"}


def unpacked(lines: list[Line], request: Request) -> list[Line]:
    """With a cell for each bit, and a number for each sign."""
    if lines and all(len(line.cells) == 1 for line in lines):
        words = [line.cells[0] for line in lines]
        are_bits = all(len(word) > 1 and not word.strip("01") for word in words) and (
            any(word[0] == "0" for word in words)
            or (request.wanted == "matrix" and len(words) > 1 and len(words[0]) > 3)
        )
        are_signs = not any(word.strip("+-01") for word in words) and not all(map(is_number, words))
        if are_bits or are_signs:
            return [Line(number, [SIGNS.get(x, x) for x in cells[0]]) for number, cells in lines]
    # Without a + among them, dashes may mark entries that are missing.
    if all(set(cells) <= {"+", "-", "0"} for _, cells in lines) and any("+" in cells for _, cells in lines):
        return [Line(number, [SIGNS.get(x, x) for x in cells]) for number, cells in lines]
    return lines


def refuse_labelled_bits(lines: list[Line], grid: Grid, request: Request) -> None:
    """A last column such as 0011, 0101, beside numbers that may label it."""
    last = [cells[-1] for _, cells in lines[:100] if len(cells) > 1]
    are_bits = len(set(map(len, last))) == 1 < len(last) and not "".join(last).strip("01")
    if are_bits and (word := next((word for word in last if re.match("0+1", word)), None)):
        width = max(len(cells) for number, cells in grid.lines if number == lines[-1].number)
        raise AmbiguousError(
            f"{brief(word)} may be a number or a row of bits: "
            f"give {request.option('label_columns', width - 1)} if the columns before it are labels, "
            f"or label_columns={width - len(lines[-1].cells)} if it is a number"
        )


def refuse_grouped_bits(lines: list[Line]) -> None:
    if all(not "".join(cells).strip("01") for _, cells in lines):
        for number, cells in lines:
            if run := re.search(r"\b0+1[01]+", " ".join(cells)):
                raise AmbiguousError(
                    f"line {number}: {brief(run[0])} may be a number or several bits; "
                    "write a row of bits with no blanks, or with one after each"
                )
