"""The fewest rows that recover typical signals."""

from bisect import bisect_left
from concurrent.futures import Executor
from fractions import Fraction
from functools import cache
from itertools import islice
from math import ceil, erfc, exp, pi, sqrt
from statistics import NormalDist
from typing import Literal

from exactcs._certify.certificate import Certificate, ledger_of
from exactcs._certify.certify import certify
from exactcs._certify.exact_input import exact_chance
from exactcs._certify.search.running import deadline_of, spending
from exactcs._certify.search.typical import RISK, Signs, Trial, TypicalVerdict
from exactcs._constructions.sensing.choose import MAX_COLUMNS, sensing_matrix
from exactcs._matrices.convert import as_frame
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._support.arguments import flag, integer
from exactcs._support.errors import NoConstructionError

_MOST_HEIGHTS = 128  # that one request can try. They share its risk
_PILOT_FAILURES = 20  # a pilot is so long that the rate itself would give these
_PILOT_ALLOWED = 8  # with more, the evidence for the rate would be too long


class RateNotReachedError(NoConstructionError):
    """The search ended with no matrix, although there may be one."""


def estimated_rows(columns: int, sparsity: int, rate: float, real: bool) -> int:
    """Where a Gaussian matrix would reach the rate, by the statistical dimension of ℓ1. It proves nothing.

    The transition is taken as normal. It is read at a third of the failures, as a certificate needs a margin.
    """

    def dimension(t: float) -> float:
        bell, tail, zeros = exp(-t * t / 2), erfc(t / sqrt(2)), columns - sparsity
        if real:
            return sparsity * (1 + t * t) + zeros * ((1 + t * t) * tail - t * bell * sqrt(2 / pi))
        return sparsity * (1 + t * t / 2) + zeros * (bell - t * tail * sqrt(pi / 2))

    centre = min(dimension(step / 50) for step in range(300))
    spread = sqrt(centre * (1 - centre / columns) * (1.5 if real else 0.75))
    return ceil(centre + NormalDist().inv_cdf((2 + rate) / 3) * spread)


def rows_needed(
    cols: int,
    sparsity: int,
    rate: float | Fraction = 0.95,
    real: bool = False,
    *,
    risk: float | Fraction = RISK,
    signs: Signs | None = None,
    seed: int | None = None,
    entries: Literal["signs", "qpsk", "unimodular"] | None = None,
    integers: bool = False,
    seconds: float = 600,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> TypicalVerdict:
    """The `sensing_matrix` with the fewest rows found, to about 2%, for which `certify_typical` succeeds.

    The result has `.rows`, `.frame` and `.certificate`. The `risk` covers all the matrices that are tried. If
    none succeeds in time, it raises `NoConstructionError`. Floats guide the search, so keep the certificate.

    >>> rows_needed(100, sparsity=6, rate=0.9, real=True).rows < 40
    True
    """
    columns, deadline = integer("cols", cols, 3, MAX_COLUMNS), deadline_of(seconds, executor)
    k, real = integer("sparsity", sparsity, 1, columns - 1), flag("real", real)
    share, chance = exact_chance("rate", rate), exact_chance("risk", risk)
    guess = estimated_rows(columns, k, min(float(share), 1 - 1e-9), real or entries == "signs")
    step = ceil(2 * guess / _MOST_HEIGHTS)
    heights = range(min(columns - 1, 2 * guess), max(1, k - 1), -step)[::-1]

    @cache
    def frame_of(rows: int) -> Frame:
        """A frame that is known only by its Gram matrix gives way to its floats."""
        frame = sensing_matrix(rows, columns, real, seed=seed, entries=entries, integers=integers)
        if matrix_of(frame).gram_error is None:
            return frame
        return Frame(matrix_of(as_frame(frame.to_numpy())).renamed(f"{frame.name}, in floats"))

    def trial_of(rows: int) -> Trial:
        return Trial(matrix_of(frame_of(rows)), k, signs, share, chance)

    def is_promising(rows: int) -> bool:
        pilot = islice(trial_of(rows).follow(budget), ceil(_PILOT_FAILURES / (1 - share)))
        return all(failures <= _PILOT_ALLOWED for failures in pilot)

    with spending(deadline, executor, progress) as budget:
        for rows in heights[bisect_left(heights, True, key=is_promising) :]:
            if claim := trial_of(rows).run(budget, chance / _MOST_HEIGHTS):
                frame = frame_of(rows)
                certificate = Certificate(frame, ledger_of(certify(frame)).extended([claim]))
                return TypicalVerdict("proved", None, certificate, chance, f"{rows} rows. {claim.sentence}")
        raise RateNotReachedError(f"no frame found, of up to {heights[-1]} rows, is shown to reach that rate")
    raise RateNotReachedError("the search for rows was stopped, or ran out of seconds")
