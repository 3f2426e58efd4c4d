"""Triple systems from commutative quasigroups, on three copies of Z_m and a few fixed points."""

import numpy as np

from exactcs._designs.design import Design, from_sizes, within_limits
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.existence import Existence, require


def steiner_triple_system(v: int) -> Design:
    """STS(v): Bose's construction for v = 3 mod 6, and Skolem's for v = 1 mod 6."""
    m = v // 3
    x = np.arange(m)
    if v % 6 == 3:
        return Design(np.vstack((_columns(x, m), _triples(x * (m + 1) // 2 % m))))
    half = m // 2
    at_infinity = [
        np.column_stack((np.full(half, 3 * m), i * m + half + x[:half], (i + 1) % 3 * m + x[:half]))
        for i in range(3)
    ]
    return Design(np.vstack((_columns(x[:half], m), *at_infinity, _triples(x // 2 + x % 2 * half))))


def pbd_with_one_five(v: int) -> Design:
    """A PBD(v, {3,5}) in which one block has 5 points, for v = 5 mod 6 (used in BO §2).

    It is Bose's construction with two more points: the levels are twisted by a cycle of the
    non-zero residues, which leaves even cycles for the two points to cover alternately.

    >>> pbd_with_one_five(11)
    <PBD with 11 points and 16 blocks of sizes [3, 5]>
    """
    v = integer("v", v, 5)
    if v % 6 != 5:
        require(Existence("no", "counting pairs needs v = 5 mod 6"), f"a PBD({v}, {{3,5}}) with one 5")
    within_limits(v, v * v // 2)
    m = v // 3
    x = np.arange(m)
    twist = np.where(x == 0, 0, x % max(m - 1, 1) + 1)
    # The pairs {(a, i), (twist a, i + 1)} are left. A step flips the parity of a, which picks the point.
    rest = [
        np.column_stack((3 * m + x[1:] % 2, i * m + x[1:], (i + 1) % 3 * m + twist[1:])) for i in range(3)
    ]
    triples = np.vstack((*rest, _triples(twist[x * (m + 1) // 2 % m])))
    five = [0, m, 2 * m, 3 * m, 3 * m + 1]
    return from_sizes(np.array([5] + [3] * len(triples)), np.concatenate((five, triples.ravel())))


def _columns(x: Array, m: int) -> Array:
    return np.column_stack((x, m + x, 2 * m + x))


def _triples(product_of_sum: Array) -> Array:
    """{(a, i), (b, i), (a∘b, i + 1)} for a < b, where a∘b depends on a + b mod m alone."""
    m = len(product_of_sum)
    a, b = np.triu_indices(m, 1)
    third = product_of_sum[(a + b) % m]
    return np.vstack([np.column_stack((i * m + a, i * m + b, (i + 1) % 3 * m + third)) for i in range(3)])
