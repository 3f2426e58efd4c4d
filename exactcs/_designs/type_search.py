"""Pairwise balanced designs with a given number of blocks of each size."""

from collections.abc import Mapping
from math import comb

import numpy as np

from exactcs._designs.annealing import anneal
from exactcs._designs.block_types import pair_count, points_for
from exactcs._designs.design import MAX_INCIDENCES, MAX_POINTS, Design, blocks_of
from exactcs._designs.planes import hyperoval, oval, projective_plane
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._support.arguments import integer
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError, brief
from exactcs._support.existence import require

MAX_SEARCH_POINTS = 200
_ARC_TRIES = 200


def pbd_of_type(counts: Mapping[int, int], *, seed: int = 0, steps: int = 2_000_000) -> Design:
    """A verified PBD with `counts[s]` blocks of each size s, the same for the same seed.

    The number of pairs fixes v. A type that counting rules out raises `CannotExistError`. A Steiner system,
    or one less an arc, comes from the catalogue. Otherwise, for v ≤ 200, a local search tries `steps` moves
    of one point, which suits types with many triples. If that fails the design may still exist, and this
    raises `NoConstructionError`.

    >>> pbd_of_type({3: 80, 4: 10})
    <PBD with 25 points and 90 blocks of sizes [3, 4]>
    """
    if not isinstance(counts, Mapping):
        raise ExactCSError(f"counts must map block sizes to numbers of blocks, not {brief(counts)}")
    given = {
        integer("a block size", size, 2, MAX_POINTS): integer("a number of blocks", count, 0, MAX_INCIDENCES)
        for size, count in counts.items()
    }
    counts = {size: count for size, count in sorted(given.items()) if count}
    if not counts:
        raise ExactCSError("counts must ask for at least one block")
    rng, steps = np.random.default_rng(integer("seed", seed, 0)), integer("steps", steps, 0)
    v, what = points_for(pair_count(counts)), f"a PBD of type {brief(counts)}"
    if comb(v, 2) != pair_count(counts):
        raise CannotExistError(f"{what} cannot exist: its {pair_count(counts)} pairs are not v(v − 1)/2")
    if len(counts) == 1 and (existence := steiner_system_exists(v, min(counts))).answer != "unknown":
        require(existence, what)
        return steiner_system(v, min(counts))
    if theorem := _obstruction(v, counts):
        raise CannotExistError(f"{what} cannot exist: {theorem}")
    if design := _less_an_arc(v, counts, rng):
        return design
    if v > MAX_SEARCH_POINTS:
        raise NoConstructionError(f"{what} has {v} points, and the search is limited to {MAX_SEARCH_POINTS}")
    if design := anneal(v, counts, rng, steps):
        return design
    raise NoConstructionError(f"{steps} steps of search did not find {what}, which may still exist")


def _less_an_arc(v: int, counts: dict[int, int], rng: np.random.Generator) -> Design | None:
    """An S(2,k,v+d) less d points, no three in a block, if that has the type (as in BCHO Example 11)."""
    k = max(counts)
    d = points_for(sum(counts.values()) * comb(k, 2)) - v
    tangents = d * ((v + d - 1) // (k - 1) - d + 1)
    wanted = {k - 2: comb(d, 2), k - 1: tangents, k: counts[k]}
    if d < 1 or counts != {size: count for size, count in wanted.items() if count}:
        return None
    if steiner_system_exists(v + d, k).answer != "yes":
        return None
    if v + d == k * k - k + 1:
        arc = hyperoval(k - 1) if k % 2 else oval(k - 1)
        return projective_plane(k - 1).delete_points(arc[:d]) if d <= len(arc) else None
    system = steiner_system(v + d, k)
    for _ in range(_ARC_TRIES):
        if points := _random_arc(system, d, rng):
            return system.delete_points(points)
    return None


def _random_arc(design: Design, size: int, rng: np.random.Generator) -> list[int] | None:
    """`size` points with no three in a block, chosen greedily, or None if the choice gets stuck."""
    blocks = blocks_of(design)
    met, allowed = np.zeros(len(blocks), dtype=bool), np.ones(len(design.points), dtype=bool)
    arc: list[int] = []
    while len(arc) < size and allowed.any():
        arc.append(x := int(rng.choice(np.flatnonzero(allowed))))
        through = design._blocks_through(x)
        allowed[x] = allowed[blocks[through[met[through]]]] = False
        met[through] = True
    return arc if len(arc) == size else None


def _obstruction(v: int, counts: dict[int, int]) -> str | None:
    """Why no PBD on v points has this type of two or more blocks, if counting shows it."""
    if sum(counts.values()) < v:
        return f"by the de Bruijn–Erdős theorem, {v} points need at least as many blocks"
    if max(counts) * (min(counts) - 1) >= v:
        return f"the blocks that join a point to a block of size {max(counts)} need more than {v} points"
    for modulus in (size - 1 for size in counts):
        others = sum(size * count for size, count in counts.items() if (size - 1) % modulus)
        if (v - 1) % modulus and others < v:
            return f"each point needs a block whose size is not 1 mod {modulus}, and there are too few"
    return _replication_obstruction(v, counts) if v <= MAX_SEARCH_POINTS else None


def _replication_obstruction(v: int, counts: dict[int, int]) -> str | None:
    """Why the blocks cannot be shared out so that each point meets v − 1 others, if their sizes show it."""
    incidences = sum(size * count for size, count in counts.items())
    # Bit r of ways[d] is set if r of the blocks, through one point, can join it to d others.
    ways = [1] + [0] * (v - 1)
    for size, count in counts.items():
        for _ in range(min(count, (v - 1) // (size - 1))):
            ways = [w | (ways[d - size + 1] << 1 if d >= size - 1 else 0) for d, w in enumerate(ways)]
    replications = [r for r in range(v) if ways[-1] >> r & 1]
    if not replications:
        return f"no choice of its blocks joins a point to exactly {v - 1} others"
    if not v * replications[0] <= incidences <= v * replications[-1]:
        return f"the replication numbers that a point can have do not let {v} of them sum to {incidences}"
    return None
