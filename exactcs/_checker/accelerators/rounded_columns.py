"""Inner products and stretches from rounded columns, in place of exact ones that are then rounded (L20)."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

from exactcs._checker.claims.rip_witness import enclose_stretch
from exactcs._checker.kernel.circle import rounded
from exactcs._checker.kernel.fixed_point import (
    Gaussian,
    ceiling_root,
    dot,
    fixed,
    fixed_column,
    fixed_gram,
)
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import abs2
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.square_roots import PRECISION, enclose_root


def norm_above(matrix: Matrix) -> int:
    return enclose_root(matrix.norm_range()[1], 1, 0)[1]


@accelerates(fixed_gram, Matrix, "L20")
def gram_from_columns(matrix: Matrix, bits: int) -> Any:
    """With `extra` more places in the columns, the error is 1/4 before each part is rounded."""
    if not matrix.has_entries:
        entry = lru_cache(2**16)(lambda c, r: fixed(c, r, 1, bits))
        return lambda i, others: [entry(*matrix.product(i, j)) for j in others]
    drift = ceiling_root(matrix.rows)  # of a whole column, as each entry is within 1
    extra = (2 * norm_above(matrix) * drift + drift * drift).bit_length() + 2
    column, one = cache(lambda j: fixed_column(matrix, j, bits + extra)), 1 << bits + 2 * extra

    def row(i: int, others: Iterable[int]) -> list[Gaussian]:
        return [(rounded(a, one), rounded(b, one)) for a, b in (dot(column(i), column(j)) for j in others)]

    return row


@accelerates(enclose_stretch, Matrix, "L20")
def stretch_from_image(matrix: Matrix, x: Vector) -> Any:
    """Each factor is within 1, so a product is within the sum of the factors' moduli, and 1."""
    if not matrix.has_entries:
        return NotImplemented
    bits, length = 2 * (PRECISION + norm_above(matrix).bit_length()), sum(map(abs2, x.values()))
    image: dict[int, tuple[int, int, int]] = {}  # each entry's parts, and a bound on its error
    for j, value in x.items():
        a, b = fixed(value, matrix.column_scale(j), length, bits)
        for i, entry in matrix.core(j).items():
            c, d = fixed(entry, matrix.row_scale(i), 1, bits)
            real, imaginary, error = image.get(i, (0, 0, 0))
            image[i] = (
                real + a * c - b * d,
                imaginary + a * d + b * c,
                error + sum(map(abs, (a, b, c, d))) + 1,
            )
    centre = sum(a * a + b * b for a, b, _ in image.values())
    radius = sum((2 * (abs(a) + abs(b)) + error) * error for a, b, error in image.values())
    return Fraction(centre - radius, 16**bits), Fraction(centre + radius, 16**bits)
