"""Rows of a Walsh matrix, or of its analogue over Z4, chosen by a long search of exchanges.

Every transform is of integers that float64 holds exactly, and is rounded to them besides, so the result
does not depend on the BLAS.
"""

from collections import deque
from collections.abc import Iterator
from functools import partial, reduce
from math import log, prod, sqrt

import numpy as np

from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._matrices.harmonic.characters import group_name
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.mixed_radix import mixed_digits
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_EFFORT = 25_000_000  # group elements transformed
_MOST_EXCHANGES = 2000
_LARGE_ORDER, _MANY_ROWS = 2**14, 32
_DISCOURAGED = 2.0**60  # above any pressure, and below that of a row that is not allowed
_MEMORY = 7  # a row that is exchanged stays so for this many exchanges


class _Group:
    """Z2^k, or Z4^k with at most one Z2. Its character table is a Kronecker product of a few small ones."""

    def __init__(self, moduli: tuple[int, ...]) -> None:
        self.moduli, self.size = moduli, prod(moduli)
        step = 5 if max(moduli) == 2 else 2
        self._tables = [_character_table(moduli[k : k + step]) for k in range(0, len(moduli), step)]

    def character(self, f: int) -> Array:
        row = np.ones(1)
        for table in self._tables:
            f, digit = divmod(f, len(table))
            row = np.outer(table[digit], row).ravel()
        return row

    def transform(self, values: Array) -> Array:
        """Σ_g χ_f(g)·values[g], for each f. Each step moves the lowest factor to the top."""
        for table in self._tables:
            values = table @ values.reshape(-1, len(table)).T
        return np.rint(values.ravel())


def _character_table(moduli: tuple[int, ...]) -> Array:
    roots = {2: np.array([1.0, -1.0]), 4: np.array([1, 1j, -1, -1j])}
    tables = [roots[m][np.outer(range(m), range(m)) % m] for m in reversed(moduli)]
    return reduce(np.kron, tables)


def spread_rows(moduli: tuple[int, ...], rows: int, classes: int) -> tuple[float, Array]:
    """The coherence and the indices of a good set of characters that are distinct modulo `classes`.

    It descends on Σ |sum|^10 over the character sums, by dropping the row that presses most on the largest
    sums and taking the one that presses least.
    """
    group, rng = _Group(moduli), np.random.default_rng(0)
    chosen = rng.permutation(classes)[:rows] + classes * rng.integers(group.size // classes, size=rows)
    is_taken = np.isin(np.arange(classes), chosen % classes)
    sums = group.transform(np.bincount(chosen, minlength=group.size).astype(float))
    best, recent = (np.inf, chosen.copy()), deque[tuple[int, int]](maxlen=min(_MEMORY, rows // 4))
    for _ in range(min(_MOST_EXCHANGES, _EFFORT // group.size)):
        peak, pressure = _pressure(group, sums)
        if peak < best[0]:
            best = (peak, chosen.copy())
        of_members = pressure[chosen]
        of_members[[slot for slot, _ in recent]] = -np.inf
        slot = int(of_members.argmax())
        dropped = int(chosen[slot])
        sums -= group.character(dropped)
        is_taken[dropped % classes] = False

        _, pressure = _pressure(group, sums)
        pressure[[dropped, *(row for _, row in recent)]] = _DISCOURAGED
        pressure.reshape(-1, classes)[:, is_taken] = np.inf
        chosen[slot] = taken = int(pressure.argmin())
        sums += group.character(taken)
        is_taken[taken % classes] = True
        recent.append((slot, dropped))
    return sqrt(best[0]) / rows, np.sort(best[1])


def _pressure(group: _Group, sums: Array) -> tuple[float, Array]:
    """The greatest squared sum, and how much each character would add to the greatest sums."""
    sums[0] = 0
    squares = (sums * sums.conj()).real
    peak = float(squares.max())
    shares = squares / max(peak, 1)
    shares *= shares
    weights = np.round(shares * shares * 2**16) * sums.conj()
    return peak, np.ascontiguousarray(group.transform(weights).real)


def expected_coherence(shape: Shape) -> float:
    """A little below what the search has reached on any shape.

    With many rows of a large group it is never lucky. It then reaches √log(order/rows) times the Welch bound,
    times 0.90 to 0.95, or 1.12 to 1.22 if it is real, and more as the shape nears a square.
    """
    ratio = (0.5 if shape.real else 0.42) * sqrt(log(shape.columns))
    order = 1 << (shape.columns - 1).bit_length()
    if order >= _LARGE_ORDER and shape.rows >= _MANY_ROWS:
        ratio = max(ratio, (1.05 if shape.real else 0.87) * sqrt(log(order / shape.rows)))
    return shape.welch_bound * ratio


def exchange_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """Rows that differ before the last factor, a Z2, are independent however many columns are dropped."""
    bits = (shape.columns - 1).bit_length()
    fours = 0 if shape.real else (bits - 1) // 2
    moduli = (4,) * fours + (2,) * (bits - 2 * fours)
    classes = shape.columns if shape.columns == 2**bits else 2 ** (bits - 1)
    if shape.rows <= classes and expected_coherence(shape) < to_beat and shape.alphabet != "unimodular":
        coherence, rows = spread_rows(moduli, shape.rows, classes)
        if coherence < to_beat - 1e-9:
            name = f"harmonic frame on {group_name(moduli)}, from a search of exchanges"
            yield Recipe(
                partial(unit_harmonic, moduli, mixed_digits(rows, moduli), shape.columns, name),
                coherence=coherence,
            )
