"""The facts of a Naimark complement, from those of the frame (L42)."""

from fractions import Fraction

from exactcs._checker.accelerators.screening import Extremes
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.known_by_gram import KnownByGram
from exactcs._checker.kinds.naimark import Naimark


@accelerates(Matrix.overlap_range, Naimark, "L42")
def overlaps_of_complement(frame: Naimark) -> tuple[Ratio, Ratio]:
    found = Extremes(0) if frame.added else Extremes()
    for extreme in frame.inner_overlaps:
        found.offer(extreme.top * frame.ratio**2, extreme.bottom)
    return found.range()


@accelerates(KnownByGram.frame_bound, Naimark, "L42")
def frame_bound_of_complement(frame: Naimark) -> Number:
    is_whole = not frame.added and frame.columns == frame.inner.columns
    return Fraction(frame.columns, frame.rows) if is_whole else None


@accelerates(KnownByGram.rank, Naimark, "L42")
def rank_of_complement(frame: Naimark) -> int:
    return frame.rows
