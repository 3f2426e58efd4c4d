"""Dependent sets of columns modulo a prime: by exhaustive search, and by random information sets."""

from functools import cache
from math import comb

import numpy as np
from flint import nmod_mat

from exactcs._certify.linear import null_vector
from exactcs._certify.search.kernels import dependent_set
from exactcs._certify.search.running import Branch, Search, branch_size, branches
from exactcs._certify.search.symmetry import Case
from exactcs._claims.witnesses import Vector
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._support.arrays import Array

_SUBSETS_PER_TASK = 2**24


def projected(residues: Array, p: int, rows: int, seed: int) -> Array:
    """Random combinations of the rows. Columns that are independent afterwards were so before."""
    mixer = np.random.default_rng(seed).integers(p, size=(rows, len(residues)))
    product = nmod_mat(mixer.tolist(), p) * nmod_mat(residues.tolist(), p)
    return np.array(list(map(int, product.entries())), dtype=np.uint64).reshape(rows, -1)


def search_branch(matrix: Array, p: int, branch: Branch) -> list[int]:
    """Dependent columns within a branch of the subsets with one column fewer than `matrix` has rows."""
    prefix, start, stop = branch
    modulus, inverse = np.uint64(p), np.uint64(pow(p, -1, 2**64))
    found = dependent_set(
        matrix, modulus, inverse, np.array(prefix, dtype=np.int64), start, stop, len(matrix) - 1
    )
    return list(found.tolist())


def whole_case(count: int) -> list[Case]:
    return [([], list(range(count)))]


def number_of_sets(cases: list[Case], size: int) -> int:
    return sum(comb(len(rest), size - len(chosen)) for chosen, rest in cases)


def dependent_columns(search: Search, entries: EntriesMatrix, size: int, cases: list[Case]) -> Vector | None:
    """An exact null vector of at most `size` entries, or None once the sets of all cases are independent.

    Each case must leave two columns or more to choose.
    """

    @cache
    def reduction(attempt: int) -> tuple[Array, int]:
        residues, p = entries.planes.modulo_prime(reduction(attempt - 1)[1] if attempt else 2**31)
        return projected(residues, p, size + 1, attempt), p

    def task(attempt: int, columns: list[int], branch: Branch) -> tuple[Array, int, list[int], Branch]:
        return *reduction(attempt), columns, branch

    total, done = number_of_sets(cases, size), 0
    most = min(_SUBSETS_PER_TASK, max(2**17, total // (4 * search.width)))
    tasks = (
        task(0, chosen + rest, branch)
        for chosen, rest in cases
        for branch in branches(len(chosen + rest), size, most, tuple(range(len(chosen))))
    )
    for columns, branch, found in search.map(_search_among, tasks):
        attempt = 0
        while found:
            if null := null_vector(search.matrix, found):
                return null
            attempt += 1  # the columns were dependent for this prime alone
            ((_, _, found),) = search.map(_search_among, [task(attempt, columns, branch)])
        done += branch_size(len(columns), size, branch)
        search.show(f"spark: searched {done / total:.0%} of the sets of {size} columns")
    assert done == total
    return None


def _search_among(
    matrix: Array, p: int, columns: list[int], branch: Branch
) -> tuple[list[int], Branch, list[int]]:
    found = search_branch(matrix.take(columns, axis=1), p, branch)
    return columns, branch, sorted(columns[k] for k in found)


def information_sets(residues: Array, p: int, columns: Array, rounds: int, seed: int) -> list[int]:
    """The smallest dependent set seen in the reduced echelon forms of some random orders of columns."""
    rng, best = np.random.default_rng(seed), list[int]()
    residues = residues[residues.any(axis=1)]
    for _ in range(rounds):
        order = rng.permutation(len(columns))
        echelon, rank = nmod_mat(residues[:, order].tolist(), p).rref()
        pattern = np.array(list(map(bool, echelon.entries()))).reshape(residues.shape)[:rank]
        pivots = pattern.argmax(axis=1)
        if len(free := np.setdiff1d(np.arange(len(order)), pivots)):
            j = free[pattern[:, free].sum(axis=0).argmin()]
            if not best or pattern[:, j].sum() + 1 < len(best):
                best = sorted(columns[order[[j, *pivots[pattern[:, j]]]]].tolist())
    return best
