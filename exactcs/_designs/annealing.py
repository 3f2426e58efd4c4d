"""Local search for blocks of given sizes that cover every pair: Metropolis moves of one point at a time."""

from math import comb
from typing import Any

import numpy as np

from exactcs._designs.design import Design, from_sizes
from exactcs._support.arrays import Array
from exactcs._support.compile import compiled
from exactcs._support.runs import offsets_of, owners

_TEMPERATURE = 0.23
_STEPS_PER_CALL = 20_000  # compiled code cannot be interrupted, so it returns this often


def anneal(v: int, counts: dict[int, int], rng: np.random.Generator, steps: int) -> Design | None:
    """A PBD of this feasible type, or None if `steps` steps do not find one.

    Triples cannot change the parity of a point's degree, and other blocks hardly move among many triples.
    So when triples cover much of the graph, the other blocks are placed first and then kept still.
    """
    order = sorted(counts, key=lambda size: size == 3)
    sizes = np.repeat(order, [counts[size] for size in order])
    offsets = offsets_of(sizes)
    in_stages = 3 * counts.get(3, 0) >= 0.4 * comb(v, 2)
    still = len(sizes) - counts[3] if in_stages else 0
    place, cover = compiled(_place), compiled(_cover)
    while steps > 0:
        members = np.concatenate([rng.permutation(v)[:size] for size in sizes])
        stages: list[tuple[Any, tuple[Any, ...], int]] = [
            (cover, (offsets, members, v, still), 100 * v * v if still else 2 * v**4)
        ]
        if still:
            stages.insert(0, (place, (offsets, members, v, owners(offsets[: still + 1])), 200 * v * v))
        for kernel, arguments, allowed in stages:
            done, allowed = False, min(allowed, steps)
            while allowed > 0 and not done:
                randoms = rng.random((min(_STEPS_PER_CALL, allowed), 3))
                done = kernel(*arguments, randoms)
                allowed, steps = allowed - len(randoms), steps - len(randoms)
            if not done:
                break
        else:
            return from_sizes(sizes, members)
    return None


def _place(offsets: Array, members: Array, v: int, block_of: Array, randoms: Array) -> bool:
    """Move points of the blocks in `block_of` until they are a packing that leaves every degree even."""
    cover, odd = np.zeros((v, v), dtype=np.int64), np.full(v, (v - 1) % 2)
    faults = 0
    for i, b in enumerate(block_of):
        odd[members[i]] ^= (offsets[b + 1] - offsets[b] - 1) % 2
        for j in range(offsets[b], i):
            x, y = members[i], members[j]
            faults += cover[x, y] > 0
            cover[x, y] = cover[y, x] = cover[x, y] + 1
    faults += odd.sum()
    for where, what, luck in randoms:
        if faults == 0:
            break
        i, enters = int(where * len(block_of)), int(what * v)
        block, leaves = members[offsets[block_of[i]] : offsets[block_of[i] + 1]], members[i]
        flips = (len(block) - 1) % 2
        loss, repeated = flips * (2 - 2 * odd[leaves] - 2 * odd[enters]), False
        for z in block:
            repeated |= z == enters
            if z != leaves:
                loss += int(cover[z, enters] > 0) - int(cover[z, leaves] > 1)
        if repeated or luck > np.exp(-max(loss, 0) / _TEMPERATURE):
            continue
        for z in block:
            if z != leaves:
                cover[z, enters] = cover[enters, z] = cover[z, enters] + 1
                cover[z, leaves] = cover[leaves, z] = cover[z, leaves] - 1
        odd[leaves] ^= flips
        odd[enters] ^= flips
        members[i] = enters
        faults += loss
    return bool(faults == 0)


def _cover(offsets: Array, members: Array, v: int, still: int, randoms: Array) -> bool:
    """Move points of all but the first `still` blocks until every pair is covered.

    A step draws an uncovered pair, and proposes the move that covers it and uncovers the fewest others.
    """
    n = len(offsets) - 1
    cover = np.zeros((v, v), dtype=np.int64)
    through, replication = np.zeros((v, n), dtype=np.int64), np.zeros(v, dtype=np.int64)
    for b in range(n):
        for x in members[offsets[b] : offsets[b + 1]]:
            through[x, replication[x]] = b
            replication[x] += b >= still
            for y in members[offsets[b] : offsets[b + 1]]:
                cover[x, y] += 1
    # Every uncovered pair is listed once. A pair that has been covered since is dropped when it is drawn.
    pending = [(x, y) for x in range(v) for y in range(x) if cover[x, y] == 0]
    is_pending = cover == 0
    for which, tie, luck in randoms:
        while True:
            if not pending:
                return True
            at = int(which * len(pending))
            x, y = pending[at]
            if cover[x, y] == 0:
                break
            pending[at] = pending[-1]
            pending.pop()
            is_pending[x, y] = is_pending[y, x] = False
        best, block, place, enters = np.inf, -1, -1, -1
        for stays, other in ((x, y), (y, x)):
            for b in through[stays, : replication[stays]]:
                for i in range(offsets[b], offsets[b + 1]):
                    if members[i] != stays:
                        loss = tie * (i + 1) * 7919 % 1  # a random fraction breaks ties
                        for j in range(offsets[b], offsets[b + 1]):
                            if j != i:
                                z = members[j]
                                loss += int(cover[members[i], z] == 1) - int(cover[other, z] == 0)
                        if loss < best:
                            best, block, place, enters = loss, b, i, other
        if block < 0 or luck > np.exp(-max(np.floor(best), 0) / _TEMPERATURE):
            continue
        leaves, members[place] = members[place], enters
        for z in members[offsets[block] : offsets[block + 1]]:
            if z != enters:
                cover[z, enters] = cover[enters, z] = cover[z, enters] + 1
                cover[z, leaves] = cover[leaves, z] = cover[z, leaves] - 1
                if cover[z, leaves] == 0 and not is_pending[z, leaves]:
                    is_pending[z, leaves] = is_pending[leaves, z] = True
                    pending.append((z, leaves))
        through[enters, replication[enters]] = block
        replication[enters] += 1
        replication[leaves] -= 1
        for i in range(replication[leaves]):
            if through[leaves, i] == block:
                through[leaves, i] = through[leaves, replication[leaves]]
    return False
