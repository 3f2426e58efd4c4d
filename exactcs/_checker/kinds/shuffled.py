"""The kind "shuffled": a matrix whose columns are reordered and signed by a seed (L19)."""

import hashlib
from collections.abc import Sequence
from functools import cached_property, lru_cache
from operator import neg
from typing import Any

from exactcs._checker.kernel.certificate import MATRICES, Rule, parse_matrix
from exactcs._checker.kernel.matrix import Matrix, Vector
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import integer_in, untagged
from exactcs._checker.kernel.replaceable import replaceable

negative = lru_cache(2**16)(neg)


def shuffled_matrix(value: Any) -> Matrix:
    untagged("kind", ["design", "harmonic", "harmonic_real_form"], value)
    return parse_matrix(value)


class Shuffled(Matrix):
    def __init__(self, seed: int, matrix: Matrix) -> None:
        self.seed, self.inner, self.rows, self.columns = seed, matrix, matrix.rows, matrix.columns
        self.description = f"{matrix.description}, shuffled with seed {seed}"

    def verify(self) -> None:
        self.inner.verify()

    def unshuffled(self) -> Matrix:
        return self.inner

    @cached_property
    def stream(self) -> bytes:
        return hashlib.shake_256(b"exactcs shuffle %d" % self.seed).digest(8 * self.columns)

    def word(self, k: int) -> int:
        return int.from_bytes(self.stream[8 * k : 8 * k + 8], "little")

    @cached_property
    def sources(self) -> Sequence[int]:
        return self.by_word()

    @replaceable
    def by_word(self) -> Sequence[int]:
        """The inner columns in the order of their words. Those with equal words stay in their own order."""
        return sorted(range(self.columns), key=self.word)

    def core(self, j: int) -> Vector:
        column = self.inner.core(source := self.sources[j])
        return {i: negative(entry) for i, entry in column.items()} if self.word(source) % 2 else column

    def row_scale(self, i: int) -> Rational:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Rational:
        return self.inner.column_scale(self.sources[j])


SHUFFLED_KEYS = {"seed": integer_in(0, 2**64 - 1), "matrix": shuffled_matrix}
MATRICES["shuffled"] = Rule(Shuffled, SHUFFLED_KEYS)
