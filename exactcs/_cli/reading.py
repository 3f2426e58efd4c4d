"""The flags that settle how a file is read, which every command that reads one shares."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Option

from exactcs._files.source import Request


class Mark(StrEnum):
    POINT = "."
    COMMA = ","


def _flag(kind: Any, text: str, *names: str, metavar: str | None = None) -> Any:
    return Annotated[kind, Option(*names, metavar=metavar, help=text, rich_help_panel="Reading a file")]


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
    "decimal": _flag(Mark | None, "The decimal mark, where a text file leaves it in doubt."),
    "transpose": _flag(bool, "The file's rows are the matrix's columns.", "--transpose"),
    "complex_pairs": _flag(bool, "The file gives each entry as two numbers, (re, im).", "--complex-pairs"),
    "shape": _flag(tuple[int, int] | None, "The shape of a packing.", metavar="D N"),
}


def reads_files(**renamed: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Gives a command the flags, some under other names. Its parameter `reading` gets those given."""
    names = {renamed.get(option, option): option for option in _FLAGS}

    def with_flags(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def run(**arguments: Any) -> None:
            values = {option: arguments.pop(name) for name, option in names.items()}
            command(**arguments, reading={key: x for key, x in values.items() if x != getattr(Request, key)})

        own = [each for each in signature(command).parameters.values() if each.name != "reading"]
        shared = [
            Parameter(
                name, Parameter.KEYWORD_ONLY, default=getattr(Request, option), annotation=_FLAGS[option]
            )
            for name, option in names.items()
        ]
        vars(run)["__signature__"] = signature(command).replace(parameters=own + shared)
        run.__annotations__ = {each.name: each.annotation for each in own + shared}
        return run

    return with_flags
