"""Numbers at the edge of a table that may be no part of it: counts, sizes, ids and totals.

They are passed over only where pandas or R would have put a label. Anywhere else the user is asked.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NoReturn

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.grids import Grid, Line
from exactcs._files.source import AmbiguousError, Request
from exactcs._files.tables.words import (
    NUMBERING,
    are_alike,
    are_distinct,
    are_root_symbols,
    increases,
    is_count,
    is_datum,
    is_heading,
    is_symbol,
    is_word,
    names_labels,
)
from exactcs._support.errors import brief

_POSITIONS = re.compile(r"(?i)(i|rows?|r),(j|col(umn)?s?|c),(x|v|val(ue)?s?|data|entry)")
_TOTALS = re.compile(r"(?i)((grand|row|column) )?(totals?|sums?|mean|average):?|All")


class LabelsInDoubtError(AmbiguousError):
    """A column may be labels or data. A reader that can verify its result may try both."""


@dataclass(frozen=True)
class Sheet:
    """The rows of a grid, with their labels still on, and the header above them."""

    grid: Grid
    request: Request
    header: Line | None
    rows: list[Line]
    width: int

    @cached_property
    def names(self) -> list[str]:
        return list(self.header.cells) if self.header else []

    def column(self, k: int) -> list[str]:
        return [cells[k] if k < len(cells) else "" for _, cells in self.rows]


def first_row_is_header(sheet: Sheet) -> bool:
    """For a first row that is not all words."""
    request, (number, first) = sheet.request, sheet.rows[0]
    doubt = ""
    if len(sheet.rows) > 1 and not len(sheet.names) == sheet.width > 1:
        if _numbers_the_columns(sheet):
            return True
        doubt = _doubt_about_first_row(sheet) if len(first) == sheet.width else ""
    if doubt and request.header is None:
        skip = f"if it is a header, give {request.option('skip_rows', number)}, and else put one above it"
        advice = skip if request.wanted == "vector" else request.either("header")
        raise AmbiguousError(f"line {number} is ambiguous: {doubt}; {advice}")
    # Under a title the user may mean a header that is taken already, so a row with numbers in it stays.
    return bool(request.header and (doubt or not sheet.header or not any(map(is_number, first))))


def _numbers_the_columns(sheet: Sheet) -> bool:
    (number, first), *rows = sheet.rows
    if len(rows) > 1 and len(rows[0].cells) == 1 < sheet.width:  # the name of pandas's index
        rows = rows[1:]
    corner, names = "".join(first[: sheet.request.labels or 1]), first[sheet.request.labels or 1 :]
    is_one_row = sheet.request.wanted == "vector" and len(rows) == 1 < len(first) - 1
    if (
        is_one_row
        and len(rows[0].cells) == len(first)
        and is_count(first[is_heading(corner) :], in_any_order=True)
    ):
        return True
    if len(first) == sheet.width and corner and not names_labels(corner):
        return False
    labels = [cells[0] for _, cells in rows]
    if not corner and is_count(names) and is_count(labels):
        return True
    if not all(labels) or any(len(cells) != sheet.width for _, cells in rows):
        return False
    if len(first) != sheet.width:  # R and pandas print no corner
        are_labels = is_count(labels) or all(map(is_word, labels))
        are_labels = are_labels or (number in sheet.grid.indented and increases(labels))
        return len(first) == sheet.width - 1 and is_count(first) and are_labels
    if not corner:
        return is_count(names) or is_count(labels) or all(map(is_word, labels))
    is_corner = corner not in labels and not are_alike([corner, *labels]) and not corner[-1].isdigit()
    return is_corner and sheet.request.header is not False and len(names) > 1 and increases(names)


def _doubt_about_first_row(sheet: Sheet) -> str:
    """Why it may be a header, or ""."""
    first, *rows = (cells for _, cells in sheet.rows)
    left = sheet.request.labels or int(is_word(first[0]) and not is_datum(first[0]))
    corner, names = "".join(first[:left]), first[left:]
    labels = [row[0] for row in rows]
    is_odd = is_word(corner) and first[0] not in labels and not are_alike([first[0], *labels])
    is_numbered = corner[-1:].isdigit() and not names_labels(corner)
    may_be_names = is_odd or (are_distinct(names) and len(first) > 1)
    if names and all(is_word(name) and is_datum(name) for name in names) and may_be_names and not is_numbered:
        return f"{names[0]} may name a column or be the imaginary unit"
    if is_odd and sheet.request.wanted != "vector" and len(names) > 1 and set(names) != {"0", "1"}:
        are_ids = increases(names) or (names_labels(corner) and are_distinct(names))
        if is_count(names) or (are_ids and _are_unlike_a_count(row[left:] for row in rows)):
            return "its numbers may name the columns or be a row"
    if sheet.request.wanted != "matrix" or is_word(corner):
        return ""
    if is_count(first):
        is_as_pandas = (sheet.grid.separator and sheet.width > 2) or (
            sheet.width > 1 and len(rows) > 1 and all("." in cell for row in rows for cell in row)
        )
        is_large = sheet.width > 3 and len(rows) > 1
        if (first[0] == "0" and is_as_pandas) or (is_large and _are_unlike_a_count(rows)):
            return f"{', '.join(first[:3])}, … may number the columns or be a row"
    return "it may give the size of the matrix or be a row" if _may_be_size(first, rows) else ""


def _are_unlike_a_count(rows: Iterable[Sequence[str]]) -> bool:
    """Whether the numbers are all 0 and ±1, or all have decimal places."""
    rows = list(rows)
    are_signs = all(whole_number(cell) in (0, 1, -1) for row in rows for cell in set(row))
    return are_signs or all("." in cell for row in rows for cell in row)


def _may_be_size(first: Sequence[str], rows: list[Sequence[str]]) -> bool:
    """As the rows and columns of a table, or as the size line of Matrix Market without its banner."""
    if len(first) != 3 or first[2] != str(len(rows)):
        return list(first) == [str(len(rows)), "2"] and len(rows) > 2
    positions = {tuple(whole_number(cell) or 0 for cell in row[:2]) for row in rows if len(row) == 3}
    n, m = (whole_number(cell) or 0 for cell in first[:2])
    return len(positions) == len(rows) > 2 and all(0 < i <= n and 0 < j <= m for i, j in positions)


def label_columns(sheet: Sheet) -> int:
    """How many of the first columns label the rows. A design has one at most."""
    most = min(sheet.width - 1, 1) if sheet.request.wanted == "design" else sheet.width - 1
    for k in range(most if sheet.rows else 0):
        is_label = _is_label(sheet, k)
        if k == 0 and not is_label and sheet.request.wanted == "vector" and sheet.width == 2:
            is_label = _numbers_the_results(sheet, is_in_doubt=is_label is None) or is_label
        if is_label is None and not (sheet.request.wanted == "vector" and sheet.request.columns):
            ask_about(sheet.column(k), sheet.request, k)
        if not is_label:
            return k
    return most if sheet.rows else 0


def ask_about(labels: list[str], request: Request, k: int = 0) -> NoReturn:
    shown = ", ".join(map(brief, labels[:3])) + ", …" * (len(labels) > 3)
    advice = request.either("row_labels")
    if request.wanted == "vector":
        advice = f"pick the columns with {request.option('columns')}, or for decimal commas give --decimal ,"
    elif k:
        advice = f"give {request.option('label_columns', k + 1)} or label_columns={k}"
    column = f"column {k + 1}" if k else "the first column"
    raise LabelsInDoubtError(f"{column} is ambiguous: {shown} may label the rows or be entries; {advice}")


def _is_label(sheet: Sheet, k: int) -> bool | None:
    """None if it is in doubt."""
    is_aligned = len(sheet.names) == sheet.width or (len(sheet.names) > 1 and bool(sheet.grid.separator))
    is_short = len(sheet.names) == sheet.width - 1
    names = sheet.names[k:] if is_aligned and not (is_short and k) else []
    stands_apart = len(names) > 1 and not are_alike(names)
    first = sheet.rows[0].cells[k : k + 1]
    if k and not stands_apart and not any(map(is_word, first)):
        return False
    column = sheet.column(k)
    if all(map(is_word, column)) and not (any if k else all)(map(is_datum, column)):
        is_one_row = len(column) == 1 and sheet.request.wanted == "vector"
        if is_one_row and len(names) == sheet.width - k and not stands_apart:
            return False  # under a name like the others, it is an entry that is not understood
        are_symbols = all(map(is_symbol, column)) and (
            k or not are_distinct(column) or any(re.search(r"[*^+]\S", cell) for cell in column)
        )
        return (stands_apart and not is_short) or not (are_symbols or are_root_symbols(column)) or None
    if names and names[0].lower() in NUMBERING:
        if not names[0] and not k and len(names) >= sheet.width:  # a corner, unless an entry is missing
            return is_count(column) or not all(map(is_datum, names[1:])) or None
        is_id = names[0].lower() in ("id", "index") and are_distinct(column) and all(map(str.isdigit, column))
        if is_id or (not k and is_count(column)):
            return True
        return None if k or are_distinct(column) else False
    if not k and all(number in sheet.grid.quoted for number, _ in sheet.rows) and column[0].isdigit():
        return True
    if names and len(sheet.names) >= sheet.width:
        is_odd = names_labels(names[0]) and not all("/" in name for name in names)  # as units have
        is_odd = is_odd or (len(names) > 2 and are_alike(names[1:])) or _is_long_count(column)
        is_like_ids = not k or (all(map(str.isdigit, column)) and max(map(len, column)) > 1 < len(column))
        return None if stands_apart and is_odd and is_like_ids and are_distinct(column) else False
    return False if k else _is_unnamed_label(sheet, column)


def _is_unnamed_label(sheet: Sheet, column: list[str]) -> bool | None:
    """R and pandas leave the corner out of a header. But a title may have as many words by chance."""
    if sheet.width == 2 and "dtype:" in sheet.grid.lines[-1].cells:  # a Series of pandas
        return True
    if sheet.header is None or len(sheet.names) != sheet.width - 1:
        is_large = sheet.request.wanted == "matrix" and len(column) > 3 and sheet.width > 2
        may_be_count = is_large and is_count(column)
        return None if may_be_count and _are_unlike_a_count(cells[1:] for _, cells in sheet.rows) else False
    if all(map(whole_number, sheet.names)) and not increases(column):  # the size of the matrix, perhaps
        return False
    is_series = len(sheet.names) > 1 and (are_alike(sheet.names) or bool(sheet.grid.separator))
    if is_series or sheet.header.number in sheet.grid.indented | sheet.grid.quoted:
        if is_count(column) or (is_series and increases(column)):
            return True
        return None if is_series or increases(column) else False
    return None if _is_long_count(column) or (len(column) > 3 and increases(column)) else False


def _is_long_count(column: list[str]) -> bool:
    """A column 0, 1 is as likely to be data."""
    return is_count(column) and column[-1] not in ("0", "1")


def _numbers_the_results(sheet: Sheet, is_in_doubt: bool) -> bool:
    """Two columns are no vector, unless the first labels the second. But 1,5 may be one number."""
    is_named = len(sheet.names) == 2
    if sheet.request.columns or (is_named and is_heading(sheet.names[0])):
        return True
    if sheet.grid.separator == "," and not is_named and all(map(str.isdigit, sheet.column(1))):
        return False
    is_numbered = len(sheet.rows) > 2 and is_count(sheet.column(0), in_any_order=True)
    return is_numbered or (is_in_doubt and len(sheet.grid.lines) > 2)


def refuse_other_layouts(sheet: Sheet, left: int) -> None:
    """A header or a label may show that the rectangle is not just a matrix."""
    request, names, rows = sheet.request, sheet.names, [cells for _, cells in sheet.rows]
    is_short = 1 < len(names) < sheet.width - max(left, 1) and are_alike(names)
    is_long = len(names) > sheet.width > 1 and are_alike(names[1:]) and bool(sheet.grid.separator)
    fault = ""
    if _POSITIONS.fullmatch(",".join(names[-3:])):
        fault = "says that it lists entries by position: save it as Matrix Market"
    elif (is_short or is_long) and request.wanted in ("matrix", "hadamard"):
        is_rectangle = all(len(cells) == sheet.width for cells in rows)
        fault = f"names {len(names)} columns, but the rows have {sheet.width}" * is_rectangle
    if fault and request.labels is None:
        advice = f"to read it all as a table, give {request.option('row_labels', False)}"
        raise AmbiguousError(f"its header {fault}; {advice}")
    label = rows[-1][0] if len(rows) > 1 and request.max_rows is None else ""
    if _TOTALS.fullmatch(label) and _is_total(label, list(zip(*rows, strict=False))[max(left, 1) :]):
        raise AmbiguousError(
            f"the last row, {brief(label)}, may sum up the others: give "
            f"{request.option('max_rows', len(rows) - 1)} to leave it out, or max_rows={len(rows)} to keep it"
        )
    name = names[-1] if len(names) >= sheet.width - 1 > 1 and not request.columns else ""
    if sheet.header and _TOTALS.fullmatch(name) and _is_total(name, [cells[left:] for cells in rows]):
        raise AmbiguousError(
            f"the last column, {brief(name)}, may sum up the others: "
            f"leave it out with {request.option('columns')}, "
            f"or to keep it give {request.option('skip_rows', sheet.header.number)}"
        )


def _is_total(name: str, lines: Sequence[Sequence[str]]) -> bool:
    """A name such as "sum" may be that of any row, so then most of the lines must end in about that."""

    def may_sum_up(cells: Sequence[str]) -> bool:
        try:
            *others, last = (float(cell.replace(",", ".")) for cell in cells)
        except ValueError:
            return True
        room = 0.02 * sum(map(abs, others)) + 0.01
        return any(abs(last - sum(others) / count) <= room / count + 0.05 for count in (1, len(others) or 1))

    return not re.search("(?i)sum|mean|average", name) or 4 * sum(map(may_sum_up, lines)) > 3 * len(lines)
