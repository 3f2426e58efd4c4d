"""The one interface through which the solvers see a matrix."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import DTypeLike

from float_backend._arguments import MAX_ENTRIES, Array, double
from float_backend._operators.chaining import Chaining, row_vectors
from float_backend._operators.scaling import Balance, largest_eigenvalue

if TYPE_CHECKING:
    Sparse: TypeAlias = scipy.sparse.csc_array[Any]
else:
    Sparse = scipy.sparse.csc_array

BATCH_ENTRIES = 2**21
"""Work on many columns goes in batches of about this many entries."""


class Operator(Chaining):
    """A `LinearOperator` that also gives its columns and norms. Each subclass does so in its cheapest way."""

    _cheap_columns = True
    """Whether a column costs much less than a product."""
    _real_linear = False
    """Whether it is linear over the reals only, so that signals must be real."""
    _single_precision = False
    """Whether it was given in single precision."""
    _adjoint_fault: str | None = None
    """Why `_backward` is not the adjoint of `_forward`, if it was found not to be."""

    def __init__(self, dtype: DTypeLike, shape: tuple[int, ...]) -> None:
        super().__init__(dtype, shape)  # type: ignore[call-arg]

    def _forward(self, x: Array) -> Array:
        """A x along the last axis of a float64 or complex128 array, which is left as it is."""
        raise NotImplementedError

    def _backward(self, y: Array) -> Array:
        """A* y, likewise."""
        raise NotImplementedError

    def _columns(self, chosen: Array) -> Array:
        """The dense submatrix A[:, chosen]."""
        n, N = self.shape
        block = np.empty((n, len(chosen)), self.dtype, order="F")
        for batch in batches(np.arange(len(chosen)), max(n, N)) if len(chosen) else []:
            block[:, batch] = self._forward(double(chosen[batch, None] == np.arange(N))).T
        return block

    def _column_norms(self) -> Array:
        """Exact from the n rows where that is affordable, else estimated from 256 sums of rows."""
        n, N = self.shape
        exact = n <= 256 or n * N <= MAX_ENTRIES
        rng, squares = np.random.default_rng(0), np.zeros(N)
        for batch in batches(np.arange(n if exact else 256), max(n, N)):
            probes = batch[:, None] == np.arange(n) if exact else rng.choice([-1, 1], (len(batch), n)) / 16
            squares += (np.abs(self._backward(double(probes))) ** 2).sum(axis=0)
        return np.sqrt(squares)

    def _row_norms(self) -> Array:
        """The row norms, to within a small factor."""
        rng, (n, N) = np.random.default_rng(0), self.shape
        squares = np.zeros(n)
        for batch in batches(np.arange(16), max(n, N)):
            squares += (np.abs(self._forward(rng.standard_normal((len(batch), N)))) ** 2).sum(axis=0)
        return np.sqrt(squares / 16)

    def _column(self, j: int) -> Array:
        return self._columns(np.array([j]))[:, 0]

    def _column_weight(self) -> int:
        """The number of non-zero entries in a typical column."""
        return int(self.shape[0])

    def _sparse_columns(self, chosen: Array) -> Sparse:
        parts = [scipy.sparse.csc_array(self._columns(batch)) for batch in batches(chosen, self.shape[0])]
        return scipy.sparse.csc_array(scipy.sparse.hstack(parts))

    def _block(self, chosen: Array) -> Array | Sparse:
        """A[:, chosen], sparse where that is quicker to multiply."""
        n = self.shape[0]
        sparse = n * len(chosen) > 2**16 and 16 * self._column_weight() < n
        return self._sparse_columns(chosen) if sparse else self._columns(chosen)

    def _combine(self, chosen: Array, values: Array) -> Array:
        """A[:, chosen] @ values."""
        x = np.zeros(self.shape[1], values.dtype)
        x[chosen] = values
        return self._forward(x)

    def _product_cost(self) -> float:
        """Rough nanoseconds for a product. Choosing methods by this, not by a clock, is repeatable."""
        return 2e4 + 2.0 * self.dtype.itemsize * max(self.shape)

    def _balance(self) -> Balance:
        """Factors, cheaply known, under which first-order methods converge sooner."""
        return Balance()

    @cached_property
    def _balanced_norm(self) -> float:
        """About the spectral norm of the operator under `_balance`."""
        return self._norm_under(*self._balance())

    def _norm_under(self, rows: Array | float, columns: Array | float) -> float:
        squares = columns**2

        def product(v: Array) -> Array:
            return np.asarray(rows * self._forward(squares * self._backward(rows * v)))

        return math.sqrt(largest_eigenvalue(product, self.shape[0]))

    @cached_property
    def _column_weights(self) -> Array | float:
        """The factors that give the columns unit norm; one number if they are all alike."""
        return reciprocals(self._column_norms())

    @cached_property
    def _row_weights(self) -> Array | None:
        """Factors that bring the rows to one size, or None if they are of a size already."""
        norms = self._row_norms()
        norms = np.where(norms > 0, norms, norms.max())
        return None if norms.max() <= 16 * norms.min() else 1 / norms

    def dot(self, x: Any) -> Any:
        """As in SciPy, except that a product with a basis keeps what is known of this operator."""
        fits = isinstance(x, Operator) and x.shape[0] == self.shape[1]
        product = x._following(self) if fits else None
        return super().dot(x) if product is None else product

    def _following(self, A: "Operator") -> "Operator | None":
        """A @ self, if there is a better form for it than SciPy's."""
        return None

    def _matvec(self, x: Array) -> Array:
        return self._forward(row_vectors(x, self.shape[1]))

    def _rmatvec(self, y: Array) -> Array:
        return self._backward(row_vectors(y, self.shape[0]))

    def _matmat(self, x: Array) -> Array:
        return self._forward(double(x).mT).mT

    def _rmatmat(self, y: Array) -> Array:
        return self._backward(double(y).mT).mT


def batches(items: Array, entries_each: int) -> list[Array]:
    size = max(1, BATCH_ENTRIES // entries_each)
    return [items[start : start + size] for start in range(0, max(1, len(items)), size)]


def reciprocals(norms: Array) -> Array | float:
    """1 / norms, with 0 for 0; one number if they are all alike."""
    if norms.max() - norms.min() < 1e-13 * norms.min():
        return 1 / float(norms[0])
    return 1 / np.where(norms > 0, norms, np.inf)
