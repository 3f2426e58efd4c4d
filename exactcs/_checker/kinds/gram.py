"""The kind "gram" (L41)."""

from functools import cache, cached_property
from itertools import chain
from math import prod
from typing import Any

from exactcs._checker.kernel.algebraic import exact_entry, positive_root
from exactcs._checker.kernel.certificate import MATRICES, Rule
from exactcs._checker.kernel.gauss_sums import Embedded
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.parsing import NATURAL, POSITIVE, indexed, list_of, number
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.known_by_gram import MAX_GRAM_COLUMNS, KnownByGram, semidefinite_rank

MAX_RADICANDS = 30


class Gram(KnownByGram):
    """The frame whose Gram matrix has values[table[i][j]] at (i, j).

    A value is the sum of each of its numbers, times the roots of the radicands whose bits its mask has.
    """

    description = "frame, given by its Gram matrix"
    lemmas = ("L41", "L45")

    def __init__(
        self, rank: int, radicands: list[Number], values: list[dict[int, Number]], table: list[list[int]]
    ) -> None:
        self.radicands, self.by_mask, self.table = radicands, values, table
        self.rows, self.columns = rank, len(table)
        well_formed(self.columns <= MAX_GRAM_COLUMNS, f"a Gram matrix has over {MAX_GRAM_COLUMNS} columns")
        well_formed(all(len(row) == self.columns for row in table), "a Gram matrix is not square")
        well_formed(max(map(max, table)) < len(values), "the table names a value that is not listed")
        well_formed(len(radicands) <= MAX_RADICANDS, f"there are more than {MAX_RADICANDS} radicands")
        last_mask = max(chain.from_iterable(values), default=0)
        well_formed(last_mask < 2 ** len(radicands), "a value names a radicand that is not listed")

    @cached_property
    def values(self) -> list[Number]:
        def term(mask: int, c: Number) -> Number:
            return prod((positive_root(r) for k, r in enumerate(self.radicands) if mask >> k & 1), start=c)

        return [sum(term(mask, c) for mask, c in value.items()) for value in self.by_mask]

    def entry(self, i: int, j: int) -> Number:
        return self.values[self.table[i][j]]

    def equations(self) -> Matrix:
        """Here the radicands of a mask are multiplied first, as only their product need be rational."""

        def term(mask: int, c: Number) -> Number:
            return c * positive_root(prod(r for k, r in enumerate(self.radicands) if mask >> k & 1))

        value = cache(lambda k: sum(term(mask, c) for mask, c in self.by_mask[k].items()))
        return Embedded(self.columns, self.columns, lambda i, j: value(self.table[i][j]))

    def verify(self) -> None:
        for r in self.radicands:
            require(r == r.conjugate() and r > 0, "a radicand is not positive")
        transposed = zip(*self.table, strict=True)
        for k, mirrored in set(zip(chain(*self.table), chain(*transposed), strict=True)):
            require(self.values[k] == self.values[mirrored].conjugate(), "the Gram matrix is not Hermitian")
        trace = sum(self.entry(j, j) for j in range(self.columns))
        require(trace > 0, "the trace of the Gram matrix is not positive")
        rank = semidefinite_rank(self, range(self.columns))
        require(rank == self.rows, f"the Gram matrix has rank {rank}")

    def rank(self) -> int:
        """`verify` has derived it."""
        return self.rows


def gram_value(value: Any) -> Any:
    return indexed(number)(value) if isinstance(value, list) else {0: exact_entry(value)}


GRAM_KEYS = {
    "rank": POSITIVE,
    "radicands": list_of(number, may_be_empty=True),
    "values": list_of(gram_value),
    "table": list_of(list_of(NATURAL)),
}
MATRICES["gram"] = Rule(Gram, GRAM_KEYS)
