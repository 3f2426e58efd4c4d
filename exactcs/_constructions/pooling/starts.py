"""Columns from designs and codes. They have the overlap asked for, and rows that are even or nearly so."""

from collections.abc import Callable

import numpy as np

from exactcs._constructions.pooling.request import Request
from exactcs._designs.design import Design
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._designs.transversal import transversal_design, transversal_design_exists
from exactcs._numbers.fields import MAX_FIELD_ORDER, finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arrays import Array

_MOST_BLOCKS = 2**17  # to choose among
_EFFORT = 2**25  # incidences read while choosing


def reed_solomon(request: Request) -> Array | None:
    """Graphs of polynomials of degree up to the overlap (Kautz and Singleton).

    Those that differ by a constant come together, and meet every row once. A weight of q + 1 also uses the
    leading coefficient.
    """
    sizes = range(min(request.rows // request.weight, MAX_FIELD_ORDER), max(2, request.weight - 1) - 1, -1)
    q = next(filter(prime_power, sizes), 0)
    if (words := q ** (request.overlap + 1)) < request.columns:
        return None
    is_extended = request.weight > q
    if is_extended and words > _MOST_BLOCKS:
        return None
    field, x = finite_field(q), np.arange(min(q, request.weight))
    index = np.arange(words if is_extended else request.columns)[:, None]
    values, digit = np.zeros((len(index), len(x)), dtype=np.int64), index
    for degree in range(request.overlap + 1):
        index, digit = np.divmod(index, q)
        values = field.add(values, field.multiply(digit, field.power(x, degree)))
    supports = (np.hstack((values, digit)) if is_extended else values) + q * np.arange(request.weight)
    return _even_part(supports, request.columns)


def steiner_blocks(request: Request) -> Array | None:
    k = request.weight
    for v in range(request.rows, k, -1) if request.overlap == 1 else ():
        if not request.columns <= v * (v - 1) // (k * (k - 1)) <= _MOST_BLOCKS:
            break
        if steiner_system_exists(v, k).answer == "yes":
            return _even_part(_blocks(steiner_system(v, k)), request.columns)
    return None


def transversal_blocks(request: Request) -> Array | None:
    k, m = request.weight, request.rows // request.weight
    fits = request.overlap == 1 and request.columns <= m * m <= _MOST_BLOCKS
    if fits and transversal_design_exists(k, m).answer == "yes":
        return _even_part(_blocks(transversal_design(k, m)), request.columns)
    return None


STARTS: tuple[Callable[[Request], Array | None], ...] = (reed_solomon, steiner_blocks, transversal_blocks)


def _blocks(design: Design) -> Array:
    return np.array(design.blocks)


def _even_part(blocks: Array, count: int) -> Array:
    """So many blocks, which use the points as evenly as exchanges can make them.

    It starts from the first ones, which are even already if a resolvable design is listed by class.
    """
    rng, is_chosen = np.random.default_rng(0), np.arange(len(blocks)) < count
    loads = np.bincount(blocks[:count].ravel(), minlength=blocks.max() + 1)
    by_place, noise = np.ascontiguousarray(blocks.T), 1.5 * rng.random(len(blocks))
    for _ in range(min(20 * len(blocks), _EFFORT // blocks.size) if count < len(blocks) else 0):
        if np.ptp(loads) <= 1:
            break
        for sign in (-1, 1):  # drop a heavy block, and then take a light one; the noise gets it out of ruts
            scores = sign * loads.take(by_place).sum(axis=0) + np.roll(noise, rng.integers(len(blocks)))
            block = np.where(is_chosen == (sign < 0), scores, np.inf).argmin()
            is_chosen[block] = sign > 0
            loads[blocks[block]] += sign
    return np.asarray(blocks[is_chosen])
