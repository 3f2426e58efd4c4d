"""The kind "naimark": the complement of a tight frame, with its facts read from that frame (lemma L42)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import numpy as np

from exactcs._claims.encoding import Json
from exactcs._matrices.facts import Facts, Overlaps, classes_of
from exactcs._matrices.gram.base import KnownByGram
from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.gram.floats import Split, coordinates, split_balls, split_gram, split_table
from exactcs._matrices.gram.matrix import real_form, verified_gram, with_unit_rows
from exactcs._matrices.gram.semidefinite import is_definite
from exactcs._matrices.gram.table import Table, require_gram_size, tabulate
from exactcs._matrices.matrix import Matrix, Reader, matrix_to_json
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import enclosure, exact, root_of, squared_modulus
from exactcs._numbers.integer_arrays import distinct
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import ExactCSError

MAX_DROPPED = 48


@dataclass(frozen=True, eq=False)
class NaimarkMatrix(KnownByGram):
    """Column j is signs[j] times column columns[j] of the unit-norm complement of `inner`.

    An index past the columns of `inner` stands for a unit vector in a dimension of its own.
    """

    tag = "naimark"

    inner: Matrix
    columns: Array
    signs: Array
    name: str

    def __post_init__(self) -> None:
        require_gram_size(max(len(frozen(self.columns)), len(frozen(self.signs)), self.inner.shape[1]))
        facts, (rows, count) = self._inner_facts, self.inner.shape
        if facts.frame_bound is None or facts.least_norm != facts.greatest_norm or rows == count:
            raise ExactCSError("this needs a tight frame with equal norms, and more columns than rows")
        if dropped := np.setdiff1d(np.arange(count), self.columns).tolist():
            self._require_harmless(dropped)

    def _require_harmless(self, dropped: list[int]) -> None:
        """Leaving these columns out must keep the rank, and the least and greatest overlaps."""
        (rows, count), facts = self.inner.shape, self._inner_facts
        is_few = len(dropped) <= min(MAX_DROPPED, count - rows - 1)
        if not (is_few and is_definite(exact_gram(self.inner, dropped), 128)):
            raise ExactCSError("the columns that are left out are too many, or are dependent")
        assert facts.overlaps is not None
        if facts.overlaps.low == facts.overlaps.high:
            return
        first, *others = np.setdiff1d(np.arange(count), dropped).tolist()
        unseen = [facts.overlaps.low, facts.overlaps.high]
        for j in others:
            overlap = self._squared_product(first, j) / facts.least_norm**2
            unseen = [extreme for extreme in unseen if extreme != overlap]
            if not unseen:
                return
        raise ExactCSError("the first column that is kept must attain the least and the greatest overlap")

    def _squared_product(self, j: int, k: int) -> Exact:
        inner = self.inner
        if not inner.has_core:
            gram = exact_gram(inner, [j, k])
            return gram[0, 1] * gram[1, 0]
        a, b = inner.core(j), inner.core(k)
        product = sum((a[i].conjugate() * b[i] * inner.row_scale(i) for i in a.keys() & b.keys()), exact(0))
        return squared_modulus(product) * inner.column_scale(j) * inner.column_scale(k)

    @cached_property
    def _inner_facts(self) -> Facts:
        return self.inner.facts()

    @property
    def _ratio(self) -> Fraction:
        """Normalised inner products are those of `inner` times minus this."""
        rows, count = self.inner.shape
        return Fraction(rows, count - rows)

    @property
    def _added(self) -> int:
        return int(np.count_nonzero(self.columns >= self.inner.shape[1]))

    @property
    def shape(self) -> tuple[int, int]:
        rows, count = self.inner.shape
        return count - rows + self._added, len(self.columns)

    @property
    def is_real(self) -> bool:
        return self.inner.is_real

    @property
    def root_order(self) -> int:
        return self.inner.root_order

    def facts(self) -> Facts:
        inner, (n, count) = self._inner_facts.overlaps, self.shape
        assert inner is not None
        low = exact(0) if self._added else inner.low * self._ratio**2
        is_whole = not self._added and count == self.inner.shape[1]
        bound = exact(Fraction(count, n)) if is_whole else None
        return Facts(Overlaps(low, inner.high * self._ratio**2), exact(1), exact(1), bound, n)

    def own_gram(self) -> Table:
        return self.gram_on(list(range(self.shape[1])))

    def gram_on(self, columns: list[int]) -> Table:
        sources, last = self.columns[columns], self.inner.shape[1] - 1
        signs = np.where(sources > last, 0, self.signs[columns])
        factor = -self._ratio / self._inner_facts.least_norm
        gram = exact_gram(self.inner, np.minimum(sources, last).tolist())
        signed = gram.combine(np.outer(signs, signs), lambda x, sign: x * factor * sign)
        index = np.where(sources[:, None] == sources, len(signed.values), signed.index)
        return tabulate([*signed.values, 1], index)

    def _coordinates(self) -> Array:
        high, low, error = self._scaled_inner_gram()
        high, low = -high, -low
        np.fill_diagonal(high, 1)
        np.fill_diagonal(low, 0)
        rows, count = self.inner.shape
        whole = coordinates(Split(high, low, error), count - rows)
        padded = np.zeros(self.shape, dtype=whole.dtype)
        is_added = self.columns >= count
        padded[: len(whole), ~is_added] = whole[:, self.columns[~is_added]]
        padded[len(whole) + np.arange(self._added), is_added] = 1
        return np.asarray(padded * self.signs)

    def _scaled_inner_gram(self) -> Split:
        """The Gram matrix of `inner`, scaled to have `_ratio` on its diagonal."""
        inner, (rows, count) = self.inner, self.inner.shape
        factor = self._ratio / self._inner_facts.least_norm
        if not inner.has_core:
            return split_table(exact_gram(inner).map(lambda x: x * factor), self.is_real)
        values, table = inner.palette(range(count))
        row_scales, row_classes = classes_of(map(inner.row_scale, range(rows)))
        scales, classes = classes_of(map(inner.column_scale, range(count)))
        keys = np.array(np.broadcast_arrays(table, row_classes[:, None], classes)).reshape(3, -1)
        first, index = distinct(keys)
        with precision(192):
            balls = [
                enclosure(values[k]) * root_of(factor * (row_scales[r] * scales[c]))
                for k, r, c in keys[:, first].T
            ]
            return split_gram(split_balls(balls, index.reshape(inner.shape), self.is_real))

    def rearranged(self, order: Array, signs: Array, name: str) -> Matrix:
        return replace(self, columns=self.columns[order], signs=self.signs[order] * signs, name=name)

    def realify(self) -> Matrix:
        return real_form(self.own_gram(), f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        return with_unit_rows(self)

    def normalize_columns(self) -> Matrix:
        return self

    def to_json(self) -> dict[str, Json]:
        return {
            "matrix": matrix_to_json(self.inner),
            "columns": self.columns.tolist(),
            "signs": self.signs.tolist(),
        }

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        return cls(read(saved["matrix"], name), np.array(saved["columns"]), np.array(saved["signs"]), name)

    def complement(self) -> Matrix | None:
        is_plain = np.array_equal(self.columns * self.signs, np.arange(self.inner.shape[1]))
        return self.inner.normalize_columns() if is_plain and self.signs[0] == 1 else None


def naimark_complement(matrix: Matrix) -> Matrix:
    """The frame whose Gram matrix is a multiple of aI - A*A, where A·A* = aI."""
    facts, (rows, count), name = matrix.facts(), matrix.shape, f"Naimark complement of {matrix.name}"
    if facts.frame_bound is None:
        raise ExactCSError("only a tight frame has a Naimark complement, and this one is not tight")
    if rows == count:
        raise ExactCSError("the Naimark complement of a basis has no rows")
    if (structured := matrix.complement()) is not None:
        return structured.renamed(name)
    norms_are_equal = facts.least_norm == facts.greatest_norm
    if norms_are_equal and matrix.has_core:
        require_gram_size(count)
        return NaimarkMatrix(matrix, np.arange(count), np.ones(count, dtype=np.int64), name)
    factor = -1 / (facts.frame_bound - facts.least_norm) if norms_are_equal else -1
    gram = exact_gram(matrix).plus_identity(-facts.frame_bound).map(lambda x: x * factor)
    return verified_gram(gram, name)
