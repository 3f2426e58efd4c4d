"""Frames side by side, and Kronecker products."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from exactcs._matrices.convert import MatrixLike, as_matrix, require_shape
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.frame import Frame
from exactcs._matrices.from_values import from_values
from exactcs._matrices.gram.exact import exact_entries, exact_gram
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import Table, blocks, require_gram_size, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.selection import selected
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.cyclotomic import Cyclotomic
from exactcs._numbers.forms import simplified
from exactcs._numbers.radicals import sqrt
from exactcs._support.arguments import listed
from exactcs._support.errors import ExactCSError


def hstack(frames: Iterable[MatrixLike]) -> Frame:
    """The exact frame that has the columns of each of these in turn.

    A frame that is known by its Gram matrix stands in the coordinates of its `to_numpy()`, made exact.

    >>> hstack([[[1], [0]], [[1, 1], [1, -1]]]).shape
    (2, 3)
    """
    matrices = list(map(as_matrix, listed("frames", frames)))
    if not matrices:
        raise ExactCSError("hstack needs one frame or more")
    origins = [matrix.origin() for matrix in matrices]
    name, source = " beside ".join(matrix.name for matrix in matrices[:3]), origins[0][0]
    name += f" and {len(matrices) - 3} more" * (len(matrices) > 3)
    if all(other is source for other, _ in origins):
        return Frame(selected(source, [j for _, columns in origins for j in columns]).renamed(name))
    if len(heights := {other.shape[0] for other, _ in origins}) > 1:
        raise ExactCSError(f"the frames must have one number of rows, but they have {sorted(heights)}")
    require_shape((heights.pop(), sum(matrix.shape[1] for matrix in matrices)))
    if (stacked := _stacked_cores(matrices)) is None:
        tables = [(_coordinates(other), columns) for other, columns in origins]
        table = blocks([[Table(table.values, table.index[:, columns]) for table, columns in tables]])
        stacked = from_values(table.values, table.index)
    return Frame(stacked.renamed(name))


def _stacked_cores(matrices: list[Matrix]) -> Matrix | None:
    """If they have cores, and their row scales are in proportion."""
    rows = range(matrices[0].shape[0])
    proportions = {tuple(matrix.row_scale(i) / matrix.row_scale(0) for i in rows) for matrix in matrices}
    if len(proportions) > 1 or not all(matrix.has_core for matrix in matrices):
        return None
    values, tables, scales = list[Cyclotomic](), [], list[Fraction]()
    for matrix in matrices:
        own, table = matrix.palette(columns := range(matrix.shape[1]))
        tables.append(table + len(values))
        values += own
        scales += [matrix.column_scale(j) * matrix.row_scale(0) for j in columns]
    return from_palette(values, np.hstack(tables), proportions.pop(), scales)


def _coordinates(matrix: Matrix) -> Table:
    """The entries. From a Gram matrix, they are the Cholesky factor with the pivots that the floats have."""
    if not matrix.gram_error:
        return exact_entries(matrix)
    floats, rest, values = matrix.to_numpy(), exact_gram(matrix), list[Exact]()
    left = rest.tolist()
    for k, row in enumerate(floats):
        j = int(np.argmax(abs(row) * ~floats[k + 1 :].any(axis=0)))
        if not left[j][j]:
            break
        edge, inverse = left[j], 1 / left[j][j]
        factor = sqrt(simplified(inverse)) * (-1 if row[j].real < 0 else 1)
        values += [x * factor for x in edge]
        multiples = [x.conjugate() * inverse for x in edge]
        left = [
            [x - c * y for x, y in zip(line, edge, strict=True)]
            for c, line in zip(multiples, left, strict=True)
        ]
    if len(values) == floats.size:
        table = tabulate(values, np.arange(floats.size).reshape(floats.shape))
        if np.allclose(table.to_numpy(), floats):
            return table
    raise ExactCSError(f"found no exact coordinates for {matrix.name}, which is known by its Gram matrix")


def kron(first: MatrixLike, second: MatrixLike) -> Frame:
    """The exact Kronecker product, with the rows and columns in the order of `numpy.kron`.

    If either frame is known by its Gram matrix, then so is the product.

    >>> import exactcs as ec
    >>> ec.certify(kron(ec.etf(3, 7), ec.etf(4, 13))).coherence
    sqrt(2)/3
    """
    a, b = as_matrix(first), as_matrix(second)
    name, shape = f"({a.name}) ⊗ ({b.name})", (a.shape[0] * b.shape[0], a.shape[1] * b.shape[1])
    if a.gram_error or b.gram_error:
        require_gram_size(shape[1])
        return Frame(verified_gram(_kron(exact_gram(a), exact_gram(b)), name))
    if (product := a.kronecker(b)) is not None:
        return Frame(product.renamed(name))
    require_shape(shape)
    table = _kron(exact_entries(a), exact_entries(b))
    return Frame(from_values(table.values, table.index).renamed(name))


def _kron(a: Table, b: Table) -> Table:
    spread = Table(a.values, np.kron(a.index, np.ones_like(b.index)))
    return spread.combine(np.tile(b.index, a.index.shape), lambda x, k: x * b.values[k])
