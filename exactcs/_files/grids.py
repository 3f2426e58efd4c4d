"""Rows of cells that are still text, as the formats deliver them, and the table that is found in them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, TypeVar

from exactcs._files.entries.decimals import is_real_number, whole_number
from exactcs._support.errors import ExactCSError

Labels = tuple[str, ...] | None
Name = TypeVar("Name", bound=Hashable)
Partner = TypeVar("Partner")


@dataclass(frozen=True)
class Table:
    """What every reader finds: the entries, and the labels of their rows and columns, as they were typed."""

    entries: Any
    row_labels: Labels = None
    column_labels: Labels = None

    def transpose(self) -> "Table":
        return Table(self.entries.transpose(), self.column_labels, self.row_labels)


class Respelt(str):
    """A cell in the spelling in which it is read, which remembers how it was typed in case it is a label."""

    typed: str


def respelt(cell: str, spelling: str) -> str:
    if spelling == cell:
        return cell
    result = Respelt(spelling)
    result.typed = as_typed(cell)
    return result


def as_typed(cell: str) -> str:
    return cell.typed if isinstance(cell, Respelt) else cell


class Line(NamedTuple):
    number: int
    cells: Sequence[str]


@dataclass(frozen=True)
class Grid:
    """The rows need not be of one length, for they may be the blocks of a design."""

    lines: list[Line]
    #: Whether titles, a header and row labels may be among the lines, cannot be, or have been taken off.
    margins: Literal["possible", "none", "removed"] = "none"
    separator: str = ""
    #: Gaps in the line numbers may part one matrix from the next.
    may_stack: bool = False
    #: The lines may be one list that was too long for a line.
    may_wrap: bool = False
    #: The layout marks a first column of labels, as R and pandas do.
    marks_labels: bool = False
    #: The labels that the format has taken off.
    row_labels: Labels = None
    column_labels: Labels = None

    def mapped(self, change: Callable[[str], str]) -> "Grid":
        lines = [Line(number, list(map(change, cells))) for number, cells in self.lines]
        return replace(self, lines=lines, margins="none" if self.margins == "possible" else self.margins)

    def transposed(self) -> "Grid":
        require_rectangle(self.lines)
        columns = zip(*(line.cells for line in self.lines), strict=True)
        return Grid([Line(self.lines[0].number, column) for column in columns], self.margins)


def require_rectangle(lines: list[Line]) -> None:
    if not lines or not lines[0].cells:
        raise ExactCSError("the file holds no numbers")
    first, width = lines[0].number, len(lines[0].cells)
    for number, cells in lines:
        if len(cells) != width:
            raise ExactCSError(f"line {number} has {len(cells)} entries, but line {first} has {width}")


def without_columns(lines: list[Line], count: int) -> list[Line]:
    return [Line(number, cells[count:]) for number, cells in lines] if count else lines


def require_shape_as_stated(lines: list[Line], shape: Sequence[int]) -> None:
    require_rectangle(lines)
    if (len(lines), len(lines[0].cells)) != tuple(shape):
        raise ExactCSError(
            f"line {lines[0].number}: the matrix is said to be {shape[0]}×{shape[1]}, "
            f"but it is {len(lines)}×{len(lines[0].cells)}"
        )


def folded(cells: Sequence[str], shape: Sequence[int], by_rows: bool, number: int) -> list[Line]:
    """The matrix whose entries are listed, on line `number`, row by row or column by column."""
    rows, columns = shape
    if not cells or rows * columns != len(cells):
        raise ExactCSError(f"line {number}: {len(cells)} entries cannot fill a {rows}×{columns} matrix")
    return [
        Line(number, cells[i * columns : (i + 1) * columns] if by_rows else cells[i::rows])
        for i in range(rows)
    ]


def side_by_side(panels: Iterable[list[Line]]) -> list[Line]:
    """The matrix that was printed a few columns at a time."""
    first, *others = panels
    require_rectangle(first)
    rows = [list(line.cells) for line in first]
    for panel in others:
        require_rectangle(panel)
        if len(panel) != len(rows):
            raise ExactCSError(
                f"line {panel[0].number}: these columns have {len(panel)} rows, not {len(rows)}"
            )
        for row, line in zip(rows, panel, strict=True):
            row += line.cells
    return [Line(line.number, row) for line, row in zip(first, rows, strict=True)]


def complex_cell(real: str, imaginary: str) -> str:
    """One cell for a number that is given as two."""
    if not (is_real_number(real) and is_real_number(imaginary)):
        return f"complex({real},{imaginary})"
    return f"{real}{'' if imaginary[0] in '+-' else '+'}{imaginary}i"


def naturals(line: Line, count: int | None = None) -> list[int]:
    numbers = [x for cell in line.cells if (x := whole_number(cell)) is not None and x >= 0]
    if len(numbers) != len(line.cells) or count not in (None, len(numbers)):
        raise ExactCSError(f"line {line.number} should hold {count or 'only'} whole numbers")
    return numbers


def lone_lines(lines: Sequence[Iterable[Hashable]]) -> int:
    """How many of the first lines share nothing with any other, as a title or a header does."""
    counts = Counter(item for line in lines for item in set(line))
    return next((k for k, line in enumerate(lines) if any(counts[item] > 1 for item in line if item)), 0)


def require_pairs(lines: list[Line], what: str) -> None:
    for number, cells in lines:
        if len(cells) < 2 or not (cells[0] and cells[1]):
            raise ExactCSError(f"line {number} should have {what}")


def grouped(pairs: Iterable[tuple[Name, Partner]]) -> dict[Name, list[Partner]]:
    """The partners of each first item, in the order in which they come."""
    groups = defaultdict(list)
    for first, second in pairs:
        groups[first].append(second)
    return groups


def inverted(lists: Iterable[Iterable[Name]]) -> dict[Name, list[int]]:
    """For each item, the positions of the lists that have it."""
    return grouped((item, k) for k, items in enumerate(lists) for item in items)
