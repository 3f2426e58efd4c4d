"""Matching the brackets and quotes of a text, so that each level can be read without those inside it."""

import re
from dataclasses import dataclass, field

from exactcs._support.errors import ExactCSError

MAX_DEPTH = 64
#: What stands for a group in the text around it. A text file holds neither of these control characters.
MARK = re.compile("\0([0-9]+)\1")
STRING = r"""(?<!\\)"(?:[^"\\\n]|\\.)*+"|(?<![\w)\]}.'])'[^'\n]*+'"""
_TOKEN = re.compile(rf"({STRING})|((?<![A-Za-z_])[A-Za-z_][\w.]{{0,60}}+)?([(\[{{])|([)\]}}])")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
ELEMENT_TYPE = re.compile(
    r"(?i)(?:np\.|numpy\.|torch\.)?"
    r"(u?int(?:8|16|32|64)?|float(?:32|64)?|complex(?:f?64|128)?|bool_?|logical|single|double|any|object)"
)


@dataclass
class Group:
    """A string, or brackets with the `name` that stands just before them. The `body` has marks for groups."""

    name: str
    opening: str
    line: int
    last_line: int = 0
    body: str = ""
    holds_list: bool = False
    members: list["Group"] = field(default_factory=list)

    @property
    def is_string(self) -> bool:
        return self.opening in "\"'"

    def _is_list(self) -> bool:
        if self.name:
            return self.name in ("c", "rec") or (
                self.opening == "[" and bool(ELEMENT_TYPE.fullmatch(self.name))
            )
        return self.opening != "(" or "," in self.body

    def close(self, body: str, line: int) -> None:
        self.body, self.last_line = body, line
        self.holds_list = self._is_list() or any(member.holds_list for member in self.members)


class Brackets:
    """`top` is the text with a mark in place of each outermost group."""

    def __init__(self, text: str) -> None:
        self._groups: list[Group] = []
        stack: list[tuple[Group, list[str]]] = [(Group("", "", 1), [])]
        line, done = 1, 0
        for token in _TOKEN.finditer(text):
            string, name, opening, closing = token.groups()
            stack[-1][1].append(between := text[done : token.start()])
            line, done = line + between.count("\n"), token.end()
            if opening:
                if len(stack) > MAX_DEPTH:
                    raise ExactCSError(
                        f"line {line}: brackets nest over {MAX_DEPTH} deep, which is the limit"
                    )
                stack.append((Group(name or "", opening, line), []))
                continue
            if string:
                group = Group("", string[0], line, line, string[1:-1])
            else:
                group, pieces = stack.pop()
                if _CLOSING.get(group.opening) != closing:
                    raise ExactCSError(f"line {line}: the brackets do not match")
                group.close("".join(pieces), line)
            stack[-1][0].members.append(group)
            stack[-1][1].append(f"\0{len(self._groups)}\1")
            self._groups.append(group)
        if len(stack) > 1:
            raise ExactCSError(
                f"line {stack[-1][0].line}: the brackets do not close, so the file may be incomplete"
            )
        self.top = "".join(stack[0][1]) + text[done:]

    def group(self, mark: re.Match[str]) -> Group:
        return self._groups[int(mark[1])]

    def groups_in(self, text: str) -> list[Group]:
        return list(map(self.group, MARK.finditer(text)))

    def sole_group(self, text: str) -> Group | None:
        mark = MARK.fullmatch(text.strip())
        return mark and self.group(mark)

    def holds_list(self, text: str) -> bool:
        return any(group.holds_list for group in self.groups_in(text))

    def restore(self, text: str) -> str:
        """The text as it was written."""
        return MARK.sub(lambda mark: self._written(self.group(mark)), text) if "\0" in text else text

    def _written(self, group: Group) -> str:
        return (
            group.name + group.opening + self.restore(group.body) + _CLOSING.get(group.opening, group.opening)
        )
