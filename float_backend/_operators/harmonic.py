"""Rows of the character table of a finite abelian group, applied by FFTs."""

import math

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from float_backend._arguments import MAX_ENTRIES, Array, as_array, indices, integer, scales
from float_backend._operators.base import Operator
from float_backend._operators.hadamard import WalshTransform


class HarmonicOperator(Operator):
    """Chosen characters of Z_m0 × Z_m1 × …, as a SciPy `LinearOperator`.

    Column j < `n_columns` is the element g whose digits spell j, the first modulus least significant.
    With θ = 2π Σ_k frequencies[i, k] g[k] / moduli[k], row i holds `scale` · exp(iθ), or with `hartley`
    the real number `scale` · (cos θ + sin θ). A product costs one FFT over the group, whose order is at
    most 2**27.

    >>> A = HarmonicOperator(moduli=[2, 2], frequencies=[[1, 0], [1, 1]], n_columns=4, scale=1)
    >>> A @ np.eye(4)
    array([[ 1., -1.,  1., -1.],
           [ 1., -1., -1.,  1.]])
    """

    def __init__(
        self,
        *,
        moduli: ArrayLike,
        frequencies: ArrayLike,
        n_columns: int,
        scale: float,
        hartley: bool = False,
    ) -> None:
        self._moduli = moduli = indices("moduli", moduli, None)
        self._order = math.prod(moduli.tolist())
        if not len(moduli) or not 1 <= self._order <= MAX_ENTRIES:
            raise ValueError(
                f"moduli must be positive, with a product of at most {MAX_ENTRIES}, got {moduli}"
            )
        frequencies = as_array("frequencies", frequencies)
        if frequencies.ndim != 2 or frequencies.shape[1] != len(moduli) or not len(frequencies):
            raise ValueError(f"frequencies must have shape (n, {len(moduli)}), got {frequencies.shape}")
        if frequencies.dtype.kind not in "iu":
            raise TypeError(f"frequencies must hold integers, got dtype {frequencies.dtype}")
        self._frequencies = (frequencies % moduli.astype(np.uint32)).astype(np.int64)
        self._strides = np.cumprod(moduli) // moduli
        self._rows = self._frequencies @ self._strides
        distinct, counts = np.unique(self._rows, return_counts=True)
        if counts.max() > 1:
            repeated = distinct[counts.argmax()] // self._strides % moduli
            raise ValueError(f"frequencies must be distinct modulo the moduli, but {repeated} repeats")
        self._scale = float(scales("scale", scale, 1)[0])
        self._walsh = WalshTransform(self._order) if moduli.max() <= 2 else None
        self._hartley = bool(hartley) and self._walsh is None
        shape = (len(frequencies), integer("n_columns", n_columns, 1, self._order))
        super().__init__(np.float64 if hartley or self._walsh else np.complex128, shape)

    def _transform(self, values: Array, sign: int) -> Array:
        """Σ_g values[g] exp(sign · iθ) for every character, or the Hartley sum. Overwrites `values`."""
        if self._walsh:
            return self._walsh.forward(values)
        if self._hartley and values.dtype.kind == "c":
            return self._transform(values.real, sign) + 1j * self._transform(values.imag, sign)
        sizes = [m for m in self._moduli.tolist()[::-1] if m > 1]
        grid, axes = values.reshape(-1, *sizes), range(1, len(sizes) + 1)
        spectrum: Array
        if sign > 0:
            spectrum = scipy.fft.ifftn(grid, axes=axes, norm="forward", overwrite_x=True)
        else:
            spectrum = scipy.fft.fftn(grid, axes=axes, overwrite_x=True)
        return (spectrum.real + sign * spectrum.imag if self._hartley else spectrum).reshape(values.shape)

    def _forward(self, x: Array) -> Array:
        padded = np.zeros((*x.shape[:-1], self._order), x.dtype)
        padded[..., : self.shape[1]] = x
        return np.asarray(self._transform(padded, 1).take(self._rows, axis=-1) * self._scale)

    def _backward(self, y: Array) -> Array:
        padded = np.zeros((*y.shape[:-1], self._order), y.dtype)
        padded[..., self._rows] = y * self._scale
        return self._transform(padded, -1)[..., : self.shape[1]]

    def _columns(self, chosen: Array) -> Array:
        period = math.lcm(*self._moduli.tolist())
        digits = chosen[:, None] // self._strides % self._moduli
        angles = (digits * (period // self._moduli) @ self._frequencies.T % period).T * (2 * np.pi / period)
        entries: Array
        if self._walsh:
            entries = np.cos(angles)
        else:
            entries = np.cos(angles) + (1 if self._hartley else 1j) * np.sin(angles)
        return np.asarray(entries * self._scale)

    def _row_norms(self) -> Array:
        return np.full(self.shape[0], self._scale * math.sqrt(self.shape[1]))

    def _column_norms(self) -> Array:
        squares = np.full(self.shape[1], float(self.shape[0]))
        if self._hartley:  # (cos θ + sin θ)² = 1 + sin 2θ, and 2θ belongs to the doubled frequency.
            doubled = np.bincount(2 * self._frequencies % self._moduli @ self._strides, minlength=self._order)
            sines = scipy.fft.ifftn(doubled.reshape(self._moduli[::-1]), norm="forward").imag
            squares += sines.ravel()[: self.shape[1]]
            squares[squares < 1e-14 * self.shape[0]] = 0
        return np.asarray(np.sqrt(squares) * self._scale)


class HarmonicRealFormOperator(Operator):
    """A real form of `HarmonicOperator`, with twice its rows and `n_columns` columns, odd or even.

    Entry (2f + s, 2g + t) is `scale` · Re((1 + i) χ_f(g) i^(s − t)). The factor 1 + i turns fourth roots of
    unity into signs.

    >>> HarmonicRealFormOperator(moduli=[4], frequencies=[[1]], n_columns=5, scale=1) @ np.eye(5)
    array([[ 1.,  1., -1.,  1., -1.],
           [-1.,  1., -1., -1.,  1.]])
    """

    def __init__(self, *, moduli: ArrayLike, frequencies: ArrayLike, n_columns: int, scale: float) -> None:
        N = integer("n_columns", n_columns, 1)
        self._characters = HarmonicOperator(
            moduli=moduli, frequencies=frequencies, n_columns=(N + 1) // 2, scale=scale
        )
        super().__init__(np.float64, (2 * self._characters.shape[0], N))

    def _forward(self, x: Array) -> Array:
        if x.dtype.kind == "c":
            return self._forward(x.real) + 1j * self._forward(x.imag)
        return _conjugate_parts(self._characters._forward(_conjugate_pairs(x)) * (1 + 1j))

    def _backward(self, y: Array) -> Array:
        if y.dtype.kind == "c":
            return self._backward(y.real) + 1j * self._backward(y.imag)
        return _conjugate_parts(self._characters._backward(_conjugate_pairs(y) * (1 - 1j)))[
            ..., : self.shape[1]
        ]

    def _columns(self, chosen: Array) -> Array:
        turns = np.where(chosen & 1, 1 - 1j, 1 + 1j)
        return _conjugate_parts((self._characters._columns(chosen >> 1) * turns).T).T

    def _row_norms(self) -> Array:
        return np.full(self.shape[0], self._characters._scale * math.sqrt(self.shape[1]))

    def _column_norms(self) -> Array:
        return np.full(self.shape[1], self._characters._scale * math.sqrt(self.shape[0]))


def _conjugate_pairs(v: Array) -> Array:
    """The numbers v[2g] − i v[2g + 1], with 0 for a missing last entry."""
    length = v.shape[-1]
    pairs = np.zeros((*v.shape[:-1], (length + 1) // 2), complex)
    pairs.view(np.float64)[..., :length] = v
    return np.conjugate(pairs, out=pairs)


def _conjugate_parts(z: Array) -> Array:
    """The inverse of `_conjugate_pairs`."""
    return np.asarray(np.conjugate(z, order="C")).view(np.float64)
