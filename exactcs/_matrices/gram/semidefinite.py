"""Proving that a Hermitian matrix is positive semidefinite, and finding its rank (lemma L41)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import acb_mat, fmpz_mat, nmod_mat

from exactcs._matrices.entries.matrix import from_palette
from exactcs._matrices.gram.table import Table
from exactcs._numbers.algebraic import ZERO, Exact, embedded, pivot_columns
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER, enclosure, rational
from exactcs._numbers.forms import coordinates, simplified
from exactcs._numbers.integer_arrays import bit_length, python_integers
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

MAX_VALUES_FOR_SQUARING = 64
_MAX_BITS = 2**13
_ADVICE = "if its entries are rounded, exactify (--exactify) looks for the exact matrix"


class Spectrum(NamedTuple):
    rank: int
    frame_bound: Exact | None  # the one non-zero eigenvalue, if there is only one


def spectrum(gram: Table) -> Spectrum:
    """Refuses a matrix that is not Hermitian and positive semidefinite, or is zero."""
    if (wrong := first_asymmetry(gram)) is not None:
        raise ExactCSError(
            f"a Gram matrix is Hermitian, but entry {wrong} is not the conjugate of {wrong[::-1]}; {_ADVICE}"
        )
    if not any(gram.values):
        raise ExactCSError("the Gram matrix is zero")
    trace, squares = trace_and_squares(gram)
    if not trace > 0:
        hint = "; for a Seidel matrix S with least eigenvalue λ, give S − λI" * (not trace)
        raise ExactCSError(f"the Gram matrix is not positive semidefinite: its trace is not positive{hint}")
    bound = simplified(squares / trace)
    is_few = len(gram.values) <= MAX_VALUES_FOR_SQUARING
    if is_few and bound.is_rational and _square_is_multiple(gram, bound):
        return Spectrum(int(rational(embedded(simplified(trace / bound)))), bound)
    return spectrum_of_rank(gram, _rank_by_elimination(gram))


def spectrum_of_rank(gram: Table, rank: int) -> Spectrum:
    """The non-zero eigenvalues are equal just when Cauchy–Schwarz is tight for them."""
    trace, squares = trace_and_squares(gram)
    return Spectrum(rank, simplified(trace / rank) if trace and trace * trace == squares * rank else None)


def trace_and_squares(gram: Table) -> tuple[Exact, Exact]:
    """The sum of the eigenvalues, and of their squares."""
    squares = [x * x.conjugate() for x in gram.values]
    return _sum(gram.values, gram.index.diagonal()), _sum(squares, gram.index)


def first_asymmetry(gram: Table) -> tuple[int, int] | None:
    """An entry that is not the conjugate of its mirror image."""
    position = {value: k for k, value in enumerate(gram.values)}
    conjugates = np.array([position.get(value.conjugate(), -1) for value in gram.values])
    doubtful = np.argwhere(conjugates[gram.index] != gram.index.T)  # which may differ only in their form
    places = map(np.ndarray.tolist, doubtful)
    return next(((i, j) for i, j in places if gram[i, j].conjugate() != gram[j, i]), None)


def _sum(values: Sequence[Exact], index: Array) -> Exact:
    counts = np.bincount(index.ravel(), minlength=len(values)).tolist()
    return sum((value * count for value, count in zip(values, counts, strict=True) if count), ZERO)


def _square_is_multiple(gram: Table, bound: Exact) -> bool:
    """Whether G² = bound·G, in each rational coordinate of the products of two entries."""
    count = len(gram.values)
    numbers = [x * y for x in gram.values for y in gram.values] + [x * bound for x in gram.values]
    for coordinate in _coordinates(numbers):
        *products, target = coordinate.reshape(count + 1, count)
        if bit_length(coordinate) + len(gram).bit_length() > 53:
            return False  # floats would not hold the sums exactly, so elimination decides
        square = np.zeros(gram.index.shape)
        for k, row in enumerate(products):
            if row.any():
                square += (gram.index == k).astype(float) @ row.astype(float)[gram.index]
        if not np.array_equal(square, target.astype(float)[gram.index]):
            return False
    return True


def _coordinates(numbers: list[Exact]) -> list[Array]:
    """A basis of the `coordinates`."""
    different = coordinates(numbers)
    echelon, _, rank = fmpz_mat(different).transpose().rref()
    chosen = [np.array(different[k], dtype=object) for k in _pivots(echelon.tolist()[:rank])]
    return [python_integers(vector // np.gcd.reduce(vector)) for vector in chosen]


def _pivots(echelon: Sequence[Sequence[object]]) -> list[int]:
    return [next(j for j, x in enumerate(row) if x != 0) for row in echelon]


def _rank_by_elimination(gram: Table) -> int:
    """A Hermitian matrix is semidefinite just when it is definite on a basis of its columns."""
    try:
        columns = _column_basis(gram)
    except ExactCSError as error:
        raise ExactCSError(f"the Gram matrix is not plainly that of a tight frame, and {error}") from None
    basis, bits = gram.principal(columns), 128
    while (verdict := is_definite(basis, bits)) is None and bits < _MAX_BITS:
        bits *= 4
    if not verdict:
        doubt = f", or {_MAX_BITS} bits are too few to show that it is" if verdict is None else ""
        raise ExactCSError(f"the Gram matrix is not positive semidefinite{doubt}; {_ADVICE}")
    return len(columns)


def is_definite(gram: Table, bits: int) -> bool | None:
    """Whether a Hermitian matrix is positive definite. None if so many bits do not tell."""
    with precision(bits):
        return _is_definite(np.array(list(map(enclosure, gram.values)), dtype=object)[gram.index])


def _column_basis(gram: Table) -> list[int]:
    """Columns that are independent modulo a prime are independent, and few primes lose any rank."""
    if gram.root_order > MAX_ROOT_ORDER:
        return pivot_columns(gram.tolist())
    planes = from_palette(list(map(embedded, gram.values)), gram.index).planes
    rank, p, found = planes.rank(), 2**31, -1
    while found < rank:
        residues, p = planes.modulo_prime(p)
        echelon, found = nmod_mat(residues.tolist(), p).rref()
    return _pivots(echelon.tolist()[:rank])


def _is_definite(balls: Array) -> bool | None:
    """By Schur complements. None if the balls are too wide to tell."""
    if len(balls) == 1:
        pivot = balls[0, 0].real
        return True if pivot > 0 else False if pivot <= 0 else None
    half = len(balls) // 2
    if not (corner_is_definite := _is_definite(balls[:half, :half])):
        return corner_is_definite
    halves = (slice(half), slice(half, None))
    a, b, c, d = (acb_mat(balls[rows, columns].tolist()) for rows in halves for columns in halves)
    try:
        complement = d - c * a.solve(b)
    except ZeroDivisionError:
        return None
    return _is_definite(np.array(complement.tolist(), dtype=object))
