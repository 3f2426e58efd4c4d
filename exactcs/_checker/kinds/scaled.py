"""The kind "scaled": entries whose columns have irrational scales (L44)."""

from typing import Any, cast

from exactcs._checker.kernel.certificate import MATRICES, Rule, parse_matrix
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.parsing import list_of, number
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.entries import Entries


def scaled_matrix(value: Any) -> Entries:
    is_entries = isinstance(value, dict) and value.get("kind") == "entries"
    well_formed(is_entries, "only a matrix given by its entries may be scaled")
    return cast(Entries, parse_matrix(value))


class Scaled(Matrix):
    """A matrix given by its entries, with each column times the root of a positive number."""

    description = "matrix, given by its entries and irrational scales"

    def __init__(self, matrix: Entries, factors_squared: list[Number]) -> None:
        well_formed(len(factors_squared) == matrix.columns, "there must be one factor for each column")
        self.inner, self.factors = matrix, factors_squared
        self.rows, self.columns = matrix.rows, matrix.columns

    def verify(self) -> None:
        for factor in set(self.factors):
            require(factor == factor.conjugate() and factor > 0, "a factor is not positive")

    def core(self, j: int) -> Vector:
        return self.inner.core(j)

    def row_scale(self, i: int) -> Number:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Number:
        return self.inner.column_scale(j) * self.factors[j]

    def equations(self) -> Matrix:
        require(len(set(self.factors)) == 1, "this needs the same factor on every column")
        return self.inner


SCALED_KEYS = {"matrix": scaled_matrix, "factors_squared": list_of(number)}
MATRICES["scaled"] = Rule(Scaled, SCALED_KEYS)
