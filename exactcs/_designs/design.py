"""Pairwise balanced designs and packings."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from itertools import chain, pairwise
from os import PathLike
from typing import Any

import numpy as np

from exactcs._support.arguments import integer, listed
from exactcs._support.arrays import Array, frozen
from exactcs._support.compile import compiled
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.existence import Existence
from exactcs._support.runs import offsets_of, owners

MAX_POINTS = 70_000
MAX_INCIDENCES = 20_000_000
_COMPILE_ABOVE = 4_000_000  # pairs of points: below this, loading the compiler costs more than it saves
TOO_LARGE = Existence("unknown", f"past the limit of {MAX_POINTS} points or {MAX_INCIDENCES} incidences")


class Design:
    """An immutable, verified pairwise balanced design: every two points lie in exactly one block.

    With `packing=True`, at most one. Points may have any names of one kind, and are numbered
    0..v-1 in sorted order; `labels` keeps the names. Blocks keep their order. A block may have a
    single point. Verification visits each pair of each block once.

    >>> triangle = Design([("a", "b"), ("b", "c"), ("a", "c")])
    >>> triangle.blocks, triangle.replication_numbers
    (((0, 1), (1, 2), (0, 2)), (2, 2, 2))
    """

    # Block b is _members[_offsets[b]:_offsets[b + 1]], in increasing order.
    _offsets: Array
    _members: Array
    # Point x is in the blocks _through[_point_offsets[x]:_point_offsets[x + 1]], in increasing order.
    _point_offsets: Array
    _through: Array
    _labels: Sequence[Hashable]

    def __init__(self, blocks: Iterable[Iterable[Hashable]], *, packing: bool = False) -> None:
        if isinstance(blocks, str | PathLike):
            raise ExactCSError("blocks must be a collection of blocks; read_design reads a file")
        if isinstance(blocks, np.ndarray) and blocks.ndim == 2 and blocks.dtype.kind in "iu":
            self._verify(np.full(len(blocks), blocks.shape[1]), blocks.ravel(), packing)
        else:
            lists = [listed(f"block {b}", block) for b, block in enumerate(listed("blocks", blocks))]
            self._verify(np.array([len(block) for block in lists]), list(chain(*lists)), packing)

    def _verify(self, sizes: Array, names: Array | list[Any], packing: bool) -> None:
        if len(sizes) == 0:
            raise ExactCSError("a design needs at least one block")
        if sizes.min() == 0:
            raise ExactCSError(f"block {sizes.argmin()} is empty (blocks are counted from 0)")
        within_limits(0, len(names))
        labels, members = _number(names)
        v = len(labels)
        within_limits(v, 0)
        offsets = offsets_of(sizes)
        block_of = owners(offsets)
        steps = np.diff(members)
        steps[offsets[1:-1] - 1] = 1
        if np.any(steps <= 0):
            keys = np.sort(block_of * v + members)
            members = (keys % v).astype(np.int32)
            if len(twice := np.flatnonzero(keys[1:] == keys[:-1])):
                at = twice[0]
                raise ExactCSError(f"point {brief(labels[members[at]])} is twice in block {block_of[at]}")
        by_point = np.argsort(members.astype(np.min_scalar_type(v)), kind="stable")
        self.__dict__.update(
            _offsets=frozen(offsets),
            _members=frozen(members),
            _point_offsets=frozen(offsets_of(np.bincount(members))),
            _through=frozen(block_of[by_point]),
            _labels=labels,
        )
        self._refuse_repeated_pair(by_point)
        if not (packing or self.is_pbd):
            self._refuse_uncovered_pair()

    def _refuse_repeated_pair(self, by_point: Array) -> None:
        arrays = (self._point_offsets, by_point + 1, self._offsets[self._through + 1], self._members)
        seen = np.full(len(self.points), -1, dtype=np.int32)
        if self._pair_count > _COMPILE_ABOVE:
            x, y = compiled(_repeated_pair)(*(a.astype(np.uint32) for a in arrays), seen)
        else:
            x, y = _repeated_pair(*(a.tolist() for a in (*arrays, seen)))
        if x >= 0:
            first, second = np.intersect1d(self._blocks_through(x), self._blocks_through(y))[:2]
            shown = [brief([self._labels[p] for p in self._block(b)]) for b in (first, second)]
            raise ExactCSError(
                f"the pair {self._pair(x, y)} is in both block {first} = {shown[0]} and "
                f"block {second} = {shown[1]} (blocks are counted from 0)"
            )

    def _refuse_uncovered_pair(self) -> None:
        met = np.add.reduceat(np.diff(self._offsets)[self._through] - 1, self._point_offsets[:-1])
        x = int(np.argmax(met < len(self.points) - 1))
        neighbours = np.concatenate([self._block(b) for b in self._blocks_through(x)])
        y = np.setdiff1d(np.arange(len(self.points)), neighbours)[0]
        raise ExactCSError(
            f"the pair {self._pair(x, y)} is in no block, so this is not a pairwise balanced design; "
            "it is a valid packing, which packing=True (--packing) accepts"
        )

    def _pair(self, x: int, y: int) -> str:
        return f"{{{brief(self._labels[x])}, {brief(self._labels[y])}}}"

    def _block(self, b: int) -> Array:
        return self._members[self._offsets[b] : self._offsets[b + 1]]

    def _blocks_through(self, x: int) -> Array:
        return self._through[self._point_offsets[x] : self._point_offsets[x + 1]]

    @property
    def _pair_count(self) -> int:
        sizes = np.diff(self._offsets)
        return int(sizes @ (sizes - 1)) // 2

    @property
    def points(self) -> range:
        """The numbers of the points, from 0."""
        return range(len(self._labels))

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The name that each point was given, or its name in the design that this one was cut from."""
        return tuple(self._labels)

    @cached_property
    def blocks(self) -> tuple[tuple[int, ...], ...]:
        """The points of each block, by number."""
        members = np.arange(len(self.points)).astype(object)[self._members].tolist()  # shares the ints
        return tuple(tuple(members[a:b]) for a, b in pairwise(self._offsets.tolist()))

    @property
    def block_sizes(self) -> tuple[int, ...]:
        """The size of each block."""
        return tuple(np.diff(self._offsets).tolist())

    @property
    def replication_numbers(self) -> tuple[int, ...]:
        """The number of blocks through each point."""
        return tuple(np.diff(self._point_offsets).tolist())

    @property
    def is_pbd(self) -> bool:
        """Whether every pair of points is covered."""
        v = len(self.points)
        return self._pair_count == v * (v - 1) // 2

    def is_arc(self, points: Iterable[int]) -> bool:
        """Whether no block holds three of `points`."""
        return bool(self._counts(_chosen("point", points, len(self.points))).max() <= 2)

    def delete_points(self, points: Iterable[int]) -> Design:
        """The design on the other points, renumbered in order. Blocks left empty are dropped.

        Points are given by their numbers from 0, and not by their names: for those, use `labels.index`.
        """
        kept = ~_chosen("point", points, len(self.points))
        if not kept.any():
            raise ExactCSError("this would delete every point of the design")
        sizes = self._counts(kept)
        smaller = from_sizes(sizes[sizes > 0], self._members[kept[self._members]], packing=True)
        smaller.__dict__["_labels"] = [self._labels[x] for x in np.flatnonzero(kept).tolist()]
        return smaller

    def delete_blocks(self, blocks: Iterable[int]) -> Design:
        """The design without the blocks at these positions, and without every point on them."""
        chosen = _chosen("block", blocks, len(self._offsets) - 1)
        return self.delete_points(np.unique(self._members[chosen[owners(self._offsets)]]))

    def _counts(self, chosen: Array) -> Array:
        return np.add.reduceat(chosen[self._members].astype(np.int64), self._offsets[:-1])

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Design is immutable")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Design)
            and np.array_equal(self._offsets, other._offsets)
            and np.array_equal(self._members, other._members)
        )

    def __hash__(self) -> int:
        return hash(self._members.tobytes())

    def __repr__(self) -> str:
        kind, sizes = "PBD" if self.is_pbd else "packing", sorted(set(self.block_sizes))
        return f"<{kind} with {len(self.points)} points and {len(self._offsets) - 1} blocks of sizes {sizes}>"


def from_sizes(sizes: Array, members: Array, *, packing: bool = False) -> Design:
    """A verified design from its block sizes and all its blocks' points, end to end."""
    design = Design.__new__(Design)
    design._verify(sizes, members, packing)
    return design


def require_design(design: object) -> None:
    if not isinstance(design, Design):
        raise ExactCSError(f"design must be a Design, such as Design(blocks), not a {type(design).__name__}")


def within_limits(points: int, incidences: int) -> None:
    """Refuse a design that is too large. Constructions call this before they allocate."""
    if points > MAX_POINTS:
        raise ExactCSError(f"a design with {brief(points)} points is past the limit of {MAX_POINTS}")
    if incidences > MAX_INCIDENCES:
        raise ExactCSError(
            f"a design whose block sizes sum to {brief(incidences)} is past the limit of {MAX_INCIDENCES}"
        )


def _number(names: Array | list[Any]) -> tuple[Sequence[Hashable], Array]:
    """The distinct names in order, and each name's position among them."""
    if isinstance(names, np.ndarray):
        if names.min() >= 0 and names.max() < MAX_POINTS:
            members = names.astype(np.int32)
            if np.bincount(members).all():
                return range(members.max() + 1), members
        labels, positions = np.unique(names, return_inverse=True)
        return labels.tolist(), positions.astype(np.int32)
    for kind in set(map(type, names)):
        if issubclass(kind, bool | float | complex | np.bool_ | np.inexact | type(None)):
            raise ExactCSError(f"points must be integers, strings or tuples, not of type {kind.__name__}")
    try:
        distinct = sorted(name.item() if isinstance(name, np.generic) else name for name in set(names))
    except TypeError as error:
        raise ExactCSError(f"points must be integers, strings or tuples, all of one kind: {error}") from None
    position = {name: x for x, name in enumerate(distinct)}
    return distinct, np.fromiter(map(position.__getitem__, names), np.int32, len(names))


def _chosen(what: str, indices: Iterable[int], count: int) -> Array:
    chosen = np.zeros(count, dtype=bool)
    chosen[[integer(f"a {what}", i, 0, count - 1) for i in listed(f"{what}s", indices)]] = True
    return chosen


def _repeated_pair(offsets: Any, starts: Any, block_ends: Any, members: Any, seen: Any) -> tuple[int, int]:
    """Two points that share two blocks, or (-1, -1). Runs both interpreted and compiled."""
    for x in range(len(seen)):
        for incidence in range(offsets[x], offsets[x + 1]):
            for later in range(starts[incidence], block_ends[incidence]):
                y = members[later]
                if seen[y] == x:
                    return x, int(y)
                seen[y] = x
    return -1, -1


def blocks_of(design: Design) -> Array:
    """One row per block, each in increasing order, if the blocks have one size."""
    return design._members.reshape(len(design._offsets) - 1, -1)


def fits(points: int, incidences: int) -> bool:
    return points <= MAX_POINTS and incidences <= MAX_INCIDENCES
