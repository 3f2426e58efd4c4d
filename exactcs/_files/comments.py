"""Text that starts as a comment does, but may be data."""

import re
from itertools import islice

from exactcs._files.entries.decimals import is_number
from exactcs._files.source import AmbiguousError, Request, Source
from exactcs._files.tables.words import NUMBERING, is_doubtful
from exactcs._files.text import line_of, numbered_lines, with_plain_signs, without_comments
from exactcs._support.errors import ExactCSError

_CONSTANT = r"%(?:i|pi|e)\b"
_FORMULA = rf"(?:(?!//)[-+*/^,;()\[\].' \t\d]|{_CONSTANT}|sqrt|exp|cos|sin)*+"
_SCILAB_CONSTANT = re.compile(rf"""(?m)^[^#%'"\n]*+({_CONSTANT}){_FORMULA}(?://|$)""")
_ANY_IN_SCILAB = re.compile(r"(?m)^(?:(?!//)[^%\n])*+(%\w+)")
_OTHER_LANGUAGES = (".m", ".py", ".jl", ".r", ".sage")
_MARKED_LABEL = re.compile(r'(?m)^(#\d\w*+|%[^\W\d]\w*+(?! ))[,;\t ]++"?([^,;\s"]*+)')
_COMMENTED_HEADER = re.compile(rf"(?i)\A(\s*)# ?(?=(?:{'|'.join(NUMBERING[2:])})[,;\t ].*\n *[01][,;\t ])")
_QUOTED = re.compile(r'"[^"\n]*"')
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


def without_table_comments(text: str, request: Request) -> str:
    """Among labelled rows, "#2" before a number may be a label. NumPy makes a comment of its header."""
    if "#" not in text and "%" not in text:
        return without_comments(text)
    text = _COMMENTED_HEADER.sub(r"\1", text)
    first = next((mark for mark in _MARKED_LABEL.finditer(text) if _is_entry(mark[2])), None)
    if first and request.labels != 0 and not _rows_start_with_entries(text):
        if request.labels is None:
            remedy = f"give {request.option('row_labels', True)}"
            raise AmbiguousError(
                f"line {line_of(first)} may be a row or a comment: "
                f"{'put its label in quotes' if request.wanted == 'vector' else remedy}, "
                f"or put a blank after the {first[1][0]}"
            )
        text = _MARKED_LABEL.sub(_with_label_quoted, text)
    if '"' in text:  # a # in quotes starts no comment
        text = _QUOTED.sub(lambda cell: cell[0].replace("#", "\0"), text)
    return without_comments(text).replace("\0", "#")


def _with_label_quoted(mark: re.Match[str]) -> str:
    return mark[0].replace(mark[1], f'"{mark[1]}"', 1) if _is_entry(mark[2]) else mark[0]


def _rows_start_with_entries(text: str) -> bool:
    starts = [_FIRST_CELL.findall(line)[0] for _, line in islice(numbered_lines(without_comments(text)), 40)]
    return 2 * sum(map(_is_entry, starts)) >= len(starts) > 0


def _is_entry(cell: str) -> bool:
    return is_number(cell := with_plain_signs(cell)) or is_doubtful(cell, is_number)
