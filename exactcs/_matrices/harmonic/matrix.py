"""The kind "harmonic"."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.encoding import Json, encode
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import EntriesMatrix, from_palette
from exactcs._matrices.facts import Facts
from exactcs._matrices.harmonic.characters import Characters, other_frequencies
from exactcs._matrices.matrix import Matrix, Reader, factors, hartley_values
from exactcs._matrices.structure import FourierForm, OrthogonalSets
from exactcs._numbers.cyclotomic import Cyclotomic, exact, imaginary_part, real_part, shared_root
from exactcs._numbers.roots import root_table
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


@dataclass(frozen=True, eq=False)
class HarmonicMatrix(Matrix):
    """√scale times the characters, or in Hartley form their cos + sin.

    The Hartley form needs frequencies closed under negation, and then has the complex form's Gram matrix.
    """

    tag = "harmonic"

    characters: Characters
    scale: Fraction
    hartley: bool
    name: str

    def __post_init__(self) -> None:
        if self.hartley and not self.characters.is_symmetric:
            raise ExactCSError("the Hartley form needs frequencies that are closed under negation")

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.characters.frequencies), self.characters.columns

    @property
    def is_real(self) -> bool:
        return self.hartley or self.characters.order == 2

    @property
    def root_order(self) -> int:
        order = self.characters.order
        return order if not self.hartley else 1 if 4 % order == 0 else 4 * order

    def _entry(self, e: int) -> Cyclotomic:
        z = shared_root(self.characters.order, e)
        return real_part(z) + imaginary_part(z) if self.hartley else z

    def core(self, j: int) -> Vector:
        entries = map(self._entry, self.characters.exponents(np.array([j]))[0].tolist())
        return {i: entry for i, entry in enumerate(entries) if entry}

    def row_scale(self, i: int) -> Fraction:
        return Fraction(1)

    def column_scale(self, j: int) -> Fraction:
        return self.scale

    def _written_out(self) -> EntriesMatrix:
        order, columns = self.characters.order, self.characters.columns
        within_storage(prod(self.shape) + order**2, "this matrix, written out exactly,", MAX_EXACT_NUMBERS)
        values, table = list(map(self._entry, range(order))), self.characters.exponents(np.arange(columns)).T
        return replace(from_palette(values, table, None, [self.scale] * columns), name=self.name)

    def realify(self) -> Matrix:
        return self._written_out().realify()

    def normalize_rows(self) -> Matrix:
        if self.hartley and self.shape[1] < prod(self.characters.moduli):
            return self._written_out().normalize_rows()
        return replace(self, scale=Fraction(1, self.shape[1]), name=f"{self.name}, rows normalised")

    def unscaled(self) -> Matrix:
        return replace(self, scale=Fraction(1))

    def normalize_columns(self) -> Matrix:
        return replace(self, scale=Fraction(1, self.shape[0]), name=f"{self.name}, columns normalised")

    def kronecker(self, other: Matrix) -> Matrix | None:
        """Characters of a product of groups, if the second has all its elements."""
        if not isinstance(other, HarmonicMatrix) or self.hartley or other.hartley:
            return None
        f, g = self.characters, other.characters
        if g.columns != np.prod(g.moduli):
            return None
        frequencies = np.array([[*low, *high] for high in f.frequencies for low in g.frequencies])
        characters = Characters(g.moduli + f.moduli, frequencies, f.columns * g.columns)
        return HarmonicMatrix(characters, self.scale * other.scale, False, "")

    def complement(self) -> Matrix | None:
        """On a whole group, the other characters."""
        moduli, count = self.characters.moduli, self.shape[1]
        if count < prod(moduli):
            return None
        return unit_harmonic(
            moduli, other_frequencies(moduli, self.characters.frequencies), count, "", self.hartley
        )

    def has_float_core(self) -> bool:
        return 4 % self.characters.order == 0

    def to_numpy(self) -> Array:
        within_storage(prod(self.shape), "a dense array (try .operator())")
        if self.hartley:
            values = hartley_values(self.characters.order, self.scale)
        else:
            values = root_table(self.characters.order) * factors([self.scale])
        matrix = np.empty(self.shape, dtype=float if self.is_real else complex)
        for columns in self.characters.chunks(0, self.shape[1]):
            matrix[:, columns] = (values.real if self.is_real else values)[
                self.characters.exponents(columns).T
            ]
        return matrix

    def operator(self) -> LinearOperator[Any]:
        from float_backend import HarmonicOperator

        return HarmonicOperator(
            moduli=self.characters.moduli,
            frequencies=self.characters.frequencies,
            n_columns=self.shape[1],
            scale=float(factors([self.scale])[0]),
            hartley=self.hartley,
        )

    def facts(self) -> Facts:
        n, columns = self.shape
        norm = exact(n * self.scale)
        bound = exact(columns * self.scale) if self.characters.rows_are_orthogonal() else None
        return Facts(self.characters.overlaps(), norm, norm, bound, n)

    def fourier_form(self) -> FourierForm:
        characters = self.characters
        return FourierForm(characters.moduli, characters.frequencies, self.shape[1], is_mixed=self.hartley)

    def orthogonal_sets(self, most: int, leak: float) -> OrthogonalSets | None:
        """Each run of n columns is a basis if the frequencies begin with each character of a subgroup."""
        (n, columns), moduli = self.shape, self.characters.moduli
        for depth in range(1, len(moduli)):
            if prod(moduli[:depth]) == n == len(np.unique(self.characters.frequencies[:, :depth], axis=0)):
                return OrthogonalSets(-(-columns // n))
        return None

    def to_json(self) -> dict[str, Json]:
        return {
            "moduli": list(self.characters.moduli),
            "frequencies": self.characters.frequencies.tolist(),
            "columns": self.shape[1],
            "scale_squared": encode(self.scale),
            "hartley": self.hartley,
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        characters = Characters(tuple(saved["moduli"]), np.array(saved["frequencies"]), saved["columns"])
        return cls(characters, Fraction(saved["scale_squared"]), saved["hartley"], name)


def unit_harmonic(
    moduli: tuple[int, ...], frequencies: Array, columns: int, name: str, hartley: bool = False
) -> HarmonicMatrix:
    characters = Characters(moduli, frequencies, columns)
    return HarmonicMatrix(characters, Fraction(1, len(frequencies)), hartley, name)
