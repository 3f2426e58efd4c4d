"""Total variation along one axis, whose proximal map is found exactly.

Gradient steps on the field p carry news by one point a step, which is far too slow for a long flat stretch.
But the map's answer is constant between its jumps, so it follows from their places and their directions,
which are the values of p there. Elsewhere p must have a length of at most 1.
"""

import math

import numpy as np
import scipy.linalg

from float_backend._arguments import Array
from float_backend._convex.norms import Variation

_SHORTEST, _MOST_CHANNELS = 128, 16
"""Gradient steps are quicker on a short trace, and on many channels, with whose cube this method grows."""

_ROUNDS = 40  # The next call goes on from where this one ends.
_STIFFNESS = 1e6  # what holds a direction to length 1 in a Newton step


def variation(shape: tuple[int, ...], channels: int) -> Variation:
    is_long_trace = max(shape, default=0) == math.prod(shape) >= _SHORTEST
    return (Trace if is_long_trace and channels <= _MOST_CHANNELS else Variation)(shape, channels)


class Trace(Variation):
    """Its arrays have a row for each point or jump, in which a complex channel takes two real columns."""

    def heights(self, products: Array, field: Array | None) -> Array:
        """Only one p has D* p = products."""
        return self._lengths(products.reshape(self.channels, -1).cumsum(axis=1))

    def clipped(self, v: Array, steps: Array | float, field: Array | None) -> tuple[Array, Array]:
        """Settle the jumps, add one to each stretch where p peaks over 1, and repeat.

        The field that is handed on holds the directions, and 0 between them.
        """
        target = np.ascontiguousarray((v / steps).reshape(self.channels, -1).T).view(np.float64)
        sums, field = target.cumsum(axis=0), np.zeros_like(target) if field is None else field
        jumps, rounding = np.flatnonzero(_dot(field, field)), 1e-10 + 1e-14 * np.abs(sums).max()
        for _ in range(_ROUNDS):
            jumps, widths, levels, turn = _settled(sums, jumps, field)
            removed = target - levels.repeat(widths, axis=0)
            p = -removed.cumsum(axis=0)
            p[jumps] = p[-1] = 0
            squares = _dot(p, p)
            greatest = np.maximum.reduceat(squares, widths.cumsum() - widths).clip(min=1 + rounding)
            peaks = np.flatnonzero(squares == greatest.repeat(widths))
            if not len(peaks) and turn < 1e-6:  # Newton's method has squared that.
                break
            field[peaks] = p[peaks] / np.sqrt(squares[peaks, None])
            jumps = np.sort(np.concatenate([jumps, peaks]))
        return steps * removed.view(v.dtype).T.ravel(), field


def _settled(sums: Array, jumps: Array, field: Array) -> tuple[Array, Array, Array, float]:
    """The jumps that go with their directions, the widths and levels between them, and the last turn.

    The directions, in `field`, are brought up to date.
    """
    for _ in range(len(jumps) + _ROUNDS):
        ends = np.concatenate([[-1], jumps, [len(sums) - 1]])
        widths, directions, turn = ends[1:] - ends[:-1], field[jumps], 0.0
        levels = foreseen = _levels(sums[ends[1:]], widths, directions)
        if len(jumps) and field.shape[1] > 1:
            change = _newton_step(levels[1:] - levels[:-1], widths, directions)
            directions, turn = directions + change, float(np.abs(change).max())
            foreseen = _levels(sums[ends[1:]], widths, directions)
            field[jumps] = directions = directions / np.sqrt(_dot(directions, directions))[:, None]
            levels = _levels(sums[ends[1:]], widths, directions)
        wrong = _dot(foreseen[1:] - foreseen[:-1], directions) <= 0
        if turn <= 1 and not wrong.any():
            break
        field[jumps[wrong]] = 0
        jumps = jumps[~wrong]
    return ends[1:-1], widths, levels, turn


def _dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("ij,ij->i", first, second))


def _levels(sums: Array, widths: Array, directions: Array) -> Array:
    """The value on each stretch, from the running sums at the ends: its mean, pulled along its jumps."""
    sums[:-1] += directions
    sums[1:] -= sums[:-1]
    return np.asarray(sums / widths[:, None])


def _newton_step(rises: Array, widths: Array, directions: Array) -> Array:
    """Towards directions that lie along their own jumps.

    A direction moves only the levels on its two sides, so the system is block tridiagonal.
    """
    count, size = directions.shape
    along = _dot(rises, directions)
    weights = along.clip(min=0) + 1 / widths[1:] + 1 / widths[:-1]
    bands = np.zeros((size + 1, count, size))
    for k in range(size):
        bands[k, :, : size - k] = (
            _STIFFNESS * weights[:, None] * directions[:, k:] * directions[:, : size - k]
        )
    bands[0] += weights[:, None]
    bands[size] = -1 / widths[1:, None]
    across = rises - along[:, None] * directions
    change = scipy.linalg.solveh_banded(bands.reshape(size + 1, -1), across.ravel(), lower=True)
    return np.asarray(change.reshape(count, size))
