"""SymPy's pretty-printed matrices, if each entry fits on one line."""

import re

from exactcs._files.grids import Grid, Line
from exactcs._files.source import Source
from exactcs._files.text import numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError

_ROW = re.compile(r"\s*[⎡⎢⎣](.*)[⎤⎥⎦]\s*")


def recognises(source: Source) -> bool:
    return without_comments(source.head).lstrip().startswith("⎡")


def read(source: Source) -> list[Variable]:
    """Rows alternate with empty lines, and two blanks or more part the entries."""
    matrices: list[list[Line]] = []
    previous_was_row = False
    for number, line in numbered_lines(without_comments(source.text)):
        if "⎡" in line:
            matrices.append([])
            previous_was_row = False
        row = _ROW.fullmatch(line)
        if not row or bool(row[1].strip()) == previous_was_row:
            raise ExactCSError(f"line {number}: this is not a row of entries on one line; save print(matrix)")
        if previous_was_row := not previous_was_row:
            matrices[-1].append(Line(number, re.split(r" {2,}", row[1].strip())))
    if source.text.count("⎦") != len(matrices):
        raise ExactCSError("a matrix does not end, so the file may be incomplete")
    return only(*map(Grid, matrices))
