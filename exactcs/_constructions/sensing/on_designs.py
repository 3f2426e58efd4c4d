"""Design frames of any shape: take a packing, delete points, split blocks, and drop columns.

Each step leaves a packing in which every point has r blocks, so the coherence stays at most 1/r.
"""

import heapq
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count
from math import isqrt

import numpy as np

from exactcs._constructions.sensing.plan import Best, Shape
from exactcs._designs.design import MAX_INCIDENCES, MAX_POINTS, Design
from exactcs._designs.hadamard.matrix import fourier
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._designs.transversal import transversal_design, transversal_design_exists
from exactcs._matrices.design.matrix import assemble
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.recipe import Recipe

Blocks = Sequence[Sequence[int]]
Packing = Recipe[Blocks]


def steiner_systems(r: int, points: int, rows: int) -> Iterator[Packing]:
    for k in range(max(2, -(-(points - 1) // r) + 1), r + 1):
        v = r * (k - 1) + 1
        if v * r > k * rows:
            return
        if v * r % k == 0 and steiner_system_exists(v, k).answer == "yes":
            yield Recipe(partial(_steiner, v, k), f"the Steiner system S(2,{k},{v})")


def _steiner(v: int, k: int) -> Blocks:
    return steiner_system(v, k).blocks


def nets(r: int, points: int, rows: int) -> Iterator[Packing]:
    """r parallel classes of AG(2,q). The points fill few lines of the first, which so costs few rows."""
    for q in count(max(2, r - 1, isqrt(points - 1) + 1)):
        if (r - 1) * q >= rows:
            return
        if (r - 1) * q - (-points // q) <= rows and prime_power(q):
            yield Recipe(partial(_net, q, r, points), f"{r} parallel classes of AG(2,{q})")
            return


def _net(q: int, r: int, points: int) -> Blocks:
    field, x = finite_field(q), np.arange(-(-points // q))
    heights = field.add(field.multiply(np.arange(r - 1)[:, None, None], x), np.arange(q)[:, None])
    return [*(q * x[:, None] + np.arange(q)).tolist(), *(q * x + heights).reshape(-1, len(x)).tolist()]


def transversal_designs(r: int, points: int, rows: int) -> Iterator[Packing]:
    """TD(k, r), or TD(k, r - 1) with its groups as further blocks."""
    for m in (r, r - 1):
        k = max(2, -(-points // m))
        if m > 1 and m * m + k * (m < r) <= rows and transversal_design_exists(k, m).answer == "yes":
            yield Recipe(partial(_transversal, k, m, m < r), f"TD({k},{m}){' and its groups' * (m < r)}")


def _transversal(k: int, m: int, groups: bool) -> Blocks:
    return [*transversal_design(k, m).blocks, *np.arange(k * m).reshape(k, m)[: k * groups].tolist()]


#: Each gives packings with r blocks through each of at least `points` points, in at most `rows` blocks.
SOURCES = (steiner_systems, nets, transversal_designs)


def from_designs(shape: Shape, to_beat: float) -> Best | None:
    """The first that can be built, by increasing coherence. Construction 7 leads, for its greater spark."""
    for r in range(isqrt(2 * shape.rows), max(1, int(1 / to_beat)), -1):
        for order in (r, r + 1):
            points = -(-shape.columns // order)
            fits = shape.rows <= points * r <= MAX_INCIDENCES and 1 < points <= MAX_POINTS
            if fits and (not shape.real or real_hadamard_exists(order).answer == "yes"):
                for source in SOURCES:
                    for packing in source(r, points, shape.rows):
                        if (matrix := _build(shape, r, order, packing)) is not None:
                            return Best(matrix, 1 / r)
    return None


def real_from_designs(shape: Shape, to_beat: float) -> Best | None:
    """The real form of one of half the shape, where no real Hadamard matrix has the order."""
    half = shape.half if shape.columns % 2 == 0 else None
    found = from_designs(half, to_beat) if half else None
    return Best(found.matrix.realify(), found.coherence) if found and found.matrix else None


def _build(shape: Shape, r: int, order: int, packing: Packing) -> Matrix | None:
    points = -(-shape.columns // order)
    widths = np.full(points, order)
    excess = points * order - shape.columns
    if order > r and excess <= points:
        widths[points - excess :] -= 1  # a simplex less one vertex still spans
    else:
        widths[-1] -= excess
    spanning = points - int(widths[-1] < r)
    if spanning * r < shape.rows:
        return None
    whole = packing.build()
    blocks = [kept for block in whole if (kept := [x for x in block if x < spanning])]
    changes = [f"{points} points kept"] * (max(map(max, whole)) >= points)
    changes += [f"{shape.rows - len(blocks)} blocks split off"] * (len(blocks) < shape.rows)
    changes += [f"{excess} columns dropped"] * (excess > 0)
    former = [spanning in block for block in whole if min(block) < spanning]
    _split(blocks, shape.rows)
    if spanning < points and not _add_point(blocks, spanning, r, former):
        return None
    hadamard = real_hadamard(order) if shape.real else fourier(order)
    title = f"BO Construction {7 if order == r else 19} on {packing.name}"
    title += f" ({', '.join(changes)})" if changes else ""
    return assemble(Design(blocks, packing=True), [hadamard] * points, title, widths)


def _split(blocks: list[list[int]], count: int) -> None:
    """Halve the largest block until there are `count` blocks."""
    largest = [(-len(block), b) for b, block in enumerate(blocks)]
    heapq.heapify(largest)
    while len(blocks) < count:
        _, b = heapq.heappop(largest)
        half = len(blocks[b]) // 2
        blocks.append(blocks[b][half:])
        del blocks[b][half:]
        for changed in (b, len(blocks) - 1):
            heapq.heappush(largest, (-len(blocks[changed]), changed))


def _add_point(blocks: list[list[int]], x: int, r: int, former: list[bool]) -> bool:
    """Put a point that has too few columns to span on r disjoint blocks that other points do span."""
    met: set[int] = set()
    for b in sorted(range(len(blocks)), key=lambda b: (not (b < len(former) and former[b]), len(blocks[b]))):
        if r and met.isdisjoint(blocks[b]):
            met.update(blocks[b])
            blocks[b].append(x)
            r -= 1
    return r == 0
