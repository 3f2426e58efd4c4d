"""How docstrings and signatures are shown: as they read in the source."""

import ast
import inspect
import re
import textwrap
from typing import Any

from sphinx.application import Sphinx
from sphinx.ext.napoleon import Config, GoogleDocstring

ARRAY = re.compile(r"~?numpy\.ndarray\[.*?dtype\[.*?\]\]")


class Verbatim(str):
    """Text that a signature prints without quotes."""

    __repr__ = str.__str__


def render(app: Sphinx, what: str, name: str, value: object, options: object, lines: list[str]) -> None:
    """In a docstring, |x| and A* are mathematics, and not reStructuredText. Examples are left alone."""
    in_example = False
    for number, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line))
        if not in_example:
            lines[number] = re.sub(r"(`[^`]*`)|[|*]|_\b", lambda match: match[1] or "\\" + match[0], line)
            lines[number] = re.sub(r"docs/(\w+)\.md", r":doc:`/\1`", lines[number])
    if {"Args:", "Attributes:"} & set(lines):  # Elsewhere Napoleon takes what precedes a colon for a type.
        lines[:] = GoogleDocstring(lines, Config(napoleon_use_ivar=True)).lines()


def spelled_types(function: Any) -> dict[str, Verbatim]:
    """The annotations as they are written, since an alias such as ArrayLike expands to several lines."""
    arguments = ast.parse(textwrap.dedent(inspect.getsource(function))).body[0].args
    return {
        argument.arg: Verbatim(ast.unparse(argument.annotation))
        for argument in arguments.args + arguments.kwonlyargs
        if argument.annotation
    }


def signature(
    app: Sphinx, what: str, name: str, value: Any, options: object, shown: str | None, returns: str | None
) -> tuple[str | None, str | None]:
    if what == "class":
        is_made_for_users = "._" in name or re.search(r"[( ]_\w+:", shown or "")
        if is_made_for_users:
            return "", None
        value = vars(value).get("__init__")
    if not inspect.isfunction(value) or not inspect.unwrap(value).__code__.co_filename.endswith(".py"):
        return shown and ARRAY.sub("ndarray", shown), returns
    types = spelled_types(value)
    parameters = [
        p.replace(
            annotation=types.get(p.name, p.empty),
            default=Verbatim(p.default.__name__) if inspect.isfunction(p.default) else p.default,
        )
        for p in inspect.signature(value).parameters.values()
        if p.name != "self"
    ]
    return str(inspect.Signature(parameters)), returns and ARRAY.sub("ndarray", returns)


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", render)
    app.connect("autodoc-process-signature", signature)
