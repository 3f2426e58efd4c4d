"""Numbers in a table that may not be what they seem: labels, a header, totals, or rows of bits such as 1001.

One rule judges a first row and a first column.
"""

import re
from collections.abc import Sequence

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

Verdict = bool | None  # None if it is in doubt
_POSITIONS = re.compile(r"(?i)(i|rows?|r),(j|col(umn)?s?|c),(x|v|val(ue)?s?|data|entry)")
_TOTALS = re.compile(r"(?i)((grand|row|column) )?(totals?|sums?|mean|average):?|All")
SIGNS = {"+": "1", "-": "-1"}


def _are_labels(cells: Sequence[str], corner: str | None, across: Sequence[str], request: Request) -> Verdict:
    """Of a first row or column of numbers. `corner` heads it, and `across` head the other rows or columns."""
    if corner is None:  # there are only the numbers to go by
        is_vector = request.wanted == "vector"
        is_like_pandas = cells[0] == "0" and (len(cells) > 2 or "." in "".join(across))
        is_long = len(cells) > (2 if is_vector else 3) or is_like_pandas
        may_count = is_long and is_count(cells, in_any_order=is_vector)
        return None if may_count and (is_vector or request.wanted == "matrix") else False
    if corner.lower() in NUMBERING:  # but an empty corner may be an entry that is missing
        is_plain = corner or is_count(cells) or is_count(across) or all(map(is_word, across))
        return True if is_plain and are_distinct(cells) else None
    is_in_series = corner in across or are_alike([corner, *across])
    if is_in_series or not are_distinct(cells):
        return False
    stands_out = (len(across) > 1 and are_alike(across)) or (len(cells) > 1 and increases(cells))
    return None if names_labels(corner) or (stands_out and not set(cells) <= {"0", "1"}) else False


def first_row_is_header(names: list[str], rows: list[Line], request: Request) -> bool:
    (number, first), below = rows[0], [cells for _, cells in rows[1:]]
    if request.header is False:
        return False
    width = next((len(cells) for cells in below[:2] if len(cells) > 1), 1)
    is_named = len(names) >= width > 1 and not all(map(is_word, first))
    verdict = _is_header(first, below, width, request) if below and not is_named else False
    if verdict is None and request.wanted == "vector":
        if len(below) == 1 and len(first) > 2:
            return True  # two rows are no vector
        raise AmbiguousError(
            f"line {number} may be a header: then give {request.option('skip_rows', number)}"
        )
    if verdict is None and request.header is None:
        raise AmbiguousError(f"line {number} is ambiguous: it may be a header; {request.either('header')}")
    # Under a title the user may mean a header that is taken already, so a row of plain data stays.
    may_be_meant = verdict is None or not names or not any(map(is_number, first))
    return bool(verdict or (request.header and may_be_meant))


def _is_header(first: Sequence[str], below: list[Sequence[str]], width: int, request: Request) -> Verdict:
    labels, left = [cells[0] for cells in below if len(cells) > 1], request.labels or 1
    if len(first) == width - 1:  # R and pandas print no corner
        return is_count(first) and (increases(labels) or (len(first) > 1 and all(map(is_word, labels))))
    if len(first) <= left:
        return False
    if all(map(is_word, first)):  # such as i and j, unless it starts with a numbered label
        return False if first[0][-1].isdigit() and not names_labels(first[0]) else None
    if not first[0] or (is_word(first[0]) and len(first) > left + 1):
        corner = "id" if first[0] and is_heading(first[0]) and first[0] not in labels else first[0]
        return _are_labels(first[left:], corner, labels, request)  # no pool is called just "pool"
    if request.wanted == "matrix" and _may_be_size(first, below):
        return None
    return _are_labels(first, None, labels, request)


def _may_be_size(first: Sequence[str], rows: list[Sequence[str]]) -> bool:
    """As the rows and columns of a table, or as the size line of Matrix Market without its banner."""
    if len(first) != 3 or first[2] != str(len(rows)):
        return list(first) == [str(len(rows)), "2"] and len(rows) > 2
    n, m = (whole_number(cell) or 0 for cell in first[:2])
    positions = [[whole_number(cell) or 0 for cell in [*row, "", ""][:2]] for row in rows]
    return len(rows) > 2 and all(0 < i <= n and 0 < j <= m for i, j in positions)


def label_columns(grid: Grid, names: list[str], rows: list[Line], request: Request) -> int:
    """How many of the first columns label the rows. Between blanks, and in a design, it is one at most."""
    width = max((len(cells) for _, cells in rows[:1000]), default=1)
    most = width - 1 if grid.separator and request.wanted != "design" else min(width - 1, 1)
    for k in range(most):
        top = "".join(rows[0].cells[k : k + 1])
        if not is_word(top) and (are_alike(names[k:width] or "x") if k else "." in top and not names):
            return k  # without a look at the whole column, which is slow
        column = [cells[k] if k < len(cells) else "" for _, cells in rows]
        verdict = _is_label_column(column, k, grid, names, width, request)
        if request.wanted == "vector" and width == 2 and not verdict:  # two columns are no vector
            is_one_number = grid.separator == "," and not names[1:] and rows[-1].cells[-1].isdigit()  # as 1,5
            verdict = bool(request.columns) or (
                verdict is None and not is_one_number and bool(rows[1:] or names[1:])
            )
        if verdict is None:
            raise label_question(column, k, request)
        if not verdict:
            return k
    return most


def _is_label_column(
    column: list[str], k: int, grid: Grid, names: list[str], width: int, request: Request
) -> Verdict:
    is_named = len(names) == width or (len(names) > width and bool(grid.separator))
    if all(map(is_word, column)) and not all(map(is_datum, column)):
        if is_named and not are_alike(names[k:width]):
            return True
        are_names = not k and are_distinct(column) and not re.search(r"[*^+]", "".join(column))
        may_be_entries = are_root_symbols(column) or (all(map(is_symbol, column)) and not are_names)
        return None if may_be_entries or (is_named and len(column) == 1) else True
    if k:
        is_numbered = is_named and all(map(str.isdigit, column))
        return is_numbered and _are_labels(column, names[k], names[k + 1 : width], request)
    is_header = len(names) > 1 and (are_alike(names) or bool(grid.separator))
    if grid.marks_labels or (is_header and len(names) == width - 1):  # as R and pandas leave out the corner
        return increases(column) or (None if are_distinct(column) and column != ["1", "0"] else False)
    if is_named or (is_header and names[0].lower() in NUMBERING):
        return _are_labels(column, names[0], names[1:width], request)
    if names and len(names) == width - 1 and increases(column) and int(column[-1]) > 1:
        return None  # a title may have as many words by chance
    return _are_labels(column, None, (), request)


def label_question(column: list[str], k: int, request: Request) -> AmbiguousError:
    shown = ", ".join(map(brief, column[:3])) + ", …" * (len(column) > 3)
    advice = request.advice if k or request.wanted == "vector" else request.either("row_labels")
    return AmbiguousError(f"column {k + 1} is ambiguous: {shown} may label the rows or be entries; {advice}")


def _are_reversed(first: str, last: str) -> bool:
    return is_heading(last) and bool(re.match("(?i)pool|well|tube", last)) and not names_labels(first)


def refuse_other_layouts(names: list[str], rows: list[Line], request: Request) -> None:
    """A header or a label may show that the rectangle is not just a matrix."""
    if len(rows) > 1 and request.max_rows is None and _TOTALS.fullmatch(label := rows[-1].cells[0]):
        raise AmbiguousError(
            f"the last row, {brief(label)}, may sum up the others: give "
            f"{request.option('max_rows', len(rows) - 1)} to leave it out, or max_rows={len(rows)} to keep it"
        )
    if not rows or request.columns or request.wanted == "design":
        return
    width = len(rows[-1].cells)
    if request.wanted == "vector" and width == len(names) == 2 and _are_reversed(*names):
        raise AmbiguousError(
            f"the labels, under {brief(names[1])}, stand after the results: put them first with "
            f"columns=[1, 0] ({request.flags.get('columns', '--columns')} 1,0)"
        )
    has_total = 2 < width <= len(names) + 1 and _TOTALS.fullmatch(names[:width][-1])
    has_too_few = 1 < len(names) < width - 1 and are_alike(names) and request.labels is None
    if has_total or has_too_few or _POSITIONS.fullmatch(",".join(names[-3:])):
        raise AmbiguousError(
            f"the header {brief(names)} is not that of a matrix alone: pick the matrix with "
            f"{request.option('columns')}, or save a list of positions as Matrix Market"
        )


def unpacked(lines: list[Line], request: Request) -> list[Line]:
    """With a cell for each bit, and a number for each sign."""
    if all(len(cells) == 1 and not cells[0].strip("+-01") for _, cells in lines):
        words = [cells[0] for _, cells in lines]
        is_long = request.wanted == "matrix" and len(words) > 1 and len(words[0]) > 3
        are_bits = all(len(word) > 1 and word.isdigit() for word in words)
        are_bits = are_bits and (is_long or any(word[0] == "0" for word in words))
        if are_bits or any(len(word) > 1 and not is_number(word) for word in words):
            return [Line(number, [SIGNS.get(x, x) for x in cells[0]]) for number, cells in lines]
    # Without a + among them, dashes may mark entries that are missing.
    if all(set(cells) <= {"+", "-", "0"} for _, cells in lines) and any("+" in cells for _, cells in lines):
        return [Line(number, [SIGNS.get(x, x) for x in cells]) for number, cells in lines]
    return lines


def refuse_runs_of_bits(lines: list[Line], request: Request) -> None:
    """Beside other cells, 0101 may be a number or four entries."""
    if request.labels is None and all(cells and not cells[-1].strip("01") for _, cells in lines):
        for number, cells in lines:
            if run := re.search(r"(?<!\S)(0+1[01]+|01)(?!\S)", " ".join(cells)):
                raise AmbiguousError(
                    f"line {number}: {brief(run[0])} may be a number or several bits; write bits with no "
                    f"blanks, and count the labels before them with {request.option('label_columns')}"
                )
