"""The facts of matrices with algebraic entries (L20, L47)."""

from itertools import combinations
from typing import Any

from exactcs._checker.accelerators.screening import Extremes
from exactcs._checker.claims.rip import all_positive_definite
from exactcs._checker.kernel.fixed_point import ceiling_root, dot, fixed_column
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.algebraic import AlgebraicEntries
from exactcs._checker.kinds.algebraic_design import AlgebraicDesign


@accelerates(Matrix.overlap_range, AlgebraicEntries)
def overlaps_by_intervals(matrix: AlgebraicEntries) -> tuple[Ratio, Ratio]:
    norms, found = [matrix.squared_norm(j) for j in range(matrix.columns)], Extremes()
    pairs = combinations(range(matrix.columns), 2)
    for top, bottom in {(matrix.squared_product(i, j), norms[i] * norms[j]) for i, j in pairs}:
        found.offer(top, bottom)
    return found.range()


@accelerates(Matrix.rank, AlgebraicEntries, "L20")
def full_rank_by_rounding(matrix: AlgebraicEntries) -> Any:
    """Rounding each entry by 1 moves no singular value by more than the root of the number of entries."""
    vectors: Any = [fixed_column(matrix, j, 64) for j in range(matrix.columns)]
    if matrix.rows < matrix.columns:
        vectors = list(zip(*(zip(*parts, strict=True) for parts in zip(*vectors, strict=True)), strict=True))
    diagonal = [dot(u, u)[0] - ceiling_root(matrix.rows * matrix.columns) ** 2 for u in vectors]
    is_full = all_positive_definite(
        diagonal, lambda i: [dot(vectors[i], v) for v in vectors[i + 1 :]], len(vectors)
    )
    return len(vectors) if is_full else NotImplemented


@accelerates(Matrix.overlap_range, AlgebraicDesign, "L47")
def overlaps_of_outline(matrix: AlgebraicDesign) -> tuple[Ratio, Ratio]:
    return matrix.outline.overlap_range()


@accelerates(Matrix.frame_bound, AlgebraicDesign, "L47")
def frame_bound_of_outline(matrix: AlgebraicDesign) -> Number:
    return matrix.outline.frame_bound()


@accelerates(Matrix.rank, AlgebraicDesign, "L47")
def rank_of_outline(matrix: AlgebraicDesign) -> int:
    return matrix.outline.rank()
