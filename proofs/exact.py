"""Small exact linear algebra, by brute force, apart from the library's own certificates.

A matrix is a list of columns. A column maps a row to its non-zero entry, a `Fraction` or a `Cyclotomic`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

import sympy

from proofs.entry import require

Column = dict[int, Any]
Matrix = Sequence[Column]


def from_rows(rows: Sequence[Sequence[int]]) -> list[Column]:
    return [{i: Fraction(x) for i, x in enumerate(column) if x} for column in zip(*rows, strict=True)]


def apply(matrix: Matrix, vector: Mapping[int, Any]) -> Column:
    image: Column = {}
    for j, weight in vector.items():
        for i, entry in matrix[j].items():
            image[i] = image.get(i, 0) + weight * entry
    return {i: z for i, z in image.items() if z}


def restrict(matrix: Matrix, rows: Iterable[int], columns: Iterable[int]) -> list[Column]:
    kept = set(rows)
    return [{i: z for i, z in matrix[j].items() if i in kept} for j in columns]


def inner(a: Column, b: Column) -> Any:
    return sum(z.conjugate() * b[i] for i, z in a.items() if i in b)


def squared_modulus(z: Any) -> Any:
    return z * z.conjugate()


def squared_cosines(matrix: Matrix) -> set[Any]:
    """The squares of the normalised inner products of distinct columns."""
    normed = [(column, inner(column, column)) for column in matrix]
    return {squared_modulus(inner(a, b)) / (p * q) for (a, p), (b, q) in combinations(normed, 2)}


def squared_welch(rows: Any, columns: Any) -> Any:
    """For whole numbers or for symbols."""
    top, bottom = columns - rows, rows * (columns - 1)
    return Fraction(top, bottom) if isinstance(bottom, int) else top / bottom


def square(surd: Any) -> Fraction:
    """The square of a SymPy number, which must be rational. SymPy would order surds numerically."""
    value = sympy.expand(surd**2)
    require(value.is_Rational, f"{surd} has a rational square")
    return Fraction(int(value.p), int(value.q))


def coherence_guarantee(squared_coherence: Any) -> int:
    """The largest t < 1/(2μ) + 1/2."""
    require(squared_coherence > 0, "the coherence is positive")
    t = 0
    while (2 * t + 1) ** 2 * squared_coherence < 1:
        t += 1
    return t


def _plus(a: Column, factor: Any, b: Column) -> Column:
    total = a | {i: a[i] + factor * z if i in a else factor * z for i, z in b.items()}
    return {i: z for i, z in total.items() if z}


def dependence(matrix: Matrix) -> Column | None:
    """A non-zero null vector, or None if the columns are independent."""
    pivots: list[tuple[int, Any, Column, Column]] = []  # each with minus the inverse of its leading entry
    for j, column in enumerate(matrix):
        weights: Column = {j: Fraction(1)}
        for row, inverse, pivot, pivot_weights in pivots:
            if row in column:
                factor = column[row] * inverse
                column, weights = _plus(column, factor, pivot), _plus(weights, factor, pivot_weights)
        if not column:
            return weights
        pivots.append((min(column), Fraction(-1) / column[min(column)], column, weights))
    return None


def independent(matrix: Matrix) -> bool:
    return dependence(matrix) is None


def circuits(matrix: Matrix) -> Iterator[Column]:
    """The null vectors of minimal support, the shortest first."""
    rank_bound = len({i for column in matrix for i in column})
    for size in range(1, rank_bound + 2):
        for support in combinations(range(len(matrix)), size):
            null = dependence([matrix[j] for j in support])
            if null is not None and len(null) == size:
                yield {support[j]: z for j, z in null.items()}


def spark(matrix: Matrix) -> int:
    return len(next(circuits(matrix)))


def l1_sparsity(matrix: Matrix) -> int:
    """The largest t that ℓ1 minimisation recovers, for a rational matrix with dependent columns.

    No null vector may have half its ℓ1 norm on t entries. The circuits are the extreme points of the
    null space's ℓ1 ball, so they are the only ones to try.
    """
    magnitudes = (sorted(map(abs, null.values()), reverse=True) for null in circuits(matrix))
    return min(sum(2 * sum(m[:t]) < sum(m) for t in range(1, len(m))) for m in magnitudes)
