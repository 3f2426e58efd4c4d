"""Bounds on the rank of a sparse matrix, with the evidence that the checker follows.

The columns are read as equations for a row vector y with y·M = 0. An equation with one unknown left settles
it. When none has, one unknown is set aside, and later ones are expressed through those set aside. Few are,
so only a small dense system remains (Richardson and Urbanke's approximate triangulation).
"""

from fractions import Fraction
from math import isqrt, lcm

import numpy as np
from flint import fmpz_mat, nmod_mat

from exactcs._claims.gram import RankBetween
from exactcs._matrices.sparse.columns import Columns, sums_by
from exactcs._matrices.sparse.kernels import PRIME, combine, leader, next_open, peel
from exactcs._numbers.integer_arrays import times
from exactcs._support.arrays import Array
from exactcs._support.compile import compiled
from exactcs._support.runs import owners

ROOT = 629_208_553  # the square root of -1 modulo PRIME that stands for i
_MOST_ASIDE, _MOST_RESIDUES = 1200, 2**26
_FEW_ENTRIES, _FEW_PRODUCTS = 2**14, 2**18  # up to here, the loops end sooner than Numba loads
Combination = tuple[tuple[int, int], ...]  # (row, coefficient)


def rank_bounds(core: Columns) -> RankBetween:
    """Each pivot's column has that row, and else only those of earlier pivots or set aside."""
    n, by_rows = core.height, core.transposed
    residues = (
        (core.real % PRIME).astype(np.int64) + (core.imaginary % PRIME).astype(np.int64) * ROOT
    ) % PRIME
    run = compiled(peel, next_open, leader) if len(residues) > _FEW_ENTRIES else peel
    pivots, aside = run(core.starts, core.rows, residues, by_rows.starts, by_rows.rows)
    combinations: list[Combination] = [((row, 1),) for row in np.flatnonzero(by_rows.counts == 0).tolist()]
    further: list[int] = []
    if 0 < len(aside) <= min(_MOST_ASIDE, _MOST_RESIDUES // n):
        further, solutions = _solve_aside(core, residues, pivots, aside)
        combinations += filter(None, (_lifted(by_rows, y) for y in solutions))
    least, most = len(pivots) + len(further), n - len(combinations)
    places = zip(core.rows[pivots].tolist(), owners(core.starts)[pivots].tolist(), strict=True)
    return RankBetween(least, most, tuple(places), tuple(further), tuple(combinations))


def _solve_aside(core: Columns, residues: Array, pivots: Array, aside: Array) -> tuple[list[int], Array]:
    """Columns that add to the pivots' rank, and every solution y modulo PRIME, as a basis of rows."""
    run = compiled(combine) if len(residues) * len(aside) > _FEW_PRODUCTS else combine
    column_of = owners(core.starts)
    entries, offsets = core.entries_of(column_of[pivots])
    own, own_class = np.unique(residues[pivots], return_inverse=True)
    inverses = np.array([pow(-residue, -1, PRIME) for residue in own.tolist()], dtype=np.int64)
    factors = residues[entries] * inverses[own_class][owners(offsets)] % PRIME

    def substituted(values_aside: Array) -> Array:
        """Row i holds y_i, for each of several choices of the unknowns set aside."""
        forms = np.zeros((core.height, values_aside.shape[1]), dtype=np.int32)
        forms[aside] = values_aside
        run(forms, offsets, core.rows[entries], factors, forms, core.rows[pivots])
        return forms

    def equations(columns: Array) -> nmod_mat:
        (at, starts), system = core.entries_of(columns), np.empty((len(columns), len(aside)), dtype=np.int32)
        run(forms, starts, core.rows[at], residues[at], system, np.arange(len(columns)))
        return nmod_mat(fmpz_mat(system.tolist()), PRIME)

    forms, rng = substituted(np.eye(len(aside), dtype=np.int32)), np.random.default_rng(0)
    unsatisfied, further = np.delete(np.arange(core.shape[1]), column_of[pivots]), aside[:0]
    while True:
        tried = np.append(further, rng.permutation(unsatisfied)[: len(aside) + 16])
        system = equations(tried)
        further = tried[_pivot_columns(system.transpose())]
        if len(further) == len(aside):
            return further.tolist(), np.empty((0, core.height))
        basis, nullity = system.nullspace()
        values = [[int(basis[i, k]) for k in range(nullity)] for i in range(len(aside))]
        solutions = substituted(np.array(values)).T
        errors = (sums_by(column_of, y[core.rows] * residues % PRIME, core.shape[1]) for y in solutions)
        unsatisfied = np.flatnonzero(sum(error % PRIME != 0 for error in errors))
        if len(unsatisfied) == 0:
            return further.tolist(), solutions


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
