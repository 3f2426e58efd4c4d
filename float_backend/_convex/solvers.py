"""The public ℓ1 solvers."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import one_of
from float_backend._convex.call import Options, solve
from float_backend._convex.program import GAP
from float_backend._plumbing.threads import single_threaded
from float_backend._result import Recovery


@single_threaded
def basis_pursuit(
    A: Any,
    y: ArrayLike,
    nonnegative: bool = False,
    *,
    method: Literal["auto", "first-order", "highs"] = "auto",
    groups: ArrayLike | None = None,
    joint: bool = False,
    weights: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    tol: float = GAP,
    seconds: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = False,
) -> Recovery:
    """Minimise Σ|x_j| subject to A x = y, over complex x if A or y is complex, or else over x ≥ 0 if asked.

    With columns of one norm and coherence μ, this recovers every signal of fewer than (1 + 1/μ)/2 entries
    (Donoho and Elad, 2003). The minimiser need not be the sparsest x.

    `converged` means that ‖y − A x‖₂ ≤ 1e-9 ‖y‖₂ (1e-5 for float32 data), also with the rows brought to one
    size, and that a dual vector shows ‖x‖₁ to be within a relative `tol` of the least.

    Args:
        y: a vector, or an array with the measurements of one signal in each column.
        method: "first-order" keeps to memory O(n + N), and "highs" solves a real program by HiGHS. "auto"
            chooses among these and exact methods for small supports.
        groups: a label for each column of A. The objective becomes Σ‖x_g‖₂ over the groups g.
        joint: whether the signals share their support. Each row of x, or each group of rows, is then one
            term of the objective, and the residual is measured over all of y.
        weights: the w_j of the objective Σ w_j |x_j|. A weight of 0 leaves its entry free.
        x0: a signal to start from.
        tol: the relative duality gap to reach.
        seconds: a limit for the whole call. At that time, or at Ctrl-C, the best x so far is returned.
        progress: whether to show it on stderr; None means if that is a terminal.

    >>> basis_pursuit([[1, 0, 1], [0, 1, 1]], [2, 2]).x
    array([0., 0., 2.])
    """
    one_of("method", method, ("auto", "first-order", "highs"))
    options = Options(nonnegative, weights, x0, tol, seconds, max_iterations, progress, method, groups, joint)
    return solve("ball", A, y, "sigma", 0.0, options)


@single_threaded
def bpdn(
    A: Any,
    y: ArrayLike,
    sigma: ArrayLike,
    *,
    nonnegative: bool = False,
    method: Literal["auto", "first-order"] = "auto",
    groups: ArrayLike | None = None,
    joint: bool = False,
    weights: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    tol: float = GAP,
    seconds: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = False,
) -> Recovery:
    """Basis pursuit denoising: minimise Σ|x_j| subject to ‖y − A x‖₂ ≤ `sigma` (Chi, Theorem 5).

    `converged` means that the recomputed residual is at most `sigma`, with no tolerance, and that a dual
    vector shows ‖x‖₁ to be within a relative `tol` of the least. `sigma=0` is `basis_pursuit`, which
    describes the options. A sequence of values gives a path, as for `lasso`, and a row of shape
    (1, m) gives each of m signals its own.

    >>> bpdn([[1, 0, 0.6], [0, 1, 0.8]], [3, 4], 1).x
    array([0., 0., 4.])
    """
    one_of("method", method, ("auto", "first-order"))
    options = Options(nonnegative, weights, x0, tol, seconds, max_iterations, progress, method, groups, joint)
    return solve("ball", A, y, "sigma", sigma, options)


@single_threaded
def lasso(
    A: Any,
    y: ArrayLike,
    lam: ArrayLike,
    *,
    nonnegative: bool = False,
    method: Literal["auto", "first-order"] = "auto",
    groups: ArrayLike | None = None,
    joint: bool = False,
    weights: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    tol: float = GAP,
    seconds: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = False,
) -> Recovery:
    """Minimise ‖y − A x‖₂² / 2 + `lam` Σ|x_j|.

    `converged` means that a dual vector shows the objective to be within a relative `tol` of the least.
    `lam=0` is taken as the limit, `basis_pursuit`, which describes the options. A sequence of values gives
    a path: x gains a last axis, and each answer starts from that for the next larger value.

    >>> lasso([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [3, -0.5, -2], 1).x
    array([ 2.,  0., -1.])
    >>> lasso([[1, 0], [0, 1]], [3, -2], [2, 1]).x
    array([[ 1.,  2.],
           [ 0., -1.]])
    """
    one_of("method", method, ("auto", "first-order"))
    options = Options(nonnegative, weights, x0, tol, seconds, max_iterations, progress, method, groups, joint)
    return solve("penalty", A, y, "lam", lam, options)


@single_threaded
def total_variation(
    A: Any,
    y: ArrayLike,
    sigma: ArrayLike,
    shape: int | Sequence[int],
    *,
    joint: bool = True,
    x0: ArrayLike | None = None,
    tol: float = 1e-2,
    seconds: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = False,
) -> Recovery:
    """Minimise the isotropic total variation of x subject to ‖y − A x‖₂ ≤ `sigma`.

    x is an array of this `shape`, real or complex, flattened row by row. Its total variation is the sum,
    over its points, of the Euclidean norm of the differences to the next point along each axis.

    The columns of y are channels, such as a picture's colours, and x has a column for each. They share that
    norm, and so their edges, and `sigma` bounds the residual of all together. With `joint=False` each is
    solved alone. `converged`, `sigma` and the other options are as for `bpdn`.

    >>> A = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    >>> total_variation(A, [2, 2, 5], 0, 4, tol=1e-8).x.round(6)
    array([2., 2., 2., 5.])
    """
    lengths = tuple(np.atleast_1d(shape).tolist())
    options = Options(False, None, x0, tol, seconds, max_iterations, progress, joint=joint, shape=lengths)
    return solve("ball", A, y, "sigma", sigma, options)


@single_threaded
def dantzig(
    A: Any,
    y: ArrayLike,
    lam: ArrayLike,
    *,
    nonnegative: bool = False,
    weights: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    tol: float = GAP,
    seconds: float | None = None,
    max_iterations: int | None = None,
    progress: bool | None = False,
) -> Recovery:
    """The Dantzig selector: minimise Σ|x_j| subject to ‖A* (y − A x)‖∞ ≤ `lam` (Candès and Tao, 2007).

    `converged` means that the constraint holds to within 1e-9 `lam` + 1e-13 ‖A* y‖∞, and that a dual vector
    shows ‖x‖₁ to be within a relative `tol` of the least. `lam=0` is taken as the limit, `basis_pursuit`,
    which describes the options. A sequence of values gives a path, as for `lasso`. Where x must be real,
    the constraint is on the real part of A* (y − A x).

    >>> dantzig([[1, 0, 0], [0, 1, 0], [0, 0, 1]], [3, -0.5, -2], 1).x
    array([ 2.,  0., -1.])
    """
    options = Options(nonnegative, weights, x0, tol, seconds, max_iterations, progress)
    return solve("box", A, y, "lam", lam, options)
