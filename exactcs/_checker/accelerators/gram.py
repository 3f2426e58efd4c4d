"""The facts of a Gram matrix, with each of its values taken once (L41)."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from math import lcm
from typing import Any

from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, to_lanes
from exactcs._checker.accelerators.screening import Extremes
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import (
    Number,
    Rational,
    common_order,
    divide,
    is_rational,
    numerator_terms,
)
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.surds import Surd, embedded, surd
from exactcs._checker.kinds.gram import Gram
from exactcs._checker.kinds.known_by_gram import KnownByGram, semidefinite_rank

MOST_VALUES_FOR_SQUARING = 64


@lru_cache(2)
def squared_values(gram: Gram) -> dict[int, tuple[Surd, int]]:
    """For each value in the table: its squared modulus, and how often it stands there."""
    copies = Counter(chain.from_iterable(gram.table))
    return {k: (gram.values[k] * gram.values[k].conjugate(), copies[k]) for k in copies}


def trace_and_squares(gram: Gram) -> tuple[Surd, Surd]:
    """The sum of the eigenvalues, and that of their squares."""
    trace = Surd(term for j in range(gram.columns) for term in gram.entry(j, j).terms.items())
    squares = squared_values(gram).values()
    return trace, Surd((roots, c * copies) for x, copies in squares for roots, c in x.terms.items())


@accelerates(KnownByGram.frame_bound, Gram, "L41")
def frame_bound_of_gram(gram: Gram) -> Number:
    trace, squares = (embedded(x.pairs()) for x in trace_and_squares(gram))
    return trace * Fraction(1, gram.rows) if gram.rows * squares == trace * trace else None


@accelerates(Matrix.overlap_range, Gram)
def overlaps_of_gram(gram: Gram) -> tuple[Ratio, Ratio]:
    diagonal, found = [row[j] for j, row in enumerate(gram.table)], Extremes()
    meetings: set[tuple[int, int, int]] = set()  # the values off the diagonal and on it, by position
    for i, row in enumerate(gram.table):
        meetings.update(
            (k, diagonal[i], b) for k, b in set(zip(row[i + 1 :], diagonal[i + 1 :], strict=True))
        )
    norms = {k: embedded(gram.values[k].pairs()) for k in set(diagonal)}
    squares = {k: embedded(x.pairs()) for k, (x, _) in squared_values(gram).items()}
    for k, a, b in meetings:
        found.offer(squares[k], norms[a] * norms[b])
    return found.range()


@accelerates(semidefinite_rank, Gram, "L3", "L41")
def rank_by_squaring(gram: Gram, columns: Sequence[int]) -> Any:
    """If G G = a G with a > 0, then G is positive semidefinite, and its rank is its trace over a."""
    used = list(squared_values(gram))
    if len(columns) < gram.columns or len(used) > MOST_VALUES_FOR_SQUARING:
        return NotImplemented
    trace, squares = (embedded(x.pairs()) for x in trace_and_squares(gram))
    if not (is_rational(trace) and is_rational(squares) and trace > 0):
        return NotImplemented
    rank, bound = divide(trace * trace, squares), divide(squares, trace)
    return int(rank) if rank.denominator == 1 and squares_to(gram, used, bound) else NotImplemented


def squares_to(gram: Gram, used: list[int], bound: Rational) -> bool:
    """Whether G G = bound * G, in every rational coordinate of the products of two values."""
    values, size = [gram.values[k] for k in used], gram.columns
    coordinates = distinct_coordinates([x * y for x in [*values, surd(bound)] for y in values])
    width = digit_width((size + 1) * max(map(abs, chain(*coordinates))))
    codes = [
        digit_bytes(to_lanes(enumerate(digits), width), len(coordinates), width)
        for digits in zip(*coordinates, strict=True)
    ]
    offset = int.from_bytes(digit_bytes(0, size * len(coordinates), width), "little")

    def rows_times(position: int) -> list[int]:
        """Each row of G times the value at this position, or times the bound past the values, in lanes."""
        code_of = dict(zip(used, codes[position * len(used) :], strict=False)).__getitem__
        return [int.from_bytes(b"".join(map(code_of, row)), "little") - offset for row in gram.table]

    remainders = rows_times(len(used))
    for position, k in enumerate(used):
        rows = rows_times(position)
        for i, row in enumerate(gram.table):
            remainders[i] -= sum(wide for wide, value in zip(rows, row, strict=True) if value == k)
    return not any(remainders)


def distinct_coordinates(numbers: list[Surd]) -> list[tuple[int, ...]]:
    """Integer vectors, such that a combination of the numbers is 0 if it is 0 on each vector."""
    coefficients = [c for x in numbers for c in x.terms.values()]
    order, denominator = common_order(coefficients), lcm(*{c.denominator for c in coefficients})
    vectors: dict[tuple[frozenset[Number], int], list[int]] = {}
    for k, x in enumerate(numbers):
        for roots, c in x.terms.items():
            for e, integer in numerator_terms(c, order):
                if (roots, e) not in vectors:
                    vectors[roots, e] = [0] * len(numbers)
                vectors[roots, e][k] = integer * (denominator // c.denominator)
    return list(set(map(tuple, vectors.values())))
