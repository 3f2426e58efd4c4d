"""The text of docs/api: a page for each public name, and the help of the commands. It needs no Sphinx."""

import inspect
from collections.abc import Iterator
from importlib import import_module

import typer

from exactcs._cli.app import app as command_line

MODULES = ["exactcs", "exactcs.strategies", "exactcs.checker", "float_backend", "float_backend.experiments"]
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(import_module, MODULES)
    for name in sorted(module.__all__, key=str.lower)
}
PROGRAM = typer.main.get_command(command_line)


def heading(text: str, rule: str = "=") -> str:
    return f"{text}\n{rule * len(text)}\n\n"


def page_of(path: str, value: object) -> str:
    module, _, name = path.rpartition(".")
    top = heading(name) + f".. currentmodule:: {module}\n\n"
    top += f"``from {module} import {name}``\n\n"
    if not inspect.isclass(value):
        return top + f".. autofunction:: {name}\n"
    fields_are_described = "Attributes:" in value.__doc__
    options = ":members:" if fields_are_described else ":members:\n   :undoc-members:"
    return top + f".. autoclass:: {name}\n   {options}\n"


def listing(title: str, introduction: str, paths: list[str]) -> str:
    rows = "".join(f"   ~{path}\n" for path in paths)
    return f"{heading(title)}{introduction}\n\n.. autosummary::\n   :toctree:\n   :nosignatures:\n\n{rows}"


def help_of_commands() -> str:
    page = "# Options of the commands\n\nThis is what `exactcs COMMAND --help` prints.\n"
    for name, command in PROGRAM.commands.items():
        context = command.context_class(command, info_name=f"exactcs {name}", terminal_width=88)
        page += f"\n## exactcs {name}\n\n```\n{command.get_help(context)}\n```\n"
    return page


def pages() -> Iterator[tuple[str, str]]:
    for path, value in PUBLIC.items():
        yield f"{path}.rst", page_of(path, value)
    for module in MODULES:
        paths = [path for path in PUBLIC if path.rpartition(".")[0] == module]
        summary = import_module(module).__doc__.partition("\n")[0]
        yield f"{module}.rst", listing(module, summary, paths)
    contents = "".join(f"   {page}\n" for page in MODULES)
    top = heading("Functions and classes") + "BO, BCHO, Chi and Iwen are :doc:`the sources </reference>`.\n\n"
    yield "index.rst", top + f".. toctree::\n   :maxdepth: 1\n\n{contents}"
    yield "commands.md", help_of_commands()
