"""Frames from their Gram matrices."""

from typing import Any

from exactcs._matrices.convert import MatrixLike, as_matrix, read_entries
from exactcs._matrices.frame import Frame
from exactcs._matrices.gram.exact import exact_entries
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import Table, require_gram_size, tabulate
from exactcs._support.errors import ExactCSError


def from_gram(gram: MatrixLike) -> Frame:
    """The frame A with A*A = `gram`, and as many rows as its rank.

    It takes whatever `as_frame` takes, and proves it Hermitian and positive semidefinite. Floats are taken as
    they stand: for a rounded Gram matrix, use `exactify(gram, gram=True)`.

    The frame is defined up to a unitary change of its rows, on which no claim depends. It has no exact
    entries, so `to_sympy` refuses. Its float views are a Cholesky factor.

    >>> import exactcs as ec
    >>> frame = from_gram([[2, -1, -1], [-1, 2, -1], [-1, -1, 2]])
    >>> frame.shape, ec.certify(frame).is_etf
    ((2, 3), True)
    """
    return Frame(verified_gram(_entries(gram), "given by its Gram matrix"))


def _entries(gram: Any) -> Table:
    """The square roots of a SymPy matrix stay as they are written."""
    if hasattr(gram, "is_Matrix"):
        require_square(gram.shape)
        shared: dict[Any, Any] = {}
        return tabulate(*read_entries([[shared.setdefault(x, x) for x in row] for row in gram.tolist()]))
    matrix = as_matrix(gram)
    require_square(matrix.shape)
    return exact_entries(matrix)


def require_square(shape: tuple[int, int]) -> None:
    if shape[0] != shape[1]:
        raise ExactCSError(f"a Gram matrix is square, but this one is {shape[0]}×{shape[1]}")
    require_gram_size(shape[1])
