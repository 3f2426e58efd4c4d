"""What designs and plans share: lines that list each block's points, each point's blocks, or pairs."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from exactcs._files.grids import Line
from exactcs._support.errors import ExactCSError

Name = TypeVar("Name", bound=Hashable)
Partner = TypeVar("Partner")


def lone_lines(lines: Sequence[Iterable[Hashable]]) -> int:
    """How many of the first lines share nothing with any other, as a title or a header does."""
    counts = Counter(item for line in lines for item in set(line))
    return next((k for k, line in enumerate(lines) if any(counts[item] > 1 for item in line if item)), 0)


def require_pairs(lines: list[Line], what: str) -> None:
    for number, cells in lines:
        if len(cells) < 2 or not (cells[0] and cells[1]):
            raise ExactCSError(f"line {number} should have {what}")


def grouped(pairs: Iterable[tuple[Name, Partner]]) -> dict[Name, list[Partner]]:
    """The partners of each first item, in the order in which they come."""
    groups = defaultdict(list)
    for first, second in pairs:
        groups[first].append(second)
    return groups


def inverted(lists: Iterable[Iterable[Name]]) -> dict[Name, list[int]]:
    """For each item, the positions of the lists that have it."""
    return grouped((item, k) for k, items in enumerate(lists) for item in items)
