"""A packing's own equalities fix it to any number of digits, and LLL then proposes its Gram matrix."""

from collections.abc import Sequence
from math import comb

import numpy as np
from flint import acb, acb_mat, arb

from exactcs._matrices.gram.table import Table, tabulate
from exactcs._numbers.algebraic import ONE, ZERO, Exact, root_near
from exactcs._numbers.balls import precision
from exactcs._numbers.cyclotomic import root_of_unity
from exactcs._numbers.forms import relation
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array

MAX_UNKNOWNS, MAX_GUESSED_DEGREE = 600, 16
_BITS_EACH = 64  # for each number in a relation
_ZERO_OVERLAP = 1e-6


def tied_pairs(unit: Array, tolerance: float) -> Array:
    """The pairs of these unit columns whose overlap is within `tolerance` of the worst."""
    sizes = np.triu(abs(unit.conj().T @ unit), 1)
    return np.argwhere(sizes > max(sizes.max() - tolerance, 0))


def guessed_gram(unit: Array, pairs: Array, most_degree: int) -> Table | None:
    """Near that of these unit columns, up to a factor on each, if the overlaps of the pairs are all equal."""
    sizes, bits = abs(unit.conj().T @ unit), _BITS_EACH * (2 * most_degree + 2)
    first, second = np.concatenate([pairs, np.repeat(np.arange(len(sizes)), 2).reshape(-1, 2)]).T
    if not len(pairs) or not _is_rigid(unit, first, second):
        return None
    with precision(bits + 128):
        if (gram := _refined(unit, first, second, bits)) is None:
            return None
        field, (i, j) = _Field(most_degree), pairs[0]
        parts = [(gram[i, j] * gram[j, i]).real]  # the squared coherence, which is likely to be simple
        parts += [part for z in _rescaled(gram, sizes).flat for part in (z.real, z.imag)]
        found = []
        for x in parts:
            if (number := field.guess(x)) is None:
                return None
            found.append(number)
    values = [a + b * root_of_unity(4) for a, b in zip(found[1::2], found[2::2], strict=True)]
    return tabulate(values, np.arange(sizes.size).reshape(sizes.shape))


def _is_rigid(unit: Array, first: Array, second: Array) -> bool:
    """Whether the equalities leave no freedom but a unitary map and the phases of the columns."""
    rows, count = unit.shape
    freedom = unit.size - comb(rows, 2) if np.isrealobj(unit) else 2 * unit.size - rows**2 - count + 1
    return bool(np.linalg.matrix_rank(_jacobian(unit, first, second), 1e-4) > freedom)


def _refined(unit: Array, first: Array, second: Array, bits: int) -> Array | None:
    """The Gram matrix in balls, by Newton's method. The residuals are precise, and the steps are floats."""
    count, frame = unit.shape[1], acb_mat(unit.tolist())
    square, last, inverse = arb(float(abs(np.vdot(unit[:, first[0]], unit[:, second[0]]))) ** 2), arb(1), None
    while True:
        gram = (frame.conjugate().transpose() * frame).mid()
        residuals = [
            (gram[i, j] * gram[j, i]).real - (1 if i == j else square)
            for i, j in zip(first.tolist(), second.tolist(), strict=True)
        ]
        size = max(abs(x).mid() for x in residuals)
        if size < arb(2) ** -(bits + 32):
            return np.array(gram.tolist(), dtype=object)
        if not size < last / 100:  # the equalities cannot all hold, or they fix no simple solution
            return None
        if inverse is None or last > 1e-14:
            inverse = np.linalg.pinv(_jacobian(np.array(frame.tolist(), dtype=complex), first, second), 1e-7)
        step, last = inverse @ [float(x / size) for x in residuals], size
        real, imaginary = step[:-1].reshape(2, count, -1)
        frame = (frame - acb_mat((real + 1j * imaginary).T.tolist()) * size).mid()
        square = (square - float(step[-1]) * size).mid()


def _jacobian(frame: Array, first: Array, second: Array) -> Array:
    """Of |<a, b>|², less the squared coherence for a ≠ b: in the real and imaginary parts, and in that."""
    gradient, rows = np.zeros((len(first), *frame.T.shape), dtype=complex), np.arange(len(first))
    for i, j in ((first, second), (second, first)):
        gradient[rows, i] += 2 * (frame[:, j] * np.sum(frame[:, j].conj() * frame[:, i], axis=0)).T
    flat = gradient.reshape(len(first), -1)
    return np.column_stack([flat.real, flat.imag, -1.0 * (first != second)])


def _rescaled(gram: Array, sizes: Array) -> Array:
    """With factors on the columns that put 1 along a spanning forest, and so give the least field."""
    factors: dict[int, acb] = {}
    for start in range(len(gram)):
        queue = [] if start in factors else [start]
        factors.setdefault(start, acb(1))
        for i in queue:
            for j in np.flatnonzero(sizes[i] > _ZERO_OVERLAP).tolist():
                if j not in factors:
                    factors[j] = 1 / (factors[i].conjugate() * gram[i, j])
                    queue.append(j)
    span = range(len(gram))
    return np.array([[factors[i].conjugate() * gram[i, j] * factors[j] for j in span] for i in span])


class _Field:
    """A real field that grows until it seems to hold each number that it is shown."""

    def __init__(self, most_degree: int) -> None:
        self._most_degree = most_degree
        self._basis: list[tuple[Exact, arb]] = [(ONE, arb(1))]
        self._known: dict[object, Exact] = {0: ZERO}

    def guess(self, x: arb) -> Exact | None:
        key = (x * 2**100 + 0.5).mid().floor().unique_fmpz()
        for degree in range(1, self._most_degree // len(self._basis) + 1):
            if key not in self._known and (f := self._polynomial(x, degree)):
                self._known[key] = number = _root(f, x)
                self._basis = [(b * number**e, ball * x**e) for e in range(degree) for b, ball in self._basis]
        return self._known.get(key)

    def _polynomial(self, x: arb, degree: int) -> list[Exact] | None:
        numbers = [ball * x**e for e in range(degree + 1) for _, ball in self._basis]
        if (found := relation(numbers, _BITS_EACH * (len(numbers) + 1))) is None:
            return None
        rows = np.array(found, dtype=object).reshape(degree + 1, -1)
        f = [sum((b * c for (b, _), c in zip(self._basis, row, strict=True)), ZERO) for row in rows]
        return f if f[-1] else None


def _root(f: Sequence[Exact], x: arb) -> Exact:
    if len(f) != 3:
        return root_near(f, lambda: x)
    middle = -f[1] / (2 * f[2])
    return middle + sqrt(middle * middle - f[0] / f[2]) * (1 if x > float(middle) else -1)
