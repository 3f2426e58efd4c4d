"""Numbering the elements of a product of cyclic groups."""

import numpy as np

from exactcs._support.arrays import Array


def place_values(moduli: tuple[int, ...]) -> Array:
    """What each mixed-radix digit counts for, the first modulus lowest."""
    return np.cumprod((1, *moduli[:-1]))


def mixed_digits(indices: Array, moduli: tuple[int, ...]) -> Array:
    """The elements of a product of cyclic groups that have these indices, one in each row."""
    return np.asarray(indices[:, None] // place_values(moduli) % moduli)
