"""Factors on the columns do not change the overlaps (L44)."""

from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.scaled import Scaled


@accelerates(Matrix.overlap_range, Scaled, "L44")
def overlaps_of_scaled(matrix: Scaled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()
