"""A matrix as its distinct entries, and a table of which one stands where."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import TYPE_CHECKING

import numpy as np

from exactcs._claims.encoding import Json, decode_number, encode
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import Operand
from exactcs._numbers.integer_arrays import distinct
from exactcs._numbers.radicals import NO_ROOT, Radical, radical
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    import sympy

MAX_GRAM_COLUMNS = 2048
MAX_RADICANDS = 30


@dataclass(frozen=True, eq=False)
class Table:
    """Entry (i, j) is values[index[i, j]]. From `tabulate`, the values are distinct and all are used."""

    values: tuple[Radical, ...]
    index: Array

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, position: tuple[int, int]) -> Radical:
        return self.values[int(self.index[position])]

    def map(self, function: Callable[[Radical], Radical]) -> Table:
        return tabulate(list(map(function, self.values)), self.index)

    def combine(self, labels: Array, function: Callable[[Radical, int], Radical]) -> Table:
        """The function of each entry, and of the integer that `labels` has in its place."""
        keys = np.array([self.index.ravel(), labels.ravel()], dtype=np.int64)
        first, classes = distinct(keys)
        values = [function(self.values[k], label) for k, label in keys[:, first].T.tolist()]
        return tabulate(values, classes.reshape(self.index.shape))

    def plus_identity(self, multiple: Radical | Operand) -> Table:
        return self.combine(np.eye(len(self)), lambda x, is_diagonal: x + multiple if is_diagonal else x)

    def principal(self, chosen: Sequence[int] | Array) -> Table:
        """These rows and columns, in this order."""
        return tabulate(self.values, self.index.take(chosen, axis=0).take(chosen, axis=1))

    @property
    def root_order(self) -> int | None:
        """The order of a cyclotomic field that holds the entries, if they have no nested root."""
        orders = [value.root_order or 0 for value in self.values]
        return lcm(*orders) or None

    def to_numpy(self) -> Array:
        """Complex floats. Each term of an entry is good to 128 bits before the sum is rounded."""
        with precision(128):
            return np.asarray(
                np.array([complex(value.enclosure().mid()) for value in self.values])[self.index]
            )

    def to_sympy(self) -> sympy.Matrix:
        import sympy

        values = [value.to_sympy() for value in self.values]
        return sympy.Matrix([[values[k] for k in row] for row in self.index.tolist()])

    def to_json(self) -> dict[str, Json]:
        radicands = sorted(NO_ROOT.union(*(value.radicands for value in self.values)))
        integer("the number of square roots", len(radicands), 0, MAX_RADICANDS)
        bit = {r: 1 << k for k, r in enumerate(radicands)}
        values = [
            sorted([sum(bit[r] for r in key), encode(c)] for key, c in value.terms.items())
            for value in self.values
        ]
        return {"radicands": encode(radicands), "values": values, "table": self.index.tolist()}

    @classmethod
    def from_json(cls, saved: dict[str, Json]) -> Table:
        radicands = list(map(decode_number, saved["radicands"]))
        if not all(r.is_real and r > 0 for r in radicands) or len(set(radicands)) < len(radicands):
            raise ExactCSError("the radicands must be distinct positive numbers")

        def read(terms: Json) -> Radical:
            return Radical(
                (frozenset(r for k, r in enumerate(radicands) if mask >> k & 1), decode_number(c))
                for mask, c in terms
            )

        return tabulate(list(map(read, saved["values"])), np.array(saved["table"]))


def tabulate(values: Sequence[Radical | Operand], index: Array) -> Table:
    """The matrix `values[index]`, without repeated or unused values."""
    position: dict[Radical, int] = {}
    renumbered = np.zeros(len(values), dtype=np.int64)
    for k in np.flatnonzero(np.bincount(index.ravel(), minlength=len(values))).tolist():
        renumbered[k] = position.setdefault(radical(values[k]), len(position))
    return Table(tuple(position), frozen(renumbered[index]))


def from_integers(matrix: Array) -> Table:
    values, index = np.unique(matrix, return_inverse=True)
    return tabulate(list(map(Fraction, values.tolist())), index.reshape(matrix.shape))


def blocks(rows: Sequence[Sequence[Table]]) -> Table:
    """As `numpy.block`."""
    values: list[Radical] = []
    shifted: list[list[Array]] = []
    for row in rows:
        shifted.append([])
        for part in row:
            shifted[-1].append(part.index + len(values))
            values += part.values
    return tabulate(values, np.block(shifted))


def require_gram_size(columns: int) -> None:
    integer("the number of columns of a frame that is known by its Gram matrix", columns, 1, MAX_GRAM_COLUMNS)
