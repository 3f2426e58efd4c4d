"""What the tables of constructions of designs share."""

from exactcs._designs.design import MAX_INCIDENCES, MAX_POINTS, Design
from exactcs._support.arrays import Array
from exactcs._support.existence import Existence
from exactcs._support.recipe import Recipe

TOO_LARGE = Existence("unknown", f"past the limit of {MAX_POINTS} points or {MAX_INCIDENCES} incidences")


def blocks_of(recipe: Recipe[Design]) -> Array:
    """One row per block, each in increasing order, if the blocks have one size."""
    design = recipe.build()
    return design._members.reshape(len(design._offsets) - 1, -1)


def fits(points: int, incidences: int) -> bool:
    return points <= MAX_POINTS and incidences <= MAX_INCIDENCES
