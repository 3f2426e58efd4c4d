"""Text that starts as a comment does, but may be data."""

import re
from itertools import islice

from exactcs._files.entries.decimals import is_number
from exactcs._files.source import Source
from exactcs._files.tables.words import is_doubtful
from exactcs._files.text import line_of, numbered_lines, without_comments
from exactcs._support.errors import ExactCSError

_CONSTANT = r"%(?:i|pi|e)\b"
_FORMULA = rf"(?:(?!//)[-+*/^,;()\[\].' \t\d]|{_CONSTANT}|sqrt|exp|cos|sin)*+"
_SCILAB_CONSTANT = re.compile(rf"""(?m)^[^#%'"\n]*+({_CONSTANT}){_FORMULA}(?://|$)""")
_ANY_IN_SCILAB = re.compile(r"(?m)^(?:(?!//)[^%\n])*+(%\w+)")
_OTHER_LANGUAGES = (".m", ".py", ".jl", ".r", ".sage")
_MARKED_LABEL = re.compile(r'(?m)^(#\d\w*+|%[^\W\d]\w*+(?! ))[,;\t ]++"?([^,;\s"]*+)')
_FIRST_CELL = re.compile(r'[\s"]*+([^,;\s"]*+)')


def refuse_scilab_constants(source: Source) -> None:
    if "%" not in source.text or any(map(source.has_suffix, _OTHER_LANGUAGES)):
        return
    pattern = _ANY_IN_SCILAB if source.has_suffix(".sce") or source.has_suffix(".sci") else _SCILAB_CONSTANT
    if constant := pattern.search(source.text):
        raise ExactCSError(
            f"line {line_of(constant)}: {constant[1]} may be Scilab's constant or start a comment; "
            "take out the %, or put a blank after it"
        )


def with_marked_labels_settled(text: str, row_labels: bool | None) -> str:
    """Among labelled rows, "#2" before a number may be a label. With `row_labels` it is given a plain one."""
    if not any(mark in text for mark in "#%"):
        return text
    first = next((mark for mark in _MARKED_LABEL.finditer(text) if _is_datum(mark[2])), None)
    if first is None or row_labels is False or _rows_start_with_data(text):
        return text
    if row_labels is None:
        raise ExactCSError(
            f"line {line_of(first)} may be a row or a comment: give row_labels=True (--row-labels), "
            f"or put a blank after the {first[1][0]}"
        )
    return _MARKED_LABEL.sub(lambda mark: f"row{mark[0][1:]}" if _is_datum(mark[2]) else mark[0], text)


def _is_datum(cell: str) -> bool:
    return is_number(cell) or is_doubtful(cell, is_number)


def _rows_start_with_data(text: str) -> bool:
    starts = [_FIRST_CELL.findall(line)[0] for _, line in islice(numbered_lines(without_comments(text)), 40)]
    return 2 * sum(map(_is_datum, starts)) >= len(starts) > 0
