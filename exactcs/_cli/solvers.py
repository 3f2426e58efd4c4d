"""The solvers that the commands offer, their options, and whether a solution that fits is any evidence."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any, NamedTuple

import numpy as np

from exactcs._cli.measurements import Experiment
from exactcs._cli.options import under
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from float_backend._plumbing.names import SHORT_NAMES

_EXACT = 1e-5  # of the measurements' norm: a fit this close may be all that their precision allows
_RANK_ENTRIES = 2**22  # a larger matrix is taken to have full rank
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
    ("certify", "signals"): "is for one signal, unless there is a --probe",
    ("certify", "basis"): "without a --probe is for signals that are sparse as they are",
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


@dataclass(frozen=True)
class Tuning:
    """The options that both commands pass on to a solver."""

    sigma: Annotated[float | None, option(help="A bound on the norm of the noise.")] = None
    lam: Annotated[float | None, option(help="The parameter of lasso and dantzig.")] = None
    nonnegative: Annotated[bool, option("--nonnegative", help="The signal has no negative entry.")] = False
    iterate: Annotated[bool, option("--iterate", help="Threshold again on what is left.")] = False
    tol: Annotated[
        float | None,
        option(help="The relative duality gap to reach: by default 1e-8, or 0.01 for total variation."),
    ] = None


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


def solve(
    function: str, options: dict[str, Any], experiment: Experiment, synthesis: Any
) -> tuple[Any, Array, str | None]:
    """The solver's result, the signal, and any reason why that is no evidence although it fits."""
    import float_backend
    from float_backend._watch import raising_interrupts

    A = experiment.operator if synthesis is None else experiment.operator @ synthesis
    progress = {"progress": None} if _ALL_SOLVERS[function].uses("tol") else {}
    try:
        with raising_interrupts(False):
            result = getattr(float_backend, function)(A, experiment.y, **options, **progress)
    except (ValueError, TypeError, ImportError) as error:
        raise ExactCSError(str(error)) from None
    why_not = None
    if result.reason == "not unique":
        why_not = "it fits, but has too many entries, or dependent columns, for that to be evidence"
    elif result.converged and function == "total_variation":
        why_not = _doubt_of_the_mean(A)
    elif result.converged:
        is_joint = bool(options.get("joint"))
        why_not = _doubt(A, experiment.y, result.x, joint=is_joint, is_compressible=synthesis is not None)
    return result, result.x if synthesis is None else synthesis @ result.x, why_not


def _doubt(A: Any, y: Array, x: Array, *, joint: bool, is_compressible: bool) -> str | None:
    """Why x is no evidence, if it is none. With `is_compressible`, a loose fit need not be sparse."""
    y, x = y.reshape(len(y), -1), x.reshape(len(x), -1)
    rank = _rank(A)
    if rank == A.shape[1]:
        return None
    problems = [(y, x)] if joint else [(y[:, [k]], x[:, [k]]) for k in range(y.shape[1])]
    if any(_is_too_dense(A, *problem, rank, is_compressible) for problem in problems):
        return (
            "so dense a solution would fit other measurements as well. The signal has too many entries for "
            "this matrix, or there is more noise than was allowed for (--solver bpdn --sigma NORM)"
        )
    unseen = np.flatnonzero(A.T @ np.random.default_rng(0).normal(size=A.shape[0]) == 0)
    if len(unseen) and not is_compressible:
        return f"no measurement depends on entry {unseen[0]} of the signal, counted from 0"
    return None


def _doubt_of_the_mean(A: Any) -> str | None:
    """Total variation leaves the mean free, so the matrix must measure it."""
    flat, rough = np.ones(A.shape[1]), np.random.default_rng(0).normal(size=A.shape[1])
    is_lost = np.linalg.norm(A @ flat) <= _EXACT * np.linalg.norm(A @ rough)
    return "this matrix measures a constant as 0, so the signal's mean is unknown" if is_lost else None


def _rank(A: Any) -> int:
    """Repeated measurements add none."""
    n, columns = A.shape
    if n * columns > _RANK_ENTRIES:
        return int(min(n, columns))
    dense = A.T @ np.eye(n) if n < columns else A @ np.eye(columns)
    return int(np.linalg.matrix_rank(dense.conj().T @ dense, hermitian=True))


def _is_too_dense(A: Any, y: Array, x: Array, rank: int, is_compressible: bool) -> bool:
    """No matrix tells apart all signals on more than half as many columns as its rank.

    Signals that share a support may have more. Entries that stand below the noise are not counted.
    """
    residual, rounding = np.linalg.norm(y - A @ x), _EXACT * np.linalg.norm(y)
    if is_compressible and residual > rounding:
        return False
    most = max(1, (rank + np.linalg.matrix_rank(y) - 1) // 2)
    surplus = x.copy()
    surplus[np.argsort(-np.linalg.norm(x, axis=1))[:most]] = 0
    return bool(np.linalg.norm(A @ surplus) > 2 * residual + rounding)
