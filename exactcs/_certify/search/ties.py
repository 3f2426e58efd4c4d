"""Signed supports that hold half of a null vector to within rounding, decided in many digits.

The rounded rows of a Fourier matrix are full of them: the true rows have exact ties, and the last bits of
the floats decide each one.
"""

from decimal import Decimal, localcontext

import numpy as np

from exactcs._support.arrays import Array

BITS = 192  # the matrix comes as integers, with so many binary places
SHIFT = 160  # and dual vectors leave with so many
_DIGITS = 80
_NUDGE, _LEAST_MARGIN = Decimal("1e-45"), Decimal("1e-35")
_decimals = np.frompyfunc(Decimal, 1, 1)


def break_ties(integers: Array, rank: int, signs: Array) -> tuple[list[Array], list[int] | None]:
    """For each row of `signs` in turn, a dual vector; until one has none.

    Then the second result lists columns that should carry a null vector with half its norm on that support.
    """
    duals: list[Array] = []
    with localcontext(prec=_DIGITS):
        pivots, inverse, kernel = _echelon_form(_decimals(integers) / 2**BITS, rank)
        for row in signs.astype(int).astype(object):
            z, zeros = _least_off_support(kernel.copy(), row)
            if z is None:
                return duals, sorted(set(range(len(row))) - set(zeros))
            duals.append(np.array([round(y * 2**SHIFT) for y in z[pivots] @ inverse], dtype=object))
    return duals, None


def _echelon_form(matrix: Array, rank: int) -> tuple[list[int], Array, Array]:
    """Pivot columns, a left inverse on them, and a basis of the null space as rows."""
    n, count = matrix.shape
    work = np.hstack((matrix, _decimals(np.eye(n, dtype=int).astype(object))))
    pivots = []
    for k in range(rank):
        i, j = divmod(int(abs(work[k:, :count]).argmax()), count)
        work[[k, k + i]] = work[[k + i, k]]
        _pivot(work, k, work[:, j].copy())
        pivots.append(j)
    free = np.setdiff1d(np.arange(count), pivots)
    kernel = _decimals(np.eye(count, dtype=int)[free].astype(object))
    kernel[:, pivots] = -work[:rank, free].T
    return pivots, work[:rank, count:], kernel


def _pivot(rows: Array, k: int, values: Array) -> None:
    """Combine the rows so that a linear function with these values becomes 1 on row k and 0 on the rest."""
    unit = rows[k] / values[k]
    rows -= np.outer(values, unit)
    rows[k] = unit


def _least_off_support(rows: Array, signs: Array) -> tuple[Array | None, list[int]]:
    """Barrodale and Roberts's simplex method for the least |h off the support|₁ with <signs, h> = 1.

    Row 0 is h. Each other row is an edge that frees one of the `zeros` of h and keeps the rest. Returns
    the dual optimum z, if it exceeds 1 on the support, and the zeros.
    """
    off, leans = signs == 0, rows @ signs
    if abs(leans).max() < _LEAST_MARGIN:  # every null vector is orthogonal to the signs
        return signs * Decimal(2), []
    first = int(abs(leans).argmax())
    rows[[0, first]], leans[[0, first]] = rows[[first, 0]], leans[[first, 0]]
    _pivot(rows, 0, leans)
    rows[0] += _decimals(np.random.default_rng(0).random(len(signs))) * _NUDGE  # so that no vertex repeats
    zeros = []
    for k in range(1, len(rows)):
        zeros.append(int(abs(rows[k] * off).argmax()))
        if abs(rows[k] * off).max() < _LEAST_MARGIN:  # a null vector within the support
            return None, np.flatnonzero(off).tolist()
        _pivot(rows, k, rows[:, zeros[-1]].copy())
    for _ in range(50 * len(signs)):
        is_loose = off.copy()
        is_loose[zeros] = False
        loose = np.flatnonzero(is_loose)
        directions = np.where(rows[0, loose] > 0, 1, -1).astype(object)
        norm, *slopes = rows[:, loose] @ directions
        if norm < 1 + _LEAST_MARGIN:
            break
        if max(map(abs, slopes), default=0) <= 1 + _NUDGE:
            z = signs * norm
            z[loose], z[zeros] = -directions, slopes
            return z * 2 / (1 + norm), zeros
        k = int(np.argmax(np.abs(slopes))) + 1
        edge = rows[k] if slopes[k - 1] < 0 else -rows[k]
        zeros[k - 1] = _lowest_point(rows[0], edge, loose, 1 - abs(slopes[k - 1]))
        _pivot(rows, k, rows[:, zeros[k - 1]].copy())
    return None, zeros


def _lowest_point(h: Array, edge: Array, loose: Array, slope: Decimal) -> int:
    """The entry of h that is 0 where the norm stops falling along the edge."""
    crossing = loose[(h[loose] > 0) != (edge[loose] > 0)]
    crossing = crossing[edge[crossing] != 0]
    for j in crossing[np.argsort(-h[crossing] / edge[crossing])].tolist():
        if (slope := slope + 2 * abs(edge[j])) >= 0:
            break
    return int(j)
