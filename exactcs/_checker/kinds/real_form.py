"""The real form of a complex matrix."""

from exactcs._checker.kernel.matrix import Vector, non_zeros
from exactcs._checker.kernel.numbers import real_part, root


def real_form_column(column: Vector, half: int) -> Vector:
    """Column 0 or 1 of the matrix in which each entry a + ib has become [[a, b], [-b, a]]."""
    return non_zeros((2 * k + s, real_part(z * root(4, s - half))) for k, z in column.items() for s in (0, 1))
