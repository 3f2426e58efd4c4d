"""Factors on the columns change neither the overlaps nor the rank (L44)."""

from exactcs._checker.accelerators.entries import entries_norm_range
from exactcs._checker.accelerators.table import accelerates
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kinds.scaled import Scaled


@accelerates(Matrix.norm_range, Scaled)
def norms_of_scaled(matrix: Scaled) -> tuple[Number, Number]:
    return entries_norm_range(matrix.inner, list(map(matrix.column_scale, range(matrix.columns))))


@accelerates(Matrix.overlap_range, Scaled, "L44")
def overlaps_of_scaled(matrix: Scaled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()


@accelerates(Matrix.rank, Scaled, "L44")
def rank_of_scaled(matrix: Scaled) -> int:
    return matrix.inner.rank()
