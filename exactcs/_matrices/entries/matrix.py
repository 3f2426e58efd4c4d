"""The kind "entries", which can hold any matrix."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf, lcm
from sys import float_info
from typing import TYPE_CHECKING, Any

import numpy as np
from flint import arb

from exactcs._claims.claim import Claim
from exactcs._claims.encoding import Json, decode_number, decode_scales, encode
from exactcs._claims.gram import Binary
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries import structure
from exactcs._matrices.entries.facts import binary_coherence, entries_facts, unit_columns
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.entries.products import Products, column_products, row_products
from exactcs._matrices.facts import Facts
from exactcs._matrices.matrix import Matrix, Reader, factors
from exactcs._matrices.structure import FourierForm, OrthogonalSets, Pattern
from exactcs._numbers.balls import ball, precision
from exactcs._numbers.cyclotomic import (
    Cyclotomic,
    accurate_parts,
    coefficients_over,
    imaginary_part,
    rational,
    real_part,
)
from exactcs._numbers.integer_arrays import are_floats, bit_length, compact, python_integers, times
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage
from exactcs._support.runs import offsets_of

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

Quotient = tuple[list[int], int]  # coefficients in the power basis, and their denominator


class IrrationalNormError(ExactCSError):
    """No rational scale normalises a row or a column."""


@dataclass(frozen=True, eq=False)
class EntriesMatrix(Matrix):
    tag = "entries"

    planes: Planes
    row_scales: tuple[Fraction, ...]
    column_scales: tuple[Fraction, ...]
    name: str = "given by its entries"

    @property
    def shape(self) -> tuple[int, int]:
        return self.planes.shape

    @property
    def is_real(self) -> bool:
        return self.planes.is_real

    @property
    def root_order(self) -> int:
        return self.planes.order

    def core(self, j: int) -> Vector:
        return self.planes.column(j)

    def palette(self, columns: Sequence[int]) -> tuple[list[Cyclotomic], Array]:
        return self.planes.take_columns(columns).palette

    def row_scale(self, i: int) -> Fraction:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Fraction:
        return self.column_scales[j]

    def take_rows(self, rows: Sequence[int]) -> EntriesMatrix:
        return replace(self, planes=self.planes.take_rows(rows), row_scales=tuple(map(self.row_scale, rows)))

    def rearranged(self, order: Array, signs: Array, name: str) -> Matrix:
        planes = Planes(self.planes.integers[:, :, order] * signs, self.root_order)
        return EntriesMatrix(planes, self.row_scales, tuple(map(self.column_scale, order.tolist())), name)

    def facts(self) -> Facts:
        return entries_facts(self.planes, self.row_scales, self.column_scales, self.to_numpy)

    def own_claims(self, facts: Facts) -> list[Claim]:
        is_unscaled = {*self.row_scales, *self.column_scales} == {1}
        found = is_unscaled and binary_coherence(self.planes, facts.overlaps)
        return [Binary(*found)] if found else []

    def fourier_form(self) -> FourierForm | None:
        return structure.fourier_form(self.planes)

    def orthogonal_sets(self, most: int, leak: float) -> OrthogonalSets | None:
        unit = unit_columns(self.to_numpy, self.shape)
        return structure.orthogonal_sets(unit, most, leak) if unit[:, 0].any() else None

    def nonnegative_sums(self) -> Array | None:
        integers = self.planes.integers
        if len(integers) > 1 or integers[0, :, 0].min() < 0 or integers.min() < 0:
            return None
        is_short = integers.dtype == np.int64 and bit_length(integers) + self.shape[0].bit_length() < 63
        return np.asarray((integers[0] if is_short else python_integers(integers[0])).sum(axis=0))

    def pattern(self, most: int) -> Pattern | None:
        if 2 * self.planes.integers[:, :, 0].any(axis=0).sum() > self.shape[0]:
            return None
        is_set = self.planes.integers.any(axis=0).T
        if np.count_nonzero(is_set) > min(most, is_set.size // 2):
            return None
        return Pattern(offsets_of(is_set.sum(axis=1)), np.nonzero(is_set)[1])

    def entry_bits(self, columns: int) -> int:
        return bit_length(self.planes.integers[:, :, :columns])

    def float_norms(self) -> Array:
        return np.asarray(np.linalg.norm(self.to_numpy(), axis=0) ** 2)

    def to_json(self) -> dict[str, Json]:
        if len(integers := self.planes.integers) == 1:
            encode(Fraction(int(abs(integers).max())))  # refuses an integer that is too long
            rows = python_integers(integers[0]).tolist()
        else:
            values, table = self.planes.palette
            encoded = encode(values)
            rows = [[encoded[k] for k in row] for row in table.tolist()]
        return {
            "rows": rows,
            "row_scales_squared": encode(self.row_scales),
            "column_scales_squared": encode(self.column_scales),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        values: list[Cyclotomic] = []
        position: dict[Hashable, int] = {}

        def place(entry: Json) -> int:
            key = (entry["order"], *map(tuple, entry["terms"])) if isinstance(entry, dict) else entry
            if key not in position:
                position[key] = len(values)
                values.append(decode_number(entry))
            return position[key]

        table = np.array([list(map(place, row)) for row in saved["rows"]])
        scales = (decode_scales(saved[f"{side}_scales_squared"]) for side in ("row", "column"))
        return from_palette(values, table, *scales)

    def operator(self) -> LinearOperator[Any]:
        from float_backend._operators.chaining import MatrixOperator

        dense = self.to_numpy()
        return MatrixOperator(self.to_scipy() if 8 * np.count_nonzero(dense) < dense.size else dense)

    def has_float_core(self) -> bool:
        return self.root_order in (1, 4) and are_floats(self.planes.integers)

    def to_numpy(self) -> Array:
        try:
            rows, columns = factors(self.row_scales), factors(self.column_scales)
        except ExactCSError:
            return self._round_each_entry()
        if self.root_order in (1, 4) and bit_length(self.planes.integers) < 300:
            core = self.planes.integers[0].astype(float if self.is_real else complex)
            if not self.is_real:
                core.imag = self.planes.integers[1]
        else:
            values, table = self.planes.palette
            floats = np.array([complex(value) for value in values])
            if any(x and not 1e-100 < abs(z) < 1e100 for x, z in zip(values, floats, strict=True)):
                return self._round_each_entry()
            core = (floats.real if self.is_real else floats)[table]
        core *= rows[:, None]
        core *= columns
        return np.asarray(core)

    def _round_each_entry(self) -> Array:
        """The slow way, for factors so large or small that their product could leave the floats."""
        matrix = np.zeros(self.shape, dtype=complex)
        for j in range(self.shape[1]):
            for i, entry in self.core(j).items():
                with precision(128):
                    factor = ball(self.row_scales[i] * self.column_scales[j]).sqrt()
                    parts = [part * factor for part in accurate_parts(entry)]
                    floats = [float(part.mid()) for part in parts]
                    pairs = zip(parts, floats, strict=True)
                    if not all(float_info.min <= abs(x) < inf or part == arb(x) for part, x in pairs):
                        raise ExactCSError(f"entry ({i}, {j}) is outside the range of floats")
                matrix[i, j] = complex(*floats)
        return matrix.real.copy() if self.is_real else matrix

    def realify(self) -> Matrix:
        (n, columns), (values, table) = self.shape, self.planes.palette
        within_storage(4 * table.size, "the real form", MAX_EXACT_NUMBERS)
        real, imaginary = [real_part(x) for x in values], [imaginary_part(x) for x in values]
        corners = len(values) * np.array([[0, 1], [2, 0]])
        doubled = (table[:, None, :, None] + corners[None, :, None, :]).reshape(2 * n, 2 * columns)
        rows, scales = ([s for s in each for _ in range(2)] for each in (self.row_scales, self.column_scales))
        matrix = from_palette([*real, *imaginary, *(-x for x in imaginary)], doubled, rows, scales)
        return replace(matrix, name=f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        scales = _reciprocal_norms(row_products(self.planes, self.column_scales), "row")
        return replace(self, row_scales=scales, name=f"{self.name}, rows normalised")

    def unscaled(self) -> Matrix:
        n, columns = self.shape
        return replace(self, row_scales=(Fraction(1),) * n, column_scales=(Fraction(1),) * columns)

    def normalize_columns(self) -> Matrix:
        scales = _reciprocal_norms(column_products(self.planes, self.row_scales), "column")
        return replace(self, column_scales=scales, name=f"{self.name}, columns normalised")


def _reciprocal_norms(products: Products, what: str) -> tuple[Fraction, ...]:
    values, classes = products.norms()
    for k, value in enumerate(values):
        if not (value and value.is_rational):
            fault = "has an irrational squared norm, and its scale must be rational" if value else "is zero"
            error = IrrationalNormError if value else ExactCSError
            raise error(f"cannot normalise: {what} {np.argmax(classes == k)} {fault}")
    reciprocals = [1 / rational(value) for value in values]
    return tuple(reciprocals[k] for k in classes)


def from_palette(
    values: Sequence[Cyclotomic],
    table: Array,
    row_scales: Sequence[Fraction] | None = None,
    column_scales: Sequence[Fraction] | None = None,
) -> EntriesMatrix:
    """The matrix whose core has `values[table[i, j]]` at (i, j)."""
    order = lcm(*{value.order for value in values})
    return from_quotients(
        [coefficients_over(x, order) for x in values], order, table, row_scales, column_scales
    )


def from_quotients(
    values: Sequence[Quotient],
    order: int,
    table: Array,
    row_scales: Sequence[Fraction] | None = None,
    column_scales: Sequence[Fraction] | None = None,
) -> EntriesMatrix:
    """As `from_palette`, from coefficients and denominators. The denominators move to the column scales."""
    numerators, denominators = zip(*values, strict=True)
    depth = max(1, *map(len, numerators))
    within_storage(depth * table.size, f"this matrix over Q(ζ_{order})", MAX_EXACT_NUMBERS)
    coefficients = np.array([row + [0] * (depth - len(row)) for row in numerators], dtype=object)
    planes = compact(coefficients).T[:, table]
    scales = tuple(column_scales or [Fraction(1)] * table.shape[1])
    if max(denominators) > 1:
        below = np.array(denominators, dtype=object)[table]
        common = [lcm(*set(column)) for column in below.T.tolist()]
        planes = compact(times(planes, np.array(common, dtype=object) // below))
        scales = tuple(scale / d**2 for scale, d in zip(scales, common, strict=True))
    rows = tuple(row_scales or [Fraction(1)] * len(table))
    return EntriesMatrix(Planes(np.ascontiguousarray(planes), order if depth > 1 else 1), rows, scales)


def written_out(matrix: Matrix, columns: Sequence[int] | None = None) -> EntriesMatrix:
    """Some columns of a matrix of any kind (all by default), entry by entry."""
    if isinstance(matrix, EntriesMatrix):
        if columns is None:
            return matrix
        scales = tuple(map(matrix.column_scale, columns))
        return replace(matrix, planes=matrix.planes.take_columns(columns), column_scales=scales)
    n, chosen = matrix.shape[0], range(matrix.shape[1]) if columns is None else columns
    within_storage(n * len(chosen), "this matrix, written out exactly,", MAX_EXACT_NUMBERS)
    values, table = matrix.palette(chosen)
    row_scales, column_scales = list(map(matrix.row_scale, range(n))), list(map(matrix.column_scale, chosen))
    return replace(from_palette(values, table, row_scales, column_scales), name=matrix.name)
