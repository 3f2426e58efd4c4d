"""The flags that settle how a file is read, which every command that reads one shares."""

import csv
import re
from collections.abc import Callable
from enum import StrEnum
from inspect import Parameter
from typing import Annotated, Any

from exactcs._cli.options import Command, gathers, under
from exactcs._files.source import Request

file_option = under("Reading a file")


class Mark(StrEnum):
    POINT = "."
    COMMA = ","


def _flag(kind: Any, text: str, *names: str, metavar: str | None = None) -> Any:
    return Annotated[kind, file_option(*names, metavar=metavar, help=text)]


_FLAGS = {
    "variable": _flag(str | None, "Which variable, field or sheet of the file.", metavar="NAME"),
    "index": _flag(int | None, "Which of the file's matrices or designs, from 0.", metavar="I"),
    "stack": _flag(bool, "Put the file's matrices side by side.", "--stack"),
    "skip_rows": _flag(int, "Pass over the first N lines.", metavar="N"),
    "max_rows": _flag(int | None, "Read only N rows of data.", metavar="N"),
    "header": _flag(bool | None, "Whether the first line is a header.", "--header/--no-header"),
    "row_labels": _flag(
        bool | None, "Whether the first column names the rows.", "--row-labels/--no-row-labels"
    ),
    "label_columns": _flag(int | None, "The first N columns name the rows.", metavar="N"),
    "columns": _flag(str | None, "Read only these columns, by name or by position from 0.", metavar="A,B"),
    "decimal": _flag(Mark | None, "The decimal mark, where a text file leaves it in doubt."),
    "transpose": _flag(bool, "The file's rows are the matrix's columns.", "--transpose"),
    "complex_pairs": _flag(bool, "The file gives each entry as two numbers, (re, im).", "--complex-pairs"),
    "shape": _flag(tuple[int, int] | None, "The shape of a packing.", metavar="D N"),
}


def column_list(text: str) -> list[str | int]:
    """Names and positions between commas, as in a line of CSV. Digits alone are a position."""
    cells = [cell.strip() for cell in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]
    return [int(cell) if re.fullmatch("[0-9]{1,18}", cell) else cell for cell in cells]


def reads_files(**renamed: str) -> Callable[[Command], Command]:
    """Gives a command the flags, some under other names. Its parameter `reading` gets those given."""
    names = {renamed.get(option, option): option for option in _FLAGS}

    def given(**values: Any) -> dict[str, Any]:
        options = {names[name]: x for name, x in values.items() if x != getattr(Request, names[name])}
        return options | ({"columns": column_list(options["columns"])} if "columns" in options else {})

    flags = [
        Parameter(name, Parameter.KEYWORD_ONLY, default=getattr(Request, option), annotation=_FLAGS[option])
        for name, option in names.items()
    ]
    return gathers("reading", given, flags)
