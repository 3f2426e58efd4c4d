"""Linear programs over a null space that differ only in their costs, on one warm model of HiGHS."""

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.runs import offsets_of
from float_backend._plumbing.highs import Columns, Simplex


class NormBall:
    """The x with matrix·x = 0 whose entries after the first `free` are at least 0, and sum to at most 1."""

    def __init__(self, matrix: Array, free: int = 0) -> None:
        is_bounded, zeros = np.arange(matrix.shape[1]) >= free, np.zeros(len(matrix))
        columns = np.vstack((matrix, is_bounded)).T
        sparse = Columns(
            offsets_of(np.count_nonzero(columns, axis=1)), np.nonzero(columns)[1], columns[columns != 0]
        )
        floor = np.where(is_bounded, 0, -np.inf)
        self._simplex = Simplex(floor, sparse, np.append(zeros, -np.inf), np.append(zeros, 1))

    def minimise(
        self, costs: Array, seconds: float, heeds_ctrl_c: bool = False
    ) -> tuple[Array, Array] | None:
        """The multipliers of the matrix's rows and an optimal vertex, or None if none is found in time."""
        self._simplex.solve(costs, seconds, stop=(lambda: False) if heeds_ctrl_c else None)
        primal, dual, is_optimal = self._simplex.solution
        return (dual[:-1], primal) if is_optimal else None
