"""The columns that a null vector of a design frame needs at each of its points, modulo a prime (L16, L28)."""

from collections.abc import Hashable
from functools import lru_cache
from itertools import chain, combinations, combinations_with_replacement

from exactcs._checker.kernel.numbers import prime_powers
from exactcs._checker.kernel.residues import dependent_set, rank_modulo
from exactcs._checker.kinds.design import Design


class PointColumns:
    """For null vectors with at most `most` entries. `vectors` are the design's columns modulo p.

    `free` is a bit mask of the rows of a point's Hadamard matrix on which its part need not vanish.
    """

    def __init__(self, design: Design, most: int, vectors: list[list[int]], p: int) -> None:
        self.design, self.most, self.vectors, self.p = design, most, vectors, p
        self.spare, self.twin = [], []  # a twin is the first point with the same columns on the same rows
        first: dict[Hashable, int] = {}
        for x, (point, h) in enumerate(zip(design.points, design.matrices, strict=True)):
            self.spare.append((1 << h.order) - 1 - sum(1 << row for row in point.rows))
            self.twin.append(first.setdefault((h, point.columns, self.spare[x]), x))
        self.known_need = lru_cache(2**18)(self.fewest_columns)

    def need(self, x: int, free: int, more: int = 0) -> int:
        """The fewest columns of x, up to `most` + 1, if it is free on these rows and any `more` others."""
        return self.known_need(self.twin[x], free, more)

    def fewest_columns(self, x: int, free: int, more: int) -> int:
        if more and (wider := [free | 1 << row for row in self.design.points[x].rows if not free >> row & 1]):
            return min(self.need(x, rows, more - 1) for rows in wider)
        columns = self.bound_part(x, free)
        for size in range(1, min(self.most, len(columns)) + 1):
            if size > len(columns[0]) or dependent_set(columns, size, self.p):
                return size
        return self.most + 1

    def fewest_at_any(self, points: int) -> int:
        """The fewest columns that any one of so many points needs."""
        return min(self.need(x, self.spare[x], points - 1) for x in set(self.twin))

    def bound_part(self, x: int, free: int) -> list[list[int]]:
        """The columns of x on the rows where it is not free."""
        design = self.design
        blocks = [
            b for b, row in zip(design.through[x], design.points[x].rows, strict=True) if not free >> row & 1
        ]
        return [
            [column[b] for b in blocks] for column in self.vectors[design.starts[x] : design.starts[x + 1]]
        ]

    def dependent_on(self, free_rows: dict[int, int]) -> tuple[int, ...] | None:
        """Dependent columns, if some null vector uses just these points, each free on its rows."""
        needs = {x: self.need(x, free) for x, free in free_rows.items()}
        slack = self.most - sum(needs.values())
        if slack < 0 or self.polynomials_are_independent(list(needs), list(needs.values()), slack):
            return None
        options = [(x, self.supports(x, free, needs[x] + slack)) for x, free in free_rows.items()]
        return self.completion((), options) if all(supports for _, supports in options) else None

    def supports(self, x: int, free: int, most: int) -> list[tuple[int, ...]]:
        """The sets of at most `most` columns of x that are dependent where it is not free, shortest first."""
        columns, start = self.bound_part(x, free), self.design.starts[x]
        return [
            tuple(start + j for j in chosen)
            for size in range(1, min(most, len(columns)) + 1)
            for chosen in combinations(range(len(columns)), size)
            if not self.are_independent([columns[j] for j in chosen])
        ]

    def are_independent(self, vectors: list[list[int]]) -> bool:
        return dependent_set(vectors, len(vectors), self.p) is None

    def polynomials_are_independent(self, points: list[int], needs: list[int], slack: int) -> bool:
        """Whether L28 rules out every share of the slack, for Fourier matrices of one prime order."""
        design, q = self.design, self.design.matrices[points[0]].order
        matrices = [design.matrices[x] for x in points]
        if prime_powers(q) != [(q, q)] or not all(h.is_fourier and h.order == q for h in matrices):
            return False
        row_at = [dict(zip(design.through[x], design.points[x].rows, strict=True)) for x in points]
        blocks = set(chain(*row_at))
        for share in combinations_with_replacement(range(len(points)), slack):
            powers = [
                [pow(rows[b], k, q) if b in rows else 0 for b in blocks]
                for i, rows in enumerate(row_at)
                for k in range(min(needs[i] + share.count(i), q))
            ]
            if rank_modulo(powers, q) < len(powers):
                return False
        return True

    def completion(
        self, columns: tuple[int, ...], options: list[tuple[int, list[tuple[int, ...]]]]
    ) -> tuple[int, ...] | None:
        """Dependent columns, if a null vector uses these and one listed support of each other point."""
        if len(columns) + sum(len(supports[0]) for _, supports in options) > self.most:
            return None
        owners = {self.design.point_of(j) for j in columns}
        met_later = {b for x, _ in options for b in self.design.through[x]}
        settled = {b for x in owners for b in self.design.through[x]} - met_later
        if columns and self.are_independent([[self.vectors[j][b] for b in settled] for j in columns]):
            return None
        if not options:
            return columns
        return next(
            filter(None, (self.completion(columns + more, options[1:]) for more in options[0][1])), None
        )
