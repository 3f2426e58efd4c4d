"""Harmonic equiangular tight frames from the classical difference sets."""

import numpy as np

from exactcs._constructions.families.chirps import Frequencies
from exactcs._designs.planes import singer_difference_set
from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.fields import finite_field
from exactcs._support.arguments import integer
from exactcs._support.errors import ExactCSError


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
