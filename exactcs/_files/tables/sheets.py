"""Tables as spreadsheets save them, with typographic signs, and empty rows and columns around the data."""

from exactcs._files.grids import Grid, Line, respelt
from exactcs._files.source import Request
from exactcs._files.tables.words import is_word
from exactcs._files.text import with_plain_signs
from exactcs._support.errors import ExactCSError


def as_sheet(lines: list[Line], separator: str, request: Request) -> Grid:
    """The cells in plain signs, without those that are empty at the ends of rows, or all down the left.

    An export is taken as it is, since the programs that will load it pass over nothing.
    """
    lines = [_plain(line, separator) if isinstance(line.cells, list) else line for line in lines]
    if request.wanted == "export":
        return Grid(lines, "none", separator)
    for line in lines[:-1] if request.wanted == "vector" and not separator else []:
        if line.cells == [""]:
            raise ExactCSError(f"line {line.number}: the entry is empty")
    lines = [line for line in map(trimmed, lines) if line.cells != []]
    if not lines:
        raise ExactCSError("the file holds no data")
    rows = (line for line in lines if not _is_lone_word(line))  # a title may stand further left or right
    if not any(line.cells[0] for line in rows):
        margin = min(map(_indent, [line for line in lines if not _is_lone_word(line)] or lines))
        lines = [Line(number, cells[min(margin, len(cells) - 1) :]) for number, cells in lines]
    return Grid(lines, "possible", separator, may_stack=True)


def _plain(line: Line, separator: str) -> Line:
    if all(map(str.isascii, line.cells)):
        return line
    cells = []
    for cell in line.cells:
        plain = with_plain_signs(cell).strip()
        plain = plain[1:-1] if plain[:1] + plain[-1:] == '""' else plain
        cells.append(cell if separator == "," and "，" in cell else respelt(cell, plain))  # no decimal comma
    return Line(line.number, cells)


def trimmed(line: Line) -> Line:
    number, cells = line
    if not isinstance(cells, list) or (cells and cells[-1]):
        return line
    return Line(number, cells[: max((k for k, cell in enumerate(cells, 1) if cell), default=0)])


def _indent(line: Line) -> int:
    return 0 if line.cells[0] else next(k for k, cell in enumerate(line.cells) if cell)


def _is_lone_word(line: Line) -> bool:
    return _indent(line) == len(line.cells) - 1 and is_word(line.cells[_indent(line)])
