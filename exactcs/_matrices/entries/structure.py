"""Recognising Fourier rows and orthonormal bases in a matrix that only lists its entries."""

from cmath import phase, tau
from collections.abc import Iterator
from fractions import Fraction
from math import ceil, gcd, lcm

import numpy as np

from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.facts import summation_error
from exactcs._matrices.structure import FourierForm, OrthogonalSets
from exactcs._numbers.cyclotomic import Cyclotomic, shared_root
from exactcs._support.arrays import Array

_MAX_BLOCKS = 256


def fourier_form(planes: Planes) -> FourierForm | None:
    """Rows of the Fourier matrix of a cyclic group, in any order, each row and column turned by a root."""
    (n, columns), turn = planes.shape, lcm(2, planes.order)
    if not (2 <= n <= columns <= turn and len(first := planes.column(0)) == n):
        return None
    if _logarithms(list(first.values()), first[0], turn) is None:  # which most matrices fail, cheaply
        return None
    values, table = planes.palette
    if (logarithms := _logarithms(values, first[0], turn)) is None:
        return None
    turns = logarithms[table]
    rest = (turns - turns[:, :1] - turns[:1]) % turn
    divisor = gcd(turn, int(np.gcd.reduce(rest, axis=None)))
    order, rest = turn // divisor, rest // divisor
    if order == 1 or not len(units := np.argwhere(np.gcd(rest, order) == 1)):
        return None
    i, j = units[0]
    frequencies, elements = rest[:, j], rest[i] * pow(int(rest[i, j]), -1, order) % order
    are_distinct = len(np.unique(frequencies)) == n and len(np.unique(elements)) == columns
    if not (are_distinct and np.array_equal(np.outer(frequencies, elements) % order, rest)):
        return None
    return FourierForm((order,), frequencies[:, None], columns, elements, turn, turns[:, 0], turns[0])


def _logarithms(values: list[Cyclotomic], unit: Cyclotomic, turn: int) -> Array | None:
    """For each value the e with value = unit·ζ_turn^e, if they all have one."""
    exponents, inverse = [], 1 / unit
    for value in values:
        ratio = value * inverse
        if ratio * ratio.conjugate() != 1:
            return None
        exponents.append(round(phase(complex(ratio)) / tau * turn) % turn)
        if ratio != shared_root(turn, exponents[-1]):
            return None
    return np.array(exponents)


def orthogonal_sets(unit: Array, most: int, leak: float) -> OrthogonalSets | None:
    """A greedy partition of float unit columns into at most so many sets with overlaps under `leak`."""
    n, left, sets, worst = len(unit), np.arange(unit.shape[1]), list[Array](), 0.0
    while len(left):
        is_candidate = abs(unit[:, left[0]].conj() @ unit)[left] < leak
        candidates = np.append(left[0], left[is_candidate][: 2 * n])
        if len(left) - len(candidates) > (most - len(sets) - 1) * n or (
            not sets and len(candidates) * most < len(left)
        ):
            return None
        overlaps = abs(unit[:, candidates].conj().T @ unit[:, candidates])
        np.fill_diagonal(overlaps, 0)
        is_kept = np.ones(len(candidates), dtype=bool)
        for k in range(len(candidates)):
            if is_kept[k]:
                is_kept &= overlaps[k] < leak
        worst = max(worst, float(overlaps[np.ix_(is_kept, is_kept)].max()))
        sets.append(candidates[is_kept])
        left = np.setdiff1d(left, sets[-1])
    if not 2 <= len(sets) <= most:
        return None
    # A bound with some room lets the checker confirm it from short estimates of the overlaps.
    bound = Fraction(ceil((worst + summation_error(n)) * 10**6) + 1, 10**6)
    listed = tuple(tuple(each.tolist()) for each in sets)
    return OrthogonalSets(len(sets), bound, listed, _common_span(unit, sets[0], sets[1]))


def _common_span(unit: Array, first: Array, second: Array) -> tuple[list[int], list[int]] | None:
    """Columns of two bases whose overlaps form a block of rank 1 and norm 1: a subgroup and its dual."""
    overlaps = unit[:, first].conj().T @ unit[:, second]
    i, j = np.unravel_index(abs(overlaps).argmax(), overlaps.shape)
    peak = overlaps[i, j]
    agrees = abs(overlaps * peak - np.outer(overlaps[:, j], overlaps[i])) < 1e-9 * abs(peak) ** 2
    energies = abs(overlaps) ** 2
    whole = (
        (rows, columns)
        for rows, columns in _blocks(agrees & (energies > 1e-18))
        if energies[np.ix_(rows, columns)].sum() > 1 - 1e-9
    )
    best = min(whole, key=lambda block: len(block[0]) + len(block[1]), default=None)
    return best and (first[best[0]].tolist(), second[best[1]].tolist())


def _blocks(agrees: Array) -> Iterator[tuple[Array, Array]]:
    """Maximal blocks of true entries, made by adding rows one at a time. One block stands for each width."""
    stack, widths = [np.arange(agrees.shape[1])], set[int]()
    while stack and len(widths) < _MAX_BLOCKS:
        columns = stack.pop()
        counts = agrees[:, columns].sum(axis=1)
        yield np.flatnonzero(counts == len(columns)), columns
        for width, row in zip(*np.unique(counts, return_index=True), strict=True):
            if 0 < width < len(columns) and width not in widths:
                widths.add(width)
                stack.append(columns[agrees[row, columns]])
