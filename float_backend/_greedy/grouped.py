"""Orthogonal matching pursuit by whole groups of columns, for signals that share them."""

import numpy as np
import scipy.linalg

from float_backend._arguments import Array
from float_backend._batches import end_to_end
from float_backend._greedy.verdict import verdict
from float_backend._groups import Grouping
from float_backend._operators.base import Operator
from float_backend._operators.repeated import Repeated, single
from float_backend._problem import ZERO, Problem, Signal, norm
from float_backend._result import Recovery
from float_backend._span import most_columns, orthogonalize, span_of


def pursue_groups(A: Operator, y: Array, grouping: Grouping, sigma: float, wanted: float) -> Recovery:
    """y has a column for each signal, and in the answer they lie end to end."""
    signals = grouping.signals
    problem = Problem(Repeated(A, signals), end_to_end(y))
    A, sigma = single(problem.A), problem.scaled("sigma", sigma)  # with real rows, if x must be real
    (n, N), measured = A.shape, problem.y.reshape(signals, -1)
    residual, basis = measured, np.empty((0, n), A.dtype)
    support: list[int] = []
    enough = max(sigma, problem.negligible)
    with problem.interruptible():
        weights = np.broadcast_to(A._column_weights, N)
        while problem.iterations < wanted and len(basis) < min(n, N) and norm(residual.ravel()) > enough:
            scores = grouping.sizes(A._backward(residual) * weights)
            members = np.flatnonzero((grouping.labels == scores.argmax()) & (weights > 0))
            if scores.max() <= 1e-14 * norm(residual.ravel()) or members[0] in support:
                break
            if len(support) + len(members) > most_columns(A):
                problem.obstacle = "size limit"
                break
            known = len(basis)
            basis = _extended(basis, A._columns(members))
            if len(basis) == known:
                break
            residual = residual - residual @ basis[known:].conj().T @ basis[known:]
            support += members.tolist()
            problem.iterations += 1
    if not support:
        return verdict(problem, ZERO, sigma)

    span = span_of(problem.A, np.array(support))
    values = span.solve(problem.y)
    needed = np.tile(
        (abs(values) * span.norms > problem.negligible).reshape(signals, -1).any(axis=0), signals
    )
    x = Signal(span.support[needed], values[needed])
    independent = span.rank == len(support)
    return verdict(problem, x, sigma, independent, most=signals * _telling(measured, enough))


def _extended(basis: Array, block: Array) -> Array:
    """Orthonormal rows, with more that span the columns of `block` too."""
    for column in np.array(block.T):
        if height := orthogonalize(basis, column)[1]:
            basis = np.vstack([basis, column / height])
    return basis


def _telling(measured: Array, noise: float) -> int:
    """The most columns on which a fit is evidence: their places and values must not outnumber the data.

    Signals count only as far as they are independent above the noise.
    """
    rank = max(1, int((scipy.linalg.svdvals(measured) > noise).sum()))
    return max(1, int(measured.shape[1] * rank // (rank + 1)))
