"""Measurements of shape (n, m): a signal for each column."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any, ParamSpec, cast

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import Array, as_array, nonnegative_number
from float_backend._operators.adapters import as_operator
from float_backend._problem import measurements
from float_backend._result import Recovery, stacked

P = ParamSpec("P")


def for_each_signal(name: str, level: ArrayLike, count: int, joint: bool) -> list[float]:
    """A parameter for each of `count` problems, from one number or from a row of shape (1, count)."""
    if np.ndim(level) == 0:
        return [nonnegative_number(name, level)] * count
    row = as_array(name, level)
    if joint:
        raise ValueError(f"with joint=True the signals share one {name}, got shape {row.shape}")
    if row.shape != (1, count):
        raise ValueError(
            f"{name} must have shape (1, {count}) to give each column of y its own, got shape {row.shape}"
        )
    return [nonnegative_number(name, each) for each in row[0].tolist()]


def end_to_end(columns: Array) -> Array:
    return columns.T.ravel()


def side_by_side(result: Recovery, count: int) -> Recovery:
    """The answer for signals that lay end to end, with a column of x for each."""
    return replace(result, x=result.x.reshape(count, -1).T)


def column_by_column(solver: Callable[P, Recovery]) -> Callable[P, Recovery]:
    """Decorates a solver of (A, y, …). The columns share the operator, and so its checks and norms."""
    solve: Callable[..., Recovery] = solver

    @functools.wraps(solver)
    def run(A: Any, y: Any, *args: object, **kwargs: object) -> Recovery:
        A = as_operator(A)
        y = measurements(A, y)
        if y.ndim == 1:
            return solve(A, y, *args, **kwargs)
        return stacked([solve(A, column, *args, **kwargs) for column in y.T])

    return cast(Callable[P, Recovery], run)
