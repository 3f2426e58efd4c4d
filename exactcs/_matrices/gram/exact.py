"""The exact Gram matrix of a matrix of any kind."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache

import numpy as np

from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.entries.products import column_products
from exactcs._matrices.facts import classes_of
from exactcs._matrices.gram.table import Table, require_gram_size, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.radicals import sqrt
from exactcs._support.arguments import integer

MAX_DIFFERENT_ENTRIES = 2**17


def exact_gram(matrix: Matrix, columns: Sequence[int] | None = None) -> Table:
    """Of some columns, or by default of all."""
    chosen = list(range(matrix.shape[1]) if columns is None else columns)
    require_gram_size(len(chosen))
    if (own := matrix.gram_on(chosen)) is not None:
        return own
    entries = written_out(matrix, chosen)
    core = tabulate(*column_products(entries.planes, entries.row_scales).table())
    return _scaled(core, entries.column_scales, entries.column_scales)


def exact_entries(matrix: Matrix) -> Table:
    """The entries themselves, with their scales multiplied in."""
    if (own := matrix.own_entries()) is not None:
        return own
    entries = written_out(matrix)
    different = len(np.unique(entries.planes.modulo_prime()[0]))  # at least so many, found at little cost
    integer("the number of different entries of a Gram matrix", different, 0, MAX_DIFFERENT_ENTRIES)
    return _scaled(tabulate(*entries.planes.palette), entries.row_scales, entries.column_scales)


def _scaled(core: Table, row_scales: Sequence[Fraction], column_scales: Sequence[Fraction]) -> Table:
    (rows, row_of), (columns, column_of) = classes_of(row_scales), classes_of(column_scales)
    root = cache(lambda pair: sqrt(rows[pair // len(columns)] * columns[pair % len(columns)]))
    return core.combine(row_of[:, None] * len(columns) + column_of, lambda x, pair: x and x * root(pair))
