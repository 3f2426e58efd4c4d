"""Paley's real Hadamard matrices, from the quadratic character of a finite field."""

import numpy as np

from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER, Hadamard
from exactcs._numbers.fields import finite_field
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError


def paley(q: int) -> Hadamard:
    """Paley I, of order q + 1, if the prime power q is 3 mod 4; Paley II, of order 2(q + 1), if 1 mod 4.

    >>> paley(27).order, paley(25).order
    (28, 52)
    """
    q = integer("q", q, 3)
    if q % 2 == 0:
        raise ExactCSError(f"Paley's constructions need an odd prime power, not {q}")
    integer("the order of the Paley matrix", q + 1 if q % 4 == 3 else 2 * q + 2, 1, MAX_HADAMARD_ORDER)
    conference, identity = conference_matrix(q), np.eye(q + 1, dtype=np.int64)
    if q % 4 == 3:
        return Hadamard(conference + identity)
    return Hadamard(np.kron(conference, [[1, 1], [1, -1]]) + np.kron(identity, [[1, -1], [-1, -1]]))


def conference_matrix(q: int) -> Array:
    """C of order q + 1 with zero diagonal and C·Cᵀ = qI: skew if q is 3 mod 4, and symmetric if not."""
    field, elements = finite_field(q), np.arange(q)
    matrix = np.zeros((q + 1, q + 1), dtype=np.int64)
    matrix[0, 1:], matrix[1:, 0] = 1, -1 if q % 4 == 3 else 1
    matrix[1:, 1:] = field.quadratic_character(field.subtract(elements[:, None], elements))
    return matrix
