"""A table whose lines move from the body to the head and the tail, as they are found not to be data."""

from collections.abc import Sequence
from itertools import takewhile

from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.words import (
    IsDatum,
    are_alike,
    are_root_symbols,
    is_doubtful,
    is_note,
    is_symbol,
    is_word,
)


class Table:
    def __init__(self, grid: Grid, is_datum: IsDatum, request: Request) -> None:
        self.grid, self.is_datum, self.request = grid, is_datum, request
        self.head: list[Line] = []
        self.body = grid.lines
        self.tail: list[Line] = []
        rows = [line for line in self.body if not is_note(line.cells, is_datum)] or self.body
        self._typical = rows[len(rows) // 2].cells if rows else [""]
        self.width = len(self._typical)

    @property
    def header(self) -> Line | None:
        """The line above the body that can name its columns. pandas may put the index's name between."""
        wide = [line for line in self.head[-2:] if len(line.cells) >= self.width - 1]
        return (wide or self.head)[-1] if self.head else None

    @property
    def names(self) -> list[str]:
        return list(self.header.cells) if self.header else []

    def take_notes(self) -> None:
        titles = list(takewhile(lambda line: self.is_title(line.cells), self.body))
        rest = self.body[len(titles) :]
        end = len(rest) - len(list(takewhile(lambda line: self._is_footer(line.cells), reversed(rest))))
        self.head, self.body, self.tail = self.head + titles, rest[:end], rest[end:] + self.tail

    def take_first_row(self) -> None:
        self.head, self.body = [*self.head, self.body[0]], self.body[1:]
        self.take_notes()

    def is_title(self, cells: Sequence[str]) -> bool:
        if not is_note(cells, self.is_datum) or self._is_row_of_named_numbers(cells):
            return False
        if "=" in cells or not any(is_doubtful(cell, self.is_datum) for cell in cells):
            return True
        if self.request.wanted == "vector" and self.width == 1 and len(cells) == 2:  # as in "about 1.5"
            return cells is self.grid.lines[0].cells
        # With numbers in it, it may be a damaged row: one of full width, or one with a label like the rest.
        return len(cells) != self.width and not are_alike([cells[0], self._typical[0]])

    def _is_row_of_named_numbers(self, cells: Sequence[str]) -> bool:
        """As "i, j" or "p0, I, I". Under a label, the names in a header would differ."""
        if len(cells) == self.width and all(map(self.is_datum, cells)):
            return True
        names = cells[1:]
        return len(cells) == self.width and len(set(names)) < len(names) and all(map(self.is_datum, names))

    def _is_footer(self, cells: Sequence[str]) -> bool:
        is_word_alone = len(cells) == 1 < self.width and len(cells[0]) > 1 and not are_root_symbols(cells)
        if not self.is_title(cells) or (all(is_symbol(cell) for cell in cells if cell) and not is_word_alone):
            return False
        if self.width > 1 and is_word(self._typical[0]):  # among labelled rows, only a sentence is a note
            return len(cells) != self.width and not (cells[1:] and all(map(self.is_datum, cells[1:])))
        is_sentence = (self.width == 1 or not self.grid.separator) and all(
            is_word(cell) for cell in cells if cell
        )
        return len(cells) != self.width or is_sentence
