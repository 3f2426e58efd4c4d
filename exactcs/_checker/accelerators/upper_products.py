"""The Gram matrix of integer vectors, with many of them packed into one integer (L3)."""

from collections.abc import Iterator, Sequence
from itertools import chain

from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, longest, pack, unpack
from exactcs._checker.accelerators.table import accelerates
from exactcs._checker.kernel.fixed_point import Gaussian, Gaussians, dot, upper_products

PRODUCT_PANEL = 128  # columns that share one packed integer


@accelerates(upper_products, object, "L3")
def packed_upper_products(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    bits = longest(chain.from_iterable(chain.from_iterable(columns)))
    width, side = digit_width(2 * len(columns[0][0]) << 2 * bits), min(len(columns), PRODUCT_PANEL)
    panels = []
    for start in range(0, len(columns), PRODUCT_PANEL):
        real, imaginary = (
            [pack(enumerate(row), width) for row in zip(*part, strict=True)]
            for part in zip(*columns[start : start + PRODUCT_PANEL], strict=True)
        )
        panels.append((real, imaginary))
    for i, column in enumerate(columns):
        first, skipped = divmod(i, PRODUCT_PANEL)
        row: list[Gaussian] = []
        for panel in panels[first:]:
            row += zip(*(unpack(digit_bytes(x, side, width), width) for x in dot(column, panel)), strict=True)
        yield row[skipped : skipped + len(columns) - i]
