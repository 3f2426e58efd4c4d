"""Harmonic frames of any shape: a classical set of frequencies, or a searched one, fitted to the rows.

A real frame of even height may also be the real form of a complex frame of half the shape.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import count, islice
from math import lcm, log, prod, sqrt
from typing import NamedTuple

import numpy as np

from exactcs._constructions.families.chirps import Frequencies, chirps, monomials
from exactcs._constructions.families.harmonic import paley_set, singer_set
from exactcs._constructions.sensing.plan import Best, Shape
from exactcs._constructions.sensing.rows import RowChoice, is_hartley
from exactcs._matrices.harmonic.characters import (
    MAX_GROUP_ORDER,
    Characters,
    group_name,
    has_full_rank,
    other_frequencies,
)
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._matrices.harmonic.real_form import unit_real_form
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER
from exactcs._numbers.fields import MAX_FIELD_ORDER
from exactcs._numbers.integers import prime_power
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_SMALL_CYCLIC = 600  # a searched set in a larger cyclic group has a coherence of needlessly high degree

#: A recipe for a group, and a set of its frequencies if any. It is not expected to beat its `coherence`.
Start = Recipe[tuple[tuple[int, ...], Array | None]]


def _nearest_fields(size: int, each_side: int) -> list[int]:
    """The prime powers nearest to `size`, and the powers of 2 on each side of it."""
    below = islice((q for q in range(size, 1, -1) if prime_power(q)), each_side)
    above = islice((q for q in count(size + 1) if prime_power(q)), each_side)
    return sorted({*below, *above, 1 << size.bit_length(), 1 << size.bit_length() - 1} - {1})


def _digits_needed(base: int, columns: int) -> int:
    return next(d for d in count(1) if base**d >= columns)


def polynomial_phases(shape: Shape) -> Iterator[Start]:
    """Chirps; for a real frame also odd polynomials, and chirps of half the length with their negatives."""
    n = shape.rows
    variants = [(n, "chirps over GF({})", chirps)]
    if shape.real:
        halves = (max(n // 2, 2), "chirps over GF({}) and their negatives", chirps)
        variants = [(n, "odd polynomials over GF({})", partial(monomials, odd=True)), halves]
    for size, name, make in variants:
        for q in _nearest_fields(size, 2):
            d, strays = max(2, _digits_needed(q, shape.columns)), abs(n - q * (1 if size == n else 2))
            weil = sqrt(q) * max(1, 0.8 * (d - 1)) * (1 if not shape.real else 1.9 if q % 2 else 1.4)
            if d < q or d == 2:
                hope = (weil + 0.7 * min(strays, 2 * sqrt(strays))) / n
                yield Recipe(partial(make, q, d), name.format(q), hope)


def _classical_sets(columns: int) -> Iterator[tuple[int, int, str, Callable[[], Frequencies]]]:
    """Group order, size, name and maker of the difference sets in groups with a few more elements."""
    if columns <= MAX_ROOT_ORDER:
        yield columns, 1, "the simplex", lambda: ((columns,), np.zeros((1, 1), dtype=np.int64))
    for q in range(columns, min(columns + 8, MAX_FIELD_ORDER)):
        if q % 4 == 3 and prime_power(q):
            yield q, q // 2, f"the Paley set of GF({q})", partial(paley_set, q)
    for d in range(2, 17):
        for q in _nearest_fields(max(2, int(columns ** (1 / d))), 1):
            size = (q ** (d + 1) - 1) // (q - 1)
            if size >= columns and (q <= 256 if d == 2 else q ** (d + 1) <= MAX_FIELD_ORDER):
                yield size, size // q, f"the Singer set of PG({d},{q})", partial(singer_set, q, d)


def difference_sets(shape: Shape) -> Iterator[Start]:
    """Singer and Paley sets and their complements, where the shape is theirs or near it."""
    n = shape.rows
    for size, k, name, make in _classical_sets(shape.columns):
        for rows, title, start in (
            (k, name, make),
            (size - k, f"the complement of {name}" if k > 1 else name, partial(_complement, make)),
        ):
            near = rows == n or (size <= _SMALL_CYCLIC and abs(rows - n) <= 1 + n // 8)
            if near and rows > 1 and (k == 1 or not shape.real):
                yield Recipe(start, title, sqrt(k * (size - k) / (size - 1)) / n)


def _complement(make: Callable[[], Frequencies]) -> Frequencies:
    moduli, frequencies = make()
    return moduli, other_frequencies(moduli, frequencies)


def searches(shape: Shape) -> Iterator[Start]:
    """Seeded exchange from a random set. The cyclic groups admit every shape, as a last resort."""
    n, columns = shape.rows, shape.columns
    hope = 0.8 * sqrt(log(columns) * (1 + shape.real)) * shape.welch_bound
    groups = [(m,) * _digits_needed(m, columns) for m in (2, 3, 4)]
    if columns <= _SMALL_CYCLIC:
        groups += [(columns,), (2 * columns,) if shape.real else (columns + 1,)]
    elif n <= 24:
        size = 1 << (columns * (1 + shape.real) - 1).bit_length()
        groups.append((size,) if size <= MAX_ROOT_ORDER else (2048, 2048))
    for moduli in dict.fromkeys(groups):
        yield Recipe(partial(lambda group: (group, None), moduli), "a seeded search", min(hope, 0.9))


class Fit(NamedTuple):
    """Frequencies for a shape, and the start that they came from."""

    coherence: float
    moduli: tuple[int, ...]
    frequencies: Array
    origin: str

    @property
    def title(self) -> str:
        return f"frame on {group_name(self.moduli)}, from {self.origin}"


Fitting = Callable[[Start], Fit | None]


def starts_for(shape: Shape) -> list[Start]:
    return [*difference_sets(shape), *polynomial_phases(shape), *searches(shape)]


def leading_factors(moduli: tuple[int, ...], columns: int) -> tuple[int, ...]:
    """The fewest that have an element for each column."""
    return moduli[: next(k for k in count(1) if prod(moduli[:k]) >= columns)]


def fitted(start: Start, shape: Shape, chooser: type[RowChoice] = RowChoice) -> Fit | None:
    """A start, cut to the columns and fitted to the rows."""
    whole, frequencies = start.build()
    moduli = leading_factors(whole, shape.columns)
    if prod(moduli) > MAX_GROUP_ORDER or lcm(*moduli) > MAX_ROOT_ORDER or not shape.admits(lcm(*moduli)):
        return None
    found = chooser(moduli, shape).best(None if frequencies is None else frequencies[:, : len(moduli)])
    return found and Fit(found[0], moduli, found[1], start.name)


def best_fit(starts: list[Start], fit: Fitting, shape: Shape, to_beat: float) -> Fit | None:
    """The most hopeful starts come first, and those with no hope of a gain are not tried."""
    best = None
    for start in sorted(starts, key=lambda start: start.coherence):
        if to_beat <= shape.welch_bound + 1e-9 or start.coherence >= to_beat:
            break
        if (found := fit(start)) and found.coherence < to_beat - 1e-9:
            best, to_beat = found, found.coherence
    return best


def from_characters(shape: Shape, to_beat: float) -> Best | None:
    if not (fit := best_fit(starts_for(shape), partial(fitted, shape=shape), shape, to_beat)):
        return None
    hartley = is_hartley(fit.moduli, shape)
    name = f"{'Hartley' if hartley else 'harmonic'} {fit.title}"
    return Best(unit_harmonic(fit.moduli, fit.frequencies, shape.columns, name, hartley), fit.coherence)


class _RowChoiceByParts(RowChoice):
    """In the real form, only the greater of the real and imaginary parts of a sum counts."""

    def _sums(self, chosen: Array) -> Array:
        sums = super()._sums(chosen)
        is_real_greater = abs(sums.real) >= abs(sums.imag) - 1e-9  # they often tie, but for the last bits
        return np.where(is_real_greater, sums.real, 1j * sums.imag)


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


def from_large_kerdock_set(shape: Shape, to_beat: float) -> Best | None:
    """For shapes too large to search: the least such set with enough frequencies, thinned at random."""
    if (half := shape.half) is None or half.rows > MAX_FIELD_ORDER:
        return None
    (start,) = _kerdock_starts(half, [1 << (half.rows - 1).bit_length()])
    whole, frequencies = start.build()
    assert frequencies is not None
    moduli = leading_factors(whole, half.columns)
    kept = np.sort(np.random.default_rng(0).permutation(len(frequencies))[: half.rows])
    frequencies = frequencies[kept, : len(moduli)]
    if has_full_rank(moduli, frequencies, shape.columns // 2):
        coherence = sqrt(Characters(moduli, frequencies, half.columns).squared_parts().max()) / half.rows
        if coherence < to_beat:
            return _real_form(Fit(coherence, moduli, frequencies, start.name), shape)
    return None


def _real_form(fit: Fit, shape: Shape) -> Best:
    name = f"real form of a harmonic {fit.title}"
    return Best(unit_real_form(fit.moduli, fit.frequencies, shape.columns, name), fit.coherence)


def real_from_characters(shape: Shape, to_beat: float) -> Best | None:
    if (half := shape.half) is None:
        return None

    def with_full_rank(start: Start) -> Fit | None:
        fit = fitted(start, half, _RowChoiceByParts)
        return fit if fit and has_full_rank(fit.moduli, fit.frequencies, shape.columns // 2) else None

    kerdock = _kerdock_starts(half, [1 << half.rows.bit_length() - 1, 1 << half.rows.bit_length()])
    starts = [*kerdock, *(replace(start, coherence=start.coherence * 0.9) for start in starts_for(half))]
    fit = best_fit(starts, with_full_rank, shape, to_beat)
    return _real_form(fit, shape) if fit else None
