"""The facts of a design frame, from its blocks and Hadamard matrices (L5, L6)."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import combinations, islice
from operator import sub

from exactcs._checker.accelerators.character_sums import CharacterSums
from exactcs._checker.accelerators.lanes import bit_mask, integral
from exactcs._checker.accelerators.screening import Extremes, Overlap, at_most_twice, one_positive_value
from exactcs._checker.kernel.matrix import Matrix, Ratio, extremes
from exactcs._checker.kernel.numbers import Number, canonical, real_part, root
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.verdicts import Rejected
from exactcs._checker.kinds.design import Butson, Design


@accelerates(Butson.require_orthogonal_rows)
def orthogonal_by_counts(h: Butson) -> None:
    if h.is_fourier:
        return
    m, table = h.root_order, h.exponents
    signs = [sum(e << j for j, e in enumerate(row)) for row in table] if m == 2 else []
    for i, k in combinations(range(h.order), 2):
        if m == 2:
            inner = h.order - 2 * (signs[i] ^ signs[k]).bit_count()
        else:
            inner = canonical(m, Counter(map(sub, table[i], table[k])).items())
        if inner:
            raise Rejected(f"rows {i} and {k} of a Hadamard matrix are not orthogonal")


@accelerates(Design.require_packing)
def packing_by_masks(design: Design) -> None:
    """No pair is in two blocks just when each point meets as many others as its blocks list."""
    members, others = list(map(bit_mask, design.blocks)), [len(block) - 1 for block in design.blocks]
    for x, blocks in enumerate(design.through):
        met = 0
        for b in blocks:
            met |= members[b]
        if blocks and met.bit_count() - 1 != sum(map(others.__getitem__, blocks)):
            raise Rejected(f"a pair with the point {x} is in two blocks")


@accelerates(Matrix.rank, Design, "L5")
def rank_of_design(design: Design) -> int:
    """L5 (e)."""
    return design.rows


def sums_over(groups: list[list[int]], values: list[int]) -> list[int]:
    """The sum of the values at each group of indices."""
    return [sum(map(values.__getitem__, group)) for group in groups]


@lru_cache(2)
def design_weights(design: Design) -> tuple[list[int], list[int], int]:
    """The w_B and the W_x of L5, times their common denominator, and that denominator."""
    weights, denominator = integral(design.row_scales)
    return weights, sums_over(design.through, weights), denominator


@accelerates(Matrix.norm_range, Design, "L5")
def norms_of_design(design: Design) -> tuple[Number, Number]:
    """L5 (a)."""
    _, point_weights, denominator = design_weights(design)
    kinds = set(zip((p.scale_squared for p in design.points), point_weights, strict=True))
    return extremes(scale * Fraction(weight, denominator) for scale, weight in kinds)


@accelerates(Matrix.frame_bound, Design, "L5")
def frame_bound_of_design(design: Design) -> Number:
    """L5 (a) and (d)."""
    if any(
        len(p.rows) > 1 and p.columns < h.order for p, h in zip(design.points, design.matrices, strict=True)
    ):
        return None
    shares, denominator = integral([p.columns * p.scale_squared for p in design.points])
    kinds = set(zip(design.row_scales, sums_over(design.blocks, shares), strict=True))
    return one_positive_value(scale * Fraction(share, denominator) for scale, share in kinds)


@accelerates(Matrix.overlap_range, Design, "L5", "L6", "L20")
def overlaps_of_design(design: Design) -> tuple[Ratio, Ratio]:
    found = Extremes(0) if design.real_form or not design.is_pbd else Extremes()
    if design.real_form:
        offer_between_real_points(design, found)
    else:
        offer_between_points(design, found)
    for h, kept, by_row in distinct_points(design):
        offer_within_point(h, kept, by_row, design.real_form, found)
    return found.range()


def offer_between_points(design: Design, found: Extremes) -> None:
    """L5 (b): the extremes in a block come from its two lightest points and its two heaviest."""
    weights, point_weights, _ = design_weights(design)
    meetings = set()
    for block, weight in zip(design.blocks, weights, strict=True):
        if len(block) > 1:
            ranked = sorted(map(point_weights.__getitem__, block))
            meetings |= {(weight, *ranked[:2]), (weight, *ranked[-2:])}
    for weight, first, second in meetings:
        found.offer(weight * weight, first * second)


def offer_between_real_points(design: Design, found: Extremes) -> None:
    """L5 (b) and L6: only the block's weight, and the two points' weights and phases, matter."""

    @cache
    def phases(h: Butson, row: int, columns: int) -> frozenset[Fraction]:
        """The angles in a row, in quarter turns modulo 1."""
        return frozenset(
            Fraction(4 * e % h.root_order, h.root_order) for e in set(h.exponents[row][:columns])
        )

    weights, point_weights, _ = design_weights(design)
    ends: list[list[tuple[int, frozenset[Fraction]]]] = [[] for _ in design.blocks]
    for x, (p, h) in enumerate(zip(design.points, design.matrices, strict=True)):
        for b, row in zip(design.through[x], p.rows, strict=True):
            ends[b].append((point_weights[x], phases(h, row, p.columns)))
    lightest_first = (tuple(sorted(at_most_twice(block), key=lambda end: end[0])) for block in ends)
    for weight, block in dict.fromkeys(zip(weights, lightest_first, strict=True)):
        for k, (first, these) in enumerate(block):
            for second, those in islice(block, k + 1, None):
                top, bottom = weight * weight, first * second
                if not found.greatest < Overlap(top, bottom):  # no phase helps, nor any heavier point
                    break
                found.offer(top * best_alignment(these, those), bottom)


@lru_cache(2**12)
def best_alignment(these: frozenset[Fraction], those: frozenset[Fraction]) -> Number:
    """The largest squared part of a root of unity whose angle is one of these less one of those (L6)."""
    if these & those:
        return 1
    gap = min(min((s - t) % 1, (t - s) % 1) for s in these for t in those)
    return (1 + real_part(root(2 * gap.denominator, gap.numerator))) * Fraction(1, 2)


def distinct_points(design: Design) -> Iterator[tuple[Butson, int, list[int]]]:
    """Points with the same columns, and the same weight on each Hadamard row, are alike."""
    weights, seen = design_weights(design)[0], set()
    for blocks, p, h in zip(design.through, design.points, design.matrices, strict=True):
        by_row = [0] * h.order
        for b, row in zip(blocks, p.rows, strict=True):
            by_row[row] = weights[b]
        if p.columns > 1 and (key := (h, p.columns, tuple(by_row))) not in seen:
            seen.add(key)
            yield h, p.columns, by_row


def offer_within_point(h: Butson, kept: int, by_row: list[int], by_parts: bool, found: Extremes) -> None:
    """L5 (c). Whole columns are orthogonal, so the commonest weight may be taken from every row."""
    usual = Counter(by_row).most_common(1)[0][0]
    rows = [row for row in range(h.order) if by_row[row] != usual]
    if not rows:
        found.offer(0)
        return
    columns = at_most_twice(zip(*(h.exponents[row][:kept] for row in rows), strict=True))
    firsts = 1 if h.is_fourier else len(columns) - 1  # in a Fourier matrix only k - j matters
    sums = CharacterSums(h.root_order, [by_row[row] - usual for row in rows], sum(by_row), columns, by_parts)
    later = [range(j + 1, len(columns)) for j in range(firsts)]
    for j, others in found.contenders(
        later, lambda j: sums.estimates(columns[j])[j + 1 :], sums.unit, sums.error
    ):
        for k in others:
            sums.offer(found, columns[j], k)
