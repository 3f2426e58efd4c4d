"""Frames of full row rank that are known by their Gram matrix G = A* A, and so have no entries (L41)."""

from collections.abc import Sequence
from fractions import Fraction

from exactcs._checker.kernel.gauss_sums import Embedded
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kernel.numbers import Number, divide
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.verdicts import require

MAX_GRAM_COLUMNS = 2048


class KnownByGram(Matrix):
    """A kind gives `entry`, in place of a core and its scales."""

    has_entries = False
    rounding = "2^-49 of each inner product, over the two norms"  # L43 shows that this does no more harm

    def entry(self, i: int, j: int) -> Number:
        """Of G."""
        raise NotImplementedError

    def product(self, i: int, j: int) -> tuple[Number, Number]:
        return self.entry(i, j), 1

    def squared_norm(self, j: int) -> Number:
        return self.entry(j, j)

    @replaceable
    def frame_bound(self) -> Number:
        """The n eigenvalues of A A* are equal just when their squares sum to the trace squared over n."""
        span = range(self.columns)
        trace = sum(self.squared_norm(j) for j in span)
        squares = sum(self.squared_product(i, j) for i in span for j in span)
        return trace * Fraction(1, self.rows) if self.rows * squares == trace * trace else None

    @replaceable
    def rank(self) -> int:
        return semidefinite_rank(self, range(self.columns))

    def equations(self) -> Matrix:
        """G has the null space of A."""
        return Embedded(self.columns, self.columns, self.entry)


@replaceable
def semidefinite_rank(frame: KnownByGram, columns: Sequence[int]) -> int:
    """The rank of G on these columns, where it must be positive semidefinite. By Schur complements."""
    upper, rank = [[frame.entry(i, j) for j in columns[k:]] for k, i in enumerate(columns)], 0
    while upper:
        (pivot, *edge), *upper = upper
        if pivot <= 0:
            require(pivot == 0 and not any(edge), "the Gram matrix is not positive semidefinite")
            continue
        rank, minus_inverse = rank + 1, divide(-1, pivot)
        for k, x in enumerate(edge):
            factor = x.conjugate() * minus_inverse
            upper[k] = [y + factor * z for y, z in zip(upper[k], edge[k:], strict=True)]
    return rank
