"""The spark of a design frame, by the sets of points that a null vector could use (lemma L16).

A point of the support may be non-zero only on blocks that meet the support again. The fewest columns
that allow this come from a table for each Hadamard matrix. The table holds BCHO Lemma 4, its equality
cases on subgroups of Fourier rows, and the uncertainty principle of prime order, without naming them.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np
from flint import nmod_mat

from exactcs._certify.linear import null_vector
from exactcs._certify.search.columns import projected, search_branch
from exactcs._certify.search.kernels import point_sets
from exactcs._certify.search.running import Search
from exactcs._claims.witnesses import Vector
from exactcs._matrices.design.layout import Layout
from exactcs._matrices.entries.matrix import written_out
from exactcs._numbers.integers import is_prime
from exactcs._support.arrays import Array

_MAX_ORDER, _MAX_POINTS, _MAX_KINDS = 12, 512, 16
_STEPS_PER_TASK = 300_000
_IMPOSSIBLE = 255  # columns needed, when no set of them will do


def suits_point_search(layout: Layout) -> bool:
    is_small = layout.orders.max() <= _MAX_ORDER and len(layout.orders) <= _MAX_POINTS
    return bool(is_small) and len(layout.hadamards) <= _MAX_KINDS and not layout.real_form


def _table(local: Array, p: int, rows: list[int], order: int) -> Array:
    """needs[more, free]: the fewest of these columns that vanish off the rows `free` and `more` others.

    `free` is a bit mask of Hadamard rows, and the i-th row of `local` is Hadamard row rows[i].
    """
    masks = np.arange(2**order)
    fewest = np.full(2**order, _IMPOSSIBLE, dtype=np.uint8)
    for free in masks[::-1].tolist():
        vanishing = local[[i for i, row in enumerate(rows) if not free >> row & 1]]
        with_one_more_free = [fewest[free | 1 << row] for row in range(order) if not free >> row & 1]
        fewest[free] = _fewest_dependent(vanishing, p, at_least=int(max(with_one_more_free, default=1)))
    needs = [fewest]
    for _ in range(order):
        needs.append(np.min([needs[-1][masks | 1 << row] for row in range(order)], axis=0))
    return np.array(needs)


def _fewest_dependent(matrix: Array, p: int, at_least: int) -> int:
    """A set that is dependent only after projection can only lower the bound."""
    width = matrix.shape[1]
    if not matrix.any(axis=0).all():
        return 1
    for size in range(max(at_least, 2), width + 1):
        if search_branch(projected(matrix, p, size + 1, 0), p, ((), 0, width - size + 1)):
            return size
    return _IMPOSSIBLE


def _explore(*arguments: Any) -> tuple[Array, Array]:
    unfinished, leaves = point_sets(*arguments, _STEPS_PER_TASK)
    return unfinished, leaves


def _words(points: Array | Sequence[int], words: int) -> Array:
    members = np.zeros(64 * words, dtype=bool)
    members[points] = True
    return np.packbits(members, bitorder="little").view("<u8").astype(np.uint64)


class PointSearch:
    def __init__(self, search: Search, layout: Layout) -> None:
        self._search, self._layout = search, layout
        in_order = search.matrix.from_layout(range(layout.shape[1]))
        self._residues, self._p = written_out(search.matrix, in_order).planes.modulo_prime()
        design, v, top = layout.design, len(layout.orders), int(layout.orders.max())
        self._words = words = -(-v // 64)
        lines, bits = np.zeros((v, top, words), dtype=np.uint64), np.zeros((v, top), dtype=np.int64)
        for x in range(v):
            for k, (b, row) in enumerate(zip(design._blocks_through(x), layout.rows_at(x), strict=True)):
                lines[x, k], bits[x, k] = _words(np.setdiff1d(design._block(b), x), words), 1 << row
        spare = 2**top - 1 - bits.sum(axis=1)
        traits = np.column_stack((layout.choice, layout.widths, spare))
        _, first, kinds = np.unique(traits, axis=0, return_index=True, return_inverse=True)
        tables = ((self._local(x), self._p, layout.rows_at(x).tolist(), top) for x in first)
        self._tables = (lines, bits, spare, kinds.ravel(), np.array(list(search.map(_table, tables))))

    def _local(self, x: int) -> Array:
        starts = self._layout.starts
        return self._residues[self._layout.design._blocks_through(x), starts[x] : starts[x + 1]]

    def below(self, size: int) -> Vector | bool:
        """An exact null vector of fewer than `size` entries; or False if there is none, True if undecided."""
        everyone, nobody = _words(range(len(self._layout.orders)), self._words), _words([], self._words)
        states = np.array(
            [[np.uint64(t), *nobody, *everyone] for t in range(size - 1, 0, -1)], dtype=np.uint64
        )
        while len(states):
            self._search.show(
                f"spark: seeking {size - 1} dependent columns, on {len(states)} open sets of points"
            )
            count = min(len(states), 2 * self._search.width)
            tasks = [(states[k::count].copy(), *self._tables, size) for k in range(count)]
            unfinished, leaves = map(np.concatenate, zip(*self._search.map(_explore, tasks), strict=True))
            for leaf in leaves:
                self._search.require_time()
                points = np.flatnonzero(np.unpackbits(leaf.astype("<u8").view(np.uint8), bitorder="little"))
                if outcome := self._on_points(points, size):
                    return outcome
            states = unfinished
        return False

    def _on_points(self, points: Array, size: int) -> Vector | bool:
        design = self._layout.design
        secant = design._counts(np.isin(np.arange(len(design.points)), points)) > 1
        needs = [self._need(x, secant[design._blocks_through(x)]) for x in points]
        slack = size - 1 - sum(needs)
        if slack < 0 or self._polynomials_are_independent(points, needs, slack):
            return False
        vanishing = [self._local(x)[~secant[design._blocks_through(x)]] for x in points]
        options = [
            list(self._supports(rows, need + slack)) for rows, need in zip(vanishing, needs, strict=True)
        ]
        for columns in self._choices(points.tolist(), options, [], size):
            matrix = self._search.matrix
            return columns is None or null_vector(matrix, matrix.from_layout(columns)) or True
        return False

    def _need(self, x: int, is_free: Array) -> int:
        _, _, spare, kinds, needs = self._tables
        return int(needs[kinds[x], 0, spare[x] + (1 << self._layout.rows_at(x)[is_free]).sum()])

    def _polynomials_are_independent(self, points: Array, needs: list[int], slack: int) -> bool:
        """Whether lemma L28 rules out every share of the slack, for Fourier matrices of one prime order."""
        layout, q = self._layout, int(self._layout.orders[points[0]])
        if not (is_prime(q) and all(h._is_fourier and h.order == q for h in map(layout.hadamard, points))):
            return False
        powers = np.zeros((len(points), q, layout.shape[0]), dtype=np.int64)
        for table, x in zip(powers, points, strict=True):
            table[:, layout.design._blocks_through(x)] = (
                layout.rows_at(x).astype(np.int64) ** np.arange(q)[:, None] % q
            )
        for share in combinations_with_replacement(range(len(points)), slack):
            degrees = np.bincount(np.array(share, dtype=int), minlength=len(points)) + needs
            rows = powers[np.arange(q) < degrees[:, None]]
            if nmod_mat(rows.tolist(), q).rank() < len(rows):
                return False
        return True

    def _choices(
        self, points: list[int], options: list[list[tuple[int, ...]]], columns: list[int], size: int
    ) -> Iterator[list[int] | None]:
        """Dependent sets with one support at each point, pruned on the rows that are already complete.

        None means that the time is up.
        """
        design = self._layout.design
        complete = design._counts(np.isin(np.arange(len(design.points)), points)) == 0
        least = len(columns) + sum(len(supports[0]) if supports else size for supports in options)
        if self._search.seconds_left <= 0:
            yield None
        elif least < size and (not columns or self._is_dependent(self._residues[:, columns][complete])):
            if not points:
                yield columns
            for support in options[0] if points else ():
                more = [int(self._layout.starts[points[0]]) + j for j in support]
                yield from self._choices(points[1:], options[1:], columns + more, size)

    def _supports(self, rows: Array, most: int) -> Iterator[tuple[int, ...]]:
        subsets = (c for k in range(1, most + 1) for c in combinations(range(rows.shape[1]), k))
        return (c for c in subsets if self._is_dependent(rows[:, c]))

    def _is_dependent(self, matrix: Array) -> bool:
        return bool(
            nmod_mat(len(matrix), matrix.shape[1], matrix.ravel().tolist(), self._p).rank() < matrix.shape[1]
        )
