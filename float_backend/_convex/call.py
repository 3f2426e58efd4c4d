"""One call to a convex solver: its options, and its columns of y and values of the parameter in turn."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import Array, as_array, flag, floats, integer, nonnegative_number
from float_backend._batches import end_to_end, for_each_signal, side_by_side
from float_backend._convex.highs import MAX_NONZEROS, fits_in_highs
from float_backend._convex.methods import Method, methods_for
from float_backend._convex.norms import L1, GroupNorm, Norm
from float_backend._convex.program import Kind, Program
from float_backend._convex.restatement import Restatement
from float_backend._convex.trace import variation
from float_backend._groups import Grouping
from float_backend._operators.adapters import as_operator
from float_backend._operators.repeated import Repeated
from float_backend._problem import DOUBLE, ZERO, Problem, Signal, measurements
from float_backend._result import Recovery, stacked
from float_backend._watch import Watch


@dataclass(frozen=True)
class Options:
    """As the caller gave them."""

    nonnegative: bool
    weights: ArrayLike | None
    x0: ArrayLike | None
    tol: float
    seconds: float | None
    max_iterations: int | None
    progress: bool | None
    method: Method = "auto"
    groups: ArrayLike | None = None
    joint: bool = False
    shape: tuple[int, ...] | None = None
    """Of the signal, if its total variation is the objective."""


def solve(kind: Kind, A: Any, y: ArrayLike, name: str, level: ArrayLike, options: Options) -> Recovery:
    """`level` is the parameter called `name`: a number, a sequence for a path, or a row for the signals."""
    path = np.ndim(level) == 1
    call = _Call(kind, A, y, options)
    levels = [
        for_each_signal(name, each, len(call.columns), call.joint)
        for each in (as_array(name, level).tolist() if path else [level])
    ]
    if not levels:
        raise ValueError(f"{name} must be a number or hold at least one, got none")
    results: dict[int, Recovery] = {}
    with call.watch.showing(options.progress, call.tol):
        starts = call.starts
        # Each answer starts the next, from the sparsest on.
        for index in sorted(range(len(levels)), key=lambda index: -levels[index][0]):
            parts = [call.solve(*each) for each in zip(call.columns, starts, levels[index], strict=True)]
            results[index] = call.gathered(parts)
            starts = [part.x for part in parts]
    return stacked([results[index] for index in range(len(levels))]) if path else results[0]


class _Call:
    def __init__(self, kind: Kind, A: Any, y: ArrayLike, options: Options) -> None:
        self.kind, self.options = kind, options
        self.nonnegative = flag("nonnegative", options.nonnegative)
        self.tol = nonnegative_number("tol", options.tol)
        if not 0 < self.tol < 1:
            raise ValueError(f"tol must lie strictly between 0 and 1, got {options.tol}")
        if options.progress is not None:
            flag("progress", options.progress)
        unlimited = options.seconds is None or options.seconds == math.inf
        self.watch = Watch(math.inf if unlimited else nonnegative_number("seconds", options.seconds))
        self.A = as_operator(A)
        y = measurements(self.A, y)
        floats("y", y)
        self.batch = y.ndim == 2
        self.columns = list(y.T) if self.batch else [y]
        self.real = self.nonnegative or self.A._real_linear or "c" not in (y.dtype.kind, self.A.dtype.kind)
        self.weights, self.largest_weight = self._weights(options.weights)
        self.starts = self._starts(options.x0)
        self.joint = flag("joint", options.joint) and self.batch
        self.signals = len(self.columns) if self.joint else 1
        self.objective = self._objective()
        if self.joint:
            self._join(y)
        self.restatements: dict[bool, Restatement] = {}
        if options.method == "highs" and not self.real:
            raise ValueError("method 'highs' needs real A and y, or nonnegative=True, got a complex problem")
        if options.method == "highs" and self.objective is not L1:
            raise ValueError(
                "method 'highs' solves linear programs, so it takes neither groups nor joint=True"
            )

    def _objective(self) -> Norm:
        options, N = self.options, self.A.shape[1]
        if options.shape is not None:
            shape = tuple(integer("each length in shape", length, 1) for length in options.shape)
            if math.prod(shape) != N:
                raise ValueError(f"shape must have {N} entries, the columns of A, got {shape}")
            return variation(shape, self.signals)
        if options.groups is None and self.signals == 1:
            return L1
        return GroupNorm(Grouping.of(options.groups, N, self.signals))

    def _join(self, y: Array) -> None:
        """Make the signals one problem."""
        self.A, self.columns = Repeated(self.A, self.signals), [end_to_end(y)]
        self.starts = [None if self.starts[0] is None else np.array(self.starts).ravel()]

    def gathered(self, parts: list[Recovery]) -> Recovery:
        if self.joint:
            return side_by_side(parts[0], self.signals)
        return stacked(parts) if self.batch else parts[0]

    def _weights(self, given: ArrayLike | None) -> tuple[Array | None, float]:
        """The weights over the largest of them, and that."""
        if given is None:
            return None, 1.0
        weights, N = floats("weights", given), self.A.shape[1]
        if weights.shape != (N,):
            raise ValueError(
                f"weights must be a vector of length {N}, the columns of A, got shape {weights.shape}"
            )
        if weights.dtype.kind == "c" or weights.min() < 0:
            raise ValueError(f"weights must be real and not negative, got {weights.min()}")
        if not weights.all() and (self.nonnegative or self.kind == "box"):
            raise ValueError("weights must be positive for dantzig and with nonnegative=True, got 0")
        largest = float(weights.max()) or 1.0
        if (smallest := weights.min(where=weights > 0, initial=largest)) < 1e-30 * largest:
            raise ValueError(
                f"positive weights must lie within a factor of 1e30, got {smallest} and {largest}"
            )
        return weights / largest, largest

    def _starts(self, given: ArrayLike | None) -> list[Array | None]:
        """One for each column of y."""
        N, m = self.A.shape[1], len(self.columns)
        if given is None:
            return [None] * m
        x0 = floats("x0", given)
        if x0.shape not in ((N,), (N, m)):
            shapes = f"({N},) or ({N}, {m})" if self.batch else f"({N},)"
            raise ValueError(f"x0 must have shape {shapes}, got {x0.shape}")
        if self.real and x0.imag.any():
            raise ValueError("x0 must be real, since x is, got complex entries")
        x0 = x0.real if self.real else x0.astype(complex)
        return list(np.broadcast_to((x0.clip(min=0) if self.nonnegative else x0).reshape(N, -1), (N, m)).T)

    def solve(self, y: Array, x0: Array | None, level: float) -> Recovery:
        problem = Problem(self.A, y, self.options.max_iterations, self.nonnegative)
        problem.watch = self.watch
        if level:  # Only an exact fit has to allow for the rounding of the data.
            problem.precision = DOUBLE
        try:
            result = self._solve(problem, x0, level)
        except KeyboardInterrupt as error:  # It came before any method had begun, or after all had ended.
            self.watch.interrupt(error)
            return problem.answer(ZERO, problem.y, "interrupted", math.inf)
        self.watch.gap = math.inf if result.gap is None else result.gap
        return result

    def _solve(self, problem: Problem, x0: Array | None, level: float) -> Recovery:
        """Solve the plain program, and check that its answer fits the caller's own A and y."""
        equality = not level  # Each program tends to basis pursuit.
        kind: Kind = "ball" if equality else self.kind
        if not equality:
            level = max(level / problem.unit * (self.largest_weight if kind == "penalty" else 1), 1e-150)
        if equality not in self.restatements:
            self.restatements[equality] = Restatement(problem.A, self.weights, equality, self.objective)
        restatement = self.restatements[equality]
        start = None if x0 is None else restatement.plain_signal(x0) / problem.unit
        if restatement.changes_nothing:
            problem.A = restatement.A  # the same matrix, with the norms that earlier problems found
            return self._decide(problem, kind, level, start)

        y = restatement.measurements(problem.y, problem.precision.negligible)
        inner_level = level
        if restatement.free is not None and kind == "ball":  # Leave room for the rounding in their fit.
            inner_level = max(level - 1e-14 * problem.size, level / 2)
        plain = problem.restated(restatement.A, y)
        start = None if start is None else start / plain.unit
        result = self._decide(plain, kind, inner_level / plain.unit, start)
        x = Signal.of(restatement.signal(result.x, problem.y))
        residual, problem.iterations = problem.residual(x), result.iterations
        if kind == "ball" and result.converged and not problem.fits(residual, level):
            result = replace(result, reason="residual too large", gap=math.inf)
        return problem.answer(x, residual, result.reason, result.gap)

    def _decide(self, problem: Problem, kind: Kind, level: float, start: Array | None) -> Recovery:
        method = self.options.method
        if (method == "highs" or (kind == "box" and self.nonnegative)) and not fits_in_highs(problem.A):
            user = "method 'highs'" if method == "highs" else "dantzig with nonnegative=True"
            raise ValueError(f"{user} takes at most {MAX_NONZEROS} entries, got shape {problem.A.shape}")
        program = Program(problem, kind, level, self.nonnegative, self.tol, self.objective)
        if start is not None:
            program.start = Signal.of(start)
        if kind == "box" and self.weights is not None:
            program.box_weights = self.weights
        if program.zero_is_optimal():
            return problem.answer(ZERO, problem.y, "converged", 0.0)
        return program.decide(methods_for(program, method))
