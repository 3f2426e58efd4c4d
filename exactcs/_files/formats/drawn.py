"""Matrices with a bracket at each end of each line: Sage's, with blocks or round brackets, and SymPy's."""

import re

from exactcs._files.code.statements import variables_of
from exactcs._files.grids import Grid, Line
from exactcs._files.source import Source
from exactcs._files.text import numbered_lines, without_comments
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError

_PLAIN = dict(zip("⎡⎢⎣⎛⎜⎝⎤⎥⎦⎞⎟⎠│─┼", "[[[[[[]]]]]]|-+", strict=True))
_ROW = re.compile(r"[ \t]*+\[[^\[\],;]*+\][ \t]*+")
_RULE = re.compile(r"(?m)^[ \t]*+\[\+?--[-+]*+\][ \t]*+\n?")


def recognises(source: Source) -> bool:
    first = next(numbered_lines(head := without_comments(source.head)), (0, ""))[1].lstrip()
    return first.startswith(("⎡", "⎛")) or bool(
        _ROW.fullmatch(first) and ("|" in first or _RULE.search(head))
    )


def read(source: Source) -> list[Variable]:
    """Bars divide blocks only if they stand one under another. SymPy leaves every other line empty."""
    drawn = without_comments(source.text)
    if drawn.count("⎛") + drawn.count("⎡") != drawn.count("⎠") + drawn.count("⎦"):
        raise ExactCSError("a matrix does not end, so the file may be incomplete")
    text = re.sub(f"[{''.join(_PLAIN)}]", lambda sign: _PLAIN[sign[0]], drawn)
    lines, is_sympy = list(numbered_lines(text)), "⎡" in drawn
    bars = [
        [x.start() for x in re.finditer(r"\+" if _RULE.match(line) else r"\|", line)] for _, line in lines
    ]
    for k, (number, line) in enumerate(lines):
        if not _ROW.fullmatch(line) or bars[k] != bars[0] or (is_sympy and k % 2 == bool(line.strip("[ ]"))):
            raise ExactCSError(f"line {number} is no row like the first, in the same blocks and on one line")
    if is_sympy:
        return only(Grid([Line(number, re.split(" {2,}", line.strip("[ ]"))) for number, line in lines[::2]]))
    return variables_of(_RULE.sub("", text).replace("|", " "), source.request)
