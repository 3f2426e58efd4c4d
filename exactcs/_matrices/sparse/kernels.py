"""The two loops that bound the rank of a sparse matrix, for Numba to compile."""

import heapq

import numpy as np

from exactcs._support.arrays import Array

#: The prime of docs/format.md. It is 2³¹ - 19.
PRIME = 2_147_483_629


def peel(
    starts: Array, rows: Array, residues: Array, row_starts: Array, columns: Array
) -> tuple[Array, Array]:
    """The positions of the pivots among the entries, and the rows set aside, each in their order.

    A column with two unknowns left links them, as either settles the other. The row that is set aside is one
    of the largest linked group, as in the inactivation decoding of Raptor codes.
    """
    n, unknowns, degrees = len(row_starts) - 1, starts[1:] - starts[:-1], row_starts[1:] - row_starts[:-1]
    is_open, leaders, sizes = degrees > 0, np.arange(n), np.ones(n, dtype=np.int64)
    ready, links = list(np.flatnonzero(unknowns == 1)), list(np.flatnonzero(unknowns == 2))
    heap = [(-sizes[row], -degrees[row], row) for row in range(n)]
    heapq.heapify(heap)
    pivots, aside, left = np.full(n, -1), np.full(n, -1), is_open.sum()
    while left:
        if ready:
            column = ready.pop()
            at = next_open(starts[column], rows, is_open) if unknowns[column] else -1
            if at < 0 or not residues[at]:
                continue
            row, pivots[n - left] = rows[at], at
        elif links:
            column = links.pop()
            if unknowns[column] == 2:
                at = next_open(starts[column], rows, is_open)
                a, b = leader(rows[at], leaders), leader(rows[next_open(at + 1, rows, is_open)], leaders)
                if a != b:
                    leaders[b], sizes[a] = a, sizes[a] + sizes[b]
                    heapq.heappush(heap, (-sizes[a], -degrees[a], a))
            continue
        else:
            row = heapq.heappop(heap)[2]
            if not is_open[row]:
                continue
            aside[n - left] = row
        is_open[row], left = False, left - 1
        for column in columns[row_starts[row] : row_starts[row + 1]]:
            unknowns[column] -= 1
            if unknowns[column] == 1:
                ready.append(column)
            elif unknowns[column] == 2:
                links.append(column)
    return pivots[pivots >= 0], aside[aside >= 0]


def next_open(at: int, rows: Array, is_open: Array) -> int:
    while not is_open[rows[at]]:
        at += 1
    return at


def leader(row: int, leaders: Array) -> int:
    """The row that stands for this one's group. The way there is halved."""
    while leaders[row] != row:
        leaders[row] = leaders[leaders[row]]
        row = leaders[row]
    return row


def combine(forms: Array, starts: Array, rows: Array, factors: Array, results: Array, targets: Array) -> None:
    """In turn, results[targets[k]] becomes run k's sum of factor·forms[row], modulo PRIME."""
    total = np.zeros(forms.shape[1], dtype=np.int64)
    for k in range(len(targets)):
        for at in range(starts[k], starts[k + 1]):
            form, factor = forms[rows[at]], factors[at]
            for lane in range(len(total)):
                product = factor * form[lane]
                total[lane] += (product & 2**31 - 1) + 19 * (product >> 31)
        for lane in range(len(total)):
            results[targets[k], lane], total[lane] = total[lane] % PRIME, 0
