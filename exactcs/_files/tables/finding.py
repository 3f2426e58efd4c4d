"""The one rule: the matrix is the one full rectangle of numbers, with any words above, below and beside it.

What is not plainly a word stays in the rectangle, so that the caller reads it or refuses it. Numbers that
may be labels are the business of `doubts`.
"""

from collections.abc import Sequence
from dataclasses import replace

from exactcs._files.grids import Grid, Labels, Line, Table, as_typed, without_columns
from exactcs._files.source import Request
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.doubts import Sheet, first_row_is_header, label_columns, refuse_other_layouts
from exactcs._files.tables.rows import TypicalRow, note_skipped
from exactcs._files.tables.words import (
    are_alike,
    are_distinct,
    is_count,
    is_datum,
    is_symbol,
    is_word,
    names_labels,
)
from exactcs._files.text import log
from exactcs._support.errors import ExactCSError


def find_table(whole: Grid, request: Request) -> Table:
    """The table's entries are lines of cells. Those of a design may differ in length."""
    grid, header = with_columns(whole, request)
    if not grid.lines:
        raise ExactCSError("the file holds no data")
    if grid.margins == "removed":
        labels = request.label_columns or 0
        names = _typed(header.cells) if header else grid.column_labels
        lines = without_columns(grid.lines[: request.max_rows], labels)
        return Table(lines, grid.row_labels and grid.row_labels[: len(lines)], names and names[labels:])
    if grid.margins == "none":
        start = bool(request.header) and header is None
        rows = grid.lines[start:][: request.max_rows]
        sheet = Sheet(grid, request, grid.lines[0] if start else header, rows, len(grid.lines[0].cells))
        left = request.labels or 0
    else:
        sheet = _without_text(*_without_notes(grid, header, request), request)
        left = label_columns(sheet) if request.labels is None else request.labels
        refuse_other_layouts(sheet, left)
    if left:
        log.info("read the first %s as the rows' names", "column" if left == 1 else f"{left} columns")
    row_labels = _row_labels([sheet.column(k) for k in range(min(left, sheet.width))])
    if request.columns and not row_labels:
        row_labels = grid.row_labels or _labels_left_out(whole, sheet)
    return Table(without_columns(sheet.rows, left), row_labels, _column_labels(sheet, left))


def _without_text(grid: Grid, header: Line | None, request: Request) -> Sheet:
    """The rows, and the line above them that can name their columns."""
    lines, typical = grid.lines, TypicalRow(grid, request)
    start = typical.start_of_rows(lines, header)
    ahead = typical.without_footer(lines[start:][: request.max_rows and request.max_rows + 1])
    sheet = Sheet(grid, request, typical.header_in(lines[:start]), ahead, typical.width)
    if header is None and ahead and first_row_is_header(sheet):
        start += 1 + typical.start_of_rows(lines[start + 1 :], ahead[0])
    rows = typical.without_footer(lines[start:][: request.max_rows])
    note_skipped(lines[:start] + ([] if request.max_rows else lines[start + len(rows) :]))
    return replace(sheet, header=header or typical.header_in(lines[:start]), rows=rows)


def _without_notes(grid: Grid, header: Line | None, request: Request) -> tuple[Grid, Line | None]:
    """Less the last columns, if every row has words or nothing there, and they are not named as entries."""
    wordy = (cells for _, cells in grid.lines if isinstance(cells, list) and is_word(cells[-1]))
    if request.wanted == "design" or all(is_word(cell) or not cell for cells in wordy for cell in cells[1:]):
        return grid, header
    typical = TypicalRow(grid, request)
    start = typical.start_of_rows(grid.lines, header)
    top = header or typical.header_in(grid.lines[:start])
    rows = [cells for _, cells in grid.lines[start:] if not typical.is_text(cells)]
    rows = rows[: request.max_rows and request.max_rows + 1]
    right = max(map(_end_of_numbers, rows), default=0)
    notes = [cell for cells in rows for cell in cells[right:] if cell]
    names = list(top.cells) if top else []
    are_notes = not (are_alike(names[right - 1 : right + 1]) if names[right:] else all(map(is_symbol, notes)))
    numbers = [cells[right - 1] for cells in rows if len(cells) >= right > 0]
    are_results = request.wanted == "vector" and len(rows) > 2 and is_count(numbers, in_any_order=True)
    if right < 2 or not notes or not are_notes or are_results:
        return grid, header
    log.info("skipped the notes after column %d", right)
    is_short = right < len(names) < typical.width and are_alike(names[:2])  # R names no column of labels
    named = top and Line(
        top.number, names[: right - is_short] if len(names) <= max(map(len, rows)) else names
    )
    lines = [
        line if typical.is_text(line.cells) else Line(line.number, line.cells[:right]) for line in grid.lines
    ]
    lines = [named if named and line is top else line for line in lines]
    return replace(grid, lines=lines), header and named


def _end_of_numbers(cells: Sequence[str]) -> int:
    end = len(cells := list(cells))
    while end and (not cells[end - 1] or (is_word(cells[end - 1]) and not is_datum(cells[end - 1]))):
        end -= 1
    return end


def _typed(cells: Sequence[str]) -> tuple[str, ...]:
    return tuple(map(as_typed, cells))


def _row_labels(columns: list[list[str]]) -> Labels:
    """Of several columns of labels, the first that tells the rows apart, with words before numbers."""
    distinct = [column for column in columns if are_distinct(_typed(column))]
    words = [column for column in distinct if all(map(is_word, column))] if len(distinct) > 1 else []
    if distinct or len(columns) == 1:
        chosen = (words or distinct or columns)[0]
        return _typed(chosen) if any(chosen) else None
    return tuple(" ".join(_typed(cells)) for cells in zip(*columns, strict=True)) or None


def _labels_left_out(whole: Grid, sheet: Sheet) -> Labels:
    """Rows keep their labels even if `columns` picks only numbers, lest they be matched by position."""
    lines = dict(whole.lines)
    rows = [lines[number] for number, _ in sheet.rows]
    names = list(lines.get(sheet.header.number, ())) if sheet.header else []
    for k, column in enumerate(zip(*rows, strict=False)):
        if list(column) == sheet.column(0):
            break
        is_named = k < len(names) and names_labels(names[k])
        if are_distinct(column) and all(column) and (is_named or all(map(is_word, column))):
            return _typed(column)
    return None


def _column_labels(sheet: Sheet, left: int) -> Labels:
    """A header may leave out the names of the columns of labels, but none of the others."""
    names, count = sheet.names, sheet.width - left
    if len(names) >= sheet.width:
        names = names[left:]
    elif len(names) >= count > 0 and not names_labels(names[0]):
        names = names[-count:]
    else:
        return None
    return _typed(names) if names and all(names) else None
