"""How many of the first columns of a table label its rows."""

import re
from typing import NoReturn

from exactcs._files.entries.decimals import whole_number
from exactcs._files.grids import Line
from exactcs._files.tables.table import Table
from exactcs._files.tables.words import (
    NUMBERING,
    are_alike,
    are_root_symbols,
    are_unlike_a_count,
    increases,
    is_count,
    is_symbol,
    is_word,
    names_labels,
)
from exactcs._support.errors import ExactCSError, brief

_IDENTIFIER = re.compile(r"(?i:(.*[ _.-])?id|index)|.*[a-z]I[Dd]")
_POSITIONS = re.compile(r"(?i)(i|rows?|r),(j|col(umn)?s?|c),(x|v|val(ue)?s?|data|entry)")


class LabelsInDoubtError(ExactCSError):
    """The first column may be labels or data. A reader that can verify its result may try both."""


def ask_about(labels: list[str]) -> NoReturn:
    shown = ", ".join(map(brief, labels[:3])) + ", …" * (len(labels) > 3)
    raise LabelsInDoubtError(
        f"the first column is ambiguous: {shown} may label the rows or be entries; "
        "give row_labels=True (--row-labels) or row_labels=False (--no-row-labels)"
    )


def label_columns(table: Table) -> int:
    """Those whose words or layout show it. If one may be labels, the user is asked."""
    if table.width < 2 or not table.body:
        return 0
    labels = [line.cells[0] if line.cells else "" for line in table.body]
    _refuse_other_layouts(table)
    if (verdict := _verdict(table, labels)) is None:
        ask_about(labels)
    count = int(verdict)
    while (
        0 < count < table.width - 1 and table.request.wanted != "design" and _is_further_label(table, count)
    ):
        count += 1
    return count


def _is_further_label(table: Table, k: int) -> bool:
    """Words, or numbers under a name such as "id". Distinct numbers beside a series of signs are in doubt."""
    names = table.names[k:] if len(table.names) == table.width else []
    is_oddly_named = bool(names) and not are_alike(names)
    rows = (
        table.body if is_oddly_named or any(map(is_word, table.body[0].cells[k : k + 1])) else table.body[:1]
    )
    column = [cells[k] if k < len(cells) else "" for _, cells in rows]
    if all(is_word(cell) and not table.is_datum(cell) and not is_symbol(cell) for cell in column):
        return True
    if not is_oddly_named or len(set(column)) < len(column) or not all(map(str.isdigit, column)):
        return False
    if _IDENTIFIER.fullmatch(names[0]):
        return True
    beside_signs = max(map(len, column)) > 1 and are_unlike_a_count(
        [cells[k + 1 :] for _, cells in table.body]
    )
    if beside_signs and len(column) > 1 and _may_be_named_labels(names, column):
        raise LabelsInDoubtError(
            f"the column {brief(names[0])} is ambiguous: it may label the rows or hold entries; "
            f"give label_columns={k + 1} (--label-columns) or label_columns={k}"
        )
    return False


def _refuse_other_layouts(table: Table) -> None:
    names, advice = table.names, "to read it all as a table, give row_labels=False (--no-row-labels)"
    if _POSITIONS.fullmatch(",".join(names[-3:])):
        raise ExactCSError(
            f"its header says that it lists entries by position: save it as Matrix Market; {advice}"
        )
    is_saved_twice = names[:1] == [""] and names[1:2] in (["Unnamed: 0"], ["X"]) and not are_alike(names[1:])
    if len(names) == table.width > 2 and (is_saved_twice or not any(names[:2])):
        count = max(2, next((k for k, name in enumerate(names) if name), 0))
        raise ExactCSError(
            f"its header shows several columns of labels: give label_columns={count} (--label-columns)"
        )
    is_rectangle = all(len(line.cells) == table.width for line in table.body)
    is_short = 1 < len(names) < table.width - 1 and are_alike(names)
    is_long = len(names) > table.width and are_alike(names[1:]) and bool(table.grid.separator)
    if (is_short or is_long) and is_rectangle and table.request.wanted != "design":
        raise ExactCSError(
            f"its header names {len(names)} columns, but the rows have {table.width}; {advice}"
        )


def _verdict(table: Table, labels: list[str]) -> bool | None:
    """None if it is in doubt."""
    header, names, are_words = table.header, table.names, all(map(is_word, labels))
    if len(names) >= table.width and not names[0]:  # an empty corner, unless it is a missing entry
        return are_words or is_count(labels) or not all(map(table.is_datum, names[1:])) or None
    if are_words and not all(map(table.is_datum, labels)):
        repeats = len(set(labels)) < len(labels)
        may_be_numbers = are_root_symbols(labels) or (repeats and all(map(is_symbol, labels)))
        return not may_be_numbers or (len(names) == table.width and not are_alike(names)) or None
    if all(map(str.isdigit, labels)) and all(line.number in table.grid.quoted for line in table.body):
        return True
    if table.width == 2 and any("dtype:" in line.cells for line in table.tail):  # a Series of pandas
        return True
    is_header = len(names) == table.width or (len(names) > 1 and bool(table.grid.separator))
    if is_header and names[0].lower() in NUMBERING and is_count(labels):
        return True
    if len(names) == table.width:
        return None if _may_be_named_labels(names, labels) else False
    if header and len(names) == table.width - 1:
        return _under_a_short_header(table, header, labels)
    is_large = table.request.wanted == "matrix" and len(labels) > 3 and table.width > 2
    if is_large and is_count(labels) and are_unlike_a_count([line.cells[1:] for line in table.body]):
        return None
    return False


def _may_be_named_labels(names: list[str], labels: list[str]) -> bool:
    """Distinct numbers under a name that is not like the others."""
    if are_alike(names) or len(set(labels)) < len(labels):
        return False
    has_units = all("/" in name for name in names)
    is_odd = (names_labels(names[0]) and not has_units) or (len(names) > 2 and are_alike(names[1:]))
    return is_odd or _is_long_count(labels)


def _is_long_count(labels: list[str]) -> bool:
    """A column 0, 1 is as likely to be data."""
    return is_count(labels) and labels[-1] not in ("0", "1")


def _under_a_short_header(table: Table, header: Line, labels: list[str]) -> bool | None:
    """R leaves the corner out. But a title may have as many words by chance."""
    if all(map(whole_number, header.cells)) and not increases(labels):  # the size of the matrix, perhaps
        return False
    is_series = len(header.cells) > 1 and (are_alike(header.cells) or bool(table.grid.separator))
    if is_series or header.number in table.grid.indented | table.grid.quoted:
        if is_count(labels) or (is_series and increases(labels)):
            return True
        return None if is_series or increases(labels) else False
    return None if _is_long_count(labels) or (len(labels) > 3 and increases(labels)) else False
