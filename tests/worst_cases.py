"""Signals that are as far from an estimate as a search can put them. It uses nothing of the proofs."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

SIGMA = 0.01


def _climb(variable: Any, constraints: list[Any], origin: Any, starts: Iterable[Any], rounds: int) -> Any:
    """A point of a convex set that is far from `origin`, by maximising along its own direction in turn."""
    import cvxpy as cp

    direction, best = cp.Parameter(variable.shape), origin
    problem = cp.Problem(cp.Maximize(direction @ variable), constraints)
    for start in starts:
        for _ in range(rounds):
            direction.value = start / np.linalg.norm(start)
            problem.solve(solver="CLARABEL")
            start = variable.value - origin
        best = max(best, variable.value, key=lambda z: np.linalg.norm(z - origin))
    return best


def worst_step(A: Any, support: Sequence[int], signs: Any, tail: float, rounds: int = 3) -> Any:
    """A long h, for which some x with these signs and this tail, and x + h, both fit one y to within 1.

    x + h has no greater ℓ1 norm than x. The noise that does it is A·h/2.
    """
    import cvxpy as cp

    h, start = cp.Variable(A.shape[1]), np.zeros(A.shape[1])
    start[list(support)] = -signs
    growth = signs @ h[list(support)] + cp.norm1(h[np.flatnonzero(start == 0)])
    return _climb(h, [cp.norm(A @ h) <= 2, growth <= 2 * tail], 0 * start, [start], rounds)


def furthest_on(A: Any, y: Any, x: Any, sigma: float, support: Sequence[int]) -> float | None:
    """How far from x a signal on these columns can be, and fit y. None if none fits."""
    left, values, right = np.linalg.svd(A[:, list(support)], full_matrices=False)
    if (room := sigma**2 - np.linalg.norm(y - left @ (left.conj().T @ y)) ** 2) < 0:
        return None
    axes = right.conj().T / values  # the signals that fit are an ellipsoid with these axes
    offset, away = axes @ (left.conj().T @ y) - x[list(support)], np.linalg.norm(np.delete(x, list(support)))
    distances = []
    for step in (axes[:, -1], -axes[:, -1]):
        for _ in range(30):
            pull = axes.conj().T @ step
            step = offset + axes @ pull * (room**0.5 / np.linalg.norm(pull))
        distances.append(float(np.hypot(np.linalg.norm(step), away)))
    return max(distances)


def furthest_nonnegative(A: Any, y: Any, x: Any, sigma: float, rng: Any, tries: int = 2) -> float:
    """The same for the non-negative signals. The unknown is (z - x)/σ, which keeps the solver accurate."""
    import cvxpy as cp

    h, origin = cp.Variable(len(x)), np.zeros(len(x))
    constraints = [h >= -x / sigma, cp.norm(A @ h - (y - A @ x) / sigma) <= 1]
    starts = [np.where(x > 0.5, -1.0, 1.0), *rng.normal(size=(tries - 1, len(x)))]
    return sigma * float(np.linalg.norm(_climb(h, constraints, origin, starts, 3)))


def measured(A: Any, k: int, rng: Any, nonnegative: bool = False) -> tuple[Any, Any]:
    """A signal with k entries of size 1 to 2, and its measurements with noise just within SIGMA."""
    x, noise = np.zeros(A.shape[1]), rng.normal(size=A.shape[0])
    signs = 1 if nonnegative else rng.choice([-1, 1], k)
    x[rng.choice(len(x), k, replace=False)] = rng.uniform(1, 2, k) * signs
    return x, A @ x + noise * (0.999999 * SIGMA / np.linalg.norm(noise))
