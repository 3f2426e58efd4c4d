"""When, and to which exact method, the first-order method hands over."""

import math

import numpy as np

from float_backend._convex.active_set import active_set
from float_backend._convex.block_pivots import block_pivots
from float_backend._convex.guess import certify_columns
from float_backend._convex.norms import L1
from float_backend._convex.program import Program, Proposals
from float_backend._convex.splitting import Splitting
from float_backend._convex.working_set import can_hold, working_set
from float_backend._largest import largest
from float_backend._operators.base import Operator
from float_backend._operators.repeated import single
from float_backend._problem import Signal
from float_backend._span import most_columns

_BLOCK_SHARE = 0.88
"""On a support of more than this share of the rows, block pivots tend to cycle, and a fit says little."""


class Finisher:
    """Hands an iterate to an exact method, once that would cost less than the iterations have so far."""

    def __init__(self, program: Program, run: Splitting) -> None:
        self.program, self.run = program, run
        self.signs = np.sign(run.now.x.real)
        self.next_attempt = self.next_fit = 20.0
        self.blocks_untried = program.kind == "penalty"

    def attempt(self) -> Proposals:
        self.signs, before = np.sign(self.run.now.x.real), self.signs
        if self.run.count >= self.next_attempt:
            yield from self._affordable_method(unsettled=int(np.count_nonzero(self.signs != before)))

    def _affordable_method(self, unsettled: int) -> Proposals:
        program, run, A = self.program, self.run, self.program.problem.A
        x, spent = Signal.of(run.now.x), run.count * iteration_cost(A)
        n, k = A.shape[0], len(x.support)
        if program.equality and program.objective is not L1 and run.count >= self.next_fit:
            yield from self._largest_groups(spent)
        if program.problem.y.dtype.kind == "c" or program.objective is not L1:
            if not program.nonnegative and can_hold(program, 2 * k) and _cone_cost(program, k) < spent:
                self.next_attempt = math.inf
                yield from working_set(program, most=math.inf)
        elif min(k, n) < most_columns(A):
            setup, pivot = _active_set_costs(A, min(k, n))
            if self.blocks_untried and k + unsettled < _BLOCK_SHARE * n and _block_cost(A, k) < spent:
                self.blocks_untried = False
                yield from block_pivots(program, x, min(n, most_columns(A)))
            elif setup + 2 * unsettled * pivot < spent:
                self.next_attempt = 4 * run.count
                yield from active_set(program, x, pivots=max(spent / pivot, 16))

    def _largest_groups(self, spent: float) -> Proposals:
        """The iterate ranks the groups rightly long before its other entries reach 0."""
        grouping, A = self.program.objective.grouping, single(self.program.problem.A)
        sizes = grouping.scores(self.run.now.x)
        count = min(int(np.count_nonzero(sizes)), int(_BLOCK_SHARE * A.shape[0]))
        if 0 < count < most_columns(A) and _block_cost(A, count) < spent:
            self.next_fit = 3 * self.run.count
            yield from certify_columns(self.program, grouping.whole(largest(sizes, count)), self.run.now.z)


def iteration_cost(A: Operator) -> float:
    """Rough nanoseconds, as are the costs below."""
    return 5e4 + 2 * A._product_cost() + 10 * sum(A.shape)


def _column_cost(A: Operator) -> float:
    return 2 * A.shape[0] if A._cheap_columns else A._product_cost()


def _block_cost(A: Operator, k: int) -> float:
    """To form the Gram matrix of k columns, and factor it a few times."""
    return k * _column_cost(A) + k**2 * (A.shape[0] + 2 * k) / 40 + 4 * A._product_cost()


def _active_set_costs(A: Operator, k: int) -> tuple[float, float]:
    """To factor k columns at the start and the end, and to add or drop one."""
    n, column = A.shape[0], _column_cost(A)
    return 2 * k * column + n * k * (10 + k / 6) + 10 * A._product_cost(), 5e4 + column + 2 * k * (n + k)


def _cone_cost(program: Program, k: int) -> float:
    """To solve a program with a support of k by the interior-point method."""
    y = program.problem.y
    return 2e6 * min(len(y), 50) + (200 if y.dtype.kind == "c" else 60) * k * min(2 * k, len(y)) ** 2
