"""Orthogonal matching pursuit of many signals on one Gram matrix (Rubinstein, Zibulevsky and Elad, 2008).

The Gram matrix squares the condition number, and shows small residuals only roughly. So a signal for which
that could matter gets no answer here, and is solved alone.
"""

import numpy as np
from scipy.linalg import blas

from float_backend._arguments import Array
from float_backend._greedy.verdict import verdict
from float_backend._operators.base import Operator
from float_backend._problem import Problem, Signal
from float_backend._result import Recovery

_MAX_GRAM_ENTRIES = 2**25
_CHUNK_ENTRIES = 2**20
_LEAST_SQUARED_HEIGHT = 1e-4
"""Of a new unit column above the span of the others."""


def gram_pays(A: Operator, steps: int) -> bool:
    """Whether the Gram matrix is small enough, and cheaper than a product for each of `steps`."""
    n, N = A.shape
    return max(n, N) * N <= _MAX_GRAM_ENTRIES and N * N * (4 + n / 30) < steps * A._product_cost()


def pursue_together(problems: list[Problem], sigmas: Array, sparsity: int) -> list[Recovery | None]:
    A = problems[0].A
    n, N = A.shape
    weights = np.broadcast_to(A._column_weights, N)
    units = A._columns(np.arange(N)) * weights
    gram = units.T @ units.conj()  # Row j holds the inner products of all columns with column j.
    scores = np.array([problem.y for problem in problems]) @ units.conj()
    most = min(sparsity, max(1, n // 2))
    size = max(1, _CHUNK_ENTRIES // (N * max(1, min(most, 64))))
    results: list[Recovery | None] = []
    for start in range(0, len(problems), size):
        chunk = slice(start, start + size)
        pursuit = _Pursuit(gram, scores[chunk], problems[chunk], sigmas[chunk])
        while pursuit.running.any() and len(pursuit.gains) < most:
            pursuit.add_columns()
        if most < sparsity:
            pursuit.doubtful |= pursuit.running
        results += pursuit.answers(weights)
    return results


class _Pursuit:
    """Some signals in step. Each has orthonormal vectors q_i that span its columns, known only as A* q_i."""

    def __init__(self, gram: Array, scores: Array, problems: list[Problem], sigmas: Array) -> None:
        self.gram, self.scores, self.problems, self.sigmas = gram, scores, problems, sigmas
        self.each = np.arange(len(problems))
        self.sizes = np.array([problem.size for problem in problems])
        self.left = self.sizes**2  # the squared residual
        self.products = np.empty((len(problems), 64, len(gram)), gram.dtype)
        self.chosen: list[Array] = []
        self.gains: list[Array] = []
        self.counts = np.zeros(len(problems), int)
        self.running, self.doubtful = np.ones(len(problems), bool), np.zeros(len(problems), bool)
        self._look_ahead()

    def _look_ahead(self) -> None:
        """Find each signal's next column, and stop the signals that fit."""
        self.best = np.abs(self.scores).argmax(axis=1)
        rounding = 1e-13 * self.sizes**2
        self.doubtful |= self.running & (self.sigmas > 0) & (np.abs(self.left - self.sigmas**2) < rounding)
        negligible = self.problems[0].precision.negligible * self.sizes
        exhausted = np.abs(self.scores[self.each, self.best]) <= negligible / 2
        inside = (self.sigmas > 0) & (self.left <= self.sigmas**2)
        self.running &= ~(exhausted | inside | self.doubtful)

    def add_columns(self) -> None:
        k, best = len(self.gains), self.best
        if k == self.products.shape[1]:
            self.products = np.concatenate([self.products, np.empty_like(self.products)], axis=1)
        along = self.products[self.each, :k, best].conj()
        squares = 1 - (np.abs(along) ** 2).sum(axis=1)
        self.doubtful |= self.running & (squares < _LEAST_SQUARED_HEIGHT)
        self.running &= ~self.doubtful
        factors = self.running / np.sqrt(np.maximum(squares, _LEAST_SQUARED_HEIGHT))
        new = self.gram[best]
        new -= (along[:, None] @ self.products[:, :k])[:, 0]
        np.multiply(new, factors[:, None], out=self.products[:, k])
        gains = self.scores[self.each, best] * factors
        self.scores -= gains[:, None] * self.products[:, k]
        self.left -= np.abs(gains) ** 2
        self.chosen.append(best)
        self.gains.append(gains)
        self.counts += self.running
        self._look_ahead()

    def answers(self, weights: Array) -> list[Recovery | None]:
        chosen, gains = np.array(self.chosen, np.intp).T, np.array(self.gains).T
        solve_upper = blas.ztrsv if self.scores.dtype.kind == "c" else blas.dtrsv
        results: list[Recovery | None] = [None] * len(self.problems)
        for i in np.flatnonzero(~self.doubtful & (self.counts > 0)):
            problem, k = self.problems[i], int(self.counts[i])
            support, problem.iterations = chosen[i, :k], k
            triangle = self.products[i, :k][:, support].conj()
            values = solve_upper(triangle, gains[i, :k])
            needed = np.abs(values) > problem.negligible
            x = Signal(support[needed], (values * weights[support])[needed])
            result = verdict(problem, x, self.sigmas[i], suspect=int(self.best[i]))
            # One that stopped as if it fitted must pass the check.
            results[i] = result if result.converged or self.running[i] else None
        return results
