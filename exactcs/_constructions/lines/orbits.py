"""Random starts that are unions of orbits of a small group. Most of the best packings are, or nearly."""

from dataclasses import dataclass
from math import gcd

import numpy as np
from numpy.random import Generator

from exactcs._constructions.lines.space import Space, unit
from exactcs._support.arrays import Array

_SAME_LINE = 1 - 1e-9
_MOST_NUMBERS = 2**20  # in the matrices of a group


@dataclass(frozen=True)
class Orbits:
    """One vector of each orbit. `is_new[i, g]` says that element g takes vector i to a line not yet met."""

    group: Array
    vectors: Array
    is_new: Array
    is_fixed: Array

    @property
    def counts(self) -> Array:
        """How often each pair of a vector and an image of one occurs among the lines, up to a factor."""
        sizes, each = self.is_new.mean(axis=1), np.arange(len(self.vectors))
        counts = np.outer(sizes, sizes)[:, :, None].repeat(len(self.group), axis=2)
        counts[each, each] *= ~self.is_fixed
        return counts.ravel()

    def lines(self, vectors: Array) -> Array:
        return np.asarray((vectors @ self.group).swapaxes(0, 1)[self.is_new])


def random_orbits(space: Space, group: Array, count: int, rng: Generator) -> Orbits:
    """At least `count` lines. Short orbits fill the count where they can."""
    full = max(0, count // len(group) - int(rng.choice(3, p=(0.7, 0.25, 0.05))))
    vectors, missing = list(space.random(full, rng)), count - full * len(group)
    shapes = [_shape_of_orbit(space, vectors[0] @ group)] * full if full else []
    for _ in range(12):
        if missing <= 0:
            break
        if (vector := _eigenvector(space, group[rng.integers(1, len(group))], rng)) is None:
            continue
        images = vector @ group
        is_new, is_fixed = _shape_of_orbit(space, images)
        is_repeated = vectors and space.squares(images, np.array(vectors)).max() > _SAME_LINE
        if is_new.sum() <= missing + 1 and not is_repeated:
            vectors.append(vector)
            shapes.append((is_new, is_fixed))
            missing -= int(is_new.sum())
    while missing > 0:
        vectors.append(space.random(1, rng)[0])
        shapes.append(_shape_of_orbit(space, vectors[-1] @ group))
        missing -= len(group)
    is_new, is_fixed = np.array(shapes).swapaxes(0, 1)
    return Orbits(group, np.array(vectors), is_new, is_fixed)


def _shape_of_orbit(space: Space, images: Array) -> tuple[Array, Array]:
    is_same = space.squares(images, images) > _SAME_LINE
    return is_same.argmax(axis=0) == np.arange(len(images)), is_same[0]


def _eigenvector(space: Space, element: Array, rng: Generator) -> Array | None:
    """A random vector whose line the element fixes, if the eigenvalue that is drawn has one."""
    if space.real:
        element = element * rng.choice((-1, 1))
    else:
        value = np.linalg.eigvals(element[::2, ::2] + 1j * element[::2, 1::2])[rng.integers(space.dimension)]
        element = element @ (value.real * space.units[0] - value.imag * space.units[1])
    values, basis = np.linalg.eigh(element + element.T)
    basis = basis[:, values > 2 * _SAME_LINE]
    return unit(basis @ rng.standard_normal(basis.shape[1])) if basis.size else None


def random_group(space: Space, count: int, rng: Generator) -> Array | None:
    """The matrices a^i·b^j, the identity first, if they move a line to 2 to `count` lines.

    Here a is diagonal, and b is a monomial map, which may also conjugate. It takes a to a multiple of a
    power of a, so up to phases they form a group. Over the reals, planes stand for the coordinates.
    """
    order = int(rng.integers(2, 9) if rng.random() < 0.7 else rng.integers(2, count + 1))
    size = (space.dimension + 1) // 2 if space.real else space.dimension
    factor, shift, conjugates = 1, 0, False
    if has_second := rng.random() < 0.5:
        factor = int(rng.choice([k for k in range(1, order) if gcd(k, order) == 1]))
        shift = int(rng.integers(order)) if not space.real and rng.random() < 0.5 else 0
        conjugates = not space.real and rng.random() < 0.2
    if (cycles := _cycles(size, order, factor, shift, rng)) is None:
        return None
    exponents = np.concatenate(cycles)
    generators = [np.diag(np.exp(2j * np.pi * exponents / order))]
    if has_second:
        generators.append(_turning(cycles, rng))
    actions = [Space(size, False).action(generator) for generator in generators]
    if conjugates:
        actions[1] = actions[1] * np.tile((1, -1), size)
    if space.width < 2 * size:  # the last plane is cut to a line, which must be invariant
        if any(abs(action[-1, -1]) < _SAME_LINE for action in actions):
            return None
        actions = [action[:-1, :-1] for action in actions]
    return _products(space, actions, min(count, _MOST_NUMBERS // space.width**2), rng)


def _cycles(size: int, order: int, factor: int, shift: int, rng: Generator) -> list[list[int]] | None:
    """`size` exponents, in cycles of e → factor·e + shift. Mostly none is repeated until all have come."""
    cycles: list[list[int]] = []
    is_even = rng.random() < 0.7
    for _ in range(size):
        used = set()
        for first in (rng.permutation(order) if is_even else rng.integers(order, size=order)).tolist():
            cycle = [first]
            while (following := (factor * cycle[-1] + shift) % order) != first and len(cycle) <= size:
                cycle.append(following)
            if len(cycle) <= size and not (is_even and first in used):
                cycles.append(cycle)
                used.update(cycle)
                if not (size := size - len(cycle)):
                    return cycles
    return None


def _turning(cycles: list[list[int]], rng: Generator) -> Array:
    """The monomial matrix that turns each cycle by one place, times a root of unity for each cycle."""
    longest = max(map(len, cycles))
    order = longest if longest > 1 else int(rng.integers(2, 5))
    targets: list[int] = []
    for cycle in cycles:
        targets += [len(targets) + (k + 1) % len(cycle) for k in range(len(cycle))]
    phases = np.exp(2j * np.pi * rng.integers(order, size=len(cycles)) / order)
    return np.asarray(np.eye(len(targets))[targets] * phases.repeat(list(map(len, cycles))))


def _products(space: Space, generators: list[Array], most: int, rng: Generator) -> Array | None:
    """Each generator adds cosets until its power is in the group, as a random line shows."""
    group, probe = space.units[:1], space.random(1, rng)
    for generator in generators:
        cosets, power, images = [group], generator, probe[0] @ group
        while space.squares(probe @ power, images).max() < _SAME_LINE:
            if (len(cosets) + 1) * len(group) > most:
                return None
            cosets.append(group @ power)
            power = power @ generator
        group = np.concatenate(cosets)
    return group if len(group) > 1 else None
