"""A matrix as its distinct entries, and a table of which one stands where."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

import numpy as np

from exactcs._claims.encoding import Json, decode_exact, decode_number, encode
from exactcs._numbers.algebraic import ZERO, Exact, Value, as_exact, field_order
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import enclosure
from exactcs._numbers.forms import expression
from exactcs._numbers.integer_arrays import distinct
from exactcs._numbers.radicals import new_root, sqrt
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    import sympy

MAX_GRAM_COLUMNS = 2048


@dataclass(frozen=True, eq=False)
class Table:
    """Entry (i, j) is values[index[i, j]]. From `tabulate`, the values differ in form, and all are used."""

    values: tuple[Exact, ...]
    index: Array

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, position: tuple[int, int]) -> Exact:
        return self.values[int(self.index[position])]

    def map(self, function: Callable[[Exact], Exact]) -> Table:
        return tabulate(list(map(function, self.values)), self.index)

    def combine(self, labels: Array, function: Callable[[Exact, int], Exact]) -> Table:
        """The function of each entry, and of the integer that `labels` has in its place."""
        keys = np.array([self.index.ravel(), labels.ravel()], dtype=np.int64)
        first, classes = distinct(keys)
        values = [function(self.values[k], label) for k, label in keys[:, first].T.tolist()]
        return tabulate(values, classes.reshape(self.index.shape))

    def plus_identity(self, multiple: Value) -> Table:
        return self.combine(np.eye(len(self)), lambda x, is_diagonal: x + multiple if is_diagonal else x)

    def principal(self, chosen: Sequence[int] | Array) -> Table:
        """These rows and columns, in this order."""
        return tabulate(self.values, self.index.take(chosen, axis=0).take(chosen, axis=1))

    @property
    def root_order(self) -> int:
        """The order of a cyclotomic field that holds the entries. If none is known, it is past the limit."""
        return field_order(self.values)

    def tolist(self) -> list[list[Exact]]:
        return [[self.values[k] for k in row] for row in self.index.tolist()]

    def to_numpy(self) -> Array:
        """Complex floats. Each entry is good to 128 bits before it is rounded."""
        with precision(128):
            return np.asarray(
                np.array([complex(enclosure(value).mid()) for value in self.values])[self.index]
            )

    def to_sympy(self) -> sympy.Matrix:
        import sympy

        values = [expression(value) for value in self.values]
        return sympy.Matrix([[values[k] for k in row] for row in self.index.tolist()])

    def to_json(self) -> dict[str, Json]:
        return {"values": encode(self.values), "table": self.index.tolist()}

    @classmethod
    def from_json(cls, saved: dict[str, Json]) -> Table:
        radicands = list(map(decode_number, saved.get("radicands", [])))
        if not all(r.is_real and r > 0 for r in radicands):
            raise ExactCSError("the radicands must be positive numbers")
        roots = [sqrt(r) if r.is_rational else new_root(r, 2) for r in radicands]  # as the values spell them

        def term(mask: int, c: Json) -> Exact:
            return prod((root for k, root in enumerate(roots) if mask >> k & 1), start=decode_exact(c))

        def read(value: Json) -> Exact:
            return (
                sum((term(*pair) for pair in value), ZERO) if isinstance(value, list) else decode_exact(value)
            )

        return tabulate(list(map(read, saved["values"])), np.array(saved["table"]))


def tabulate(values: Sequence[Value], index: Array) -> Table:
    """The matrix `values[index]`, without repeated or unused values."""
    position: dict[Exact, int] = {}
    renumbered = np.zeros(len(values), dtype=np.int64)
    for k in np.flatnonzero(np.bincount(index.ravel(), minlength=len(values))).tolist():
        renumbered[k] = position.setdefault(as_exact(values[k]), len(position))
    return Table(tuple(position), frozen(renumbered[index]))


def from_integers(matrix: Array) -> Table:
    values, index = np.unique(matrix, return_inverse=True)
    return tabulate(list(map(Fraction, values.tolist())), index.reshape(matrix.shape))


def blocks(rows: Sequence[Sequence[Table]]) -> Table:
    """As `numpy.block`."""
    values: list[Exact] = []
    shifted: list[list[Array]] = []
    for row in rows:
        shifted.append([])
        for part in row:
            shifted[-1].append(part.index + len(values))
            values += part.values
    return tabulate(values, np.block(shifted))


def require_gram_size(columns: int) -> None:
    integer("the number of columns of a frame that is known by its Gram matrix", columns, 1, MAX_GRAM_COLUMNS)
