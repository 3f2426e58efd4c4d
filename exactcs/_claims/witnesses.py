"""The evidence that claims carry."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from exactcs._numbers.algebraic import Exact
from exactcs._numbers.cyclotomic import Cyclotomic

Vector = dict[int, Cyclotomic]  # the non-zero entries


class FrozenVector(Mapping[int, Exact]):
    """The non-zero entries of a vector, by column."""

    def __init__(self, entries: Mapping[int, Exact]) -> None:
        self._entries = dict(entries)

    def __getitem__(self, column: int) -> Exact:
        return self._entries[column]

    def __iter__(self) -> Iterator[int]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        return hash(frozenset(self._entries))


class NullVector(FrozenVector):
    """A vector that the matrix's core sends to 0. Every other witness is for the matrix itself."""


@dataclass(frozen=True)
class DyadicVectors:
    """Vector k is (real[k] + i·imaginary[k]) / 2^shift."""

    shift: int
    real: tuple[tuple[int, ...], ...]
    imaginary: tuple[tuple[int, ...], ...] | None


@dataclass(frozen=True)
class Symmetry:
    """Entry (rows[i], columns[j]) is entry (i, j) times ζ_order^(row_turns[i] + column_turns[j])."""

    order: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]
    row_turns: tuple[int, ...]
    column_turns: tuple[int, ...]
