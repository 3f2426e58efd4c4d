"""The norms, overlaps and frame bound of a sparse matrix, from the entries that meet (L30), and its rank."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from operator import or_

from exactcs._checker.accelerators.lanes import bit_mask, from_lanes, integral, to_lanes
from exactcs._checker.accelerators.screening import Extremes, one_positive_value
from exactcs._checker.claims.sparse_rank import SPARSE_PRIME, Line, cleared
from exactcs._checker.kernel.fixed_point import Gaussian
from exactcs._checker.kernel.matrix import Matrix, Ratio, extremes
from exactcs._checker.kernel.numbers import Number, Rational
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.sparse import Sparse, SparseVector

THINNEST_MASKS = 1024  # rows are held as masks if at least one entry in so many is 1


def sparse_norms(vectors: list[SparseVector], weights: list[int]) -> list[int]:
    return [sum(weights[k] * (a * a + b * b) for k, a, b in vector) for vector in vectors]


def scaled_norms(vectors: list[SparseVector], along: list[Rational], own: list[Rational]) -> Iterator[Number]:
    """Every value that a squared norm takes."""
    weights, denominator = integral(along)
    kinds = set(zip(sparse_norms(vectors, weights), own, strict=True))
    return (Fraction(norm, denominator) * scale for norm, scale in kinds)


def later_products(
    vectors: list[SparseVector], crossing: list[SparseVector], weights: list[int]
) -> Iterator[dict[int, Gaussian]]:
    """Each vector's products with the later ones that share a place. `crossing` is the transpose."""
    crossing = list(map(sorted, crossing))
    passed = [0] * len(crossing)
    for vector in vectors:
        sums: dict[int, Gaussian] = {}
        for k, a, b in vector:
            passed[k] += 1
            a, b = weights[k] * a, weights[k] * b
            for other, c, d in crossing[k][passed[k] :]:
                real, imaginary = sums.get(other, (0, 0))
                sums[other] = real + a * c + b * d, imaginary + a * d - b * c
        yield sums


@lru_cache(1)
def shared_rows(matrix: Sparse) -> set[tuple[int, int, int]] | None:
    """For the pairs of 0/1 columns: the rows that both have, and the rows of each. None if this does not pay.

    Bit k of at_least[t] says that the earlier column k has t or more of the rows that were looked at so far.
    """
    sizes = list(map(len, matrix.by_column))
    are_ones = all(entry[1:] == (1, 0) for column in matrix.by_column for entry in column)
    if not are_ones or matrix.rows * matrix.columns > THINNEST_MASKS * sum(sizes):
        return None
    masks = [bit_mask([j for j, _, _ in row]) for row in matrix.by_row]
    by_size = {size: bit_mask([j for j, own in enumerate(sizes) if own == size]) for size in set(sizes)}
    found = set()
    for j, column in enumerate(matrix.by_column):
        at_least = [(1 << j) - 1]
        for i, _, _ in column:
            gained = [mask & masks[i] for mask in at_least]
            at_least = [at_least[0], *filter(None, map(or_, [*at_least[1:], 0], gained))]
        for shared, (mask, more) in enumerate(pairwise([*at_least, 0])):
            found |= {(shared, len(column), size) for size, those in by_size.items() if (mask ^ more) & those}
    return found


@accelerates(Matrix.norm_range, Sparse, "L30")
def norms_of_sparse(matrix: Sparse) -> tuple[Number, Number]:
    return extremes(scaled_norms(matrix.by_column, matrix.row_scales, matrix.column_scales))


@accelerates(Matrix.overlap_range, Sparse, "L30")
def overlaps_of_sparse(matrix: Sparse) -> tuple[Ratio, Ratio]:
    weights = integral(matrix.row_scales)[0]
    if len(set(weights)) == 1 and (pairs := shared_rows(matrix)):
        return extremes(Ratio(shared * shared, a * b) for shared, a, b in pairs)
    norms, found = sparse_norms(matrix.by_column, weights), Extremes()
    for j, sums in enumerate(later_products(matrix.by_column, matrix.by_row, weights)):
        if len(sums) < matrix.columns - 1 - j:  # a later column shares no row with it
            found.offer(0)
        for top, norm in {(a * a + b * b, norms[other]) for other, (a, b) in sums.items()}:
            found.offer(top, norms[j] * norm)
    return found.range()


@accelerates(Matrix.frame_bound, Sparse, "L30")
def frame_bound_of_sparse(matrix: Sparse) -> Number:
    bound = one_positive_value(scaled_norms(matrix.by_row, matrix.column_scales, matrix.row_scales))
    if bound is None:
        return None
    products = later_products(matrix.by_row, matrix.by_column, integral(matrix.column_scales)[0])
    return None if any(any(map(any, sums.values())) for sums in products) else bound


@accelerates(cleared, object, "L3")
def cleared_in_lanes(rows: list[Line], length: int, steps: list[tuple[int, Line]]) -> list[list[int]]:
    """A row is reduced below 2^31 before it is used. So a step adds under 2^62, to digits of 96 bits."""
    p, left = SPARSE_PRIME, {i: to_lanes(row.items(), 12) for i, row in enumerate(rows)}
    tops = to_lanes(((k, 2**65 - 1) for k in range(length)), 12)
    for row, column in steps:
        line, inverse = left.pop(row), pow(column[row], -1, p)
        while multiples := line >> 31 & tops:
            line -= p * multiples
        for i in column.keys() - {row}:
            left[i] += -column[i] * inverse % p * line
    return list(
        filter(any, ([x % p for x in from_lanes(line, length, 12)] for line in left.values() if line))
    )
