"""The kind "probe": rows of signs, from a hash of the seed and the shape."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.encoding import Json
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import EntriesMatrix, from_palette
from exactcs._matrices.facts import Facts
from exactcs._matrices.matrix import Matrix, Reader
from exactcs._numbers.cyclotomic import exact
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

_BATCH_ENTRIES = 2**20


@dataclass(frozen=True, eq=False)
class ProbeMatrix(Matrix):
    """It is never stored, unless something is asked of it that any matrix of entries can do."""

    tag = "probe"

    rows: int
    columns: int
    seed: int
    name: str

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def is_real(self) -> bool:
        return True

    @property
    def root_order(self) -> int:
        return 1

    @property
    def probe_seed(self) -> int:
        return self.seed

    def _signs(self, rows: Iterable[int]) -> Array:
        labels = (f"exactcs probe {self.rows} {self.columns} {self.seed} {i}".encode() for i in rows)
        packed = [
            np.frombuffer(hashlib.shake_256(each).digest(-(-self.columns // 8)), np.uint8) for each in labels
        ]
        return 1 - 2 * np.unpackbits(packed, axis=1, count=self.columns, bitorder="little").view(np.int8)

    @cached_property
    def _entries(self) -> EntriesMatrix:
        within_storage(self.rows * self.columns, "this probe, written out exactly,", MAX_EXACT_NUMBERS)
        return from_palette([exact(1), exact(-1)], (self._signs(range(self.rows)) < 0).astype(np.int8))

    def core(self, j: int) -> Vector:
        return self._entries.core(j)

    def row_scale(self, i: int) -> Fraction:
        return Fraction(1)

    column_scale = row_scale  # type: ignore[assignment]

    def facts(self) -> Facts:
        return self._entries.facts()

    def realify(self) -> Matrix:
        return self._entries.realify()

    def normalize_rows(self) -> Matrix:
        return self._entries.normalize_rows()

    def normalize_columns(self) -> Matrix:
        return self._entries.normalize_columns()

    def has_float_core(self) -> bool:
        return True

    def to_numpy(self) -> Array:
        within_storage(self.rows * self.columns, "this probe, as an array,")
        return self._signs(range(self.rows)).astype(float)

    def operator(self) -> LinearOperator[Any]:
        from scipy.sparse.linalg import LinearOperator

        times, picked = self._times, self._picked
        return LinearOperator(
            self.shape, matvec=times, rmatvec=picked, matmat=times, rmatmat=picked, dtype=float
        )

    def _times(self, x: Array) -> Array:
        batch = max(1, _BATCH_ENTRIES // self.columns)
        blocks = (range(self.rows)[start : start + batch] for start in range(0, self.rows, batch))
        return np.concatenate([self._signs(rows).astype(float) @ x for rows in blocks])

    def _picked(self, y: Array) -> Array:
        """The adjoint, but only as far as streaming needs it. Every solver needs more."""
        if np.any(np.count_nonzero(y, axis=0) > 1):
            raise ExactCSError(
                "a probe must be kept from the solver, or its bound on the error is false: so its adjoint "
                "only picks out rows. Solve with another matrix, such as one from sensing_matrix"
            )
        rows = np.unique(np.append(np.nonzero(y)[0], 0))
        return np.asarray(self._signs(rows.tolist()).T.astype(float) @ y[rows])

    def to_json(self) -> dict[str, Json]:
        return {"rows": self.rows, "columns": self.columns, "seed": self.seed}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        return cls(saved["rows"], saved["columns"], saved["seed"], name)
