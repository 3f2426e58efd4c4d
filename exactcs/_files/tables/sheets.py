"""Tables as spreadsheets save them, with empty rows and columns around the data."""

from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.words import is_word
from exactcs._support.errors import ExactCSError


def as_sheet(lines: list[Line], separator: str, request: Request) -> Grid:
    """The cells without those that are empty at the ends of rows, or all down the left.

    An export is taken as it is, since the programs that will load it pass over nothing.
    """
    if request.wanted == "export":
        return Grid(lines, "none", separator)
    for line in lines[:-1] if request.wanted == "vector" and not separator else []:
        if list(line.cells) == [""]:
            raise ExactCSError(f"line {line.number}: the entry is empty")
    lines = [line for line in map(_trimmed, lines) if line.cells]
    if not lines:
        raise ExactCSError("the file holds no data")
    margin = _margin(lines)
    lines = (
        [Line(number, cells[min(margin, len(cells) - 1) :]) for number, cells in lines] if margin else lines
    )
    return Grid(lines, "possible", separator, may_stack=True)


def _margin(lines: list[Line]) -> int:
    """The empty columns on the left. A title may stand further left than the table, or further right."""
    if any(line.cells[0] and not _is_lone_word(line) for line in lines):
        return 0
    return min(map(_indent, [line for line in lines if not _is_lone_word(line)] or lines))


def _indent(line: Line) -> int:
    return 0 if line.cells[0] else next(k for k, cell in enumerate(line.cells) if cell)


def _is_lone_word(line: Line) -> bool:
    return _indent(line) == len(line.cells) - 1 and is_word(line.cells[_indent(line)])


def _trimmed(line: Line) -> Line:
    if not isinstance(line.cells, list):
        return line
    end = len(line.cells)
    while end and not line.cells[end - 1]:
        end -= 1
    return line if end == len(line.cells) else Line(line.number, line.cells[:end])
