"""One matrix for several signals."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from float_backend._arguments import Array
from float_backend._operators.adapters import Dense
from float_backend._operators.base import Operator
from float_backend._operators.scaling import Balance


class Repeated(Operator):
    """diag(A, …, A), which measures signals that lie end to end."""

    def __init__(self, inner: Operator, count: int) -> None:
        self.inner, self.count = inner, count
        self._single_precision, self._real_linear = inner._single_precision, inner._real_linear
        self._cheap_columns, self._adjoint_fault = inner._cheap_columns, inner._adjoint_fault
        super().__init__(inner.dtype, (count * inner.shape[0], count * inner.shape[1]))

    def _forward(self, x: Array) -> Array:
        return self.inner._forward(x.reshape(-1, self.inner.shape[1])).reshape(*x.shape[:-1], -1)

    def _backward(self, y: Array) -> Array:
        return self.inner._backward(y.reshape(-1, self.inner.shape[0])).reshape(*y.shape[:-1], -1)

    def _combine(self, chosen: Array, values: Array) -> Array:
        signals, columns = np.divmod(chosen, self.inner.shape[1])
        used, places = np.unique(columns, return_inverse=True)
        if not isinstance(self.inner, Dense) or 8 * len(used) > self.inner.shape[1]:
            return super()._combine(chosen, values)
        x = np.zeros((self.count, len(used)), values.dtype)
        x[signals, places] = values
        return np.asarray(x @ self.inner._columns(used).T).ravel()

    def _column_norms(self) -> Array:
        return np.tile(self.inner._column_norms(), self.count)

    def _row_norms(self) -> Array:
        return np.tile(self.inner._row_norms(), self.count)

    def _product_cost(self) -> float:
        return self.count * self.inner._product_cost()

    def _balance(self) -> Balance:
        factors = self.inner._balance()
        return Balance(*(each if isinstance(each, float) else np.tile(each, self.count) for each in factors))

    @cached_property
    def _balanced_norm(self) -> float:
        return self.inner._balanced_norm


def single(A: Operator) -> Operator:
    """What measures one signal."""
    return A.inner if isinstance(A, Repeated) else A


def for_each(A: Operator, change: Callable[[Operator], Operator]) -> Operator:
    """A, with what measures each signal changed. The repetition stays outermost, where solvers can see it."""
    return Repeated(change(A.inner), A.count) if isinstance(A, Repeated) else change(A)
