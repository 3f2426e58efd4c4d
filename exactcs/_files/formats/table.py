"""Tables: a row on each line, split by blanks, commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from exactcs._files.comments import refuse_scilab_constants, without_table_comments
from exactcs._files.entries import plain_rows
from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.grids import Line
from exactcs._files.source import Source
from exactcs._files.tables.rows import note_skipped
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import is_word
from exactcs._files.text import numbered_lines, with_plain_signs, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_SEPARATOR_HINT = re.compile(r'"?sep=."?[,;]*')
_BARRED_RULE = re.compile(r"\s*[|+]?(?:\s*:?[-=]{2,}:?\s*[|+])+(?:\s*:?[-=]{2,}:?)?\s*")  # as in Markdown
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"[^"]*+(?:""[^"]*+)*+$')
_SPACED_COMPLEX = re.compile(rf"(?<=[\d.]) +([-+−]) +(?={DECIMAL}(?:[ij]|im)\b)")
_HALF_SPACED_COMPLEX = re.compile(rf"(?<!\S)-?{DECIMAL} +\+{DECIMAL}[ij]\b")
_POSITIONS = re.compile(r"(?m)^ +\(\d+, ?\d+\)(?:\t| +| -> )-?\d")
# R quotes the names of rows, and leaves their numbers bare. It quotes every name in a header.
_QUOTED_LABEL = re.compile(r'"[0-9]+"[^"]+|"[^\W\d][^" ]*"(?:[ ,;\t]"[^"]*")*')


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> list[Variable]:
    request, text = source.request, source.typed
    if _POSITIONS.search(source.head) and request.wanted != "design":
        raise ExactCSError("this is a sparse matrix as it is printed: save it as .mat, .npz or Matrix Market")
    if source.holds_names:
        text = re.sub(r"(?m)^# .*", "", text)
    elif request.wanted != "export":
        refuse_scilab_constants(source)
        text = without_table_comments(text, request)
    numbered = list(_records(text) if '"' in text else numbered_lines(text))
    numbered = numbered if request.wanted == "export" else _without_decoration(numbered)
    sample = [line for _, line in numbered]
    if request.max_rows is not None:
        sample = [line for line in sample if re.search(r"\d", line)][: request.max_rows] or sample
    separator = _separator(sample, request.decimal != ",")
    if not separator and (split := _HALF_SPACED_COMPLEX.search(without_comments(source.head))):
        raise ExactCSError(
            f"{brief(split[0].strip())} may be one complex number or two entries; take out the blank or the +"
        )
    if separator == "|" and request.wanted != "export":
        numbered = [(number, line) for number, line in numbered if not _BARRED_RULE.fullmatch(line)]
    is_large = len(text) >= plain_rows.MIN_CHARACTERS
    lines = [Line(number, cells_of(number, line, separator, is_large)) for number, line in numbered]
    if separator == "\t" and not source.holds_names and _mixes_tabs_and_blanks(lines):
        lines = [Line(number, _split_again(cells)) for number, cells in lines]
    is_set_in = bool(numbered) and all(line[0] == " " for _, line in numbered[:100] + numbered[-1:])
    indented = frozenset(number for number, line in numbered[:100] if line[0] == " " and not is_set_in)
    quoted = frozenset(
        number for number, line in numbered if line[0] == '"' and _QUOTED_LABEL.fullmatch(line)
    )
    return only(replace(as_sheet(lines, separator, request), indented=indented, quoted=quoted))


def _records(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines, of which those that share a quoted cell are joined."""
    lines = numbered_lines(text)
    for number, line in lines:
        parts = [line]
        is_open = line.count('"') % 2 and _OPEN_QUOTE.search(line)
        while is_open:
            if not (more := next(lines, None)):
                raise ExactCSError(f"line {number}: a quoted cell never ends")
            parts.append(more[1])
            is_open = not more[1].count('"') % 2
        yield number, " ".join(parts)


def _separator(lines: list[str], commas_separate: bool) -> str:
    """The first mark that most rows have outside quotes, or "" for blanks."""
    sample = [line for line in lines[len(lines) // 4 :][:1000] if line.strip(" ,;\t")][:40]
    sample = [line for line in sample if not re.search("[A-Za-z]{3}", line)] or sample
    sample = [re.sub(r'"[^"]*"', '""', line).strip(" ") for line in sample]
    for mark in ";；\t|,，" if commas_separate else ";；\t|":
        if 2 * sum(mark in line.strip(";") for line in sample) > len(sample):
            return mark
    return ""


def _without_decoration(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Less any rule under a title. A title that starts with a number shows by its rule, and goes with it."""
    dropped = {number for number, line in numbered[:1] if _SEPARATOR_HINT.fullmatch(line)}
    top = [line.strip(' \t,;"') for _, line in numbered[:20]]
    for k, (above, line, below) in enumerate(zip(top, top[1:], top[2:], strict=False)):
        is_sign_row = not below.strip("+-01") and not line.strip("-")
        if re.fullmatch(r"([-=_*~])\1{2,}", line) and re.search(r"[^\W\d]{3}", above) and not is_sign_row:
            is_numbered = bool(re.match(r"\d+ [^\W\d]{3}", above))
            note_skipped([Line(numbered[k][0], ())] * is_numbered)
            dropped |= {numbered[k + 1][0], numbered[k + 1 - is_numbered][0]}
    return [line for line in numbered if line[0] not in dropped] if dropped else numbered


def cells_of(number: int, line: str, separator: str, is_large: bool = False) -> Sequence[str]:
    row = plain_rows.plain_row(with_plain_signs(line), separator) if is_large else None
    if row and (line.isascii() or row[0] in line or is_number(row[0])):  # a label stays as it was typed
        return row
    if not separator:
        line = (_SPACED_COMPLEX.sub(r"\1", line) if "i" in line or "j" in line else line).rstrip(" \t;")
        if '"' not in line:
            return line.split()
        cells = [cell.replace('"', "") for cell in re.findall(r'"[^"]*"|\S+', line)]
        return _split_again(cells)
    line = line if separator == ";" else line.rstrip(" ;")
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error as error:
        raise ExactCSError(f"line {number}: {error}") from None


def _mixes_tabs_and_blanks(lines: list[Line]) -> bool:
    cells = (cell for line in lines if isinstance(line.cells, list) for cell in line.cells if " " in cell)
    parts = (with_plain_signs(cell).split() for cell in cells if not is_number(with_plain_signs(cell)))
    return any(all(is_number(x) or x in "+-" for x in each) for each in parts)


def _split_again(cells: Sequence[str]) -> list[str]:
    return [part for cell in cells for part in (cell.split() if cell and not is_word(cell) else [cell])]
