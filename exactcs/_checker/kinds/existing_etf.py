"""Equiangular tight frames that are only proved to exist (L70)."""

from fractions import Fraction
from typing import NoReturn

from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.verdicts import Rejected


class ExistingEtf(Matrix):
    """An ETF with unit columns, or its Naimark complement. A kind's `verify` proves that there is one.

    No inner product is known exactly, so only what holds of every ETF of this shape can be proved.
    """

    has_entries = False
    rounding = "2^-49 of each inner product, over the two norms"  # as in L43

    def __init__(self, rows: int, columns: int, complement: bool, lemma: str) -> None:
        self.lemmas = ("L70", lemma, "L42") if complement else ("L70", lemma)
        self.rows, self.columns = columns - rows if complement else rows, columns
        self.factor = Fraction(-rows, columns - rows) if complement else 1  # on the inner products (L42)

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        """For i < j, a (c, r) with c * sqrt(r) within 2^-80 of the inner product, before any complement."""
        raise NotImplementedError

    def near_product(self, i: int, j: int) -> tuple[Number, Number]:
        if i == j:
            return 1, 1
        c, r = self.near_overlap(i, j)
        return c * self.factor, r

    def squared_norm(self, j: int) -> Number:
        return 1

    def overlap_range(self) -> tuple[Ratio, Ratio]:
        welch = Ratio(self.columns - self.rows, self.rows * (self.columns - 1))
        return welch, welch

    def frame_bound(self) -> Number:
        return Fraction(self.columns, self.rows)

    def rank(self) -> int:
        return self.rows

    def unknown(self, *_: int, **__: int) -> NoReturn:
        raise Rejected("this needs exact entries or inner products, and the frame is only proved to exist")

    core = product = equations = unknown
