"""Diagonal scalings that bring an operator near to having orthonormal rows, and its norm under them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import lapack

from float_backend._arguments import Array


class Balance(NamedTuple):
    """Factors for the rows and for the columns. One number stands for all."""

    rows: Array | float = 1.0
    columns: Array | float = 1.0


def largest_eigenvalue(product: Callable[[Array], Array], size: int) -> float:
    """An estimate, usually a little high, for a positive semidefinite map, by the method of Lanczos.

    For a tight frame it is exact after one product.
    """
    vector = np.random.default_rng(0).standard_normal(size)
    vector /= np.linalg.norm(vector)
    previous, diagonal, couplings = np.zeros(size), [], [0.0]
    for step in range(1, 41):
        image = product(vector)
        diagonal.append(np.vdot(vector, image).real)
        image = image - diagonal[-1] * vector - couplings[-1] * previous
        length = math.sqrt(np.vdot(image, image).real)
        values, vectors, _ = lapack.dstev(diagonal, couplings[1:] or [0.0])  # SciPy's checks cost far more
        estimate, error = float(values[-1]), length * abs(float(vectors[-1, -1]))
        if length <= 1e-6 * estimate or (step >= 4 and error <= 0.03 * estimate) or not length:
            break
        couplings.append(length)
        previous, vector = vector, image / length
    return estimate + error
