"""Real or complex lines as rows of real numbers, with each real part beside its imaginary part."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from exactcs._support.arrays import Array


@dataclass(frozen=True)
class Space:
    dimension: int
    real: bool

    @property
    def width(self) -> int:
        return self.dimension * (1 if self.real else 2)

    @cached_property
    def units(self) -> Array:
        """Multiplication by 1, and for complex lines by i, as matrices that act on rows."""
        one = np.eye(self.dimension)
        return one[None] if self.real else np.array([self.action(one), self.action(1j * one)])

    def action(self, matrix: Array) -> Array:
        """The real matrix that acts on rows as a matrix over the field does."""
        if self.real:
            return matrix
        rows = np.stack([matrix, 1j * matrix], axis=1).astype(complex)
        return rows.view(float).reshape(self.width, self.width)

    def vectors_of(self, matrix: Array) -> Array:
        return unit(np.ascontiguousarray(matrix.T, dtype=float if self.real else complex).view(float))

    def matrix_of(self, vectors: Array) -> Array:
        return np.ascontiguousarray((vectors if self.real else vectors.view(complex)).T)

    def random(self, count: int, rng: np.random.Generator) -> Array:
        return unit(rng.standard_normal((count, self.width)))

    def squares(self, vectors: Array, others: Array | None = None) -> Array:
        """The squared overlaps with the others, or else among the vectors, with zeros on the diagonal."""
        squares = np.square(vectors @ self.units @ (vectors if others is None else others).T).sum(axis=0)
        if others is None:
            np.fill_diagonal(squares, 0)
        return np.asarray(squares)


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.sqrt(np.square(vectors).sum(axis=-1, keepdims=True)))
