"""What the Gram matrix shows, and the bookkeeping that finds it without forming that matrix."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf, isqrt
from typing import TypeVar

import numpy as np

from exactcs._claims.gram import RankBetween
from exactcs._claims.theorem import Hypotheses
from exactcs._numbers.algebraic import Exact, embedded
from exactcs._numbers.cyclotomic import (
    Cyclotomic,
    exact,
    from_coefficients,
    imaginary_part,
    rational,
    real_part,
)
from exactcs._numbers.forms import simplified
from exactcs._support.arrays import Array

T = TypeVar("T")


@dataclass
class Overlaps:
    """The extremes of |<a, b>|² / (|a|²·|b|²) over the pairs of columns offered so far.

    Floats with proved error bounds rule pairs out. Only exact values are ever recorded.
    """

    low: Exact = field(default_factory=lambda: exact(1))
    high: Exact = field(default_factory=lambda: exact(0))
    closest: tuple[int, int] | None = None  # a pair of columns that attains `high`, where it is known
    _high_at_least: float = -inf
    _low_at_most: float = inf

    def offer(self, square: Exact, pair: tuple[int, int] | None = None) -> None:
        if square > self.high:
            self.high, self.closest = square, pair
        if self.low and square < self.low:
            self.low = square

    def simplified(self) -> "Overlaps":
        return Overlaps(simplified(self.low), simplified(self.high), self.closest)

    def most_shared(self, ones: int) -> int:
        """The greatest inner product, if every column consists of so many ones."""
        return isqrt(int(rational(embedded(self.high * ones**2))))

    def contenders(self, sizes: Array, error: float) -> Array:
        """Which of these magnitudes, each within `error`, the caller must offer. NaN marks no pair."""
        self._high_at_least = max(self._high_at_least, np.fmax.reduce(sizes, None, initial=-inf) - error)
        self._low_at_most = min(self._low_at_most, np.fmin.reduce(sizes, None, initial=inf) + error)
        chosen: Array = sizes >= self._high_at_least - 2 * error  # the second `error` covers roundoff here
        return chosen | (sizes <= self._low_at_most + 2 * error) if self.low else chosen


@dataclass(frozen=True)
class Facts:
    """Norms and overlaps are squared. `overlaps` is None if a column is zero, or if there is only one."""

    overlaps: Overlaps | None
    least_norm: Exact
    greatest_norm: Exact
    frame_bound: Exact | None
    rank: int
    zero_column: int | None = None
    rank_between: RankBetween | None = None  # if only bounds are proved. `rank` is then the upper one

    def frame_hypotheses(self, rows: int) -> Hypotheses:
        """What all the papers' theorems assume."""
        return [
            (self.least_norm == self.greatest_norm, "the columns differ in norm"),
            (self.rank == rows, "the columns do not span"),
        ]


def classes_of(values: Iterable[T]) -> tuple[list[T], Array]:
    """The distinct values, and the position of each value among them."""
    listed, position = list(values), dict[T, int]()
    identities = np.fromiter(map(id, listed), np.uint64)  # most objects are shared, and a hash may be slow
    _, firsts, object_of = np.unique(identities, return_index=True, return_inverse=True)
    classes = np.zeros(len(listed), dtype=np.int64)
    for at in np.sort(firsts).tolist():
        classes[at] = position.setdefault(listed[at], len(position))
    return list(position), classes[firsts[object_of]]


def squared_root_sum(order: int, coefficients: list[int], by_parts: bool = False) -> Cyclotomic:
    """|z|² for z = Σ coefficients[e]·ζ^e, or with `by_parts` the larger of (Re z)² and (Im z)²."""
    z = from_coefficients(order, coefficients)
    if by_parts:
        return max(real_part(z) ** 2, imaginary_part(z) ** 2)
    return z * from_coefficients(order, coefficients[:1] + coefficients[:0:-1])


def are_in_order(norm: int | Fraction, error: float) -> bool:
    """Whether floats with this error put overlaps in their exact order, and give 0 only for a true 0.

    The squared norms must be integers up to `norm`, and the squared products integers too. A squared overlap
    is then a fraction over two norms, so unequal overlaps are at least 1/(2·norm⁴) apart.
    """
    return 4 * norm**4 < 1 / error


def summation_error(terms: int) -> float:
    """Bounds the error in the magnitude of a float sum of rounded products whose sizes total at most 1.

    The classical bound is about 3·(terms + 8)·2^-53 for any order of summation; this leaves room.
    """
    return (terms + 16) * 2.0**-50
