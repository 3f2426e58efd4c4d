"""SciPy operators that can also be multiplied by those of other libraries, such as PyLops."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from float_backend._arguments import Array, double, require_unmasked

if TYPE_CHECKING:
    AnyOperator: TypeAlias = LinearOperator[Any]
    WrappedMatrix = AnyOperator
else:
    AnyOperator, WrappedMatrix = LinearOperator, type(aslinearoperator(np.eye(1)))


class Chaining(AnyOperator):
    def dot(self, x: Any) -> Any:
        """As in SciPy, except that x may be any operator that has `matvec` and `rmatvec`."""
        if hasattr(x, "matvec") and not isinstance(x, LinearOperator):
            return _Chain(self, x)
        require_unmasked("x", x)
        return super().dot(x)


class MatrixOperator(Chaining, WrappedMatrix):
    """What `aslinearoperator` makes of a dense or sparse matrix."""

    if TYPE_CHECKING:

        def __init__(self, matrix: Any) -> None: ...


class _Chain(Chaining):
    """The solvers take it as a foreign operator, and so test it as a whole."""

    def __init__(self, outer: AnyOperator, inner: Any) -> None:
        if outer.shape[1] != inner.shape[0]:
            raise ValueError(f"cannot multiply operators of the shapes {outer.shape} and {inner.shape}")
        self.outer, self.inner = outer, inner
        self.clinear = getattr(outer, "clinear", True) and getattr(inner, "clinear", True)
        dtype = np.dtype(getattr(inner, "dtype", None))
        self._is_real_matrix = dtype.kind != "c" and getattr(inner, "clinear", True)
        shape = outer.shape[0], inner.shape[1]
        super().__init__(np.promote_types(outer.dtype, dtype), shape)  # type: ignore[call-arg]

    def _through(self, product: Callable[[Array], Array], v: Array) -> Array:
        return by_parts(product, v) if self._is_real_matrix else product(v)

    def _matvec(self, x: Array) -> Array:
        def forward(v: Array) -> Array:
            return self.outer.matvec(self._through(self.inner.matvec, v))

        return np.apply_along_axis(forward, -1, row_vectors(x, self.shape[1]))

    def _rmatvec(self, y: Array) -> Array:
        def backward(v: Array) -> Array:
            return self._through(self.inner.rmatvec, self.outer.rmatvec(v))

        return np.apply_along_axis(backward, -1, row_vectors(y, self.shape[0]))


def by_parts(product: Callable[[Array], Array], v: Array) -> Array:
    """Gives a real matrix only real vectors: it is then neither copied nor able to drop imaginary parts."""
    return product(v.real.copy()) + 1j * product(v.imag.copy()) if v.dtype.kind == "c" else product(v)


def row_vectors(v: Array, length: int) -> Array:
    """What SciPy passes to `_matvec`: a column, a vector, or from SciPy 1.18 any array of row vectors."""
    return double(v).ravel() if v.shape == (length, 1) else double(v)
