"""From a start, or from random columns, to even rows and a small overlap."""

import numpy as np

from exactcs._constructions.pooling.starts import STARTS, Request
from exactcs._constructions.pooling.swaps import part_columns
from exactcs._support.arrays import Array
from exactcs._support.runs import offsets_of, places

_EFFORT = 6 * 10**6  # swaps, times the ones that a column meets
_NEARLY = 8  # a search is worth another round if at most one column in so many is still suspect


def constructed(request: Request, rng: np.random.Generator, haste: int = 1, rounds: int = 1) -> Array | None:
    """The rows of each column, from a design or a code."""
    for start in STARTS if request.passes_counting else ():
        if (supports := start(request)) is not None:
            supports = supports.copy()
            if not even_out(supports, request.rows, rng) or part(supports, request, rng, haste, rounds):
                return supports
    return None


def searched(request: Request, rng: np.random.Generator, rounds: int = 1) -> Array | None:
    """The rows of each column, from a random start."""
    trial = random_columns(request, rng)
    return trial if part(trial, request, rng, rounds=rounds) else None


def random_columns(request: Request, rng: np.random.Generator) -> Array:
    """Even rows, and no care for the overlap: rounds of random orders of the rows, dealt to the columns."""
    per_round = request.rows // request.weight
    rounds = np.tile(np.arange(request.rows), (-(-request.columns // per_round), 1))
    dealt = rng.permuted(rounds, axis=1)[:, : per_round * request.weight]
    supports = dealt.reshape(-1, request.weight)[: request.columns].copy()
    even_out(supports, request.rows, rng)
    return supports


def even_out(supports: Array, rows: int, rng: np.random.Generator) -> bool:
    """Move ones from the fullest rows to the emptiest, until sizes differ by at most 1. Says if any moved."""
    sizes = np.bincount(supports.ravel(), minlength=rows)
    size, larger = divmod(supports.size, rows)
    surplus = sizes - size
    surplus[np.argsort(-sizes, kind="stable")[:larger]] -= 1
    givers, takers = (np.repeat(np.arange(rows), np.maximum(side, 0)) for side in (surplus, -surplus))
    members = _members(supports, sizes)
    for giver, taker in zip(givers.tolist(), rng.permutation(takers).tolist(), strict=True):
        # The giver is the fuller, so some column has it and lacks the taker.
        columns = rng.permutation(members[giver, : sizes[giver]])
        j = next(j for j in columns if giver in supports[j] and taker not in supports[j])
        supports[j, supports[j] == giver] = taker
    return len(givers) > 0


def _members(supports: Array, sizes: Array) -> Array:
    at = np.argsort(supports.ravel(), kind="stable")
    members = np.zeros((len(sizes), sizes.max()), dtype=np.int64)
    members[supports.ravel()[at], places(offsets_of(sizes))] = at // supports.shape[1]
    return members


def part(
    supports: Array, request: Request, rng: np.random.Generator, haste: int = 1, rounds: int = 1
) -> bool:
    """Swap ones in place, and say whether that has reached the overlap."""
    sizes = np.bincount(supports.ravel(), minlength=request.rows)
    swaps = max(1, _EFFORT // (haste * request.weight * int(sizes.max())))
    members, state = _members(supports, sizes), rng.integers(2**63, size=1).astype(np.uint64)
    for _ in range(rounds):
        suspects = part_columns(supports, members, sizes, request.overlap, swaps, state)
        if not 0 < _NEARLY * suspects <= max(request.columns, _NEARLY**2):
            break
    return not suspects
