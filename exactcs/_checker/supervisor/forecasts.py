"""The seconds of the three searches whose size does not follow from the file's. Each is judged from a sample.

A forecast reads the matrix, and builds a search of its own that the proof does not use.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import islice
from math import comb, factorial
from random import Random
from typing import Any

from exactcs._checker.claims.point_columns import PointColumns
from exactcs._checker.claims.point_sets import PointSearch
from exactcs._checker.claims.pruning import PRUNING_BITS, PrunedSearch, pruned_searches, starting_pairs
from exactcs._checker.claims.symmetry import orbit_pairs
from exactcs._checker.kernel.certificate import Claim
from exactcs._checker.kernel.matrix import Matrix
from exactcs._checker.kinds.design import Design
from exactcs._checker.supervisor.claim_costs import dependent_set_cost, subsets
from exactcs._checker.supervisor.matrix_costs import long_cost

PROBES = 48


def forecast(matrix: Matrix, claim: Claim, most: float) -> float:
    """It may stop at any figure above `most`. Nothing is verified yet, so a fault is left to the proof."""
    maps = [symmetry["columns"] for symmetry in claim.fields.get("symmetries", ())]
    frame, value, limit = matrix.unshuffled(), claim.fields.get("value"), most * 10**6
    try:
        if claim.reason == "point_enumeration" and isinstance(frame, Design):
            return point_search_cost(frame, min(claim.fields["value"] - 1, frame.rows), limit) / 10**6
        if claim.reason == "orbit_enumeration":
            return orbit_search_cost(matrix, maps, claim.fields["value"] - 3, limit) / 10**6
        if claim.reason == "pruning" and matrix.has_entries:
            searches = pruned_searches(matrix, claim.fields["order"], value)
            return sum(pruning_cost(search, maps, limit) for search in searches) / 10**6
    except (ArithmeticError, LookupError, TypeError, ValueError):
        pass
    return 0


def level_sizes(roots: Sequence[Any], branches: Callable[[Any], Sequence[Any]]) -> list[float]:
    """Knuth's estimate of the nodes at each depth of a tree, from random descents."""
    random, sizes = Random(0), [0.0]
    for _ in range(PROBES):
        nodes, weight, depth = roots, 1.0, 0
        while nodes and weight < 10**15:
            weight *= len(nodes)
            sizes += [0.0] * (depth == len(sizes))
            sizes[depth] += weight / PROBES
            nodes, depth = branches(random.choice(nodes)), depth + 1
    return sizes


class GenericColumns(PointColumns):
    """As if each point needed as many columns as it can. That needs no tables, and gives the least search."""

    def fewest_columns(self, x: int, free: int, more: int) -> int:
        bound_rows = max(self.design.matrices[x].order - free.bit_count() - more, 0)
        return min(bound_rows if bound_rows < self.design.points[x].columns else self.most, self.most) + 1


def point_search_cost(design: Design, most: int, limit: float) -> float:
    columns = GenericColumns(design, most, [], 0)
    cost = sum(tables_cost(design, x, most) for x in set(columns.twin))
    search = PointSearch(columns)
    for points in search.sizes:
        if cost > limit:
            break
        newcomer = columns.fewest_at_any(points)

        def branches(node: Any, newcomer: int = newcomer) -> Sequence[Any]:
            chosen, allowed, left = node
            return search.split(chosen, allowed, left, newcomer) if left else []

        nodes = sum(level_sizes([([], search.everyone, points)], branches))
        cost += nodes * points * (0.3 + len(design.points) * search.digit / 3000)
    return cost


def tables_cost(design: Design, x: int, most: int) -> float:
    """About what `fewest_columns` can take for one point, over all sets of free rows."""
    rows, columns = len(design.through[x]), design.points[x].columns
    return sum(
        subsets(rows, free) * dependent_set_cost(columns, rows - free, size)
        for free in range(min(most - 1, len(design.points) - 1, rows, 32) + 1)
        for size in range(1, min(most - free, columns, rows - free, 32) + 1)
    )


def orbit_search_cost(matrix: Matrix, maps: list[list[int]], more: int, limit: float) -> float:
    rows = matrix.rows if matrix.has_entries else matrix.columns
    case_cost = cache(lambda rest: (rest + 2) * (1.2 + rows / 3) + dependent_set_cost(rest, rows, more))
    cost = 0.0
    for _, _, rest in orbit_pairs(maps, matrix.columns):
        if rest >= more and (cost := cost + case_cost(rest)) > limit:
            break
    return cost


def pruning_cost(search: PrunedSearch, maps: list[list[int]], limit: float) -> float:
    """A set of s columns ends many chains, and is extended only once."""
    columns = len(search.diagonal)
    pairs = list(islice(starting_pairs(maps, columns), 2**17))
    count = len(pairs) if maps else comb(columns, 2)

    def branches(chosen: tuple[int, ...]) -> Sequence[tuple[int, ...]]:
        is_open = len(chosen) > 2 or chosen[1] in search.open_extensions(chosen[:1])
        is_last = len(chosen) + 1 >= search.order or len(chosen) > 12
        return [(*chosen, j) for j in search.open_extensions(chosen)] if is_open and not is_last else []

    def extension_cost(size: int) -> float:
        return columns * size * size * (0.2 + long_cost(size * PRUNING_BITS))

    cost = 0.0
    for size, chains in enumerate(level_sizes(pairs, branches) if search.order > 2 else [], 2):
        repeats = min(count, comb(size, 2)) * factorial(size - 2)
        cost += chains * count / len(pairs) / repeats * extension_cost(size)
    return cost
