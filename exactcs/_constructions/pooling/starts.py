"""What is asked of a pooling design, and the designs and codes that have its overlap and nearly even rows."""

from dataclasses import dataclass
from math import comb

import numpy as np

from exactcs._designs.design import blocks_of
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._designs.transversal import transversal_design, transversal_design_exists
from exactcs._numbers.fields import MAX_FIELD_ORDER, finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arrays import Array

_MOST_BLOCKS = 2**17  # to choose among
_EFFORT = 2**25  # incidences read while choosing


@dataclass(frozen=True)
class Request:
    """Each column has `weight` of the rows, and two columns share at most `overlap`."""

    rows: int
    columns: int
    weight: int
    overlap: int

    @property
    def meetings(self) -> int:
        """The pairs of ones within a row, when the rows are as even as can be."""
        size, larger = divmod(self.columns * self.weight, self.rows)
        return larger * comb(size + 1, 2) + (self.rows - larger) * comb(size, 2)

    @property
    def passes_counting(self) -> bool:
        """Johnson's two bounds, which every such matrix meets."""
        most = 1
        for fixed in range(self.overlap, -1, -1):
            most = most * (self.rows - fixed) // (self.weight - fixed)
        return self.columns <= most and self.meetings <= self.overlap * comb(self.columns, 2)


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
    index = np.arange(words if is_extended else request.columns)
    values = finite_field(q).polynomials(index, np.arange(min(q, request.weight)))
    if is_extended:
        values = np.column_stack((values, index // q**request.overlap))
    return _even_part(values + q * np.arange(request.weight), request.columns)


def steiner_blocks(request: Request) -> Array | None:
    k = request.weight
    for v in range(request.rows, k, -1) if request.overlap == 1 else ():
        if not request.columns <= v * (v - 1) // (k * (k - 1)) <= _MOST_BLOCKS:
            break
        if steiner_system_exists(v, k).answer == "yes":
            return _even_part(blocks_of(steiner_system(v, k)), request.columns)
    return None


def transversal_blocks(request: Request) -> Array | None:
    k, m = request.weight, request.rows // request.weight
    fits = request.overlap == 1 and request.columns <= m * m <= _MOST_BLOCKS
    if fits and transversal_design_exists(k, m).answer == "yes":
        return _even_part(blocks_of(transversal_design(k, m)), request.columns)
    return None


STARTS = (reed_solomon, steiner_blocks, transversal_blocks)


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
