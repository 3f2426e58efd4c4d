"""Tables: a row on each line, split by blanks, commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace

from exactcs._files.comments import refuse_scilab_constants, with_marked_labels_settled
from exactcs._files.entries import plain_rows
from exactcs._files.entries.decimals import DECIMAL, is_number
from exactcs._files.grids import Line
from exactcs._files.source import Source
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import NUMBERING, is_word
from exactcs._files.text import log, numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError, brief

_SEPARATOR_HINT = re.compile(r'"?sep=."?[,;]*')
_RULE = re.compile(
    r"\s*[|+]?(?:\s*:?[-=]{2,}:?\s*[|+])+(?:\s*:?[-=]{2,}:?)?\s*"
)  # as under a Markdown header
_SPACED_COMPLEX = re.compile(rf"(?<=[\d.]) +([-+]) +(?={DECIMAL}(?:[ij]|im)\b)")
_POSITIONS = re.compile(r"(?m)^ +\(\d+, ?\d+\)(?:\t| +| -> )-?\d")
_HALF_SPACED_COMPLEX = re.compile(rf"(?<!\S)-?{DECIMAL} +\+{DECIMAL}[ij]\b")
_QUOTED_WORD = re.compile(r'"[^"]*"|\S+')
_COMMENTED_NAMES = re.compile(rf"(?im)\A\s*# ?(?=(?:{'|'.join(NUMBERING[2:])})[,;\t ].*\n *[01][,;\t ])")


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> list[Variable]:
    request, text = source.request, source.text
    if _POSITIONS.search(source.head) and request.wanted != "design":
        raise ExactCSError("this is a sparse matrix as it is printed: save it as .mat, .npz or Matrix Market")
    if request.wanted != "export":
        if names := _COMMENTED_NAMES.match(text):  # savetxt makes a comment of its header
            text = "\n" * names[0].count("\n") + text[names.end() :]
        refuse_scilab_constants(source)
        text = without_comments(
            with_marked_labels_settled(text, None if request.labels is None else request.labels > 0)
        )
    numbered = list(numbered_lines(text))
    if numbered and request.wanted != "export" and _SEPARATOR_HINT.fullmatch(numbered[0][1]):
        del numbered[0]
    if request.wanted != "export":
        numbered = _without_underlines(numbered)
    sample = [line for _, line in numbered]
    if request.max_rows is not None:
        sample = [line for line in sample if re.search(r"\d", line)][: request.max_rows] or sample
    separator = _separator(sample, request.decimal != ",")
    if not separator and (split := _HALF_SPACED_COMPLEX.search(without_comments(source.head))):
        raise ExactCSError(
            f"{brief(split[0].strip())} may be one complex number or two entries; take out the blank or the +"
        )
    if separator == "|" and request.wanted != "export":
        numbered = _without_rules(numbered)
    is_large = len(text) >= plain_rows.MIN_CHARACTERS
    lines = [Line(number, _cells(number, line, separator, is_large)) for number, line in numbered]
    if separator == "\t" and _mixes_tabs_and_blanks(lines):
        lines = [Line(number, _split_again(cells)) for number, cells in lines]
    indented = frozenset(number for number, line in numbered[:100] if line[0] == " ")
    if numbered and numbered[-1][0] in indented and len(indented) == len(numbered[:100]):
        indented = frozenset()  # all the lines are, so it marks none
    quoted = frozenset(number for number, line in numbered if _has_quoted_label(line))
    return only(replace(as_sheet(lines, separator, request), indented=indented, quoted=quoted))


def _separator(lines: list[str], commas_separate: bool) -> str:
    """The first mark that most rows have, or "" for blanks."""
    sample = lines[len(lines) // 4 :][:40]
    sample = [line for line in sample if not re.search("[A-Za-z]{3}", line)] or sample
    for mark in ";\t|," if commas_separate else ";\t|":
        if 2 * sum(mark in line.strip(" ;") for line in sample) > len(sample):
            return mark
    return ""


def _without_underlines(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    """Less the rules under words near the top, and the headings above them that start with a number."""
    top, dropped = [line.strip(' \t,;"') for _, line in numbered[:20]], set()
    for k, (above, line, below) in enumerate(zip(top, top[1:], top[2:], strict=False)):
        is_sign_row = not below.strip("+-01") and not line.strip("-")
        if re.fullmatch(r"([-=_*~])\1{2,}", line) and re.search(r"[^\W\d]{3}", above) and not is_sign_row:
            dropped |= {k, k + 1} if re.fullmatch(r"\d+ [^\W\d]{3}.*", above) else {k + 1}
    for k in sorted(dropped):
        log.info("skipped line %d as a title, header or note", numbered[k][0])
    return [line for k, line in enumerate(numbered) if k not in dropped] if dropped else numbered


def _without_rules(numbered: list[tuple[int, str]]) -> list[tuple[int, str]]:
    return [(number, line) for number, line in numbered if not _RULE.fullmatch(line)]


def _cells(number: int, line: str, separator: str, is_large: bool) -> Sequence[str]:
    if is_large and (row := plain_rows.plain_row(line, separator)):
        return row
    if not separator:
        line = _SPACED_COMPLEX.sub(r"\1", line).rstrip(" \t;")
        if '"' not in line:
            return line.split()
        cells = [cell.replace('"', "") for cell in _QUOTED_WORD.findall(line)]
        return [part for cell in cells for part in ([cell] if is_word(cell) or not cell else cell.split())]
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise ExactCSError(f"line {number}: {error}") from None
    else:
        cells = (line if separator == ";" else line.rstrip(" ;")).split(separator)
    return list(map(str.strip, cells))


def _mixes_tabs_and_blanks(lines: list[Line]) -> bool:
    cells = (cell for line in lines if isinstance(line.cells, list) for cell in line.cells if " " in cell)
    return any(not is_number(cell) and all(is_number(x) or x in "+-" for x in cell.split()) for cell in cells)


def _split_again(cells: Sequence[str]) -> list[str]:
    return [part for cell in cells for part in (cell.split() if cell and not is_word(cell) else [cell])]


def _has_quoted_label(line: str) -> bool:
    """R quotes the names of rows, and leaves their numbers bare. It quotes every name in a header."""
    return line[0] == '"' and bool(re.fullmatch(r'"[0-9]+"[^"]+|"[^\W\d][^" ]*"(?:[ ,;\t]"[^"]*")*', line))
