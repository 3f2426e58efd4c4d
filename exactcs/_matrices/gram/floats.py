"""Float coordinates for a Gram matrix, with a proved bound on the error in their inner products.

A matrix is carried as high + low, where `high` is on a grid so coarse that its products are exact.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import acb, arb

from exactcs._matrices.facts import summation_error
from exactcs._matrices.gram.table import Table
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import enclosure
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

#: <a_i, a_j> of an export is within this times |a_i|·|a_j| of the true one (lemma L43).
GRAM_ROUNDING = Fraction(1, 2**49)
_GRID = 2.0**-20
#: A pivot is the first column whose residual has this share of the largest. No exact residual has it,
#: since it is transcendental, so that rounding does not decide between the ties of a symmetric frame.
_PIVOT_SHARE = 2 / np.e


class Split(NamedTuple):
    """The matrix high + low, to within `error` in each entry."""

    high: Array
    low: Array
    error: float


def split_balls(balls: Sequence[acb], index: Array, is_real: bool) -> Split:
    """From enclosures, good to 100 bits, of distinct entries that are below 64 in size."""
    high = _on_grid(np.array([complex(z.mid()) for z in balls]))
    low = np.array(
        [complex((z - acb(arb(h.real), arb(h.imag))).mid()) for z, h in zip(balls, high, strict=True)]
    )
    if is_real:
        high, low = high.real, low.real
    return Split(high[index], low[index], _GRID * 2.0**-52)


def split_table(table: Table, is_real: bool) -> Split:
    with precision(192):
        return split_balls(list(map(enclosure, table.values)), table.index, is_real)


def _on_grid(matrix: Array) -> Array:
    return np.asarray(np.round(matrix / _GRID) * _GRID)


def split_gram(matrix: Split) -> Split:
    """For columns of squared norm below 2^12, whose high parts then have products of 53 bits at most."""
    high, low, error = matrix
    rows = len(high)
    high_norm, low_norm = (float(np.linalg.norm(part, axis=0).max()) for part in (high, low))
    assert high_norm**2 < 2**12
    rest = high.conj().T @ low + low.conj().T @ (high + low)
    reach = 2 * (high_norm + low_norm)
    return Split(high.conj().T @ high, rest, reach * (summation_error(rows) * low_norm + rows**0.5 * error))


def coordinates(gram: Split, rank: int) -> Array:
    """The pivoted Cholesky factor, for a diagonal between 1/4 and 2, or 0. Its accuracy is proved."""
    from scipy.linalg import solve_triangular

    norms = np.sqrt(np.maximum((gram.high + gram.low).diagonal().real, 0))
    factor, pivots = _cholesky(gram.high + gram.low, rank)
    if len(pivots) == rank:  # one step of Newton's method, which keeps the factor triangular
        residual, corner = _residual(gram, factor)[0], factor[:, pivots]
        step = solve_triangular(corner, residual[pivots], trans="C")
        inner = solve_triangular(corner, step[:, pivots].conj().T, trans="C")
        lower = np.tril(inner, -1) + np.diag(inner.diagonal().real / 2)
        step -= lower @ factor
        step[:, pivots] = lower.conj().T @ corner
        factor = factor + step
    residual, error = _residual(gram, factor)
    allowed = 0.9 * float(GRAM_ROUNDING) * np.outer(norms, norms)  # the tenth covers roundoff in this test
    factor[:, norms == 0] = 0
    if not np.all((abs(residual) + error <= allowed) | (allowed == 0)):
        raise ExactCSError(
            "found no floats whose inner products are within 2^-49 of this ill-conditioned Gram matrix"
        )
    return factor


def _residual(gram: Split, factor: Array) -> tuple[Array, float]:
    high = _on_grid(factor)
    product = split_gram(Split(high, factor - high, 0.0))
    return (gram.high - product.high) + (gram.low - product.low), 2 * (gram.error + product.error)


def _cholesky(gram: Array, rank: int) -> tuple[Array, list[int]]:
    """The rows beyond what floats can resolve are left zero."""
    factor, pivots = np.zeros((rank, len(gram)), dtype=gram.dtype), list[int]()
    left = gram.diagonal().real.copy()
    for k in range(rank):
        if not left.max() > 2.0**-52:
            break
        j = int(np.argmax(left >= _PIVOT_SHARE * left.max()))
        factor[k] = (gram[j] - factor[:k, j].conj() @ factor[:k]) / np.sqrt(left[j])
        factor[k, pivots], factor[k, j] = 0, np.sqrt(left[j])
        left -= abs(factor[k]) ** 2
        left[j] = 0
        pivots.append(j)
    return factor, pivots
