"""Decoding by medians, for binary matrices."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import MAX_ENTRIES, integer
from float_backend._batches import column_by_column
from float_backend._greedy.verdict import verdict
from float_backend._largest import largest
from float_backend._operators.adapters import Compressed, Dense
from float_backend._operators.base import batches
from float_backend._plumbing.threads import single_threaded
from float_backend._problem import Problem, Signal
from float_backend._result import Recovery
from float_backend._span import Span, most_columns


@single_threaded
@column_by_column
def median_decode(A: Any, y: ArrayLike, sparsity: int, *, sigma: float = 0.0) -> Recovery:
    """Estimate x_j by the median of the measurements that it enters, and keep the `sparsity` largest.

    Let the binary matrix A be (K, α)-coherent: each column has at least K ones, and two columns share at
    most α. If K > 4sα, each estimate is within ‖x − x_s‖₁ / s of x_j, where x_s is the best s-term
    approximation (Iwen, Theorem 1, with s = k/ε and c = 4). Complex data have this bound in the real and in
    the imaginary part. Columns may be scaled, and the bound is then on x times the scales.

    The estimates are not refitted, so the bound holds for what is kept whether or not x is sparse.
    `converged` means what it does for `omp`.

    >>> A = np.array([[(a + b * i) % 5 == j for a in range(5) for b in range(5)]
    ...               for i in range(5) for j in range(5)])
    >>> median_decode(A, 3 * A[:, 4] - A[:, 17], 2).x[[4, 17]]
    array([ 3., -1.])
    """
    problem = Problem(A, y)
    A, y, sigma, N = problem.A, problem.y, problem.scaled("sigma", sigma), problem.A.shape[1]
    sparsity = integer("sparsity", sparsity, 0, N)
    if not isinstance(A, Dense | Compressed) and N * A._column_weight() > MAX_ENTRIES:
        raise ValueError(f"A must be dense or sparse if it has over {MAX_ENTRIES} entries, got {A.shape}")
    medians, scales = np.zeros(N, y.dtype), np.ones(N, A.dtype)
    with problem.interruptible():
        for part in batches(np.arange(N), A._column_weight()):
            block = A._sparse_columns(part)
            if not isinstance(A, Dense | Compressed):  # An operator's zeros come with rounding error.
                peaks = abs(block).max(axis=0).toarray().ravel()
                block.data[np.abs(block.data) < 1e-13 * peaks.repeat(np.diff(block.indptr))] = 0
            block.eliminate_zeros()
            weights = np.diff(block.indptr)
            for weight in np.unique(weights[weights > 0]):
                columns = part[weights == weight]
                stored = block.indptr[:-1][weights == weight, None] + np.arange(weight)
                entries, samples = block.data[stored], y[block.indices[stored]]
                for j, i in np.argwhere(np.abs(entries - entries[:, :1]) > 1e-12 * np.abs(entries))[:1]:
                    raise ValueError(
                        "A must be binary up to the scale of each column, "
                        f"but column {columns[j]} holds {entries[j, 0]} and {entries[j, i]}"
                    )
                scales[columns] = entries[:, 0]
                medians.real[columns] = np.median(samples.real, axis=1)
                if y.dtype.kind == "c":
                    medians.imag[columns] = np.median(samples.imag, axis=1)
    support = largest(medians, sparsity)
    support = support[medians[support] != 0]
    x = Signal(support, medians[support] / scales[support])
    independent = (
        len(support) <= min(len(y), most_columns(A))
        and problem.fits(problem.residual(x), sigma)
        and Span(A, support).rank == len(support)
    )
    return verdict(problem, x, sigma, independent)
