"""The kind "algebraic": a matrix of any algebraic numbers (L45)."""

from exactcs._checker.kernel.algebraic import exact_entry
from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.gauss_sums import Embedded
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.parsing import NATURAL, list_of
from exactcs._checker.kernel.verdicts import well_formed


class AlgebraicEntries(Matrix):
    """The matrix that has values[table[i][j]] at (i, j)."""

    description = "matrix, given by its algebraic entries"
    lemmas = ("L45",)

    def __init__(self, values: list[Number], table: list[list[int]]) -> None:
        self.values, self.table, self.rows, self.columns = values, table, len(table), len(table[0])
        well_formed(all(len(row) == self.columns for row in table), "the rows differ in length")
        well_formed(max(map(max, table)) < len(values), "the table names a value that is not listed")

    def entry(self, i: int, j: int) -> Number:
        return self.values[self.table[i][j]]

    def core(self, j: int) -> Vector:
        return non_zeros((i, self.entry(i, j)) for i in range(self.rows))

    def equations(self) -> Matrix:
        return Embedded(self.rows, self.columns, self.entry)


MATRICES["algebraic"] = Rule(
    AlgebraicEntries, {"values": list_of(exact_entry), "table": list_of(list_of(NATURAL))}
)
