"""The products of many dual vectors with a column, as the digits of one long integer (L3)."""

from typing import Any

from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, pack, unpack
from exactcs._checker.accelerators.table import accelerates
from exactcs._checker.claims.duals import fixed_products
from exactcs._checker.kernel.fixed_point import Gaussian, Gaussians, dot, fixed_column
from exactcs._checker.kernel.matrix import Matrix

FEWEST_DUALS_TO_PACK = 8


@accelerates(fixed_products, Matrix, "L3")
def packed_products(matrix: Matrix, vectors: list[Gaussians], bits: int) -> Any:
    """No part of a product is above the vector's l1 norm times the column's greatest part."""
    if len(vectors) < FEWEST_DUALS_TO_PACK:
        return NotImplemented
    weight = max(sum(map(abs, a)) + sum(map(abs, b)) for a, b in vectors)
    packed: dict[int, Gaussians] = {}  # by the width of a digit

    def products(column: Gaussians) -> list[Gaussian]:
        greatest = max(1, *(max(max(part), -min(part)) for part in column))
        width = (digit_width(weight * greatest) // 8 + 1) * 8
        if width not in packed:
            by_row = (zip(*parts, strict=True) for parts in zip(*vectors, strict=True))
            a, b = ([pack(enumerate(row), width) for row in rows] for rows in by_row)
            packed[width] = a, b
        real, imaginary = (
            unpack(digit_bytes(x, len(vectors), width), width) for x in dot(packed[width], column)
        )
        return list(zip(real, imaginary, strict=True))

    return (products(fixed_column(matrix, j, bits)) for j in range(matrix.columns))
