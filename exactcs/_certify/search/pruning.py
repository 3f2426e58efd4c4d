"""The supports that may have an eigenvalue far from 1, without visiting the rest (lemma L26).

On a set of s columns, let M be G - I with the entries off its diagonal multiplied by (k - 1)/(s - 1). A
support of k columns with an eigenvalue beyond δ has a chain of subsets whose M all have one. So only such
sets are extended.
"""

import numpy as np

from exactcs._certify.search.levels import distinct_rows, in_batches
from exactcs._certify.search.running import Search
from exactcs._support.arrays import Array

_MAX_OPEN = 2**23
_NUMBERS_AT_ONCE, _NUMBERS_PER_TASK = 2**17, 2**23


def suspects(
    search: Search, gram: Array, pairs: Array, order: int, delta: float, until: float
) -> Array | None:
    """Supports that hold, up to symmetry, all with an eigenvalue beyond δ. Chains start from `pairs`.

    None if they are too many, or if only `until` seconds of the search are left before they are found.
    """
    found = []
    for side in (1, -1) if delta < 1 else (1,):  # no eigenvalue of G is negative
        sets = pairs[_open_pairs(gram, pairs, order, side, delta)]
        for size in range(3, order + 1):
            search.show(f"δ_{order}: seeking a proof of {delta:.6g}, from {len(sets):,} sets of {size - 1}")
            batches = in_batches(sets, _NUMBERS_PER_TASK // (size * len(gram)))
            children, count = [np.zeros((0, size), dtype=sets.dtype)], 0
            for each in search.map(_open_children, ((gram, batch, order, side, delta) for batch in batches)):
                children.append(each)
                if (count := count + len(each)) > _MAX_OPEN or search.seconds_left < until:
                    return None
            sets = distinct_rows(np.concatenate(children))
        found.append(sets)
    return np.concatenate(found)


def _open_pairs(gram: Array, pairs: Array, order: int, side: int, delta: float) -> Array:
    first, second = delta - side * (gram.diagonal().real[pairs.T] - 1)
    with np.errstate(all="ignore"):
        edge = (order - 1) * gram[pairs[:, 0], pairs[:, 1]] / np.sqrt(first)
        return np.asarray(~((first > 0) & (second - (edge * edge.conj()).real > 0)))


def _open_children(gram: Array, parents: Array, order: int, side: int, delta: float) -> Array:
    """The extensions of these sets on which float Cholesky factorisation of δI - side·M breaks down."""
    size, children = parents.shape[1] + 1, []
    diagonal = delta - side * (gram.diagonal().real - 1)
    for batch in in_batches(parents, _NUMBERS_AT_ONCE // (size * len(gram))):
        lanes, members = np.arange(len(batch)), batch.T
        rows = gram[members] * (-side * (order - 1) / (size - 1))
        corners = np.tile(diagonal, (len(batch), 1))  # what is left of each column's diagonal entry
        is_sound = np.ones(len(batch), dtype=bool)
        with np.errstate(all="ignore"):
            for i, row in enumerate(rows):
                pivots = corners[lanes, members[i]]
                is_sound &= pivots > 0
                row /= np.sqrt(pivots)[:, None]
                corners -= (row * row.conj()).real
                for j in range(i + 1, size - 1):
                    rows[j] -= row[lanes, members[j]].conj()[:, None] * row
        is_open = ~((corners > 0) & is_sound[:, None])
        is_open[lanes, members] = False
        parent, column = np.nonzero(is_open)
        children.append(np.column_stack((batch[parent], column.astype(batch.dtype))))
    return distinct_rows(np.sort(np.concatenate(children), axis=1))
