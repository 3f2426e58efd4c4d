"""The compiled search that parts columns which overlap too much.

`supports[j]` lists the rows of column j, and `members[i, :sizes[i]]` the columns of row i. A swap trades a
row between two columns, so that every weight and every size stays as it is.
"""

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.compile import compiled

_ROWS_TRIED, _COLUMNS_TRIED = 128, 48
_UPHILL_ODDS = 3000  # against each further pair that overlaps too much


def _draw(state: Array, below: int) -> int:
    """Knuth's linear congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return int(np.int64(state[0] >> np.uint64(33)) % below)


def _tally(shared: Array, rows: Array, but: int, members: Array, sizes: Array, step: int) -> None:
    """Add `step` to shared[c] for each of these rows, but one, that column c has."""
    for row in rows:
        if row != but:
            for k in range(sizes[row]):
                shared[members[row, k]] += step


def _clashes(shared: Array, row: int, but: int, members: Array, sizes: Array, overlap: int) -> int:
    """The columns of a row, but one, that the tallied column could not meet once more."""
    count = 0
    for k in range(sizes[row]):
        count += members[row, k] != but and shared[members[row, k]] >= overlap
    return count


def _has(values: Array, wanted: int) -> bool:
    found = False
    for value in values:
        found |= value == wanted
    return found


def _replace(values: Array, old: int, new: int) -> None:
    for k in range(len(values)):
        if values[k] == old:
            values[k] = new
            return


def _guilty_row(
    shared: Array, j: int, rows: Array, members: Array, sizes: Array, overlap: int, state: Array
) -> int:
    """A row in which column j meets one that it overlaps too much, or -1."""
    guilty, first = -1, _draw(state, len(rows))
    _tally(shared, rows, -1, members, sizes, 1)
    for k in range(len(rows)):
        if guilty < 0 and _clashes(shared, rows[(first + k) % len(rows)], j, members, sizes, overlap + 1):
            guilty = rows[(first + k) % len(rows)]
    _tally(shared, rows, -1, members, sizes, -1)
    return guilty


def _best_row(
    shared: Array, j: int, rows: Array, old: int, members: Array, sizes: Array, overlap: int, state: Array
) -> tuple[int, int]:
    """The row that column j would best have in place of `old`, or -1, and the change in its clashes."""
    _tally(shared, rows, old, members, sizes, 1)
    best, fewest = -1, len(shared)
    for _ in range(min(len(sizes), _ROWS_TRIED)):
        row = _draw(state, len(sizes))
        if fewest and sizes[row] and not _has(rows, row):
            clashes = _clashes(shared, row, j, members, sizes, overlap)
            if clashes < fewest:
                best, fewest = row, clashes
    change = fewest - _clashes(shared, old, j, members, sizes, overlap)
    _tally(shared, rows, old, members, sizes, -1)
    return best, change


def _best_partner(
    shared: Array,
    j: int,
    old: int,
    new: int,
    supports: Array,
    members: Array,
    sizes: Array,
    overlap: int,
    state: Array,
) -> tuple[int, int]:
    """The best column to give `new` to column j and take `old`, or -1, and the change in its clashes."""
    best, least, first = -1, len(shared), _draw(state, sizes[new])
    for k in range(min(sizes[new], _COLUMNS_TRIED)):
        other = members[new, (first + k) % sizes[new]]
        if not _has(supports[other], old):
            _tally(shared, supports[other], new, members, sizes, 1)
            change = _clashes(shared, old, j, members, sizes, overlap)
            change -= _clashes(shared, new, other, members, sizes, overlap)
            _tally(shared, supports[other], new, members, sizes, -1)
            if change < least:
                best, least = other, change
    return best, least


def _part_columns(
    supports: Array, members: Array, sizes: Array, overlap: int, swaps: int, state: Array
) -> int:
    """The suspects that are left after so many swaps. Each pair that overlaps too much has one in it."""
    count = len(supports)
    shared, suspects, is_suspect = np.zeros(count, np.int32), np.arange(count), np.ones(count, np.bool_)
    while count and swaps:
        place = _draw(state, count)
        j = suspects[place]
        old = _guilty_row(shared, j, supports[j], members, sizes, overlap, state)
        if old < 0:
            count -= 1
            suspects[place], is_suspect[j] = suspects[count], False
            continue
        swaps -= 1
        new, change = _best_row(shared, j, supports[j], old, members, sizes, overlap, state)
        if new < 0:
            continue
        other, its_change = _best_partner(shared, j, old, new, supports, members, sizes, overlap, state)
        rise = change + its_change
        if other >= 0 and (rise <= 0 or (rise == 1 and _draw(state, _UPHILL_ODDS) == 0)):
            _replace(supports[j], old, new)
            _replace(supports[other], new, old)
            _replace(members[old], j, other)
            _replace(members[new], other, j)
            if not is_suspect[other]:
                suspects[count], is_suspect[other] = other, True
                count += 1
    return count


part_columns = compiled(
    _part_columns, _draw, _tally, _clashes, _has, _replace, _guilty_row, _best_row, _best_partner
)
