"""Orthonormal bases in which real signals and pictures are nearly sparse."""

import copy
import math
import numbers
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import scipy.fft
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

from float_backend._arguments import MAX_ENTRIES, Array, integer, require_unmasked
from float_backend._operators.base import Operator
from float_backend._operators.chaining import AnyOperator
from float_backend._operators.derived import InBasis
from float_backend._plumbing.extras import optional

Axes = int | Sequence[int] | None


class Basis(Operator):
    """A real orthogonal matrix that takes coefficients to a signal. Both are arrays, flattened by rows."""

    def __init__(self, shape: int | Sequence[int], axes: Axes) -> None:
        self._grid = _grid(shape)
        self._axes = _axes(axes, len(self._grid))
        self._inverted = False
        size = math.prod(self._grid)
        super().__init__(np.float64, (size, size))

    def _synthesize(self, stack: Array) -> Array:
        """The signal for each array of coefficients along the first axis. `stack` is left as it is."""
        raise NotImplementedError

    def _analyze(self, stack: Array) -> Array:
        """The inverse of `_synthesize`."""
        raise NotImplementedError

    def _definition(self) -> tuple[object, ...]:
        """Equal for bases that are the same matrix, or each other's inverse."""
        return type(self), self._grid, self._axes

    def _undoes(self, other: object) -> bool:
        return (
            isinstance(other, Basis)
            and self._definition() == other._definition()
            and self._inverted != other._inverted
        )

    def _following(self, A: Operator) -> Operator:
        return A.inner if isinstance(A, InBasis) and self._undoes(A.basis) else InBasis(A, self)

    def _forward(self, x: Array) -> Array:
        transform = self._analyze if self._inverted else self._synthesize
        return transform(x.reshape(-1, *self._grid)).reshape(x.shape)

    def _backward(self, y: Array) -> Array:
        transform = self._synthesize if self._inverted else self._analyze
        return transform(y.reshape(-1, *self._grid)).reshape(y.shape)

    def _column_norms(self) -> Array:
        return np.ones(self.shape[1])

    _row_norms = _column_norms

    def _adjoint(self) -> Self:
        inverse = copy.copy(self)
        inverse._inverted = not self._inverted
        return inverse

    _transpose = _adjoint

    def __rmatmul__(self, other: Any) -> Any:
        """A frame or a sparse matrix times a basis is an operator, and an array times a basis an array."""
        if callable(getattr(other, "operator", None)):
            return other.operator() @ self
        if isinstance(other, scipy.sparse.sparray | scipy.sparse.spmatrix):
            return aslinearoperator(scipy.sparse.csc_array(other)) @ self
        require_unmasked("A", other)
        return super().__rmatmul__(other)


def _grid(shape: int | Sequence[int]) -> tuple[int, ...]:
    lengths = [shape] if isinstance(shape, numbers.Integral) else shape
    if not isinstance(lengths, Sequence | np.ndarray) or isinstance(lengths, str) or not len(lengths):
        raise TypeError(f"shape must be a length or a tuple of lengths, such as (256, 256), got {shape!r}")
    grid = tuple(integer("each length in shape", length, 1) for length in lengths)
    if math.prod(grid) > MAX_ENTRIES:
        raise ValueError(f"shape must have at most {MAX_ENTRIES} entries, got {grid}")
    return grid


def _axes(axes: Axes, dimensions: int) -> list[int]:
    if axes is None:
        return list(range(dimensions))
    given = axes if isinstance(axes, Sequence | np.ndarray) else [axes]
    chosen = [integer("each of axes", axis, -dimensions, dimensions - 1) % dimensions for axis in given]
    if not chosen or len(set(chosen)) < len(chosen):
        raise ValueError(f"axes must name at least one axis, and none twice, got {axes!r}")
    return sorted(chosen)


class _CosineBasis(Basis):
    def _synthesize(self, stack: Array) -> Array:
        return np.asarray(scipy.fft.idctn(stack, axes=[axis + 1 for axis in self._axes], norm="ortho"))

    def _analyze(self, stack: Array) -> Array:
        return np.asarray(scipy.fft.dctn(stack, axes=[axis + 1 for axis in self._axes], norm="ortho"))


def dct_basis(shape: int | Sequence[int], *, axes: Axes = None) -> AnyOperator:
    """The orthonormal cosine basis (DCT-II) for arrays of this shape, as an operator.

    `basis @ c` is the flattened signal with the coefficients c, and `basis.H @ signal.ravel()` gives c.
    Only `axes` are transformed, by default all: give (0, 1) for a picture whose last axis is its colours.

    >>> dct_basis((2, 2)).H @ np.array([3.0, 3.0, 3.0, 3.0])
    array([6., 0., 0., 0.])
    """
    return _CosineBasis(shape, axes)


class _WaveletBasis(Basis):
    """Each step splits a corner of the array along one axis, into a coarse half and a half of details."""

    def __init__(self, shape: int | Sequence[int], wavelet: str, level: int | None, axes: Axes) -> None:
        super().__init__(shape, axes)
        lengths = [length if axis in self._axes else 1 for axis, length in enumerate(self._grid)]
        self._wavelet = wavelet
        taps = _orthonormal_taps(wavelet)
        if level is None:
            # Stop, as PyWavelets does, before the filter is longer than what is left of the axis.
            depths = [max(0, (length // (taps - 1)).bit_length() - 1) for length in lengths]
            depths = depths if any(depths) else [1] * len(depths)
        else:
            depths = [integer("level", level, 1, max(1, max(lengths).bit_length() - 1))] * len(lengths)
        self._steps: list[tuple[int, tuple[int, ...]]] = []
        corner = self._grid
        for depth in range(max(depths)):
            halved = [axis for axis in self._axes if depth < depths[axis] and corner[axis] > 1]
            self._steps += [(axis, corner) for axis in halved]
            corner = tuple(length // 2 if axis in halved else length for axis, length in enumerate(corner))

    def _definition(self) -> tuple[object, ...]:
        return *super()._definition(), self._wavelet, self._steps

    @staticmethod
    def _lines(stack: Array, axis: int, corner: tuple[int, ...]) -> tuple[Array, int]:
        """A view of the corner with `axis` last, and half its length. An odd last sample is left out."""
        half = corner[axis] // 2
        return stack[:, *map(slice, corner)].swapaxes(axis + 1, -1)[..., : 2 * half], half

    def _analyze(self, stack: Array) -> Array:
        split, stack = optional("pywt", "wavelets").dwt, stack.copy()
        for step in self._steps:
            lines, half = self._lines(stack, *step)
            lines[..., :half], lines[..., half:] = split(lines.copy(), self._wavelet, "periodization")
        return stack

    def _synthesize(self, stack: Array) -> Array:
        merge, stack = optional("pywt", "wavelets").idwt, stack.copy()
        for step in reversed(self._steps):
            lines, half = self._lines(stack, *step)
            coarse, details = lines[..., :half].copy(), lines[..., half:].copy()
            lines[...] = merge(coarse, details, self._wavelet, "periodization")
        return stack


def _orthonormal_taps(wavelet: str) -> int:
    """The length of the wavelet's filter, once its even shifts are seen to be orthonormal."""
    pywt = optional("pywt", "wavelets")
    advice = "such as 'haar', 'db4', 'sym8' or 'coif2'"
    if not isinstance(wavelet, str) or wavelet not in pywt.wavelist(kind="discrete"):
        raise ValueError(f"wavelet must name an orthogonal wavelet of PyWavelets, {advice}, got {wavelet!r}")
    low = np.array(pywt.Wavelet(wavelet).dec_lo)
    products = np.correlate(low, low, "full")[len(low) - 1 :: 2]
    products[0] -= 1
    if np.abs(products).max() > 1e-9 or not np.allclose(low[::-1], pywt.Wavelet(wavelet).rec_lo):
        raise ValueError(f"wavelet must be orthogonal, {advice}, but {wavelet!r} is not")
    return len(low)


def wavelet_basis(
    shape: int | Sequence[int], wavelet: str = "db4", level: int | None = None, *, axes: Axes = None
) -> AnyOperator:
    """An orthonormal basis of periodic wavelets for arrays of this shape, as an operator.

    `basis @ c` is the flattened signal with the coefficients c, and `basis.H @ signal.ravel()` gives c. In
    the shape of the signal, c has the coarse coefficients in its first corner, as `pywt.coeffs_to_array` has.

    Each axis is halved `level` times, or by default for as long as the filter fits. Where a length is odd,
    its last sample joins the details as it is, so the basis is orthonormal for every shape. This needs the
    `wavelets` extra. `axes` is as for `dct_basis`.

    >>> wavelet_basis(4, "haar").H @ np.array([5.0, 5.0, 1.0, 1.0])
    array([6., 4., 0., 0.])
    """
    return _WaveletBasis(shape, wavelet, level, axes)
