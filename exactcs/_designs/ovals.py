"""The search for an oval in any projective plane."""

import time
from numbers import Real

from exactcs._designs.design import Design
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError, brief


def search_for_oval(plane: Design, seconds: float) -> tuple[int, ...]:
    """Backtracking. Of the lines through a point of an oval, one is a tangent, and the others have one more.

    Sets of points are the bits of integers.
    """
    if isinstance(seconds, bool) or not isinstance(seconds, Real) or not seconds > 0:
        raise ExactCSError(f"seconds must be a positive number, not {brief(seconds)}")
    size, deadline = len(plane.blocks[0]), time.monotonic() + seconds
    is_plane = plane.is_pbd and len(plane.blocks) == len(plane.points) == size * size - size + 1
    if not is_plane or size < 3 or set(plane.block_sizes) != {size}:
        raise ExactCSError(f"an oval needs a projective plane, and {plane!r} is not one")
    lines = [sum(1 << x for x in block) for block in plane.blocks]
    through = [[lines[b] for b in plane._blocks_through(x)] for x in plane.points]

    def extend(arc: list[int], free: int) -> list[int] | None:
        """`free` has the points that are still to be tried."""
        while len(arc) < size:
            if time.monotonic() > deadline:
                raise NoConstructionError(f"found no oval in {seconds} seconds; there may be one")
            choices = [part for line in through[arc[0]] if (part := line & free)]
            if len(arc) + len(choices) < size:
                return None
            x = min(choices, key=int.bit_count).bit_length() - 1
            free ^= 1 << x
            if found := extend([*arc, x], free & ~_joined(through[x], arc)):
                return found
        return arc

    for x in reversed(plane.points):  # as the last point of the oval
        if found := extend([x], (1 << x) - 1):
            return tuple(sorted(found))
    raise CannotExistError("this plane has no oval, by an exhaustive search")


def _joined(lines: list[int], arc: list[int]) -> int:
    """The points of those lines that meet the arc."""
    members, covered = sum(1 << x for x in arc), 0
    for line in lines:
        covered |= line if line & members else 0
    return covered
