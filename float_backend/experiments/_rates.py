"""Counting the outcomes of a run, and its result: confidence intervals, tables and a plot."""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, astuple, dataclass, fields
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np

from float_backend._plumbing.atomic import replacing
from float_backend._plumbing.extras import optional
from float_backend.experiments._trials import Key, Outcome

MAX_TRIALS = 10**8
"""The most trials of one call, over all its sparsities."""

NEAR = 0.02
"""An error that shows a signal to be found, though not exactly."""


@dataclass(frozen=True)
class Rate:
    """The trials at one sparsity.

    `rate` is successes / trials, and `low` and `high` end its score interval (Wilson, 1927). `seconds` is the
    solver's mean time for a trial.
    """

    sparsity: int
    trials: int
    successes: int
    rate: float
    low: float
    high: float
    seconds: float


def wilson_interval(successes: int, trials: int, confidence: float) -> tuple[float, float]:
    """The p with (successes − trials·p)² ≤ z²·trials·p(1 − p)."""
    z = -NormalDist().inv_cdf((1 - confidence) / 2)
    centre = successes + z * z / 2
    radius = z * math.sqrt(successes * (trials - successes) / trials + z * z / 4)
    low, high = (centre - radius) / (trials + z * z), (centre + radius) / (trials + z * z)
    return low if successes else 0.0, high if successes < trials else 1.0


@dataclass(frozen=True)
class SuccessRates:
    """What `simulate` returns: a `Rate` for each sparsity in rising order, and the settings behind them.

    >>> from float_backend.experiments import simulate
    >>> result = simulate([[1, 0], [0, 1]], "omp", [1, 2], trials=10, workers=1)
    >>> result.successes, round(result.rates[0].low, 3)
    ({1: 10, 2: 10}, 0.722)
    """

    rates: tuple[Rate, ...]
    confidence: float
    settings: dict[str, Any]

    @property
    def successes(self) -> dict[int, int]:
        """The number of successes at each sparsity."""
        return {rate.sparsity: rate.successes for rate in self.rates}

    def to_csv(self) -> str:
        """A header and a row for each `Rate`. No cell holds a caller's text, or starts with a sign."""
        rows = [[field.name for field in fields(Rate)], *map(astuple, self.rates)]
        return "".join(",".join(map(str, row)) + "\n" for row in rows)

    def to_json(self) -> str:
        """The rates, the confidence and the settings, under a format name and version."""
        header = {"format": "exactcs-success-rates", "version": 2}
        return json.dumps(header | asdict(self), indent=2) + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a table (.csv, .json) or a plot (.png, .svg, .pdf), whole or not at all."""
        suffix = Path(path).suffix.lower()
        if suffix not in (".csv", ".json", ".png", ".svg", ".pdf"):
            raise ValueError(f"path must end in .csv, .json, .png, .svg or .pdf, got {os.fspath(path)!r}")
        with replacing(path) as file:
            if suffix in (".csv", ".json"):
                file.write((self.to_csv() if suffix == ".csv" else self.to_json()).encode())
            else:
                plot_rates({self.settings["solver"]: self}).savefig(file, format=suffix[1:])


def plot_rates(curves: Mapping[str, SuccessRates], title: str = "") -> Any:
    """A Matplotlib figure of success rate against sparsity: a line and a confidence band for each label.

    It needs the `plot` extra. Call `.savefig(path)` on the result.
    """
    if not isinstance(curves, Mapping) or not all(isinstance(each, SuccessRates) for each in curves.values()):
        raise TypeError(f"curves must map labels to results of simulate, got a {type(curves).__name__}")
    if not curves:
        raise ValueError("curves must hold at least one result, got none")
    figure = optional("matplotlib.figure", "plot").Figure(figsize=(7.2, 4.2), layout="constrained")
    axes, lines = figure.subplots(), []
    for index, result in enumerate(curves.values()):
        sparsity, rate, low, high = zip(
            *((r.sparsity, r.rate, r.low, r.high) for r in result.rates), strict=True
        )
        lines += axes.plot(sparsity, rate, marker="os^vD"[index % 5], markersize=3.5, linewidth=1.3)
        colour = lines[-1].get_color()
        if len(sparsity) > 1:
            axes.fill_between(sparsity, low, high, color=colour, alpha=0.18, linewidth=0)
        else:
            axes.vlines(sparsity, low, high, color=colour)
    levels = ", ".join(sorted({f"{100 * result.confidence:g}%" for result in curves.values()}))
    axes.set(xlabel="sparsity", ylabel=f"success rate, with {levels} Wilson interval", ylim=(-0.02, 1.02))
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.grid(alpha=0.3)
    axes.set_title(title, parse_math=False)
    for text, label in zip(axes.legend(lines, ["-"] * len(lines)).get_texts(), curves, strict=True):
        text.set(text=str(label), parse_math=False)
    return figure


class Tally:
    """Counts each wanted trial once, though outcomes may come in any order, and more than once."""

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
