"""Iwen's (K, α)-coherent matrices: 0/1 columns with at least K ones, any two sharing at most α."""

import numpy as np

from exactcs._matrices.convert import MatrixLike, as_matrix, require_shape
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.frame import Frame
from exactcs._numbers.fields import finite_field
from exactcs._support.arguments import integer
from exactcs._support.errors import ExactCSError


def polynomial_matrix(q: int, columns: int) -> Frame:
    """The q² × columns 0/1 matrix of DeVore, and of Kautz and Singleton, for a prime power q.

    Column j is the graph of the polynomial over GF(q) whose coefficients are the base-q digits of j.
    Two polynomials of degree at most α agree at most α times, so it is (q, α)-coherent with
    α = ⌈log_q columns⌉ - 1.

    >>> import exactcs as ec
    >>> ec.certify(polynomial_matrix(5, 100)).binary_coherence
    (5, 2)
    """
    field = finite_field(q)
    q, columns = field.order, integer("columns", columns, 1, field.order ** min(field.order, 64))
    require_shape((q * q, columns))
    x, index = np.arange(q), np.arange(columns)
    matrix = np.zeros((q * q, columns), dtype=np.int8)
    matrix[q * x + field.polynomials(index, x), index[:, None]] = 1
    return Frame(written_out(as_matrix(matrix)).renamed(f"polynomials over GF({q})"))


def coherent_submatrix(matrix: MatrixLike, ones: int, column: int, *, delete_column: bool = False) -> Frame:
    """Iwen's A(K, n): the first K = `ones` rows in which column n is non-zero; A′(K, n) without that column.

    >>> coherent_submatrix([[1, 0, 1], [0, 1, 1], [1, 1, 0]], 2, 0).to_numpy().tolist()
    [[1.0, 0.0, 1.0], [1.0, 1.0, 0.0]]
    """
    whole = written_out(as_matrix(matrix))
    column = integer("column", column, 0, whole.shape[1] - 1)
    rows = list(whole.core(column))
    if integer("ones", ones, 1) > len(rows):
        raise ExactCSError(f"column {column} has {len(rows)} non-zero entries, which is fewer than {ones}")
    kept = [j for j in range(whole.shape[1]) if not (delete_column and j == column)]
    require_shape((ones, len(kept)))
    name = f"A{'′' * delete_column}({ones}, {column}) of {whole.name}"
    return Frame(written_out(whole.take_rows(rows[:ones]), kept).renamed(name))
