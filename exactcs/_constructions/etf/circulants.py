"""Finding the phases of a d × 2d ETF with two circulant blocks (after Iverson, Jasper and Mixon)."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from exactcs._matrices.existing.circulant import CirculantEtf, D, equations, jacobian, on_circle, sequences
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import precision
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, NoConstructionError
from exactcs._support.recipe import Recipe

MOST_ROWS = 1000  # the search has been seen to succeed wherever the other families leave a gap below this
_STARTS, _NEWTON_STEPS = 50, 8


def circulant_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if real or columns != 2 * rows or not 3 <= rows <= MOST_ROWS:
        return None
    return Recipe(partial(_found, rows), "two-circulant ETF, proved to exist near a numerical solution")


def _found(order: int) -> CirculantEtf:
    from scipy.optimize import minimize

    rng = np.random.default_rng(order)
    for _ in range(_STARTS):
        start = rng.uniform(-np.pi, np.pi, order + (order - 1) // 2)
        options: Any = {"maxiter": 5000, "ftol": 0, "gtol": 1e-8}
        descent = minimize(_unevenness, start, (order,), "L-BFGS-B", jac=True, options=options)
        if descent.fun < 1e-8:
            with suppress(ExactCSError, np.linalg.LinAlgError):
                return CirculantEtf(order, _refined(order, descent.x))
    raise NoConstructionError(f"the search found no {order}×{2 * order} ETF in {_STARTS} starts")


def _unevenness(angles: Array, order: int) -> tuple[float, Array]:
    """How far the two power spectra are from summing to a constant, and the gradient of that."""
    both = np.array(sequences(order, np.exp(1j * angles)))
    spectra = np.fft.fft(both, norm="ortho")
    excess = np.sum(abs(spectra) ** 2, axis=0) - (2 * order - 1) / order
    by_a, by_b = 4 * (both.conj() * np.fft.ifft(excess * spectra, norm="ortho")).imag
    free = np.arange(1, (order + 1) // 2)
    return float(excess @ excess), np.concatenate([by_a[free] - by_a[-free], by_b])


def _refined(order: int, angles: Array) -> tuple[int, ...]:
    """Newton's method, with the equations in balls and the shortest step in floats."""
    phases = [int(t * D) for t in np.tan(angles / 2).tolist()]
    for _ in range(_NEWTON_STEPS):
        with precision(256):
            a, b = on_circle(order, phases)
            values = np.array(equations(a, b), dtype=float)
        if np.linalg.norm(values) < 2.0**-96:
            break
        slopes = jacobian(np.array(a, dtype=complex), np.array(b, dtype=complex))
        step = slopes.T @ np.linalg.solve(slopes @ slopes.T, values)
        phases = [
            p - round(turn * (D + p * p / D) / 2) for p, turn in zip(phases, step.tolist(), strict=True)
        ]
    return tuple(phases)
