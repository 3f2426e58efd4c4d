"""Symmetries of a frame, and the cases to which they reduce a search over sets of columns (lemma L27)."""

from collections.abc import Iterator, Sequence
from math import gcd, lcm

import numpy as np

from exactcs._claims.witnesses import Symmetry
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.structure import FourierForm
from exactcs._numbers.mixed_radix import mixed_digits, place_values
from exactcs._support.arrays import Array

_MAX_ENTRIES = 2**18
Case = tuple[list[int], list[int]]  # columns that a set has, and those from which it takes the rest


def symmetries_of(matrix: Matrix) -> tuple[Symmetry, ...]:
    """Generators of the translations of Fourier rows, and of the multipliers of their frequencies."""
    (n, columns), form = matrix.shape, matrix.fourier_form()
    if form is None or form.is_mixed or not form.is_whole or n * columns > _MAX_ENTRIES:
        return ()
    if len(set(map(matrix.row_scale, range(n)))) + len(set(map(matrix.column_scale, range(columns)))) > 2:
        return ()
    elements, order = form.listed_elements(), lcm(form.order, form.turn)
    table = form.exponents(elements) * (order // form.order)
    if form.row_turns is not None:
        table += form.row_turns[:, None] * (order // form.turn)
    if form.column_turns is not None:
        table += form.column_turns.astype(int) * (order // form.turn)
    digits, column_of = mixed_digits(elements, form.moduli), np.argsort(elements)

    def symmetry(rows: Array, images: Array) -> Symmetry:
        moved = column_of.take(np.asarray(images % form.moduli @ place_values(form.moduli), dtype=int))
        gaps = (table[np.ix_(rows, moved)] - table) % order
        parts = (rows, moved, gaps[:, 0], (gaps[0] - gaps[0, 0]) % order)
        return Symmetry(order, *(tuple(part.tolist()) for part in parts))

    translations = [symmetry(np.arange(n), digits + step) for step in np.eye(len(form.moduli), dtype=int)]
    return (*translations, *(symmetry(rows, digits * unit) for unit, rows in _multipliers(form)))


def _multipliers(form: FourierForm) -> Iterator[tuple[int, Array]]:
    """Generators u of the units that only shift the frequencies, and the row r(i) with u·f_r(i) = f_i + s."""
    frequencies, places, generated = form.frequencies, place_values(form.moduli), {1}
    for unit in range(2, form.order):
        if unit in generated or gcd(unit, form.order) > 1:
            continue
        row_of = np.full(form.columns, -1)
        row_of[unit * frequencies % form.moduli @ places] = np.arange(len(frequencies))
        shifts = unit * frequencies - frequencies[0]
        for frequency in frequencies:
            if not len(shifts := shifts[row_of[(frequency + shifts) % form.moduli @ places] >= 0]):
                break
        else:
            yield unit, row_of[(frequencies + shifts[0]) % form.moduli @ places]
            while fresh := {u * unit % form.order for u in generated} - generated:
                generated |= fresh


def cases(symmetries: Sequence[Symmetry], columns: int) -> Iterator[Case]:
    """Some image of every set of two or more columns falls under one of these cases."""
    maps = [each.columns for each in symmetries]
    for first, later in _representatives(maps, list(range(columns))):
        for second, rest in _representatives([each for each in maps if each[first] == first], later):
            yield [first, second], rest


def _representatives(maps: list[tuple[int, ...]], allowed: list[int]) -> Iterator[tuple[int, list[int]]]:
    """For each orbit in turn: the member that most maps fix, and the others of this and the later orbits."""
    while allowed:
        orbit, members = [allowed[0]], {allowed[0]}
        for j in orbit:
            fresh = {each[j] for each in maps} - members
            orbit += fresh
            members |= fresh
        chosen = max(sorted(orbit), key=lambda j: sum(each[j] == j for each in maps))
        yield chosen, [j for j in allowed if j != chosen]
        allowed = [j for j in allowed if j not in members]
