"""What the statements of a program have defined so far."""

import re
from dataclasses import dataclass, field

from exactcs._files.entries.grammar import STRING
from exactcs._files.grids import Grid
from exactcs._files.source import Request
from exactcs._support.errors import ExactCSError, brief

MAX_EXPANSION = 2**25  # characters that ranges, definitions and factors may add to a file
UNDEFINED = "undefined"  # what a name stands for once it is something other than a number
_STRING = re.compile(STRING)
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*\b(?! *=)")


@dataclass
class Scope:
    request: Request
    is_python: bool
    allowance: int  # the characters by which the text may still expand
    numbers: dict[str, str] = field(default_factory=dict)
    rings: set[str] = field(default_factory=set)

    def expand_by(self, characters: int) -> None:
        self.allowance -= characters
        if self.allowance < 0:
            raise ExactCSError("its ranges, definitions and factors expand to more text than the limit")

    def differs_in_python(self, text: str) -> bool:
        return self.is_python and ("^" in text or "//" in text)

    def applied(self, grid: Grid, text: str) -> Grid:
        """The `entry` of each cell of a grid that was written as `text`."""
        has_names = self.numbers and any(name[0] in self.numbers for name in _NAME.finditer(text))
        return (
            grid.mapped(self.entry) if has_names or is_quoted(text) or self.differs_in_python(text) else grid
        )

    def entry(self, text: str) -> str:
        """A cell without its quotes, or with the numbers that its names were defined to be."""
        if is_string(text):
            return text[1:-1]
        if self.differs_in_python(text):
            raise ExactCSError(f"{brief(text)}: in Python, ^ is no power and // rounds down; use ** or /")
        return _NAME.sub(self._definition, text) if self.numbers else text

    def _definition(self, name: re.Match[str]) -> str:
        if name[0] not in self.numbers:
            return name[0]
        self.expand_by(len(self.numbers[name[0]]))
        return UNDEFINED if name.string.startswith(("(", "["), name.end()) else self.numbers[name[0]]


def is_string(text: str) -> bool:
    return bool(_STRING.fullmatch(text))


def is_quoted(text: str) -> bool:
    return '"' in text or "'" in text
