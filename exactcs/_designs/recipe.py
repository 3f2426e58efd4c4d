"""What a table of constructions hands back: a name now, and the design on demand."""

from collections.abc import Callable
from typing import NamedTuple

from exactcs._designs.design import MAX_INCIDENCES, MAX_POINTS, Design
from exactcs._support.arrays import Array
from exactcs._support.existence import Existence

TOO_LARGE = Existence("unknown", f"past the limit of {MAX_POINTS} points or {MAX_INCIDENCES} incidences")


class Recipe(NamedTuple):
    """A construction whose hypotheses hold, for a design with blocks of one size."""

    name: str
    build: Callable[[], Design]

    def blocks(self) -> Array:
        """One row per block, each in increasing order."""
        design = self.build()
        return design._members.reshape(len(design._offsets) - 1, -1)


def fits(points: int, incidences: int) -> bool:
    return points <= MAX_POINTS and incidences <= MAX_INCIDENCES
