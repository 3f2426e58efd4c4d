"""Remarks on a matrix that looks like a rounded copy of a more special one. None of them is proved."""

from itertools import combinations
from math import comb

import numpy as np

from exactcs._claims import gram
from exactcs._claims.claim import Ledger
from exactcs._claims.spark import SparkAtMost
from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.guessing import rounding_of
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_ROUNDED_BITS = 10  # shorter integers do not come from rounding
_MOST_WORK = 2**30  # for the singular values of the whole matrix
_MOST_SUBSET_WORK = 2**23
_PUBLISHED_ACCURACY = 1e-8  # of packings found by optimisation


def notes_on(matrix: Matrix, ledger: Ledger) -> list[str]:
    n, columns = matrix.shape
    if n * columns * min(n, columns) > _MOST_WORK or matrix.entry_bits(columns) < _ROUNDED_BITS:
        return []
    try:
        floats = exact_gram(matrix).to_numpy() if matrix.gram_error else matrix.to_numpy()
    except ExactCSError:
        return []
    if not 1e-100 < abs(floats).max() < 1e100:
        return []
    rounding = rounding_of(floats)
    rank = _rank_note(floats, ledger, rounding)
    if matrix.gram_error:
        notes = [rank]
    else:
        is_hermitian = n == columns and abs(floats - floats.conj().T).max() <= 2 * rounding
        if rank and is_hermitian:
            rank += " (if it is a Gram matrix, add gram=True or --gram)"
        notes = [_etf_note(floats, ledger, rounding), rank or _spark_note(floats, ledger, rounding)]
    return [f"{note}; exactify (--exactify) looks for the exact matrix" for note in notes if note]


def _etf_note(floats: Array, ledger: Ledger, rounding: float) -> str | None:
    mu2, welch2 = ledger.one(gram.Coherence).squared, ledger.one(gram.WelchBound).squared
    if mu2 is None or not welch2 or mu2 == welch2:
        return None
    reach = 2 * len(floats) ** 0.5 * rounding / max(np.linalg.norm(floats, axis=0).min(), 1e-100)
    is_near = float(mu2) ** 0.5 - float(welch2) ** 0.5 <= min(max(reach, _PUBLISHED_ACCURACY), 1e-3)
    return "it is within rounding of an ETF" if is_near else None


def _rank_note(floats: Array, ledger: Ledger, rounding: float) -> str | None:
    values = np.linalg.svd(floats, compute_uv=False)
    noise = (rounding + values[0] * 2.0**-52) * sum(size**0.5 for size in floats.shape)
    if (rank := int(np.count_nonzero(values > noise))) >= gram.rank_range(ledger)[0]:
        return None
    return f"it is within rounding of rank {rank}"


def _spark_note(floats: Array, ledger: Ledger, rounding: float) -> str | None:
    """Small sets of columns, for as long as they are few."""
    (n, columns), upper = floats.shape, ledger.best(SparkAtMost)
    for size in range(2, min(n + 1, upper.value if upper else 0)):
        if comb(columns, size) * size * (n * size + 64) > _MOST_SUBSET_WORK:
            break
        subsets = np.array(list(combinations(range(columns), size)))
        least = np.linalg.svd(floats.T[subsets], compute_uv=False)[:, -1]
        if least.min() <= rounding * (n * size) ** 0.5:
            chosen = subsets[least.argmin()].tolist()
            return f"it is within rounding of spark {size} or less, on the columns {chosen}"
    return None
