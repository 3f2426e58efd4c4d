"""A matrix and measurements, checked and scaled, and the residual tests that all solvers share."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import Array, as_array, floats, integer, nonnegative_number, single_precision
from float_backend._operators.adapters import as_operator
from float_backend._operators.base import Operator
from float_backend._operators.derived import RealRows
from float_backend._operators.repeated import for_each
from float_backend._result import Reason, Recovery
from float_backend._watch import Watch, wants_attempts


class Precision(NamedTuple):
    residual: float
    """The relative residual up to which A x counts as equal to y."""
    negligible: float
    """The relative size under which a residual or a term of A x is taken for rounding error."""


DOUBLE, SINGLE = Precision(1e-9, 1e-12), Precision(1e-5, 5e-7)


class Signal(NamedTuple):
    """A sparse vector."""

    support: Array
    values: Array

    @staticmethod
    def of(x: Array) -> "Signal":
        support = np.flatnonzero(x != 0)
        return Signal(support, x[support])

    def dense(self, length: int, dtype: np.dtype[Any]) -> Array:
        x = np.zeros(length, dtype)
        x[self.support] = self.values
        return x


ZERO = Signal(np.zeros(0, np.intp), np.zeros(0))


def norm(v: Array) -> float:
    return math.sqrt(np.vdot(v, v).real if v.dtype.kind == "c" else v.dot(v))


def measurements(A: Operator, y: ArrayLike) -> Array:
    """y in its own precision, once it is seen to be a vector, or columns, that A could have measured."""
    y, n = as_array("y", y), A.shape[0]
    if y.ndim not in (1, 2) or len(y) != n or not y.size:
        got = f"length {len(y)}" if y.ndim == 1 else f"shape {y.shape}"
        raise ValueError(f"y must be a vector of length {n}, the rows of A, or such columns, got {got}")
    return y


class Problem:
    """A x = y, with y divided exactly by a power of two so that its largest entry is near 1.

    If x must be real, because `real` says so or A is only real-linear, complex rows are split in two.
    """

    def __init__(self, A: Any, y: ArrayLike, max_iterations: int | None = None, real: bool = False) -> None:
        self.A = as_operator(A)
        if self.A._adjoint_fault:
            raise ValueError(self.A._adjoint_fault)
        y = measurements(self.A, y)
        self.precision = SINGLE if single_precision(y) or self.A._single_precision else DOUBLE
        y = floats("y", y)
        y = y.astype(np.promote_types(y.dtype, self.A.dtype))
        parts = y.view(np.float64)
        if (real or self.A._real_linear) and y.dtype.kind == "c":
            self.A, y = for_each(self.A, RealRows), parts
        self.unit = math.ldexp(0.5, math.frexp(np.abs(parts).max())[1])
        parts /= self.unit
        self.y, self.size = y, norm(y)
        self.limit = math.inf if max_iterations is None else integer("max_iterations", max_iterations, 1)
        self.iterations = 0
        self.obstacle: Reason | None = None
        self.watch: Watch | None = None

    @property
    def negligible(self) -> float:
        return self.precision.negligible * self.size

    def restated(self, A: Operator, y: Array) -> "Problem":
        """Another problem, with the precision and the limits of this one."""
        other = Problem(A, y)
        other.precision, other.limit, other.watch = self.precision, self.limit, self.watch
        return other

    def scaled(self, name: str, value: float) -> float:
        """A parameter that was given in the units of y."""
        return nonnegative_number(name, value) / self.unit

    def step(self) -> bool:
        """Count one iteration, unless one of the caller's limits forbids it."""
        stop = "iteration limit" if self.iterations >= self.limit else self.watch and self.watch.tick()
        if stop:
            self.obstacle = stop
            return False
        self.iterations += 1
        return True

    def interrupt(self, error: KeyboardInterrupt) -> None:
        """For convex solvers: note a Ctrl-C, or raise it if the caller does not want their best attempt."""
        if self.watch is None:
            raise error
        self.watch.interrupt(error)
        self.obstacle = "interrupted"

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """For greedy solvers: if the caller wants their best attempt, the first Ctrl-C ends only the body."""
        try:
            yield
        except KeyboardInterrupt:
            if self.watch or self.obstacle == "interrupted" or not wants_attempts():
                raise
            self.obstacle = "interrupted"

    @property
    def stopped(self) -> bool:
        """Whether the caller's limits leave no room for another method."""
        return self.obstacle in ("iteration limit", "time limit", "interrupted")

    def residual(self, x: Signal) -> Array:
        return np.asarray(self.y - self.A._combine(*x))

    def fits(self, residual: Array, sigma: float = 0) -> bool:
        """Whether the residual is at most sigma, or for sigma = 0 is zero to within the precision.

        Zero must hold with the rows brought to one size as well, or a small row could be ignored.
        """
        tolerance = self.precision.residual
        if sigma or norm(residual) > tolerance * self.size:
            return norm(residual) <= sigma
        weights = self.A._row_weights
        return weights is None or norm(residual * weights) <= tolerance * norm(self.y * weights)

    def out_of_reach(self, residual: Array, nonnegative: bool = False, suspect: int | None = None) -> bool:
        """Whether no column can reduce this residual, although it is more than rounding error.

        One column usually settles it, so the steepest is tried first, or before that the `suspect`.
        """
        if norm(residual) <= self.precision.residual * self.size:
            return False
        flat = 1e-11 * norm(residual) + 1e-14 * self.size

        def heights(products: Array) -> Array:
            return products if nonnegative else np.abs(products)

        def reduces(j: int) -> bool:
            column = self.A._column(j)
            return bool(heights(column.conj() @ residual) > flat * norm(column))

        if suspect is not None and reduces(suspect):
            return False
        slopes = heights(self.A._backward(residual))
        return not reduces(int(slopes.argmax())) and bool((slopes * self.A._column_weights).max() <= flat)

    def answer(self, x: Signal, residual: Array, reason: Reason, gap: float | None = None) -> Recovery:
        dense = np.zeros(self.A.shape[1], self.y.dtype)
        with np.errstate(over="ignore", invalid="ignore"):
            dense[x.support] = values = x.values * self.unit
        if not np.isfinite(values).all():
            raise ValueError(f"y must be small enough for x to be finite, got entries near {self.unit:.0e}")
        return Recovery(
            dense, norm(residual) * self.unit, reason == "converged", reason, self.iterations, gap
        )
