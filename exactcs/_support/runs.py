"""Ragged lists, held as one flat array and the offsets at which its runs start."""

from typing import Any

import numpy as np

from exactcs._support.arrays import Array


def offsets_of(sizes: Any) -> Array:
    """0 and the running totals: where each run of the given sizes starts, and where the last ends."""
    return np.concatenate(([0], np.cumsum(sizes, dtype=np.int64)))


def owners(offsets: Array) -> Array:
    """For each position, the run that it belongs to."""
    return np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))


def places(offsets: Array) -> Array:
    """For each position, its place within its run."""
    within: Array = np.arange(offsets[-1]) - np.repeat(offsets[:-1], np.diff(offsets))
    return within
