"""The products of many integer vectors with another, as the digits of one long integer (L3)."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress, count
from operator import itemgetter, or_
from typing import Any

from exactcs._checker.accelerators.lanes import digit_width, from_lanes, to_lanes
from exactcs._checker.kernel.fixed_point import Gaussian, Gaussians, dot, products_with, upper_products
from exactcs._checker.kernel.replaceable import accelerates

FEWEST_LANES = 8
PRODUCT_PANEL = 128  # columns that share one long integer


@accelerates(products_with, object, "L3")
def products_in_lanes(vectors: Sequence[Gaussians]) -> Any:
    """No part of a product is above the one vector's l1 norm times the other's greatest part."""
    if len(vectors) < FEWEST_LANES:
        return NotImplemented
    weight = max(sum(map(abs, a)) + sum(map(abs, b)) for a, b in vectors)

    @lru_cache(4)
    def in_lanes(width: int) -> Gaussians:
        by_row = (zip(*parts, strict=True) for parts in zip(*vectors, strict=True))
        real, imaginary = ([to_lanes(enumerate(row), width) for row in rows] for rows in by_row)
        return real, imaginary

    def products(other: Gaussians) -> Gaussians:
        width = digit_width(weight * max(1, *(max(max(part), -min(part)) for part in other)))
        real, imaginary = dot(in_lanes(width), other)
        return from_lanes(real, len(vectors), width), from_lanes(imaginary, len(vectors), width)

    return products


@accelerates(upper_products)
def upper_products_on_supports(columns: Sequence[Gaussians]) -> Any:
    """For a few columns, lanes do not pay. Each product is then summed over the first column's support."""
    if len(columns) > PRODUCT_PANEL // 2 or any(len(a) < 2 for a, _ in columns):
        return NotImplemented
    rows = []
    for i, (a, b) in enumerate(columns):
        pick = itemgetter(*{0, 1, *compress(count(), map(or_, a, b))})  # of two or more, it gives a tuple
        parts = [(pick(c), pick(d)) for c, d in columns[i:]]
        rows.append([dot(parts[0], v) for v in parts])
    return iter(rows)


@accelerates(upper_products)
def upper_products_by_panels(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    panels = [products_with(columns[k : k + PRODUCT_PANEL]) for k in range(0, len(columns), PRODUCT_PANEL)]
    for i, column in enumerate(columns):
        first, skipped = divmod(i, PRODUCT_PANEL)
        conjugates = (zip(*panel(column), strict=True) for panel in panels[first:])
        yield [(a, -b) for part in conjugates for a, b in part][skipped:]
