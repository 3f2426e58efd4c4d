"""Guessing the exact numbers that floats stand for. A guess proves nothing."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from math import floor

import numpy as np
from flint import fmpz_mat

from exactcs._numbers.algebraic import Exact, as_exact
from exactcs._numbers.cyclotomic import MAX_ROOT_ORDER
from exactcs._numbers.radicals import sqrt
from exactcs._support.arrays import Array

#: A guess is dropped if a random number would have as simple a one with more than this chance.
CHANCE = 0.05
_LARGEST_INTEGER = 2**16
_PLACES = range(4, 15)  # fewer places are taken to be exact


def rounding_of(matrix: Array) -> float:
    """How far each entry may have moved, to judge by how it is written: in decimals, float32 or float64."""
    parts = np.concatenate((matrix.real.ravel(), matrix.imag.ravel()))
    size = float(abs(parts).max())
    for places in range(_PLACES.stop):
        if size * 10**places < 1e14 and np.all(abs(parts - parts.round(places)) <= size * 2.0**-50):
            return 0.75 * 10.0**-places if places in _PLACES else size * 2.0**-48
    is_single = size < 1e38 and np.all(parts.astype(np.float32) == parts)
    return size * 2.0 ** (-23 if is_single else -48)


def clusters(values: Array, tolerance: float) -> tuple[Array, Array]:
    """The middle of each run of real numbers that lie close together, and the run of each number."""
    ordered = np.sort(values, axis=None)
    starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf) > 2 * tolerance)
    low, high = ordered[starts], ordered[np.append(starts[1:], len(ordered)) - 1]
    return (low + high) / 2, np.searchsorted(low, values, side="right") - 1


def guess_reals(values: Array, tolerance: float) -> tuple[list[Exact], Array] | None:
    """Numbers near the magnitudes that occur, with their negatives, and a table of which stands where."""
    middles, runs = clusters(abs(values), tolerance)
    guesses = []
    for x in middles.tolist():
        chance, make = min(_candidates(x, tolerance), key=lambda candidate: candidate[0])
        if chance > CHANCE:
            return None
        guesses.append(make())
    return guesses + [-x for x in guesses], runs + len(guesses) * (values < 0)


def _candidates(x: float, tolerance: float) -> Iterator[tuple[float, Callable[[], Exact]]]:
    """A fraction, the root of one, and a quadratic irrational, each with its chance of being an accident."""
    if x <= tolerance:
        yield 0.0, lambda: as_exact(0)
        return
    low, high = Fraction(x) - Fraction(tolerance), Fraction(x) + Fraction(tolerance)
    plain, square = _simplest(low, high), _simplest(low**2, high**2)
    yield float(min(plain.denominator**2 * (high - low), Fraction(1))), lambda: as_exact(plain)
    yield float(min(square.denominator**2 * (high**2 - low**2), Fraction(1))), lambda: sqrt(square)
    if 1e-3 < x < 1e3:
        weighted = [round(Fraction(x) ** e / Fraction(tolerance)) for e in range(3)]
        lattice = fmpz_mat([[int(e == k) for k in range(3)] + [weighted[e]] for e in range(3)])
        c, b, a, _ = map(int, lattice.lll().tolist()[0])
        if a and (discriminant := b * b - 4 * a * c) > 0:
            for sign in (1, -1):
                if abs((sign * discriminant**0.5 - b) / (2 * a) - x) <= tolerance:
                    chance = 64 * max(abs(a), abs(b), abs(c)) ** 3 * tolerance
                    yield chance, partial(_quadratic, a, b, discriminant, sign)


def _quadratic(a: int, b: int, discriminant: int, sign: int) -> Exact:
    return (sqrt(discriminant) * sign - b) * Fraction(1, 2 * a)


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in an interval of positive numbers."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole + (whole < low))
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def guess_turns(points: Array, radii: Array, tolerance: float) -> tuple[int, Array] | None:
    """The least m and the k that put radius·exp(2πik/m) near each point, or its real part near a real one."""
    is_real, present = not np.iscomplexobj(points), radii > tolerance
    unit = np.where(present, points, 1) / np.where(present, radii, 1)
    turns = (np.arccos(np.clip(unit, -1, 1)) if is_real else np.angle(unit)) / (2 * np.pi)
    allowed = 2 * tolerance / np.where(present, radii, np.inf).min()

    def misses(turn: Array, point: Array, order: Array | int) -> Array:
        nearest = np.exp(2j * np.pi * np.round(turn * order) / order)
        return np.asarray(abs((nearest.real if is_real else nearest) - point) > allowed)

    orders = np.arange(1, int(min(MAX_ROOT_ORDER, 2 * CHANCE / max(allowed, 1e-300))) + 1)
    while len(orders):
        wrong = np.flatnonzero(misses(turns, unit, orders[0]))
        if not len(wrong):
            order, exponents = int(orders[0]), np.round(turns * orders[0]).astype(np.int64) % orders[0]
            # The angles may be the multiples of a single one, so each further angle adds little evidence.
            chance = order**2 * allowed / len(np.unique(exponents))
            return (order, exponents) if chance <= 2 * CHANCE else None
        orders = orders[1:][~misses(turns.flat[wrong[0]], unit.flat[wrong[0]], orders[1:])]
    return None


def guess_integers(values: Array, tolerance: float) -> Array | None:
    """The least integers that are in nearly the same proportion as these numbers."""
    if (size := abs(values).max()) <= tolerance:
        return None
    ratios, allowed = values / size, 2 * tolerance / size
    tops = np.arange(1, int(min(_LARGEST_INTEGER, CHANCE / (2 * allowed))) + 1)
    for ratio in ratios.flat:
        tops = tops[abs(tops * ratio - np.round(tops * ratio)) <= tops * allowed]
    tests = len(np.unique(abs(ratios[ratios != 0]))) - 1  # each of which a random number might pass
    if not len(tops) or (tops[0] > 1 and tops[0] * (2 * allowed * tops[0]) ** tests > CHANCE**2):
        return None
    return np.asarray(np.round(tops[0] * ratios).astype(np.int64))
