"""Linear programs over a null space that differ only in their costs, on one warm model of HiGHS."""

import time
from typing import Any

import numpy as np

from exactcs._support.arrays import Array

_SLICE_SECONDS = 0.25  # Python sees Ctrl-C only between two runs


class NormBall:
    """The x with matrix·x = 0 whose entries after the first `free` are at least 0, and sum to at most 1."""

    def __init__(self, matrix: Array, free: int = 0) -> None:
        import highspy

        rows, count = matrix.shape
        is_bounded = np.arange(count) >= free
        columns = np.vstack((matrix, is_bounded)).T
        model: Any = highspy.HighsLp()
        model.num_row_, model.num_col_, model.col_cost_ = rows + 1, count, np.zeros(count)
        model.col_lower_, model.col_upper_ = np.where(is_bounded, 0, -np.inf), np.full(count, np.inf)
        model.row_lower_, model.row_upper_ = np.append(np.zeros(rows), -np.inf), np.append(np.zeros(rows), 1)
        model.a_matrix_.start_ = np.append(0, np.count_nonzero(columns, axis=1).cumsum())
        model.a_matrix_.index_, model.a_matrix_.value_ = np.nonzero(columns)[1], columns[columns != 0]
        solver: Any = highspy.Highs
        self._highs, self._status = solver(), highspy.HighsModelStatus
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")  # which would start again with each slice
        self._highs.passModel(model)

    def minimise(self, costs: Array, seconds: float) -> tuple[Array, Array] | None:
        """The multipliers of the matrix's rows and an optimal vertex, or None if none is found in time."""
        highs, deadline = self._highs, time.monotonic() + seconds
        highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs.astype(float))
        allowed = _SLICE_SECONDS
        while (left := deadline - time.monotonic()) > 0:
            highs.setOptionValue("time_limit", highs.getRunTime() + min(left, allowed))
            highs.run()
            if highs.getModelStatus() == self._status.kOptimal:
                solution = highs.getSolution()
                return np.array(solution.row_dual[:-1]), np.array(solution.col_value)
            if highs.getModelStatus() != self._status.kTimeLimit:
                break
            if highs.getInfo().simplex_iteration_count < 20:  # the slice went on taking up the work again
                allowed *= 2
        return None
