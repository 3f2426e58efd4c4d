"""The Gram matrix of a sparse matrix, over the pairs of columns that share a row."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from exactcs._claims.gram import RankBetween
from exactcs._matrices.facts import Facts, Overlaps, are_in_order, summation_error
from exactcs._matrices.sparse.columns import Columns
from exactcs._numbers.cyclotomic import Cyclotomic, exact
from exactcs._numbers.integer_arrays import compact, distinct
from exactcs._numbers.integers import common_denominator
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.runs import owners

MAX_MEETINGS = 2**31
Scales = tuple[list[Fraction], Array]  # some values, and which of them each row or column has


def sparse_facts(
    core: Columns,
    row_scales: Scales,
    column_scales: Scales,
    to_floats: Callable[[], Array],
    find_rank: Callable[[], RankBetween],
) -> Facts:
    require_few_meetings(core.transposed.counts)
    norms = squared_norms(core, row_scales, column_scales)[0]
    zero = None if core.counts.all() else int(core.counts.argmin())
    overlaps = None if zero is not None else _overlaps(core.primitive(), _weights(row_scales)[0], to_floats)
    if leaves_independence_open(rank := find_rank(), core.shape[1]):
        raise ExactCSError(
            f"this square matrix has rank {rank.least:,} or more; whether it is full is too costly to decide"
        )
    bound = _frame_bound(core, row_scales, column_scales) if rank.most == core.height else None
    return Facts(overlaps, exact(min(norms)), exact(max(norms)), bound, rank.most, zero, rank)


def leaves_independence_open(rank: RankBetween, columns: int) -> bool:
    """A certificate must say whether the columns are dependent."""
    return rank.least < columns <= rank.most


def require_few_meetings(row_counts: Array) -> None:
    if (meetings := int((row_counts.astype(object) ** 2).sum()) // 2) > MAX_MEETINGS:
        raise ExactCSError(f"its columns meet in a row {meetings:,} times, and the limit is {MAX_MEETINGS:,}")


def _weights(scales: Scales) -> tuple[Array, int]:
    values, classes = scales
    integers, denominator = common_denominator(values)
    return compact(np.array(integers, dtype=object))[classes], denominator


def squared_norms(core: Columns, row_scales: Scales, column_scales: Scales) -> Scales:
    """A value may be listed more than once."""
    (weights, denominator), (scales, scale_of) = _weights(row_scales), column_scales
    totals = compact(core.squared_norms(weights))
    firsts, classes = distinct(np.array([totals, scale_of]))
    return [Fraction(int(totals[j]), denominator) * scales[scale_of[j]] for j in firsts], classes


def _unit_entries(core: Columns, to_floats: Callable[[], Array]) -> Array:
    """Those of columns of norm 1. If floats cannot hold them: zeros, which rule out no pair."""
    try:
        values = to_floats()
    except ExactCSError:
        return np.zeros(len(core.rows))
    column, firsts = owners(core.starts), core.starts[:-1]
    values = values / np.maximum.reduceat(np.maximum(abs(values.real), abs(values.imag)), firsts)[column]
    return np.asarray(values / np.sqrt(np.add.reduceat(abs(values) ** 2, firsts))[column])


def _overlaps(core: Columns, weights: Array, to_floats: Callable[[], Array]) -> Overlaps:
    norms, overlaps, unit = compact(core.squared_norms(weights)), Overlaps(), _unit_entries(core, to_floats)
    norm_class, error = distinct(norms[None])[1], summation_error(int(core.counts.max()))
    is_ordered = bool(unit.any()) and are_in_order(int(norms.max()), error)
    for i, j, sizes, has_zero in core.meetings(unit, may_drop=is_ordered):
        if has_zero:
            overlaps.offer(exact(0))
        if is_ordered and len(sizes):
            extremes = [sizes.argmin(), sizes.argmax()]
            i, j, sizes = i[extremes], j[extremes], sizes[extremes]
        chosen = overlaps.contenders(sizes, error)
        if chosen.any():
            i, j = i[chosen], j[chosen]
            real, imaginary = core.inner_products(i, j, weights)
            for k in distinct(np.array([abs(real), abs(imaginary), norm_class[i], norm_class[j]]))[0]:
                square = Fraction(
                    int(real[k]) ** 2 + int(imaginary[k]) ** 2, int(norms[i[k]]) * int(norms[j[k]])
                )
                overlaps.offer(exact(square), (int(i[k]), int(j[k])))
    return overlaps


def _frame_bound(core: Columns, row_scales: Scales, column_scales: Scales) -> Cyclotomic | None:
    rows, weights = core.transposed, _weights(column_scales)[0]
    bounds = set(squared_norms(rows, column_scales, row_scales)[0])
    if len(bounds) > 1:
        return None
    for i, j, _, _ in rows.meetings(np.ones(len(rows.rows))):
        for pairs in (slice(0, 64), slice(64, None)):  # a few pairs show most matrices not to be tight
            if any(part.any() for part in rows.inner_products(i[pairs], j[pairs], weights)):
                return None
    return exact(bounds.pop())


def binary_coherence(core: Columns, overlaps: Overlaps | None) -> tuple[int, int] | None:
    """(K, α) of a 0/1 matrix: the least column sum and the greatest inner product (Iwen)."""
    if not (len(core.rows) and core.is_real and (core.real == 1).all()):
        return None
    ones = int(core.counts.min())
    if overlaps and ones == core.counts.max():
        return ones, overlaps.most_shared(ones)
    return ones, int(max(shared.max(initial=0) for _, _, shared, _ in core.meetings(np.ones(len(core.rows)))))
