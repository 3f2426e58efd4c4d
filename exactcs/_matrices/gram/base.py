"""What the kinds that are known by their Gram matrix share."""

from __future__ import annotations

from abc import abstractmethod
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.gram.floats import GRAM_ROUNDING
from exactcs._matrices.gram.table import Table
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import embedded
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


def embedded_table(table: Table, most_numbers: int) -> Matrix | None:
    """The table as a matrix with a core and no column scales, unless that is too large."""
    if table.root_order > min(MAX_ROOT_ORDER, most_numbers / table.index.size):
        return None
    values = list(map(embedded, table.values))
    common = lcm(*{c.denominator for value in values for c in value.terms.values()})
    return from_palette(
        [value * common for value in values], table.index, [Fraction(1, common**2)] * len(table)
    )


class KnownByGram(Matrix):
    """A frame of full row rank, up to a unitary change of its rows. It has no core.

    Its float views are of one such frame, the Cholesky factor.
    """

    has_core = False
    gram_error = GRAM_ROUNDING

    @abstractmethod
    def own_gram(self) -> Table: ...

    @abstractmethod
    def _coordinates(self) -> Array: ...

    @cached_property
    def _floats(self) -> Array:
        return frozen(self._coordinates())

    def to_numpy(self) -> Array:
        return self._floats.copy()

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.chaining import MatrixOperator

        return MatrixOperator(self._floats)

    def float_norms(self) -> Array:
        return np.asarray(np.linalg.norm(self._floats, axis=0) ** 2)

    def equations(self, most_numbers: int) -> Matrix | None:
        """The Gram matrix itself, which has the frame's null space."""
        is_too_large = self.root_order > min(MAX_ROOT_ORDER, most_numbers / self.shape[1] ** 2)
        return None if is_too_large else embedded_table(self.own_gram(), most_numbers)

    def gram_on(self, columns: list[int]) -> Table:
        return self.own_gram().principal(columns)

    def core(self, j: int) -> Vector:
        raise ExactCSError(
            "this frame is known by its Gram matrix, and has no exact entries: gram_matrix() is exact, and "
            "to_numpy() gives floats"
        )

    def row_scale(self, i: int) -> Fraction:
        return Fraction(1)

    def column_scale(self, j: int) -> Fraction:
        return Fraction(1)
