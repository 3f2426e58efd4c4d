"""Operators made from another, which keep what is known of it."""

from functools import cached_property

import numpy as np
import scipy.sparse

from float_backend._arguments import Array
from float_backend._operators.base import Operator, Sparse
from float_backend._operators.scaling import Balance


class Derived(Operator):
    def __init__(self, inner: Operator, real_rows: bool = False) -> None:
        self.inner = inner
        self._single_precision, self._real_linear = inner._single_precision, inner._real_linear
        self._cheap_columns, self._adjoint_fault = inner._cheap_columns, inner._adjoint_fault
        n, N = inner.shape
        super().__init__(np.float64 if real_rows else inner.dtype, (2 * n if real_rows else n, N))

    def _product_cost(self) -> float:
        return self.inner._product_cost()

    def _balance(self) -> Balance:
        return self.inner._balance()


class InBasis(Derived):
    """A Ψ for an orthogonal Ψ. Its rows have the inner products that those of A have."""

    def __init__(self, inner: Operator, basis: Operator) -> None:
        super().__init__(inner)
        self.basis, self._cheap_columns = basis, False

    def _forward(self, x: Array) -> Array:
        return self.inner._forward(self.basis._forward(x))

    def _backward(self, y: Array) -> Array:
        return self.basis._backward(self.inner._backward(y))

    def _row_norms(self) -> Array:
        return self.inner._row_norms()

    def _product_cost(self) -> float:
        return self.inner._product_cost() + self.basis._product_cost()

    def _balance(self) -> Balance:
        return Balance(rows=self.inner._balance().rows)

    @cached_property
    def _balanced_norm(self) -> float:
        columns = self.inner._balance().columns
        return self.inner._balanced_norm / columns if isinstance(columns, float) else super()._balanced_norm


class RowScaled(Derived):
    def __init__(self, inner: Operator, weights: Array) -> None:
        super().__init__(inner)
        self.weights = weights

    def _forward(self, x: Array) -> Array:
        return np.asarray(self.inner._forward(x) * self.weights)

    def _backward(self, y: Array) -> Array:
        return self.inner._backward(y * self.weights)

    def _columns(self, chosen: Array) -> Array:
        return np.asarray(self.inner._columns(chosen) * self.weights[:, None])

    def _balance(self) -> Balance:
        return Balance()  # The weights are there to even out the rows.


class ColumnScaled(Derived):
    """A diag(factors), for positive factors."""

    def __init__(self, inner: Operator, factors: Array) -> None:
        super().__init__(inner)
        self.factors = factors

    def _forward(self, x: Array) -> Array:
        return self.inner._forward(x * self.factors)

    def _backward(self, y: Array) -> Array:
        return np.asarray(self.inner._backward(y) * self.factors)

    def _columns(self, chosen: Array) -> Array:
        return np.asarray(self.inner._columns(chosen) * self.factors[chosen])

    def _column(self, j: int) -> Array:
        return np.asarray(self.inner._column(j) * self.factors[j])

    def _sparse_columns(self, chosen: Array) -> Sparse:
        scaled = self.inner._sparse_columns(chosen) @ scipy.sparse.diags_array(self.factors[chosen])
        return scipy.sparse.csc_array(scaled)

    def _column_weight(self) -> int:
        return self.inner._column_weight()

    def _column_norms(self) -> Array:
        return np.asarray(self.inner._column_norms() * self.factors)

    def _row_norms(self) -> Array:
        """Those of A, since the factors leave the test of fit as it is."""
        return self.inner._row_norms()

    def _balance(self) -> Balance:
        rows, columns = self.inner._balance()
        return Balance(rows, columns / self.factors)

    @cached_property
    def _balanced_norm(self) -> float:
        return self.inner._balanced_norm


class RealRows(Derived):
    """The real and the imaginary part of each row in turn: how A acts on real signals."""

    def __init__(self, inner: Operator) -> None:
        super().__init__(inner, real_rows=True)

    def _forward(self, x: Array) -> Array:
        return np.ascontiguousarray(self.inner._forward(x), complex).view(np.float64)

    def _backward(self, y: Array) -> Array:
        return self.inner._backward(np.ascontiguousarray(y).view(complex)).real

    def _columns(self, chosen: Array) -> Array:
        return np.ascontiguousarray(self.inner._columns(chosen).T, complex).view(np.float64).T

    def _column_norms(self) -> Array:
        # The adjoint of a real-linear operator shows only the real parts of its rows.
        return super()._column_norms() if self._real_linear else self.inner._column_norms()

    def _row_norms(self) -> Array:
        # A part that is only rounding error must not be taken for a small row, and magnified.
        return self.inner._row_norms().repeat(2)

    def _balance(self) -> Balance:
        rows, columns = self.inner._balance()
        return Balance(rows if isinstance(rows, float) else rows.repeat(2), columns)
