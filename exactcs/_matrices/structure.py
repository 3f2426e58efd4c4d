"""Structure that a matrix of any kind may have, and that a short lemma turns into bounds."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm, prod

import numpy as np

from exactcs._numbers.mixed_radix import mixed_digits
from exactcs._support.arrays import Array


@dataclass(frozen=True, eq=False)
class FourierForm:
    """Up to one constant, entry (i, j) of the core is the character frequencies[i] at elements[j], turned.

    The turn is ζ_turn to the power row_turns[i] + column_turns[j]. Elements are distinct, and are given by
    their mixed-radix index. If `is_mixed`, the core is a unitary mixture of these rows instead.
    """

    moduli: tuple[int, ...]
    frequencies: Array
    columns: int
    elements: Array | None = None  # None stands for 0, 1, 2, …
    turn: int = 1
    row_turns: Array | None = None  # None stands for zeros
    column_turns: Array | None = None
    is_mixed: bool = False

    @property
    def order(self) -> int:
        return lcm(*self.moduli)

    @property
    def is_whole(self) -> bool:
        """Whether every element of the group is a column."""
        return self.columns == prod(self.moduli)

    def listed_elements(self) -> Array:
        return np.arange(self.columns) if self.elements is None else self.elements

    def exponents(self, elements: Array) -> Array:
        """The characters at these elements, without the turns, as exponents of ζ_order."""
        steps = self.frequencies * (self.order // np.array(self.moduli))
        return np.asarray(steps @ mixed_digits(elements, self.moduli).T % self.order)


@dataclass(frozen=True)
class OrthogonalSets:
    """A partition of the columns into `count` sets, within each of which no overlap exceeds `leak`.

    `sets` is None for the layers of a harmonic frame. `block` is a guess at columns of the first two sets
    that span one space.
    """

    count: int
    leak: Fraction = Fraction(0)
    sets: tuple[tuple[int, ...], ...] | None = None
    block: tuple[list[int], list[int]] | None = None


@dataclass(frozen=True, eq=False)
class Pattern:
    """Column j is non-zero on rows[offsets[j] : offsets[j + 1]]."""

    offsets: Array
    rows: Array
