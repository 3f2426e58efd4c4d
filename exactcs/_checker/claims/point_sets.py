"""The spark of a design frame, by a search over the sets of points that a null vector might use (L16)."""

from bisect import bisect_right
from collections.abc import Iterable
from functools import cache, partial
from itertools import accumulate
from typing import TypeAlias

from exactcs._checker.claims.enumeration import require_no_dependent_set
from exactcs._checker.claims.point_columns import PointColumns
from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.parsing import POSITIVE
from exactcs._checker.kernel.verdicts import Rejected, require
from exactcs._checker.kinds.design import Design

Branch: TypeAlias = "tuple[list[int], int, int]"  # the chosen points' states; points allowed; points to come


@proves("spark_at_least", "point_enumeration", lemma="L16, L28", value=POSITIVE)
def spark_by_point_enumeration(facts: Facts, value: int) -> str:
    require(value <= facts.rank + 1, f"the rank is only {facts.rank}")
    facts.need_enumeration()
    design = facts.matrix.unshuffled()
    if not isinstance(design, Design) or design.real_form:
        raise Rejected("this needs a design frame that is not in real form")

    def search(vectors: list[list[int]], p: int) -> tuple[int, ...] | None:
        return PointSearch(PointColumns(design, value - 1, vectors, p)).dependent_set()

    require_no_dependent_set(facts, design, search)
    return f"the spark is at least {value}"


class PointSearch:
    """A search for at most `most` dependent columns, by the points that they use.

    A row of a point's Hadamard matrix is *free* if it is spare, or its block holds another chosen point.
    It is *closed* if it is not free, and its block has no allowed point. A set of rows is a bit mask. A
    set of points is an integer with a digit for each point, whose top bit is set for the members. The
    *state* of a chosen point is one integer: the point, then its closed rows, then its free rows.
    """

    def __init__(self, columns: PointColumns) -> None:
        design, most, v = columns.design, columns.most, len(columns.design.points)
        self.columns, self.design, self.most = columns, design, most
        self.digit = (most * (most + 1)).bit_length() + 1  # its lower bits hold any sum of needs
        self.top, self.row_bits = self.digit - 1, max(h.order for h in design.matrices)
        self.everyone = self.point_set(range(v))
        self.ones = self.everyone >> self.top
        members = list(map(self.point_set, design.blocks))
        self.spokes: list[list[tuple[int, int]]] = []  # for each point: its rows, and their blocks' points
        self.row_towards = [[0] * v for _ in range(v)]  # at [x][y], the row of x whose block holds y, if any
        for x, point in enumerate(design.points):
            rows = [1 << row for row in point.rows]
            self.spokes.append([(row, members[b]) for row, b in zip(rows, design.through[x], strict=True)])
            for row, b in zip(rows, design.through[x], strict=True):
                for y in design.blocks[b]:
                    self.row_towards[x][y] = row
        self.needs_with = [cache(partial(self.needs_with_each_point, left)) for left in range(most + 1)]
        self.urgent = [cache(partial(self.urgent_blocks, left)) for left in range(most + 1)]
        self.remembered = 0  # the results in those caches

    def make_room(self) -> None:
        """Empty the caches once they hold about 100 MB."""
        self.remembered += 1
        if self.remembered * (400 + self.everyone.bit_length() // 7) > 2**27:
            self.remembered = 0
            for results in (*self.needs_with, *self.urgent):
                results.cache_clear()

    def point_set(self, points: Iterable[int]) -> int:
        return sum(1 << y * self.digit + self.top for y in points)

    def dependent_set(self) -> tuple[int, ...] | None:
        """At most `most` columns that are dependent modulo p, if there are any."""
        for points in range(1, min(self.most, len(self.design.points)) + 1):
            newcomer = self.columns.fewest_at_any(points)
            stack: list[Branch] = [([], self.everyone, points)]
            while stack:
                chosen, allowed, left = stack.pop()
                if left:
                    stack += self.split(chosen, allowed, left, newcomer)
                elif found := self.columns.dependent_on(
                    {x: free for x, _, free in map(self.parts_of, chosen)}
                ):
                    return found
        return None

    def split(self, chosen: list[int], allowed: int, left: int, newcomer: int) -> list[Branch]:
        """Smaller branches that hold every support of this one. A new point needs `newcomer` columns."""
        room = self.most - left * newcomer  # the columns that the chosen points may use
        if room < 0:
            return []
        # This sum carries into the top bit of a point's digit just when its coming would overfill the room.
        allowed &= ~sum(map(self.needs_with[left], chosen), self.everyone - (room + 1) * self.ones)
        if allowed.bit_count() < left:
            return []
        urgent = [block & allowed for blocks in map(self.urgent[left], chosen) for block in blocks]
        candidates, branches = min(urgent, key=int.bit_count, default=allowed), []
        position = urgent.index(candidates) if urgent else None
        while candidates:  # by the first of these points that is used
            bit = candidates.bit_length() - 1
            candidates, allowed = candidates ^ 1 << bit, allowed ^ 1 << bit
            branches.append((self.joined(chosen, bit // self.digit), allowed, left - 1))
        if position is not None:  # or none of them is, which closes their block
            branches.append((self.closing(chosen, left, position, allowed), allowed, left))
        return branches

    def parts_of(self, state: int) -> tuple[int, int, int]:
        """The point, its closed rows and its free rows."""
        x, rows = divmod(state, 1 << 2 * self.row_bits)
        return x, *divmod(rows, 1 << self.row_bits)

    def joined(self, chosen: list[int], y: int) -> list[int]:
        """The states once y is chosen too."""
        towards, shift = self.row_towards, 2 * self.row_bits
        states, newcomer = [], y << shift | self.columns.spare[y]
        for state in chosen:
            x = state >> shift
            states.append(state | towards[x][y])
            newcomer |= towards[y][x]
        states.append(newcomer)
        return states

    def closing(self, chosen: list[int], left: int, position: int, allowed: int) -> list[int]:
        """The states, with the closed rows found again for the owner of the urgent block at this position."""
        k = bisect_right(list(accumulate(map(len, map(self.urgent[left], chosen)))), position)
        state, spokes = chosen[k], self.spokes[chosen[k] >> 2 * self.row_bits]
        closed = sum([row for row, block in spokes if not block & allowed]) & ~state
        return [*chosen[:k], state | closed << self.row_bits, *chosen[k + 1 :]]

    def least_need(self, left: int, state: int, gained: int = 0, lost: int = 0) -> int:
        """With `left` points to come, after the rows `gained` are freed and the rows `lost` are closed."""
        x, closed, free = self.parts_of(state)
        reachable = (1 << self.design.matrices[x].order) - 1 & ~(closed | lost)
        return max(self.columns.need(x, free | gained, left), self.columns.need(x, reachable))

    def needs_with_each_point(self, left: int, state: int) -> int:
        """In the digit of each other point: the fewest columns that this one needs, if that one comes."""
        x, least = self.parts_of(state)[0], self.least_need(left, state)
        self.make_room()
        needs, others = least * self.ones, self.everyone ^ self.point_set([x])
        for row, block in self.spokes[x]:
            if (rise := self.least_need(left - 1, state, gained=row) - least) > 0:
                needs += rise * ((block & others) >> self.top)
        return needs

    def urgent_blocks(self, left: int, state: int) -> list[int]:
        """The blocks through a point that are neither free nor closed, and whose closing would cost it."""
        (x, closed, free), least = self.parts_of(state), self.least_need(left, state)
        still_open = ((row, block) for row, block in self.spokes[x] if not (free | closed) & row)
        return [block for row, block in still_open if self.least_need(left, state, lost=row) > least]
