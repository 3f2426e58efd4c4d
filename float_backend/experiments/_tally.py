"""Counting the outcomes of a run, which may come in any order, and more than once."""

from collections.abc import Iterable, Iterator

import numpy as np

from float_backend.experiments._rates import Rate, wilson_interval
from float_backend.experiments._trials import Key, Outcome

MAX_TRIALS = 10**8
"""The most trials of one call, over all its sparsities."""

NEAR = 0.02
"""An error that shows a signal to be found, though not exactly."""


class Tally:
    """Counts each wanted trial once."""

    def __init__(self, sparsities: list[int], trials: int, tolerance: float) -> None:
        self.trials, self.tolerance = trials, tolerance
        self.count, self.total = 0, len(sparsities) * trials
        if self.total > MAX_TRIALS:
            raise ValueError(
                f"trials × sparsities must be at most {MAX_TRIALS}, got {trials} × {len(sparsities)}"
            )
        self.seen = {sparsity: np.zeros(trials, bool) for sparsity in sparsities}
        self.successes, self.seconds = dict.fromkeys(sparsities, 0), dict.fromkeys(sparsities, 0.0)
        self._sparsest, self._near = sparsities[0], 0

    def add(self, outcomes: Iterable[Outcome]) -> None:
        for outcome in outcomes:
            sparsity, trial, _, seconds = outcome
            if sparsity in self.seen and trial < self.trials and not self.seen[sparsity][trial]:
                self.seen[sparsity][trial] = True
                self.count += 1
                self.successes[sparsity] += outcome.succeeds(self.tolerance)
                self.seconds[sparsity] += seconds
                self._near += sparsity == self._sparsest and outcome.succeeds(NEAR)

    @property
    def has_only_near_misses(self) -> bool:
        return self._near == self.trials >= 5 and not any(self.successes.values())

    def missing(self) -> Iterator[Key]:
        """With the sparsities in turn, so that batches take about equally long."""
        return (
            (t, trial) for trial in range(self.trials) for t, seen in self.seen.items() if not seen[trial]
        )

    def rates(self, confidence: float) -> tuple[Rate, ...]:
        n = self.trials
        return tuple(
            Rate(t, n, k, k / n, *wilson_interval(k, n, confidence), round(self.seconds[t] / n, 6))
            for t, k in self.successes.items()
        )
