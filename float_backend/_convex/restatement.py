"""Restates a weighted program as a plain one, and basis pursuit with its rows of one size."""

from functools import cached_property

import numpy as np

from float_backend._arguments import Array
from float_backend._convex.norms import Norm, Variation
from float_backend._operators.adapters import scale_rows
from float_backend._operators.base import Operator
from float_backend._operators.derived import ColumnScaled, Derived
from float_backend._operators.repeated import for_each, single
from float_backend._problem import DOUBLE, SINGLE, norm
from float_backend._span import Span, most_columns


class Restatement:
    """The operator of the plain program, and the maps to it and back. One serves all the problems of a call.

    The plain unknown is weights · x. Entries of weight 0 are free, so their columns are projected out of
    the others and of y, and fitted at the end. So is the mean of each channel, under total variation.
    """

    def __init__(self, whole: Operator, weights: Array | None, even_rows: bool, objective: Norm) -> None:
        A = single(whole)
        self.signals = whole.shape[1] // A.shape[1]
        self.row_weights = A._row_weights if even_rows else None
        plain = A if self.row_weights is None else scale_rows(A, self.row_weights)
        self.weights = weights
        self.free: _Projected | _Centred | None = None
        if isinstance(objective, Variation):
            plain = self.free = _Centred(plain)
        elif weights is not None:
            free = np.flatnonzero(weights == 0)
            if len(free) > most_columns(A):
                raise ValueError(f"weights may hold at most {most_columns(A)} zeros here, got {len(free)}")
            if len(free):
                plain = self.free = _Projected(plain, Span(plain, free))
            self.divisors = np.where(weights > 0, weights, 1.0)
            plain = ColumnScaled(plain, 1 / self.divisors)
        self.A, self.changes_nothing = for_each(whole, lambda _: plain), plain is A

    def _even(self, y: Array) -> Array:
        """With a row for each signal."""
        y = y.reshape(self.signals, -1)
        return y if self.row_weights is None else y * self.row_weights

    def measurements(self, y: Array, negligible: float) -> Array:
        y = self._even(y)
        if self.free is None:
            return y.ravel()
        rest = self.free._reject(y).ravel()
        return rest if norm(rest) > negligible * norm(y.ravel()) else np.zeros_like(rest)

    def plain_signal(self, x: Array) -> Array:
        return x if self.weights is None else x * np.tile(self.weights, self.signals)

    def signal(self, plain: Array, y: Array) -> Array:
        x = plain.reshape(self.signals, -1)
        x = x if self.weights is None else x / self.divisors
        return (x if self.free is None else self.free._completed(x, self._even(y))).ravel()


class _Projected(Derived):
    """A, less its part in the span of some of its columns. Those columns become exactly zero."""

    def __init__(self, inner: Operator, span: Span) -> None:
        super().__init__(inner)
        self.span = span
        self.kept = np.ones(inner.shape[1])
        self.kept[span.support] = 0

    def _reject(self, v: Array) -> Array:
        return self.span.reject(self.span.reject(v.T)).T

    def _completed(self, x: Array, y: Array) -> Array:
        """x, with the free entries that fit y best."""
        x[:, self.span.support] = 0
        x[:, self.span.support] = self.span.solve((y - self.inner._forward(x)).T).T
        return x

    def _forward(self, x: Array) -> Array:
        return self._reject(self.inner._forward(x * self.kept))

    def _backward(self, y: Array) -> Array:
        return np.asarray(self.inner._backward(self._reject(y)) * self.kept)

    def _columns(self, chosen: Array) -> Array:
        block = self.inner._columns(chosen) * self.kept[chosen]
        return self._reject(block.T).T if len(chosen) else block

    def _column_norms(self) -> Array:
        """Those of A, so that a column which is left with only rounding error is not magnified."""
        return np.asarray(self.inner._column_norms() * self.kept)

    @cached_property
    def _row_weights(self) -> None:
        return None


class _Centred(Derived):
    """A, less its part along the measurements of a constant. So A* z has no mean."""

    def __init__(self, inner: Operator) -> None:
        super().__init__(inner)
        N = inner.shape[1]
        flat = inner._forward(np.ones(N))
        typical = inner._forward(np.random.default_rng(0).standard_normal(N))
        rounding = (SINGLE if inner._single_precision else DOUBLE).negligible * norm(typical)
        self.scale = 1 / norm(flat) if norm(flat) > rounding else 0.0  # A may be blind to constants.
        self.direction = flat * self.scale

    def _along(self, v: Array) -> Array:
        return np.asarray(v @ self.direction.conj())[..., None]

    def _less_along(self, v: Array) -> Array:
        return np.asarray(v - self._along(v) * self.direction)

    def _reject(self, v: Array) -> Array:
        return self._less_along(self._less_along(v))

    def _completed(self, x: Array, y: Array) -> Array:
        """x, plus the constants that fit y best."""
        return np.asarray(x + self.scale * self._along(y - self.inner._forward(x)))

    def _forward(self, x: Array) -> Array:
        return self._less_along(self.inner._forward(x))

    def _backward(self, y: Array) -> Array:
        return self.inner._backward(self._reject(y))

    def _column_norms(self) -> Array:
        return self.inner._column_norms()

    @cached_property
    def _row_weights(self) -> None:
        return None
