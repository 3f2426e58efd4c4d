"""Claims that are made on request: the frame bounds, and every overlap."""

from collections.abc import Iterator
from fractions import Fraction

from exactcs._claims import spelling
from exactcs._claims.claim import Claim, Ledger, Line, Section
from exactcs._numbers.algebraic import Exact

_MOST_SHOWN = 8


class FrameBounds(Claim):
    """The least and the greatest eigenvalue of A·A*."""

    tag, section, is_derived = "frame_bounds", Section.GRAM, False


class ExactFrameBounds(FrameBounds):
    reason = "orthogonal_rows"

    least: Exact
    greatest: Exact

    def line(self, ledger: Ledger) -> Line:
        return Line("frame bounds", f"{spelling.number(self.least)} and {spelling.number(self.greatest)}")


class EnclosedFrameBounds(FrameBounds):
    """Each has the two ends of an interval, which are decimals of 12 digits."""

    reason = "inertia"

    least: tuple[Fraction, ...]
    greatest: tuple[Fraction, ...]

    def line(self, ledger: Ledger) -> Line:
        least, greatest = (" to ".join(map(spelling.size, ends)) for ends in (self.least, self.greatest))
        return Line("frame bounds", f"{least}, and {greatest}")


class OverlapCounts(Claim):
    """The squared overlaps in rising order, and how many pairs of columns have each."""

    tag, section, is_derived = "overlaps", Section.GRAM, False

    squares: tuple[Exact, ...]
    pairs: tuple[int, ...]

    @classmethod
    def lines(cls, ledger: Ledger) -> Iterator[Line]:
        for claim in ledger.all(cls):
            shown = zip(claim.squares[:_MOST_SHOWN], claim.pairs, strict=False)
            for k, (square, pairs) in enumerate(shown):
                text = f"{pairs:,} pair{'s' * (pairs > 1)} at {spelling.root(square)}"
                yield Line("" if k else "overlaps", text)
            if (more := len(claim.pairs) - _MOST_SHOWN) > 0:
                yield Line("", f"and {more:,} greater")
