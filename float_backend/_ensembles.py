"""The random matrices of Chi's lecture, scaled so that columns have unit norm (on average, if Gaussian)."""

import math

import numpy as np
import scipy.fft

from float_backend._arguments import MAX_ENTRIES, Array, integer
from float_backend._operators.base import Operator
from float_backend._operators.chaining import AnyOperator
from float_backend._operators.harmonic import HarmonicOperator


def gaussian(rows: int, cols: int, *, seed: int | np.random.Generator) -> Array:
    """An array of independent normal entries with mean 0 and variance 1/rows.

    >>> gaussian(20, 50, seed=0).shape
    (20, 50)
    """
    return _generator(seed).normal(size=_dense_shape(rows, cols), scale=1 / math.sqrt(rows))


def bernoulli(rows: int, cols: int, *, seed: int | np.random.Generator) -> Array:
    """An array of independent entries ±1/√rows.

    >>> np.unique(bernoulli(4, 50, seed=0))
    array([-0.5,  0.5])
    """
    signs = 2 * _generator(seed).integers(2, size=_dense_shape(rows, cols), dtype=np.int8) - 1
    return signs / math.sqrt(rows)


def partial_fourier(rows: int, cols: int, *, seed: int | np.random.Generator) -> HarmonicOperator:
    """Distinct random rows of the Fourier matrix of order `cols`, over √rows, as an operator.

    >>> partial_fourier(4, 50, seed=0) @ np.eye(50)[0]
    array([0.5+0.j, 0.5+0.j, 0.5+0.j, 0.5+0.j])
    """
    frequencies = _some_rows(rows, cols, _generator(seed))[:, None]
    return HarmonicOperator(moduli=[cols], frequencies=frequencies, n_columns=cols, scale=rows**-0.5)


def partial_circulant(rows: int, cols: int, *, seed: int | np.random.Generator) -> AnyOperator:
    """Distinct random rows of a circulant matrix of random signs, over √rows, as an operator.

    >>> abs(partial_circulant(4, 50, seed=0) @ np.eye(50)[0])
    array([0.5, 0.5, 0.5, 0.5])
    """
    rng = _generator(seed)
    chosen = _some_rows(rows, cols, rng)
    return _PartialCirculant(rng.choice([-1, 1], cols) / math.sqrt(rows), chosen)


class _PartialCirculant(Operator):
    """The entries first_column[rows[i] − j], all of one size."""

    def __init__(self, first_column: Array, rows: Array) -> None:
        self._first, self._rows = first_column, rows
        self._spectrum = scipy.fft.rfft(first_column)
        super().__init__(np.float64, (len(rows), len(first_column)))

    def _convolve(self, v: Array, spectrum: Array) -> Array:
        if v.dtype.kind == "c":
            return self._convolve(v.real, spectrum) + 1j * self._convolve(v.imag, spectrum)
        return scipy.fft.irfft(scipy.fft.rfft(v) * spectrum, self.shape[1])

    def _forward(self, x: Array) -> Array:
        return self._convolve(x, self._spectrum).take(self._rows, axis=-1)

    def _backward(self, y: Array) -> Array:
        padded = np.zeros((*y.shape[:-1], self.shape[1]), y.dtype)
        padded[..., self._rows] = y
        return self._convolve(padded, self._spectrum.conj())

    def _columns(self, chosen: Array) -> Array:
        return np.asarray(self._first[self._rows[:, None] - chosen])

    def _column_norms(self) -> Array:
        return np.full(self.shape[1], abs(self._first[0]) * math.sqrt(self.shape[0]))

    def _row_norms(self) -> Array:
        return np.full(self.shape[0], abs(self._first[0]) * math.sqrt(self.shape[1]))


def _generator(seed: int | np.random.Generator) -> np.random.Generator:
    return seed if isinstance(seed, np.random.Generator) else np.random.default_rng(integer("seed", seed, 0))


def _dense_shape(rows: int, cols: int) -> tuple[int, int]:
    rows, cols = integer("rows", rows, 1), integer("cols", cols, 1)
    if rows * cols > MAX_ENTRIES:
        raise ValueError(f"rows × cols must be at most {MAX_ENTRIES}, got {rows} × {cols}")
    return rows, cols


def _some_rows(rows: int, cols: int, rng: np.random.Generator) -> Array:
    cols = integer("cols", cols, 1, MAX_ENTRIES)
    return np.sort(rng.choice(cols, integer("rows", rows, 1, cols), replace=False))
