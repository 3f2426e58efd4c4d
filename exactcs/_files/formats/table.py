"""Tables: a row on each line, split by blanks, commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from exactcs._files.entries import plain_rows
from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.grids import Line
from exactcs._files.source import Source, refuse_scilab_constants
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.text import with_plain_signs, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_RULE = re.compile(r"\s*+[|+]?(?:\s*+:?[-=]{2,}+:?\s*+[|+])+(?:\s*+:?[-=]{2,}+:?)?\s*+")  # as in Markdown
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*+(?:""[^"]*+)*+$')
_SPACED_COMPLEX = re.compile(rf"(?<=[\d.]) +([-+−]) +(?={DECIMAL}(?:[ij]|im)\b)")
_HALF_SPACED_COMPLEX = re.compile(rf"(?<!\S)-?{DECIMAL} +\+{DECIMAL}[ij]\b")
_POSITIONS = re.compile(r"(?m)^ +\(\d+, ?\d+\)(?:\t| +| -> )-?\d")
_UNDERLINE = re.compile(r"(?m)^(.*[^\W\d]{3}.*\n)([-=_*~])\2{2,}$(?!\n[-+01]+$)")  # unlike a row of signs
_NO_COMMENT = re.compile(
    r'(?mi)"[^"\n]*"'  # what is in quotes
    r"|^#\d\w*+(?=[,;\t ]+\S)|^%[^\W\d]\w*+(?=[,;\t])"  # a label such as #2 or %O2
    r"|\A(\s*)# ?(?=(id|index|row)[,;\t ].*\n *[01])"  # the header that NumPy makes a comment of
)


def read(source: Source) -> list[Variable]:
    request, text = source.request, _without_comments(source)
    if _POSITIONS.search(source.head) and request.wanted != "design":
        raise ExactCSError("this is a sparse matrix as it is printed: save it as .mat, .npz or Matrix Market")
    numbered = [each for each in enumerate(text.split("\n"), 1) if each[1].strip()]
    numbered = list(_records(iter(numbered))) if '"' in text else numbered
    sample = [line for _, line in numbered]
    if request.max_rows is not None:
        sample = [line for line in sample if re.search(r"\d", line)][: request.max_rows] or sample
    separator = _separator(sample, request.decimal != ",")
    if (
        not separator
        and "+" in text
        and (split := _HALF_SPACED_COMPLEX.search(without_comments(source.head)))
    ):
        raise ExactCSError(
            f"{brief(split[0].strip())} may be one complex number or two entries; take out the blank or the +"
        )
    if separator == "|" and request.wanted != "export":
        numbered = [(number, line) for number, line in numbered if not _RULE.fullmatch(line)]
    is_large = len(text) >= plain_rows.MIN_CHARACTERS
    lines = [Line(number, cells_of(number, line, separator, is_large)) for number, line in numbered]
    return only(
        replace(as_sheet(lines, separator, request), marks_labels=_marks_labels(sample[:20], separator))
    )


def _marks_labels(lines: list[str], separator: str) -> bool:
    """R quotes the numbers that label rows. R and pandas print a header set in, with no corner."""
    is_set_in = any(
        above[0] == " " and line[0].isdigit() and len(above.split()) + 1 == len(line.split())
        for above, line in pairwise(lines)
    )
    return (is_set_in and not separator) or any(re.fullmatch(r'"[0-9]+"[^"]+', line) for line in lines)


def _without_comments(source: Source) -> str:
    """Less any rule under a title too. Among names, only a line that starts with "# " is a comment."""
    text = source.typed
    if source.request.wanted == "export":
        return text
    if hint := re.match(r'"?sep=."?[,;]*(?=\n)', text):  # of Excel
        text = text[hint.end() :]
    if re.search(r"(?m)^[-=_*~]{3}", top := text[:1000]):
        text = _UNDERLINE.sub(r"\1", top) + text[1000:]
    if source.holds_names:
        return re.sub(r"(?m)^# .*", "", text)
    refuse_scilab_constants(source)
    if "#" not in text and "%" not in text:
        return without_comments(text)
    text = _NO_COMMENT.sub(
        lambda kept: kept[1] if kept[2] else kept[0].replace("#", "\0").replace("%", "\1"), text
    )
    return without_comments(text).replace("\0", "#").replace("\1", "%")


def _records(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """The numbered lines, of which those that share a quoted cell are joined."""
    for number, line in lines:
        parts = [line]
        is_open = bool(line.count('"') % 2 and _OPEN_QUOTE.search(line))
        while is_open:
            if not (more := next(lines, None)):
                raise ExactCSError(f"line {number}: a quoted cell never ends")
            parts.append(more[1])
            is_open = not more[1].count('"') % 2
        yield number, " ".join(parts)


def _separator(lines: list[str], commas_separate: bool) -> str:
    """The first mark that most rows have outside quotes, or "" for blanks. Tabs among blanks are blanks."""
    sample = [line for line in lines[len(lines) // 4 :][:1000] if line.strip(" ,;\t")][:40]
    sample = [line[:400] for line in sample if not re.search("[A-Za-z]{3}", line[:400])] or sample
    sample = [re.sub(r'"[^"]*"?', '""', line).strip(" ").strip(";") for line in sample]
    for mark in ";；\t|,，" if commas_separate else ";；\t|":
        if 2 * sum(mark in line for line in sample) > len(sample):
            is_mixed = mark == "\t" and all(re.fullmatch(r"[-+.\deE\s]*", line) for line in sample)
            return "" if is_mixed and any(re.search(r"\S +\S", line) for line in sample) else mark
    return ""


def cells_of(number: int, line: str, separator: str, is_large: bool = False) -> Sequence[str]:
    row = plain_rows.plain_row(with_plain_signs(line), separator) if is_large else None
    if row and (line.isascii() or row[0] in line or is_number(row[0])):  # a label stays as it was typed
        return row
    if not separator:
        line = (_SPACED_COMPLEX.sub(r"\1", line) if "i" in line or "j" in line else line).rstrip(" \t;")
        if '"' not in line:
            return line.split()
        line = line[1:-1] if re.fullmatch(r'"[-+\d][^"]*"', line) else line.replace("\t", " ").strip()
    try:
        line = line if separator == ";" else line.rstrip(" ;")
        cells = next(csv.reader([line], delimiter=separator or " ", skipinitialspace=True), [])
    except csv.Error as error:
        raise ExactCSError(f"line {number}: {error}") from None
    return list(map(str.strip, cells))
