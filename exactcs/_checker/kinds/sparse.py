"""The kind "sparse"."""

from typing import TypeAlias

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Rational, canonical
from exactcs._checker.kernel.parsing import INTEGER, NATURAL, list_of, optional, positive_rational
from exactcs._checker.kernel.verdicts import well_formed

SparseVector: TypeAlias = "list[tuple[int, int, int]]"  # each entry's place, real part and imaginary part


class Sparse(Matrix):
    """A wide or square core of Gaussian integers, given by the non-zero entries of each column."""

    description = "matrix, given by its non-zero entries"

    def __init__(
        self,
        supports: list[list[int]],
        real: list[list[int]],
        imaginary: list[list[int]] | None,
        row_scales_squared: list[Rational],
        column_scales_squared: list[Rational],
    ) -> None:
        self.row_scales, self.column_scales = row_scales_squared, column_scales_squared
        self.rows, self.columns = len(self.row_scales), len(self.column_scales)
        is_wide = max(self.rows, 2) <= self.columns == len(supports)
        well_formed(is_wide, "it must be wide or square, with a scale for each column")
        sizes = list(map(len, supports))
        imaginary = [[0] * size for size in sizes] if imaginary is None else imaginary
        is_listed = sizes == list(map(len, real)) == list(map(len, imaginary))
        well_formed(is_listed, "each listed row needs one entry")
        self.by_column: list[SparseVector] = [
            list(zip(*lists, strict=True)) for lists in zip(supports, real, imaginary, strict=True)
        ]
        self.by_row: list[SparseVector] = [[] for _ in range(self.rows)]
        for j, column in enumerate(self.by_column):
            well_formed(len(set(supports[j])) == len(column), f"column {j} lists a row twice")
            for i, a, b in column:
                well_formed(i < self.rows and (a or b), "an entry is outside the matrix, or is 0")
                self.by_row[i].append((j, a, b))

    def core(self, j: int) -> Vector:
        return {i: canonical(4, [(0, a), (1, b)]) if b else a for i, a, b in self.by_column[j]}

    def row_scale(self, i: int) -> Rational:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Rational:
        return self.column_scales[j]


SPARSE_KEYS = {
    "supports": list_of(list_of(NATURAL, may_be_empty=True)),
    "real": list_of(list_of(INTEGER, may_be_empty=True)),
    "imaginary": optional(list_of(list_of(INTEGER, may_be_empty=True))),
    "row_scales_squared": list_of(positive_rational),
    "column_scales_squared": list_of(positive_rational),
}
MATRICES["sparse"] = Rule(Sparse, SPARSE_KEYS)
