"""Harmonic frames of any shape: a classical set of frequencies, or a searched one, fitted to the rows."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from math import lcm, log, prod, sqrt

import numpy as np

from exactcs._constructions.families.chirps import Frequencies, chirps, monomials
from exactcs._constructions.families.difference_sets import paley_set, singer_set
from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._constructions.sensing.rows import RowChoice, is_hartley
from exactcs._matrices.harmonic.characters import MAX_GROUP_ORDER, group_name, other_frequencies
from exactcs._matrices.harmonic.matrix import unit_harmonic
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
                yield Recipe(
                    partial(make, q, d), name.format(q), (weil + 0.7 * min(strays, 2 * sqrt(strays))) / n
                )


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


STARTS = (difference_sets, polynomial_phases, searches)


def fitted(
    start: Start, shape: Shape, chooser: type[RowChoice] = RowChoice
) -> tuple[float, tuple[int, ...], Array] | None:
    """The coherence, group and frequencies of a start, cut to the columns and fitted to the rows."""
    whole, frequencies = start.build()
    moduli = whole[: next(k for k in count(1) if prod(whole[:k]) >= shape.columns)]
    if prod(moduli) > MAX_GROUP_ORDER or lcm(*moduli) > MAX_ROOT_ORDER or not shape.admits(lcm(*moduli)):
        return None
    found = chooser(moduli, shape).best(None if frequencies is None else frequencies[:, : len(moduli)])
    return found and (found[0], moduli, found[1])


def harmonic_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """Each plan is better than `to_beat` and than those before it."""
    starts = (start for family in STARTS for start in family(shape))
    for start in sorted(starts, key=lambda start: start.coherence):
        if to_beat <= shape.welch_bound + 1e-9 or start.coherence >= to_beat:
            return
        if (found := fitted(start, shape)) is not None and found[0] < to_beat - 1e-9:
            to_beat, moduli, frequencies = found
            hartley = is_hartley(moduli, shape)
            name = f"{'Hartley' if hartley else 'harmonic'} frame on {group_name(moduli)}, from {start.name}"
            yield Recipe(
                partial(unit_harmonic, moduli, frequencies, shape.columns, name, hartley), coherence=to_beat
            )
