"""Frames of n² equiangular lines in C^n.

In dimensions 4 and 8 they need one nested root at most. In 5 to 7, four places of a vector with an
equiangular Weyl–Heisenberg orbit lead to its algebraic numbers.
"""

from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb, arb_poly, fmpz_poly

from exactcs._designs.hadamard.matrix import sylvester
from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.existing.heisenberg import HeisenbergEtf, excesses
from exactcs._matrices.gram.matrix import verified_gram
from exactcs._matrices.gram.table import tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._numbers.balls import fraction, precision
from exactcs._numbers.cyclotomic import exact, gaussian, root_of_unity
from exactcs._numbers.forms import short_combination
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

#: The powers of i in four vectors of C^4. Vector k has √(2 + √5) in place of its k-th.
_QUARTER_TURNS = ((0, 0, 0, 0), (1, 0, 0, 3), (1, 1, 0, 2), (1, 0, 3, 0))
#: By dimension: the entries after a first entry 1, as least squares found them from a random start; and the
#: degree of t, the sum of the two parts of the first of them. All the parts lie in the field of t.
_STARTS = {
    5: ([0.0664 - 0.2331j, 0.4778 + 0.2785j, -0.0579 + 0.4275j, 0.6672 + 0.0657j], 16),
    6: ([-0.265 - 0.3646j, -0.6197 - 0.4401j, 0.0381 - 0.4351j, 0.0713 + 0.0628j, 0.4699 + 0.3189j], 24),
    7: (
        [
            -0.4275 + 0.1678j,
            -0.0259 - 0.1083j,
            -0.1324 - 0.6348j,
            0.2179 - 0.1692j,
            -0.5698 + 0.2431j,
            -0.5785 - 0.0145j,
        ],
        24,
    ),
}
_BITS = 1800  # above the length of all the coefficients of a relation together
_INTERVAL_BITS = 192


def sic_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    known = {4: Recipe(_four, "SIC ETF, in dimension 4"), 8: Recipe(_hoggar, "SIC ETF, Hoggar's lines")}
    return None if real or columns != rows * rows else known.get(rows)


def _four() -> Matrix:
    """Each of the four vectors, times each row of Sylvester's matrix."""
    root_of_five = sqrt(5)
    long, factor = sqrt(2 + root_of_five), 1 / (5 + root_of_five)
    vectors = [
        [(long if i == k else exact(1)) * root_of_unity(4, turns[i] + 2 * flips[i]) for i in range(4)]
        for k, turns in enumerate(_QUARTER_TURNS)
        for flips in sylvester(4).exponents.tolist()
    ]
    products = [
        sum((x.conjugate() * y for x, y in zip(a, b, strict=True)), exact(0)) * factor
        for a in vectors
        for b in vectors
    ]
    return verified_gram(tabulate(products, np.arange(256).reshape(16, 16)), "")


def _hoggar() -> Matrix:
    """The rows of Sylvester's matrix, with each entry in turn multiplied by -1 + 2i."""
    special = gaussian(-1, 2)
    table = np.tile(sylvester(8).exponents, 8) + 2 * np.repeat(np.eye(8, dtype=np.int64), 8, axis=1)
    return from_palette([exact(1), exact(-1), special, -special], table, None, [Fraction(1, 12)] * 64)


def heisenberg_etf(rows: int, columns: int, real: bool) -> Recipe[Matrix] | None:
    if real or columns != rows * rows or rows not in _STARTS:
        return None
    name = f"Weyl–Heisenberg ETF, a SIC in dimension {rows}, proved to exist"
    return Recipe(partial(_identified, rows), name)


def _identified(rows: int) -> HeisenbergEtf:
    """With t a root of f, the numbers f′(t)·v_j are polynomials in t with short coefficients."""
    start, degree = _STARTS[rows]
    with precision(_BITS + 200):
        parts = _polished(np.array(start).view(float))
        t = parts[0] + parts[1]
        powers = [t**k for k in range(degree + 1)]
        f = fmpz_poly(_relation(powers))
        slope = arb_poly(f.derivative())(t)
        relations = [_relation([-x * slope, *powers[:-1]]) for x in parts]
        low = fraction((t * 2**_INTERVAL_BITS).mid().floor()) / 2**_INTERVAL_BITS
    common = int(np.lcm.reduce([relation[0] for relation in relations]))
    first = tuple(common * int(c) for c in f.derivative().coeffs())
    others = [tuple(c * (common // divisor) for c in rest) for divisor, *rest in relations]
    high = low + Fraction(1, 2**_INTERVAL_BITS)
    return HeisenbergEtf(tuple(map(int, f.coeffs())), low, high, (first, *others[::2]), ((), *others[1::2]))


def _polished(parts: Array) -> list[arb]:
    """Newton's method at the current precision, with the Jacobian in floats."""

    def values(x: Array) -> list[arb]:
        return [arb(value).mid() for value in excesses([1, *x[::2]], [0, *x[1::2]])]

    point = np.array([arb(x) for x in parts.tolist()])
    for step in range(_BITS):
        residual = values(point)
        if (size := max(map(abs, residual))) < arb(2) ** -(_BITS + 50):
            break
        if step < 4:  # after that, floats cannot tell the point from the solution
            nudged = (values(point + nudge) for nudge in np.eye(len(point)) * 2.0**-80)
            inverse = np.linalg.pinv((np.array(list(nudged)) - residual).astype(float).T * 2.0**80)
        moves = inverse @ [float(value / size) for value in residual]
        point = np.array([(x - size * move).mid() for x, move in zip(point, moves.tolist(), strict=True)])
    return list(point)


def _relation(numbers: list[arb]) -> list[int]:
    """Short integers whose combination of these numbers nearly vanishes, by LLL. The first is positive."""
    *found, _ = short_combination(numbers, _BITS)
    return found if found[0] > 0 else [-c for c in found]
