"""Compiled inner loops of the spark searches."""

from typing import Any

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.compile import compiled

_LOW, _HALF, _ONE = np.uint64(0xFFFFFFFF), np.uint64(32), np.uint64(1)


def _dependent_set(
    matrix: Array, p: Any, inverse: Any, prefix: Array, start: int, stop: int, size: int
) -> Array:
    """A dependent set within one branch of the `size`-subsets of the columns, or an empty array.

    `matrix` holds residues modulo the prime p < 2^31 in size + 1 rows, and inverse·p = 1 mod 2^64.
    Depth d holds the later columns modulo the d chosen ones. Elimination is free of fractions, and
    Montgomery's reduction only scales it. The last two columns are tested together, by 2×2 minors.
    """
    rows, count = matrix.shape
    work = np.empty((size - 1, rows, count), dtype=np.uint64)
    for row in range(rows):  # loops compile several times faster than slice assignments
        for j in range(count):
            work[0, row, j] = matrix[row, j]
    chosen, ends = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    floors = np.zeros(size, dtype=np.int64)
    for d in range(size):
        ends[d] = count - (size - 1 - d)
        if d < len(prefix):
            floors[d], ends[d] = prefix[d], prefix[d] + 1
        elif d == len(prefix):
            floors[d], ends[d] = start, stop
    negated, most, square = (np.uint64(0) - inverse) & _LOW, ~np.uint64(0) // p, p * p
    depth, chosen[0] = 0, floors[0] - 1
    while depth >= 0:
        chosen[depth] += 1
        i = chosen[depth]
        if i >= ends[depth]:
            depth -= 1
        elif depth == size - 2:
            a, b, c = work[depth, 0, i], work[depth, 1, i], work[depth, 2, i]
            for j in range(i + 1, count):
                x, y = work[depth, 0, j], work[depth, 1, j]
                if (a * y + square - b * x) * inverse <= most:  # so p divides the minor
                    z = work[depth, 2, j]
                    if (a * z + square - c * x) % p == 0 and (b * z + square - c * y) % p == 0:
                        chosen[depth + 1] = j
                        return chosen
        else:
            last, pivot = rows - depth - 1, 0
            while pivot <= last and work[depth, pivot, i] == 0:
                pivot += 1
            if pivot > last:
                return chosen[: depth + 1]
            a = work[depth, pivot, i] & _LOW
            for row in range(last):
                source = row + (row >= pivot)
                b = (p - work[depth, source, i]) & _LOW
                for k in range(np.uint64(i + 1), np.uint64(count)):
                    t = a * (work[depth, source, k] & _LOW) + b * (work[depth, pivot, k] & _LOW)
                    t = (t + ((t & _LOW) * negated & _LOW) * p) >> _HALF
                    work[depth + 1, row, k] = min(t, t - p)
            depth += 1
            chosen[depth] = max(i, floors[depth] - 1)
    return chosen[:0]


# The search over sets of points (lemma L16). A set of points is an array of 64-bit words, and a state is
# one row: the number of points left to add, the chosen set, and the set that they may come from.
# lines[x, k] is the set of other points on the k-th block of x, and bits[x, k] its Hadamard row, as a bit.
# needs[kind, more, rows] is the fewest columns for a point that may be non-zero on `rows` and `more` others.


def _popcount(word: Any) -> int:
    count = 0
    while word:
        word &= word - _ONE
        count += 1
    return count


def _rows_that_meet(lines: Array, bits: Array, x: int, chosen: Array, allowed: Array) -> tuple[int, int]:
    """The rows of x whose blocks hold another chosen point, and those that do or still can."""
    met = reachable = 0
    for k in range(lines.shape[1]):
        for w in range(len(chosen)):
            met |= bits[x, k] * (lines[x, k, w] & chosen[w] != 0)
            reachable |= bits[x, k] * (lines[x, k, w] & (chosen[w] | allowed[w]) != 0)
    return met, reachable


def _choose_branch(
    lines: Array, bits: Array, points: Array, met: Array, count: int, allowed: Array, branch: Array
) -> None:
    """The allowed points on the unmet block that has fewest of them, or else all allowed points."""
    fewest, words = len(lines) + 1, len(allowed)
    for w in range(words):
        branch[w] = allowed[w]
    for i in range(count):
        x = points[i]
        for k in range(lines.shape[1]):
            if not met[i] & bits[x, k]:
                options = 0
                for w in range(words):
                    options += _popcount(lines[x, k, w] & allowed[w])
                if 0 < options < fewest:
                    fewest = options
                    for w in range(words):
                        branch[w] = lines[x, k, w] & allowed[w]


def _push_children(stack: Array, top: int, left: int, chosen: Array, allowed: Array, branch: Array) -> int:
    """The state at `top` loses the branch's points, and goes under the states that each take one."""
    words = len(allowed)
    for w in range(words):
        stack[top, 1 + words + w] = allowed[w] & ~branch[w]
    top += 1
    for w in range(words):
        while branch[w]:
            point = branch[w] & (~branch[w] + _ONE)
            branch[w], allowed[w] = branch[w] ^ point, allowed[w] ^ point
            stack[top, 0] = left - 1
            for u in range(words):
                stack[top, 1 + u], stack[top, 1 + words + u] = chosen[u], allowed[u]
            stack[top, 1 + w] |= point
            top += 1
    return top


def _point_sets(
    states: Array, lines: Array, bits: Array, spare: Array, kinds: Array, needs: Array, size: int, steps: int
) -> tuple[Array, Array]:
    """Work through a stack of states, for so many steps.

    Returns the unfinished states, and the finished sets that need fewer than `size` columns.
    """
    v, spokes, words = lines.shape
    stack = np.empty((len(states) + (size + 1) * (v + 1), 1 + 2 * words), dtype=np.uint64)
    leaves = np.empty((64, words), dtype=np.uint64)
    top, found = len(states), 0
    for i in range(top):
        for w in range(1 + 2 * words):
            stack[i, w] = states[i, w]
    points, met, need = np.empty((3, size), dtype=np.int64)
    chosen, allowed, branch = np.empty((3, words), dtype=np.uint64)
    deepest = needs.shape[1] - 1
    newcomer_needs = np.full(size + 1, size)  # by the final number of points
    for t in range(1, size + 1):
        for x in range(v):
            newcomer_needs[t] = min(newcomer_needs[t], needs[kinds[x], min(t - 1, deepest), spare[x]])
    while top and steps and found < len(leaves):
        top, steps = top - 1, steps - 1
        left, can_grow = int(np.int64(stack[top, 0])), False
        for w in range(words):
            chosen[w], allowed[w] = stack[top, 1 + w], stack[top, 1 + words + w]
            can_grow |= allowed[w] != 0

        # What is left of the size - 1 columns, once each point has the fewest that it needs.
        count, slack = 0, size - 1
        for x in range(v):
            if chosen[x >> 6] >> np.uint64(x & 63) & _ONE:
                rows, reachable = _rows_that_meet(lines, bits, x, chosen, allowed)
                points[count], met[count] = x, rows | spare[x]
                by_newcomers = needs[kinds[x], min(left, deepest), met[count]]
                need[count] = max(by_newcomers, needs[kinds[x], 0, reachable | spare[x]])
                slack, count = slack - need[count], count + 1
        slack -= left * newcomer_needs[count + left]
        if slack < 0 or (left and not can_grow):
            continue
        if left == 0:
            for w in range(words):
                leaves[found, w] = chosen[w]
            found += 1
            continue

        # Forbid each block on which a newcomer would free too little to be afforded.
        for i in range(count):
            x = points[i]
            for k in range(spokes):
                if needs[kinds[x], min(left - 1, deepest), met[i] | bits[x, k]] > need[i] + slack:
                    for w in range(words):
                        allowed[w] &= ~lines[x, k, w]
        _choose_branch(lines, bits, points, met, count, allowed, branch)
        top = _push_children(stack, top, left, chosen, allowed, branch)
    return stack[:top], leaves[:found]


dependent_set = compiled(_dependent_set)
point_sets = compiled(_point_sets, _popcount, _rows_that_meet, _choose_branch, _push_children, inlined=True)
