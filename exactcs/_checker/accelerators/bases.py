"""The overlaps within a basis."""

from exactcs._checker.accelerators.entries import overlaps_of_entries
from exactcs._checker.claims.bases import has_overlap_above
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.entries import Entries


@accelerates(has_overlap_above, Entries, "L3", "L20")
def screened_against_leak(matrix: Entries, square: Rational) -> bool:
    """Counting 0 and the square among the overlaps rules out all between them from the start."""
    return not overlaps_of_entries(matrix, 0, square)[1].equals(square)
