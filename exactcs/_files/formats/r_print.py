"""What R and pandas print: rows with labels under a header, a few columns at a time."""

import re
from itertools import chain, islice

from exactcs._files.grids import Grid, Line, side_by_side
from exactcs._files.source import Source
from exactcs._files.tables.words import is_note, is_word
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_MARKS = re.compile(r"(?m)^ *\[,1\]|^ *\[1,?\] +[^\s\[]")
_NEXT_MATRIX = re.compile(r", , \S.*|\[\[\d+\]\]|\$\S+|> .*")
_SPLIT_COMPLEX = re.compile(r"(?<=[\d.][-+]) +(?=[\d.]+(?:e[-+]\d+)?i)")


def recognises(source: Source) -> bool:
    """A frame with names of its own shows itself by a second header, over the same labels."""
    if _MARKS.search(head := without_comments(source.head)):
        return True
    lines = [line.removesuffix("\\") for _, line in islice(numbered_lines(head), 2000)]
    starts = [k for k, line in enumerate(lines[:-1]) if line[:1] == " " != lines[k + 1][:1]][:2]
    tops = [(lines[k].split(), lines[k + 1].split()) for k in starts]
    are_headers = all(len(names) + 1 == len(row) and row[0] == tops[0][1][0] for names, row in tops)
    return len(starts) == 2 and starts[0] == 0 and are_headers


def read(source: Source) -> list[Variable]:
    matrices: list[list[list[Line]]] = [[]]
    for number, line in numbered_lines(without_comments(source.text)):
        cells, panels = _SPLIT_COMPLEX.sub("", line).rstrip().removesuffix("\\").split() or [""], matrices[-1]
        if _NEXT_MATRIX.fullmatch(line.strip()):
            matrices.append([])
        elif line[0] == " " and not re.fullmatch(r"\[\d+,?\]", cells[0]):
            if panels and panels[0][0].cells[1:2] == cells[:1]:  # the first header again
                matrices.append([])
            matrices[-1].append([Line(number, ["", *cells])])
        elif panels:
            panels[-1].append(Line(number, cells))
        elif is_note(cells):
            log.info("skipped line %d as a title or note", number)
        else:
            panels.append([Line(number, cells)])
    return only(
        *(_matrix(panels) if not panels[0][0].cells[0] else _vector(panels) for panels in matrices if panels)
    )


def _matrix(panels: list[list[Line]]) -> Grid:
    labels = [line.cells[0] for line in panels[0]]
    for panel in panels:
        if [line.cells[0] for line in panel] != labels:
            raise ExactCSError(f"line {panel[0].number}: these columns do not have the rows of those before")
    header, *rows = side_by_side([Line(number, cells[1:]) for number, cells in panel] for panel in panels)
    names = _names(labels[1:], "[{},]"), _names(list(header.cells), "[,{}]")
    return Grid(rows, "removed", row_labels=names[0], column_labels=names[1])


def _names(names: list[str], numbered: str) -> tuple[str, ...] | None:
    for k, name in enumerate(names, 1):
        if name != numbered.format(k) and (name[:1] == "[" or not (is_word(name) or name.isdigit())):
            raise ExactCSError(f"{brief(name)} is out of place, so some of the matrix may be missing")
    return tuple(names) if names and names[0][0] != "[" else None


def _vector(panels: list[list[Line]]) -> Grid:
    """Each line starts with the position of its first entry."""
    entries: list[str] = []
    for number, (label, *cells) in chain.from_iterable(panels):
        if label != f"[{len(entries) + 1}]":
            raise ExactCSError(f"line {number} should be a header, or start with [{len(entries) + 1}]")
        entries += cells
    return Grid([Line(panels[0][0].number, entries)], "removed")
