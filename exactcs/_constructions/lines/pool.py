"""The search itself: short tasks that hop from a pool of good packings, or start afresh."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from exactcs._certify.search.running import Budget
from exactcs._constructions.lines.descent import RANKED, ROUGH, Bars, Descent, Packing
from exactcs._constructions.lines.space import Space
from exactcs._constructions.lines.starts import fresh, hop, shaken
from exactcs._support.arrays import Array

_POOL = 12
_SAME = 2e-5  # hopes that are this close are taken for one packing
_PATIENCE = 60  # tasks without a gain, after which the pool is emptied
_HOPS = 0.6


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
