"""BCHO Algorithm 13."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from float_backend._arguments import Array, integer
from float_backend._batches import column_by_column
from float_backend._greedy.estimate import strongest_columns
from float_backend._greedy.pursuit import prune, stagewise
from float_backend._greedy.verdict import verdict
from float_backend._operators.adapters import scale_rows
from float_backend._operators.design import DesignOperator
from float_backend._operators.shuffled import ShuffledOperator
from float_backend._plumbing.threads import single_threaded
from float_backend._problem import ZERO, Problem, Signal
from float_backend._result import Recovery
from float_backend._span import gram, most_columns, polish


@single_threaded
@column_by_column
def threshold_decode(
    A: Any, y: ArrayLike, sparsity: int, *, iterate: bool = False, sigma: float = 0.0
) -> Recovery:
    """Recover a signal from a design frame by thresholding, in O(N log n) time (BCHO Algorithm 13).

    `A` is a `DesignOperator`, or a frame whose operator is one. The set S holds the `sparsity` largest
    entries of the estimate A* y, taken without row scaling and with unit columns. If `sparsity` is at most
    the least replication number and S contains the support, the signal is recovered. The printed step 4
    solves on the rows that no other point of S touches, and can be singular. All rows are used then,
    and also under noise, whose norm `sigma` bounds.

    With `iterate`, a failed pass is followed by rounds that subtract what was found and threshold again.
    `converged` means what it does for `omp`.

    >>> import scipy.linalg
    >>> pairs = np.array([(i, j) for i in range(9) for j in range(i)])  # the blocks: all pairs of 9 points
    >>> A = DesignOperator(
    ...     n_rows=36, offsets=range(0, 73, 8), rows=pairs.ravel().argsort() // 2,
    ...     hadamard_rows=list(range(8)) * 9, hadamards=[scipy.linalg.hadamard(8)],
    ...     hadamard_index=[0] * 9, widths=[8] * 9, row_scale=1, point_scale=8**-0.5,
    ... )
    >>> x = np.zeros(72); x[[5, 40]] = 2, -3
    >>> threshold_decode(A, A @ x, 2).x[[5, 40]]
    array([ 2., -3.])
    """
    if isinstance(A, ShuffledOperator):
        result = threshold_decode(A._base, y, sparsity, iterate=iterate, sigma=sigma)
        return replace(result, x=A._from_base(result.x) + 0.0)  # The sum turns -0.0 into 0.0.
    problem = Problem(A, y)
    A, sigma = problem.A, problem.scaled("sigma", sigma)
    if not isinstance(A, DesignOperator):
        raise TypeError(
            f"A must be a design frame or its DesignOperator, got a plain {A.shape} matrix; "
            "give the frame, or its certificate file, in place of its entries"
        )
    sparsity = integer("sparsity", sparsity, 0, min(A.shape[1], most_columns(A)))
    if not sparsity or problem.size <= sigma:
        return verdict(problem, ZERO, sigma)
    with problem.interruptible():
        return _decode(problem, A, sparsity, iterate, sigma)
    return verdict(problem, ZERO, sigma)


def _decode(problem: Problem, A: DesignOperator, sparsity: int, iterate: bool, sigma: float) -> Recovery:
    y, n = problem.y, A.shape[0]

    # Steps 1 and 2: estimate the signal, and guess its support.
    problem.step()
    unscale = 1 / A._row_scale[:-1].repeat(1 + A._real_form)
    chosen = strongest_columns(A, y * unscale, sparsity)

    x = None if sigma else _from_uncontaminated_rows(A, y, chosen, unscale, problem.precision.negligible)
    if x is not None and (result := verdict(problem, x, 0)).converged:
        return result
    # Noise is taken to be of one size in all rows. Without noise, it is best to undo the row scaling.
    plain = (
        problem
        if sigma or (unscale == unscale[0]).all()
        else problem.restated(scale_rows(A, unscale), y * unscale)
    )
    unit = 1 if plain is problem else plain.unit
    x, span = polish(plain, chosen)
    if iterate and not plain.fits(plain.residual(x), sigma):
        support, _ = stagewise(plain, min(3 * n // 4, 4 * sparsity + 8, most_columns(A)), sigma)
        if len(support) or not plain.stopped:
            x, span = prune(plain, support, sparsity)
        problem.obstacle = plain.obstacle
        problem.iterations = plain.iterations + (plain is not problem)
    return verdict(problem, Signal(x.support, x.values * unit), sigma, span.rank == len(x.support))


def _from_uncontaminated_rows(
    A: DesignOperator, y: Array, chosen: Array, unscale: Array, negligible: float
) -> Signal | None:
    """Steps 3 and 4: solve for each point alone on the rows that are its own. None if that is singular."""
    entries, rows, positions = A._entries(chosen)
    points = A._points(chosen)
    owner = np.empty(len(y), np.intp)
    owner[rows] = points[positions]
    owner[rows[owner[rows] != points[positions]]] = -1
    own = owner[rows] >= 0
    sizes = A._point_scale[points] * np.sqrt(A._replication[points])
    entries = entries * unscale[rows] / sizes[positions]
    block = scipy.sparse.csc_array((entries[own], (rows[own], positions[own])), shape=(len(y), len(chosen)))

    products, right = gram(block), block.conj().T @ (y * unscale)
    values = np.empty(len(chosen), y.dtype)
    _, starts, counts = np.unique(points, return_index=True, return_counts=True)
    for count in np.unique(counts):
        columns = starts[counts == count, None] + np.arange(count)
        systems = products[columns[:, :, None], columns[:, None, :]]
        if np.linalg.eigvalsh(systems).min() < 1e-3:
            return None
        values[columns] = np.linalg.solve(systems, right[columns][..., None])[..., 0]
    needed = np.abs(values) > negligible * np.abs(values).max()
    return Signal(chosen[needed], (values / sizes)[needed])
