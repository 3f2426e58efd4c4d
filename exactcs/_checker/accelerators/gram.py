"""The facts of a Gram matrix, with each of its values taken once (L41)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from math import lcm
from typing import Any

from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, to_lanes
from exactcs._checker.accelerators.screening import Extremes
from exactcs._checker.kernel.algebraic import Algebraic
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
from exactcs._checker.kinds.gram import Gram
from exactcs._checker.kinds.known_by_gram import KnownByGram, semidefinite_rank

MOST_VALUES_FOR_SQUARING = 64


@lru_cache(2)
def squared_values(gram: Gram) -> dict[int, tuple[Number, int]]:
    """For each value in the table: its squared modulus, and how often it stands there."""
    copies = Counter(chain.from_iterable(gram.table))
    return {k: (gram.values[k] * gram.values[k].conjugate(), copies[k]) for k in copies}


def trace_and_squares(gram: Gram) -> tuple[Number, Number]:
    """The sum of the eigenvalues, and that of their squares."""
    trace = sum(gram.entry(j, j) for j in range(gram.columns))
    return trace, sum(x * copies for x, copies in squared_values(gram).values())


@accelerates(KnownByGram.frame_bound, Gram, "L41")
def frame_bound_of_gram(gram: Gram) -> Number:
    trace, squares = trace_and_squares(gram)
    return trace * Fraction(1, gram.rows) if gram.rows * squares == trace * trace else None


@accelerates(Matrix.overlap_range, Gram)
def overlaps_of_gram(gram: Gram) -> tuple[Ratio, Ratio]:
    diagonal, found = [row[j] for j, row in enumerate(gram.table)], Extremes()
    meetings: set[tuple[int, int, int]] = set()  # the values off the diagonal and on it, by position
    for i, row in enumerate(gram.table):
        meetings.update(
            (k, diagonal[i], b) for k, b in set(zip(row[i + 1 :], diagonal[i + 1 :], strict=True))
        )
    for k, a, b in meetings:
        found.offer(squared_values(gram)[k][0], gram.values[a] * gram.values[b])
    return found.range()


@accelerates(semidefinite_rank, Gram, "L3", "L41")
def rank_by_squaring(gram: Gram, columns: Sequence[int]) -> Any:
    """If G G = a G with a > 0, then G is positive semidefinite, and its rank is its trace over a."""
    used = list(squared_values(gram))
    if len(columns) < gram.columns or len(used) > MOST_VALUES_FOR_SQUARING:
        return NotImplemented
    trace, squares = trace_and_squares(gram)
    if not (is_rational(trace) and is_rational(squares) and trace > 0):
        return NotImplemented
    rank, bound = divide(trace * trace, squares), divide(squares, trace)
    return int(rank) if rank.denominator == 1 and squares_to(gram, used, bound) else NotImplemented


def squares_to(gram: Gram, used: list[int], bound: Rational) -> bool:
    """Whether G G = bound * G, in every rational coordinate of the products of two values."""
    values, size = [gram.values[k] for k in used], gram.columns
    coordinates = distinct_coordinates([x * y for x in [*values, bound] for y in values])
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


def monomials(x: Number, powers: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], Number]]:
    """Each product of powers of roots in x, with its cyclotomic coefficient."""
    if isinstance(x, Algebraic):
        for e, c in enumerate(x.coefficients):
            yield from monomials(c, (*powers, x.t, e) if e else powers)
    elif x != 0:
        yield powers, x


def distinct_coordinates(numbers: list[Number]) -> list[tuple[int, ...]]:
    """Integer vectors, such that a combination of the numbers is 0 if it is 0 on each vector."""
    terms = [(k, powers, c) for k, x in enumerate(numbers) for powers, c in monomials(x)]
    order, denominator = common_order(c for *_, c in terms), lcm(*{c.denominator for *_, c in terms})
    vectors: dict[object, list[int]] = {}
    for k, powers, c in terms:
        for e, integer in numerator_terms(c, order):
            if (powers, e) not in vectors:
                vectors[powers, e] = [0] * len(numbers)
            vectors[powers, e][k] = integer * (denominator // c.denominator)
    return list(set(map(tuple, vectors.values())))
