"""The rows and cells inside an innermost list, by the rules of the language that it looks like."""

import re

from exactcs._files.code.brackets import Group
from exactcs._files.grids import Line
from exactcs._support.errors import ExactCSError

_RANGE = re.compile(r"\s*([0-9]{1,5})\s*(?:,\s*([0-9]{1,5})\s*)?\.\.\s*([0-9]{1,5})\s*")
_BLANKS_INSIDE_A_CELL = re.compile(r" ?([*/^]) ?| ?([-+]) |(?<=[\d.]) (?=E-?\d)")
# NumPy pads the real parts of complex numbers, as in [1. +0.5j 2.5+1.j ].
_FLOAT = r"\d++\.\d*+(?:e[-+]\d++)?+"
_NUMPY_COMPLEX = re.compile(rf"(?:\s*+-?{_FLOAT} *+[-+]{_FLOAT}j *+,?+)++\s*+")
_NUMPY_PADDING = re.compile(rf"(?<=[\d.]) +(?=[-+]{_FLOAT}j)")


def gap_range(body: str) -> range | None:
    """The members of [1..5] or [1, 3..9]."""
    if not (span := _RANGE.fullmatch(body)):
        return None
    first, last = int(span[1]), int(span[3])
    step = int(span[2]) - first if span[2] else 1
    return range(first, last + (1 if step > 0 else -1), step) if step else None


def refuse_elision(group: Group) -> None:
    if re.search(r"\.\.\.|[…⋮⋯]", group.body):
        raise ExactCSError(f"line {group.line}: the dots show that entries were left out when it was printed")


def split_rows(group: Group, is_row: bool, has_names: bool) -> tuple[list[Line], bool]:
    """The rows of a list, and whether they may be one row that was too long for a line.

    A line end starts a row, as in MATLAB, unless the list `is_row` of another.
    """
    body = group.body
    refuse_elision(group)
    if "/" in body and re.search(r"/[\d.]+(?:[ij]|im)\b", body):
        raise ExactCSError(f"line {group.line}: an entry such as 1/2i may be i/2 or 1/(2i); add brackets")
    if ";;" in body:
        raise ExactCSError(f"line {group.line}: Julia's ;; joins columns or pages, and is not read")
    if "j" in body and _NUMPY_COMPLEX.fullmatch(body) and (is_row or re.search(r"[\d.][-+]\d+\.", body)):
        body = _NUMPY_PADDING.sub("", body)
    has_commas = "," in body
    if ";" not in body and (is_row or (has_commas and group.opening != "[")):
        return [Line(group.line, _cells(body, not has_commas and _blanks_split(group, has_names)))], False
    texts = [
        (number, row)
        for number, line in enumerate(body.split("\n"), group.line)
        for row in line.split(";")
        if row.strip()
    ]
    lines = [Line(number, _cells(row, _blanks_split(group, has_names))) for number, row in texts]
    if ";" in body or len(lines) < 2:
        return lines or [Line(group.line, [])], False
    if has_commas:
        return lines, all(row.rstrip().endswith(",") for _, row in texts[:-1])
    return lines, len(lines[-1].cells) < len(lines[0].cells)


def _blanks_split(group: Group, has_names: bool) -> bool:
    """In Mathematica's braces a blank multiplies, as in {2 Sqrt[3]}."""
    return group.opening == "[" or has_names or not re.search(r"[\x00A-DF-Za-df-z]", group.body)


def _cells(row: str, blanks_split: bool) -> list[str]:
    pieces = [" ".join(piece.split()) for piece in row.strip().removesuffix(",").split(",")]
    if pieces == [""]:
        return []
    if not blanks_split:
        return pieces
    cells = []
    for piece in pieces:
        if " " in piece and not set(piece.split()) <= {
            "+",
            "-",
            "1",
        }:  # unless they are a Hadamard row's signs
            piece = _BLANKS_INSIDE_A_CELL.sub(lambda match: match[1] or match[2] or "", piece)
        cells += piece.split() or [""]
    return cells
