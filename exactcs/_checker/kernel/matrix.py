"""A matrix, and the definitions of its norms, overlaps, frame bound and rank."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import Any, TypeAlias

from exactcs._checker.kernel.numbers import Number, abs2, divide, sum_of_products
from exactcs._checker.kernel.replaceable import replaceable

Vector: TypeAlias = "dict[int, Number]"  # its non-zero entries


@dataclass(eq=False)
class Ratio:
    """top / bottom, for real numbers with bottom > 0. It is not divided out, which can take long."""

    top: Number
    bottom: Number = 1

    def __lt__(self, other: Ratio) -> bool:
        return bool(self.top * other.bottom < other.top * self.bottom)

    def equals(self, value: Number) -> bool:
        return bool(self.top == value * self.bottom)


class Matrix:
    """The matrix A whose entry (i, j) is core(j)[i] * sqrt(row_scale(i) * column_scale(j)).

    A kind of matrix gives these three functions, with positive scales, and `verify`.
    """

    rows: int
    columns: int
    description: str
    lemmas: tuple[str, ...] = ()  # on which all that is known of this kind rests
    has_entries = True  # False for a frame that is known only up to a unitary change of its rows
    rounding = "2^-50 of each entry"  # how far a file of floats may be from it

    def verify(self) -> None:
        """Require what docs/format.md asks of this kind. This is called before any proof."""

    def core(self, j: int) -> Vector:
        raise NotImplementedError

    def row_scale(self, i: int) -> Number:
        return 1

    def column_scale(self, j: int) -> Number:
        return 1

    @cached_property
    def kept_core(self) -> Callable[[int], Vector]:
        """`core`, with each column formed only once."""
        return cache(self.core)

    def product(self, i: int, j: int) -> tuple[Number, Number]:
        """The inner product of columns i and j of A, as the c and r of c * sqrt(r)."""
        of_cores = inner_product(self.kept_core(i), self.kept_core(j), self.row_scale)
        return of_cores, self.column_scale(i) * self.column_scale(j)

    def near_product(self, i: int, j: int) -> tuple[Number, Number]:
        """For i <= j, that to within 2^-80 times the two norms. It is for comparing with floats."""
        return self.product(i, j)

    def squared_product(self, i: int, j: int) -> Number:
        """The squared modulus of that."""
        of_cores, scales = self.product(i, j)
        return abs2(of_cores) * scales

    def squared_norm(self, j: int) -> Number:
        return inner_product(self.kept_core(j), self.kept_core(j), self.row_scale) * self.column_scale(j)

    @replaceable
    def norm_range(self) -> tuple[Number, Number]:
        """The least and the greatest squared norm of a column."""
        return extremes(self.squared_norm(j) for j in range(self.columns))

    @replaceable
    def overlap_range(self) -> tuple[Ratio, Ratio]:
        """The least and the greatest |<a_i, a_j>|^2 / (|a_i|^2 |a_j|^2), for non-zero columns i < j."""
        norms = [self.squared_norm(j) for j in range(self.columns)]
        pairs = combinations(range(self.columns), 2)
        return extremes(Ratio(self.squared_product(i, j), norms[i] * norms[j]) for i, j in pairs)

    @replaceable
    def frame_bound(self) -> Number:
        """The a > 0 with A A* = a I, or None: the rows must be orthogonal, and each of squared norm a."""
        rows: list[Vector] = [{} for _ in range(self.rows)]
        for j in range(self.columns):
            for i, entry in self.kept_core(j).items():
                rows[i][j] = entry
        norms = [inner_product(row, row, self.column_scale) * self.row_scale(i) for i, row in enumerate(rows)]
        are_equal = all(norm == norms[0] != 0 for norm in norms)
        products = (inner_product(u, v, self.column_scale) for u, v in combinations(rows, 2))
        return norms[0] if are_equal and not any(products) else None

    @replaceable
    def rank(self) -> int:
        return rank_of([self.core(j) for j in range(self.columns)], self.rows)

    def equations(self) -> Matrix:
        """A matrix with the same null space that has entries, and rational scales."""
        return self

    def unshuffled(self) -> Matrix:
        """A matrix that differs from this one at most in the order and the signs of its columns."""
        return self


def non_zeros(entries: Iterable[tuple[int, Number]]) -> Vector:
    return {k: x for k, x in entries if x != 0}


def inner_product(u: Vector, v: Vector, weight: Callable[[int], Number]) -> Number:
    return sum_of_products([(u[k].conjugate() * weight(k), v[k]) for k in u.keys() & v.keys()])


def extremes(values: Iterable[Any]) -> tuple[Any, Any]:
    """The least and the greatest, in one pass."""
    remaining = iter(values)
    least = greatest = next(remaining)
    for value in remaining:
        least, greatest = min(least, value), max(greatest, value)
    return least, greatest


@replaceable
def rank_of(vectors: Sequence[Vector], length: int) -> int:
    """The dimension of the span of vectors of this length, by Gaussian elimination."""
    basis: dict[int, Vector] = {}  # basis[k] is 1 in place k, and 0 before it
    for vector in vectors:
        while vector and min(vector) in basis:
            k = min(vector)
            places = vector.keys() | basis[k].keys()
            vector = non_zeros((i, vector.get(i, 0) - vector[k] * basis[k].get(i, 0)) for i in places)
        if vector:
            inverse = divide(1, vector[min(vector)])
            basis[min(vector)] = {i: x * inverse for i, x in vector.items()}
        if len(basis) == length:
            break
    return len(basis)
