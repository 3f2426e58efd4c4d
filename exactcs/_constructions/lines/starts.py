"""Where descents begin: at random, on orbits, or a hop away from a good packing."""

import numpy as np
from numpy.random import Generator

from exactcs._constructions.lines.descent import Descent, Packing
from exactcs._constructions.lines.orbits import random_group, random_orbits
from exactcs._constructions.lines.space import Space, unit
from exactcs._support.arrays import Array

_ENTRANTS = 16  # symmetric starts, of which the best goes on
_PROBES = 32  # for a hole


def fresh(descent: Descent, rng: Generator) -> Packing:
    """Mostly the best of several symmetric packings of about the right count, cut or filled to that."""
    space, count, best = descent.space, descent.count, None
    lines = _nearby_count(count, space, rng)
    for _ in range(_ENTRANTS if rng.random() < 0.85 else 0):
        if (group := random_group(space, lines, rng)) is not None:
            entrant = descent.symmetric(random_orbits(space, group, lines, rng), best.hope if best else 2)
            if best is None or entrant.hope < best.hope:
                best = entrant
            if descent.work_left <= 0:
                break
    if best is None:
        return descent.begin(space.random(count, rng), int(rng.integers(3)))
    vectors = shaken(_resized(space, best.vectors, count, rng), 0.01, rng)
    return descent.begin(vectors, int(rng.integers(2, 5)))


def _nearby_count(count: int, space: Space, rng: Generator) -> int:
    """An outstanding packing stays the best for a few lines more, and for many fewer."""
    draw = rng.random()
    if draw < 0.4:
        return count
    if draw < 0.8:
        return max(space.dimension + 1, count + int(rng.choice((-2, -1, 1, 1, 2, 3))))
    return count + int(rng.integers(1, count // 2 + 2))


def hop(descent: Descent, vectors: Array, rng: Generator) -> Packing:
    """Move a line or two into holes, or shake them all."""
    if rng.random() < 0.7:
        kept = rng.permutation(vectors)[: max(2, len(vectors) - int(rng.choice((1, 1, 2, 3))))]
        moved = _filled(descent.space, kept, len(vectors), rng, avoided=vectors)
        return descent.begin(shaken(moved, 0.01, rng), int(rng.integers(1, 4)))
    return descent.begin(shaken(vectors, rng.uniform(0.1, 0.6), rng), int(rng.integers(1, 4)))


def _resized(space: Space, vectors: Array, count: int, rng: Generator) -> Array:
    """Without spare lines, which are random or close together, or with new lines in holes."""
    if len(vectors) <= count:
        return _filled(space, vectors, count, rng, avoided=vectors)
    vectors = rng.permutation(vectors)
    if rng.random() < 0.5:
        vectors = vectors[np.argsort(space.squares(vectors[:1], vectors)[0])]
    return vectors[:count]


def _filled(space: Space, vectors: Array, count: int, rng: Generator, avoided: Array) -> Array:
    """Each new line goes in the deepest hole that some probes reach, as the avoided lines repel them."""
    while len(vectors) < count:
        probes, images = space.random(_PROBES, rng), avoided @ space.units
        for length in (0.4, 0.3, 0.2, 0.15, 0.1, 0.05):
            products = probes @ images.swapaxes(1, 2)
            weights = np.square(np.square(np.square(products).sum(axis=0)))
            probes = unit(probes - length * unit(((products * weights) @ images).sum(axis=0)))
        deepest = probes[space.squares(probes, avoided).max(axis=1).argmin()]
        vectors, avoided = np.vstack([vectors, deepest]), np.vstack([avoided, deepest])
    return vectors


def shaken(vectors: Array, distance: float, rng: Generator) -> Array:
    return unit(vectors + distance * unit(rng.standard_normal(vectors.shape)))
