"""From what floats propose to witnesses that integers confirm."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import count
from math import ceil, isqrt
from typing import Any

import numpy as np
from flint import fmpz_mat

from exactcs._certify.linear import fits_in_certificate, is_cheap_to_eliminate, null_space
from exactcs._claims.witnesses import DyadicVectors, Vector
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import ball, fraction, precision
from exactcs._numbers.cyclotomic import Cyclotomic, enclosure, exact, gaussian, root_of
from exactcs._numbers.integer_arrays import python_integers, times
from exactcs._support.arrays import Array

_BITS = 44
#: An entry of A, rounded to _BITS places, is within 1/√2 + 2^(44 - 50) of the true one, in units of the last.
_ENTRY_ERROR = 1
#: Units that a proof leaves unused, so that it survives the checker's own outward rounding.
CHECKER_MARGIN = 2
_ALL = slice(None)


class Floats:
    """A matrix in floats, with each row scaled by a power of 2 to have its largest part in [1/2, 1)."""

    def __init__(self, matrix: Matrix) -> None:
        dense = matrix.to_numpy()
        self.exponents = np.frexp(np.maximum(abs(dense.real), abs(dense.imag)).max(axis=1))[1]
        real, imaginary = (np.ldexp(part, -self.exponents[:, None]) for part in (dense.real, dense.imag))
        self.matrix: Array = real if matrix.is_real else real + 1j * imaginary

    def multiply(self, multipliers: Array, columns: list[int] | slice = _ALL) -> "RoundedProduct":
        """Round the rows of W to dyadic numbers, and enclose W·A, which is Y*A for Y = W*."""
        shift = _shift(multipliers)
        (a, b), (c, d) = _integers(multipliers, shift), _integers(self.matrix[:, columns], _BITS)
        real = _product(a, c) - _product(b, d)
        imaginary = _product(a, d) + _product(b, c)
        row_norms = (abs(a) + abs(b)).sum(axis=1)[:, None]
        errors = row_norms * _ENTRY_ERROR + CHECKER_MARGIN
        (places, a), (_, b) = self.unscaled(a, shift), self.unscaled(-b, shift)
        parts = [tuple(map(tuple, part.tolist())) for part in (a, b)]
        witness = DyadicVectors(places, parts[0], parts[1] if b.any() else None)
        return RoundedProduct(real, imaginary, errors, 1 << shift + _BITS, witness)

    def multiply_on(self, multipliers: Array, columns: list[int]) -> tuple["RoundedProduct", int]:
        """W·A on these columns, and in the same units a bound on the sum of |W·A| in each other column.

        That is found in floats. No entry of A is above √2, so in whatever order a row w is summed, its
        product is well within (n + 16)·2^-51·|w|₁. Summing k rows adds less than k·2^-51·|w|₁ each.
        """
        shift = _shift(multipliers)
        real, imaginary = (np.round(np.ldexp(part, shift)) for part in (multipliers.real, multipliers.imag))
        rounded = real + 1j * imaginary if imaginary.any() else real
        sums = np.delete(abs(rounded @ self.matrix).sum(axis=0), columns)
        error = (sum(rounded.shape) + 16) * 2.0**-51 * (abs(real) + abs(imaginary)).sum()
        elsewhere = ceil(Fraction(sums.max(initial=0) + error) * 2**_BITS) + CHECKER_MARGIN * len(rounded)
        return self.multiply(multipliers, columns), elsewhere

    def unscaled(self, integers: Array, shift: int) -> tuple[int, Array]:
        """Multipliers of the scaled rows, over 2^shift, as a shift and multipliers of the matrix's own."""
        top = max(0, int(self.exponents.max()))
        rescale = np.array([1 << top - e for e in self.exponents.tolist()], dtype=object)
        return shift + top, times(integers, rescale)

    def fixed_point(self, matrix: Matrix, bits: int) -> Array:
        """The scaled rows of the real matrix that this was made from, times 2^bits, to within 1."""
        integers = np.zeros(matrix.shape, dtype=object)
        for j in range(matrix.shape[1]):
            for i, entry in matrix.core(j).items():
                scale = matrix.row_scale(i) * matrix.column_scale(j)
                square = entry * entry * scale * Fraction(4) ** (bits - int(self.exponents[i]))
                integers[i, j] = _nearest_root(square) * (1 if entry > 0 else -1)
        return integers

    def orthonormal_rows(self) -> tuple[Array, Array]:
        """A basis Q of the row space, as rows, and the W for which y = u·W has A*y = Q*u."""
        left, values, right = np.linalg.svd(self.matrix, full_matrices=False)
        kept = values > 1e-12 * values[0]
        return right[kept], (left[:, kept] / values[kept]).T

    def row_space(self, rank: int) -> "RowSpace | None":
        """None if floats cannot tell that the rank is so high."""
        left, values, right = np.linalg.svd(self.matrix)
        if not values[rank - 1] > 1e-14 * values[0]:
            return None
        inverse = right[:rank].conj().T @ (left[:, :rank] / values[:rank]).conj().T
        return RowSpace(right[rank:].conj().T, inverse)


@dataclass(frozen=True)
class RowSpace:
    kernel: Array  # an orthonormal basis of the null space, as columns
    inverse: Array  # the pseudoinverse


@dataclass(frozen=True)
class RoundedProduct:
    """Entry (i, j) of Y*A is within errors[i] of real + i·imaginary, all in units of 1/one."""

    real: Array
    imaginary: Array
    errors: Array
    one: int
    witness: DyadicVectors

    def distances(self, real: Array, imaginary: Array | int = 0) -> Array:
        """Integer upper bounds on |Y*A - target|, for a target given in the same units."""
        x, y = self.real - real, self.imaginary - imaginary
        sizes = np.frompyfunc(_above_root, 1, 1)(x * x + y * y) if y.any() else abs(x)
        return np.asarray(sizes + self.errors)

    def residuals(self, columns: Any) -> Array:
        """The same for the rows `columns` of the identity."""
        target = np.zeros(self.real.shape, dtype=object)
        target[np.arange(len(target)), columns] = self.one
        return self.distances(target)


def _nearest_root(square: Cyclotomic) -> int:
    """An integer within 1 of the square root."""
    for bits in count(256, 256):
        with precision(bits):
            if (root := root_of(square)).rad() < 0.25:
                break
    return round(fraction(root.mid()))


def _above_root(square: int) -> int:
    return isqrt(square) + 1


def _shift(multipliers: Array) -> int:
    return max(0, _BITS - int(np.frexp(abs(multipliers).max(initial=0))[1]))


def _integers(values: Array, shift: int) -> tuple[Array, Array]:
    real, imaginary = (
        python_integers(np.round(np.ldexp(part, shift))) for part in (values.real, values.imag)
    )
    return real, imaginary


def _product(a: Array, b: Array) -> Array:
    if not (a.any() and b.any()):
        return np.zeros((len(a), b.shape[1]), dtype=object)
    entries = (fmpz_mat(a.tolist()) * fmpz_mat(b.tolist())).entries()
    return np.array(list(map(int, entries)), dtype=object).reshape(len(a), -1)


def null_vector_near(matrix: Matrix, floats: Array, guess: Array, effort: float = 1e8) -> Vector | None:
    """An exact null vector of the core that is close to a float null vector, if one is cheap to find.

    It has the same support if that carries one. But a rounded matrix loses the short null vectors of the
    true one, and then the large entries are joined by enough others to make a well-conditioned basis.
    """
    from scipy.linalg import qr

    sizes = abs(guess) / abs(guess).max()
    support = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes > 1e-6)].tolist()
    basis = qr(floats * (sizes + 1e-3), mode="r", pivoting=True)[1][: len(floats)].tolist()
    for columns in (support, list(dict.fromkeys(basis + support))):
        if is_cheap_to_eliminate(matrix, len(columns), effort):
            null = _matching(matrix, columns, guess / abs(guess).max())
            if null and fits_in_certificate(null) and _is_near(matrix, null, sizes):
                return null
    return None


def _is_near(matrix: Matrix, null: Vector, sizes: Array) -> bool:
    with precision(128):
        found = {j: abs(enclosure(u)) / ball(matrix.column_scale(j)).sqrt() for j, u in null.items()}
        return all(abs(float(found.get(j, 0)) - size) < 1e-2 for j, size in enumerate(sizes))


def _matching(matrix: Matrix, columns: list[int], guess: Array) -> Vector:
    """The null vector on these columns that agrees with the guess on those that depend on earlier ones."""
    total: Vector = {}
    for j, vector in null_space(matrix, columns).items():
        z = complex(guess[j])
        with precision(64):
            root = fraction(ball(matrix.column_scale(j)).sqrt().mid())
        weight = (
            gaussian(*(Fraction(round(part * 2**60), 2**60) * root for part in (z.real, z.imag))) / vector[j]
        )
        for k, entry in vector.items():
            total[k] = entry * weight + total.get(k, exact(0))
    return {k: entry for k, entry in sorted(total.items()) if entry}
