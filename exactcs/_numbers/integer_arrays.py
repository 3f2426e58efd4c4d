"""Arrays of integers that never overflow: int64 where they fit, and Python objects where not."""

from math import prod

import numpy as np

from exactcs._support.arrays import Array


def python_integers(array: Array) -> Array:
    """The same integers as an object array, which cannot overflow."""
    return np.asarray(np.frompyfunc(int, 1, 1)(array) if array.dtype.kind == "f" else array, dtype=object)


def bit_length(integers: Array) -> int:
    """The length of the largest magnitude."""
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0))).bit_length()


def compact(integers: Array) -> Array:
    """int64 where the integers fit with a bit to spare."""
    return integers.astype(np.int64, copy=False) if bit_length(integers) <= 62 else integers


def times(a: Array, b: Array) -> Array:
    """The exact, broadcast product of integer arrays."""
    if bit_length(a) + bit_length(b) <= 62:
        return np.asarray(a.astype(np.int64) * b.astype(np.int64))
    return np.asarray(python_integers(a) * python_integers(b))


def distinct(keys: Array) -> tuple[Array, Array]:
    """For the columns of an integer table: one position of each distinct column, and each one's class."""
    if keys.dtype == np.int64:
        low = keys.min(axis=1)
        spans = [int(high) - int(least) + 1 for least, high in zip(low, keys.max(axis=1), strict=True)]
        if (size := prod(spans)) < 2**62:
            codes = np.zeros(keys.shape[1], dtype=np.int64)
            for row, least, span in zip(keys, low, spans, strict=True):
                if span > 1:
                    codes = codes * span + (row - least)
            if size > 4 * len(codes):
                return np.unique(codes, return_index=True, return_inverse=True)[1:]
            position = np.full(size, -1)
            position[codes] = np.arange(len(codes))
            return position[position >= 0], (np.cumsum(position >= 0) - 1)[codes]
        hashes = np.random.default_rng(0).integers(2**63, size=len(keys)) @ keys  # which wrap round
        firsts, classes = np.unique(hashes, return_index=True, return_inverse=True)[1:]
        if (keys == keys[:, firsts[classes]]).all():
            return np.unique(firsts[classes], return_inverse=True)
    first: dict[tuple[int, ...], int] = {}
    positions = [first.setdefault(key, j) for j, key in enumerate(zip(*keys.tolist(), strict=True))]
    return np.unique(positions, return_inverse=True)


def are_floats(integers: Array) -> bool:
    """Whether float64 holds each of them exactly, with room to be scaled."""
    bits = bit_length(integers)
    return bits <= 53 or (bits < 300 and all(float(k) == k for k in integers.ravel().tolist()))


def binary_places(floats: Array) -> Array:
    """For each finite float, the exponent of the least power of 2 that makes it an integer, or 0 for 0."""
    fractions, exponents = np.frexp(floats)
    mantissas = np.ldexp(fractions, 53).astype(np.int64)
    return np.where(mantissas == 0, 0, 54 - exponents - np.frexp(mantissas & -mantissas)[1])
