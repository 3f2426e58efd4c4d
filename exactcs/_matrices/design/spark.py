"""Bounds on the spark of a design frame, from its structure."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import islice

import numpy as np

from exactcs._claims.witnesses import Vector
from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._matrices.design.layout import Layout
from exactcs._numbers.cyclotomic import Cyclotomic, exact, imaginary_part, real_part, shared_root
from exactcs._numbers.integers import is_prime
from exactcs._support.runs import owners

Corner = tuple[int, int, int]  # a point, and the Hadamard rows of the sides that come in and go out


def counting_bound(layout: Layout) -> int:
    """A lower bound on the spark: BCHO Proposition 6, sharpened (lemma L9).

    A point among t in a null vector's support may be non-zero on only t - 1 of its blocks. By the
    uncertainty principle it then has r/(t - 1) columns, or r + 2 - t for a prime Fourier matrix.
    """
    v, r = len(layout.orders), int(layout.replication.min())
    if np.any(layout.orders != layout.replication):
        return r + 1
    prime = np.array([h._is_fourier and is_prime(h.order) for h in layout.hadamards])[layout.choice]
    best, t = layout.shape[0] + 1, 2
    while t <= v and t < best:
        needs = np.where(prime, np.maximum(1, layout.orders + 2 - t), -(-layout.orders // (t - 1)))
        size = int(np.partition(needs, t - 1)[:t].sum())
        odd_hyperoval = layout.design.is_pbd and size == t == r + 1 < v and t % 2 == 1
        best, t = min(best, size + odd_hyperoval), t + 1
    return best


def short_null_vector(layout: Layout, steps: int) -> Vector | None:
    """The shortest null vector on one point, two points or three, after so many steps of search."""
    vectors = [*islice(_simplices(layout), 4), *_pairs(layout)]
    vectors += _triangles(layout, min(map(len, vectors), default=0), steps)
    if layout.real_form:
        vectors = [_realify(vector) for vector in vectors]
    return min(vectors, key=len, default=None)


def _spike(layout: Layout, x: int, heights: dict[int, Cyclotomic]) -> Vector:
    """The vector on the columns of x that its Hadamard matrix H sends to `heights`: H*·heights/order."""
    h, start = layout.hadamard(x), int(layout.starts[x])
    terms = [
        [shared_root(h.root_order, -e) * share for e in h.exponents[row].tolist()]
        for row, share in ((row, height / h.order) for row, height in heights.items())
    ]
    return {start + j: z for j, parts in enumerate(zip(*terms, strict=True)) if (z := sum(parts, exact(0)))}


def _row(layout: Layout, x: int, block: int) -> int:
    return int(layout.rows_at(x)[np.searchsorted(layout.design._blocks_through(x), block)])


def _simplices(layout: Layout) -> Iterator[Vector]:
    """The r + 1 columns of a point in Construction 19 cancel, along the row that was left out."""
    whole = np.flatnonzero(layout.widths > layout.replication)
    for x in whole[np.argsort(layout.orders[whole], kind="stable")].tolist():
        (spare,) = set(range(layout.orders[x])) - set(layout.rows_at(x).tolist())
        yield _spike(layout, x, {spare: exact(layout.hadamard(x).order)})


def _pairs(layout: Layout) -> Iterator[Vector]:
    """BCHO Proposition 7: two points each make a spike on their common block."""
    design, v, unusable = layout.design, len(layout.orders), 10**6
    costs = np.where(layout.widths == layout.orders, layout.orders, unusable)
    ranks = costs[design._members] * v + design._members  # by cost, and then by point
    best = np.minimum.reduceat(ranks, design._offsets[:-1])
    ranks[ranks == best[owners(design._offsets)]] = unusable * v
    second_best = np.minimum.reduceat(ranks, design._offsets[:-1])
    totals = best // v + second_best // v
    for block in np.argsort(totals, kind="stable")[: 4 if layout.real_form else 1].tolist():
        if totals[block] < unusable:
            x, y = int(best[block] % v), int(second_best[block] % v)
            rise = _spike(layout, x, {_row(layout, x, block): exact(1)})
            yield rise | _spike(layout, y, {_row(layout, y, block): exact(-1)})


@lru_cache(maxsize=4096)
def _agreements(h: Hadamard, a: int, b: int) -> dict[Fraction, int]:
    """For the commonest angles λ, how many entries of conj(row a) - λ·conj(row b) vanish."""
    counts = Counter(((h.exponents[b] - h.exponents[a]) % h.root_order).tolist())
    return {Fraction(e, h.root_order): c for e, c in counts.most_common(8)}


@lru_cache(maxsize=256)
def _partners(h: Hadamard, a: int) -> list[int]:
    """The rows that agree with row a most often, up to a constant factor."""
    ratios = (h.exponents - h.exponents[a]) % h.root_order
    scores = np.array([np.bincount(row).max() for row in ratios])
    scores[a] = 0
    return [] if 3 * scores.max() <= min(h.order, 3) else np.flatnonzero(scores == scores.max())[:16].tolist()


def _triangles(layout: Layout, to_beat: int, steps: int) -> list[Vector]:
    """BCHO Remark 8, for any Hadamard matrices: each corner of a triangle has spikes on its two sides.

    Rows whose ratio is ±1, such as real rows or Fourier rows half the order apart, save half the columns.
    """
    found: list[Vector] = []
    floor = 3 * int(layout.orders.min()) / 2
    for corners in filter(None, islice(_walks(layout), steps if to_beat > floor else 0)):
        savings = [_agreements(layout.hadamard(x), row_in, row_out) for x, row_in, row_out in corners]
        columns = sum(layout.hadamard(x).order for x, _, _ in corners)
        if columns - sum(max(by_angle.values()) for by_angle in savings) >= to_beat:
            continue
        saved, angles = _best_angles(savings)
        if columns - saved < to_beat:
            found.append(_around(layout, corners, angles))
            to_beat = columns - saved
            if to_beat <= floor:
                break
    return found


def _best_angles(savings: list[dict[Fraction, int]]) -> tuple[int, tuple[Fraction, ...]]:
    """The most columns saved by an angle at each corner, when the three must make whole turns."""
    first, second, third = savings
    saved, s, t = max(
        (first[s] + second[t] + third.get(-(s + t) % 1, 0), s, t) for s in first for t in second
    )
    return saved, (s, t, -(s + t))


def _around(layout: Layout, corners: list[Corner], angles: tuple[Fraction, ...]) -> Vector:
    """Each corner cancels the spike that comes in, and sends it out again, turned by its angle."""
    height, vector = exact(1), Vector()
    for (x, row_in, row_out), angle in zip(corners, angles, strict=True):
        turned = height * shared_root(angle.denominator, angle.numerator)
        vector |= _spike(layout, x, {row_in: height, row_out: -turned})
        height = turned
    return vector


def _walks(layout: Layout) -> Iterator[list[Corner] | None]:
    """Triangles with two corners that save columns. None stands for a step that found none."""
    design, whole = layout.design, (layout.widths == layout.orders).tolist()
    members = cache(lambda block: set(design._block(block).tolist()))

    @cache
    def row_of(x: int) -> dict[int, int]:
        return dict(zip(design._blocks_through(x).tolist(), layout.rows_at(x).tolist(), strict=True))

    def turns(x: int, block: int) -> list[int]:
        partners = _partners(layout.hadamard(x), row_of(x)[block]) if whole[x] else []
        return [other for other, row in row_of(x).items() if row in partners]

    for x in np.argsort(layout.orders, kind="stable").tolist():
        for first in row_of(x):
            yield None
            for second in turns(x, first):
                for y in sorted(members(second) - {x}):
                    yield None
                    for third in turns(y, second):
                        z = min(members(third) & members(first), default=x)
                        sides = ((x, first, second), (y, second, third), (z, third, first))
                        yield (
                            [(p, row_of(p)[a], row_of(p)[b]) for p, a, b in sides]
                            if z != x and whole[z]
                            else None
                        )


def _realify(vector: Vector) -> Vector:
    """The real form sends (Re u, -Im u) to 0. The vector is first turned to make one entry real."""
    turn = next(iter(vector.values())).conjugate()
    parts = ((j, real_part(z * turn), -imaginary_part(z * turn)) for j, z in vector.items())
    return {2 * j + k: part for j, *pair in parts for k, part in enumerate(pair) if part}
