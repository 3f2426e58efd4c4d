"""The columns that `columns=` picks, by name or by position."""

from collections.abc import Sequence
from dataclasses import replace

from exactcs._files.grids import Grid, Line, as_typed
from exactcs._files.source import Request
from exactcs._files.tables.rows import TypicalRow, note_skipped
from exactcs._files.tables.sheets import trimmed
from exactcs._files.tables.words import folded_name
from exactcs._support.errors import ExactCSError, brief


def with_columns(grid: Grid, request: Request) -> tuple[Grid, Line | None]:
    """The grid of those columns alone. If they are named, it starts below their header, which comes too."""
    if request.columns is None:
        return grid, None
    lines, header = grid.lines, None
    if names := {_key(each) for each in request.columns if isinstance(each, str)}:
        lines = [Line(0, grid.column_labels), *lines] if grid.column_labels else lines
        start = next((k for k, line in enumerate(lines) if names <= set(map(_key, line.cells))), None)
        if start is None:
            widest = max(lines[:100], key=lambda line: len(line.cells))
            raise ExactCSError(
                f"no line names the columns {brief(list(request.columns))}; "
                f"line {widest.number} has {brief(list(map(as_typed, widest.cells)))}"
            )
        note_skipped(lines[:start])
        header, lines = lines[start], lines[start + 1 :]
    if not lines:
        raise ExactCSError("the file holds no data")
    width = max(len(line.cells) for line in [*lines, header or lines[0]])
    cells = header.cells if header else ()
    if grid.quoted and len(cells) == width - 1:  # R gives its labels no name
        cells = ["", *cells]
    places = positions(request.columns, cells, width)
    if grid.margins == "possible" and request.wanted != "design":
        lines = _without_titles(replace(grid, lines=lines), request)
    lines = [line for line in (trimmed(_picked(line, places)) for line in lines) if line.cells]
    chosen = replace(grid, lines=lines, quoted=frozenset(), indented=frozenset(), column_labels=None)
    return chosen, header and _picked(Line(header.number, cells), places)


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


def _picked(line: Line, places: list[int]) -> Line:
    cells = list(line.cells)
    return Line(line.number, [cells[k] if k < len(cells) else "" for k in places])


def _without_titles(grid: Grid, request: Request) -> list[Line]:
    """Some of the cells of a title or a footer, such as "run 4 of 7", might pass for a row."""
    typical = TypicalRow(grid, request)
    kept = [
        k
        for k, (_, cells) in enumerate(grid.lines)
        if len(cells) == typical.width or (grid.separator and len(cells) > 2) or not typical.is_text(cells)
    ]
    note_skipped(grid.lines[: kept[0]] + grid.lines[kept[-1] + 1 :])
    return grid.lines[kept[0] : kept[-1] + 1]
