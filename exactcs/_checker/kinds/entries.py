"""The kind "entries"."""

from itertools import chain

from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number, common_order
from exactcs._checker.kernel.parsing import MAX_ROOT_ORDER, list_of, number, positive_rational
from exactcs._checker.kernel.verdicts import well_formed


class Entries(Matrix):
    """A matrix whose core is given entry by entry."""

    description = "matrix, given by its entries"

    def __init__(
        self, rows: list[list[Number]], row_scales_squared: list[Number], column_scales_squared: list[Number]
    ) -> None:
        self.entries, self.row_scales, self.column_scales = rows, row_scales_squared, column_scales_squared
        self.rows, self.columns = len(self.row_scales), len(self.column_scales)
        well_formed(len(rows) == self.rows, "there must be one scale for each row")
        well_formed(all(len(row) == self.columns for row in rows), "each row needs one entry for each scale")
        self.order = common_order(chain.from_iterable(rows))
        well_formed(
            self.order <= MAX_ROOT_ORDER, f"roots of unity of order above {MAX_ROOT_ORDER} are needed"
        )

    def core(self, j: int) -> Vector:
        return non_zeros(enumerate(row[j] for row in self.entries))

    def row_scale(self, i: int) -> Number:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Number:
        return self.column_scales[j]


ENTRIES_KEYS = {
    "rows": list_of(list_of(number)),
    "row_scales_squared": list_of(positive_rational),
    "column_scales_squared": list_of(positive_rational),
}
MATRICES["entries"] = Rule(Entries, ENTRIES_KEYS)
