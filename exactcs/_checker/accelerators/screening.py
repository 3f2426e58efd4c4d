"""The least and the greatest overlap, with most pairs ruled out by short estimates (L20)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import ceil, floor
from typing import Any

from exactcs._checker.kernel.matrix import Ratio
from exactcs._checker.kernel.numbers import Number, Rational, divide
from exactcs._checker.kernel.square_roots import enclose_root

OVERLAP_BITS = 64


class Overlap(Ratio):
    """A squared overlap, with its root times 2^OVERLAP_BITS between `low` and `high`."""

    def __init__(self, top: Number, bottom: Number = 1) -> None:
        self.top, self.bottom = top, bottom
        self.low, self.high = enclose_root(top, bottom, OVERLAP_BITS)

    def __lt__(self, other: Ratio) -> bool:
        if isinstance(other, Overlap) and (self.high < other.low or other.high < self.low):
            return self.high < other.low
        return bool(self.top < other.top) if self.bottom == other.bottom else super().__lt__(other)


class Extremes:
    """The least and the greatest of the squared overlaps offered so far. All lie from 0 to 1."""

    def __init__(self, *first: Number) -> None:
        self.least, self.greatest = Overlap(1), Overlap(0)
        for square in first:
            self.offer(square)

    def range(self) -> tuple[Ratio, Ratio]:
        return self.least, self.greatest

    def offer(self, top: Number, bottom: Number = 1) -> None:
        least, greatest = self.least, self.greatest
        are_integers = type(top) is type(bottom) is type(least.top) is type(greatest.top) is int
        if (
            are_integers
            and least.top * bottom <= top * least.bottom
            and top * greatest.bottom <= greatest.top * bottom
        ):
            return
        overlap = Overlap(top, bottom)
        self.least, self.greatest = min(least, overlap), max(greatest, overlap)

    def harmless(self, unit: Rational, error: int) -> tuple[int, int]:
        """The squared estimates from the first to below the second can change neither extreme."""
        scale = divide(unit, 2**OVERLAP_BITS)
        first = 0 if self.least.top == 0 else (ceil(self.least.high * scale) + error) ** 2
        is_one = self.greatest.top == self.greatest.bottom
        return first, 2**128 if is_one else max(floor(self.greatest.low * scale) - error, 0) ** 2

    def contenders(
        self,
        batches: Sequence[Sequence[int]],
        estimate: Callable[[int], list[int]],
        unit: Rational,
        error: int,
    ) -> Iterator[tuple[int, list[int]]]:
        """The k, and the items of batches[k], whose exact overlaps the caller must offer as it goes.

        estimate(k) has a square for each item. Its root is within `error` of `unit` times the overlap's.
        """
        ranges = [(min(squares), max(squares)) for squares in map(estimate, range(len(batches)))]
        for side, pick in enumerate((min, max)):  # the two likeliest first, as they rule out most others
            square, k = pick((pair[side], k) for k, pair in enumerate(ranges))
            first, stop = self.harmless(unit, error)
            if not first <= square < stop:
                yield k, [batches[k][estimate(k).index(square)]]
        if error == 0:
            return
        first, stop = self.harmless(unit, error)
        for k, (least, greatest) in enumerate(ranges):
            if least < first or greatest >= stop:
                items = zip(batches[k], estimate(k), strict=True)
                yield k, [item for item, square in items if not first <= square < stop]
                first, stop = self.harmless(unit, error)


def squared_moduli(real: Sequence[int], imaginary: Sequence[int]) -> list[int]:
    if not any(imaginary):
        return [a * a for a in real]
    return [a * a + b * b for a, b in zip(real, imaginary, strict=True)]


def at_most_twice(items: Iterable[Any]) -> list[Any]:
    """Enough of the items to give every pair that they give. The first stays first."""
    return [item for item, copies in Counter(items).items() for _ in range(min(copies, 2))]


def one_positive_value(values: Iterator[Number]) -> Number:
    """The frame bound, if these are the squared norms of orthogonal rows."""
    first = next(values)
    return first if first != 0 and all(x == first for x in values) else None
