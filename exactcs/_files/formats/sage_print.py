"""Sage's printed matrices, where they are divided into blocks or drawn with round brackets."""

import re

from exactcs._files.code.statements import variables_of
from exactcs._files.source import Source
from exactcs._files.text import numbered_lines
from exactcs._files.variables import Variable
from exactcs._support.errors import ExactCSError

_PLAIN = str.maketrans("⎛⎜⎝⎞⎟⎠│─┼", "[[[]]]|-+")
_ROW = re.compile(r"[ \t]*+\[[^\[\],;]*+\][ \t]*+")
_RULE = re.compile(r"(?m)^[ \t]*+\[\+?--[-+]*+\][ \t]*+\n?")


def recognises(source: Source) -> bool:
    head = source.head.translate(_PLAIN)
    first = next(numbered_lines(head), (0, ""))[1]
    return bool(_ROW.fullmatch(first) and ("|" in first or "⎛" in source.head or _RULE.search(head)))


def read(source: Source) -> list[Variable]:
    """The bars must stand one under another, as nothing else makes them mere dividers."""
    text = source.text.translate(_PLAIN)
    bars, last = list[int](), -1
    for number, line in numbered_lines(text):
        places = [bar.start() for bar in re.finditer(r"\+" if _RULE.match(line) else r"\|", line)]
        if not _ROW.fullmatch(line) or (number == last + 1 and places != bars):
            raise ExactCSError(f"line {number}: this is not a row of the same blocks as the others")
        bars, last = places, number
    if source.text.count("⎛") != source.text.count("⎠"):
        raise ExactCSError("a matrix does not end, so the file may be incomplete")
    return variables_of(_RULE.sub("", text).replace("|", " "), source.request)
