"""How long the definitions alone would take on a matrix, from a trial on a few of its columns.

It proves nothing. It only decides whether a written checker is given accelerators.
"""

import random
import time
from collections.abc import Callable
from itertools import combinations
from typing import Any

from exactcs._checker.kernel.certificate import parse_certificate
from exactcs._checker.kernel.matrix import Ratio, extremes, rank_of
from exactcs._checker.kinds.known_by_gram import KnownByGram, semidefinite_rank

TRIAL_SECONDS = 0.02


def plain_seconds(document: Any) -> float:
    """Overlaps cost the square of the columns. An elimination costs a fourth power, as its numbers grow."""
    matrix, claims = parse_certificate(document)
    matrix.verify()
    order = random.Random(0).sample(range(matrix.columns), matrix.columns)

    def overlaps(size: int) -> None:
        norms = {j: matrix.squared_norm(j) for j in order[:size]}
        extremes(Ratio(matrix.squared_product(i, j), norms[i] * norms[j]) for i, j in combinations(norms, 2))

    def rank(size: int) -> None:
        if isinstance(matrix, KnownByGram):
            semidefinite_rank(matrix, order[:size])
        elif all(claim.kind != "rank_between" for claim in claims):
            rank_of([matrix.core(j) for j in order[:size]], matrix.rows)

    if matrix.columns == 1 or not (matrix.has_entries or isinstance(matrix, KnownByGram)):
        return 0
    return extrapolated(overlaps, matrix.columns, 2) + extrapolated(rank, min(matrix.rows, matrix.columns), 4)


def extrapolated(work: Callable[[int], None], size: int, power: int) -> float:
    """The time of work(size), if it grows as this power from the first smaller size that can be timed."""
    tried = 1
    while True:
        tried, start = min(size, 1 + tried * 3 // 2), time.process_time()
        work(tried)
        if (spent := time.process_time() - start) > TRIAL_SECONDS or tried == size:
            return float(spent * (size / tried) ** power)
