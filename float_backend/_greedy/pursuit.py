"""Matching pursuits."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import blas

from float_backend._arguments import Array, flag, integer
from float_backend._batches import column_by_column, for_each_signal, side_by_side
from float_backend._greedy.batch import gram_pays, pursue_together
from float_backend._greedy.grouped import pursue_groups
from float_backend._greedy.verdict import verdict
from float_backend._groups import SINGLETONS, Grouping, Singletons
from float_backend._largest import largest
from float_backend._operators.adapters import as_operator
from float_backend._plumbing.threads import single_threaded
from float_backend._problem import ZERO, Problem, Signal, measurements, norm
from float_backend._result import Recovery, stacked
from float_backend._span import Span, most_columns, orthogonalize, polish, span_of


@single_threaded
def omp(
    A: Any,
    y: ArrayLike,
    sparsity: int | None = None,
    *,
    sigma: ArrayLike = 0.0,
    groups: ArrayLike | None = None,
    joint: bool = False,
) -> Recovery:
    """Orthogonal matching pursuit: add the column at the least angle to the residual, and fit again.

    It stops at `sparsity` columns, or once ‖y − A x‖₂ ≤ `sigma`. Columns may have any norms. With coherence
    μ it recovers every signal of fewer than (1 + 1/μ)/2 entries (Tropp, "Greed is good", 2004).

    `converged` means that x fits y (to within `sigma`, or else 1e-9 ‖y‖) and, if A is wide, that it has at
    most half as many entries as y. If y has many columns, they share one Gram matrix, and a `sigma`
    of shape (1, m) gives each its own.

    With `groups`, a label for each column of A, it adds a whole group at a time, and `sparsity` counts
    groups. With `joint=True` the signals share their support, and `sigma` bounds the residual of all
    together. If y has rank r above the noise, a converged x may then use r/(r + 1) as many columns as rows.

    >>> omp([[1, 0, 10], [0, 1, 10]], [1, 0], 1).x
    array([1., 0., 0.])
    """
    A = as_operator(A)
    y = measurements(A, y)
    limit = math.inf if sparsity is None else integer("sparsity", sparsity, 0)
    columns = y.T if y.ndim == 2 else y[None]
    if flag("joint", joint) and y.ndim == 2:
        [level] = for_each_signal("sigma", sigma, 1, joint=True)
        grouping = Grouping.of(groups, A.shape[1], len(columns))
        return side_by_side(pursue_groups(A, y, grouping, level, limit), len(columns))
    levels = for_each_signal("sigma", sigma, len(columns), joint=False)
    if groups is None:
        results = _pursue_each([Problem(A, column) for column in columns], levels, limit)
    else:
        grouping = Grouping.of(groups, A.shape[1], 1)
        results = [
            pursue_groups(A, column[:, None], grouping, level, limit)
            for column, level in zip(columns, levels, strict=True)
        ]
    return stacked(results) if y.ndim == 2 else results[0]


def _pursue_each(problems: list[Problem], levels: list[float], limit: float) -> list[Recovery]:
    sigmas = np.array([level / problem.unit for level, problem in zip(levels, problems, strict=True)])
    wanted = int(min(*problems[0].A.shape, limit))
    found: list[Recovery | None] = [None] * len(problems)
    if len(problems) > 1 and gram_pays(problems[0].A, len(problems) * min(wanted, 16)):
        found = pursue_together(problems, sigmas, wanted)
    return [
        result or _pursue(problem, level, wanted)
        for result, problem, level in zip(found, problems, sigmas.tolist(), strict=True)
    ]


def _pursue(problem: Problem, sigma: float, wanted: int) -> Recovery:
    A, n = problem.A, problem.A.shape[0]
    most, enough = min(wanted, most_columns(A)), max(sigma, problem.negligible)
    residual = problem.y.copy()

    # The chosen columns are basis.T @ triangle, and y − residual is basis.T @ coordinates.
    basis = np.empty((min(most, 64), n), A.dtype)
    real = residual.dtype.kind == "f"
    axpy = blas.daxpy if real else blas.zaxpy
    support: list[int] = []
    triangle, coordinates = [], []
    with problem.interruptible():
        weights = A._column_weights
        while (k := len(support)) < most and (left := norm(residual)) > enough:
            scores = A._backward(residual)
            if not isinstance(weights, float):
                scores = scores * weights
            j = blas.idamax(scores) if real else int(np.abs(scores).argmax())
            column = A._column(j)
            along, height = orthogonalize(basis[:k], column)
            gain = column.conj().dot(residual).item()
            if not height or abs(gain) <= 1e-14 * height * left:
                break
            if k == len(basis):
                basis = np.concatenate([basis, np.empty((min(k, most - k), n), A.dtype)])
            np.divide(column, height, out=basis[k])
            residual = axpy(column, residual, n, -gain / height**2)
            support.append(j)
            triangle.append((along, height))
            coordinates.append(gain / height)
    problem.iterations = k = len(coordinates)  # A step that was cut short does not count.
    if k == most < wanted and not problem.stopped:
        problem.obstacle = "size limit"
    if not k:
        return verdict(problem, ZERO, sigma)

    upper = np.zeros((k, k), A.dtype, order="F")
    for i, (along, height) in enumerate(triangle[:k]):
        upper[:i, i], upper[i, i] = along, height
    x = Signal(np.array(support[:k]), (blas.dtrsv if real else blas.ztrsv)(upper, coordinates))
    needed = np.abs(x.values) * np.linalg.norm(upper, axis=0) > problem.negligible
    return verdict(problem, Signal(x.support[needed], x.values[needed]), sigma)


@single_threaded
@column_by_column
def cosamp(A: Any, y: ArrayLike, sparsity: int, *, sigma: float = 0.0, max_iterations: int = 100) -> Recovery:
    """Compressive sampling matching pursuit (Needell and Tropp, 2009), with a fit after each pruning.

    Each round adds the 2 · `sparsity` columns nearest the residual, fits, and keeps the `sparsity` that
    contribute most. Columns may have any norms. `converged` means what it does for `omp`.

    >>> from float_backend import gaussian
    >>> A = gaussian(20, 50, seed=0)
    >>> cosamp(A, A[:, 3] - 2 * A[:, 7], 2).x.nonzero()
    (array([3, 7]),)
    """
    problem = Problem(A, y, max_iterations)
    A, sigma, (n, N) = problem.A, problem.scaled("sigma", sigma), problem.A.shape
    sparsity = integer("sparsity", sparsity, 0, min(N, most_columns(A) // 3))
    best, least, independent = ZERO, problem.size, True
    x, residual, seen = ZERO, problem.y, set()
    with problem.interruptible():
        while sparsity and least > max(sigma, problem.negligible) and problem.step():
            # A fit on more columns than rows says little about which of them matter.
            count = max(1, min(2 * sparsity, max(sparsity, 3 * n // 4) - len(x.support)))
            merged = np.union1d(x.support, largest(A._backward(residual), count, A._column_weights))
            x, span = prune(problem, merged, sparsity)
            residual = problem.y - span.block @ x.values
            if norm(residual) < least:
                best, least, independent = x, norm(residual), span.rank == len(x.support)
            if (key := frozenset(x.support.tolist())) in seen:
                break
            seen.add(key)
    return verdict(problem, best, sigma, independent)


def prune(problem: Problem, support: Array, sparsity: int) -> tuple[Signal, Span]:
    """The fit on the `sparsity` columns that contribute most to the fit on `support`."""
    if len(support) > sparsity:
        span = Span(problem.A, support)
        support = support[largest(span.solve(problem.y), sparsity, span.norms)]
    return polish(problem, support)


def stagewise(
    problem: Problem,
    most: int,
    sigma: float = 0,
    nonnegative: bool = False,
    grouping: Singletons = SINGLETONS,
) -> tuple[Array, bool]:
    """Threshold the residual's correlations, fit and subtract, until y fits or `most` columns are in use.

    Returns the columns, and whether y fits. Taking several groups at a time needs far fewer products
    than `omp`, which is what counts when there are millions.
    """
    A, y, rows = problem.A, problem.y, len(problem.y) // grouping.signals
    support, residual, previous = ZERO.support, y, math.inf
    with problem.interruptible():
        while norm(residual) > max(sigma, problem.negligible):
            if len(support) >= most or norm(residual) >= previous * (1 - 1e-12) or not problem.step():
                return support, False
            scores = A._backward(residual)
            if not isinstance(A._column_weights, float):
                scores = scores * A._column_weights
            scores = grouping.scores(scores.clip(min=0) if nonnegative else scores)
            scores[support] = 0
            new = largest(scores, min(most - len(support), max(8 + rows // 64, len(support) // 4)))
            sizes = np.abs(scores[new])
            support = np.concatenate([support, grouping.whole(new[sizes > 0.6 * sizes[0]])])
            span = span_of(A, support)
            residual, previous = span.reject(span.reject(y)), norm(residual)
        return support, True
    return support, False
