"""How options are grouped: under headings in --help, and into one argument, as the reading options are."""

import csv
import re
from collections.abc import Callable
from functools import partial, wraps
from inspect import Parameter, signature
from typing import Annotated, Any

from typer import Option
from typer.core import TyperCommand

from exactcs._files.source import Mark, Request

Command = Callable[..., None]


def under(heading: str) -> Callable[..., Any]:
    """`Option`, for the options that --help lists under this heading."""
    return partial(Option, rich_help_panel=heading)


class WithHeadings(TyperCommand):
    """Typer shows headings only in its rich help, which is slow to load and reads text as markup."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else "Help"
                sections.setdefault(getattr(parameter, "rich_help_panel", None) or usual, []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


def gathers(
    name: str, gather: Callable[..., Any], flags: list[Parameter] | None = None
) -> Callable[[Command], Command]:
    """Gives a command flags in place of its parameter `name`, which gets what `gather` makes of them.

    By default the flags are the parameters of `gather`, such as the fields of a dataclass.
    """
    flags = flags or list(signature(gather).parameters.values())

    def with_flags(command: Command) -> Command:
        @wraps(command)
        def run(**arguments: Any) -> None:
            gathered = gather(**{flag.name: arguments.pop(flag.name) for flag in flags})
            command(**arguments, **{name: gathered})

        parameters = [
            each.replace(kind=Parameter.KEYWORD_ONLY)
            for own in signature(command).parameters.values()
            for each in (flags if own.name == name else [own])
        ]
        vars(run)["__signature__"] = signature(command).replace(parameters=parameters)
        run.__annotations__ = {each.name: each.annotation for each in parameters}
        return run

    return with_flags


file_option = under("Reading a file")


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
    "decimal": _flag(Mark, "The decimal mark, where a text file leaves it in doubt."),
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
