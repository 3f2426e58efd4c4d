"""Frames of known coherence: unbiased bases, ETFs, and Naimark complements of those, cut and padded.

The complement of a tight k × M frame has M - k rows, and the same ratio to the Welch bound. It serves any
shape with at least as many rows, and at most k more columns than rows: columns are left out, and unit
vectors in new dimensions are added.
"""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import sqrt

import numpy as np

from exactcs._constructions.etf.atlas import build, is_worth_asking, recipe_for
from exactcs._constructions.families.chirps import chirps, mutually_unbiased_bases
from exactcs._constructions.sensing.characters import leading_factors
from exactcs._constructions.sensing.plan import Best, Shape
from exactcs._matrices.entries.matrix import EntriesMatrix, written_out
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.gram.naimark import MAX_DROPPED, NaimarkMatrix
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.integers import prime_power
from exactcs._support.errors import ExactCSError
from exactcs._support.recipe import Recipe

_MOST_WORK = 2**38  # products of integers in the Gram matrix, all of which tie
_MOST_ADDED = 256
_STEPS, _MODULUS = (0, 1237, 4001, 6367), 8191  # 0 keeps the order, and the others scatter the squares
#: A dense frame must beat a structured one by this factor, to be worth the loss of its fast products.
_WORTHWHILE = 0.97


def from_bases(shape: Shape, to_beat: float) -> Best | None:
    """Past the reach of chirps: C^n has n + 1 bases for a prime power, and R^n n/2 + 1 for a power of 4."""
    n, columns, power = shape.rows, shape.columns, prime_power(shape.rows)
    if power is None or 1 / sqrt(n) >= to_beat - 1e-9 or n * (columns * power[0]) ** 2 > _MOST_WORK:
        return None
    if not shape.real and n * n < columns <= n * (n + 1):
        return Best(written_out(matrix_of(mutually_unbiased_bases(n)), range(columns)), 1 / sqrt(n))
    if shape.real and power[0] == 2 and power[1] % 2 == 0 and n * n // 2 < columns <= n * (n // 2 + 1):
        return Best(_real_bases(n, columns), 1 / sqrt(n))
    return None


def _real_bases(n: int, columns: int) -> Matrix:
    """Kerdock's bases, whose entries are signs, and part of the standard basis."""
    kerdock = written_out(unit_real_form(*chirps(n // 2, 2), n * n // 2, ""))
    spikes = np.eye(n, columns - n * n // 2, dtype=np.int64)[None]
    planes = Planes(np.concatenate((kerdock.planes.integers, spikes), axis=2), 1)
    scales = kerdock.column_scales + (Fraction(1),) * spikes.shape[2]
    return EntriesMatrix(planes, kerdock.row_scales, scales, f"{n // 2 + 1} mutually unbiased real bases")


def from_atlas(shape: Shape, to_beat: float) -> Best | None:
    if shape.welch_bound < to_beat - 1e-9 and (recipe := recipe_for(shape.rows, shape.columns, shape.real)):
        return Best(build(recipe), shape.welch_bound)
    return None


def from_complements(shape: Shape, to_beat: float) -> Best | None:
    if shape.columns > min(2 * shape.rows + 1, MAX_GRAM_COLUMNS):
        return None
    to_beat *= _WORTHWHILE
    bases = _unbiased_bases(shape, to_beat)
    inner = _equiangular(shape, bases.coherence if bases else to_beat) or bases
    return _fitted(inner.build(), shape, inner.coherence) if inner else None


def _heights(shape: Shape) -> range:
    """The k for which few enough columns are left out."""
    return range(shape.columns - shape.rows, shape.columns - shape.rows + MAX_DROPPED + 1)


def _unbiased_bases(shape: Shape, to_beat: float) -> Recipe[Matrix] | None:
    """b bases of C^q have a complement with (b - 1)·q rows, and coherence √q over that."""

    def make(q: int, bases: int) -> Matrix:
        moduli, frequencies = chirps(q, 2)
        moduli, name = leading_factors(moduli, bases * q), f"{bases} mutually unbiased bases of C^{q}"
        return unit_harmonic(moduli, frequencies[:, : len(moduli)], bases * q, name)

    fields = [q for q in _heights(shape) if q % 2 and prime_power(q) and not shape.real]
    options = [(q, min(q, shape.rows // q + 1, MAX_GRAM_COLUMNS // q)) for q in fields]
    ranked = [(sqrt(q) / (q * (bases - 1)), q, bases) for q, bases in options if bases > 1]
    coherence, q, bases = min(ranked, default=(to_beat, 0, 0))
    return Recipe(partial(make, q, bases), coherence=coherence) if coherence < to_beat else None


def _equiangular(shape: Shape, to_beat: float) -> Recipe[Matrix] | None:
    """The ETF of shape k × (k + d) whose complement has the least coherence."""
    k, d = np.meshgrid(_heights(shape), range(max(2, shape.rows - _MOST_ADDED), shape.rows + 1))
    columns = k + d
    coherence = np.sqrt(k / (d * (columns - 1)))
    is_in_range = (k > 1) & (k <= d) & (columns <= MAX_GRAM_COLUMNS)
    fits = is_in_range & is_worth_asking(k, columns) & (coherence < to_beat)
    for mu, rows, count in sorted(zip(*(x[fits].tolist() for x in (coherence, k, columns)), strict=True)):
        if recipe := recipe_for(rows, count, shape.real):
            return Recipe(partial(build, recipe), coherence=mu)
    return None


def _fitted(inner: Matrix, shape: Shape, coherence: float) -> Best | None:
    """The columns that are left out must be independent. The last few are tried, and then scattered ones."""
    rows, count = inner.shape
    added = shape.rows - (count - rows)
    kept = shape.columns - added
    changes = f"with {count - kept} of its columns left out and {added} added"
    name, signs = f"Naimark complement of {inner.name}, {changes}", np.ones(shape.columns, dtype=np.int64)
    for step in _STEPS:
        order = np.argsort(np.arange(count) ** 2 * step % _MODULUS, kind="stable")
        columns = np.append(np.sort(order[:kept]), count + np.arange(added))
        with suppress(ExactCSError):
            return Best(NaimarkMatrix(inner, columns, signs, name), coherence)
    return None
