"""The Gram matrix of a design frame, from its structure alone (lemmas L5 and L6 of docs/trust.md)."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, pairwise
from typing import NamedTuple

import numpy as np

from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.facts import Facts, Overlaps, classes_of, squared_root_sum, summation_error
from exactcs._numbers.cyclotomic import exact, real_part, root_of_unity
from exactcs._numbers.integer_arrays import distinct
from exactcs._numbers.integers import common_denominator
from exactcs._numbers.roots import root_table
from exactcs._support.arrays import Array
from exactcs._support.runs import owners


def design_facts(layout: Layout) -> Facts:
    sums, overlaps = layout.point_sums(), Overlaps()
    if layout.real_form or not layout.design.is_pbd:
        overlaps.offer(exact(0))
    _between_points(layout, sums, overlaps)
    _within_points(layout, overlaps)
    norms = {total * scale for total, scale in zip(sums, layout.point_scales, strict=True)}
    bounds = {total * scale for total, scale in zip(layout.block_sums(), layout.block_scales, strict=True)}
    orthogonal_rows = np.all((layout.widths == layout.orders) | (layout.replication == 1))
    return Facts(
        overlaps if layout.shape[1] > 1 else None,
        exact(min(norms)),
        exact(max(norms)),
        exact(bounds.pop()) if orthogonal_rows and len(bounds) == 1 else None,
        layout.shape[0],
    )


class _Presence(NamedTuple):
    """All that matters of a point in one block, for how its columns meet those of the block's others."""

    total: Fraction  # W_x, the sum of the weights of its blocks
    phases: frozenset[Fraction]


def _between_points(layout: Layout, sums: list[Fraction], overlaps: Overlaps) -> None:
    """Columns at two points of block B meet at w_B/√(W_x·W_y), times a root of unity."""
    presences, of_incidence = _presences(layout, sums)
    least_gap, meetings = cache(_least_gap), set()
    for weight, s, t in set(_pairs_in_blocks(layout, of_incidence, len(presences))):
        first, second = presences[s], presences[t]
        meetings.add((weight * weight / (first.total * second.total), least_gap(first.phases, second.phases)))
    for square, quarter_turns in meetings:
        cosine = real_part(root_of_unity(4 * quarter_turns.denominator, quarter_turns.numerator))
        overlaps.offer(cosine * cosine * square)


def _presences(layout: Layout, sums: list[Fraction]) -> tuple[list[_Presence], Array]:
    """The distinct presences, and which of them each incidence has."""
    point = owners(layout.design._point_offsets)
    traits = [classes_of(sums)[1][point]]
    if layout.real_form:
        traits += [layout.choice[point], layout.rows, layout.widths[point]]
    examples, example_of = distinct(np.array(traits, dtype=np.int64))
    presences, of_example = classes_of(
        [_Presence(sums[point[e]], _phases(layout, point[e], e)) for e in examples]
    )
    return presences, of_example[example_of]


def _pairs_in_blocks(layout: Layout, of_incidence: Array, count: int) -> Iterator[tuple[Fraction, int, int]]:
    """A block's weight and the presences of two of its points. Blocks that are alike are visited once."""
    keys, repeats = np.unique(layout.design._through * count + of_incidence, return_counts=True)
    members = list(zip((keys % count).tolist(), (repeats > 1).tolist(), strict=True))
    ends = np.searchsorted(keys, np.arange(len(layout.block_scales) + 1) * count).tolist()
    contents = (tuple(members[start:stop]) for start, stop in pairwise(ends))
    for weight, block in set(zip(layout.block_scales, contents, strict=True)):
        for (s, is_repeated), (t, _) in combinations_with_replacement(block, 2):
            if s != t or is_repeated:
                yield weight, s, t


def _phases(layout: Layout, x: int, incidence: int) -> frozenset[Fraction]:
    """The angles that the real form sees in one row at one point, in quarter turns modulo 1."""
    h = layout.hadamard(x)
    row = h.exponents[layout.rows[incidence], : layout.widths[x]].tolist() if layout.real_form else [0]
    return frozenset(Fraction(4 * e % h.root_order, h.root_order) for e in set(row))


def _least_gap(these: frozenset[Fraction], those: frozenset[Fraction]) -> Fraction:
    return (
        min(min(abs(s - t), 1 - abs(s - t)) for s in these for t in those)
        if these.isdisjoint(those)
        else Fraction(0)
    )


def _within_points(layout: Layout, overlaps: Overlaps) -> None:
    """Points with the same Hadamard matrix, width and weight on each of its rows are visited once."""
    weights, weight_of = classes_of(layout.block_scales)
    integer_weights, unused = [*common_denominator(weights)[0], 0], len(weights)
    first_rows = np.cumsum(layout.orders) - layout.orders
    weight_on_row = np.full(layout.orders.sum(), unused, dtype=np.int32)
    weight_on_row[np.repeat(first_rows, layout.replication) + layout.rows] = weight_of[layout.design._through]
    patterns = (rows.tobytes() for rows in np.split(weight_on_row, first_rows[1:]))
    points = zip(layout.choice.tolist(), layout.widths.tolist(), patterns, strict=True)
    for k, width, pattern in dict.fromkeys(points):
        if width > 1:
            classes = np.frombuffer(pattern, dtype=np.int32)
            _within_point(layout.hadamards[k], width, classes, integer_weights, layout.real_form, overlaps)


def _within_point(
    h: Hadamard, width: int, classes: Array, weights: list[int], real_form: bool, overlaps: Overlaps
) -> None:
    """Whole columns of h are orthogonal, so only rows whose weight is not the usual one contribute."""
    usual, m = np.bincount(classes).argmax(), h.root_order
    rows = np.flatnonzero(classes != usual)
    if len(rows) == 0:
        overlaps.offer(exact(0))
        return
    norm = sum(weights[c] for c in classes.tolist())
    excess = [weights[c] - weights[usual] for c in classes[rows].tolist()]
    shares = np.array([w / norm for w in excess])
    error = summation_error(len(rows)) * (1 + np.abs(shares).sum())
    table, seen = h.exponents[rows, :width], set[tuple[int, ...]]()
    for j in range(1 if h._is_fourier else width - 1):  # Fourier columns meet by their difference alone
        ratios = (table[:, j + 1 :] - table[:, j, None]) % m
        values = shares @ root_table(m)[ratios]
        sizes = np.maximum(abs(values.real), abs(values.imag)) if real_form else abs(values)
        for ratio in set(map(tuple, ratios[:, overlaps.contenders(sizes, error)].T.tolist())) - seen:
            seen.add(ratio)
            coefficients = [0] * m
            for e, w in zip(ratio, excess, strict=True):
                coefficients[e] += w
            overlaps.offer(squared_root_sum(m, coefficients, real_form) / norm**2)
