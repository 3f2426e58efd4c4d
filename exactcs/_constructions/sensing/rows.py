"""Choosing rows of a character table: fitting a good set to a shape, and improving it by exchanges.

Sets are boolean arrays over the group, flattened with the first modulus lowest. Floats only choose, and
scores are rounded before they are compared, so that the choice does not hang on the last bits.
"""

from functools import cache
from math import prod

import numpy as np

from exactcs._constructions.sensing.plan import Shape
from exactcs._numbers.mixed_radix import mixed_digits, place_values
from exactcs._support.arrays import Array

_EFFORT = 1_500_000  # group elements transformed, for each candidate set
_MOST_STEPS = 120


def is_hartley(moduli: tuple[int, ...], shape: Shape) -> bool:
    return shape.real and max(moduli) > 2


class RowChoice:
    """Sets of `shape.rows` frequencies in one group. With `hartley` they are closed under negation."""

    def __init__(self, moduli: tuple[int, ...], shape: Shape) -> None:
        self.moduli, self.hartley = moduli, is_hartley(moduli, shape)
        self._rows, self._size, self._layer = shape.rows, prod(moduli), prod(moduli[:-1])
        self._places = place_values(moduli)
        self._room = shape.columns // self._layer  # frequencies that may differ in their last part alone
        self._reach = -(-shape.columns // self._layer)  # values of the last part among the differences
        self._rng = np.random.default_rng(0)

    def _orbit(self, element: int) -> list[int]:
        if not self.hartley:
            return [element]
        negative = -mixed_digits(np.array([element]), self.moduli)[0] % self.moduli
        return sorted({element, int(negative @ self._places)})

    def _sums(self, chosen: Array) -> Array:
        """The character sum at each difference of two columns, with 0 at the difference 0."""
        top, lower = np.divmod(chosen, self._layer)
        if 8 * self._reach < self.moduli[-1]:  # most of the last factor is not needed
            layers = np.zeros((self._layer, self._reach), dtype=complex)
            waves = np.exp(-2j * np.pi / self.moduli[-1] * np.outer(top, np.arange(self._reach)))
            np.add.at(layers, lower, waves)
            sums = _transform(layers.T, self.moduli[:-1])
        else:
            everywhere = _transform(np.bincount(chosen, minlength=self._size), self.moduli)
            sums = everywhere[: self._reach * self._layer]
        sums[0] = 0
        return sums

    def _pressure(self, sums: Array) -> Array:
        """How much each frequency would add to the largest sums."""
        weights = np.zeros(self._size, dtype=complex)
        weights[: len(sums)] = sums.conj() * (abs(sums) / max(abs(sums).max(), 1e-9)) ** 10
        return np.round(_transform(weights, self.moduli).real, 6)

    def _with(self, chosen: dict[int, None], crowds: Array, element: int) -> bool:
        """Add an element's orbit, unless that would cost the full rank."""
        orbit = self._orbit(element)
        classes = [f % self._layer for f in orbit]
        if element in chosen or any(crowds[c] + classes.count(c) > self._room for c in classes):
            return False
        chosen |= dict.fromkeys(orbit)
        np.add.at(crowds, classes, 1)
        return True

    def _without(self, chosen: dict[int, None], crowds: Array, element: int) -> list[int]:
        orbit = self._orbit(element)
        for f in orbit:
            del chosen[f]
            crowds[f % self._layer] -= 1
        return orbit

    def _offers(
        self, chosen: dict[int, None], crowds: Array, pressure: Array | None, banned: list[int]
    ) -> list[int]:
        """Elements to add, best first. An odd gap in a symmetric set is filled by 0."""
        free = np.flatnonzero(crowds < self._room)
        if pressure is not None:
            scores = np.where(np.tile(crowds < self._room, self.moduli[-1]), pressure, np.inf)
            scores[[*chosen, *banned]] = np.inf
            last = min(8, self._size - 1)
            pool = np.flatnonzero(scores <= np.partition(scores, last)[last])
            pool = pool[np.argsort(scores[pool], kind="stable")][:64]
        elif self._size <= 4 * self._rows:
            pool = self._rng.permutation(self._size)
        elif len(free):
            pool = self._rng.choice(free, 64) + self._layer * self._rng.integers(self.moduli[-1], size=64)
        else:
            pool = free
        return [0] * (self.hartley and (self._rows - len(chosen)) % 2) + list(pool.tolist())

    def best(self, start: Array | None) -> tuple[float, Array] | None:
        """The coherence and the frequencies of the best set found from `start`, or from a random set.

        Each step adds or removes one orbit. The last few before the count is right, and the exchanges
        after that, follow the pressure; earlier ones are random.
        """
        chosen, crowds = dict[int, None](), np.zeros(self._layer, dtype=np.int64)
        for element in [] if start is None else (start @ self._places).tolist():
            self._with(chosen, crowds, element)
        steps = min(_MOST_STEPS, _EFFORT // self._size)
        best, recent = (2.0, list[int]()), list[int]()
        exchanges = steps if start is None else steps // 8
        for _ in range(abs(self._rows - len(chosen)) + exchanges + 8):
            gap, members = self._rows - len(chosen), list(chosen)
            guided = bool(members) and 0 < steps >= 2 * abs(gap) and (start is not None or best[1] or not gap)
            sums = self._sums(np.array(members)) if guided or not gap else None
            if sums is not None and not gap:
                best = min(best, (round(float(abs(sums).max()) / self._rows, 11), members))
                if (exchanges := exchanges - 2) < 0:
                    break
            pressure = self._pressure(sums) if guided and sums is not None else None
            if gap > 0:
                offers = self._offers(chosen, crowds, pressure, recent)
                if not any(self._with(chosen, crowds, f) for f in offers):
                    break
            elif self.hartley and gap % 2 and 0 in chosen:
                self._without(chosen, crowds, 0)
            else:
                if pressure is None:
                    order = self._rng.permutation(len(members))
                else:
                    order = np.argsort(-pressure[members], kind="stable")
                pick = order[self._rng.integers(min(len(members), 4)) if not gap else 0]
                recent = [*recent[-2:], *self._without(chosen, crowds, members[pick])]
        return (best[0], mixed_digits(np.sort(best[1]), self.moduli)) if best[1] else None


def _transform(values: Array, moduli: tuple[int, ...]) -> Array:
    """The Fourier transform over the group, on the last axis. Small factors are taken several at a time."""
    values, done, k = np.ascontiguousarray(values, dtype=complex), 1, 0
    while k < len(moduli):
        width = 1
        while k + width < len(moduli) and prod(moduli[k : k + width + 1]) <= 32:
            width += 1
        size = prod(moduli[k : k + width])
        values = values.reshape(-1, size, done)
        if width == 1:
            values = np.fft.fft(values, axis=1)
        else:
            table = _table(moduli[k : k + width])
            values = values[:, :, 0] @ table if done == 1 else table @ values
        done, k = done * size, k + width
    return values.ravel()


@cache
def _table(moduli: tuple[int, ...]) -> Array:
    table = np.fft.fft(np.eye(moduli[0]))
    return np.kron(_table(moduli[1:]), table) if len(moduli) > 1 else table
