"""The solvers that `recover` and `simulate` offer, and their options."""

from enum import StrEnum
from typing import Annotated, Any, NamedTuple

from exactcs._cli.options import under
from exactcs._support.errors import ExactCSError
from float_backend._plumbing.names import SHORT_NAMES

_SIGNAL = ("basis", "axes", "shape", "signals", "white", "samples", "certify", "probe")
_CONVEX = ("nonnegative", "tol", "seconds")


class Takes(NamedTuple):
    """The arguments that a solver needs, those that it may take, and the other options that suit it."""

    needs: tuple[str, ...]
    may_take: tuple[str, ...]
    suits: tuple[str, ...] = _SIGNAL

    def uses(self, name: str) -> bool:
        return name in self.needs + self.may_take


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
    "total_variation": Takes(("sigma",), ("tol", "seconds", "joint"), _SIGNAL[2:]),
    "decode_pools": Takes((), ("errors",), ("samples", "positive_between")),
}
#: Why the first option rules out the second, with any solver.
_CLASHES = {
    ("certify", "signals"): "is for one signal",
    ("certify", "basis"): "is for signals that are sparse as they are",
    ("nonnegative", "basis"): "would bind the coefficients, and not the signal",
    ("samples", "shape"): "names the entries of one flat signal",
    ("samples", "signals"): "names the entries of one flat signal",
}
Solver = StrEnum("Solver", {name: name for name in (*_SOLVERS, *SHORT_NAMES)})  # type: ignore[misc]
AnySolver = StrEnum("AnySolver", {name: name for name in (*_ALL_SOLVERS, *SHORT_NAMES)})  # type: ignore[misc]

option = under("The solver")
AnyChoice = Annotated[
    AnySolver | None,
    option("--solver", metavar="NAME", help=f"One of {', '.join(_ALL_SOLVERS)}: by default the first."),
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
    function = SHORT_NAMES.get(solver, str(solver))
    takes = _ALL_SOLVERS[function]
    options = {name: value for name, value in given.items() if value is not None and value is not False}
    for name in takes.needs:
        if name in given and name not in options:
            raise ExactCSError(f"--solver {solver} needs --{name}")
    for name in options:
        takers = [other for other, row in _ALL_SOLVERS.items() if row.uses(name) or name in row.suits]
        if function not in takers and name not in spare:
            flag = name.replace("_", "-")
            raise ExactCSError(f"--solver {solver} does not take --{flag}, which is for {', '.join(takers)}")
    for (name, other), reason in _CLASHES.items():
        if name in options and other in options:
            raise ExactCSError(f"--{name} {reason}: leave out --{other}")
    return function, {name: value for name, value in options.items() if takes.uses(name)}
