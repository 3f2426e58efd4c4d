"""The solvers that `recover` and `simulate` offer, and their options."""

from enum import StrEnum
from typing import Annotated, Any

from typer import Option

from exactcs._errors import ExactCSError

_CONVEX = ("nonnegative", "tol", "seconds")

#: For each solver of float_backend: the options that it needs, and those that it may take.
_SOLVERS = {
    "basis_pursuit": ((), (*_CONVEX, "joint")),
    "omp": ((), ("sparsity", "sigma", "joint")),
    "cosamp": (("sparsity",), ("sigma",)),
    "threshold_decode": (("sparsity",), ("sigma", "iterate")),
    "median_decode": (("sparsity",), ("sigma",)),
    "bpdn": (("sigma",), (*_CONVEX, "joint")),
    "lasso": (("lam",), (*_CONVEX, "joint")),
    "dantzig": (("lam",), _CONVEX),
}
#: With those that `simulate` lacks, as its signals are sparse and its measurements are numbers.
_ALL_SOLVERS = _SOLVERS | {
    "total_variation": (("sigma",), ("tol", "seconds", "joint")),
    "decode_pools": ((), ("errors", "samples")),
}
_OTHER_SPELLINGS = {
    "basis-pursuit": "basis_pursuit",
    "threshold": "threshold_decode",
    "median": "median_decode",
}
Solver = StrEnum("Solver", {name: name for name in (*_SOLVERS, *_OTHER_SPELLINGS)})  # type: ignore[misc]
AnySolver = StrEnum("AnySolver", {name: name for name in (*_ALL_SOLVERS, *_OTHER_SPELLINGS)})  # type: ignore[misc]

AnyChoice = Annotated[
    AnySolver, Option("--solver", metavar="NAME", help=f"One of {', '.join(_ALL_SOLVERS)}.")
]
Choice = Annotated[Solver, Option("--solver", metavar="NAME", help=f"One of {', '.join(_SOLVERS)}.")]
Sigma = Annotated[float | None, Option(help="A bound on the norm of the noise.")]
Lam = Annotated[float | None, Option(help="The parameter of lasso and dantzig.")]
Nonnegative = Annotated[bool, Option("--nonnegative", help="The signal has no negative entry.")]
Tol = Annotated[
    float | None,
    Option(help="The relative duality gap to reach: by default 1e-8, or 0.01 for total variation."),
]
Iterate = Annotated[bool, Option("--iterate", help="Threshold again on what is left.")]
Joint = Annotated[
    bool | None,
    Option(
        "--joint/--no-joint", help="The signals share a support, or edges: by default for total variation."
    ),
]


def is_convex(function: str) -> bool:
    return "tol" in _ALL_SOLVERS[function][1]


def choose(solver: str, spare: tuple[str, ...] = (), **given: object) -> tuple[str, dict[str, Any]]:
    """The function's name and its arguments. In `given`, None or False stands for an option left out.

    Options that are `spare` have another use, and are passed on only if the solver takes them.
    """
    function = _OTHER_SPELLINGS.get(solver, str(solver))
    needed, allowed = _ALL_SOLVERS[function]
    given = {name: value for name, value in given.items() if name in needed + allowed or name not in spare}
    options = {name: value for name, value in given.items() if value is not None and value is not False}
    for name in given:
        if (name in needed) != (name in options) and name not in allowed:
            takers = ", ".join(other for other, (a, b) in _ALL_SOLVERS.items() if name in a + b)
            fault = f"needs --{name}" if name in needed else f"does not take --{name}, which is for {takers}"
            raise ExactCSError(f"--solver {solver} {fault}")
    return function, options
