"""How options are grouped: under headings in --help, and into one argument of a command."""

from collections.abc import Callable
from functools import partial, wraps
from inspect import Parameter, signature
from typing import Any

from typer import Option
from typer.core import TyperCommand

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
