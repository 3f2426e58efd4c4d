"""Splitting a text only where it is outside all brackets and strings."""

import re
from itertools import chain

from exactcs._files.entries.grammar import STRING
from exactcs._support.errors import ExactCSError

MARK, _JOINT = "\1", "\2"
MAX_DEPTH = 64
_BRACKET = re.compile(rf"""(?=["'(\[{{)\]}}])(?:{STRING}|([(\[{{])|([)\]}}]))""")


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
