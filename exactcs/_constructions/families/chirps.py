"""Polynomial phases over a finite field: chirp frames and mutually unbiased bases."""

from fractions import Fraction
from itertools import count, islice
from math import lcm, prod

import numpy as np

from exactcs._designs.design import Design, require_design
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.characters import group_name, within_harmonic_limits
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.cyclotomic import exact, root_of_unity
from exactcs._numbers.fields import Field, finite_field
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

Frequencies = tuple[tuple[int, ...], Array]  # the moduli of a group, and some of its elements


def monomials(q: int, terms: int, odd: bool = False) -> Frequencies:
    """The curve (x, x², x³, …) over GF(q), less powers that the characteristic (or with `odd`, 2) divides.

    By Weil's bound its character sums are at most (d - 1)√q, where d is the highest power.
    """
    field, x = finite_field(q), np.arange(q)
    p = field.characteristic
    powers = islice((d for d in count(1, 1 + odd) if d % p), terms)
    return (p,) * (field.degree * terms), np.hstack([field.digits(field.power(x, d)) for d in powers])


def chirps(q: int, degree: int) -> Frequencies:
    """Frequencies in a group of order q^degree. For even q the quadratic part is taken over Z_4."""
    if q % 2:
        return monomials(q, degree)
    field = finite_field(q)
    moduli, higher = monomials(q, degree - 1)
    roots = field.power(np.arange(q), q // 2)
    frequencies = np.hstack((_lifted_squares(field, roots), higher[:, field.degree :]))
    return (4,) * field.degree + moduli[field.degree :], frequencies


def _lifted_squares(field: Field, elements: Array) -> Array:
    """Squares in the Galois ring GR(4, k). They depend only on the element modulo 2: the Teichmüller set."""
    k, digits = field.degree, field.digits(elements)
    square = np.zeros((len(digits), 2 * k - 1), dtype=np.int64)
    for i in range(k):
        square[:, i : i + k] += digits[:, i, None] * digits
    for i in range(2 * k - 2, k - 1, -1):
        square[:, i - k : i] += square[:, i, None] % 4 * field.digits(field.powers[k])
    return square[:, :k] % 4


def chirp_frame(q: int, degree: int = 2) -> Frame:
    """The tight q × q^degree frame of polynomial phases over GF(q).

    Degree 2 gives q mutually unbiased bases, with coherence 1/√q. In characteristic above the degree,
    the coherence is at most (degree - 1)/√q (Weil).

    >>> import exactcs as ec
    >>> ec.certify(chirp_frame(9)).coherence
    1/3
    """
    q, degree = finite_field(q).order, integer("degree", degree, 2, 25)
    within_harmonic_limits(q, q**degree, (q,) * degree)
    moduli, frequencies = chirps(q, degree)
    name = f"chirps of degree {degree} on {group_name(moduli)}"
    return Frame(unit_harmonic(moduli, frequencies, prod(moduli), name))


def _bases(q: int, bases: int) -> tuple[Array, int]:
    """Exponents of so many mutually unbiased Hadamard matrices side by side, and the order of their root."""
    field, (moduli, frequencies) = finite_field(q), chirps(q, 2)
    which, within = (field.digits(index) for index in np.divmod(np.arange(bases * q), q))
    elements = np.hstack((within, which)) if q % 2 else which + 2 * within
    return frequencies @ elements.T % moduli[0], moduli[0]


def mutually_unbiased_bases(q: int) -> Frame:
    """A full set of q + 1 mutually unbiased bases of C^q, side by side, for a prime power q.

    The first is the standard basis. The others are Wootters and Fields's for odd q, and Klappenecker
    and Rötteler's, over a Galois ring, for even q.

    >>> mutually_unbiased_bases(4).shape
    (4, 20)
    """
    q = finite_field(q).order
    within_storage(q**3, f"the bases of dimension {q}", MAX_EXACT_NUMBERS // 8)
    exponents, m = _bases(q, q)
    table = np.hstack((np.where(np.eye(q, dtype=bool), 0, m), exponents))
    values = [*(root_of_unity(m, e) for e in range(m)), exact(0)]
    scales = [Fraction(1)] * q + [Fraction(1, q)] * q**2
    return Frame(from_palette(values, table, None, scales).renamed(f"{q + 1} mutually unbiased bases"))


def extended_frame(design: Design, bases: int) -> Frame:
    """BO §4.1: Construction 7 once with each of `bases` mutually unbiased Hadamard matrices, side by side.

    Every replication number r must be a prime power, and at least `bases`. With two bases or more,
    columns at one point meet at 1/√r, which is then the coherence (the paper prints 1/r).

    >>> import exactcs as ec
    >>> ec.certify(extended_frame(ec.projective_plane(4), 2)).coherence
    sqrt(5)/5
    """
    require_design(design)
    sizes, n = design.replication_numbers, len(design.block_sizes)
    bases = integer("bases", bases, 1, min(sizes))
    within_storage(n * bases * sum(sizes), "the extended frame", MAX_EXACT_NUMBERS // 8)
    try:
        unbiased = {r: _bases(r, bases) for r in set(sizes)}
    except ExactCSError as error:
        raise ExactCSError(f"every replication number must be a prime power: {error}") from None
    m = lcm(*(order for _, order in unbiased.values()))
    table, start = np.full((n, bases, sum(sizes)), m), 0
    for x, r in enumerate(sizes):
        exponents, order = unbiased[r]
        table[design._blocks_through(x), :, start : start + r] = exponents.reshape(r, bases, r) * (m // order)
        start += r
    used, table = np.unique(table.reshape(n, -1), return_inverse=True)
    values = [root_of_unity(m, e) if e < m else exact(0) for e in used.tolist()]
    scales = [Fraction(1, r) for r in sizes for _ in range(r)] * bases
    matrix = from_palette(values, table.reshape(n, -1), None, scales)
    return Frame(matrix.renamed(f"BO §4.1 with {bases} bases on a {repr(design)[1:-1]}"))
