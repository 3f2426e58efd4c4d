"""Joining whole modules into the text of one file that runs alone."""

import ast
import builtins
import re
import symtable
import sys
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from exactcs._support.errors import ExactCSError

FOLDER = Path(__file__).parent
PREFIX = "exactcs._checker."
LINE_LENGTH = 110
_MARK = re.compile(r"^( *@|from \S+ import )replaceable\n", re.MULTILINE)


@dataclass
class Module:
    name: str  # such as "kernel.numbers"
    summary: str  # its docstring
    body: str  # what follows its imports
    needs: list[str]  # the other modules that it imports
    borrowed: list[tuple[str, str | None]]  # from the standard library: a module, and a name in it or None


def read_modules(folder: Path = FOLDER, with_marks: bool = True) -> dict[str, Module]:
    """Without the marks, no definition can be replaced, and nothing tells that one could."""
    sources = {
        f"{p.parent.name}.{p.stem}": p.read_text(encoding="utf-8") for p in sorted(folder.glob("*/[!_]*.py"))
    }
    return {
        name: _module(name, text if with_marks else _MARK.sub("", text)) for name, text in sources.items()
    }


def _module(name: str, source: str) -> Module:
    tree = ast.parse(source)
    module = Module(name, ast.get_docstring(tree) or "", "", [], [])
    head = [
        node for k, node in enumerate(tree.body) if isinstance(node, ast.Import | ast.ImportFrom) or k == 0
    ]
    if not module.summary or head != tree.body[: len(head)]:
        raise ExactCSError(f"{name} must start with a docstring and then its imports")
    for node in ast.walk(tree):
        if not isinstance(node, ast.Import | ast.ImportFrom):
            continue
        for alias in node.names:
            origin, member = (
                (alias.name, None) if isinstance(node, ast.Import) else (node.module or "", alias.name)
            )
            if alias.asname:
                raise ExactCSError(f"{name} renames what it imports from {origin}")
            if member and origin.startswith(PREFIX) and node in head:
                module.needs.append(origin.removeprefix(PREFIX))
            elif origin.partition(".")[0] not in sys.stdlib_module_names:
                raise ExactCSError(f"{name} imports {origin}, which a lone checker lacks")
            elif node in head:
                module.borrowed.append((origin, member))
    module.body = "\n".join(source.split("\n")[head[-1].end_lineno :]).strip("\n")
    return module


def in_order(names: Iterable[str], modules: dict[str, Module]) -> list[Module]:
    """These modules and all that they import, each after what it imports."""
    placed: dict[str, Module] = {}

    def place(name: str) -> None:
        if name not in modules:
            raise ExactCSError(f"there is no module {name!r}")
        if name not in placed:
            for needed in modules[name].needs:
                place(needed)
            placed[name] = modules[name]

    for name in names:
        place(name)
    return list(placed.values())


def joined(header: str, modules: list[Module], command: str) -> str:
    """The header is the file's docstring, and `command` is what runs it."""
    meanings = dict.fromkeys(dir(builtins), "Python")
    for module in modules:
        for name, meaning in _meanings(module):
            if meanings.setdefault(name, meaning) != meaning:
                raise ExactCSError(f"{module.name} gives a second meaning to {name}, after {meanings[name]}")
    imports = _import_lines({each for module in modules for each in module.borrowed})
    parts = [
        f'"""{header}"""\n\n{imports}',
        *map(_section, modules),
        f'if __name__ == "__main__":\n{command}',
    ]
    return parts[0] + "\n\n" + "\n\n\n".join(parts[1:]) + "\n"


def _meanings(module: Module) -> Iterator[tuple[str, str]]:
    """Each top-level name, with what it is imported from or else the module that defines it."""
    for origin, member in module.borrowed:
        yield member or origin, f"{origin}.{member}" if member else origin
    for symbol in symtable.symtable(module.body, module.name, "exec").get_symbols():
        if symbol.is_assigned():
            yield symbol.get_name(), module.name


def _section(module: Module) -> str:
    heading = f"==== {module.name}. {module.summary}"
    paragraphs = (textwrap.fill(each, LINE_LENGTH - 2) for each in heading.split("\n\n"))
    comment = "\n".join(f"# {line}" for line in "\n".join(paragraphs).splitlines())
    starts_with_definition = module.body.startswith(("def ", "class ", "@"))
    return f"{comment}\n" + "\n" * (1 + starts_with_definition) + module.body


def _import_lines(borrowed: set[tuple[str, str | None]]) -> str:
    """In the order and the layout of the project's formatter."""
    lines = ["from __future__ import annotations", ""]
    lines += [f"import {origin}" for origin in sorted(origin for origin, member in borrowed if not member)]
    for origin in sorted({origin for origin, member in borrowed if member} - {"__future__"}):
        members = [member for each, member in borrowed if member and each == origin]
        members.sort(key=lambda name: (not name.isupper(), not name[0].isupper(), name.lower()))
        line = f"from {origin} import {', '.join(members)}"
        if len(line) > LINE_LENGTH:
            line = f"from {origin} import (\n" + "".join(f"    {member},\n" for member in members) + ")"
        lines.append(line)
    return "\n".join(lines)
