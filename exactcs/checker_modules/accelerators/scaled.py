"""Factors on the columns change neither the overlaps nor the rank (L44)."""

from exactcs.checker_modules.accelerators.entries import entries_norm_range
from exactcs.checker_modules.accelerators.table import accelerates
from exactcs.checker_modules.kernel.matrix import Matrix, Ratio
from exactcs.checker_modules.kernel.numbers import Number
from exactcs.checker_modules.kinds.scaled import Scaled


@accelerates(Matrix.norm_range, Scaled)
def norms_of_scaled(matrix: Scaled) -> tuple[Number, Number]:
    return entries_norm_range(matrix.inner, list(map(matrix.column_scale, range(matrix.columns))))


@accelerates(Matrix.overlap_range, Scaled, "L44")
def overlaps_of_scaled(matrix: Scaled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()


@accelerates(Matrix.rank, Scaled, "L44")
def rank_of_scaled(matrix: Scaled) -> int:
    return matrix.inner.rank()
