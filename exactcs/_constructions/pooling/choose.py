"""The pooling design of least overlap for a shape, or of fewest rows for a guarantee."""

from bisect import bisect_left
from dataclasses import replace
from functools import cache
from math import comb

import numpy as np

from exactcs._constructions.pooling.pairs import constructed, part, random_columns, searched
from exactcs._constructions.pooling.starts import Request
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.sparse.matrix import MAX_NONZEROS
from exactcs._support.arrays import Array
from exactcs._support.errors import CannotExistError, ExactCSError, NoConstructionError

MAX_WEIGHT, MAX_MEETINGS = 256, 2**29
_HASTE = 30  # each of many heights is given the usual effort over this
_PATIENCE = 16  # rounds of the search that every seed shares
_OVERLAPS_TRIED = 4  # when the weight is ours to choose


def least_overlap(rows: int, columns: int, weight: int, seed: int) -> Matrix:
    if comb(rows, weight) < columns:
        raise CannotExistError(
            f"{rows} rows give only {comb(rows, weight)} different columns of weight {weight}, not {columns}"
        )
    request, rng = Request(rows, columns, weight, weight), np.random.default_rng(seed)
    if not _is_within_limits(request):
        raise ExactCSError(
            f"a binary matrix may have {MAX_NONZEROS:,} ones, and {MAX_MEETINGS:,} pairs of ones in one row, "
            f"but this has {columns * weight:,} and {request.meetings:,}"
        )
    built = ((overlap, constructed(replace(request, overlap=overlap), rng)) for overlap in range(1, weight))
    trial = random_columns(request, rng)
    overlap, best = next((each for each in built if each[1] is not None), (weight, None))
    best = trial.copy() if best is None else best
    # A search that does as well as a construction is preferred, as it has no needless dependences.
    for lower in (replace(request, overlap=k) for k in range(min(overlap, weight - 1), 0, -1)):
        if not (lower.passes_counting and part(trial, lower, rng)):
            break
        overlap, best = lower.overlap, trial.copy()
    while (better := _whatever_the_seed(replace(request, overlap=overlap - 1))) is not None:
        overlap, best = overlap - 1, better
    return _matrix(best, rows, seed)


def _whatever_the_seed(request: Request) -> Array | None:
    """One longer attempt, the same for all seeds, so that an unlucky seed does not cost the guarantee."""
    if not (request.overlap and request.passes_counting):
        return None
    rng = np.random.default_rng(0)
    supports = constructed(request, rng, rounds=_PATIENCE)
    return searched(request, rng, _PATIENCE) if supports is None else supports


def fewest_rows(columns: int, sparsity: int, weight: int | None, seed: int) -> Matrix:
    """A weight above sparsity times the overlap makes the matrix disjunct, and ℓ1 recovery certain."""
    if weight is not None and weight <= sparsity:
        raise CannotExistError(
            f"a weight of {weight} cannot guarantee sparsity {sparsity}: it must be greater"
        )
    weights = [weight] if weight else [sparsity * overlap + 1 for overlap in range(1, _OVERLAPS_TRIED + 1)]
    tallest = [Request(columns, columns, k, (k - 1) // sparsity) for k in weights if k <= MAX_WEIGHT]
    candidates = sorted((lower for each in tallest for lower in _lower(each)), key=lambda lower: lower.rows)
    built = ((each, constructed(each, np.random.default_rng(seed), _HASTE)) for each in candidates)
    fallback = Request(columns, columns, weights[0], (weights[0] - 1) // sparsity)
    request, best = next((each for each in built if each[1] is not None), (fallback, None))

    @cache
    def search(lower: Request) -> Array | None:
        return searched(lower, np.random.default_rng(seed))

    if (options := _lower(request)) and search(options[-1]) is not None:
        request = options[bisect_left(options, True, key=lambda lower: search(lower) is not None)]
        best = search(request)
    if best is None:
        raise NoConstructionError(
            f"found no wide binary matrix with {columns} columns that guarantees sparsity {sparsity}"
        )
    return _matrix(best, request.rows, seed)


def _lower(request: Request) -> list[Request]:
    """The same request with fewer rows, as far down as counting and the limits allow."""

    def is_possible(rows: int) -> bool:
        return (lower := replace(request, rows=rows)).passes_counting and _is_within_limits(lower)

    heights = range(request.weight + 1, request.rows)
    least = bisect_left(heights, True, key=is_possible)
    return [replace(request, rows=rows) for rows in heights[least : 4 * (least + request.weight**2)]]


def _is_within_limits(request: Request) -> bool:
    return request.columns * request.weight <= MAX_NONZEROS and request.meetings <= MAX_MEETINGS


def _matrix(supports: Array, rows: int, seed: int) -> Matrix:
    """The columns are shuffled, so that neighbouring samples have nothing in common."""
    from scipy.sparse import csc_array

    columns, weight = supports.shape
    shuffled = np.sort(supports[np.random.default_rng(seed).permutation(columns)], axis=1).ravel()
    starts = weight * np.arange(columns + 1)
    ones = csc_array((np.ones(len(shuffled), dtype=np.int8), shuffled, starts), (rows, columns))
    return as_matrix(ones).renamed(f"{columns} samples, each in {weight} of {rows} pools, from seed {seed}")
