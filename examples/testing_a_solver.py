"""Test a LASSO solver, and two shortcuts to it, on problems whose minimiser is known exactly."""

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np
from hypothesis import Phase, find, settings
from hypothesis.errors import NoSuchExample

import float_backend as fb
from exactcs.strategies import Problem, lasso_problems


def solve(p: Problem) -> Any:
    return fb.lasso(p.A, p.y, p.lam).x


def solve_and_tidy(p: Problem) -> Any:
    """Takes entries under half of the largest for noise."""
    x = solve(p)
    return np.where(abs(x) < abs(x).max() / 2, 0, x)


def solve_for_amounts(p: Problem) -> Any:
    """Assumes that no entry is negative."""
    return fb.lasso(p.A, p.y, p.lam, nonnegative=True).x


def smallest_failure(solver: Callable[[Problem], Any]) -> Problem | None:
    """Hypothesis draws problems until the solver misses p.x, and then removes rows and columns."""
    try:
        return find(
            lasso_problems(max_rows=5, max_cols=6, wide=False),
            lambda p: abs(solver(p) - p.x).max() > 1e-5 * abs(p.x).max(),
            settings=settings(max_examples=50, phases=[Phase.generate, Phase.shrink], database=None),
            random=Random(0),
        )
    except NoSuchExample:
        return None


failures = {
    solver.__name__: smallest_failure(solver) for solver in (solve, solve_and_tidy, solve_for_amounts)
}
print(f"{'solver':20}{'verdict':10}columns in the smallest failure")
for name, failure in failures.items():
    print(f"{name:20}" + (f"{'fails':10}{failure.A.shape[1]}" if failure else "passes"))
