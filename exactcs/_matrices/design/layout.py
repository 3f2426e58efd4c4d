"""The data of a design frame, which its facts, its bounds and its searches all read."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcs._designs.design import Design
from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._numbers.integer_arrays import compact
from exactcs._numbers.integers import common_denominator
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError
from exactcs._support.runs import offsets_of, owners


@dataclass(frozen=True, eq=False)
class Layout:
    """Point x has the first widths[x] columns of hadamards[choice[x]], of order r_x or r_x + 1.

    `rows` gives the Hadamard row of each incidence, point by point and then block by block. Every
    block has a point with at least r_x columns, so the rank is the number of blocks.
    """

    design: Design
    hadamards: tuple[Hadamard, ...]
    choice: Array
    rows: Array
    widths: Array
    block_scales: tuple[Fraction, ...]
    point_scales: tuple[Fraction, ...]
    real_form: bool

    def __post_init__(self) -> None:
        design, point = self.design, owners(self.design._point_offsets)
        for array in (self.choice, self.rows, self.widths):
            frozen(array)
        spare = self.orders - self.replication
        if len(wrong := np.flatnonzero((spare < 0) | (spare > 1) | (self.widths > self.orders))):
            raise ExactCSError(f"the Hadamard matrix at point {wrong[0]} does not fit the point")
        used = np.bincount(offsets_of(self.orders)[point] + self.rows)
        if used.max() > 1:
            x = owners(offsets_of(self.orders))[used.argmax()]
            raise ExactCSError(f"point {x} uses a row of its Hadamard matrix twice")
        if not design._counts(self.widths >= self.replication).all():
            raise ExactCSError("every block needs a point that has as many columns as blocks")

    @cached_property
    def replication(self) -> Array:
        return np.diff(self.design._point_offsets)

    @cached_property
    def orders(self) -> Array:
        return np.asarray(np.array([h.order for h in self.hadamards])[self.choice])

    @cached_property
    def starts(self) -> Array:
        return offsets_of(self.widths)

    @property
    def copies(self) -> int:
        return 2 if self.real_form else 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.copies * len(self.block_scales), self.copies * int(self.starts[-1])

    @property
    def is_real(self) -> bool:
        return self.real_form or all(h.is_real for h in self.hadamards)

    def hadamard(self, x: int) -> Hadamard:
        return self.hadamards[int(self.choice[x])]

    def rows_at(self, x: int) -> Array:
        return self.rows[self.design._point_offsets[x] : self.design._point_offsets[x + 1]]

    def columns_at(self, x: int) -> range:
        return range(self.copies * self.starts[x], self.copies * self.starts[x + 1])

    def point_of(self, j: int) -> int:
        return int(np.searchsorted(self.starts, j // self.copies, side="right")) - 1

    def point_sums(self) -> list[Fraction]:
        """The squared norm of a column at each point, before the point's scale."""
        return _sums(self.block_scales, self.design._through, self.design._point_offsets)

    def block_sums(self) -> list[Fraction]:
        """The squared norm of each row, before the block's scale."""
        shares = [scale * width for scale, width in zip(self.point_scales, self.widths.tolist(), strict=True)]
        return _sums(shares, self.design._members, self.design._offsets)


def _sums(values: Sequence[Fraction], indices: Array, offsets: Array) -> list[Fraction]:
    """The exact sum of values[indices] over each run."""
    integers, denominator = common_denominator(values)
    table = np.array(integers, dtype=object)
    totals = np.add.reduceat(
        (compact(table) if max(integers) * len(indices) < 2**62 else table)[indices], offsets[:-1]
    )
    fractions = {total: Fraction(total, denominator) for total in set(totals.tolist())}
    return [fractions[total] for total in totals.tolist()]
