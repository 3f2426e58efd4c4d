"""What a format finds in a file, and the choice of one matrix from it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

from exactcs._files.grids import Grid
from exactcs._files.source import AmbiguousError, Request
from exactcs._support.errors import ExactCSError, brief

Stored = Any  # a Grid, a Spelled, an array, or a sparse array (whose type only SciPy can name)
Page = TypeVar("Page")
_NAMES_SHOWN = 100


class Variable(NamedTuple):
    """`load` gives its matrices: one, or the pages of a stack. A format without names uses the name ""."""

    name: str
    load: Callable[[], Sequence[Stored]]
    is_minor: bool = False  # a scalar or a note, which makes no choice necessary
    is_nested: bool = False  # in a struct or a cell


def only(*matrices: Stored) -> list[Variable]:
    """The contents of a file that has no names."""
    return [Variable("", lambda: matrices)]


def unreadable(name: str, reason: str) -> Variable:
    """Something that may be the matrix, so that it must not be passed over."""

    def refuse() -> Sequence[Stored]:
        raise ExactCSError(reason)

    return Variable(name, refuse)


def choose(variables: Sequence[Variable], request: Request) -> Sequence[Stored]:
    """The matrices of the variable that is asked for, or of the only one that is not minor."""
    if not variables:
        raise ExactCSError("the file holds no matrix of numbers")
    if any(variable.name for variable in variables):
        variables = [variable._replace(name=variable.name or "ans") for variable in variables]
        name = _sole_outer_matrix(variables, request) or _chosen_name(variables, request)
        variables = [variable for variable in variables if variable.name == name]
    if len(variables) == 1:
        return variables[0].load()
    return [page for variable in variables for page in variable.load()]


def _sole_outer_matrix(variables: Sequence[Variable], request: Request) -> str | None:
    """One matrix at the top level wins over what structs and cells hold."""
    major = [variable for variable in variables if not variable.is_minor]
    outer = [variable for variable in major if not variable.is_nested]
    if request.variable is not None or request.wanted == "design" or not len(outer) == 1 < len(major):
        return None
    page = outer[0].load()[0]
    shape = (len(page.lines), len(page.lines[0].cells)) if isinstance(page, Grid) else page.shape
    return outer[0].name if (min(shape) == 1) == (request.wanted == "vector") else None


def _chosen_name(variables: Sequence[Variable], request: Request) -> str:
    names = list(dict.fromkeys(variable.name for variable in variables))
    if request.variable in names:
        return request.variable
    field = request.variable or ("blocks" if request.wanted == "design" else None)
    if len(fields := [name for name in names if name.rpartition(".")[2] == field]) == 1:
        return fields[0]
    if request.variable is None:
        names = list(dict.fromkeys(variable.name for variable in variables if not variable.is_minor)) or names
        if len(names) == 1:
            return names[0]
    fault = "is ambiguous" if request.variable is None else f"has no {brief(request.variable)}"
    shown = ", ".join(map(brief, names[:_NAMES_SHOWN]))
    more = f" and {len(names) - _NAMES_SHOWN} more" if len(names) > _NAMES_SHOWN else ""
    raise AmbiguousError(
        f"the file {fault}: it holds [{shown}]{more}; choose one with {request.option('variable')}"
    )


def pick(pages: Sequence[Page], request: Request, advice: str = "") -> Page:
    """The page at the request's index, which is needed if there are several."""
    if not len(pages):
        raise ExactCSError("the file holds no numbers")
    if request.index is None and len(pages) > 1:
        what = "designs" if request.wanted == "design" else "matrices"
        raise AmbiguousError(
            f"the file is ambiguous: it holds {len(pages)} {what}; "
            f"choose one with index=0 ({request.flags.get('index', '--index')} 0){advice}"
        )
    if request.index is not None and request.index >= len(pages):
        raise ExactCSError(f"index must be at most {len(pages) - 1}, not {brief(request.index)}")
    return pages[request.index or 0]
