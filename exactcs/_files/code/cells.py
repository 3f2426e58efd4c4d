"""Splitting a text where it is outside all brackets and strings, and so an innermost list into its cells."""

import re
from itertools import chain, islice

from exactcs._files.entries.grammar import PLAIN_CELL, PLAIN_ROW, STRING, holds_list
from exactcs._files.grids import Grid, Line
from exactcs._support.errors import ExactCSError

MARK, _JOINT = "\1", "\2"
MAX_DEPTH = 64
_BRACKET = re.compile(rf"""(?=["'(\[{{)\]}}])(?:{STRING}|([(\[{{])|([)\]}}]))""")
_RANGE = re.compile(r"\s*([0-9]{1,5})\s*(?:,\s*([0-9]{1,5})\s*)?\.\.\s*([0-9]{1,5})\s*")
_JOINING = ("*", "/", "^", "+ ", "- ", " E")
_BLANKS_INSIDE_A_CELL = re.compile(r" ?([*/^]) ?| ?([-+]) |(?<=[\d.]) (?=E-?\d)")
# NumPy pads the real parts of complex numbers, as in [1. +0.5j 2.5+1.j ].
_FLOAT = r"\d++\.\d*+(?:e[-+]\d++)?+"
_NUMPY_COMPLEX = re.compile(rf"(?:\s*+-?{_FLOAT} *+[-+]{_FLOAT}j *+,?+)++\s*+")
_NUMPY_PADDING = re.compile(rf"(?<=[\d.]) +(?=[-+]{_FLOAT}j)")


def outline(text: str) -> tuple[str, list[str]]:
    """The text with a `MARK` in place of each outermost string and pair of brackets, and these."""

    def fault(position: int, what: str) -> ExactCSError:
        line = text.count("\n", 0, position) + 1
        return ExactCSError(f"line {line}: {what}")

    for control in filter(text.__contains__, ("\0", MARK, _JOINT)):
        raise fault(text.index(control), "a control character is out of place")
    if not any(sign in text for sign in "([{\"'"):
        return text, []
    between, groups, opened, done = [], [], list[int](), 0
    for token in _BRACKET.finditer(text):
        start = token.start()
        if token[1]:
            opened.append(start)
            if len(opened) > MAX_DEPTH:
                raise fault(start, f"brackets nest over {MAX_DEPTH} deep, which is the limit")
        elif token[2] and not (opened and text[start := opened.pop()] + token[2] in "()[]{}"):
            raise fault(token.start(), "the brackets do not match")
        if not opened:
            between.append(text[done:start])
            groups.append(text[start : (done := token.end())])
    if opened:
        raise fault(opened[-1], "the brackets do not close, so the file may be incomplete")
    return MARK.join([*between, text[done:]]), groups


def filled(pieces: list[str], groups: list[str]) -> list[str]:
    """The pieces into which an outline was split, as they were written."""
    if not groups:
        return pieces
    between = _JOINT.join(pieces).split(MARK)
    return "".join(chain.from_iterable(zip(between, [*groups, ""], strict=True))).split(_JOINT)


def gap_range(body: str) -> range | None:
    """The members of [1..5] or [1, 3..9]."""
    if not (span := _RANGE.fullmatch(body)):
        return None
    first, last = int(span[1]), int(span[3])
    step = int(span[2]) - first if span[2] else 1
    return range(first, last + (1 if step > 0 else -1), step) if step else None


def refuse_elision(text: str) -> None:
    if any(dots in text for dots in ("...", "…", "⋮", "⋯")):
        raise ExactCSError("the dots show that entries were left out when it was printed")


def split_plain_rows(text: str, line: int) -> list[Line]:
    """The rows of one of the grammar's ROWS."""
    rows, done, cells_of = [], 0, re.compile(PLAIN_CELL).findall
    for row in re.compile(PLAIN_ROW).finditer(text, 1):
        line, done = line + text.count("\n", done, row.start()), row.start()
        rows.append(Line(line, cells_of(row[0][1:-1])))
    return rows


def split_list(opening: str, body: str, line: int, between: str, has_names: bool) -> Grid:
    """A line end starts a row, as in MATLAB, unless the list is a row that is parted like its neighbours."""
    text, groups = outline(body)
    is_row = "," in text if between == "," else bool(between)
    refuse_elision(text)
    if groups and holds_list(body):
        raise ExactCSError("a list stands among the entries")
    if "/" in text and re.search(r"/[\d.]+(?:[ij]|im)\b", text):
        raise ExactCSError("an entry such as 1/2i may be i/2 or 1/(2i); add brackets")
    if ";;" in text:
        raise ExactCSError("Julia's ;; joins columns or pages, and is not read")
    if "j" in text and _NUMPY_COMPLEX.fullmatch(text) and (is_row or re.search(r"[\d.][-+]\d+\.", text)):
        text = _NUMPY_PADDING.sub("", text)
    # In Mathematica's braces a blank multiplies, as in {2 Sqrt[3]}.
    blanks_split = opening == "[" or has_names or not (groups or re.search(r"[A-DF-Za-df-z]", text))
    if ";" not in text and (is_row or ("," in text and opening != "[")):
        return Grid([Line(line, filled(_cells(text, blanks_split and "," not in text), groups))])

    rows = [
        (k, row) for k, part in enumerate(text.split("\n"), line) for row in part.split(";") if row.strip()
    ]
    lines = [Line(number, _cells(row, blanks_split)) for number, row in rows] or [Line(line, [])]
    if groups:
        written = iter(filled(list(chain.from_iterable(cells for _, cells in lines)), groups))
        lines = [Line(number, list(islice(written, len(cells)))) for number, cells in lines]
    if ";" in text or len(lines) < 2:
        return Grid(lines)
    if "," in text:
        return Grid(lines, may_wrap=all(row.rstrip().endswith(",") for _, row in rows[:-1]))
    return Grid(lines, may_wrap=len(lines[-1].cells) < len(lines[0].cells))


def _cells(row: str, blanks_split: bool) -> list[str]:
    row = " ".join(row.split()).replace(" ,", ",").replace(", ", ",").removesuffix(",")
    if blanks_split and " " in row:
        are_signs = not row.strip(" ,+-1") and set(row.replace(",", " ").split()) <= {"+", "-", "1"}
        if any(sign in row for sign in _JOINING) and not are_signs:  # as a Hadamard matrix has
            row = _BLANKS_INSIDE_A_CELL.sub(lambda match: match[1] or match[2] or "", row)
        row = row.replace(" ", ",")
    return row.split(",") if row else []
