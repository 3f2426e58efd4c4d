"""Least squares on a few columns."""

import numpy as np
import scipy.linalg
from scipy.linalg import lapack

from float_backend._arguments import MAX_ENTRIES, Array
from float_backend._groups import SINGLETONS, Singletons, places
from float_backend._operators.base import Operator, Sparse
from float_backend._operators.repeated import Repeated
from float_backend._problem import Problem, Signal, norm


def most_columns(A: Operator) -> int:
    """How many columns a solver may hold at once."""
    n = A.shape[0]
    return max(1, min(MAX_ENTRIES // (2 * n), max(4096, 2**24 // n)))


def gram(block: Array | Sparse) -> Array:
    product = block.conj().T @ block
    return product if isinstance(product, np.ndarray) else product.toarray()


def orthogonalize(basis: Array, column: Array) -> tuple[Array, float]:
    """Take from `column`, in place, its part along the orthonormal rows of `basis`.

    Returns the coordinates of that part, and the length of the rest: 0 if it is only rounding error.
    """
    length = norm(column)
    along = basis.dot(column.conj()).conj()
    column -= along.dot(basis)
    height = norm(column)
    if height < 0.5 * length:
        again = basis.dot(column.conj()).conj()
        column -= again.dot(basis)
        along, height = along + again, norm(column)
    return along, height if height > 1e-11 * length else 0.0


class Span:
    """Columns B = A[:, support], with an orthonormal basis U of their span.

    Well-conditioned columns go through the Cholesky factor of their Gram matrix, which keeps sparse
    columns sparse, and one round of refinement. Any others go through the SVD.
    """

    def __init__(self, A: Operator, support: Array) -> None:
        self.support = support
        self.block = block = A._block(support)
        self.adjoint = block.conj().T
        self._factor = self._cholesky() if 0 < len(support) <= A.shape[0] else None
        self.rank = len(support)
        if self._factor is None:
            dense = block if isinstance(block, np.ndarray) else block.toarray()
            self.norms = np.linalg.norm(dense, axis=0)
            self.norms[self.norms == 0] = 1
            left, singular, right = scipy.linalg.svd(dense / self.norms, False, lapack_driver="gesvd")
            self.rank = rank = int((singular > 1e-13 * singular.max(initial=0)).sum())
            self._basis = left[:, :rank]
            self._inverse = right[:rank].conj().T / singular[:rank] / self.norms[:, None]

    def _cholesky(self) -> Array | None:
        products = gram(self.block)
        self.norms = np.sqrt(products.diagonal().real)
        if not self.norms.all():
            return None
        products /= self.norms * self.norms[:, None]
        real = products.dtype.kind == "f"
        potrf, pocon = (lapack.dpotrf, lapack.dpocon) if real else (lapack.zpotrf, lapack.zpocon)
        factor, failed = potrf(products)
        if failed or pocon(factor, np.abs(products).sum(axis=0).max())[0] < 1e-8:
            return None
        return np.asfortranarray(factor * self.norms)

    def _divide(self, v: Array, adjoint: bool) -> Array:
        """R⁻¹ v or R⁻* v, where B = U R."""
        if self._factor is None:
            return np.asarray((self._inverse.conj().T if adjoint else self._inverse) @ v)
        trtrs = lapack.ztrtrs if "c" in (v.dtype.kind, self._factor.dtype.kind) else lapack.dtrtrs
        return np.asarray(trtrs(self._factor, v, trans=2 * adjoint)[0])

    def coordinates(self, v: Array) -> Array:
        """U* v."""
        return self._basis.conj().T @ v if self._factor is None else self._divide(self.adjoint @ v, True)

    def vector(self, coordinates: Array) -> Array:
        """U coordinates."""
        if self._factor is None:
            return np.asarray(self._basis @ coordinates)
        return np.asarray(self.block @ self._divide(coordinates, False))

    def reduced(self) -> Array:
        """R = U* B."""
        return np.asarray((self.adjoint @ self._basis).conj().T) if self._factor is None else self._factor

    def reject(self, v: Array) -> Array:
        """The part of v that is orthogonal to the columns."""
        return np.asarray(v - self.vector(self.coordinates(v)))

    def solve(self, y: Array) -> Array:
        """An x that minimises ‖B x − y‖."""
        x = self._divide(self.coordinates(y), False)
        return np.asarray(x + self._divide(self.coordinates(y - self.block @ x), False))

    def lift(self, products: Array) -> Array:
        """The shortest z with B* z = products."""
        z = self.vector(self._divide(products, True))
        return np.asarray(z + self.vector(self._divide(products - self.adjoint @ z, True)))


class JointSpan(Span):
    """The same columns for each of several signals, factored once. Vectors lie end to end."""

    def __init__(self, A: Repeated, columns: Array) -> None:
        super().__init__(A.inner, columns)
        self.count, self.support = A.count, places(columns, A.inner.shape[1], A.count)
        self.norms = np.tile(self.norms, A.count)

    def reject(self, v: Array) -> Array:
        return super().reject(v.reshape(self.count, -1).T).T.ravel()

    def solve(self, y: Array) -> Array:
        return super().solve(y.reshape(self.count, -1).T).T.ravel()

    def lift(self, products: Array) -> Array:
        return super().lift(products.reshape(self.count, -1).T).T.ravel()


def span_of(A: Operator, columns: Array) -> Span:
    """These columns, in each signal that A measures."""
    return JointSpan(A, columns) if isinstance(A, Repeated) else Span(A, columns)


def polish(problem: Problem, columns: Array, grouping: Singletons = SINGLETONS) -> tuple[Signal, Span]:
    """The least-squares fit on these columns, less the groups whose share is only rounding error."""
    span = span_of(problem.A, columns)
    values = span.solve(problem.y)
    needed = (np.abs(values) * span.norms > problem.negligible).reshape(grouping.signals, -1).any(axis=0)
    if not needed.all():
        span = span_of(problem.A, grouping.whole(columns[needed]))
        values = span.solve(problem.y)
    return Signal(span.support, values), span
