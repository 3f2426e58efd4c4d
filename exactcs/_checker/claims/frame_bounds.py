"""The least and the greatest eigenvalue of A A* (L48)."""

from fractions import Fraction
from itertools import combinations
from math import ceil, floor

from exactcs._checker.kernel.certificate import proves
from exactcs._checker.kernel.facts import Facts
from exactcs._checker.kernel.fixed_point import Gaussian, fixed
from exactcs._checker.kernel.matrix import Matrix, Vector, extremes, inner_product
from exactcs._checker.kernel.numbers import Number, Rational
from exactcs._checker.kernel.parsing import any_number, list_of, rational
from exactcs._checker.kernel.square_roots import mismatch, show
from exactcs._checker.kernel.verdicts import require, well_formed


@proves("frame_bounds", "orthogonal_rows", lemma="L48", least=any_number, greatest=any_number)
def exact_frame_bounds(facts: Facts, least: Number, greatest: Number) -> str:
    matrix = facts.matrix
    if (bound := matrix.frame_bound()) is not None:
        low = high = bound
    else:
        require(matrix.has_entries, "it is not tight, and has no rows of its own")
        rows, scale = core_rows(matrix), matrix.column_scale
        require(
            all(inner_product(u, v, scale) == 0 for u, v in combinations(rows, 2)),
            "two rows are not orthogonal",
        )
        low, high = extremes(inner_product(u, u, scale) * matrix.row_scale(i) for i, u in enumerate(rows))
    require(least == low, mismatch(least, low))
    require(greatest == high, mismatch(greatest, high))
    return f"the frame bounds are {show(least)} and {show(greatest)}"


@proves("frame_bounds", "inertia", lemma="L48", least=list_of(rational), greatest=list_of(rational))
def enclosed_frame_bounds(facts: Facts, least: list[Rational], greatest: list[Rational]) -> str:
    """Entries within 1 move an eigenvalue by at most the order of the matrix."""
    well_formed(len(least) == len(greatest) == 2, "an interval has two ends")
    require(least[0] < least[1] and greatest[0] < greatest[1], "the ends of an interval do not rise")
    bits = 48 + max(ceil(Fraction(high - low) ** -1).bit_length() for low, high in (least, greatest))
    upper = rounded_frame_operator(facts.matrix, bits)
    for place, (low, high) in ((facts.matrix.rows, least), (1, greatest)):
        is_above = low <= 0 or eigenvalues_above(upper, ceil(low * 2**bits) + len(upper)) >= place
        is_below = eigenvalues_above(upper, floor(high * 2**bits) - len(upper)) < place
        require(is_above and is_below, f"a frame bound is not shown to lie from {show(low)} to {show(high)}")
    return "the frame bounds lie from {} to {}, and from {} to {}".format(*map(show, least + greatest))


def core_rows(matrix: Matrix) -> list[Vector]:
    columns = [matrix.kept_core(j) for j in range(matrix.columns)]
    return [{j: column[i] for j, column in enumerate(columns) if i in column} for i in range(matrix.rows)]


def rounded_frame_operator(matrix: Matrix, bits: int) -> list[list[Gaussian]]:
    """The upper triangle of a Hermitian matrix whose greatest n eigenvalues are those of A A*."""
    if not matrix.has_entries:
        span = range(matrix.columns)
        return [[fixed(*matrix.product(i, j), 1, bits) for j in span[i:]] for i in span]
    rows, scale = core_rows(matrix), matrix.row_scale

    def entry(i: int, k: int) -> Gaussian:
        return fixed(inner_product(rows[i], rows[k], matrix.column_scale), scale(i) * scale(k), 1, bits)

    return [[entry(i, k) for k in range(i, matrix.rows)] for i in range(matrix.rows)]


def eigenvalues_above(upper: list[list[Gaussian]], shift: int) -> int:
    """By the signs of the leading minors, which Bareiss's elimination gives as its pivots."""
    upper, last, above = [[(row[0][0] - shift, 0), *row[1:]] for row in upper], 1, 0
    while upper:
        ((pivot, _), *edge), *upper = upper
        require(pivot != 0, "a leading minor is 0, so the ends must be moved")
        for k, (a, b) in enumerate(edge):
            upper[k] = [
                ((pivot * x - a * c - b * d) // last, (pivot * y - a * d + b * c) // last)
                for (x, y), (c, d) in zip(upper[k], edge[k:], strict=True)
            ]
        last, above = pivot, above + ((pivot > 0) == (last > 0))
    return above
