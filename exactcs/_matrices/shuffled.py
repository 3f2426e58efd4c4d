"""The kind "shuffled": a structured matrix with its columns signed and reordered by a seed (lemma L19)."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import Vector
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.facts import Facts
from exactcs._matrices.matrix import Matrix, Reader, matrix_to_json
from exactcs._matrices.structure import FourierForm, OrthogonalSets
from exactcs._numbers.cyclotomic import Cyclotomic
from exactcs._support.arrays import Array

if TYPE_CHECKING:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import LinearOperator

MAX_SEED = 2**64 - 1


def shuffled(matrix: Matrix, seed: int) -> Matrix:
    """A matrix that lists its entries is simply rearranged. Any other keeps its structure, and the seed."""
    name = f"{matrix.name}, columns signed and shuffled by seed {seed}"
    rearranged = matrix.rearranged(*_shuffle(seed, matrix.shape[1]), name)
    return rearranged or ShuffledMatrix(matrix, seed, name)


def _shuffle(seed: int, columns: int) -> tuple[Array, Array]:
    """The order and the signs that docs/format.md defines. They depend on no library's random numbers."""
    words = np.frombuffer(hashlib.shake_256(b"exactcs shuffle %d" % seed).digest(8 * columns), dtype="<u8")
    order = np.argsort(words, kind="stable")
    return order, 1 - 2 * (words[order] % 2).astype(np.int8)


@dataclass(frozen=True, eq=False)
class ShuffledMatrix(Matrix):
    """Column j is signs[j] times column order[j] of `inner`."""

    tag = "shuffled"

    inner: Matrix
    seed: int
    name: str

    @cached_property
    def _order_and_signs(self) -> tuple[Array, Array]:
        return _shuffle(self.seed, self.shape[1])

    @cached_property
    def _positions(self) -> Array:
        """Where each of the inner columns stands."""
        return np.argsort(self._order_and_signs[0])

    @property
    def shape(self) -> tuple[int, int]:
        return self.inner.shape

    @property
    def is_real(self) -> bool:
        return self.inner.is_real

    @property
    def root_order(self) -> int:
        return self.inner.root_order

    def core(self, j: int) -> Vector:
        order, signs = self._order_and_signs
        column = self.inner.core(int(order[j]))
        return column if signs[j] > 0 else {i: -entry for i, entry in column.items()}

    def palette(self, columns: Sequence[int]) -> tuple[list[Cyclotomic], Array]:
        order, signs = (each[list(columns)] for each in self._order_and_signs)
        values, table = self.inner.palette(order.tolist())
        return [*values, *(-value for value in values)], table + len(values) * (signs < 0)

    def row_scale(self, i: int) -> Fraction:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Fraction:
        return self.inner.column_scale(int(self._order_and_signs[0][j]))

    def realify(self) -> Matrix:
        return written_out(self).realify()

    def normalize_rows(self) -> Matrix:
        return shuffled(self.inner.normalize_rows(), self.seed)

    def unscaled(self) -> Matrix:
        return shuffled(self.inner.unscaled(), self.seed)

    def normalize_columns(self) -> Matrix:
        return shuffled(self.inner.normalize_columns(), self.seed)

    def has_float_core(self) -> bool:
        return self.inner.has_float_core()

    def to_numpy(self) -> Array:
        order, signs = self._order_and_signs
        dense = self.inner.to_numpy().take(order, axis=1)
        dense *= signs
        dense += 0  # turns -0.0 into 0.0
        return dense

    def to_scipy(self) -> csc_array[Any]:
        order, signs = self._order_and_signs
        matrix: csc_array[Any] = self.inner.to_scipy()[:, order]
        matrix.data *= np.repeat(signs, np.diff(matrix.indptr))
        return matrix

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.shuffled import ShuffledOperator

        inner: Any = self.inner.operator()
        return ShuffledOperator(inner, *self._order_and_signs)

    def facts(self) -> Facts:
        facts = self.inner.facts()
        return replace(facts, overlaps=facts.overlaps and replace(facts.overlaps, closest=None))

    def own_claims(self, facts: Facts) -> list[Claim]:
        return self.inner.own_claims(facts)

    def short_null_vector(self, steps: int) -> Vector | None:
        if (null := self.inner.short_null_vector(steps)) is None:
            return None
        signs = self._order_and_signs[1]
        moved = zip(self._positions[list(null)].tolist(), null.values(), strict=True)
        return {j: entry * int(signs[j]) for j, entry in moved}

    def fourier_form(self) -> FourierForm | None:
        if (form := self.inner.fourier_form()) is None:
            return None
        order, signs = self._order_and_signs  # an inner harmonic frame has no turns of its own
        return replace(form, elements=order, turn=2, column_turns=(signs < 0).astype(np.int8))

    def orthogonal_sets(self, most: int, leak: float) -> OrthogonalSets | None:
        return self.inner.orthogonal_sets(most, leak)  # layers, which name no column

    @property
    def layout(self) -> Layout | None:
        return self.inner.layout

    def from_layout(self, columns: Sequence[int]) -> list[int]:
        return list(self._positions[self.inner.from_layout(columns)].tolist())

    def to_json(self) -> dict[str, Json]:
        return {"seed": self.seed, "matrix": matrix_to_json(self.inner)}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        return cls(read(saved["matrix"], name.partition(", ")[0]), saved["seed"], name)
