"""Full sets of mutually unbiased bases, for the few columns past the reach of chirps."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial
from math import sqrt

import numpy as np

from exactcs._constructions.families.chirps import chirps, mutually_unbiased_bases
from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._matrices.entries.matrix import EntriesMatrix, written_out
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.integers import prime_power
from exactcs._support.recipe import Recipe

_MOST_WORK = 2**38  # products of integers in the Gram matrix, all of which tie


def unbiased_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """C^n has n + 1 bases for a prime power n, and R^n has n/2 + 1 for a power of 4."""
    n, columns, power = shape.rows, shape.columns, prime_power(shape.rows)
    if power is None or 1 / sqrt(n) >= to_beat - 1e-9 or n * (columns * power[0]) ** 2 > _MOST_WORK:
        return
    if not shape.real and n * n < columns <= n * (n + 1):
        yield Recipe(
            lambda: written_out(matrix_of(mutually_unbiased_bases(n)), range(columns)), coherence=1 / sqrt(n)
        )
    if shape.real and power[0] == 2 and power[1] % 2 == 0 and n * n // 2 < columns <= n * (n // 2 + 1):
        yield Recipe(partial(_real_bases, n, columns), coherence=1 / sqrt(n))


def _real_bases(n: int, columns: int) -> Matrix:
    """Kerdock's bases, whose entries are signs, and part of the standard basis."""
    kerdock = written_out(unit_real_form(*chirps(n // 2, 2), n * n // 2, ""))
    spikes = np.eye(n, columns - n * n // 2, dtype=np.int64)[None]
    planes = Planes(np.concatenate((kerdock.planes.integers, spikes), axis=2), 1)
    scales = kerdock.column_scales + (Fraction(1),) * spikes.shape[2]
    return EntriesMatrix(planes, kerdock.row_scales, scales, f"{n // 2 + 1} mutually unbiased real bases")
