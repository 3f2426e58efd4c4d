"""Bounds on the rank of a sparse matrix, with the evidence that the checker follows.

The columns are read as equations for a row vector y with y·M = 0. An equation with one unknown left settles
it. When none has, one unknown is set aside, and later ones are expressed through those set aside. Few are,
so only a small dense system remains (Richardson and Urbanke's approximate triangulation).
"""

import heapq
from fractions import Fraction
from math import isqrt, lcm

import numpy as np
from flint import nmod_mat

from exactcs._claims.gram import RankBetween
from exactcs._matrices.sparse.columns import Columns, sums_by
from exactcs._numbers.integer_arrays import times
from exactcs._support.arrays import Array
from exactcs._support.runs import owners

#: The prime of docs/format.md, and the square root of -1 that stands for i.
PRIME, ROOT = 2_147_483_629, 629_208_553
_MOST_ASIDE, _MOST_RESIDUES = 1200, 2**26
Pivots = list[tuple[int, int]]  # (row, column): each column has its row, and else only earlier or aside ones
Combination = tuple[tuple[int, int], ...]  # (row, coefficient)


def rank_bounds(core: Columns) -> RankBetween:
    n, by_rows = core.height, core.transposed()
    residues = (
        (core.real % PRIME).astype(np.int64) + (core.imaginary % PRIME).astype(np.int64) * ROOT
    ) % PRIME
    pivots, aside = _Peeling(core, by_rows, residues).run()
    combinations: list[Combination] = [((row, 1),) for row in np.flatnonzero(by_rows.counts == 0).tolist()]
    further: list[int] = []
    if 0 < len(aside) <= min(_MOST_ASIDE, _MOST_RESIDUES // n):
        further, solutions = _solve_aside(core, residues, pivots, aside)
        combinations += filter(None, (_lifted(by_rows, y) for y in solutions))
    least, most = len(pivots) + len(further), n - len(combinations)
    return RankBetween(least, most, tuple(pivots), tuple(further), tuple(combinations))


class _Peeling:
    """Which row each column can settle. The row set aside is the one that leaves most columns with one."""

    def __init__(self, core: Columns, by_rows: Columns, residues: Array) -> None:
        self._rows_of, self._columns_of = _lists(core), _lists(by_rows)
        vanishing = np.flatnonzero(residues == 0)
        self._unusable = set(
            zip(core.rows[vanishing].tolist(), owners(core.starts)[vanishing].tolist(), strict=True)
        )
        self._unknowns = core.counts.tolist()
        self._is_open = (by_rows.counts > 0).tolist()
        self._ready = np.flatnonzero(core.counts == 1).tolist()
        # For each row, the columns that have it and one other unknown, and then its number of entries.
        self._scores = np.bincount(
            core.rows[core.counts[owners(core.starts)] == 2], minlength=core.height
        ).tolist()
        self._heap = [self._priority(row) for row in range(core.height)]
        heapq.heapify(self._heap)

    def _priority(self, row: int) -> tuple[int, int, int]:
        return -self._scores[row], -len(self._columns_of[row]), row

    def run(self) -> tuple[Pivots, list[int]]:
        pivots, aside = Pivots(), list[int]()
        while self._ready or self._heap:
            if self._ready:
                column = self._ready.pop()
                row = next((row for row in self._rows_of[column] if self._is_open[row]), None)
                if row is not None and (row, column) not in self._unusable:
                    pivots.append((row, column))
                    self._close(row)
            elif self._is_open[row := heapq.heappop(self._heap)[-1]]:
                aside.append(row)
                self._close(row)
        return pivots, aside

    def _close(self, row: int) -> None:
        self._is_open[row] = False
        for column in self._columns_of[row]:
            self._unknowns[column] -= 1
            if self._unknowns[column] == 1:
                self._ready.append(column)
            elif self._unknowns[column] == 2:
                for other in self._rows_of[column]:
                    if self._is_open[other]:
                        self._scores[other] += 1
                        heapq.heappush(self._heap, self._priority(other))


def _lists(core: Columns) -> list[list[int]]:
    rows, starts = core.rows.tolist(), core.starts.tolist()
    return [rows[starts[j] : starts[j + 1]] for j in range(core.shape[1])]


def _solve_aside(core: Columns, residues: Array, pivots: Pivots, aside: list[int]) -> tuple[list[int], Array]:
    """Columns that add to the pivots' rank, and every solution y modulo PRIME, as a basis of rows."""

    def equation(column: int, forms: Array) -> Array:
        at = slice(core.starts[column], core.starts[column + 1])
        return np.asarray((forms[core.rows[at]] * residues[at, None] % PRIME).sum(axis=0) % PRIME)

    def substituted(values_aside: Array) -> Array:
        """Row i holds y_i, for each of several choices of the unknowns set aside."""
        forms = np.zeros((core.height, values_aside.shape[1]), dtype=np.int32)
        forms[aside] = values_aside
        for row, column in pivots:
            start = core.starts[column]
            own = int(residues[start + np.searchsorted(core.rows[start : core.starts[column + 1]], row)])
            forms[row] = equation(column, forms) * pow(-own, -1, PRIME) % PRIME
        return forms

    forms, rng = substituted(np.eye(len(aside), dtype=np.int64)), np.random.default_rng(0)
    unsatisfied, further = (
        np.setdiff1d(np.arange(core.shape[1]), [column for _, column in pivots]),
        list[int](),
    )
    while True:
        tried = further + rng.permutation(unsatisfied)[: len(aside) + 16].tolist()
        system = nmod_mat(np.array([equation(column, forms) for column in tried]).tolist(), PRIME)
        further = [tried[k] for k in _pivot_columns(system.transpose())]
        if len(further) == len(aside):
            return further, np.empty((0, core.height))
        basis, nullity = system.nullspace()
        solutions = substituted(np.array([list(map(int, row[:nullity])) for row in basis.tolist()])).T
        errors = (
            sums_by(owners(core.starts), y[core.rows] * residues % PRIME, core.shape[1]) for y in solutions
        )
        unsatisfied = np.flatnonzero(sum(error % PRIME != 0 for error in errors))
        if len(unsatisfied) == 0:
            return further, solutions


def _pivot_columns(matrix: nmod_mat) -> list[int]:
    echelon, rank = matrix.rref()
    found = [-1]
    for row in range(rank):
        found.append(next(k for k in range(found[-1] + 1, matrix.ncols()) if echelon[row, k]))
    return found[1:]


def _lifted(by_rows: Columns, y: Array) -> Combination | None:
    """Integers that solve y·M = 0, if the residues are those of small fractions that do."""
    support = np.flatnonzero(y)
    fractions = {residue: _small_fraction(residue) for residue in np.unique(y[support]).tolist()}
    if (scale := lcm(*(x.denominator for x in fractions.values()))) > PRIME:
        return None
    coefficients = np.array(
        [int(fractions[residue] * scale) for residue in y[support].tolist()], dtype=object
    )
    used = by_rows.take(support)
    for part in (used.real, used.imaginary):
        if sums_by(used.rows, times(part, coefficients[owners(used.starts)]), used.height).any():
            return None
    return tuple(zip(support.tolist(), coefficients.tolist(), strict=True))


def _small_fraction(residue: int) -> Fraction:
    """Wang's reconstruction: Euclid's algorithm, stopped half way."""
    (above, above_factor), (numerator, denominator) = (PRIME, 0), (residue, 1)
    while numerator > isqrt(PRIME // 2):
        quotient = above // numerator
        above, numerator = numerator, above - quotient * numerator
        above_factor, denominator = denominator, above_factor - quotient * denominator
    return Fraction(numerator, denominator)
