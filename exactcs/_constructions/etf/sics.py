"""Frames of n² equiangular lines in C^n, in the dimensions where they need one nested root at most."""

from fractions import Fraction

import numpy as np

from exactcs._designs.hadamard.characters import sylvester
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import exact, gaussian, root_of_unity
from exactcs._numbers.radicals import sqrt
from exactcs._support.recipe import Recipe

#: The powers of i in four vectors of C^4. Vector k has √(2 + √5) in place of its k-th.
_QUARTER_TURNS = ((0, 0, 0, 0), (1, 0, 0, 3), (1, 1, 0, 2), (1, 0, 3, 0))


def sic_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if real or columns != rows * rows:
        return None
    return {4: Recipe(_four, "SIC ETF, in dimension 4"), 8: Recipe(_hoggar, "SIC ETF, Hoggar's lines")}.get(
        rows
    )


def _four() -> Matrix:
    """Each of the four vectors, times each row of Sylvester's matrix."""
    root_of_five = sqrt(5)
    long, factor = sqrt(2 + root_of_five), 1 / (5 + root_of_five)
    vectors = [
        [(long if i == k else exact(1)) * root_of_unity(4, turns[i] + 2 * flips[i]) for i in range(4)]
        for k, turns in enumerate(_QUARTER_TURNS)
        for flips in sylvester(4).exponents.tolist()
    ]
    products = [
        sum((x.conjugate() * y for x, y in zip(a, b, strict=True)), exact(0)) * factor
        for a in vectors
        for b in vectors
    ]
    return verified_gram(tabulate(products, np.arange(256).reshape(16, 16)), "")


def _hoggar() -> Matrix:
    """The rows of Sylvester's matrix, with each entry in turn multiplied by -1 + 2i."""
    special = gaussian(-1, 2)
    table = np.tile(sylvester(8).exponents, 8) + 2 * np.repeat(np.eye(8, dtype=np.int64), 8, axis=1)
    return from_palette([exact(1), exact(-1), special, -special], table, None, [Fraction(1, 12)] * 64)
