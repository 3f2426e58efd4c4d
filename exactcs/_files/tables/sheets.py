"""The cells that count: not the empty ones that spreadsheets save, nor those that `columns=` leaves out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from exactcs._files.grids import Grid, Line, as_typed, respelt
from exactcs._files.source import Request
from exactcs._files.tables.words import folded_name, is_note, is_word
from exactcs._files.text import note_skipped, with_plain_signs
from exactcs._support.errors import ExactCSError, brief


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


def with_columns(grid: Grid, request: Request) -> tuple[Grid, list[str]]:
    """The grid of those columns alone. If they are named, it starts below their names, which come too."""
    if not grid.separator and (empty := next((line for line in grid.lines if line.cells == []), None)):
        raise ExactCSError(f"line {empty.number}: a list is empty")
    if request.columns is None:
        return grid, []
    lines, names = grid.lines, list(grid.column_labels or ())
    if not names and (keys := {_key(each) for each in request.columns if isinstance(each, str)}):
        start = next((k for k, line in enumerate(lines) if keys <= set(map(_key, line.cells))), None)
        if start is None:
            raise ExactCSError(f"no line names the columns {brief(list(request.columns))}")
        note_skipped(lines[:start])
        names, lines = list(lines[start].cells), lines[start + 1 :]
    widths = Counter(len(cells) for _, cells in lines) or Counter([0])
    usual = widths.most_common(1)[0][0]
    names = [""] * (
        0 < len(names) == usual - 1 and (grid.marks_labels or not grid.separator)
    ) + names  # R's corner
    places = positions(request.columns, names, max(*widths, len(names)))
    chosen = []
    for number, cells in lines:  # some words of a title such as "run 4 of 7" might pass for a row
        is_title = (
            not grid.separator and len(cells) != usual and is_note(cells) and request.wanted != "design"
        )
        chosen.append(trimmed(Line(number, cells if is_title else _picked(cells, places))))
    if not (chosen := [line for line in chosen if line.cells]):
        raise ExactCSError("those columns hold no data")
    return replace(grid, lines=chosen, marks_labels=False), _picked(names, places) if names else []


def positions(columns: Sequence[str | int], names: Sequence[str], width: int) -> list[int]:
    keys, places = list(map(_key, names)), []
    for column in columns:
        if isinstance(column, str) and keys.count(_key(column)) != 1:
            raise ExactCSError(
                f"{keys.count(_key(column))} columns are named {brief(column)}: give a position"
            )
        places.append(keys.index(_key(column)) if isinstance(column, str) else column)
    if max(places) >= width:
        raise ExactCSError(f"the columns are 0 to {width - 1}, so there is no column {brief(max(places))}")
    return places


def _key(name: str) -> str:
    return folded_name(as_typed(name))


def _picked(cells: Sequence[str], places: list[int]) -> list[str]:
    cells = list(cells)
    return [cells[k] if k < len(cells) else "" for k in places]
