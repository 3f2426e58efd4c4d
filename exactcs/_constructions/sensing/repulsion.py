"""Small frames of any shape: integer columns that are pushed apart, as lines.

Every matrix product here is of integers that float64 holds exactly, and is rounded to them besides.
All else is entry by entry, so the result does not depend on the BLAS.
"""

import numpy as np

from exactcs._constructions.sensing.plan import Best, Shape
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.matrix import Matrix
from exactcs._support.arrays import Array

MAX_COLUMNS = 128
_LENGTH = 2.0**13
_STEPS = 50  # at each power of the potential
_HANDICAP = 1.02  # a structured frame within this factor is preferred, for its simpler certificate


def by_repulsion(shape: Shape, to_beat: float) -> Best | None:
    """Descent on Σ |<a, b>|^p, for p = 4, 8, …, 256."""
    if shape.columns > MAX_COLUMNS or to_beat <= shape.welch_bound * _HANDICAP:
        return None
    parts = np.random.default_rng(0).integers(-999, 1000, (1 if shape.real else 2, shape.rows, shape.columns))
    matrix = _rounded(parts[0] + (0.0 if shape.real else 1j * parts[1]))
    best = (np.inf, matrix)
    for squarings in range(7):
        for step in range(_STEPS):
            gram = np.rint(matrix.conj().T @ matrix)
            norms = gram.diagonal().real.copy()
            np.fill_diagonal(gram, 0)
            squares = (gram * gram.conj()).real / np.outer(norms, norms)
            best = min(best, (float(squares.max()) ** 0.5, matrix), key=lambda pair: pair[0])
            weights = squares / squares.max()
            for _ in range(squarings):
                weights = np.where(weights < 1e-6, 0, weights * weights)
            push = np.rint(matrix @ np.rint(gram * (weights / 2**14)))
            push -= matrix * np.rint((matrix.conj() * push).real.sum(axis=0) / norms)
            longest = max(float(np.sqrt(_squared_norms(np.rint(push / 2**8)).max())) * 2**8, 1)
            length = 0.3 * _LENGTH / longest / 1.8**squarings * (1.02 - step / _STEPS)
            matrix = _rounded(np.rint(matrix - push * length))
    if best[0] * _HANDICAP < to_beat and np.linalg.cond(best[1]) < 1e3:
        return Best(unit_columns(best[1], "integer columns spread by a seeded descent"), best[0] * _HANDICAP)
    return None


def _squared_norms(integers: Array) -> Array:
    return np.asarray((integers * integers.conj()).real.sum(axis=0))


def _rounded(integers: Array) -> Array:
    return np.asarray(np.rint(integers * (_LENGTH / np.sqrt(_squared_norms(integers)))))


def unit_columns(integers: Array, name: str) -> Matrix:
    return written_out(as_matrix(integers).normalize_columns()).renamed(name)
