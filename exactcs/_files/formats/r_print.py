"""What R and pandas print: rows with labels under a header, a few columns at a time."""

import re
from itertools import islice, pairwise

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Grid, Line, side_by_side
from exactcs._files.source import Source
from exactcs._files.tables.words import is_note, is_word
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_MARKS = re.compile(r"(?m)^ *\[,1\]|^ *\[1,\] +[^\s\[]|^ *\[1\] +[^\s\[]")
_NEXT_MATRIX = re.compile(r", , \S.*|\[\[\d+\]\]|\$\S+")
_SPLIT_COMPLEX = re.compile(r"(?<=[\d.][-+]) +(?=[\d.]+(?:e[-+]\d+)?i)")


def recognises(source: Source) -> bool:
    head = without_comments(source.head)
    if _MARKS.search(head):
        return True
    # A frame with names of its own shows itself by a second header, over the same labels.
    lines = [line for _, line in islice(numbered_lines(head), 2000)]
    if len(lines) < 4 or lines[0][0] != " " or lines[1][0] == " ":
        return False
    second = next((k for k, line in enumerate(lines) if k and line[0] == " "), len(lines))
    rows = [line.removesuffix("\\").split() for line in lines[:2] + lines[second : second + 2]]
    return (
        len(rows) == 4
        and rows[1][:1] == rows[3][:1]
        and all(len(rows[k]) + 1 == len(rows[k + 1]) for k in (0, 2))
    )


def read(source: Source) -> list[Variable]:
    matrices: list[list[Line]] = [[]]
    for number, line in numbered_lines(without_comments(source.text)):
        cells = _SPLIT_COMPLEX.sub("", line).rstrip().removesuffix("\\").split()
        if _NEXT_MATRIX.fullmatch(line.strip()) or line.startswith("> "):
            matrices.append([])
        elif line[0] == " " and cells and not re.fullmatch(r"\[\d+,?\]", cells[0]):
            matrices[-1].append(Line(number, ["", *cells]))  # a header
        elif not matrices[-1] and is_note(cells, is_number):
            log.info("skipped line %d as a title or note", number)
        elif cells:
            matrices[-1].append(Line(number, cells))
    return only(*(grid for lines in matrices if lines for grid in _grids(lines)))


def _grids(lines: list[Line]) -> list[Grid]:
    if lines[0].cells[0] == "[1]":
        return _vectors(lines)
    starts = [k for k, line in enumerate(lines) if not line.cells[0]]
    if starts[:1] != [0]:
        raise ExactCSError(f"line {lines[0].number}: the rows have no header above them")
    matrices: list[list[list[Line]]] = []
    for start, end in pairwise([*starts, len(lines)]):
        panel = lines[start:end]
        if not matrices or panel[0].cells[1] == matrices[-1][0][0].cells[1]:
            matrices.append([])
        matrices[-1].append(panel)
    return list(map(_joined, matrices))


def _joined(panels: list[list[Line]]) -> Grid:
    labels = [line.cells[0] for line in panels[0]]
    for panel in panels:
        if [line.cells[0] for line in panel] != labels:
            raise ExactCSError(f"line {panel[0].number}: these columns do not have the rows of those before")
    header, *rows = side_by_side([Line(number, cells[1:]) for number, cells in panel] for panel in panels)
    for pattern, names in (("[,{}]", header.cells), ("[{},]", labels[1:])):
        for k, name in enumerate(names, 1):
            if name != pattern.format(k) and (name[0] == "[" or not (is_word(name) or name.isdigit())):
                raise ExactCSError(f"{brief(name)} is out of place, so some of the matrix may be missing")
    row_labels, column_labels = (
        tuple(each) if each and each[0][0] != "[" else None for each in (labels[1:], header.cells)
    )
    return Grid(rows, "removed", row_labels=row_labels, column_labels=column_labels)


def _vectors(lines: list[Line]) -> list[Grid]:
    """Each line starts with the position of its first entry."""
    vectors: list[list[str]] = []
    for number, (label, *cells) in lines:
        if label == "[1]":
            vectors.append([])
        if label != f"[{len(vectors[-1]) + 1}]":
            raise ExactCSError(f"line {number} should start with [{len(vectors[-1]) + 1}]")
        vectors[-1] += cells
    return [Grid([Line(lines[0].number, cells)], "removed") for cells in vectors]
