"""Frames of full row rank that are known by their Gram matrix G = A* A, and so have no entries (L41)."""

from collections.abc import Sequence
from fractions import Fraction

from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.surds import Surd, embedded, surd
from exactcs._checker.kernel.verdicts import require

MAX_GRAM_COLUMNS = 2048


class KnownByGram(Matrix):
    """A kind gives `entry`, in place of a core and its scales."""

    has_entries = False
    rounding = "2^-49 of each inner product, over the two norms"  # L43 shows that this does no more harm

    def entry(self, i: int, j: int) -> Surd:
        """Of G."""
        raise NotImplementedError

    def product(self, i: int, j: int) -> list[tuple[Number, Number]]:
        return self.entry(i, j).pairs()

    def squared_product(self, i: int, j: int) -> Number:
        return embedded((self.entry(i, j) * self.entry(j, i)).pairs())

    def squared_norm(self, j: int) -> Number:
        return embedded(self.product(j, j))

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
        return GramEquations(self)


class GramEquations(Matrix):
    """G as a matrix with entries. It has the null space of A."""

    def __init__(self, frame: KnownByGram) -> None:
        self.frame, self.rows, self.columns = frame, frame.columns, frame.columns

    def core(self, j: int) -> Vector:
        return non_zeros((i, embedded(self.frame.product(i, j))) for i in range(self.rows))


@replaceable
def semidefinite_rank(frame: KnownByGram, columns: Sequence[int]) -> int:
    """The rank of G on these columns, where it must be positive semidefinite. By Schur complements."""
    upper, rank = [[frame.entry(i, j) for j in columns[k:]] for k, i in enumerate(columns)], 0
    while upper:
        (pivot, *edge), *upper = upper
        if (sign := pivot.sign()) <= 0:
            row_is_zero = sign == 0 and all((x * x.conjugate()).sign() == 0 for x in edge)
            require(row_is_zero, "the Gram matrix is not positive semidefinite")
            continue
        rank, minus_inverse = rank + 1, pivot.reciprocal() * surd(-1)
        for k, x in enumerate(edge):
            factor = x.conjugate() * minus_inverse
            upper[k] = [y + factor * z for y, z in zip(upper[k], edge[k:], strict=True)]
    return rank
