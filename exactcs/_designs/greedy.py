"""Random greedy packings (BO §4.2)."""

from collections.abc import Iterable

import numpy as np

from exactcs._designs.design import Design, from_sizes
from exactcs._support.arguments import integer, listed
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, NoConstructionError

MAX_GREEDY_POINTS = 1000
_DEAD_ENDS = 200  # at one point and one size, before that point is given up


def greedy_packing(v: int, block_sizes: int | Iterable[int], *, seed: int = 0) -> Design:
    """A verified packing on v points with blocks of the given sizes, the same for the same seed.

    Blocks are added at random, the largest size first, until a short backtracking search finds no more.
    This is the one-block-at-a-time form of the nibble of BO §4.2. Points with the most uncovered pairs go
    first, which keeps replication numbers close. No density is promised. If a point ends up in no block,
    as it must when v is barely above the sizes, this raises `NoConstructionError`.

    >>> packing = greedy_packing(50, [4, 5], seed=1)
    >>> len(packing.points), set(packing.block_sizes)
    (50, {4, 5})
    """
    v = integer("v", v, 2, MAX_GREEDY_POINTS)
    given = listed("block_sizes", block_sizes) if isinstance(block_sizes, Iterable) else [block_sizes]
    sizes = sorted({integer("a block size", size, 2, v) for size in given}, reverse=True)
    if not sizes:
        raise ExactCSError("block_sizes must have at least one size")
    rng = np.random.default_rng(integer("seed", seed, 0))
    free, degrees, blocks = ~np.eye(v, dtype=bool), np.full(v, v - 1), []
    for size in sizes:
        live = np.ones(v, dtype=bool)
        while live.any():
            ranked = np.argsort(-degrees - rng.random(v))
            ranked = ranked[live[ranked]]
            x = ranked[0]
            block = _clique(free, ranked[free[x, ranked]], size - 1)
            if block is None:
                live[x] = False
            else:
                points = np.array([x, *block])
                free[points[:, None], points] = False
                degrees[points] -= size - 1
                blocks.append(points)
    if unused := np.count_nonzero(degrees == v - 1):
        raise NoConstructionError(f"the greedy packing leaves {unused} of the {v} points in no block")
    return from_sizes(np.array([len(block) for block in blocks]), np.concatenate(blocks), packing=True)


def _clique(free: Array, candidates: Array, size: int) -> list[int] | None:
    """The first `size` candidates with no covered pair among them, if a short search finds them."""
    chosen: list[int] = []
    untried, dead_ends = [candidates], 0
    while len(chosen) < size:
        rest = untried[-1]
        if len(chosen) + len(rest) >= size:
            chosen.append(rest[0])
            untried[-1] = rest[1:]
            untried.append(rest[free[rest[0], rest]])
        elif not chosen or dead_ends == _DEAD_ENDS:
            return None
        else:
            chosen.pop()
            untried.pop()
            dead_ends += 1
    return chosen
