"""The kind "sparse"."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json, decode_scales, encode
from exactcs._claims.gram import Binary, RankBetween
from exactcs._claims.witnesses import Vector
from exactcs._matrices.facts import Facts, classes_of
from exactcs._matrices.matrix import Matrix, Reader, factors
from exactcs._matrices.sparse.columns import Columns, sums_by
from exactcs._matrices.sparse.facts import (
    Scales,
    binary_coherence,
    leaves_independence_open,
    sparse_facts,
    squared_norms,
)
from exactcs._matrices.sparse.rank import rank_bounds
from exactcs._matrices.structure import Pattern
from exactcs._numbers.cyclotomic import Cyclotomic, exact, gaussian
from exactcs._numbers.integer_arrays import (
    are_floats,
    binary_places,
    bit_length,
    compact,
    distinct,
    python_integers,
)
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, MAX_STORED_ENTRIES, within_storage
from exactcs._support.runs import offsets_of, owners

if TYPE_CHECKING:
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import LinearOperator

MAX_NONZEROS, MAX_COLUMNS = 2**24, 2**22
_SMALL = 2**20  # entries, up to which a matrix is written out
_THIN = 32  # a matrix is kept sparse if at most one entry in this many is not zero
_MOST_EXPONENT = 120  # of 2, so that the core's integers stay within the floats


@dataclass(frozen=True, eq=False)
class SparseMatrix(Matrix):
    """It is wide or square, so that bounds on its rank can tell whether its columns are dependent."""

    tag = "sparse"

    columns: Columns
    row_scales: tuple[Fraction, ...]
    column_scales: tuple[Fraction, ...]
    name: str = "given by its non-zero entries"

    @property
    def shape(self) -> tuple[int, int]:
        return self.columns.shape

    @property
    def is_real(self) -> bool:
        return self.columns.is_real

    @property
    def root_order(self) -> int:
        return 1 if self.is_real else 4

    def core(self, j: int) -> Vector:
        column = self.columns.take(np.array([j]))
        entries = map(gaussian, column.real.tolist(), column.imaginary.tolist())
        return dict(zip(column.rows.tolist(), entries, strict=True))

    def palette(self, columns: Sequence[int]) -> tuple[list[Cyclotomic], Array]:
        part, values = self.columns.take(np.array(columns)), [exact(0)]
        table = np.zeros(part.shape, dtype=np.int64)
        if len(part.rows):
            first, classes = distinct(np.array([part.real, part.imaginary]))
            values += map(gaussian, part.real[first].tolist(), part.imaginary[first].tolist())
            table[part.rows, owners(part.starts)] = classes + 1
        return values, table

    def row_scale(self, i: int) -> Fraction:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Fraction:
        return self.column_scales[j]

    def realify(self) -> Matrix:
        core, (n, count) = self.columns, self.shape
        rows, columns, a, b = 2 * core.rows, 2 * owners(core.starts), core.real, core.imaginary
        corners = [
            (rows, columns, a),
            (rows, columns + 1, b),
            (rows + 1, columns, -b),
            (rows + 1, columns + 1, a),
        ]
        i, j, values = (np.concatenate(each) for each in zip(*corners, strict=True))
        row_scales, column_scales = (
            tuple(s for s in each for _ in range(2)) for each in (self.row_scales, self.column_scales)
        )
        doubled = _compressed((2 * n, 2 * count), i, j, values, 0 * values)
        return SparseMatrix(doubled, row_scales, column_scales, f"real form of {self.name}")

    @cached_property
    def _scales(self) -> tuple[Scales, Scales]:
        """Of the rows, and of the columns."""
        return classes_of(self.row_scales), classes_of(self.column_scales)

    def normalize_rows(self) -> Matrix:
        scales = _normalising(self.columns.transposed, self._scales[1], "row")
        return replace(self, row_scales=scales, name=f"{self.name}, rows normalised")

    def unscaled(self) -> Matrix:
        n, columns = self.shape
        return replace(self, row_scales=(Fraction(1),) * n, column_scales=(Fraction(1),) * columns)

    def normalize_columns(self) -> Matrix:
        scales = _normalising(self.columns, self._scales[0], "column")
        return replace(self, column_scales=scales, name=f"{self.name}, columns normalised")

    def _floats(self) -> Array:
        core = self.columns
        if max(bit_length(core.real), bit_length(core.imaginary)) >= 300:
            raise ExactCSError("an entry of the core is outside the range that floats can carry")
        values = (
            core.real.astype(float)
            if self.is_real
            else core.real.astype(float) + 1j * core.imaginary.astype(float)
        )
        by_row, by_column = (factors(scales)[classes] for scales, classes in self._scales)
        return np.asarray(values * by_row[core.rows] * by_column[owners(core.starts)])

    def to_scipy(self) -> csc_array[Any]:
        return self.columns.with_values(self._floats())

    def has_float_core(self) -> bool:
        return are_floats(self.columns.real) and are_floats(self.columns.imaginary)

    def to_numpy(self) -> Array:
        within_storage(self.shape[0] * self.shape[1], "a dense array (try .operator() or .to_scipy())")
        return self.to_scipy().toarray(order="C")

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.chaining import MatrixOperator

        return MatrixOperator(self.to_scipy())

    @cached_property
    def rank_between(self) -> RankBetween:
        return rank_bounds(self.columns)

    def facts(self) -> Facts:
        return sparse_facts(self.columns, *self._scales, self._floats, lambda: self.rank_between)

    def own_claims(self, facts: Facts) -> list[Claim]:
        is_unscaled = all(scales == [1] for scales, _ in self._scales)
        found = is_unscaled and binary_coherence(self.columns, facts.overlaps)
        return [Binary(*found)] if found else []

    def nonnegative_sums(self) -> Array | None:
        core = self.columns
        if not self.is_real or core.real.min(initial=0) < 0:
            return None
        return sums_by(owners(core.starts), core.real, self.shape[1])

    def pattern(self, most: int) -> Pattern | None:
        return Pattern(self.columns.starts, self.columns.rows) if len(self.columns.rows) <= most else None

    def entry_bits(self, columns: int) -> int:
        return max(bit_length(self.columns.real), bit_length(self.columns.imaginary))

    def float_norms(self) -> Array:
        return np.bincount(owners(self.columns.starts), abs(self._floats()) ** 2, self.shape[1])

    def to_json(self) -> dict[str, Json]:
        def by_column(values: Array) -> list[list[int]]:
            flat = values.tolist()
            return [flat[start:stop] for start, stop in pairwise(self.columns.starts.tolist())]

        return {
            "supports": by_column(self.columns.rows),
            "real": by_column(self.columns.real),
            "imaginary": None if self.is_real else by_column(self.columns.imaginary),
            "row_scales_squared": encode(self.row_scales),
            "column_scales_squared": encode(self.column_scales),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        def flat(key: str) -> Array:
            return compact(np.array(list(chain.from_iterable(saved[key])), dtype=object))

        row_scales, column_scales = (
            decode_scales(saved[f"{side}_scales_squared"]) for side in ("row", "column")
        )
        columns = owners(offsets_of([len(rows) for rows in saved["supports"]]))
        real = flat("real")
        imaginary = 0 * real if saved["imaginary"] is None else flat("imaginary")
        core = _compressed((len(row_scales), len(column_scales)), flat("supports"), columns, real, imaginary)
        return cls(core, row_scales, column_scales)


def _normalising(core: Columns, along: Scales, what: str) -> tuple[Fraction, ...]:
    """The scales that give each column the norm 1."""
    if not core.counts.all():
        raise ExactCSError(f"cannot normalise: {what} {core.counts.argmin()} is zero")
    norms, classes = squared_norms(core, along, ([Fraction(1)], 0 * core.counts))
    return tuple(np.array([1 / norm for norm in norms])[classes])


def _compressed(
    shape: tuple[int, int], rows: Array, columns: Array, real: Array, imaginary: Array
) -> Columns:
    """From entries at distinct places, in any order."""
    kept = np.flatnonzero((real != 0) | (imaginary != 0))
    at = kept[np.argsort(columns[kept] * shape[0] + rows[kept], kind="stable")]
    starts = offsets_of(np.bincount(columns[at], minlength=shape[1]))
    return Columns(shape[0], starts, rows[at], compact(real[at]), compact(imaginary[at]))


def sparse_matrix(array: Any) -> SparseMatrix | None:
    """A wide or square array of integers or floats, if it is thin or too large to write out."""
    if not (isinstance(array, np.ndarray) or hasattr(array, "tocoo")) or len(array.shape) != 2:
        return None
    (n, count), kind = array.shape, array.dtype.kind
    entries = int(n) * int(count)
    is_plain = kind in "biu" or (kind in "fc" and np.finfo(array.dtype).nmant <= 52)
    if not (is_plain and max(n, 2) <= count <= MAX_COLUMNS and entries > _SMALL):
        return None
    if isinstance(array, np.ndarray) and entries > MAX_STORED_ENTRIES:  # counting would read it all
        return None
    nonzeros = np.count_nonzero(array) if isinstance(array, np.ndarray) else array.nnz
    is_thin = _THIN * nonzeros <= entries or entries > MAX_EXACT_NUMBERS
    matrix = _from_array(array) if is_thin and nonzeros <= MAX_NONZEROS else None
    if matrix is not None and n == count and entries <= MAX_EXACT_NUMBERS:  # a dense elimination may do more
        return None if leaves_independence_open(matrix.rank_between, count) else matrix
    return matrix


def _from_array(array: Any) -> SparseMatrix | None:
    """None if its floats are not finite, or too far from 1."""
    from scipy.sparse import csc_array

    found = csc_array(array.astype(np.float32) if array.dtype == np.float16 else array, copy=True)
    found.sum_duplicates()
    shape, rows, columns = (
        (found.shape[0], found.shape[1]),
        found.indices.astype(np.int64),
        owners(found.indptr),
    )
    unscaled = (Fraction(1),) * shape[0]
    if found.dtype.kind in "biu":
        integers = compact(found.data) if bit_length(found.data) <= 62 else python_integers(found.data)
        return SparseMatrix(
            _compressed(shape, rows, columns, integers, 0 * rows), unscaled, (Fraction(1),) * shape[1]
        )
    parts = np.array([found.data.real, found.data.imag], dtype=float)
    if not np.isfinite(parts).all() or abs(np.frexp(parts)[1]).max(initial=0) > _MOST_EXPONENT:
        return None
    shifts = np.zeros(shape[1], dtype=np.int32)  # the least power of 2 that makes each column integral
    np.maximum.at(shifts, columns, binary_places(parts).max(axis=0))
    whole = compact(np.ldexp(parts, shifts[columns]))
    real, imaginary = whole if whole.dtype == np.int64 else python_integers(whole)
    scale = {shift: Fraction(1, 4**shift) for shift in np.unique(shifts).tolist()}
    return SparseMatrix(
        _compressed(shape, rows, columns, real, imaginary),
        unscaled,
        tuple(map(scale.__getitem__, shifts.tolist())),
    )
