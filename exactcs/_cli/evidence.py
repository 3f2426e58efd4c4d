"""Whether a solution that fits the measurements is any evidence of the signal that was measured."""

from typing import Any

import numpy as np

from exactcs._support.arrays import Array

_EXACT = 1e-5  # of the measurements' norm: a fit this close may be all that their precision allows
_RANK_ENTRIES = 2**22  # a larger matrix is taken to have full rank


def doubt(A: Any, y: Array, x: Array, *, joint: bool, is_compressible: bool) -> str | None:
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


def doubt_of_the_mean(A: Any) -> str | None:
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
