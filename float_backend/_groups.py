"""Entries that are zero or not together: groups within a signal, and the same entry of several signals."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from float_backend._arguments import Array, as_array


def squares_by_column(rows: Array) -> Array:
    """The squared norm of each column."""
    if rows.dtype.kind != "c":
        return np.asarray(rows[0] * rows[0] if len(rows) == 1 else np.einsum("ij,ij->j", rows, rows))
    parts = squares_by_column(np.ascontiguousarray(rows).view(np.float64))
    return np.asarray(parts[::2] + parts[1::2])


def _of_one_type(labels: list[object]) -> Array:
    """All strings, or all integers. NumPy alone would make a label of a missing value, and join 1 to "1"."""
    kind = str if isinstance(labels[0], str) else Integral
    if strays := [label for label in labels if not isinstance(label, kind)]:
        raise TypeError(f"groups must hold integers or strings, and not both, got {strays[0]!r}")
    return np.array(labels)


class Singletons:
    """Each entry of one signal is a group."""

    signals = 1

    def sizes(self, x: Array) -> Array:
        """The Euclidean norm of each group."""
        return np.asarray(np.abs(x))

    def spread(self, values: Array) -> Array:
        """For each entry of x, the value of its group."""
        return values

    def by_column(self, values: Array) -> Array:
        """For each column of A, the value of its group."""
        return values

    def scores(self, x: Array) -> Array:
        """For each column of A, a number whose modulus is its group's norm."""
        return x

    def directions(self, support: Array, values: Array) -> Array:
        """These entries of x, each over its group's norm."""
        sizes = np.abs(values)
        return np.asarray(values / np.where(sizes > 0, sizes, 1))

    def whole(self, columns: Array) -> Array:
        """All the columns of these columns' groups."""
        return columns

    def table(self, columns: Array) -> Array:
        """A row for each of these whole groups, with its places in x, and then -1 to fill it."""
        return columns[:, None]


SINGLETONS = Singletons()


class Grouping(Singletons):
    """A partition of the columns of A, for some signals that lie end to end. A group spans them all."""

    def __init__(self, labels: Array, signals: int) -> None:
        self.labels, self.signals = labels, signals
        """The group of each column. They are numbered from 0, with none left out."""

    @staticmethod
    def of(groups: ArrayLike | None, columns: int, signals: int) -> "Grouping":
        """From the caller's labels. Without any, each column is a group."""
        if groups is None:
            return Grouping(np.arange(columns), signals)
        rule = f"groups must be a vector of length {columns}, with a label for each column of A"
        try:
            labels = as_array("groups", groups)
        except ValueError as error:
            raise ValueError(f"{rule}: {error}") from None
        if labels.shape != (columns,):
            raise ValueError(f"{rule}, got shape {labels.shape}")
        if labels.dtype.kind in "OT":  # as pandas holds strings, and as NumPy may
            labels = _of_one_type(labels.tolist())
        if labels.dtype.kind not in "iuUS":
            raise TypeError(f"groups must hold integers or strings, got dtype {labels.dtype}")
        return Grouping(np.unique(labels, return_inverse=True)[1], signals)

    def sizes(self, x: Array) -> Array:
        return np.sqrt(np.bincount(self.labels, squares_by_column(x.reshape(self.signals, -1))))

    def spread(self, values: Array) -> Array:
        values = values[self.labels]
        return values if self.signals == 1 else values[None].repeat(self.signals, axis=0).ravel()

    def by_column(self, values: Array) -> Array:
        return np.asarray(values[self.labels])

    def scores(self, x: Array) -> Array:
        return self.by_column(self.sizes(x))

    def directions(self, support: Array, values: Array) -> Array:
        groups = self.labels[support % len(self.labels)]
        sizes = np.sqrt(np.bincount(groups, np.abs(values) ** 2))[groups]
        return np.asarray(values / np.where(sizes > 0, sizes, 1))

    def whole(self, columns: Array) -> Array:
        return np.flatnonzero(np.isin(self.labels, self.labels[columns], kind="table"))

    def table(self, columns: Array) -> Array:
        counts = np.unique(self.labels[columns], return_counts=True)[1]
        filled = np.arange(counts.max()) < counts[:, None]
        table = np.full((self.signals, *filled.shape), -1)
        table[:, filled] = places(
            columns[self.labels[columns].argsort()], len(self.labels), self.signals
        ).reshape(self.signals, -1)
        return np.hstack(list(table))


def places(columns: Array, length: int, signals: int) -> Array:
    """Where the entries for these columns lie, in signals of this length that lie end to end."""
    return (np.arange(signals)[:, None] * length + columns).ravel()
