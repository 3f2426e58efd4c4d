"""Telling the rows of a table from the text above, below and between them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from exactcs._files.grids import Grid, Line, as_typed
from exactcs._files.source import Request
from exactcs._files.tables.words import is_datum, is_doubtful, is_note, is_symbol, is_word, series_of
from exactcs._files.text import log

_SAMPLE = 100  # rows, from which a typical one is taken


class TypicalRow:
    """The middle row of a table. It shows how wide the rows are, and where they have their numbers."""

    def __init__(self, grid: Grid, request: Request) -> None:
        first, *others = grid.lines[: _SAMPLE + 1]
        with_numbers = (cells for _, cells in grid.lines if any(map(_is_entry, cells)))
        sample = list(islice(with_numbers, min(_SAMPLE, (request.max_rows or _SAMPLE) + 1)))
        rows = [cells for cells in sample if not is_note(cells)]
        rows = rows or [cells for cells in sample if cells is not first.cells] or [grid.lines[-1].cells]
        self.cells = list(rows[len(rows) // 2])
        self.width = len(self.cells)
        places = [k for k, cell in enumerate(self.cells) if _is_entry(cell)] or [0]
        self._numbers = slice(places[0], places[-1] + 1)
        self._is_separated, self._is_vector = bool(grid.separator), request.wanted == "vector"
        self._first = first.cells
        self._is_first_odd = all(len(cells) != len(first.cells) for _, cells in others)

    def is_text(self, cells: Sequence[str]) -> bool:
        """Whether a line is a title, a header or a note. One that may be a damaged row is not."""
        if not is_note(cells):
            return False
        if "=" in cells:
            return True
        may_have_notes = self._is_separated and not (cells is self._first and self._is_first_odd)
        is_aligned = len(cells) == self.width or (may_have_notes and len(cells) >= self._numbers.stop)
        if is_aligned and all(map(_is_entry, cells[self._numbers])):
            return False
        if any(map(is_doubtful, cells)):
            if self._is_vector and (self.width, len(cells)) == (1, 2):  # as in "about 1.5"
                return cells is self._first
            return not (len(cells) == self.width or self._is_label(cells[0]))
        is_numbered = re.search(r"\d", cells[0]) and _series(cells[0]) not in map(_series, cells[1:2])
        return not (is_numbered and self._is_label(cells[0]))

    def _is_footer(self, cells: Sequence[str]) -> bool:
        """Under the rows, symbols are entries, and so are words that line up with the columns."""
        is_lone_word = len(cells) == 1 < self.width and len(cells[0]) > 1
        is_prose = any(not is_symbol(x) if is_word(x) else x.isdigit() or x == "=" for x in cells)
        if not (self.is_text(cells) and (is_prose or is_lone_word)):
            return False
        if is_word(label := as_typed(self.cells[0])) and not is_datum(label):
            return len(cells) != self.width and not (cells[1:] and all(map(is_datum, cells[1:])))
        return len(cells) != self.width or self.width == 1 or not self._is_separated

    def header_in(self, text: list[Line]) -> Line | None:
        """The last line that is wide enough. Under it, pandas may put the name of its index."""
        wide = [line for line in text[-2:] if len(line.cells) >= self.width - 1]
        return (wide or text)[-1] if text else None

    def _is_label(self, cell: str) -> bool:
        return self._numbers.start > 0 and _series(cell) == _series(self.cells[0])

    def start_of_rows(self, lines: list[Line], header: Line | None) -> int:
        """Under the header of a list of results, a label alone is a row whose result is missing."""
        start = next((k for k, line in enumerate(lines) if not self.is_text(line.cells)), len(lines))
        if self._is_vector and self._is_separated and self._numbers.start:
            wide = [
                k + 1 for k in range(start) if len(lines[k].cells) > 1 and all(map(is_word, lines[k].cells))
            ]
            first = wide[-1] if wide else 0 if header else start
            return first if all(len(cells) == 1 for _, cells in lines[first:start]) else start
        return start

    def without_footer(self, lines: list[Line]) -> list[Line]:
        end = len(lines)
        while end and self._is_footer(lines[end - 1].cells):
            end -= 1
        return lines[:end]


def _is_entry(cell: str) -> bool:
    return is_datum(cell) or (bool(cell) and not is_word(cell))


def _series(label: str) -> str:
    """The wells of a plate are one series, as A1 and B2."""
    return series_of(re.sub(r"^[A-P](?=\d)", "A", label))


def note_skipped(lines: list[Line]) -> None:
    for line in lines[:5]:
        log.info("skipped line %d as a title, header or note", line.number)
    if lines[5:]:
        log.info("skipped %d more such lines, up to line %d", len(lines) - 5, lines[-1].number)


def sections(grid: Grid, request: Request, at_gaps: bool = True) -> list[Grid]:
    """The tables, of two rows or more each, that titles or blank lines part; else the grid alone.

    Without `at_gaps`, blank lines part only rows of different widths.
    """
    if not grid.may_stack:
        return [grid]
    typical, starts, heights, last = TypicalRow(grid, request), [0], [0], 0
    for k, (number, cells) in enumerate(grid.lines):
        if typical.is_text(cells):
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
