"""The kind "algebraic", which holds any algebraic numbers."""

from __future__ import annotations

from abc import abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import acb_mat

from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.facts import unit_columns
from exactcs._matrices.facts import Facts, Overlaps, summation_error
from exactcs._matrices.gram.base import embedded_table
from exactcs._matrices.gram.matrix import real_form_of
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, Table, tabulate
from exactcs._matrices.matrix import Matrix, Reader
from exactcs._numbers.algebraic import (
    MAX_DEGREE,
    ZERO,
    Algebraic,
    Exact,
    degree_of,
    field_order,
    pivot_columns,
    require_degree,
)
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import enclosure
from exactcs._numbers.forms import simplified
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    import sympy
    from scipy.sparse.linalg import LinearOperator


def _inner_product(values: Sequence[Exact]) -> Callable[[Array, Array], Exact]:
    """That of two rows or columns of a table of these values. Equal sums are formed once."""
    pair = cache(lambda a, b: values[a].conjugate() * values[b])
    total = cache(lambda pairs: sum((pair(*both) * copies for both, copies in pairs), ZERO))
    return lambda u, v: total(frozenset(Counter(zip(u.tolist(), v.tolist(), strict=True)).items()))


def orthogonal_row_norms(table: Table) -> list[Exact] | None:
    """The squared norms of the rows, if the rows are orthogonal."""
    product = _inner_product(table.values)
    return (
        None
        if any(product(u, v) for u, v in combinations(table.index, 2))
        else [product(u, u) for u in table.index]
    )


class Tabled(Matrix):
    """A matrix that has exact entries, but no cyclotomic core. All that follows is from their table."""

    has_core = False

    @property
    @abstractmethod
    def entries(self) -> Table: ...

    def own_entries(self) -> Table:
        return self.entries

    @property
    def shape(self) -> tuple[int, int]:
        rows, columns = self.entries.index.shape
        return rows, columns

    @property
    def is_real(self) -> bool:
        return all(value.is_real for value in self.entries.values)

    @property
    def root_order(self) -> int:
        return field_order(self.entries.values)

    def core(self, j: int) -> Vector:
        raise ExactCSError("this needs entries that are sums of roots of unity, with rational scales")

    def row_scale(self, i: int) -> Fraction:
        return Fraction(1)

    def column_scale(self, j: int) -> Fraction:
        return Fraction(1)

    def equations(self, most_numbers: int) -> Matrix | None:
        return embedded_table(self.entries, most_numbers)

    @cached_property
    def _product(self) -> Callable[[Array, Array], Exact]:
        return _inner_product(self.entries.values)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_product"}

    def gram_on(self, columns: list[int]) -> Table:
        vectors = self.entries.index.T[columns]
        products = [self._product(u, v) for u in vectors for v in vectors]
        distinct = {id(x): x for x in products}
        position = {key: k for k, key in enumerate(distinct)}
        index = np.array([position[id(x)] for x in products]).reshape(len(columns), -1)
        return tabulate(list(distinct.values()), index)

    def facts(self) -> Facts:
        norms = [self._product(u, u) for u in self.entries.index.T]
        zero = next((j for j, norm in enumerate(norms) if not norm), None)
        overlaps = self._overlaps(norms) if zero is None and len(norms) > 1 else None
        bound, *others = orthogonal_row_norms(self.entries) or [ZERO]
        is_tight = bound and all(other == bound for other in others)
        least, greatest = simplified(min(set(norms))), simplified(max(set(norms)))
        rank = self.shape[0] if is_tight else self._rank()
        return Facts(overlaps, least, greatest, simplified(bound) if is_tight else None, rank, zero)

    def _overlaps(self, norms: list[Exact]) -> Overlaps:
        overlaps, unit, columns = Overlaps(), unit_columns(self.to_numpy, self.shape), self.entries.index.T
        sizes = abs(unit.conj().T @ unit)
        sizes[np.tri(len(sizes), dtype=bool)] = np.nan
        chosen = np.argwhere(overlaps.contenders(sizes, summation_error(len(unit)))).tolist()
        meetings = {(self._product(columns[i], columns[j]), norms[i], norms[j]): (i, j) for i, j in chosen}
        for (product, a, b), pair in meetings.items():
            overlaps.offer(product * product.conjugate() / a / b, pair)
        return overlaps.simplified()

    def _rank(self) -> int:
        """Balls can show that it is full."""
        values, index = self.entries.values, self.entries.index
        with precision(256):
            balls = np.array(list(map(enclosure, values)), dtype=object)
            wide = acb_mat(balls[index if len(index) <= len(index.T) else index.T].tolist())
            if 0 not in (wide * wide.conjugate().transpose()).det():
                return min(self.shape)
        return len(pivot_columns(self.entries.tolist()))

    def to_sympy(self) -> sympy.Matrix:
        return self.entries.to_sympy()

    def to_numpy(self) -> Array:
        dense = self.entries.to_numpy()
        is_zero = np.array([not value for value in self.entries.values])[self.entries.index]
        if not np.all(is_zero | ((abs(dense) > 1e-100) & (abs(dense) < 1e100))):
            raise ExactCSError("an entry is outside the range that floats can carry")
        return dense.real.copy() if self.is_real else dense

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.chaining import MatrixOperator

        return MatrixOperator(self.to_numpy())

    def realify(self) -> Matrix:
        return AlgebraicMatrix(real_form_of(self.entries), f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        return self._normalised(self.entries.index, np.arange(self.shape[0])[:, None], "row")

    def normalize_columns(self) -> Matrix:
        return self._normalised(self.entries.index.T, np.arange(self.shape[1]), "column")

    def _normalised(self, vectors: Array, labels: Array, what: str) -> Matrix:
        norms = [self._product(u, u) for u in vectors]
        if not all(norms):
            raise ExactCSError(f"cannot normalise: {what} {norms.index(ZERO)} is zero")
        factor = cache(lambda norm: 1 / sqrt(simplified(norm)))
        entries = self.entries.combine(np.broadcast_to(labels, self.shape), lambda x, k: x * factor(norms[k]))
        return AlgebraicMatrix(entries, f"{self.name}, {what}s normalised")


@dataclass(frozen=True, eq=False)
class AlgebraicMatrix(Tabled):
    tag = "algebraic"

    table: Table
    name: str = "given by its entries"

    def __post_init__(self) -> None:
        if self.shape[1] > MAX_GRAM_COLUMNS:
            raise ExactCSError(f"with such algebraic entries, the limit is {MAX_GRAM_COLUMNS:,} columns")
        if degree_of(self.table.values) > MAX_DEGREE:
            require_pairs_within_degree(self.table)

    @property
    def entries(self) -> Table:
        return self.table

    def to_json(self) -> dict[str, Json]:
        return self.table.to_json()

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        return cls(Table.from_json(saved), name)


def require_pairs_within_degree(table: Table) -> None:
    """Only two columns meet in an overlap, so each may have a root of its own, such as that of its norm."""
    irrational = np.array([isinstance(value, Algebraic) for value in table.values])
    columns = {frozenset(column[irrational[column]].tolist()) for column in table.index.T}
    for these, those in combinations_with_replacement(columns, 2):
        require_degree(degree_of([table.values[k] for k in these | those]))
