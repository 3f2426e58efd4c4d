"""Sets that grow by one member a level, as the sorted rows of a table."""

from collections.abc import Iterator

import numpy as np

from exactcs._support.arrays import Array


def distinct_rows(table: Array) -> Array:
    """Each row of a table of small natural numbers, once."""
    bits = max(1, int(table.max(initial=0)).bit_length())
    parts = np.split(table, range(62 // bits, table.shape[1], 62 // bits), axis=1)
    words = [part @ (1 << bits * np.arange(part.shape[1])) for part in parts]
    order = np.lexsort(words) if len(words) > 1 else np.argsort(words[0])
    is_new = np.ones(len(table), dtype=bool)
    is_new[1:] = np.any([np.diff(word[order]) != 0 for word in words], axis=0)
    return np.asarray(table[order[is_new]])


def in_batches(table: Array, size: int) -> Iterator[Array]:
    size = max(1, size)
    return (table[start : start + size] for start in range(0, len(table), size))
