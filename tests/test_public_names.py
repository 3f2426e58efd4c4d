"""Whatever is public is kept for good.

public-names.txt is the released surface, which may only be extended. public-names-added.txt holds what is new
or extended since, so that nothing becomes public by accident: `python tests/test_public_names.py` prints it.
"""

import ast
import dataclasses
import inspect
import re
from pathlib import Path

import typer

import exactcs as ec
import float_backend
from exactcs import checker, strategies
from exactcs._cli.app import app
from float_backend import experiments

PINNED = Path(__file__).parent / "fixtures" / "public-names.txt"
ADDED = PINNED.with_name("public-names-added.txt")
# Users do not construct these.
MADE_FOR_USERS = (ec.Certificate, ec.Frame, ec.Theorem, ec.Export, ec.Verdict, ec.RipBounds, ec.RecoveryProof)
MADE_FOR_USERS += (ec.Probe, ec.TypicalVerdict)


def call(function):
    """The parameters and their plain defaults, without annotations."""
    signature = inspect.signature(function)
    parameters = [
        p.replace(
            annotation=p.empty, default=... if callable(p.default) and p.default is not p.empty else p.default
        )
        for p in signature.parameters.values()
    ]
    return str(signature.replace(parameters=parameters, return_annotation=signature.empty))


def describe(name, value):
    if not inspect.isclass(value):
        yield name + (call(value) if callable(value) else "")
        return
    is_error = issubclass(value, Exception)
    yield name + ("" if is_error or value in MADE_FOR_USERS else call(value))
    fields = (
        dict.fromkeys(field.name for field in dataclasses.fields(value))
        if dataclasses.is_dataclass(value)
        else {}
    )
    for member, item in sorted((fields | vars(value)).items()):
        if not member.startswith("_"):
            yield f"{name}.{member}{call(item) if inspect.isfunction(item) else ''}"


def surface():
    for module in (ec, checker, strategies, float_backend, experiments):
        for name in sorted(module.__all__):
            yield from describe(f"{module.__name__}.{name}", getattr(module, name))
    for result in MADE_FOR_USERS[2:]:
        yield from describe(result.__name__, result)
    for name, command in typer.main.get_command(app).commands.items():
        yield from (f"exactcs {name} {' '.join(p.opts + p.secondary_opts)}" for p in command.params)


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def parameters(line):
    """(name, default) of the positional parameters and of the keyword-only ones."""
    call = ast.parse(f"def f({line.partition('(')[2].replace('Ellipsis', '...')}: pass").body[0].args
    defaults = [None] * (len(call.args) - len(call.defaults)) + call.defaults
    return [
        [(p.arg, default and ast.unparse(default)) for p, default in zip(names, values, strict=True)]
        for names, values in ((call.args, defaults), (call.kwonlyargs, call.kw_defaults))
    ]


def extends(new, old):
    """Whether every call that fits the old signature means the same under the new one."""
    if "(" not in old or new.partition("(")[0] != old.partition("(")[0]:
        return new == old
    (positional, keywords), (old_positional, old_keywords) = parameters(new), parameters(old)
    added = {*positional, *keywords} - {*old_positional, *old_keywords}
    return (
        positional[: len(old_positional)] == old_positional
        and set(old_keywords) <= {*positional, *keywords}
        and all(default is not None for _, default in added)
    )


def test_every_released_name_and_call_still_works():
    today = list(surface())
    assert [old for old in lines(PINNED) if not any(extends(new, old) for new in today)] == []


def returned_names(value):
    """The words in the return annotations of a function, or in those of a class's members and fields."""
    annotations = [getattr(value, "__annotations__", {}).get("return")]
    if inspect.isclass(value):
        annotations = [a for name, a in inspect.get_annotations(value).items() if name[0] != "_"]
        for name, member in vars(value).items():
            function = next(
                (getattr(member, a) for a in ("fget", "func", "__func__") if hasattr(member, a)), member
            )
            annotations += [] if name[0] == "_" else returned_names(function)
    return re.findall(r"\w+", " ".join(map(str, annotations)))


def test_every_type_that_is_returned_is_exported():
    sources = (path.read_text(encoding="utf-8") for path in Path(ec.__file__).parent.rglob("*.py"))
    ours = {name for text in sources for name in re.findall(r"(?m)^class (\w+)", text)}
    returned = {word for name in ec.__all__ for word in returned_names(getattr(ec, name))}
    assert {"Frame", "Report", "Theorem"} <= returned & ours
    assert returned & ours - {"Matrix", "Value"} <= set(ec.__all__)  # SymPy's Matrix, and a type variable


def test_a_star_imports_the_public_names_and_no_module():
    names = {}
    exec("from exactcs import *", names)
    assert {"certify", "Frame"} <= set(names)
    assert not any(map(inspect.ismodule, names.values()))


def test_a_breaking_change_would_be_found():
    assert extends("f(a, b=1, *, c=2, d=None)", "f(a, b=1, *, c=2)")
    for broken in (
        "f(a, b=2, *, c=2)",
        "f(b=1, *, c=2)",
        "f(a, d=0, b=1, *, c=2)",
        "f(a, b=1, *, c=2, d)",
        "g(a)",
    ):
        assert not extends(broken, "f(a, b=1, *, c=2)")


def additions():
    released = set(lines(PINNED))
    return [line for line in surface() if line not in released]


def test_nothing_became_public_by_accident():
    assert additions() == lines(ADDED)


if __name__ == "__main__":
    print(*additions(), sep="\n")
