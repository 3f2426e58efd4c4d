"""Equiangular tight frames, and Naimark complements cut and padded to a nearly square shape.

The complement of a tight k × M frame has M - k rows, and the same ratio to the Welch bound. It serves any
shape with at least as many rows, and at most k more columns than rows: columns are left out, and unit
vectors in new dimensions are added.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from math import prod, sqrt

import numpy as np

from exactcs._constructions.etf.atlas import build, is_worth_asking, recipe_for
from exactcs._constructions.families.chirps import chirps
from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._matrices.gram.naimark import MAX_DROPPED, NaimarkMatrix
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.integers import prime_power
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.recipe import Recipe

_MOST_ADDED = 256
_STEPS, _MODULUS = (1237, 4001, 6367), 8191  # any that scatter the squares
#: A dense frame must beat a structured one by this factor, to be worth the loss of its fast products.
_WORTHWHILE = 0.97


def etf_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    if shape.welch_bound < to_beat - 1e-9 and (recipe := recipe_for(shape.rows, shape.columns, shape.real)):
        yield Recipe(partial(build, recipe), coherence=shape.welch_bound)


def complement_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    if shape.columns > min(2 * shape.rows + 1, MAX_GRAM_COLUMNS):
        return
    to_beat *= _WORTHWHILE
    for source in (_unbiased_bases, _equiangular):
        if (found := source(shape, to_beat)) is not None:
            to_beat, make = found
            yield Recipe(partial(_fitted, make, shape), coherence=to_beat)


def _heights(shape: Shape) -> range:
    """The k for which few enough columns are left out."""
    return range(shape.columns - shape.rows, shape.columns - shape.rows + MAX_DROPPED + 1)


def _unbiased_bases(shape: Shape, to_beat: float) -> tuple[float, Callable[[], Matrix]] | None:
    """b bases of C^q have a complement with (b - 1)·q rows, and coherence √q over that."""

    def make(q: int, bases: int) -> Matrix:
        moduli, frequencies = chirps(q, 2)
        reach = next(k for k in range(len(moduli) + 1) if prod(moduli[:k]) >= bases * q)
        name = f"{bases} mutually unbiased bases of C^{q}"
        return unit_harmonic(moduli[:reach], frequencies[:, :reach], bases * q, name)

    fields = [q for q in _heights(shape) if q % 2 and prime_power(q) and not shape.real]
    options = [(q, min(q, shape.rows // q + 1, MAX_GRAM_COLUMNS // q)) for q in fields]
    ranked = [(sqrt(q) / (q * (bases - 1)), q, bases) for q, bases in options if bases > 1]
    coherence, q, bases = min(ranked, default=(to_beat, 0, 0))
    return (coherence, partial(make, q, bases)) if coherence < to_beat else None


def _equiangular(shape: Shape, to_beat: float) -> tuple[float, Callable[[], Matrix]] | None:
    """The ETF of shape k × (k + d) whose complement has the least coherence."""
    k, d = np.meshgrid(_heights(shape), range(max(2, shape.rows - _MOST_ADDED), shape.rows + 1))
    columns = k + d
    coherence = np.sqrt(k / (d * (columns - 1)))
    fits = (
        is_worth_asking(k, columns)
        & (k > 1)
        & (k <= d)
        & (columns <= MAX_GRAM_COLUMNS)
        & (coherence < to_beat)
    )
    for mu, rows, count in sorted(
        zip(*(each[fits].tolist() for each in (coherence, k, columns)), strict=True)
    ):
        if recipe := recipe_for(rows, count, shape.real):
            return mu, partial(build, recipe)
    return None


def _fitted(make: Callable[[], Matrix], shape: Shape) -> Matrix | None:
    """The columns that are left out must be independent. The last few are tried, and then scattered ones."""
    inner = make()
    rows, count = inner.shape
    added = shape.rows - (count - rows)
    kept = shape.columns - added
    name = (
        f"Naimark complement of {inner.name}, with {count - kept} of its columns left out and {added} added"
    )
    for order in (np.arange(count), *(_scattered(count, step) for step in _STEPS)):
        columns = np.append(np.sort(order[:kept]), count + np.arange(added))
        with suppress(ExactCSError):
            return NaimarkMatrix(inner, columns, np.ones(shape.columns, dtype=np.int64), name)
    return None


def _scattered(count: int, step: int) -> Array:
    return np.argsort(np.arange(count) ** 2 * step % _MODULUS, kind="stable")
