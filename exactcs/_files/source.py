"""A file that is being read, with the options that settle what it leaves in doubt."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from inspect import Parameter, signature
from itertools import islice
from pathlib import Path
from typing import Any, Literal, TypedDict, TypeVar

from exactcs._files.text import decode, numbered_lines, read_bytes, read_text
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

Mark = Literal[".", ","] | None
Reader = TypeVar("Reader", bound=Callable[..., Any])
_HEAD_BYTES = 2**16


class Options(TypedDict, total=False):
    """The reading options, as docs/files.md describes them. Each wins over any guess."""

    variable: str | None
    index: int | None
    stack: bool
    skip_rows: int
    max_rows: int | None
    header: bool | None
    row_labels: bool | None
    label_columns: int | None
    decimal: Mark
    transpose: bool
    complex_pairs: bool
    shape: tuple[int, int] | None


@dataclass(frozen=True)
class Request:
    """What is `wanted` of a file, and the user's `Options`. `largest` limits the numbers that are loaded."""

    wanted: Literal["matrix", "vector", "export", "design", "hadamard"]
    largest: int = MAX_EXACT_NUMBERS
    variable: str | None = None
    index: int | None = None
    stack: bool = False
    skip_rows: int = 0
    max_rows: int | None = None
    header: bool | None = None
    row_labels: bool | None = None
    label_columns: int | None = None
    decimal: Mark = None
    transpose: bool = False
    complex_pairs: bool = False
    shape: tuple[int, int] | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise ExactCSError(f'decimal must be "." or ",", not {brief(self.decimal)}')
        if not isinstance(self.variable, str | None):
            raise ExactCSError(f"variable must be a name, not {brief(self.variable)}")
        for name in ("row_labels", "stack"):
            if getattr(self, name) not in (None, True, False):
                raise ExactCSError(f"{name} must be True or False, not {brief(getattr(self, name))}")
        for name, least in (("index", 0), ("skip_rows", 0), ("max_rows", 1), ("label_columns", 0)):
            if getattr(self, name) is not None:
                integer(name, getattr(self, name), least)
        if self.stack and self.index is not None:
            raise ExactCSError("index chooses one matrix and stack takes them all: give only one of them")
        if None not in (self.row_labels, self.label_columns) and self.row_labels != bool(self.label_columns):
            raise ExactCSError("row_labels and label_columns disagree: give only one of them")
        if self.wanted in ("design", "hadamard") and (self.complex_pairs or self.shape is not None):
            raise ExactCSError("complex_pairs and shape are for matrices of numbers")
        if self.shape is not None:
            if len(sides := listed("shape", self.shape)) != 2:
                raise ExactCSError("shape must be two numbers: the rows and the columns")
            object.__setattr__(self, "shape", tuple(integer("shape", side, 1) for side in sides))

    @property
    def labels(self) -> int | None:
        """How many columns are said to label the rows."""
        if self.label_columns is None and self.row_labels is not None:
            return int(self.row_labels)
        return self.label_columns

    @property
    def changes_a_matrix(self) -> bool:
        cuts = self.index or self.skip_rows or self.max_rows or self.labels
        return bool(cuts or self.stack or self.transpose or self.complex_pairs)

    def require_room(self, count: int, what: str) -> None:
        """Refuse, from what a header says, more numbers than may be loaded."""
        within_storage(count, what, self.largest)


def takes_options(reader: Reader) -> Reader:
    """Shows each of the `Options` in the signature of a reader that takes them as keywords."""
    own = signature(reader)
    named = [each for each in own.parameters.values() if each.kind != Parameter.VAR_KEYWORD]
    shared = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(Request, name), annotation=annotation)
        for name, annotation in Options.__annotations__.items()
    ]
    vars(reader)["__signature__"] = own.replace(parameters=named + shared)
    return reader


@dataclass
class Source:
    """Each part of the file is read when a format first asks for it. Text goes through `prepare`."""

    path: Path
    request: Request
    prepare: Callable[[str], str] = str

    @cached_property
    def start(self) -> bytes:
        with open(self.path, "rb") as file:
            return file.read(128)

    @cached_property
    def head(self) -> str:
        """The start of the text, which is enough to recognise most formats. It has no footer."""
        data = read_bytes(self.path, _HEAD_BYTES)
        is_whole = len(data) < _HEAD_BYTES or self.request.skip_rows
        head = self.text if is_whole else self.prepare(decode(data, is_whole=False))
        head = head[: self.request.skip_rows + 2 * _HEAD_BYTES]
        if self.request.max_rows is None:
            return head
        return "\n".join(line for _, line in islice(numbered_lines(head), self.request.max_rows))

    @cached_property
    def text(self) -> str:
        """Lines that are skipped are left blank, so that the others keep their numbers."""
        text, skipped = read_text(self.path), self.request.skip_rows
        if skipped and skipped > text.rstrip().count("\n"):
            raise ExactCSError(f"nothing is left once {skipped} lines are skipped")
        return self.prepare("\n" * skipped + text.split("\n", skipped)[-1] if skipped else text)

    @property
    def is_text(self) -> bool:
        """Whether a format has read it as text."""
        return "text" in vars(self)

    def has_suffix(self, suffix: str) -> bool:
        return self.path.name.lower().removesuffix(".gz").endswith(suffix)
