"""Compressed columns of Gaussian integers, and their exact inner products."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._numbers.integer_arrays import bit_length, compact, python_integers, times
from exactcs._support.arrays import Array, frozen
from exactcs._support.runs import offsets_of, owners, places

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_BATCH = 2**17  # products formed at once
_BANDS = 8  # so many times, the columns that are done are dropped from the products


@dataclass(frozen=True, eq=False)
class Columns:
    """Column j has real[k] + i·imaginary[k] in row rows[k], for starts[j] <= k < starts[j + 1].

    Rows increase within a column, and no stored entry is 0. The integers are int64 or Python objects.
    """

    height: int
    starts: Array
    rows: Array
    real: Array
    imaginary: Array

    def __post_init__(self) -> None:
        for array in (self.starts, self.rows, self.real, self.imaginary):
            frozen(array)

    @property
    def shape(self) -> tuple[int, int]:
        return self.height, len(self.starts) - 1

    @cached_property
    def is_real(self) -> bool:
        return not self.imaginary.any()

    @cached_property
    def counts(self) -> Array:
        """The number of entries in each column."""
        return np.diff(self.starts)

    @cached_property
    def _keys(self) -> Array:
        """An increasing number for each entry."""
        return np.asarray(owners(self.starts) * self.height + self.rows)

    def entries_of(self, columns: Array) -> tuple[Array, Array]:
        """The positions of all entries of these columns, and the offsets at which each column's begin."""
        offsets = offsets_of(self.counts[columns])
        return np.repeat(self.starts[columns], self.counts[columns]) + places(offsets), offsets

    def take(self, columns: Array) -> Columns:
        at, offsets = self.entries_of(columns)
        return Columns(self.height, offsets, self.rows[at], self.real[at], self.imaginary[at])

    @cached_property
    def transposed(self) -> Columns:
        by_rows = self.with_values(np.arange(len(self.rows))).tocsr()
        starts, columns, at = by_rows.indptr.astype(np.int64), by_rows.indices.astype(np.int64), by_rows.data
        return Columns(self.shape[1], starts, columns, self.real[at], self.imaginary[at])

    def primitive(self) -> Columns:
        """Each column over the greatest common divisor of its parts. None may be zero."""
        divisors = np.gcd.reduceat(np.gcd(self.real, self.imaginary), self.starts[:-1])[owners(self.starts)]
        return replace(
            self, real=compact(self.real // divisors), imaginary=compact(self.imaginary // divisors)
        )

    def with_values(self, values: Array) -> csc_array[Any]:
        """A SciPy array with the same pattern."""
        from scipy.sparse import csc_array

        return csc_array((values, self.rows, self.starts), shape=self.shape, copy=True)

    def squared_norms(self, weights: Array) -> Array:
        """Σ_row weights[row]·|a|², for each column."""
        squares = times(self.real, self.real) + times(self.imaginary, self.imaginary)
        return sums_by(owners(self.starts), times(squares, weights[self.rows]), self.shape[1])

    def inner_products(self, left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
        """The parts of Σ_row weights[row]·conj(a)·b, for each pair of columns left[k] and right[k]."""
        parts = [
            self._inner_products(left[batch], right[batch], weights) for batch in batches(self.counts[left])
        ]
        return np.concatenate([real for real, _ in parts]), np.concatenate([other for _, other in parts])

    def _inner_products(self, left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
        here, offsets = self.entries_of(left)
        pair = owners(offsets)
        wanted = right[pair].astype(np.int64) * self.height + self.rows[here]
        there = np.minimum(np.searchsorted(self._keys, wanted), len(self._keys) - 1)
        is_shared = self._keys[there] == wanted
        here, there, pair = here[is_shared], there[is_shared], pair[is_shared]

        def total(first: Array, second: Array) -> Array:
            terms = times(times(first[here], second[there]), weights[self.rows[here]])
            return sums_by(pair, terms, len(left))

        a, b = self.real, self.imaginary
        if self.is_real:
            return total(a, a), np.zeros(len(left), dtype=np.int64)
        return total(a, a) + total(b, b), total(a, b) - total(b, a)

    def meetings(self, values: Array, may_drop: bool = True) -> Iterator[tuple[Array, Array, Array, bool]]:
        """In batches, the pairs i < j of columns that share a row, and |Σ conj(values)·values| for each.

        With `may_drop`, a pair is left out if that sum is 0 in floats. The flag says whether the batch has
        passed over a pair.
        """
        matrices = [self.with_values(values), *([] if may_drop else [self.with_values(np.ones(len(values)))])]
        count, first = self.shape[1], -self.shape[1]
        for batch in batches(sums_by(owners(self.starts), self.transposed.counts[self.rows], self.shape[1])):
            if batch.start - first >= count / _BANDS:
                first, right = batch.start, [matrix[:, batch.start :].conj().tocsr() for matrix in matrices]
            sums, *shared = (
                matrix[:, batch].T @ later for matrix, later in zip(matrices, right, strict=True)
            )
            if shared:  # SciPy drops sums that cancel, so the pattern rides along in the imaginary part
                sums = abs(sums) + 1j * shared[0]
            i, j = owners(sums.indptr) + batch.start, sums.indices + first
            at = np.flatnonzero(i < j)
            possible = int((count - 1 - np.arange(batch.start, batch.stop)).sum())
            yield i[at], j[at], sums.data.real[at] if shared else abs(sums.data[at]), len(at) < possible


def batches(costs: Array) -> Iterator[slice]:
    """Consecutive runs that each cost about _BATCH, or enough to outweigh a pass over them all."""
    ends = np.flatnonzero(np.diff(np.cumsum(costs) // max(_BATCH, 2 * len(costs)))) + 1
    return (slice(start, stop) for start, stop in pairwise([0, *ends.tolist(), len(costs)]))


def sums_by(groups: Array, integers: Array, count: int) -> Array:
    """The exact sum of the integers in each of so many groups, with room to add two such sums."""
    fits = bit_length(integers) + len(integers).bit_length() <= 61
    totals = np.zeros(count, dtype=np.int64 if fits else object)
    np.add.at(totals, groups, integers.astype(np.int64) if fits else python_integers(integers))
    return totals
