"""The whole checker, and the checker for one certificate, each as the text of one file."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from typing import Any

from exactcs._checker._join import LINE_LENGTH, PREFIX, Module, in_order, joined, read_modules
from exactcs._support.errors import ExactCSError

_LAYERS = ["kernel", "kinds", "claims", "accelerators", "supervisor"]
_KERNEL = ["verdicts", "circle", "numbers", "square_roots", "parsing", "matrix", "command"]
_FORMER_NAMES = {"without_core": "known_by_gram"}
_WHOLE = """The independent checker of exactcs certificates.

    python checker.py cert.json [--matrix A.npy] [--enumerate] [--plain] [--budget FACTOR]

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
_OPTIONS = "    given = command_line().parse_args()\n"
_OPTIONS_WITH_EXPORT = """\
    arguments = command_line()
    arguments.add_argument("--matrix", required=True, help="a .npy file to compare with the matrix")
    given = arguments.parse_args()
"""


def whole_checker(required: Sequence[str] = ()) -> str:
    modules = read_modules()
    stems = {name.partition(".")[2] for name in modules}
    for name in required:
        if _FORMER_NAMES.get(name, name) not in stems:
            raise ExactCSError(f"there is no module {name!r}; there are: {', '.join(sorted(stems))}")
    return joined(_WHOLE, _layered(modules, modules), "    sys.exit(main())")


def checker_for(document: Any, accelerators: Sequence[str], has_export: bool) -> str:
    """For a well-formed certificate, with the modules of the accelerators that have these names."""
    modules = read_modules()
    quick = [
        name
        for name, module in modules.items()
        if name.startswith("accelerators.") and any(f"\ndef {each}(" in module.body for each in accelerators)
    ]
    chosen = _layered([*_modules_for(document, modules), *quick, *["kernel.npy"] * has_export], modules)
    cited = {int(k) for module in chosen for k in re.findall(r"\bL(\d+)\b", module.summary + module.body)}
    lemmas = f"It uses the lemmas {', '.join(f'L{k}' for k in sorted(cited))}."
    header = _FOR_ONE.format(
        options=" [--enumerate]" + " --matrix A.npy" * has_export,
        lemmas=textwrap.fill(lemmas, LINE_LENGTH),
        accelerators="It has accelerators, as the definitions alone (--plain) take too long.\n" * bool(quick),
    )
    steps = ", lambda check: add_export(check, read_npy(given.matrix))" * has_export
    run = f"    raise SystemExit(check_here(given{steps}))"
    if quick:
        run = f"    if not given.plain:\n        with accelerated():\n        {run}\n{run}"
    return joined(header, chosen, (_OPTIONS_WITH_EXPORT if has_export else _OPTIONS) + run)


def _layered(names: Iterable[str], modules: dict[str, Module]) -> list[Module]:
    """With what they import, layer by layer. No module imports from a later layer."""
    ordered = in_order([*(f"kernel.{name}" for name in _KERNEL), *names], modules)
    return sorted(ordered, key=lambda module: _LAYERS.index(module.name.partition(".")[0]))


def _modules_for(document: Any, modules: dict[str, Module]) -> Iterator[str]:
    """Those that hold the certificate's kinds of matrix, and the proofs of its claims."""
    for name in modules:
        if name.startswith(("kinds.", "claims.")):
            import_module(PREFIX + name)
    tables = import_module(PREFIX + "kernel.certificate")
    rules, matrix = [], document["matrix"]
    while matrix:
        rules.append(tables.MATRICES[matrix["kind"]])
        matrix = matrix.get("matrix")
    rules += [tables.CLAIMS[c["claim"]][c.get("reason", c.get("name"))] for c in document["claims"]]
    for rule in rules:
        yield getattr(rule.function, "func", rule.function).__module__.removeprefix(PREFIX)
