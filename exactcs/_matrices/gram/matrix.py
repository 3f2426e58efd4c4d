"""The kind "gram"."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcs._claims.encoding import Json
from exactcs._matrices.facts import Facts, Overlaps
from exactcs._matrices.gram.base import KnownByGram
from exactcs._matrices.gram.floats import coordinates, split_table
from exactcs._matrices.gram.semidefinite import Spectrum, spectrum, spectrum_of_rank
from exactcs._matrices.gram.table import Table, require_gram_size, tabulate
from exactcs._matrices.matrix import Matrix, Reader
from exactcs._numbers.algebraic import Exact, embedded
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import root_of, root_of_unity
from exactcs._numbers.forms import simplified
from exactcs._numbers.integer_arrays import distinct
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError


@dataclass(frozen=True, eq=False)
class GramMatrix(KnownByGram):
    """Made by `verified_gram`."""

    tag = "gram"

    gram: Table
    spectrum: Spectrum
    name: str
    #: The frame that these columns were selected from, and their places there. It keeps their coordinates.
    taken_from: tuple[Matrix, list[int]] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self.spectrum.rank, len(self.gram)

    @property
    def is_real(self) -> bool:
        return all(value == value.conjugate() for value in self.gram.values)

    @property
    def root_order(self) -> int:
        return self.gram.root_order

    def own_gram(self) -> Table:
        return self.gram

    def origin(self) -> tuple[Matrix, list[int]]:
        return self.taken_from or super().origin()

    def entry_bits(self, columns: int) -> int:
        """Of the Gram matrix, if its entries might be rounded ones."""
        if 4 % self.root_order:
            return 1
        parts = (part for x in self.gram.values for part in embedded(x).terms.values())
        return max(max(map(abs, part.as_integer_ratio())) for part in parts).bit_length()

    def _norms(self) -> tuple[list[Exact], Array]:
        """The squared norms that occur, and the position in that list of each column's."""
        used, classes = np.unique(self.gram.index.diagonal(), return_inverse=True)
        return [simplified(self.gram.values[k]) for k in used], classes

    def facts(self) -> Facts:
        norms, classes = self._norms()
        zero = next((int(np.argmax(classes == k)) for k, norm in enumerate(norms) if not norm), None)
        overlaps = None
        if zero is None and len(classes) > 1:
            overlaps, (rows, columns) = Overlaps(), np.triu_indices(len(classes), 1)
            first, _ = distinct(np.array([self.gram.index[rows, columns], classes[rows], classes[columns]]))
            for i, j in zip(rows[first].tolist(), columns[first].tolist(), strict=True):
                square = self.gram[i, j] * self.gram[j, i]
                overlaps.offer(square / norms[classes[i]] / norms[classes[j]], (i, j))
            overlaps = overlaps.simplified()
        return Facts(overlaps, min(norms), max(norms), self.spectrum.frame_bound, self.spectrum.rank, zero)

    def _coordinates(self) -> Array:
        """Powers of 2 bring the norms near 1, and take them back without rounding."""
        if self.taken_from and self.taken_from[0].shape[0] == self.shape[0]:
            floats = self.taken_from[0].to_numpy()[:, self.taken_from[1]]
            if np.isrealobj(floats) == self.is_real:
                return floats
        norms, classes = self._norms()
        with precision(64):
            sizes = [float(root_of(norm).mid()) if norm else 1.0 for norm in norms]
        if not all(1e-100 < size < 1e100 for size in sizes):
            raise ExactCSError("the norm of a column is outside the range that floats can carry")
        shifts = np.ceil(np.log2(sizes) - 0.01).astype(np.int64)[classes]
        scaled = self.gram.combine(shifts[:, None] + shifts, lambda x, shift: x * Fraction(2) ** -shift)
        return np.asarray(coordinates(split_table(scaled, self.is_real), self.shape[0]) * 2.0**shifts)

    def rearranged(self, order: Array, signs: Array, name: str) -> Matrix:
        gram = self.gram.principal(order).combine(np.outer(signs, signs), lambda x, sign: x * sign)
        return GramMatrix(gram, self.spectrum, name)

    def realify(self) -> Matrix:
        return real_form(self.gram, f"real form of {self.name}")

    def normalize_rows(self) -> Matrix:
        return with_unit_rows(self)

    def normalize_columns(self) -> Matrix:
        norms, classes = self._norms()
        if not all(norms):
            raise ExactCSError(f"cannot normalise: column {self.facts().zero_column} is zero")
        factors = [1 / sqrt(norm) for norm in norms]
        pairs = [x * y for x in factors for y in factors]
        gram = self.gram.combine(classes[:, None] * len(norms) + classes, lambda x, pair: x * pairs[pair])
        return GramMatrix(gram, spectrum_of_rank(gram, self.shape[0]), f"{self.name}, columns normalised")

    def to_json(self) -> dict[str, Json]:
        return {"rank": self.spectrum.rank, "radicands": [], **self.gram.to_json()}

    @classmethod
    def from_json(cls, saved: dict[str, Json], name: str, read: Reader) -> Matrix:
        matrix = verified_gram(Table.from_json(saved), name)
        if matrix.spectrum.rank != saved["rank"]:
            raise ExactCSError(f"the Gram matrix has rank {matrix.spectrum.rank}, and not {saved['rank']}")
        return matrix


def verified_gram(gram: Table, name: str) -> GramMatrix:
    """The frame with this Gram matrix, which is proved to be one."""
    require_gram_size(len(gram))
    return GramMatrix(gram, spectrum(gram), name)


def real_form(gram: Table, name: str) -> GramMatrix:
    """Taking real forms respects products and adjoints (lemma L6), so it may be done to the Gram matrix."""
    require_gram_size(2 * len(gram))
    return verified_gram(real_form_of(gram), name)


def real_form_of(table: Table) -> Table:
    """Each a + ib becomes [[a, b], [-b, a]]."""
    parts: list[Exact] = []
    for z in table.values:
        real, imaginary = z + z.conjugate(), (z - z.conjugate()) * root_of_unity(4, 3)
        parts += [part * Fraction(1, 2) for part in (real, imaginary, -imaginary)]
    index = np.kron(3 * table.index, np.ones((2, 2), dtype=int)) + np.tile(
        [[0, 1], [2, 0]], table.index.shape
    )
    return tabulate(parts, index)


def with_unit_rows(matrix: KnownByGram) -> GramMatrix:
    """Only in a tight frame are the norms of the rows the same in every basis."""
    if (bound := matrix.facts().frame_bound) is None:
        raise ExactCSError("cannot normalise the rows: a Gram matrix fixes their norms only if it is tight")
    factor = 1 / bound
    return verified_gram(matrix.own_gram().map(lambda x: x * factor), f"{matrix.name}, rows normalised")
