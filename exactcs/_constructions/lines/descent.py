"""Taking a start down to a packing, in stages, and giving it up once it cannot matter."""

from dataclasses import dataclass, replace
from math import log2

import numpy as np

from exactcs._constructions.lines.kernel import descend
from exactcs._constructions.lines.orbits import Orbits
from exactcs._constructions.lines.space import Space
from exactcs._support.arrays import Array

# Work is counted, and not timed, so that a search repeats. Its unit is about a nanosecond.
_WORK_OF_A_TASK = 1e8
_MOST_WORK_OF_A_CALL = 5e8
_WORK_OF_A_CALL = 2e5


@dataclass(frozen=True)
class Stage:
    """The 2^squarings-norm of the squared overlaps, or with a `stiffness` a round of the Lagrangian."""

    steps: int
    tolerance: float
    squarings: int = 0
    stiffness: float = 0.0


ROUGH = (Stage(60, 1e-7, 2), Stage(60, 1e-7, 3), Stage(80, 1e-8, 4), Stage(120, 1e-9, 5), Stage(200, 1e-9, 7))
STAGES = (
    *ROUGH,
    Stage(200, 1e-10, stiffness=30),
    Stage(300, 1e-12, stiffness=30),
    *(Stage(400, 1e-15, stiffness=stiffness) for stiffness in (100, 100, 300, 300)),
    *(Stage(800, 1e-17, stiffness=stiffness) for stiffness in (1e3, 1e3, 1e4, 1e4, 1e5, 1e6)),
)
#: After so many stages, a packing is known well enough to be ranked.
RANKED = len(ROUGH) + 1


@dataclass(frozen=True)
class Packing:
    """Unit vectors, with the stage that comes next, and the steps of it that they have had.

    `hope` is the root of the mean squared overlap, under the weights of the last stage. It rises towards the
    coherence that the descent will reach, as `coherence` falls towards it.
    """

    vectors: Array
    coherence: float
    stage: int
    hope: float = 0.0
    weights: Array | None = None
    steps: int = 0


@dataclass(frozen=True)
class Bars:
    """The hopes that a packing must stay below, to be ranked and then to be polished."""

    ranking: float
    polishing: float

    def admit(self, packing: Packing) -> bool:
        bar = self.ranking if packing.stage < RANKED else self.polishing
        return packing.stage < len(STAGES) and packing.hope < bar


class Descent:
    """The descents of one task, which share its work."""

    def __init__(self, space: Space, count: int) -> None:
        self.space, self.count, self.work_left = space, count, _WORK_OF_A_TASK
        # The squared angles between neighbours are about count^(−2/freedom). If those are small, then so are
        # the differences between overlaps, and every stage must be sharper to tell them apart.
        freedom = space.width - len(space.units)
        self._extra_squarings = max(0, int(2 * log2(count) / freedom) - 3)

    def begin(self, vectors: Array, stage: int) -> Packing:
        return Packing(vectors, float(self.space.squares(vectors).max()) ** 0.5, stage)

    def advance(self, packing: Packing, bars: Bars) -> Packing:
        """At least one stage, and more while there is work left and the bars admit it."""
        counts = 1 - np.eye(len(packing.vectors)).ravel()
        while True:
            packing = self._stage(packing, self.space.units, counts)
            if self.work_left <= 0 or not bars.admit(packing):
                return packing

    def symmetric(self, orbits: Orbits, bar: float) -> Packing:
        """The rough stages within the group, while the hope is below the bar. Gives all the lines."""
        packing, counts = Packing(orbits.vectors, 1.0, 0), orbits.counts
        actions = np.array([np.hstack(orbits.group @ each) for each in self.space.units])
        while packing.stage < len(ROUGH) - 1 and packing.hope < bar:
            packing = self._stage(packing, actions, counts)
            if self.work_left < -_WORK_OF_A_TASK:
                break
        return Packing(orbits.lines(packing.vectors), packing.coherence, packing.stage, packing.hope)

    def _stage(self, packing: Packing, actions: Array, counts: Array) -> Packing:
        stage, vectors = STAGES[packing.stage], packing.vectors
        work_of_a_step = 2000 + 8 * vectors.size + len(counts) * (3 + len(actions) * self.space.width / 12)
        steps_left = stage.steps - packing.steps
        allowed = min(steps_left, int(_MOST_WORK_OF_A_CALL / work_of_a_step))
        vectors, squares, weights, steps = descend(
            vectors,
            actions,
            counts,
            np.zeros_like(counts) if packing.weights is None else packing.weights,
            stage.squarings + self._extra_squarings,
            stage.stiffness * 2**self._extra_squarings / (len(vectors) * packing.coherence**2),
            packing.coherence**2,
            allowed,
            stage.tolerance,
        )
        self.work_left -= _WORK_OF_A_CALL + steps * work_of_a_step
        coherence = float(squares.max()) ** 0.5
        if steps == allowed < steps_left:
            return replace(packing, vectors=vectors, coherence=coherence, steps=packing.steps + steps)
        weights /= weights.sum() or 1
        hope = float(weights @ squares) ** 0.5
        return Packing(vectors, coherence, packing.stage + 1, hope, weights)


def compile_kernel() -> None:
    """Or load it from the cache."""
    descent = Descent(Space(2, True), 3)
    descent.advance(descent.begin(descent.space.random(3, np.random.default_rng(0)), 0), Bars(0, 0))
