"""Gram matrices up to the phases and the order of the columns."""

import numpy as np

from exactcs._numbers.guessing import clusters
from exactcs._support.arrays import Array

_STEPS_PER_COLUMN = 40


def switched(gram: Array, tolerance: float, root: int = 0) -> Array:
    """With phases that make a spanning forest of entries positive: row `root`, if it has no zero."""
    phases = np.zeros(len(gram), dtype=gram.dtype)
    for start in [root, *range(len(gram))]:
        queue = [] if phases[start] else [start]
        phases[start] = phases[start] or 1
        for i in queue:
            reached = np.flatnonzero((abs(gram[i]) > 30 * tolerance) & (phases == 0))
            phases[reached] = phases[i] * gram[i, reached].conj() / abs(gram[i, reached])
            queue += reached.tolist()
    result = phases.conj()[:, None] * gram * phases
    result = (result + result.conj().T) / 2
    return np.asarray(result.real if abs(result.imag).max() <= tolerance else result)


def matching_order(gram: Array, model: Array, tolerance: float) -> Array | None:
    """An order of the columns of `model` under which it switches to `gram`, which is switched already."""
    steps = _STEPS_PER_COLUMN * len(gram)
    for root in range(min(len(gram), _STEPS_PER_COLUMN)):
        colours = _colours(np.array([gram, switched(model, tolerance, root)]), tolerance)
        if not np.array_equal(*np.sort(colours.reshape(2, -1))):
            continue
        _, inverse = np.unique(np.sort(colours.reshape(-1, len(gram))), axis=0, return_inverse=True)
        kinds = inverse.reshape(2, -1)
        order, steps = _isomorphism(colours[0], colours[1], kinds[0][:, None] == kinds[1], steps)
        if order is not None or steps <= 0:
            return order
    return None


def _colours(values: Array, tolerance: float) -> Array:
    """The same integer for numbers that are close together."""
    real, imaginary = (clusters(part, tolerance)[1] for part in (values.real, values.imag))
    return np.asarray(real * (imaginary.max() + 1) + imaginary)


def _isomorphism(these: Array, those: Array, allowed: Array, steps: int) -> tuple[Array | None, int]:
    """A permutation with these = those[order][:, order], by backtracking; and the steps that are left."""
    stack: list[tuple[Array, tuple[int, int] | None]] = [(allowed, None)]
    while stack and (steps := steps - 1) > 0:
        allowed, choice = stack.pop()
        if choice is not None:
            allowed = allowed & (these[choice[0]][:, None] == those[choice[1]])
        counts = allowed.sum(axis=1)
        if counts.min() > 0 and counts.max() > 1:
            i = int(np.where(counts > 1, counts, len(counts) + 1).argmin())
            stack += [(allowed, (i, j)) for j in np.flatnonzero(allowed[i]).tolist()]
        elif counts.min() > 0:
            order = allowed.argmax(axis=1)
            if np.array_equal(these, those[np.ix_(order, order)]):
                return order, steps
    return None, steps
