"""Rows of a Hadamard matrix, chosen at random or by a long search of exchanges.

The search is in a Walsh matrix, or its analogue over Z4. Every transform is of integers that float64 holds
exactly, and is rounded to them besides, so the result does not depend on the BLAS.
"""

from collections import deque
from dataclasses import replace
from functools import lru_cache, reduce
from math import log, prod, sqrt

import numpy as np

from exactcs._constructions.sensing.plan import Best, Shape
from exactcs._constructions.sensing.repulsion import unit_columns
from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._matrices.harmonic.characters import group_name
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._numbers.mixed_radix import mixed_digits
from exactcs._support.arrays import Array, frozen

_EFFORT = 25_000_000  # group elements transformed
_MOST_EXCHANGES = 2000
_MOST_KEPT = 2**18  # values of characters
_LARGE_ORDER, _MANY_ROWS = 2**14, 32
_DISCOURAGED = 2.0**60  # above any pressure, and below that of a row that is not allowed
_MEMORY = 7  # a row that is exchanged stays so for this many exchanges
_MOST_ENTRIES = 2**26
_ATTEMPTS = 32  # at a choice of columns that has full rank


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


@lru_cache(maxsize=256)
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
    seen, character = set[tuple[object, ...]](), lru_cache(_MOST_KEPT // group.size)(group.character)
    for _ in range(min(_MOST_EXCHANGES, _EFFORT // group.size)):
        if (state := (chosen.tobytes(), *recent)) in seen:  # from here it would only go round again
            break
        seen.add(state)
        peak, pressure = _pressure(group, sums)
        if peak < best[0]:
            best = (peak, chosen.copy())
        of_members = pressure[chosen]
        of_members[[slot for slot, _ in recent]] = -np.inf
        slot = int(of_members.argmax())
        dropped = int(chosen[slot])
        sums -= character(dropped)
        is_taken[dropped % classes] = False

        _, pressure = _pressure(group, sums)
        pressure[[dropped, *(row for _, row in recent)]] = _DISCOURAGED
        pressure.reshape(-1, classes)[:, is_taken] = np.inf
        chosen[slot] = taken = int(pressure.argmin())
        sums += character(taken)
        is_taken[taken % classes] = True
        recent.append((slot, dropped))
    return sqrt(best[0]) / rows, frozen(np.sort(best[1]))


def _pressure(group: _Group, sums: Array) -> tuple[float, Array]:
    """The greatest squared sum, and how much each character would add to the greatest sums."""
    sums[0] = 0
    squares = (sums * sums.conj()).real
    peak = float(squares.max())
    shares = squares / max(peak, 1)
    shares *= shares
    weights = np.rint(shares * shares * 2**16) * sums.conj()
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


def by_exchanges(shape: Shape, to_beat: float) -> Best | None:
    """Rows that differ before the last factor, a Z2, are independent however many columns are dropped."""
    bits = (shape.columns - 1).bit_length()
    fours = 0 if shape.real else (bits - 1) // 2
    moduli = (4,) * fours + (2,) * (bits - 2 * fours)
    classes = shape.columns if shape.columns == 2**bits else 2 ** (bits - 1)
    if shape.rows <= classes and expected_coherence(shape) < to_beat and shape.alphabet != "unimodular":
        coherence, rows = spread_rows(moduli, shape.rows, classes)
        if coherence < to_beat - 1e-9:
            name = f"harmonic frame on {group_name(moduli)}, from a search of exchanges"
            return Best(unit_harmonic(moduli, mixed_digits(rows, moduli), shape.columns, name), coherence)
    return None


def from_hadamards(shape: Shape, to_beat: float) -> Best | None:
    """Nearly square signs, by their entries. Two columns meet at no more than the rows that are left out."""
    n, columns = shape.rows, shape.columns
    if not shape.real or columns > 2 * n or n * columns > _MOST_ENTRIES:
        return None
    orders, best = range(columns, min(2 * columns, MAX_HADAMARD_ORDER) + 1), None
    order = next((m for m in orders if real_hadamard_exists(m).answer == "yes"), None)
    if order and min((order - n) / n, 2 * shape.welch_bound) < to_beat:
        rows = np.random.default_rng(0).permutation(order)[:n]
        signs = real_hadamard(order).to_numpy()[rows]
        if best := _with_full_rank(signs, columns, to_beat, f"part of a Hadamard matrix of order {order}"):
            to_beat = best.coherence
    bits = (columns - 1).bit_length()
    if expected_coherence(replace(shape, columns=2**bits)) < to_beat:
        _, rows = spread_rows((2,) * bits, n, 2**bits)
        parities = np.bitwise_count(rows[:, None].astype(np.uint16) & np.arange(2**bits, dtype=np.uint16)) % 2
        signs = 1 - 2 * parities.astype(np.int8)
        name = f"part of the Walsh matrix of order {2**bits}"
        return _with_full_rank(signs, columns, to_beat, name) or best
    return best


def _with_full_rank(signs: Array, columns: int, to_beat: float, name: str) -> Best | None:
    """The rows of `signs` are orthogonal, so few choices of columns fail."""
    rng = np.random.default_rng(0)
    for _ in range(_ATTEMPTS):
        part = signs[:, np.sort(rng.permutation(signs.shape[1])[:columns])].astype(np.float32)
        coherence = round(float(abs(np.triu(part.T @ part, 1)).max())) / len(part)
        if coherence >= to_beat - 1e-9:
            break
        if np.linalg.eigvalsh((part @ part.T).astype(float))[0] > 1e-6:
            return Best(unit_columns(part.astype(np.int8), name), coherence)
    return None
