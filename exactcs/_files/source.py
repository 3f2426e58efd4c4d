"""A file that is being read, with the options that settle what it leaves in doubt."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from inspect import Parameter, signature
from itertools import islice
from pathlib import Path
from typing import Any, Literal, TypedDict, TypeVar

from exactcs._files.text import line_of, numbered_lines, read_text, with_plain_signs
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

Mark = Literal[".", ","] | None
Reader = TypeVar("Reader", bound=Callable[..., Any])
Flags = Mapping[str, str]  # the flags of options that have another name for this file
_HEAD_BYTES = 2**16
_CONSTANT = r"%(?:i|pi|e)\b"
_FORMULA = rf"(?:(?!//)[-+*/^,;()\[\].' \t\d]|{_CONSTANT}|sqrt|exp|cos|sin)*+"
_SCILAB_CONSTANT = re.compile(rf"""(?m)^[^#%'"\n]*+({_CONSTANT}){_FORMULA}(?://|$)""")
_ANY_IN_SCILAB = re.compile(r"(?m)^(?:(?!//)[^%\n])*+(%\w+)")
_OTHER_LANGUAGES = (".m", ".py", ".jl", ".r", ".sage")


class AmbiguousError(ExactCSError):
    """The file can be read in two ways. The message names the option that settles it."""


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
    columns: Sequence[str | int] | None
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
    columns: Sequence[str | int] | None = None
    decimal: Mark = None
    transpose: bool = False
    complex_pairs: bool = False
    shape: tuple[int, int] | None = None
    flags: Flags = field(default_factory=dict)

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
        if self.columns is not None:
            given = listed("columns", self.columns)
            columns = tuple(each if isinstance(each, str) else integer("columns", each, 0) for each in given)
            if not 0 < len(columns) == len(set(columns)):
                raise ExactCSError("columns must give one or more columns, each once")
            object.__setattr__(self, "columns", columns)

    def option(self, name: str, value: object = "") -> str:
        """An option as advice spells it, for Python and for the command."""
        usual = ("--no-" if value is False else "--") + name.replace("_", "-")
        return f"{name}={value} ({self.flags.get(name, usual)})"

    def either(self, name: str) -> str:
        return f"give {self.option(name, True)} or {self.option(name, False)}"

    @property
    def advice(self) -> str:
        """For a table that cannot be read. A file of results has fewer options than a matrix."""
        names = ["skip_rows", "max_rows", "columns", *["header", "label_columns"] * (self.wanted != "vector")]
        return f"to leave out what is no part of it, there are {', '.join(map(self.option, names))}"

    @property
    def labels(self) -> int | None:
        """How many columns are said to label the rows."""
        if self.label_columns is None and self.row_labels is not None:
            return int(self.row_labels)
        return self.label_columns

    @property
    def changes_a_matrix(self) -> bool:
        cuts = self.index or self.skip_rows or self.max_rows or self.labels or self.columns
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
    holds_names: bool = False  # which may have a # or a % anywhere, so that only "# " starts a comment

    @cached_property
    def start(self) -> bytes:
        with open(self.path, "rb") as file:
            return file.read(128)

    @cached_property
    def typed(self) -> str:
        """The text as it was typed. Skipped lines are left blank, so that the others keep their numbers."""
        text, skipped = read_text(self.path), self.request.skip_rows
        if skipped and skipped > text.rstrip().count("\n"):
            raise ExactCSError(f"nothing is left once {skipped} lines are skipped")
        return self.prepare("\n" * skipped + text.split("\n", skipped)[-1] if skipped else text)

    @cached_property
    def text(self) -> str:
        return with_plain_signs(self.typed)

    @cached_property
    def head(self) -> str:
        """The start of the text, which is enough to recognise most formats. It has no footer."""
        is_long = not self.request.skip_rows and self.path.stat().st_size > _HEAD_BYTES
        head = self.prepare(read_text(self.path, _HEAD_BYTES)) if is_long else self.typed
        head = with_plain_signs(head[: self.request.skip_rows + _HEAD_BYTES])
        if self.request.max_rows is None:
            return head
        lines = islice(numbered_lines(head), min(self.request.max_rows, len(head)))
        return "\n".join(line for _, line in lines)

    @property
    def is_text(self) -> bool:
        """Whether a format has read it as text."""
        return "typed" in vars(self)

    def has_suffix(self, suffix: str) -> bool:
        return self.path.name.lower().removesuffix(".gz").endswith(suffix)


def refuse_scilab_constants(source: Source) -> None:
    """Text that starts as a comment does may be data."""
    if "%" not in source.typed or any(map(source.has_suffix, _OTHER_LANGUAGES)):
        return
    pattern = _ANY_IN_SCILAB if source.has_suffix(".sce") or source.has_suffix(".sci") else _SCILAB_CONSTANT
    if constant := pattern.search(source.text):
        raise ExactCSError(
            f"line {line_of(constant)}: {constant[1]} may be Scilab's constant or start a comment; "
            "take out the %, or put a blank after it"
        )
