"""The kind "harmonic_real_form" (lemma L18). Over Z4 it is the Gray map, which gives Kerdock's frames."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm, prod
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.encoding import Json, encode
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.facts import Facts, Overlaps, squared_root_sum, summation_error
from exactcs._matrices.harmonic.characters import Characters, has_full_rank
from exactcs._matrices.matrix import Matrix, Reader, factors, hartley_values
from exactcs._numbers.cyclotomic import Cyclotomic, exact, imaginary_part, real_part, shared_root
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import within_storage

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


@dataclass(frozen=True, eq=False)
class HarmonicRealForm(Matrix):
    """The real form of (1 + i) times the characters, less its last column if `columns` is odd.

    Entry (2f + s, 2g + t) of the core is Re((1 + i)·χ_f(g)·i^(s - t)).
    """

    tag = "harmonic_real_form"

    characters: Characters
    columns: int
    scale: Fraction
    name: str

    def __post_init__(self) -> None:
        if not has_full_rank(self.characters.moduli, self.characters.frequencies, self.columns // 2):
            raise ExactCSError("these frequencies need more columns to be independent")

    @property
    def shape(self) -> tuple[int, int]:
        return 2 * len(self.characters.frequencies), self.columns

    @property
    def is_real(self) -> bool:
        return True

    @property
    def root_order(self) -> int:
        return 1 if self._turn == 4 else self._turn

    @property
    def _turn(self) -> int:
        """Angles are multiples of 2π over this."""
        return lcm(self.characters.order, 4)

    def _angles(self, columns: Array) -> Array:
        """A row for each column: the θ for which the core has cos θ + sin θ."""
        quarter = self._turn // 4
        phases = self.characters.exponents(columns // 2) * (self._turn // self.characters.order)
        turned = phases[:, :, None] + quarter * (np.arange(2) - columns[:, None, None] % 2)
        return np.asarray(-turned.reshape(len(columns), -1) % self._turn)

    def palette(self, columns: Sequence[int]) -> tuple[list[Cyclotomic], Array]:
        angles = self._angles(np.array(columns)).T
        used, table = np.unique(angles, return_inverse=True)
        roots = (shared_root(self._turn, e) for e in used.tolist())
        return [real_part(z) + imaginary_part(z) for z in roots], table.reshape(angles.shape)

    def core(self, j: int) -> Vector:
        values, table = self.palette([j])
        return {i: values[k] for i, k in enumerate(table[:, 0].tolist()) if values[k]}

    def row_scale(self, i: int) -> Fraction:
        return Fraction(1)

    def column_scale(self, j: int) -> Fraction:
        return self.scale

    def realify(self) -> Matrix:
        return written_out(self).realify()

    def normalize_rows(self) -> Matrix:
        if self.columns % 2:
            return written_out(self).normalize_rows()
        return replace(self, scale=Fraction(1, self.columns), name=f"{self.name}, rows normalised")

    def unscaled(self) -> Matrix:
        return replace(self, scale=Fraction(1))

    def normalize_columns(self) -> Matrix:
        return replace(self, scale=Fraction(1, self.shape[0]), name=f"{self.name}, columns normalised")

    def has_float_core(self) -> bool:
        return self._turn == 4

    def to_numpy(self) -> Array:
        within_storage(prod(self.shape), "a dense array (try .operator())")
        values, dense = hartley_values(self._turn, self.scale), np.empty(self.shape)
        for columns in self.characters.chunks(0, self.columns):
            dense[:, columns] = values[self._angles(columns).T]
        return dense

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.harmonic import HarmonicRealFormOperator

        return HarmonicRealFormOperator(
            moduli=self.characters.moduli,
            frequencies=self.characters.frequencies,
            n_columns=self.columns,
            scale=float(factors([self.scale])[0]),
        )

    def facts(self) -> Facts:
        n, columns = self.shape
        is_tight = columns % 2 == 0 and self.characters.rows_are_orthogonal()
        norm = exact(n * self.scale)
        return Facts(self._overlaps(), norm, norm, exact(columns * self.scale) if is_tight else None, n)

    def _overlaps(self) -> Overlaps:
        """The two halves of a column are orthogonal, and other columns meet at the parts of a sum."""
        count, order, overlaps = len(self.characters.frequencies), self.characters.order, Overlaps()
        overlaps.offer(exact(0))
        if order in (2, 4):
            overlaps.offer(exact(int(self.characters.squared_parts().max())) / count**2)
            return overlaps
        sums, error = self.characters.float_sums(), summation_error(count)
        sizes = np.maximum(abs(sums.real), abs(sums.imag)) / count
        chosen = np.flatnonzero(overlaps.contenders(sizes, error))
        for counts in {tuple(self.characters.exact_sum(int(k) + 1).tolist()) for k in chosen}:
            overlaps.offer(squared_root_sum(order, list(counts), by_parts=True) / count**2)
        return overlaps

    def to_json(self) -> dict[str, Json]:
        return {
            "moduli": list(self.characters.moduli),
            "frequencies": self.characters.frequencies.tolist(),
            "columns": self.columns,
            "scale_squared": encode(self.scale),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        matrix = unit_real_form(
            tuple(saved["moduli"]), np.array(saved["frequencies"]), saved["columns"], name
        )
        return replace(matrix, scale=Fraction(saved["scale_squared"]))


def unit_real_form(moduli: tuple[int, ...], frequencies: Array, columns: int, name: str) -> HarmonicRealForm:
    characters = Characters(moduli, frequencies, -(-columns // 2))
    return HarmonicRealForm(characters, columns, Fraction(1, 2 * len(frequencies)), name)
