"""Exact null vectors of a matrix of any kind."""

from collections.abc import Sequence

import numpy as np

from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import minimal_polynomial
from exactcs._numbers.integer_arrays import bit_length
from exactcs._numbers.integers import rational_sqrt

MAX_WITNESS_BITS = 13_000  # a certificate's integers have at most 4,000 digits


def null_space(matrix: Matrix, columns: Sequence[int]) -> dict[int, Vector]:
    """For each of these columns that depends on earlier ones, the vector that the core sends to 0."""
    part = written_out(matrix, columns)
    # Writing it out may have moved a denominator from the core into a scale.
    factors = [
        rational_sqrt(matrix.column_scale(j) / part.column_scale(k)) or 1 for k, j in enumerate(columns)
    ]
    return {
        columns[max(null)]: {columns[k]: entry * factors[k] for k, entry in null.items()}
        for null in part.planes.null_basis()
    }


def null_vector(matrix: Matrix, columns: Sequence[int]) -> Vector | None:
    """A shortest vector of `null_space`, or None if the columns are independent."""
    return min(null_space(matrix, columns).values(), key=len, default=None)


def fits_in_certificate(vector: Vector) -> bool:
    integers = [i for entry in vector.values() for c in entry.terms.values() for i in c.as_integer_ratio()]
    return bit_length(np.array(integers, dtype=object)) <= MAX_WITNESS_BITS


def is_cheap_to_eliminate(matrix: Matrix, columns: int, effort: float) -> bool:
    """Whether a null vector on so many columns costs under `effort` operations, and stays short enough."""
    order, bits = matrix.root_order, matrix.entry_bits(columns)
    degree = minimal_polynomial(order).degree() if order < 4096 else order
    size = columns * degree
    return matrix.shape[0] * degree * size**2 * (1 + bits / 30) <= effort and size * bits <= MAX_WITNESS_BITS
