"""The Desarguesian planes PG(2,q), labelled by a Singer cycle, and the ovals of any plane."""

from __future__ import annotations

import time
from functools import lru_cache
from itertools import product
from numbers import Real
from typing import TYPE_CHECKING, Literal

import numpy as np

from exactcs._designs.design import Design, within_limits
from exactcs._numbers.fields import UsersField, elements_in, finite_field, order_of
from exactcs._numbers.integers import factorise, prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array, frozen
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError, brief
from exactcs._support.existence import Existence, require

if TYPE_CHECKING:
    from galois import FieldArray


def projective_plane(order: int | UsersField) -> Design:
    """PG(2,q) for a prime power q: q² + q + 1 points, and as many blocks of size q + 1.

    Block i is `singer_difference_set(q)` plus i (Singer, 1938). Another order raises
    `CannotExistError` or `NoConstructionError`. In place of q, this and the functions beside it take a
    `galois.GF`, and `plane_coordinates` gives the points and lines over it.

    >>> projective_plane(4)
    <PBD with 21 points and 21 blocks of sizes [5]>
    """
    line = np.array(singer_difference_set(order), dtype=np.int32)
    v = len(_coordinates(_plane_order(order)))
    return Design(np.sort((line + np.arange(v, dtype=np.int32)[:, None]) % v, axis=1))


def singer_difference_set(order: int | UsersField) -> tuple[int, ...]:
    """q + 1 residues modulo q² + q + 1, of which every non-zero residue is a difference just once.

    >>> singer_difference_set(2)
    (0, 1, 3)
    """
    return tuple(np.flatnonzero(_coordinates(_plane_order(order))[:, 2] == 0).tolist())


def oval(
    order: int | UsersField | Design, kind: Literal["conic", "singer"] = "conic", *, seconds: float = 10
) -> tuple[int, ...]:
    """q + 1 points of `projective_plane(q)`, no three on a line.

    "conic" is the curve y² = xz, and "singer" is the negated Singer set (BCHO Example 11).

    Given any projective plane as a `Design`, it searches that for up to `seconds`, and returns positions in
    its `points`. If the time runs out, it raises `NoConstructionError`.

    >>> projective_plane(7).is_arc(oval(7))
    True
    """
    if isinstance(order, Design):
        if kind != "conic":
            raise ExactCSError("kind is for the order of a plane, and a Design is searched for any oval")
        return _search_for_oval(order, seconds)
    x, y, z = _coordinates(_plane_order(order)).T
    if kind == "singer":
        return tuple(sorted(-d % len(x) for d in singer_difference_set(order)))
    if kind != "conic":
        raise ExactCSError(f'kind must be "conic" or "singer", not {brief(kind)}')
    field = finite_field(_plane_order(order))
    return tuple(np.flatnonzero(field.multiply(y, y) == field.multiply(x, z)).tolist())


def hyperoval(order: int | UsersField) -> tuple[int, ...]:
    """q + 2 points of `projective_plane(q)`, no three on a line: a conic and its nucleus, for even q.

    >>> len(hyperoval(4))
    6
    """
    if _plane_order(order) % 2:
        require(Existence("no", "Bose's bound allows an arc only q + 1 points"), "a hyperoval for odd q")
    return tuple(sorted((*oval(order), 1)))  # point 1 is (0, 1, 0), where the tangents meet


def plane_exists(order: int) -> Existence:
    if prime_power(order):
        return Existence("yes", f"the projective plane PG(2,{order})")
    if order % 4 in (1, 2) and any(p % 4 == 3 and e % 2 for p, e in factorise(order)):
        return Existence("no", f"by the Bruck–Ryser theorem, as {order} is not a sum of two squares")
    if order == 10:
        return Existence("no", "by the computer search of Lam, Thiel and Swiercz (1989)")
    return Existence("unknown", f"{order} is not a prime power")


def plane_coordinates(field: int | UsersField) -> tuple[FieldArray, FieldArray]:
    """The points and the lines of `projective_plane(field)`, as rows of galois arrays over that field.

    Point x is in block b just when `points[x] @ lines[b]` is 0. Each row starts with a 1, after any zeros.
    The conic of `oval` is y² = xz in these coordinates, whichever polynomial defines the field.

    >>> points, lines = plane_coordinates(3)
    >>> points[list(oval(3))].tolist()
    [[1, 0, 0], [0, 0, 1], [1, 1, 1], [1, 2, 1]]
    """
    q = _plane_order(field)
    ours, points = finite_field(q), _coordinates(q)
    first, second = (np.roll(points, -step, axis=0) for step in singer_difference_set(q)[:2])
    turn, turn_back = [1, 2, 0], [2, 0, 1]
    lines = ours.subtract(
        ours.multiply(first[:, turn], second[:, turn_back]),
        ours.multiply(first[:, turn_back], second[:, turn]),
    )

    def normalised(rows: Array) -> Array:
        leading = rows[np.arange(len(rows)), (rows != 0).argmax(axis=1)]
        return ours.multiply(rows, ours.power(leading, -1)[:, None])

    theirs = elements_in(field)
    return theirs[normalised(points)], theirs[normalised(lines)]


def _plane_order(order: int | UsersField) -> int:
    q = integer("the order of a plane", order_of(order), 2)
    within_limits(q * q + q + 1, 0)
    require(plane_exists(q), f"a projective plane of order {q}")
    return q


@lru_cache(maxsize=16)
def _coordinates(q: int) -> Array:
    """Point i is x^i in GF(q)[x]/(x³ - cx² - bx - a), for the first cubic that reaches every point.

    The powers return to the constants after q² + q + 1 steps, and no sooner, just when they do.
    """
    field, elements = finite_field(q), np.arange(q)
    add, times = (f(elements[:, None], elements).tolist() for f in (field.add, field.multiply))
    for c, b, a in product(range(q), range(1, q), range(1, q)):
        by_a, by_b, by_c = times[a], times[b], times[c]
        points, x, y, z = [(1, 0, 0)], 0, 1, 0
        while y or z:
            points.append((x, y, z))
            x, y, z = by_a[z], add[x][by_b[z]], add[y][by_c[z]]
        if len(points) == q * q + q + 1:
            return frozen(np.array(points))
    raise AssertionError("every finite field has a primitive cubic")


def _search_for_oval(plane: Design, seconds: float) -> tuple[int, ...]:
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
