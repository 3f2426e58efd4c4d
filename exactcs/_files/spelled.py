"""Matrices of the exact numbers that text spells."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import chain
from typing import Any, cast

import numpy as np

from exactcs._files.entries.arithmetic import Arithmetic
from exactcs._files.entries.decimals import plain_number, whole_number
from exactcs._files.entries.formulas import read_formula
from exactcs._files.grids import Line
from exactcs._matrices.convert import require_shape
from exactcs._matrices.entries.matrix import Quotient, from_quotients
from exactcs._matrices.from_values import from_values
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.algebraic import Exact, embedded, field_order, terms_of
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, Cyclotomic, gaussian
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

MAX_SIDE = 2**26
_GROUPED = re.compile(r"[+-]?\d{1,3}([.,' ])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
Value = Quotient | Exact  # a plain number, as a Gaussian rational, or the value of a formula


@dataclass(frozen=True)
class Spelled:
    """`values[k]` wherever `codes`, an array or a sparse array, has k. The first of the values is 0.

    So it is cut, turned and joined as an array is. Further work is charged to `budget`.
    """

    values: list[Value]
    codes: Any
    budget: Arithmetic
    states_shape: bool = True  # as a bare column of numbers does not

    @property
    def shape(self) -> Any:
        return self.codes.shape

    def transpose(self) -> "Spelled":
        return replace(self, codes=self.codes.T)

    def at(self, rows: Array, columns: Array, shape: tuple[int, int]) -> "Spelled":
        """The sparse matrix that has this list of entries at these positions."""
        places = np.sort(rows * shape[1] + columns)
        for place in places[1:][places[1:] == places[:-1]]:
            raise ExactCSError(f"entry ({place // shape[1] + 1}, {place % shape[1] + 1}) is given twice")
        return replace(self, codes=sparse_at(rows, columns, shape, self.codes))

    def dense_codes(self) -> Array:
        require_shape(self.shape)
        return as_dense(self.codes)

    def to_matrix(self) -> Matrix:
        if all(isinstance(value, tuple) for value in self.values):
            return from_quotients(cast(list[Quotient], self.values), 4, self.dense_codes())
        self.budget.charge(2 * self.shape[0] * self.shape[1])  # a sparse file is short for its size
        return from_values(list(map(_as_exact, self.values)), self.dense_codes(), self.budget.charge)

    def numbers(self) -> list[Cyclotomic]:
        """The values, each in one cyclotomic field."""
        formulas = [x for x in self.values if not isinstance(x, tuple)]
        self.budget.charge(
            sum(64 * (field_order([x]) % (MAX_ROOT_ORDER + 1)) * len(terms_of(x)) for x in formulas)
        )
        return [embedded(_as_exact(x)) for x in self.values]

    def to_floats(self) -> Any:
        """The nearest floats, in an array or a sparse array."""
        try:
            floats = np.array(list(map(_nearest, self.values)), dtype=complex)
        except OverflowError:
            floats = np.array([np.inf])
        if not np.isfinite(floats).all():
            raise ExactCSError("a number is outside the range of floats")
        return self._decoded(floats if floats.imag.any() else floats.real)

    def simplest(self) -> Any:
        """A sparse array if machine numbers hold the values exactly, and else the matrix as it is."""
        numbers = [value for value in self.values if isinstance(value, tuple)]
        if len(numbers) < len(self.values):
            return self
        if all(len(c) == 1 and c[0] % d == 0 and abs(c[0]) < d << 62 for c, d in numbers):
            return self._decoded(np.array([c[0] // d for c, d in numbers], dtype=np.int64))
        if all(_is_float(part) for value in numbers for part in parts(value)):
            return self.to_floats()
        return self

    def _decoded(self, values: Array) -> Any:
        if isinstance(self.codes, np.ndarray):
            return values[self.codes]
        listed = self.codes.tocoo()
        kept = values[listed.data] != 0
        return sparse_at(listed.row[kept], listed.col[kept], self.shape, values[listed.data[kept]])


def plain(value: Value) -> Quotient:
    if not isinstance(value, tuple):
        raise ExactCSError("it holds a formula, where plain numbers are expected")
    return value


def parts(value: Value) -> tuple[Fraction, Fraction]:
    """The real and imaginary parts of a plain number."""
    (real, *imaginary), denominator = plain(value)
    return Fraction(real, denominator), Fraction(sum(imaginary), denominator)


def _as_exact(value: Value) -> Exact:
    return gaussian(*parts(value)) if isinstance(value, tuple) else value


def _is_float(x: Fraction) -> bool:
    return x.denominator.bit_count() == 1 and x.denominator < 2**200 and abs(x.numerator) < 2**53


def _nearest(value: Value) -> complex:
    if isinstance(value, tuple):
        (real, *imaginary), denominator = value
        return complex(real / denominator, sum(imaginary) / denominator)
    return complex(value)


def spell_rows(lines: list[Line], decimal: str | None = ".", separator: str = "") -> Spelled:
    """The numbers of a rectangle of cells. Without a `decimal` mark, it is found from them."""
    width, cells = len(lines[0].cells), list(chain.from_iterable(line.cells for line in lines))
    numbers = spell(
        cells,
        lambda k: f"line {lines[k // width].number}, entry {k % width + 1}",
        decimal or decimal_mark(cells, separator),
    )
    return replace(numbers, codes=numbers.codes.reshape(-1, width))


def spell(cells: Sequence[str], place: Callable[[int], str], decimal: str = ".") -> Spelled:
    """The list of the numbers in these cells. An error names the cell's `place`."""
    budget = Arithmetic(sum(map(len, cells)))
    position = {cell: k for k, cell in enumerate(dict.fromkeys(chain(["0"], cells)))}
    values: list[Value] = []
    for cell in position:
        try:
            if not cell:
                raise ExactCSError("it is empty")
            if grouped := _GROUPED.fullmatch(cell):
                raise ExactCSError(
                    f"{brief(cell)} has the thousands mark {grouped[1]!r}: save the file without grouping"
                )
            if decimal == "," and "." in cell:
                raise ExactCSError(
                    f"{brief(cell)} has a point, where others have decimal or thousands commas"
                )
            text = cell.replace(",", ".") if decimal == "," else cell
            values.append(plain_number(text) or read_formula(text, budget))
        except ExactCSError as error:
            raise ExactCSError(f"{place(cells.index(cell))}: {error}") from None
    return Spelled(values, np.array(list(map(position.__getitem__, cells)), dtype=np.int64), budget)


def decimal_mark(cells: Sequence[str], separator: str) -> str:
    """A mark is in doubt only if, wherever it stands, it could be grouping thousands."""
    for mark in ",." if separator == ";" else ",":
        grouped = re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+")
        if marked := [cell for cell in cells if mark in cell and not re.search(r"[A-Za-z][(\[]", cell)]:
            if all(map(grouped.fullmatch, marked)):
                raise ExactCSError(
                    f"{brief(marked[0])} is ambiguous: {mark!r} may be a decimal mark or group thousands; "
                    f'give decimal="{mark}" (--decimal {mark}), or save the file without grouping'
                )
            return mark
    return "."


def require_sides(shape: Sequence[int]) -> None:
    """Of a sparse matrix, whose non-zero entries are counted apart."""
    if max(shape) > MAX_SIDE:
        raise ExactCSError(f"a side of {max(shape):,} is past the limit of {MAX_SIDE:,}")


def positions_of(lines: list[Line], shape: tuple[int, int]) -> tuple[Array, Array]:
    """The rows and columns that the first two cells of each line give, counting from 1."""
    position = cache(lambda cell: (whole_number(cell) or 0) - 1)
    rows, columns = (np.array([position(cells[k]) for _, cells in lines], dtype=np.int64) for k in (0, 1))
    for k in np.flatnonzero((rows < 0) | (rows >= shape[0]) | (columns < 0) | (columns >= shape[1])):
        raise ExactCSError(
            f"line {lines[k].number}: the position is outside the {shape[0]}×{shape[1]} matrix, "
            "counting from 1"
        )
    return rows, columns


def sparse_at(rows: Array, columns: Array, shape: tuple[int, int], entries: Array | None = None) -> Any:
    """By default the entries are ones."""
    from scipy import sparse

    entries = np.ones(len(rows), dtype=np.int64) if entries is None else entries
    return sparse.coo_array((entries, (rows, columns)), shape=shape)


def as_dense(matrix: Any) -> Array:
    """Of an array or a sparse array."""
    return cast(Array, matrix if isinstance(matrix, np.ndarray) else matrix.toarray())
