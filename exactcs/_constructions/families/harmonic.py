"""Frames made of rows of the character table of an abelian group, and the classical difference sets."""

from collections.abc import Iterable
from math import prod

import numpy as np

from exactcs._constructions.families.chirps import Frequencies
from exactcs._designs.planes import singer_difference_set
from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.characters import group_name, within_harmonic_limits
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.fields import finite_field
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError


def harmonic_frame(elements: Iterable[int | Iterable[int]], group: int | Iterable[int]) -> Frame:
    """The rows `elements` of the character table of Z_group, or of a product of cyclic groups.

    It is tight, with unit columns. It is an ETF just when the elements form a difference set (Xia,
    Zhou and Giannakis, 2005).

    >>> import exactcs as ec
    >>> ec.certify(harmonic_frame([1, 2, 4], 7)).is_etf
    True
    """
    cyclic = not isinstance(group, Iterable)
    moduli = tuple(integer("a modulus", m, 2) for m in ([group] if cyclic else listed("group", group)))
    given = [[e] if cyclic else listed("an element of a product", e) for e in listed("elements", elements)]
    if not given or any(len(element) != len(moduli) for element in given):
        raise ExactCSError(f"give at least one element, each with {len(moduli)} coordinates")
    within_harmonic_limits(len(given), prod(moduli), moduli)
    rows = [[integer("an element", a) % m for a, m in zip(element, moduli, strict=True)] for element in given]
    name = f"harmonic frame on {group_name(moduli)}"
    return Frame(unit_harmonic(moduli, np.array(rows), prod(moduli), name))


def full_spark_frame(rows: int, cols: int, *, real: bool = False) -> Frame:
    """A tight frame with unit columns, of which every `rows` are independent.

    Its frequencies are in progression, so each square submatrix is Vandermonde's (Alexeev, Cahill and
    Mixon, 2012). Neighbouring columns are close: for a low coherence as well, choose the rows of
    `harmonic_frame` in a group of prime order.

    >>> import exactcs as ec
    >>> ec.certify(full_spark_frame(6, 20, real=True)).spark
    Bounds(lower=7, upper=7)
    """
    columns = integer("cols", cols, 2)
    rows, is_real = integer("rows", rows, 1, columns), bool(real)
    within_harmonic_limits(rows, columns, (columns,))
    if is_real and rows % 2 == 0:  # the odd frequencies ±1, ±3, … are closed under negation
        order = columns if columns % 2 else 2 * columns
        frequencies = np.arange(1 - rows, rows, 2) % order
    else:
        order, frequencies = columns, (np.arange(rows) - rows // 2) % columns
    name = f"full-spark harmonic frame on Z{order}"
    return Frame(unit_harmonic((order,), frequencies[:, None], columns, name, hartley=is_real))


def singer_set(q: int, dimension: int) -> Frequencies:
    """The exponents, modulo the number of points, of the elements of GF(q^(d + 1)) with trace 0 in GF(q)."""
    points = (q ** (dimension + 1) - 1) // (q - 1)
    if dimension == 2:
        return (points,), np.array(singer_difference_set(q))[:, None]
    field = finite_field(q ** (dimension + 1))
    trace = elements = field.powers[:points]
    for i in range(1, dimension + 1):
        trace = field.add(trace, field.power(elements, q**i))
    return (points,), np.flatnonzero(trace == 0)[:, None]


def paley_set(q: int) -> Frequencies:
    """The non-zero squares of GF(q)."""
    field = finite_field(q)
    return (field.characteristic,) * field.degree, field.digits(field.powers[::2])


def twin_prime_set(q: int) -> Frequencies:
    """Pairs in GF(q) × GF(q + 2) of the same quadratic character, or with second part 0."""
    small, large = finite_field(q), finite_field(q + 2)
    x, y = np.divmod(np.arange(q * (q + 2)), q + 2)
    chosen = (small.quadratic_character(x) * large.quadratic_character(y) == 1) | (y == 0)
    moduli = (small.characteristic,) * small.degree + (large.characteristic,) * large.degree
    return moduli, np.hstack((small.digits(x[chosen]), large.digits(y[chosen])))


def residue_set(p: int, power: int, with_zero: bool) -> Frequencies:
    """The non-zero residues modulo a prime that are such powers, and perhaps 0."""
    return (p,), np.append(finite_field(p).powers[::power], [0] * with_zero).astype(np.int64)[:, None]


def hall_set() -> Frequencies:
    """Hall's (133, 33, 8) set: three orbits of the multiplier 5."""
    return (133,), np.unique([x * pow(5, k, 133) % 133 for x in (1, 14, 19) for k in range(18)])[:, None]


def singer_frame(q: int, dimension: int = 2) -> Frame:
    """The ETF with a column for each point of PG(dimension, q), and a row for each point of a hyperplane.

    >>> singer_frame(3, 3).shape
    (13, 40)
    """
    q, dimension = finite_field(q).order, integer("dimension", dimension, 2, 16)
    moduli, frequencies = singer_set(q, dimension)
    return Frame(unit_harmonic(moduli, frequencies, moduli[0], f"Singer ETF of PG({dimension},{q})"))


def paley_frame(q: int) -> Frame:
    """The (q - 1)/2 × q ETF, for a prime power q = 3 mod 4.

    >>> paley_frame(27).shape
    (13, 27)
    """
    if finite_field(q).order % 4 != 3:
        raise ExactCSError(f"the squares are a difference set only when q is 3 mod 4, and {q} is not")
    return Frame(unit_harmonic(*paley_set(q), int(q), f"Paley ETF of GF({q})"))
