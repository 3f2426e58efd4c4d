"""Test three LASSO solvers on problems whose minimiser is known exactly. It needs the hypothesis extra."""

from collections.abc import Callable

import numpy as np
from hypothesis import given, settings
from numpy.typing import NDArray

import float_backend as fb
from exactcs.strategies import Problem, lasso_problems

Vector = NDArray[np.float64]


def soft_thresholding(p: Problem, step: float) -> Vector:
    """The textbook iteration (ISTA), stopped after 200 steps."""
    x = np.zeros(p.A.shape[1])
    for _ in range(200):
        z = x + step * p.A.T @ (p.y - p.A @ x)
        x = np.sign(z) * np.maximum(abs(z) - step * p.lam, 0)
    return x


SOLVERS: dict[str, Callable[[Problem], Vector]] = {
    "ISTA, step 1/|A|^2": lambda p: soft_thresholding(p, float(np.linalg.norm(p.A, 2)) ** -2),
    "ISTA, step 1/|A| (a bug)": lambda p: soft_thresholding(p, 1 / float(np.linalg.norm(p.A, 2))),
    "float_backend.lasso": lambda p: fb.lasso(p.A, p.y, p.lam).x,
}
excesses: dict[str, list[float]] = {name: [] for name in SOLVERS}


def objective(p: Problem, x: Vector) -> float:
    return float(np.sum((p.y - p.A @ x) ** 2) / 2 + p.lam * abs(x).sum())


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(lasso_problems())
def measure(p: Problem) -> None:
    """A test would assert that the excess is small, and Hypothesis would shrink the first failure."""
    for name, solver in SOLVERS.items():
        with np.errstate(all="ignore"):
            excess = objective(p, solver(p)) / objective(p, p.x) - 1
        excesses[name].append(np.inf if np.isnan(excess) else excess)


measure()
print(f"{'objective above the optimum by':30}{'< 1e-6':>8}{'< 1%':>8}{'< 100%':>8}{'more':>8}")
for name, found in excesses.items():
    counts = np.bincount(np.digitize(found, [1e-6, 0.01, 1]), minlength=4)
    print(f"{name:30}" + "".join(f"{count:8}" for count in counts))
