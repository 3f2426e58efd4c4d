"""The solvers that `recover` and `simulate` offer, and their options."""

from enum import StrEnum
from typing import Annotated, Any, NamedTuple

from exactcs._cli.options import under
from exactcs._support.errors import ExactCSError


class Takes(NamedTuple):
    """The options that a solver needs, those that it may take, and those about the signal that it refuses."""

    needs: tuple[str, ...]
    may_take: tuple[str, ...]
    refuses: tuple[str, ...] = ()

    def uses(self, name: str) -> bool:
        return name in self.needs + self.may_take


_CONVEX = ("nonnegative", "tol", "seconds")

#: The solvers of float_backend.
_SOLVERS = {
    "basis_pursuit": Takes((), (*_CONVEX, "joint")),
    "omp": Takes((), ("sparsity", "sigma", "joint")),
    "cosamp": Takes(("sparsity",), ("sigma",)),
    "threshold_decode": Takes(("sparsity",), ("sigma", "iterate")),
    "median_decode": Takes(("sparsity",), ("sigma",)),
    "bpdn": Takes(("sigma",), (*_CONVEX, "joint")),
    "lasso": Takes(("lam",), (*_CONVEX, "joint")),
    "dantzig": Takes(("lam",), _CONVEX),
}
#: With those that `simulate` lacks, as its signals are sparse and its measurements are numbers.
_ALL_SOLVERS = _SOLVERS | {
    "total_variation": Takes(("sigma",), ("tol", "seconds", "joint"), refuses=("basis",)),
    "decode_pools": Takes((), ("errors",), refuses=("basis", "axes", "shape", "signals", "white", "certify")),
}
_OTHER_SPELLINGS = {
    "basis-pursuit": "basis_pursuit",
    "threshold": "threshold_decode",
    "median": "median_decode",
}
Solver = StrEnum("Solver", {name: name for name in (*_SOLVERS, *_OTHER_SPELLINGS)})  # type: ignore[misc]
AnySolver = StrEnum("AnySolver", {name: name for name in (*_ALL_SOLVERS, *_OTHER_SPELLINGS)})  # type: ignore[misc]

option = under("The solver")
AnyChoice = Annotated[
    AnySolver, option("--solver", metavar="NAME", help=f"One of {', '.join(_ALL_SOLVERS)}.")
]
Choice = Annotated[Solver, option("--solver", metavar="NAME", help=f"One of {', '.join(_SOLVERS)}.")]
Sigma = Annotated[float | None, option(help="A bound on the norm of the noise.")]
Lam = Annotated[float | None, option(help="The parameter of lasso and dantzig.")]
Nonnegative = Annotated[bool, option("--nonnegative", help="The signal has no negative entry.")]
Tol = Annotated[
    float | None,
    option(help="The relative duality gap to reach: by default 1e-8, or 0.01 for total variation."),
]
Iterate = Annotated[bool, option("--iterate", help="Threshold again on what is left.")]
Joint = Annotated[
    bool | None,
    option(
        "--joint/--no-joint", help="The signals share a support, or edges: by default for total variation."
    ),
]


def is_convex(function: str) -> bool:
    return _ALL_SOLVERS[function].uses("tol")


def choose(solver: str, spare: tuple[str, ...] = (), **given: object) -> tuple[str, dict[str, Any]]:
    """The function's name and its arguments. In `given`, None or False stands for an option left out.

    Options that are `spare` have another use, and are passed on only if the solver takes them.
    """
    function = _OTHER_SPELLINGS.get(solver, str(solver))
    takes = _ALL_SOLVERS[function]
    options = {name: value for name, value in given.items() if value is not None and value is not False}
    for name in given:
        if name in takes.needs and name not in options:
            raise ExactCSError(f"--solver {solver} needs --{name}")
        if name in options and not takes.uses(name) and name not in spare:
            takers = ", ".join(other for other, row in _ALL_SOLVERS.items() if row.uses(name))
            raise ExactCSError(f"--solver {solver} does not take --{name}, which is for {takers}")
    return function, {name: value for name, value in options.items() if takes.uses(name)}


def refuse_unused(function: str, **given: object) -> None:
    """`given` holds the options about the signal, which are not passed on to the solver."""
    for name in _ALL_SOLVERS[function].refuses:
        if given[name] is not None:
            raise ExactCSError(f"--solver {function} does not take --{name}")
