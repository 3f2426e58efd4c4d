"""Null vectors that lean on few entries, by local search. They bound the recoverable sparsity from above.

Each step fixes the signs of the t largest entries, and moves to the null vector that gives them the
greatest share of its ℓ1 norm.
"""

import time
from collections.abc import Iterable, Iterator

import numpy as np

from exactcs._certify.linear import fits_in_certificate
from exactcs._certify.recovery import claims_from_null_vector
from exactcs._certify.search.rounding import null_vector_near
from exactcs._certify.search.running import Search
from exactcs._certify.search.simplex import NormBall
from exactcs._claims.sparsity import SparsityByNullSpace
from exactcs._claims.witnesses import Vector
from exactcs._support.arrays import Array

TIE = 1e-9  # floats cannot tell a share so near to a half from a half
_MAX_ENTRIES_FOR_SIMPLEX = 2**14
_TASK_SECONDS = 1


class Leaning:
    """For a real matrix: the greatest <signs, h> over the null vectors h of ℓ1 norm 1."""

    def __init__(self, matrix: Array) -> None:
        self._program = NormBall(np.hstack((matrix, -matrix)))

    def solve(self, signs: Array, seconds: float) -> tuple[Array, Array] | None:
        """That h, and a y for which the greatest magnitude in signs - A*y is the same number."""
        if (solution := self._program.minimise(np.concatenate((-signs, signs)), seconds)) is None:
            return None
        y, halves = solution
        return halves[: len(signs)] - halves[len(signs) :], -y


def descend(search: Search, matrix: Array, starts: Iterable[Array]) -> None:
    """Lower the upper bound if possible. Each item of `starts` is a task: a table of vectors of signs."""

    def tasks() -> Iterator[tuple[Array, int, Array]]:
        for signs in starts:
            if (bounds := search.certificate.recoverable_sparsity).is_exact:
                return
            yield matrix, bounds.upper, signs

    for count, guess in search.map(_best_of_descents, tasks()):
        upper = search.certificate.recoverable_sparsity.upper
        search.show(f"sparsity: at most {upper}, seeking a null vector that leans on fewer entries")
        if count <= upper:
            offer(search, null_vector_near(search.matrix, matrix, guess))


def offer(search: Search, null: Vector | None) -> None:
    """Record a null vector if it lowers the upper bound and a certificate can hold it."""
    if null and fits_in_certificate(null):
        claims = claims_from_null_vector(search.matrix, null)
        if claims[-1].value < search.certificate.recoverable_sparsity.upper:
            if isinstance(claims[-1], SparsityByNullSpace) and len(null) > search.certificate.spark.upper:
                del claims[:-1]  # they would only repeat the vector
            search.prove(*claims)


def _best_of_descents(matrix: Array, t: int, starts: Array) -> tuple[int, Array]:
    """The fewest entries, if they are at most t, that were seen to hold half of a null vector; and it."""
    deadline, best = time.monotonic() + _TASK_SECONDS, (t + 1, starts[0])
    is_small_and_real = np.isrealobj(matrix) and matrix.size <= _MAX_ENTRIES_FOR_SIMPLEX
    leaning = Leaning(matrix) if is_small_and_real else None
    patience, gain = (1, 1e-9) if leaning else (6, 3e-4)
    for signs in starts:
        null, share, stalled = np.ones(len(signs)), 0.0, 0
        while t and stalled < patience and time.monotonic() < deadline:
            if leaning is None:
                null = _reweighted(matrix, signs, null, steps=1 if share else 6)
            else:
                null, _ = leaning.solve(signs, _TASK_SECONDS) or (0 * null, None)
            if not 0 < (norm := abs(null).sum()) < np.inf:
                break
            order = np.argsort(-abs(null))
            shares = abs(null[order]).cumsum() / norm
            if (count := int(np.searchsorted(shares, 0.5 - TIE)) + 1) <= t:
                best, t, share = (count, null), count - 1, 0.0
            stalled = 0 if shares[t - 1] > share + gain else stalled + 1
            share, signs = max(share, shares[t - 1]), np.zeros_like(null)
            signs[order[:t]] = null[order[:t]] / np.maximum(abs(null[order[:t]]), 1e-300)
    return best


def _reweighted(matrix: Array, signs: Array, null: Array, steps: int) -> Array:
    """Steps towards the same optimum, each with the ℓ1 norm replaced by a quadratic that touches it."""
    for _ in range(steps):
        weights = abs(null) / abs(null).max() + 1e-7
        weighted = matrix * weights
        gram = weighted @ matrix.conj().T
        gram[np.diag_indices_from(gram)] += 1e-14 * abs(gram).max()  # the rows may be dependent
        null = weights * (signs - matrix.conj().T @ np.linalg.solve(gram, weighted @ signs))
        if not null.any():
            break
    return null
