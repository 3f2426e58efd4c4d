"""The norms, overlaps and frame bound of a sparse matrix, from the entries that meet (L30)."""

from collections.abc import Iterator
from fractions import Fraction

from exactcs._checker.accelerators.lanes import integral
from exactcs._checker.accelerators.screening import Extremes, one_positive_value
from exactcs._checker.kernel.fixed_point import Gaussian
from exactcs._checker.kernel.matrix import Matrix, Ratio, extremes
from exactcs._checker.kernel.numbers import Number, Rational
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.sparse import Sparse, SparseVector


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


@accelerates(Matrix.norm_range, Sparse, "L30")
def norms_of_sparse(matrix: Sparse) -> tuple[Number, Number]:
    return extremes(scaled_norms(matrix.by_column, matrix.row_scales, matrix.column_scales))


@accelerates(Matrix.overlap_range, Sparse, "L30")
def overlaps_of_sparse(matrix: Sparse) -> tuple[Ratio, Ratio]:
    weights = integral(matrix.row_scales)[0]
    norms = sparse_norms(matrix.by_column, weights)
    found = Extremes()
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
