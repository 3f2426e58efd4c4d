"""Whether a matrix is real."""

from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.replaceable import replaceable


@replaceable
def is_real(matrix: Matrix) -> bool:
    """A frame that is known by its Gram matrix can be given real entries just when that is real."""
    span = range(matrix.columns)
    if matrix.has_entries:
        return all(x == x.conjugate() for j in span for x in matrix.core(j).values())
    return all(c == c.conjugate() for c, _ in (matrix.product(i, j) for i in span for j in span))
