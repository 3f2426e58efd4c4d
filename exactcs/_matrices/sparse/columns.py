"""Compressed columns of Gaussian integers, and their exact inner products."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._numbers.integer_arrays import bit_length, python_integers, times
from exactcs._support.arrays import Array, frozen
from exactcs._support.runs import offsets_of, owners, places

if TYPE_CHECKING:
    from scipy.sparse import csc_array

_BATCH = 2**20  # products formed at once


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

    def transposed(self) -> Columns:
        at = np.argsort(self.rows, kind="stable")
        starts = offsets_of(np.bincount(self.rows, minlength=self.height))
        return Columns(self.shape[1], starts, owners(self.starts)[at], self.real[at], self.imaginary[at])

    def with_values(self, values: Array) -> csc_array[Any]:
        """A SciPy array with the same pattern."""
        from scipy.sparse import csc_array

        return csc_array((values, self.rows, self.starts), shape=self.shape, copy=True)

    def inner_products(self, left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
        """The parts of Σ_row weights[row]·conj(a)·b, for each pair of columns left[k] and right[k]."""
        parts = [
            self._inner_products(left[batch], right[batch], weights) for batch in batches(self.counts[left])
        ]
        return np.concatenate([real for real, _ in parts]), np.concatenate([other for _, other in parts])

    def _inner_products(self, left: Array, right: Array, weights: Array) -> tuple[Array, Array]:
        here, offsets = self.entries_of(left)
        pair = owners(offsets)
        wanted = right[pair] * self.height + self.rows[here]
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

    def meetings(self, values: Array) -> Iterator[tuple[Array, Array, Array, bool]]:
        """In batches, the pairs i < j of columns that share a row, and |Σ conj(values)·values| for each.

        The flag says whether the batch has passed over a pair that shares none.
        """
        matrix, pattern = self.with_values(values), self.with_values(np.ones(len(values)))
        by_rows, pattern_by_rows = matrix.tocsr(), pattern.tocsr()
        partners = pattern.T @ np.bincount(self.rows, minlength=self.height)
        for batch in batches(partners):
            # SciPy drops sums that cancel, so the pattern rides along in the imaginary part.
            sizes = abs(matrix[:, batch].conj().T @ by_rows) + 1j * (pattern[:, batch].T @ pattern_by_rows)
            found = sizes.tocoo()
            i, j = found.row.astype(np.int64) + batch.start, found.col.astype(np.int64)
            later = i < j
            possible = int((self.shape[1] - 1 - np.arange(batch.start, batch.stop)).sum())
            yield i[later], j[later], found.data.real[later], bool(later.sum() < possible)


def batches(costs: Array) -> Iterator[slice]:
    """Consecutive runs that each cost about _BATCH."""
    ends = np.flatnonzero(np.diff(np.cumsum(costs) // _BATCH)) + 1
    return (slice(start, stop) for start, stop in pairwise([0, *ends.tolist(), len(costs)]))


def sums_by(groups: Array, integers: Array, count: int) -> Array:
    """The exact sum of the integers in each of so many groups, with room to add two such sums."""
    fits = bit_length(integers) + len(integers).bit_length() <= 61
    totals = np.zeros(count, dtype=np.int64 if fits else object)
    np.add.at(totals, groups, integers.astype(np.int64) if fits else python_integers(integers))
    return totals
