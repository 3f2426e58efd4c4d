"""Real frames of even height, as the real forms of complex frames of half the shape."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import count
from math import sqrt

import numpy as np

from exactcs._arrays import Array
from exactcs._frames.chirps import Frequencies, chirps
from exactcs._kinds.harmonic.characters import group_name, has_full_rank
from exactcs._kinds.harmonic.real_form import unit_real_form
from exactcs._sensing.characters import STARTS, Start, fitted
from exactcs._sensing.packings import design_plans
from exactcs._sensing.plan import Plan, Shape
from exactcs._sensing.rows import RowChoice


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
                yield Plan(plan.coherence, matrix.realify)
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


def _kerdock_starts(half: Shape) -> Iterator[Start]:
    """For an odd power q of 2, each sum is √(q/2)·(±1 ± i), and so both its parts are small."""
    for q in (1 << half.rows.bit_length() - 1, 1 << half.rows.bit_length()):
        degree = next(d for d in count(2) if q**d >= half.columns)
        if degree == 2 or 2 * degree < q:
            hope = (sqrt(q / 2) * 2 ** (degree - 2) + 0.5 * sqrt(abs(q - half.rows))) / half.rows
            name = f"the {'Kerdock' if degree == 2 else 'Delsarte–Goethals'} set over GF({q})"
            yield Start(hope, name, partial(kerdock_set, q, degree, half.columns))


def real_harmonic_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    if (half := _half(shape)) is None:
        return
    complex_starts = (start for family in STARTS for start in family(half))
    starts = [*_kerdock_starts(half), *(replace(start, hope=start.hope * 0.9) for start in complex_starts)]
    for start in sorted(starts, key=lambda start: start.hope):
        if to_beat <= shape.welch_bound + 1e-9 or start.hope >= to_beat:
            return
        if (found := fitted(start, half, _RowChoiceByParts)) is None:
            continue
        coherence, moduli, frequencies = found
        if coherence < to_beat - 1e-9 and has_full_rank(moduli, frequencies, shape.columns // 2):
            to_beat, name = (
                coherence,
                f"real form of a harmonic frame on {group_name(moduli)}, from {start.name}",
            )
            yield Plan(coherence, partial(unit_real_form, moduli, frequencies, shape.columns, name))
