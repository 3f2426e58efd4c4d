"""The RIP constant by an enumeration that extends only the sets that may lead to a bad support (L26)."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations
from math import floor

from exactcs._checker.claims.symmetry import SYMMETRIES, orbit_pairs, verified_maps
from exactcs._checker.kernel.certificate import COLUMN_COUNT, Fields, proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import Gaussian, fixed_gram
from exactcs._checker.kernel.numbers import Rational
from exactcs._checker.kernel.parsing import rational
from exactcs._checker.kernel.square_roots import show
from exactcs._checker.kernel.verdicts import require

PRUNING_BITS = 72


@proves("rip_at_most", "pruning", lemma="L26, L27", order=COLUMN_COUNT, value=rational, symmetries=SYMMETRIES)
def rip_by_pruning(facts: Facts, order: int, value: Rational, symmetries: list[Fields]) -> str:
    """A search for each side. Entries of G within 1 move an eigenvalue of M by at most the order."""
    matrix = facts.matrix
    require(order >= 2, "this needs an order of 2 or more")
    require(matrix.equations() is matrix, "this needs a matrix that has exact entries and rational scales")
    maps = verified_maps(matrix, symmetries)
    facts.need_enumeration()
    gram, span = fixed_gram(matrix, PRUNING_BITS), range(matrix.columns)
    row = cache(lambda i: gram(i, span))
    for sign in (1, -1) if value < 1 else (1,):  # no eigenvalue of G is negative
        shift = floor((value + sign) * 2**PRUNING_BITS) - order
        search = PrunedSearch(row, [shift - sign * gram(j, [j])[0][0] for j in span], order, sign)
        search.require_none_open(orbit_pairs(maps, matrix.columns) if maps else combinations(span, 2))
    return f"the RIP constant of order {order} is at most {show(value)}"


class PrunedSearch:
    """A set of s columns is *open* unless (s - 1) (delta I - sign * M) is positive definite on it."""

    def __init__(
        self, row: Callable[[int], list[Gaussian]], diagonal: list[int], order: int, sign: int
    ) -> None:
        self.row, self.diagonal, self.order = row, diagonal, order  # a row of G; that of delta I - sign * M
        self.factor = -sign * (order - 1)  # of the entries off the diagonal

    def require_none_open(self, pairs: Iterable[tuple[int, int]]) -> None:
        """No chain of open sets may lead from one of these pairs to a whole support."""
        partners = cache(lambda i: set(self.open_extensions((i,))))
        level = {tuple(sorted(pair)) for pair in pairs if pair[1] in partners(pair[0])}
        for size in range(3, self.order + 1):
            parents, level = level, set()
            for parent in parents:
                level.update(tuple(sorted((*parent, j))) for j in self.open_extensions(parent))
                if level and size == self.order:
                    break
        require(not level, "some support has an eigenvalue outside the range")

    def open_extensions(self, parent: tuple[int, ...]) -> list[int]:
        """By Bareiss's elimination of the parent's columns, which leaves each extension's determinant."""
        others = [j for j in range(len(self.diagonal)) if j not in parent]
        rows = [[(self.factor * a, self.factor * b) for a, b in self.row(i)] for i in parent]
        minors, divisor = [len(parent) * x for x in self.diagonal], 1
        for k, i in enumerate(parent):
            pivot, edge = minors[i], rows[k]
            if pivot <= 0:
                return others
            minors = [(pivot * x - a * a - b * b) // divisor for x, (a, b) in zip(minors, edge, strict=True)]
            for later in range(k + 1, len(parent)):
                a, b = edge[parent[later]]
                rows[later] = [
                    ((pivot * x - a * c - b * d) // divisor, (pivot * y - a * d + b * c) // divisor)
                    for (x, y), (c, d) in zip(rows[later], edge, strict=True)
                ]
            divisor = pivot
        return [j for j in others if minors[j] <= 0]
