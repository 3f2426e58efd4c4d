"""Equiangular tight frames with a row for each block of a design, and a simplex at each point."""

from fractions import Fraction
from math import lcm

import numpy as np

from exactcs._constructions.etf.recipe import helmert, squared_welch_bound, whole_root
from exactcs._constructions.families.design_frame import simplex_frame
from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER, Hadamard, fourier, sylvester
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._designs.planes import hyperoval, projective_plane
from exactcs._designs.steiner import steiner_system, steiner_system_exists
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.frame import matrix_of
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.cyclotomic import exact, from_coefficients, root_of_unity
from exactcs._support.recipe import Recipe


def _hadamards(orders: list[int], real: bool) -> bool:
    """Whether Hadamard matrices of these orders can be had."""
    if real:
        return all(real_hadamard_exists(order).answer == "yes" for order in orders)
    return max(orders) <= MAX_HADAMARD_ORDER


def _hadamard(order: int) -> Hadamard:
    return real_hadamard(order) if _hadamards([order], real=True) else fourier(order)


def steiner_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    """The coherence is 1/r, where each point is on r blocks (Fickus, Mixon and Tremain)."""
    r = whole_root(1 / squared_welch_bound(rows, columns))
    if r is None or columns % (r + 1) or not _hadamards([r + 1], real):
        return None
    v = columns // (r + 1)
    k = (v - 1) // r + 1
    if k < 2 or (k - 1) * r != v - 1 or rows * k != v * r or steiner_system_exists(v, k).answer != "yes":
        return None
    name = f"Steiner ETF, on an S(2,{k},{v})"
    return Recipe(lambda: matrix_of(simplex_frame(steiner_system(v, k), _hadamard)), name)


def tremain_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    """A Steiner triple system's frame, joined to one more simplex (Fickus, Jasper, Mixon and Peterson)."""
    v = ((whole_root(8 * columns + 1) or 0) - 3) // 2
    if v < 3 or v % 6 not in (1, 3) or 6 * rows != (v + 2) * (v + 3) or columns > MAX_GRAM_COLUMNS:
        return None
    if not _hadamards([(v + 1) // 2, v + 1], real):
        return None
    return Recipe(lambda: _tremain(v), f"Tremain ETF, on an S(2,3,{v})")


def _tremain(v: int) -> Matrix:
    """The rows that the simplices leave out go on a row for each point, and on one last row."""
    design, width = steiner_system(v, 3), (v + 1) // 2
    make = real_hadamard if _hadamards([width, v + 1], real=True) else fourier
    small, large, blocks = make(width), make(v + 1), len(design.blocks)
    order = lcm(small.root_order, large.root_order)
    roots = [root_of_unity(order, e) for e in range(order)]
    at_point, last = (h.exponents * (order // h.root_order) for h in (small, large))
    table = np.full((blocks + v + 1, (v + 2) * width), 2 * order)
    for x in design.points:
        columns = slice(x * width, (x + 1) * width)
        table[design._blocks_through(x), columns] = at_point[1:]
        table[blocks + x, columns] = order + at_point[0]
    table[blocks:, v * width :] = last
    scales = [Fraction(1)] * blocks + [Fraction(1, 2)] * v + [Fraction(3, 2)]
    values = [*roots, *(2 * root for root in roots), exact(0)]
    return from_palette(values, table, scales, [Fraction(1, width + 1)] * table.shape[1])


def hyperoval_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    """(q² + q - 1) × q(q² + q - 1), for q a power of 2 (Fickus, Mixon and Jasper)."""
    q = columns // rows
    has_the_shape = q.bit_count() == 1 and (rows, columns) == (q * q + q - 1, q * rows)
    if real or not has_the_shape or columns > MAX_GRAM_COLUMNS:
        return None
    return Recipe(lambda: _hyperoval(q), f"hyperoval ETF, from PG(2,{q})")


def _hyperoval(q: int) -> Matrix:
    """Rows are the points of the plane but one of the hyperoval, and columns stand at the lines that miss it.

    A line that misses the hyperoval has a simplex. A secant has a Hadamard matrix of order q, with one row
    on both its points of the hyperoval, once negated. Every column thus sums to 0 over those points.
    """
    plane, (removed, *oval) = projective_plane(q), hyperoval(q)
    simplex, square = fourier(q + 2).exponents[1:], sylvester(q).exponents * (q + 2) // 2
    parts = []
    for line in (line for line in plane.blocks if removed not in line):
        on_oval, off_oval = [x for x in line if x in oval], [x for x in line if x not in oval]
        exponents = np.vstack((square, (square[-1] + (q + 2) // 2) % (q + 2))) if on_oval else simplex
        part = np.zeros((q + 2, len(plane.points), exponents.shape[1]), dtype=np.int64)
        part[exponents, np.array(off_oval + on_oval)[:, None], np.arange(exponents.shape[1])] = 1
        parts.append(part)
    planes = np.concatenate(parts, axis=2)  # of the coefficients of each root of unity
    basis, basis_scales = helmert(q)
    planes = np.concatenate((np.delete(planes, [removed, *oval], axis=1), basis @ planes[:, oval]), axis=1)
    entries, table = np.unique(planes.reshape(q + 2, -1), axis=1, return_inverse=True)
    values = [from_coefficients(q + 2, entry) for entry in entries.T.tolist()]
    scales = [Fraction(1)] * (q * q - 1) + basis_scales
    column_scales = [Fraction(1, q + 1)] * planes.shape[2]
    return from_palette(values, table.reshape(planes.shape[1:]), scales, column_scales)
