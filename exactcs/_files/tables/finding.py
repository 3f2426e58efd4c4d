"""The one rule: the matrix is the one full rectangle of numbers, with any words above, below and beside it.

1. A line of words is text, and any other line is a row. Between blanks, a sentence may mention a number.
2. Text above the rows is titles, and the header if it is as wide as they are. Text below them is a footer,
   unless it is as wide as they are. Text between them starts another matrix.
3. First columns of words label the rows. Last columns of words are notes.
4. A first row or column of numbers is labels only where pandas and R put them. If it may be a count, an id,
   a size or a total, the user is asked (`doubts`).
5. All that is left is the rectangle. The caller reads every cell of it, or refuses the file with that line.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse, islice, pairwise, takewhile

from exactcs._files.entries.plain_rows import is_bare
from exactcs._files.grids import Grid, Labels, Line, Table, as_typed, without_columns
from exactcs._files.source import Request
from exactcs._files.tables.doubts import first_row_is_header, label_columns, refuse_other_layouts
from exactcs._files.tables.sheets import with_columns
from exactcs._files.tables.words import (
    are_distinct,
    is_datum,
    is_doubtful,
    is_heading,
    is_note,
    is_symbol,
    is_word,
    names_labels,
    series_of,
)
from exactcs._files.text import log, note_skipped


def find_table(whole: Grid, request: Request) -> Table:
    """The table's entries are lines of cells. Those of a design may differ in length."""
    grid, names = with_columns(whole, request)
    if grid.margins == "possible":
        names, rows = _header_and_rows(grid, names, request)
        left = label_columns(grid, names, rows, request) if request.labels is None else request.labels
        refuse_other_layouts(names, rows, request)
    else:
        has_header = bool(request.header) and grid.margins == "none" and not names
        names = list(grid.lines[0].cells if has_header else names or grid.column_labels or ())
        rows = grid.lines[has_header:][: request.max_rows]
        left = (request.labels if grid.margins == "none" else request.label_columns) or 0
    if left:
        log.info("read the first %s as the rows' names", "column" if left == 1 else f"{left} columns")
    labels = _row_labels(rows, left) or (grid.row_labels and grid.row_labels[: len(rows)])
    labels = labels or (_labels_left_out(whole, rows) if request.columns else None)
    return Table(without_columns(rows, left), labels, _column_labels(names, rows, left))


class _Lines:
    """Tells the text of a grid from its rows, by comparing each line with a typical row."""

    def __init__(self, grid: Grid, request: Request) -> None:
        lines = [cells for _, cells in grid.lines[:200]]
        count = min(request.max_rows or 8, 8) + 1
        rows = list(islice(filterfalse(is_note, lines), count)) or lines
        self.typical = list(rows[len(rows) // 2]) or [""]
        self.width = _end_of_numbers(self.typical) or len(self.typical)
        is_labelled, is_column = is_word(self.typical[0]), request.wanted == "vector" and self.width == 1
        self._may_have_sentences = not (grid.separator or is_labelled)
        self._fewest_words = 3 if is_column else 1  # for "about 1.5" and "broken" are results

    def is_text(self, cells: Sequence[str]) -> bool:
        """A line that may be a damaged row is none, such as "pool 3,broken" among pools."""
        if is_bare(cells) or not cells or cells[0][:1].isdigit():
            return False
        is_aligned = len(cells) == len(self.typical)
        if (is_aligned and is_datum(cells[-1]) and all(map(is_datum, cells[1:2]))) or not is_note(cells):
            return False
        if len(cells) > 2 and all(map(is_datum, cells[:3])):  # such as i, before a note
            return False
        if any(map(is_doubtful, cells)):
            return self._is_sentence(cells) and ("=" in cells or not is_aligned)
        label, first, *second = map(_series, [self.typical[0], *cells[:2]])
        return not ("0" in label and first == label and second != [label])

    def is_footer(self, cells: Sequence[str]) -> bool:
        is_unlike = len(cells) < self.width or len(cells) > len(self.typical) == 1
        may_be_entries = all(map(is_symbol, cells))
        return self.is_text(cells) and not may_be_entries and (is_unlike or self._is_sentence(cells))

    def _is_sentence(self, cells: Sequence[str]) -> bool:
        has_words = "=" in cells or any(is_word(cell) and not is_symbol(cell) for cell in cells)
        return self._may_have_sentences and has_words and len(cells) >= self._fewest_words


def _series(label: str) -> str:
    """The wells of a plate are one series, as A1 and B2."""
    return series_of(re.sub(r"^[A-P](?=\d)", "A", label))


def _header_and_rows(grid: Grid, names: list[str], request: Request) -> tuple[list[str], list[Line]]:
    """The header, if its `names` are not known already, and the rows without their notes."""
    lines, judge = grid.lines, _Lines(grid, request)
    above = [] if names else [list(cells) for _, cells in takewhile(lambda x: judge.is_text(x.cells), lines)]
    wide = [k for k, cells in enumerate(above) if len(cells) >= max(judge.width, 2) and grid.separator]
    start = wide[0] + 1 if wide else len(above)  # under a header, every line is a row
    if start:  # pandas may print the name of its index under the header
        is_index_name = start > 1 and len(above[start - 1]) == 1 < len(above[start - 2]) == judge.width - 1
        names = above[start - 1 - is_index_name]
    rows = lines[start:][: request.max_rows and request.max_rows + 1]
    while rows and judge.is_footer(rows[-1].cells):
        rows.pop()
    if grid.separator and request.wanted != "design":
        rows = _without_notes(rows, names)
    while rows and first_row_is_header(names, rows, request):
        has_index_name = len(rows) > 2 and len(rows[1].cells) == 1 < len(rows[0].cells) < judge.width
        names, rows, start = list(rows[0].cells), rows[1 + has_index_name :], start + 1 + has_index_name
        request = replace(request, header=None if request.header else False)  # it may have been a title
    note_skipped(lines[:start] + ([] if request.max_rows else lines[start + len(rows) :]))
    return names, rows[: request.max_rows]


def _without_notes(rows: list[Line], names: list[str]) -> list[Line]:
    """A column holds entries if any row has a number there, or if it is named like the one before it."""
    ends = {cells[-1][0] for _, cells in rows if isinstance(cells, list)}
    if not rows or (ends <= set("+-.0123456789") and len(names) <= len(rows[0].cells)):
        return rows
    numbers = right = max((_end_of_numbers(cells) for _, cells in rows), default=0)
    most = len(names) if len(rows) == 1 else min(len(names), right + 1)  # one is enough to show a gap
    while 0 < right < most and series_of(names[right]) == series_of(names[right - 1]):
        right += 1
    notes = [cell for _, cells in rows if len(cells) > right for cell in cells[right:] if cell]
    # A first line such as "Run,4,today" is no row with a note.
    is_title = is_word(rows[0].cells[0]) and all(len(cells) <= right for _, cells in rows[1:])
    are_notes = not (is_title or all(map(is_symbol, notes)))
    if names[right:]:  # "well" names labels, which must come first if they are to be kept
        are_notes = not any(name and is_heading(name) for name in names[right:])
    if notes and right > 1 and are_notes:
        log.info("skipped the notes after column %d", right)
    elif notes or numbers == right:
        return rows
    return [Line(number, [*cells, *[""] * (right - numbers)][:right]) for number, cells in rows]


def _end_of_numbers(cells: Sequence[str]) -> int:
    if not isinstance(cells, list):  # a row of plain decimals
        return len(cells)
    places = range(len(cells), 0, -1)
    return next((k for k in places if (cell := cells[k - 1]) and (not is_word(cell) or is_datum(cell))), 0)


def _row_labels(rows: list[Line], count: int) -> Labels:
    """Of several columns of labels, the first that tells the rows apart, with words before numbers."""
    cells = [[cells[0]] if count == 1 and cells else cells[:count] for _, cells in rows if count]
    columns = [tuple(map(as_typed, column)) for column in zip(*cells, strict=False)]
    if len(columns) > 1:
        distinct = sorted(filter(are_distinct, columns), key=lambda column: not all(map(is_word, column)))
        columns = distinct or [tuple(map(" ".join, zip(*columns, strict=True)))]
    return columns[0] if columns and any(columns[0]) else None


def _labels_left_out(whole: Grid, rows: list[Line]) -> Labels:
    """Rows keep their labels even if `columns` picks only numbers, lest they be matched by position."""
    lines = dict(whole.lines)
    header = [cells for number, cells in whole.lines if rows and number < rows[0].number][-1:] or [()]
    for k, column in enumerate(zip(*(lines[number] for number, _ in rows), strict=False)):
        if column == tuple(cells[0] for _, cells in rows):
            break
        is_named = any(map(names_labels, header[0][k : k + 1]))
        if are_distinct(column) and (is_named or all(map(is_word, column))):
            return tuple(map(as_typed, column))
    return None


def _column_labels(names: list[str], rows: list[Line], left: int) -> Labels:
    """A header may leave out the names of the columns of labels, but none of the others."""
    count = max((len(cells) for _, cells in rows), default=0) - left
    is_short = count <= len(names) < count + left and not (names and names_labels(names[0]))
    names = names[-count:] if is_short else names[left : left + count]
    return tuple(map(as_typed, names)) if 0 < len(names) == count and all(names) else None


def sections(grid: Grid, request: Request, at_gaps: bool = True) -> list[Grid]:
    """The tables, of two rows or more each, that titles or blank lines part; else the grid alone.

    Without `at_gaps`, blank lines part only rows of different widths.
    """
    if not grid.may_stack:
        return [grid]
    judge, starts, heights, last = _Lines(grid, request), [0], [0], 0
    for k, (number, cells) in enumerate(grid.lines):
        if judge.is_text(cells):
            continue
        is_new = at_gaps or k > last + 1 or len(cells) != len(grid.lines[last].cells)
        if heights[-1] and number > grid.lines[last].number + 1 and is_new:
            starts.append(last + 1)
            heights.append(0)
        heights[-1] += 1
        last = k
    if len(starts) == 1 or min(heights) < 2:
        return [grid]
    return [replace(grid, lines=grid.lines[a:b]) for a, b in pairwise([*starts, len(grid.lines)])]
