"""The kind "naimark": the complement of a tight frame, cut and padded (L42)."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from exactcs._checker.kernel.algebraic import positive_root
from exactcs._checker.kernel.certificate import MATRICES, Rule, parse_matrix
from exactcs._checker.kernel.matrix import Matrix, Ratio, rank_of
from exactcs._checker.kernel.numbers import Number, divide
from exactcs._checker.kernel.parsing import NATURAL, integer_in, list_of
from exactcs._checker.kernel.verdicts import require, well_formed
from exactcs._checker.kinds.known_by_gram import MAX_GRAM_COLUMNS, KnownByGram, semidefinite_rank

MAX_DROPPED = 48


def complemented_matrix(value: Any) -> Matrix:
    is_wrapper = isinstance(value, dict) and value.get("kind") in ("naimark", "scaled")
    well_formed(not is_wrapper, "a naimark or scaled matrix cannot stand within another")
    matrix = parse_matrix(value)
    well_formed(matrix.has_entries or isinstance(matrix, KnownByGram), "this kind has its own complement")
    return matrix


class Naimark(KnownByGram):
    """Column j is signs[j] times column sources[j] of the unit-norm complement of a tight frame.

    A source past the columns of that frame stands for a unit vector in a dimension of its own.
    """

    def __init__(self, matrix: Matrix, columns: list[int], signs: list[int]) -> None:
        self.inner, self.sources, self.signs = matrix, columns, signs
        self.kept = sorted(source for source in columns if source < matrix.columns)
        self.added = len(columns) - len(self.kept)
        self.height = matrix.columns - matrix.rows  # of the complement itself
        self.rows, self.columns = self.height + self.added, len(columns)
        well_formed(self.height > 0, "a complement needs more columns than rows")
        widest = max(self.columns, matrix.columns)
        well_formed(widest <= MAX_GRAM_COLUMNS, f"there are over {MAX_GRAM_COLUMNS} columns")
        well_formed(
            len(set(columns)) == len(columns) == len(signs), "each column is named once, and has a sign"
        )
        well_formed(all(signs), "a sign is 1 or -1")
        self.ratio = Fraction(matrix.rows, self.height)  # of its overlaps to those of the frame
        self.lemmas = ("L41", "L42", "L45")
        self.description = f"Naimark complement of a {matrix.description}"

    def verify(self) -> None:
        self.inner.verify()
        least, greatest = self.inner.norm_range()
        is_tight = self.inner.frame_bound() is not None
        require(is_tight and least == greatest, "this needs a tight frame with equal norms")
        if dropped := sorted(set(range(self.inner.columns)) - set(self.kept)):
            require(len(dropped) <= min(MAX_DROPPED, self.height - 1), "too many columns are left out")
            require(
                self.inner_rank(dropped) == len(dropped), "the columns that are left out are not independent"
            )
            self.require_extremes()

    def inner_rank(self, columns: list[int]) -> int:
        if isinstance(self.inner, KnownByGram):
            return semidefinite_rank(self.inner, columns)
        return rank_of([self.inner.core(j) for j in columns], self.inner.rows)

    def require_extremes(self) -> None:
        """Unless they are equal, the first column that is kept attains the least and the greatest overlap."""
        low, high = self.inner_overlaps
        unseen = [low, high] if low < high else []
        for j in self.kept[1:]:
            if not unseen:
                return
            overlap = self.inner.squared_product(self.kept[0], j) * self.inverse_norm * self.inverse_norm
            unseen = [extreme for extreme in unseen if not extreme.equals(overlap)]
        require(not unseen, "the first column that is kept misses the least or the greatest overlap")

    @cached_property
    def inner_overlaps(self) -> tuple[Ratio, Ratio]:
        return self.inner.overlap_range()

    @cached_property
    def inverse_norm(self) -> Number:
        """1 over the squared norm of each inner column."""
        return divide(1, self.inner.squared_norm(0))

    def entry(self, i: int, j: int) -> Number:
        if i == j or max(self.sources[i], self.sources[j]) >= self.inner.columns:
            return int(i == j)
        factor = -self.ratio * self.signs[i] * self.signs[j] * self.inverse_norm
        of_cores, scales = self.inner.product(self.sources[i], self.sources[j])
        return of_cores * factor * positive_root(scales)


NAIMARK_KEYS = {
    "matrix": complemented_matrix,
    "columns": list_of(NATURAL),
    "signs": list_of(integer_in(-1, 1)),
}
MATRICES["naimark"] = Rule(Naimark, NAIMARK_KEYS)
