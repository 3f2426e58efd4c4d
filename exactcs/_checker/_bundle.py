"""The whole checker, and the checker for one certificate, each as the text of one file."""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from exactcs._checker._join import LINE_LENGTH, PREFIX, Module, in_order, joined, read_modules
from exactcs._checker.kernel.certificate import CLAIMS, MATRICES

_LAYERS = ["kernel", "kinds", "claims", "accelerators", "supervisor"]
_KERNEL = ["verdicts", "circle", "numbers", "square_roots", "parsing", "matrix", "command"]
_WHOLE = """The independent checker of exactcs certificates.

    python checker.py cert.json [--matrix A.npy] [--measurements y.npy] [--estimate x.npy]
                                [--enumerate] [--plain] [--budget FACTOR]

GENERATED from exactcs/_checker by `python -m exactcs._checker exactcs/checker.py`. Edit those.

This file needs only the standard library, shares no code with the program that writes certificates,
and may be copied anywhere. It derives every claim again from the matrix, in integer arithmetic.
docs/format.md specifies what it reads, and docs/trust.md proves the lemmas cited here as L1, L2, ...

It has every kind of matrix and of claim, the accelerators and the supervisor, and to run it is to trust them
all. To read less, use `exactcs check cert.json --write-checker FILE`, which leaves out what is not needed.
"""
_FOR_ONE = """A checker for one exactcs certificate, written by `exactcs check --write-checker`.

    python -I -S FILE cert.json{options}

It derives every claim again from the matrix, with the standard library alone. No float enters a proof.
docs/format.md of exactcs specifies what it reads, and docs/trust.md proves its lemmas. Read it from the top:
each part uses only those above it. It sets no limit on its time or memory.

{lemmas}
{accelerators}"""


def whole_checker() -> str:
    modules = read_modules()
    return joined(_WHOLE, _layered(modules, modules), "    sys.exit(main())")


def checker_for(document: Any, accelerators: Sequence[str], files: Sequence[str]) -> str:
    """For a well-formed certificate, with the modules of the accelerators that have these names.

    `files` are those that it must compare: any of "matrix", "measurements" and "estimate".
    """
    modules = read_modules(with_marks=bool(accelerators))
    quick = [name for name in modules if any(f"\ndef {each}(" in modules[name].body for each in accelerators)]
    comparing = ["kernel.npy", *("kernel.readings" for name in files if name != "matrix")] if files else []
    chosen = _layered([*_modules_for(document), *quick, *comparing], modules)
    cited = {int(k) for module in chosen for k in re.findall(r"\bL(\d+)\b", module.summary + module.body)}
    lemmas = f"It uses the lemmas {', '.join(f'L{k}' for k in sorted(cited))}."
    header = _FOR_ONE.format(
        options=" [--enumerate]" + "".join(f" --{name} FILE.npy" for name in files),
        lemmas=textwrap.fill(lemmas, LINE_LENGTH),
        accelerators="It has accelerators, as the definitions alone (--plain) may take too long.\n"
        * bool(quick),
    )
    return joined(header, chosen, textwrap.indent("\n".join(_command(files, bool(quick))), "    "))


def _command(files: Sequence[str], has_accelerators: bool) -> Iterator[str]:
    """The lines that run a written checker."""
    yield "arguments = command_line()"
    for name in files:
        yield f'arguments.add_argument("--{name}", required=True, help="a .npy file to compare")'
    yield "given = arguments.parse_args()"
    if files:
        yield "def add_files(check: Check) -> None:"
    if readings := ", ".join(f'"{name}": read_npy(given.{name})' for name in files if name != "matrix"):
        yield f"    add_readings(check, {{{readings}}})"
    if "matrix" in files:
        yield "    add_export(check, read_npy(given.matrix))"
    run = f"raise SystemExit(check_here(given{', add_files' * bool(files)}))"
    if has_accelerators:
        yield from ("if not given.plain:", "    with accelerated():", f"        {run}")
    yield run


def _layered(names: Iterable[str], modules: dict[str, Module]) -> list[Module]:
    """With what they import, layer by layer. No module imports from a later layer."""
    ordered = in_order([*(f"kernel.{name}" for name in _KERNEL), *names], modules)
    return sorted(ordered, key=lambda module: _LAYERS.index(module.name.partition(".")[0]))


def _modules_for(document: Any) -> Iterator[str]:
    """Those that hold the certificate's kinds of matrix, and the proofs of its claims."""
    rules, matrix = [], document["matrix"]
    while matrix:
        rules.append(MATRICES[matrix["kind"]])
        matrix = matrix.get("matrix")
    rules += [CLAIMS[c["claim"]][c.get("reason", c.get("name"))] for c in document["claims"]]
    if '"roots":' in json.dumps(document["claims"]):
        yield "kernel.algebraic"
    for rule in rules:
        yield getattr(rule.function, "func", rule.function).__module__.removeprefix(PREFIX)
