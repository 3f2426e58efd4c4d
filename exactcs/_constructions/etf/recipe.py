"""What a construction offers for one shape."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt

import numpy as np

from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import Table
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

#: A recipe is named "FAMILY ETF, parameters", after its row in the table of docs/etfs.md.
#: From the rows, the columns and whether it must be real. It is asked only when columns >= 2·rows >= 4.
Construction = Callable[[int, int, bool], Recipe[Matrix] | None]


def squared_welch_bound(rows: int, columns: int) -> Fraction:
    return Fraction(columns - rows, rows * (columns - 1))


def whole_root(x: int | Fraction) -> int | None:
    """The integer whose square this is."""
    root = isqrt(max(int(x), 0))
    return root if root * root == x else None


def from_signature(signature: Table, rows: int) -> Matrix:
    """The frame with Gram matrix I + μ·S, where μ is the Welch bound."""
    coherence = sqrt(squared_welch_bound(rows, len(signature)))
    return verified_gram(signature.map(lambda x: x * coherence).plus_identity(1), "")


def helmert(rows: int) -> tuple[Array, list[Fraction]]:
    """Helmert's basis of the vectors of rows + 1 entries that sum to 0, and the scales that normalise it."""
    steps = np.arange(1, rows + 1)
    core = np.tri(rows, rows + 1, dtype=np.int64) - steps[:, None] * np.eye(rows, rows + 1, 1, dtype=np.int64)
    return core, [Fraction(1, k * (k + 1)) for k in steps.tolist()]
