"""Sign matrices that are nearly square, cut from Hadamard matrices and given by their entries."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from exactcs._constructions.sensing.exchange import expected_coherence, spread_rows
from exactcs._constructions.sensing.plan import Plan, Shape
from exactcs._designs.hadamard.matrix import MAX_HADAMARD_ORDER
from exactcs._designs.hadamard.real import real_hadamard, real_hadamard_exists
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.entries.matrix import written_out
from exactcs._matrices.matrix import Matrix
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

_MOST_ENTRIES = 2**26
_ATTEMPTS = 32  # at a choice of columns that has full rank


def hadamard_plans(shape: Shape, to_beat: float) -> Iterator[Plan]:
    """Two columns meet at no more than the number of rows that are left out."""
    n, columns = shape.rows, shape.columns
    if not shape.real or columns > 2 * n or n * columns > _MOST_ENTRIES:
        return
    orders = range(columns, min(2 * columns, MAX_HADAMARD_ORDER) + 1)
    order = next((m for m in orders if real_hadamard_exists(m).answer == "yes"), None)
    if order and min((order - n) / n, 2 * shape.welch_bound) < to_beat:
        rows = np.random.default_rng(0).permutation(order)[:n]
        signs = real_hadamard(order).to_numpy()[rows]
        for plan in _with_full_rank(signs, columns, to_beat, f"part of a Hadamard matrix of order {order}"):
            to_beat = plan.coherence
            yield plan
    bits = (columns - 1).bit_length()
    if expected_coherence(replace(shape, columns=2**bits)) < to_beat:
        _, rows = spread_rows((2,) * bits, n, 2**bits)
        parities = np.bitwise_count(rows[:, None].astype(np.uint16) & np.arange(2**bits, dtype=np.uint16)) % 2
        signs = 1 - 2 * parities.astype(np.int8)
        yield from _with_full_rank(signs, columns, to_beat, f"part of the Walsh matrix of order {2**bits}")


def _with_full_rank(signs: Array, columns: int, to_beat: float, name: str) -> Iterator[Plan]:
    """The rows of `signs` are orthogonal, so few choices of columns fail."""
    rng = np.random.default_rng(0)
    for _ in range(_ATTEMPTS):
        part = signs[:, np.sort(rng.permutation(signs.shape[1])[:columns])].astype(np.float32)
        coherence = round(float(abs(np.triu(part.T @ part, 1)).max())) / len(part)
        if coherence >= to_beat - 1e-9:
            return
        if np.linalg.eigvalsh((part @ part.T).astype(float))[0] > 1e-6:
            yield Recipe(partial(_build, part, name), coherence=coherence)
            return


def _build(signs: Array, name: str) -> Matrix:
    return replace(written_out(as_matrix(signs.astype(np.int8)).normalize_columns()), name=name)
