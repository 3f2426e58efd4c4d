"""The search itself: short tasks that hop from a pool of good packings, or start at random or on orbits."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from exactcs._certify.search.running import Budget
from exactcs._constructions.lines.descent import RANKED, ROUGH, Bars, Descent, Packing
from exactcs._constructions.lines.orbits import random_group, random_orbits
from exactcs._constructions.lines.space import Space, unit
from exactcs._support.arrays import Array

_POOL = 12
_SAME = 2e-5  # hopes that are this close are taken for one packing
_PATIENCE = 60  # tasks without a gain, after which the pool is emptied
_HOPS = 0.6
_ENTRANTS = 16  # symmetric starts, of which the best goes on
_PROBES = 32  # for a hole


@dataclass(frozen=True)
class Task:
    space: Space
    count: int
    seed: tuple[int, int]
    bars: Bars
    parents: list[Array]
    unfinished: Packing | None


def run(task: Task) -> list[Packing]:
    """The packings that were worth ranking. The last may be unfinished, so that no task is long."""
    rng, descent, bars = np.random.default_rng(task.seed), Descent(task.space, task.count), task.bars
    packing, found = task.unfinished, []
    is_hopping = task.parents and rng.random() < _HOPS
    while descent.work_left > 0:
        if packing is None and is_hopping:
            packing = hop(descent, task.parents[int(len(task.parents) * rng.random() ** 2)], rng)
        packing = descent.advance(packing or fresh(descent, rng), bars)
        if packing.hope < bars.ranking:
            found.append(packing)
        bars, packing = Bars(bars.ranking, min(bars.polishing, _to_beat(packing.coherence))), None
    return found


def _to_beat(coherence: float) -> float:
    return coherence - 1e-9


class Pool:
    """`best` only ever improves, so that stopping at any moment loses nothing."""

    def __init__(self, space: Space, count: int, seed: int) -> None:
        self._space, self._count, self._seed = space, count, seed
        self.best: Packing | None = None
        self._ranked: list[Packing] = []
        self._unfinished: deque[Packing] = deque()
        self._idle = self.tasks_done = 0

    def add_start(self, vectors: Array) -> None:
        """It is polished as it is, and also loosened first. Noise breaks a symmetry that would hold it."""
        descent, rng = Descent(self._space, self._count), np.random.default_rng(self._seed)
        self._take(descent.begin(vectors, len(ROUGH)))
        self._unfinished.append(descent.begin(shaken(vectors, 0.01, rng), len(ROUGH) // 2))

    def improve(self, budget: Budget) -> Iterator[float]:
        """Yields the least coherence after each task."""
        for found in budget.map(run, ((self._task(number),) for number in budget.rounds())):
            self._idle += 1
            self.tasks_done += 1
            for packing in found:
                self._take(packing)
            if self._idle > _PATIENCE:
                self._ranked, self._idle = [], 0
            if self.best:
                yield self.best.coherence

    @property
    def _bars(self) -> Bars:
        ranking = self._ranked[-1].hope if len(self._ranked) == _POOL else np.inf
        return Bars(ranking, _to_beat(self.best.coherence) if self.best else np.inf)

    def _task(self, number: int) -> Task:
        unfinished = self._unfinished.popleft() if self._unfinished else None
        parents = [packing.vectors for packing in self._ranked]
        return Task(self._space, self._count, (self._seed, number), self._bars, parents, unfinished)

    def _take(self, packing: Packing) -> None:
        if self._bars.admit(packing):
            self._unfinished.append(packing)
        if self.best is None or packing.coherence < self.best.coherence:
            self.best = packing
        if packing.stage >= RANKED and all(abs(packing.hope - p.hope) > _SAME for p in self._ranked):
            self._ranked = sorted([*self._ranked, packing], key=lambda p: p.hope)[:_POOL]
            if self._ranked[0] is packing:
                self._idle = 0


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
