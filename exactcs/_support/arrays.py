"""The array type of the exact layer, whose values hold their arrays read-only."""

from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


def frozen(array: Array) -> Array:
    """Make `array` read-only, and return it."""
    array.flags.writeable = False
    return array
