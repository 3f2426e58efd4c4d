"""Taking the titles, header, notes and row labels off a table, and parting tables that are stacked."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.first_column import label_columns
from exactcs._files.tables.first_row import first_row_is_header
from exactcs._files.tables.table import Table
from exactcs._files.tables.words import IsDatum, is_note, is_symbol, is_word
from exactcs._files.text import log
from exactcs._support.errors import ExactCSError, brief

_TOTALS = re.compile(r"(?i)((grand|row|column) )?(totals?|(?P<or_a_name>sums?|mean|average)):?|All")
_NUMBERED = re.compile(r"([^0-9]*)([0-9]{1,9})")
_MOST_NOTED = 5


def without_margins(grid: Grid, is_datum: IsDatum, request: Request) -> list[Line]:
    """The data alone. What is not plainly a margin stays, so that the caller reads it or refuses it."""
    if grid.margins == "removed":
        return without_columns(grid.lines[: request.max_rows], request.label_columns or 0)
    if grid.margins == "none":
        return without_columns(grid.lines[bool(request.header) :][: request.max_rows], request.labels or 0)
    table = _headed(_with_one_label(grid, request.labels or 0), is_datum, request)
    labels = min(request.labels, 1) if request.labels is not None else label_columns(table)
    _refuse_totals(table)
    skipped = [line.number for line in table.head + table.tail]
    for number in skipped[:_MOST_NOTED]:
        log.info("skipped line %d as a title, header or note", number)
    if skipped[_MOST_NOTED:]:
        log.info("skipped %d more such lines, up to line %d", len(skipped) - _MOST_NOTED, skipped[-1])
    if labels:
        count = request.labels or labels
        log.info("skipped the first %s as the rows' names", "column" if count == 1 else f"{count} columns")
        _warn_of_order([line.cells[0] for line in table.body if line.cells])
    return without_columns(table.body, labels)


def _warn_of_order(names: list[str]) -> None:
    """A spreadsheet sorts "pool 10" before "pool 2", and rows are taken by position."""
    parts = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    is_series = len(parts) == len(names) and len({match[1] for match in parts}) == 1
    if is_series and (fall := next(((a, b) for a, b in pairwise(parts) if int(a[2]) > int(b[2])), None)):
        log.warning(
            "the rows are taken in the file's order, but %s comes before %s: sort them if that is wrong",
            *(brief(match[0]) for match in fall),
        )


def _with_one_label(grid: Grid, labels: int) -> Grid:
    """Several labels of a row are joined, so that its header is told from it as under one."""
    if labels < 2:
        return grid
    lines = [
        Line(number, ["_".join(filter(None, cells[:labels])), *cells[labels:]])
        for number, cells in grid.lines
    ]
    return replace(grid, lines=lines)


def _headed(grid: Grid, is_datum: IsDatum, request: Request) -> Table:
    """The table, with its titles and header found. They do not count toward `max_rows`."""
    most = request.max_rows or len(grid.lines)
    count = most + bool(request.max_rows)  # a header shows only beside a row
    while True:
        part = replace(grid, lines=grid.lines[:count])
        table = Table(
            _without_notes_column(part, is_datum) if request.wanted == "matrix" else part, is_datum, request
        )
        table.take_notes()
        if table.body and first_row_is_header(table):
            table.take_first_row()
        if count >= min(len(table.head) + most, len(grid.lines)):
            break
        count = len(table.head) + most
    table.body = table.body[:most]
    return table


def _without_notes_column(grid: Grid, is_datum: IsDatum) -> Grid:
    """Less a last column in which every row has words or nothing."""
    ends = (cells[-2:] for _, cells in grid.lines if isinstance(cells, list) and len(cells) > 1)
    if not any(is_word(last) and is_datum(before) for before, last in ends):
        return grid
    rows = [cells for _, cells in grid.lines if not is_note(cells, is_datum)]
    last = max(map(len, rows), default=0) - 1
    notes = [cells[last] for cells in rows if len(cells) > last]
    if last < 2 or not all(is_note([note], is_datum) and not is_symbol(note) for note in notes):
        return grid
    log.info("skipped the last column as notes")
    return replace(
        grid,
        lines=[
            Line(number, cells[:last] if len(cells) == last + 1 else cells) for number, cells in grid.lines
        ],
    )


def _refuse_totals(table: Table) -> None:
    rows = [cells for _, cells in table.body]
    label = rows[-1][0] if len(rows) > 1 and rows[-1] and table.request.max_rows is None else ""
    if _may_be_total(label, lambda: list(zip(*rows, strict=False))[1:]):
        raise ExactCSError(
            f"the last row, {brief(label)}, may sum up the others: "
            f"give max_rows={len(rows) - 1} (--max-rows) to leave it out, or max_rows={len(rows)} to keep it"
        )
    name = table.names[-1] if len(table.names) >= table.width - 1 > 1 else ""
    if _may_be_total(name, lambda: rows) or _may_be_total(name, lambda: [row[1:] for row in rows]):
        raise ExactCSError(
            f"the last column, {brief(name)}, may sum up the others: delete it, "
            f"or to keep it give skip_rows={table.head[-1].number} (--skip-rows)"
        )


def _may_be_total(name: str, lines: Callable[[], Sequence[Sequence[str]]]) -> bool:
    """A name such as "sum" may be that of any row, so then the numbers must show it too."""
    match = _TOTALS.fullmatch(name)
    return match is not None and (not match["or_a_name"] or _last_sums_up(lines()))


def _last_sums_up(lines: Sequence[Sequence[str]]) -> bool:
    """Whether the last cell is about the sum or the mean of the others, in most of the lines."""

    def may_sum_up(cells: Sequence[str]) -> bool:
        try:
            *others, last = (float(cell.replace(",", ".")) for cell in cells)
        except ValueError:
            return True
        room = 0.02 * sum(map(abs, others)) + 0.01
        return any(abs(last - sum(others) / count) <= room / count + 0.05 for count in (1, len(others) or 1))

    return 4 * sum(map(may_sum_up, lines)) > 3 * len(lines)


def without_columns(lines: list[Line], count: int) -> list[Line]:
    return [Line(number, cells[count:]) for number, cells in lines] if count else lines


def sections(grid: Grid, is_datum: IsDatum, request: Request, at_gaps: bool = True) -> list[Grid]:
    """The tables, of two rows or more each, that titles or blank lines part; else the grid alone.

    Without `at_gaps`, blank lines part only rows of different widths.
    """
    if not grid.may_stack:
        return [grid]
    table, starts, heights, last_row = Table(grid, is_datum, request), [0], [0], 0
    for k, (number, cells) in enumerate(grid.lines):
        if table.is_title(cells):
            continue
        is_new = at_gaps or k > last_row + 1 or len(cells) != len(grid.lines[last_row].cells)
        if heights[-1] and number > grid.lines[last_row].number + 1 and is_new:
            starts.append(last_row + 1)
            heights.append(0)
        heights[-1] += 1
        last_row = k
    if len(starts) == 1 or min(heights) < 2:
        return [grid]
    return [replace(grid, lines=grid.lines[a:b]) for a, b in pairwise([*starts, len(grid.lines)])]
