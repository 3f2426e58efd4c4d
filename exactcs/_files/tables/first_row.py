"""Whether a first row that is not all words is a header."""

from collections.abc import Sequence

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.tables.table import Table
from exactcs._files.tables.words import (
    are_alike,
    are_names_with_units,
    are_unlike_a_count,
    increases,
    is_count,
    is_word,
    names_labels,
)
from exactcs._support.errors import ExactCSError

ASK_HEADER = "give header=True (--header) or header=False (--no-header)"


def first_row_is_header(table: Table) -> bool:
    """It is one if its layout shows it, or if the user says so. If it may be one, the user is asked."""
    is_named = len(table.names) == table.width > 1
    can_be_header = len(table.body) > 1 and not is_named
    if can_be_header and _is_laid_out_as_header(table):
        return True
    doubt = _doubt(table) if can_be_header else ""
    if table.request.header is None and doubt:
        raise ExactCSError(f"line {table.body[0].number} is ambiguous: {doubt}; {ASK_HEADER}")
    if not table.request.header:
        return False
    if not table.head or doubt:
        return True
    # The user may mean a line that is taken already, so a row with numbers in it stays.
    cells = table.body[0].cells
    return not any(map(is_number, cells))


def _is_laid_out_as_header(table: Table) -> bool:
    (corner, *names), rows = table.body[0].cells or [""], table.body[1:]
    if len(names) + 1 == table.width and are_names_with_units([corner, *names], table.is_datum):
        return table.request.header is not False or table.request.wanted == "vector"
    if corner and not is_word(corner) and len(names) + 1 == table.width:  # a corner is a word or empty
        return False
    if len(rows) > 1 and len(rows[0].cells) == 1 < table.width:  # the name of pandas's index
        rows = rows[1:]
    labels = [line.cells[0] for line in rows if line.cells]
    if not corner and is_count(names) and is_count(labels):
        return True
    if not all(labels) or any(len(line.cells) != table.width for line in rows):
        return False
    are_labels = is_count(labels) or all(map(is_word, labels))
    if len(names) + 2 == table.width:  # R and pandas print no corner
        is_indented = table.body[0].number in table.grid.indented
        return is_count([corner, *names]) and (are_labels or (is_indented and increases(labels)))
    if len(names) + 1 != table.width:
        return False
    if not corner:
        return are_labels or is_count(names)
    is_odd = (
        is_word(corner)
        and names_labels(corner)
        and not any(map(str.isdigit, corner))
        and not are_alike([corner, *labels])
    )
    return is_odd and len(names) > 1 and increases(names) and table.request.header is not False


def _doubt(table: Table) -> str:
    """Why the row may be a header, or ""."""
    first, *rows = (line.cells for line in table.body)
    if len(first) != table.width or not all(rows):
        return ""
    if len(set(first)) == len(first) > 1 and all(is_word(cell) and table.is_datum(cell) for cell in first):
        return f"{first[0]} may name a column or be the imaginary unit"
    if is_word(first[0]) and not table.is_datum(first[0]):
        labels = [row[0] for row in rows]
        names, is_odd = first[1:], not (are_alike([first[0], *labels]) or first[0] in labels)
        if is_odd and names and all(map(is_word, names)) and all(map(table.is_datum, names)):
            return f"{names[0]} may name a column or be the imaginary unit"
        may_be_names = len(names) > 1 and names[-1] != "1" and is_odd and increases(names)
        if may_be_names and (is_count(names) or are_unlike_a_count([row[1:] for row in rows])):
            return "its numbers may name the columns or be a row"
    elif table.request.wanted == "matrix":
        is_as_pandas = first[0] == "0" and (
            (bool(table.grid.separator) and table.width > 2)
            or (table.width > 1 and len(rows) > 1 and all("." in cell for row in rows for cell in row))
        )
        is_large = table.width > 3 and len(rows) > 1
        if is_count(first) and (is_as_pandas or (is_large and are_unlike_a_count(rows))):
            return f"{', '.join(first[:3])}, … may number the columns or be a row"
        if _may_be_size(first, rows):
            return "it may give the size of the matrix or be a row"
    return ""


def _may_be_size(first: Sequence[str], rows: list[Sequence[str]]) -> bool:
    """As the rows and columns of a table, or as the size line of Matrix Market without its banner."""
    if len(first) == 2:
        return list(first) == [str(len(rows)), "2"] and len(rows) > 2
    if len(first) != 3 or first[2] != str(len(rows)):
        return False
    positions = {tuple(whole_number(cell) or 0 for cell in row[:2]) for row in rows if len(row) == 3}
    n, m = (whole_number(cell) or 0 for cell in first[:2])
    return len(positions) == len(rows) > 2 and all(0 < i <= n and 0 < j <= m for i, j in positions)
