"""The quickest kind of matrix that holds some exact numbers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import gcd

import numpy as np

from exactcs._matrices.algebraic import AlgebraicMatrix
from exactcs._matrices.entries.matrix import EntriesMatrix, from_palette
from exactcs._matrices.gram.table import MAX_GRAM_COLUMNS, Table, tabulate
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.scaled import scaled
from exactcs._numbers.algebraic import (
    ONE,
    ZERO,
    Algebraic,
    Exact,
    embedded,
    field_order,
    primes_in,
    roots_of,
    terms_of,
)
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, Cyclotomic
from exactcs._numbers.radicals import SMALL_ORDER, sqrt
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

Charge = Callable[[int], None]  # is told of each large piece of work before it is done, in coefficients
_GAUSS_SUM_WORK = 16  # for each unit of a field's order
_TERM_WORK = 64
_SHARED_ROOTS = 8  # of the first columns, which a column is tried with before it gets its own


def from_values(values: Sequence[Exact], index: Array, charge: Charge = lambda work: None) -> Matrix:
    """The matrix `values[index]`. Square roots that whole rows and columns share become their scales."""
    if all(isinstance(x, Cyclotomic) for x in values):
        return _cyclotomic(values, index, charge)
    table = tabulate(values, index)
    if all(root.prime for root in roots_of(table.values)):
        return _with_rational_scales(table, charge) or AlgebraicMatrix(table)
    return _with_nested_scales(table, charge) or AlgebraicMatrix(table)


def _cyclotomic(
    values: Sequence[Exact], index: Array, charge: Charge, *scales: Sequence[Fraction]
) -> EntriesMatrix:
    if (order := field_order(values)) <= MAX_ROOT_ORDER:
        gauss_sums = sum(len(terms_of(x)) for x in values if isinstance(x, Algebraic))
        charge(order * (index.size // 4 + 4 * len(values) + _GAUSS_SUM_WORK * gauss_sums))
    return from_palette(list(map(embedded, values)), index, *scales)


def _with_rational_scales(table: Table, charge: Charge) -> EntriesMatrix | None:
    """None if the square roots that are left would make the cyclotomic field much larger."""
    radicands = np.array([min(map(primes_in, terms_of(x)), default=0) for x in table.values], dtype=object)
    sides = _share_out(radicands[table.index])
    (rows, row_of), (columns, column_of) = (np.unique(side, return_inverse=True) for side in sides)
    root = {d: 1 / sqrt(d) for d in {*rows, *columns}}

    def over_roots(x: Exact, pair: int) -> Exact:
        charge(_TERM_WORK * len(terms_of(x)))
        return x * root[rows[pair // len(columns)]] * root[columns[pair % len(columns)]]

    core = table.combine(row_of[:, None] * len(columns) + column_of, over_roots)
    own_order = field_order(c for x in core.values for c in terms_of(x).values())
    is_narrow = len(sides[1]) <= MAX_GRAM_COLUMNS
    if is_narrow and field_order(core.values) > min(max(SMALL_ORDER, 24 * own_order), MAX_ROOT_ORDER):
        return None
    return _cyclotomic(core.values, core.index, charge, *(list(map(Fraction, side)) for side in sides))


def _with_nested_scales(table: Table, charge: Charge) -> Matrix | None:
    """If each column is a plain one times one nested square root, which the searches can then leave out."""
    if table.index.shape[1] > MAX_GRAM_COLUMNS:
        return None
    parts = list(map(_split, table.values))
    squares: list[Exact] = [ONE]

    @cache
    def over_root(k: int, position: int) -> Exact | None:
        (own, rest), square = parts[k], squares[position]
        charge(_TERM_WORK * _TERM_WORK)
        try:
            quotient = rest if own == square or not rest else rest * sqrt(own * square) / square
        except ExactCSError:  # the root of the product is past a limit, so it is not a plain one
            return None
        return quotient if all(root.prime for root in roots_of([quotient])) else None

    classes = []
    for column in map(np.unique, table.index.T):
        own = next((parts[k][0] for k in column if parts[k][1]), ONE)
        if any(field_order([parts[k][0]]) > SMALL_ORDER for k in column):
            return None
        squares.append(own)
        tried = [*range(min(len(squares) - 1, _SHARED_ROOTS)), len(squares) - 1]
        fitting = (p for p in tried if all(over_root(k, p) is not None for k in column))
        if (position := next(fitting, None)) is None:
            return None
        classes.append(position)
    pairs, index = np.unique(table.index * len(squares) + classes, return_inverse=True)
    quotients = [over_root(*divmod(pair, len(squares))) or ZERO for pair in pairs.tolist()]
    entries = _with_rational_scales(tabulate(quotients, index.reshape(table.index.shape)), charge)
    return entries and scaled(entries, [embedded(squares[p]) for p in classes], entries.name)


def _split(x: Exact) -> tuple[Exact, Exact]:
    """s and c with x = c·√s, where s is 1 unless x is plainly a multiple of a nested square root."""
    if isinstance(x, Algebraic) and not x.root.prime and x.root.degree == 2 and x.root.low > 0:
        return (ONE, x) if x.coefficients[0] or x.root.lower[1] else (-x.root.lower[0], x.coefficients[1])
    return ONE, x


def _squarefree(d: int, e: int) -> int:
    """The squarefree part of a product of squarefree numbers."""
    return d * e // gcd(d, e) ** 2


def _share_out(radicands: Array) -> tuple[Array, Array]:
    """Squarefree r and c with r_i·c_j·radicand a square along a spanning forest of the non-zero entries."""
    sides = (np.zeros(radicands.shape[0], dtype=object), np.zeros(radicands.shape[1], dtype=object))
    for start in range(len(radicands)):
        pending = [] if sides[0][start] else [(0, start)]
        sides[0][start] = sides[0][start] or 1
        while pending:
            side, k = pending.pop()
            line = radicands[:, k] if side else radicands[k]
            for other in np.flatnonzero((line != 0) & (sides[1 - side] == 0)).tolist():
                sides[1 - side][other] = _squarefree(line[other], sides[side][k])
                pending.append((1 - side, other))
    sides[1][sides[1] == 0] = 1
    return sides
