"""What a program minimises: a sum of Euclidean norms of groups of the entries of D x.

D is the identity or the gradient. Several signals lie end to end in x, and each group spans them all.
"""

import math
from functools import cached_property

import numpy as np
import scipy.fft

from float_backend._arguments import Array
from float_backend._groups import SINGLETONS, Grouping, Singletons, squares_by_column


class Norm:
    """Σ|x_j|, in which each entry is a group. The subclasses widen it."""

    grouping: Singletons = SINGLETONS
    stride = 1
    """The steps of the first-order method that pay for one call of `heights`."""

    def sizes(self, x: Array) -> Array:
        """The norm of each group of D x."""
        return self.grouping.sizes(x)

    def heights(self, products: Array, field: Array | None) -> Array:
        """The norm of each group of some p with D* p = products. If there are many, p is near `field`."""
        return self.sizes(products)

    def evened(self, factors: Array) -> Array | float:
        """Factors for the columns, near these, that `clipped` allows in its steps."""
        return factors

    def clipped(self, v: Array, steps: Array | float, field: Array | None) -> tuple[Array, Array | None]:
        """What the proximal map takes from v, which is steps · D* p, and p if that leaves it in doubt."""
        if v.dtype.kind == "c":
            return v * (steps / np.maximum(np.abs(v), steps)), None
        return v.clip(-steps, steps), None

    def allowances(self, v: Array, steps: Array | float) -> Array | float:
        """The most that the map takes from each entry of v, if x may not be negative."""
        return steps


L1 = Norm()


class GroupNorm(Norm):
    grouping: Grouping
    stride = 3

    def __init__(self, grouping: Grouping) -> None:
        self.grouping = grouping

    def evened(self, factors: Array) -> Array:
        """Columns of norm 1 / factors get one factor in each group, by their mean square."""
        return self.grouping.spread(self.sizes(np.ones(len(factors))) / self.sizes(1 / factors))

    def clipped(self, v: Array, steps: Array | float, field: Array | None) -> tuple[Array, None]:
        return v * (steps / np.maximum(self.grouping.spread(self.sizes(v)), steps)), None

    def allowances(self, v: Array, steps: Array | float) -> Array:
        return self.clipped(v.clip(min=0), steps, None)[0]


class Variation(Norm):
    """Isotropic total variation. A group holds a point's forward differences, on all axes and channels."""

    stride = 5

    def __init__(self, shape: tuple[int, ...], channels: int) -> None:
        lengths = tuple(length for length in shape if length > 1) or (1,)
        self.channels, self.points, self.shape = channels, math.prod(shape), (channels, *lengths)
        self.axes = tuple(range(1, len(self.shape)))
        self.offsets = [math.prod(self.shape[axis + 1 :]) for axis in self.axes]

    def gradient(self, x: Array) -> Array:
        """D x, with a row for each axis. The difference across the far edge is 0."""
        field = np.empty((len(self.axes), len(x)), x.dtype)
        for row, axis, offset in zip(field, self.axes, self.offsets, strict=True):
            np.subtract(x[offset:], x[:-offset], out=row[:-offset])
            row.reshape(-1, self.shape[axis], offset)[:, -1] = 0
        return field

    def adjoint(self, field: Array) -> Array:
        """D* field, for a field that is 0 across the far edges."""
        x = np.zeros(field.shape[1], field.dtype)
        for row, offset in zip(field, self.offsets, strict=True):
            x -= row
            x[offset:] += row[:-offset]
        return x

    def _lengths(self, field: Array) -> Array:
        return np.asarray(np.sqrt(squares_by_column(field.reshape(-1, self.points))))

    def _into_balls(self, field: Array) -> Array:
        """Shorten each group to a length of at most 1, in place."""
        field.reshape(-1, self.points)[...] *= 1 / np.maximum(self._lengths(field), 1)
        return field

    def sizes(self, x: Array) -> Array:
        return self._lengths(self.gradient(x))

    @cached_property
    def _inverse_eigenvalues(self) -> Array:
        """Of D* D, whose eigenvectors are the cosines of the DCT. The constant gets 0."""
        waves = np.ix_(*(np.arange(length) / length for length in self.shape[1:]))
        eigenvalues = np.asarray(sum(4 * np.sin(np.pi / 2 * wave) ** 2 for wave in waves))
        return np.asarray(1 / np.where(eigenvalues > 0, eigenvalues, np.inf))

    def _corrected(self, field: Array, products: Array) -> Array:
        """The nearest p with D* p = products, by one Poisson solve. Each channel of these must sum to 0."""
        spectrum = scipy.fft.dctn((products - self.adjoint(field)).reshape(self.shape), axes=self.axes)
        spectrum *= self._inverse_eigenvalues
        change = self.gradient(scipy.fft.idctn(spectrum, axes=self.axes, overwrite_x=True).ravel())
        change += field
        return change

    def heights(self, products: Array, field: Array | None) -> Array:
        field = self.gradient(np.zeros_like(products)) if field is None else field
        return self._lengths(self._corrected(field, products))

    def evened(self, factors: Array) -> float:
        return 1.0

    def clipped(self, v: Array, steps: Array | float, field: Array | None) -> tuple[Array, Array]:
        """The map has no closed form. A few projected gradient steps on p, from the last, follow it."""
        field = self.gradient(np.zeros_like(v)) if field is None else field
        rate = 1.8 / (4 * len(self.axes))  # under 2 / ‖D‖²
        target, removed = v / steps, self.adjoint(field)
        for _ in range(4):  # At that rate each overshoots, so an odd number of them would be unstable.
            moved = self.gradient(rate * (target - removed))
            moved += field
            field = self._into_balls(moved)
            removed = self.adjoint(field)
        return steps * removed, field
