"""Inner products term by term, for entries that use few of their planes, as roots of unity do."""

from typing import NamedTuple

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.compile import compiled


class Terms(NamedTuple):
    """Entry (k, j) is the sum of coefficient·ζ^exponent from starts[j·rows + k] to the next start."""

    starts: Array
    exponents: Array
    coefficients: Array


def terms_of(planes: Array) -> Terms:
    by_entry = planes.transpose(2, 1, 0)
    columns, rows, exponents = np.nonzero(by_entry)
    starts = np.append(0, np.cumsum(np.count_nonzero(by_entry, axis=2)))
    coefficients = by_entry[columns, rows, exponents].astype(np.int64)
    return Terms(starts, np.ascontiguousarray(exponents), coefficients)


def term_products(left: Terms, right: Terms, planes: int, rows: int, i: Array, j: Array) -> Array:
    """sums[e, pair] is the coefficient of ζ^(e - planes + 1). The caller sees to it that int64 holds it."""
    sums = np.zeros((len(i), 2 * planes - 1), dtype=np.int64)
    compiled(_add_products)(*left, *right, rows, i.astype(np.int64), j.astype(np.int64), sums)
    return sums.T


def _add_products(
    left_starts: Array,
    left_exponents: Array,
    left_coefficients: Array,
    right_starts: Array,
    right_exponents: Array,
    right_coefficients: Array,
    rows: int,
    i: Array,
    j: Array,
    sums: Array,
) -> None:
    middle = sums.shape[1] // 2
    for pair in range(len(i)):
        for k in range(rows):
            left, right = i[pair] * rows + k, j[pair] * rows + k
            for s in range(left_starts[left], left_starts[left + 1]):
                shift, c = middle - left_exponents[s], left_coefficients[s]
                for t in range(right_starts[right], right_starts[right + 1]):
                    sums[pair, shift + right_exponents[t]] += c * right_coefficients[t]
