"""Real frames of even height, as the real forms of complex frames of half the shape."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from math import prod, sqrt

import numpy as np

from exactcs._constructions.families.chirps import Frequencies, chirps
from exactcs._constructions.sensing.characters import STARTS, Start, fitted
from exactcs._constructions.sensing.on_designs import design_plans
from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._constructions.sensing.rows import RowChoice
from exactcs._matrices.harmonic.characters import Characters, group_name, has_full_rank
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._numbers.fields import MAX_FIELD_ORDER
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe


class _RowChoiceByParts(RowChoice):
    """In the real form, only the greater of the real and imaginary parts of a sum counts."""

    def _sums(self, chosen: Array) -> Array:
        sums = super()._sums(chosen)
        is_real_greater = abs(sums.real) >= abs(sums.imag) - 1e-9  # they often tie, but for the last bits
        return np.where(is_real_greater, sums.real, 1j * sums.imag)


def _half(shape: Shape) -> Shape | None:
    if not shape.real or shape.rows % 2 or shape.rows < 4:
        return None
    return replace(shape, rows=shape.rows // 2, columns=-(-shape.columns // 2), real=False)


def real_design_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """They serve where no real Hadamard matrix has the order that a design needs."""
    if (half := _half(shape)) and shape.columns % 2 == 0:
        for plan in design_plans(half, to_beat):
            if (matrix := plan.build()) is not None:
                yield Recipe(matrix.realify, coherence=plan.coherence)
                return


def kerdock_set(q: int, degree: int, columns: int) -> Frequencies:
    """The chirps over GF(q), for even q, on the least subgroup with so many elements that holds 2·Z4^m.

    That part alone gives a Walsh basis, so the rows stay independent however few the columns. Degree 3
    gives the frames of Delsarte and Goethals.
    """
    moduli, frequencies = chirps(q, degree)
    m = q.bit_length() - 1
    whole_factors = min(m, max(1, (columns - 1).bit_length() - m))
    moduli = (2,) * (m - whole_factors) + moduli[m - whole_factors :]
    return moduli, frequencies % moduli


def _kerdock_starts(half: Shape, fields: list[int]) -> Iterator[Start]:
    """For an odd power q of 2, each sum is √(q/2)·(±1 ± i), and so both its parts are small."""
    for q in fields:
        degree = next(d for d in count(2) if q**d >= half.columns)
        if degree == 2 or 2 * degree < q:
            hope = (sqrt(q / 2) * 2 ** (degree - 2) + 0.5 * sqrt(abs(q - half.rows))) / half.rows
            name = f"the {'Kerdock' if degree == 2 else 'Delsarte–Goethals'} set over GF({q})"
            yield Recipe(partial(kerdock_set, q, degree, half.columns), name, hope)


def large_kerdock_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """For shapes too large to search: the least such set with enough frequencies, thinned at random."""
    if (half := _half(shape)) is None or half.rows > MAX_FIELD_ORDER:
        return
    (start,) = _kerdock_starts(half, [1 << (half.rows - 1).bit_length()])
    whole, frequencies = start.build()
    assert frequencies is not None
    moduli = whole[: next(k for k in count(1) if prod(whole[:k]) >= half.columns)]
    kept = np.sort(np.random.default_rng(0).permutation(len(frequencies))[: half.rows])
    frequencies = frequencies[kept, : len(moduli)]
    if has_full_rank(moduli, frequencies, shape.columns // 2):
        coherence = sqrt(Characters(moduli, frequencies, half.columns).squared_parts().max()) / half.rows
        if coherence < to_beat:
            yield _plan(coherence, moduli, frequencies, shape, start)


def _plan(coherence: float, moduli: tuple[int, ...], frequencies: Array, shape: Shape, start: Start) -> Plan:
    name = f"real form of a harmonic frame on {group_name(moduli)}, from {start.name}"
    return Recipe(partial(unit_real_form, moduli, frequencies, shape.columns, name), coherence=coherence)


def real_harmonic_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    if (half := _half(shape)) is None:
        return
    complex_starts = (start for family in STARTS for start in family(half))
    kerdock = _kerdock_starts(half, [1 << half.rows.bit_length() - 1, 1 << half.rows.bit_length()])
    starts = [*kerdock, *(replace(start, coherence=start.coherence * 0.9) for start in complex_starts)]
    for start in sorted(starts, key=lambda start: start.coherence):
        if to_beat <= shape.welch_bound + 1e-9 or start.coherence >= to_beat:
            return
        if (found := fitted(start, half, _RowChoiceByParts)) is None:
            continue
        coherence, moduli, frequencies = found
        if coherence < to_beat - 1e-9 and has_full_rank(moduli, frequencies, shape.columns // 2):
            to_beat = coherence
            yield _plan(coherence, moduli, frequencies, shape, start)
