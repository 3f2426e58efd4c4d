"""Users' signals, measurements and sizes, as the exact numbers that they are."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from exactcs._claims.witnesses import Vector
from exactcs._matrices.convert import read_number
from exactcs._numbers.algebraic import embedded
from exactcs._numbers.cyclotomic import rational
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError, brief

Signal = Mapping[int, object] | Iterable[object]


def exact_vector(name: str, vector: Signal, length: int, along: str = "columns") -> Vector:
    """The non-zero entries of a sequence, or of a mapping from position to value."""
    if not isinstance(vector, Mapping):
        values = listed(name, vector)
        if len(values) != length:
            raise ExactCSError(f"{name} has {len(values)} entries, but the matrix has {length} {along}")
        vector = {j: z for j, z in enumerate(values) if not (isinstance(z, float | complex) and z == 0)}
    x = {}
    for j, value in vector.items():
        try:
            x[integer("its position", j, 0, length - 1)] = embedded(read_number(value))
        except ExactCSError as error:
            raise ExactCSError(f"entry {j} of {name}: {error}") from None
    return {j: x[j] for j in sorted(x) if x[j]}


def exact_size(name: str, value: object) -> Fraction:
    """A rational number or a float that is at least 0."""
    try:
        size = rational(embedded(read_number(value)))
    except ExactCSError:
        size = None
    if size is None or size < 0 or isinstance(value, bool | np.bool_):
        raise ExactCSError(f"{name} must be a float or a fraction that is at least 0, not {brief(value)}")
    return size


def exact_chance(name: str, value: object) -> Fraction:
    """A number strictly between 0 and 1. A float is the decimal that it prints as, so 0.95 is 19/20."""
    if not (isinstance(value, float | np.floating | Fraction) and 0 < value < 1):
        raise ExactCSError(f"{name} must be a float or a fraction between 0 and 1, not {brief(value)}")
    return value if isinstance(value, Fraction) else Fraction(str(value))
