"""A matrix over Z[ζ], and its exact linear algebra."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd

import numpy as np
from flint import fmpz_mat, nmod_mat

from exactcs._claims.witnesses import Vector
from exactcs._numbers.cyclotomic import Cyclotomic, from_coefficients, minimal_polynomial
from exactcs._numbers.integer_arrays import bit_length, distinct, python_integers
from exactcs._numbers.integers import prime_with_root
from exactcs._support.arrays import Array, frozen
from exactcs._support.limits import MAX_EXACT_NUMBERS, EliminationTooLargeError, within_storage


@dataclass(frozen=True, eq=False)
class Planes:
    """The matrix Σ_e integers[e]·ζ_order^e, in the power basis.

    The integers are int64, float64 or Python objects, whichever holds them exactly.
    """

    integers: Array
    order: int

    def __post_init__(self) -> None:
        frozen(self.integers)

    @property
    def shape(self) -> tuple[int, int]:
        return self.integers.shape[1], self.integers.shape[2]

    @cached_property
    def is_real(self) -> bool:
        if self.order in (1, 4):
            return not self.integers[1:].any()
        return all(value.is_real for value in self.palette[0])

    @cached_property
    def palette(self) -> tuple[list[Cyclotomic], Array]:
        """The distinct entries, and a table of which one stands where."""
        flat = self.integers.reshape(len(self.integers), -1)
        first, inverse = distinct(flat)
        values = [from_coefficients(self.order, list(map(int, entry))) for entry in flat[:, first].T]
        return values, inverse.reshape(self.shape)

    def column(self, j: int) -> Vector:
        entries = python_integers(self.integers[:, :, j]).T.tolist()
        return {i: from_coefficients(self.order, entry) for i, entry in enumerate(entries) if any(entry)}

    def take_columns(self, columns: Sequence[int]) -> Planes:
        return Planes(self.integers[:, :, list(columns)], self.order)

    def take_rows(self, rows: Sequence[int]) -> Planes:
        return Planes(self.integers[:, list(rows)], self.order)

    def modulo_prime(self, below: int = 2**31) -> tuple[Array, int]:
        """The matrix under a ring map to a prime field. Columns independent there are independent here."""
        p, root = prime_with_root(self.order, below)
        total = np.zeros(self.shape, dtype=np.int64)
        for e, plane in enumerate(self.integers):
            total = (total + (plane % p).astype(np.int64) * pow(root, e, p)) % p
        return total, p

    def rank(self) -> int:
        (n, columns), full = self.shape, min(self.shape)
        if len(self.integers) == 1 and n < columns and columns * 4 ** bit_length(self.integers) <= 2**53:
            real = self.integers[0].astype(
                float
            )  # A·Aᵀ is smaller, has the same rank, and is exact in floats
            return Planes((real @ real.T).astype(np.int64)[None], 1).rank()
        sample = np.random.default_rng(0).permutation(columns)[: full + 8]  # which usually has full rank
        for part in (self.take_columns(sample.tolist()), self) if len(sample) < columns else (self,):
            residues, p = part.modulo_prime()
            if nmod_mat(residues.tolist(), p).rank() == full:
                return full
        matrix, degree = self._over_rationals()
        return int(matrix.rank()) // degree

    def null_basis(self) -> Iterator[Vector]:
        """For each column that depends on earlier ones, a null vector that ends there."""
        matrix, degree = self._over_rationals()
        basis, nullity = matrix.nullspace()
        for flat in basis.transpose().tolist()[:nullity]:
            last, power = divmod(max(k for k, c in enumerate(flat) if c), degree)
            if power == 0:  # the others are its multiples by powers of ζ
                divisor = gcd(*map(int, flat))
                integers = [int(c) // divisor for c in flat]
                entries = (integers[k * degree : (k + 1) * degree] for k in range(last + 1))
                yield {k: from_coefficients(self.order, c) for k, c in enumerate(entries) if any(c)}

    def _over_rationals(self) -> tuple[fmpz_mat, int]:
        """The matrix as a map over Q, with column j·degree + e standing for ζ^e times column j."""
        planes = python_integers(self.integers[:, self.integers.any(axis=(0, 2))])
        depth, n, columns = planes.shape
        if depth == 1:
            return fmpz_mat(n, columns, planes.ravel().tolist()), 1
        modulus = np.array([int(c.p) for c in minimal_polynomial(self.order).coeffs()[:-1]], dtype=object)
        degree = len(modulus)
        numbers, most = n * columns * degree**2, MAX_EXACT_NUMBERS // 8
        within_storage(numbers, "exact elimination in this field", most, EliminationTooLargeError)
        multiples = [np.concatenate((planes, np.zeros((degree - depth, n, columns), dtype=object)))]
        for _ in range(degree - 1):
            last = multiples[-1]
            shifted = np.concatenate((0 * last[:1], last[:-1]))
            multiples.append(shifted - modulus[:, None, None] * last[-1])
        return fmpz_mat(degree * n, columns * degree, np.stack(multiples, axis=-1).ravel().tolist()), degree
