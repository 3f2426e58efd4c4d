"""Short null vectors of a sparse matrix, which lie on short cycles of its graph."""

from collections.abc import Iterable, Iterator

import numpy as np

from exactcs._certify.linear import is_cheap_to_eliminate, null_vector
from exactcs._claims.witnesses import Vector
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.structure import Pattern
from exactcs._support.arrays import Array
from exactcs._support.runs import offsets_of, owners


def null_vector_on_cycles(
    matrix: Matrix, pattern: Pattern, seeds: Iterable[int], size: int, effort: float = 1e8
) -> Vector | None:
    """The shortest null vector seen in a neighbourhood of up to so many columns around each seed."""
    while size and not is_cheap_to_eliminate(matrix, size, effort):
        size //= 2
    if size < 2:
        return None
    nulls = (null_vector(matrix, columns) for columns in _neighbourhoods(pattern, seeds, size))
    return min(filter(None, nulls), key=len, default=None)


def _neighbourhoods(pattern: Pattern, seeds: Iterable[int], size: int) -> Iterator[list[int]]:
    """Each grows by the column that brings the fewest new rows, and of those by the one met first."""
    columns_by_row = owners(pattern.offsets)[np.argsort(pattern.rows)]
    starts = offsets_of(np.bincount(pattern.rows))
    for seed in seeds:
        is_covered, chosen = np.zeros(len(starts), dtype=bool), [seed]
        new_rows: Array = np.diff(pattern.offsets).astype(float)
        met = np.full(len(new_rows), np.inf)  # when, as a fraction that breaks ties
        while len(chosen) < size:
            rows = pattern.rows[pattern.offsets[chosen[-1]] : pattern.offsets[chosen[-1] + 1]]
            for i in rows[~is_covered[rows]].tolist():
                neighbours = columns_by_row[starts[i] : starts[i + 1]]
                new_rows[neighbours] -= 1
                met[neighbours] = np.minimum(met[neighbours], len(chosen) / size)
            is_covered[rows], new_rows[chosen[-1]] = True, np.inf
            if (costs := new_rows + met).min() == np.inf:
                break
            chosen.append(int(costs.argmin()))
        yield chosen
