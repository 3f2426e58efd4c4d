"""Arrays, sparse matrices and other libraries' operators, seen through the solvers' interface."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
from scipy.sparse.linalg import aslinearoperator

from float_backend._arguments import MAX_ENTRIES, Array, as_floats, floats, single_precision
from float_backend._operators.base import Operator, Sparse
from float_backend._operators.bases import Basis
from float_backend._operators.chaining import MatrixOperator, WrappedMatrix, by_parts
from float_backend._operators.derived import InBasis, RowScaled
from float_backend._operators.design import DesignOperator
from float_backend._operators.scaling import Balance
from float_backend._operators.shuffled import ShuffledOperator

_IDENTITY = aslinearoperator(np.eye(1))
_PRODUCT = type(_IDENTITY @ _IDENTITY)


def as_operator(A: Any) -> Operator:
    """`A` as an `Operator`. It may be a matrix, a linear operator, or have an `operator()` method."""
    if callable(getattr(A, "operator", None)):
        A = A.operator()
    if isinstance(A, Operator):
        return A
    if type(A) is _PRODUCT and isinstance(vars(A)["args"][1], Basis):
        return _in_basis(*vars(A)["args"])
    if type(A) in (MatrixOperator, WrappedMatrix):
        A = vars(A)["A"]
    operator = _adapted(A)
    operator._single_precision = single_precision(A)
    return operator


def _in_basis(A: Any, basis: Basis) -> Operator:
    """A Ψ, from a product that SciPy made. If A is B Ψ*, that is B, with all its structure."""
    if type(A) is _PRODUCT and basis._undoes(A.args[1]):
        return as_operator(A.args[0])
    inner = as_operator(A)
    if not isinstance(inner, Dense):
        return basis._following(inner)
    product = Dense(basis._backward(inner.matrix))
    product._single_precision = inner._single_precision
    return product


def _adapted(A: Any) -> Operator:
    foreign = hasattr(A, "matvec")
    if not foreign and not scipy.sparse.issparse(A):
        A = as_floats("A", A)
    if len(A.shape) != 2 or 0 in A.shape:
        raise ValueError(f"A must be a matrix with at least one row and one column, got shape {A.shape}")
    if foreign:
        return Foreign(A)
    if isinstance(A, np.ndarray):
        _check_size(A)
        return Dense(A)
    A = scipy.sparse.csc_array(A, copy=True)
    A.data = as_floats("A", A.data)
    A.sum_duplicates()
    _check_size(A.data)
    return Compressed(A)


def _check_size(entries: Array) -> None:
    flat = entries.ravel("K")
    with np.errstate(all="ignore"):
        if 1e-120 * flat.size <= np.vdot(flat, flat).real <= 1e120:  # One pass settles the usual case.
            return
    floats("A", entries)
    parts = (entries.real, entries.imag) if entries.dtype.kind == "c" else (entries,)
    largest = max(max(part.max(initial=0), -part.min(initial=0)) for part in parts)
    if largest and not 1e-60 <= largest <= 1e60:  # The Dantzig selector works with fourth powers.
        raise ValueError(f"A must have its largest entry between 1e-60 and 1e60 in size, got {largest}")


class _ByParts(Operator):
    def _apply(self, product: Callable[[Array], Array], v: Array) -> Array:
        return product(v) if self.dtype.kind == "c" else by_parts(product, v)


class _Stored(_ByParts):
    def _balance(self) -> Balance:
        weights = self._column_weights
        return Balance(columns=weights if isinstance(weights, float) else np.where(weights > 0, weights, 1.0))


class Dense(_Stored):
    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix if matrix.flags.forc else matrix.copy()
        super().__init__(matrix.dtype, matrix.shape)

    def _forward(self, x: Array) -> Array:
        return self._apply(lambda v: v @ self.matrix.T, x)

    def _backward(self, y: Array) -> Array:
        return self._apply(lambda v: (v.conj() @ self.matrix).conj(), y)

    def _columns(self, chosen: Array) -> Array:
        return self.matrix[:, chosen]

    def _column(self, j: int) -> Array:
        return self.matrix[:, j].copy()

    def _combine(self, chosen: Array, values: Array) -> Array:
        if len(chosen) * (4 if self.matrix.flags.f_contiguous else 32) > self.shape[1]:
            return super()._combine(chosen, values)
        return np.asarray(self.matrix[:, chosen] @ values)

    def _product_cost(self) -> float:
        return 5e3 + self._arithmetic_cost(self.matrix.size, self.matrix.dtype)

    @staticmethod
    def _arithmetic_cost(entries: int, dtype: np.dtype[Any]) -> float:
        """The part of a product's cost that grows with the matrix."""
        return entries * dtype.itemsize / 32

    def _norms(self, subscripts: str) -> Array:
        parts = (self.matrix.real, self.matrix.imag) if self.dtype.kind == "c" else (self.matrix,)
        return np.asarray(np.sqrt(sum(np.einsum(subscripts, part, part) for part in parts)))

    def _column_norms(self) -> Array:
        return self._norms("ij,ij->j")

    def _row_norms(self) -> Array:
        return self._norms("ij,ij->i")


class Compressed(_Stored):
    def __init__(self, matrix: Sparse) -> None:
        self.matrix, self.transposed = matrix, matrix.T
        super().__init__(matrix.dtype, matrix.shape)

    def _forward(self, x: Array) -> Array:
        return self._apply(lambda v: (self.matrix @ v.T).T, x)

    def _backward(self, y: Array) -> Array:
        return self._apply(lambda v: (self.transposed @ v.T.conj()).T.conj(), y)

    def _sparse_columns(self, chosen: Array) -> Sparse:
        return self.matrix[:, chosen]

    def _columns(self, chosen: Array) -> Array:
        return self.matrix[:, chosen].toarray()

    def _column(self, j: int) -> Array:
        column, stored = np.zeros(self.shape[0], self.dtype), slice(*self.matrix.indptr[j : j + 2])
        column[self.matrix.indices[stored]] = self.matrix.data[stored]
        return column

    def _product_cost(self) -> float:
        return 2e4 + self.matrix.data.nbytes / 4

    def _column_weight(self) -> int:
        return max(1, self.matrix.nnz // self.matrix.shape[1])

    def _column_norms(self) -> Array:
        columns = np.repeat(np.arange(self.shape[1]), np.diff(self.matrix.indptr))
        return np.sqrt(np.bincount(columns, np.abs(self.matrix.data) ** 2, self.shape[1]))

    def _row_norms(self) -> Array:
        return np.sqrt(np.bincount(self.matrix.indices, np.abs(self.matrix.data) ** 2, self.shape[0]))


def _random(rng: np.random.Generator, length: int, dtype: np.dtype[Any]) -> Array:
    """Parts of mean 0 and variance 1. Uniform numbers are quicker to draw than normal ones."""
    return rng.uniform(-(3**0.5), 3**0.5, length * dtype.itemsize // 8).view(dtype)


class Foreign(_ByParts):
    """An operator known only by its `matvec` and `rmatvec`."""

    _cheap_columns = False

    def __init__(self, operator: Any) -> None:
        if not hasattr(operator, "rmatvec"):
            raise TypeError(f"A must have rmatvec as well as matvec, got a {type(operator).__name__}")
        self.wrapped = operator
        self.known: dict[int, Array] = {}
        # A declared dtype may be missing, or real although the products are not.
        complex_ = np.dtype(getattr(operator, "dtype", None)).kind == "c" or np.iscomplexobj(
            operator.matvec(np.ones(operator.shape[1]))
        )
        super().__init__(np.complex128 if complex_ else np.float64, operator.shape)
        self._real_linear = not (getattr(operator, "clinear", True) and self._linear_over_its_field())
        with suppress(TypeError):  # An adjoint that is missing is reported when a solver needs it.
            self._adjoint_fault = self._test_adjoint()

    def _test_adjoint(self) -> str | None:
        """Compare Re⟨A x, y⟩ with Re⟨x, A* y⟩, for one random pair of the kind that the solvers use.

        Both norms are about the Frobenius norm of A, and the difference about that of the adjoint's error.
        The tolerance leaves room for an operator that works in single precision without saying so.
        """
        rng, (n, N) = np.random.default_rng(1), self.shape
        x = _random(rng, N, np.dtype(float) if self._real_linear else self.dtype)
        y = _random(rng, n, self.dtype)
        image, preimage = self._forward(x), self._backward(y)
        left, right = float(np.vdot(image, y).real), float(np.vdot(x, preimage).real)
        tolerance = 1e-3 if single_precision(self.wrapped) else 1e-5
        if abs(left - right) <= tolerance * max(map(scipy.linalg.norm, (image, preimage))):
            return None
        return (
            f"A's rmatvec is not the adjoint of its matvec: for random x and y, <A x, y> is {left:.6g} but "
            f"<x, rmatvec(y)> is {right:.6g}. It must be the conjugate transpose, which the inverse is only "
            'for an orthonormal transform, such as an FFT with norm="ortho"'
        )

    def _linear_over_its_field(self) -> bool:
        """Whether a real operator has a real adjoint, and a complex one commutes with i both ways."""
        rng, (n, N) = np.random.default_rng(0), self.shape
        if self.dtype.kind != "c":
            try:
                image = np.asarray(self.wrapped.rmatvec(rng.standard_normal(n)))
            except NotImplementedError:  # A caller's own solver may need no adjoint.
                return True
            return not image.imag.any()
        for product, length in (self._adjoint_product, n), (self.wrapped.matvec, N):
            v = rng.standard_normal(2 * length).view(complex)
            try:
                with warnings.catch_warnings(action="ignore", category=np.exceptions.ComplexWarning):
                    plain, turned = np.ravel(product(v.copy())) * 1j, np.ravel(product(1j * v))
            except (TypeError, ValueError):  # It refuses complex vectors, as a real FFT does.
                return False
            if np.linalg.norm(turned - plain) > 1e-5 * np.linalg.norm(plain):
                return False
        return True

    def _adjoint_product(self, y: Array) -> Any:
        try:
            return self.wrapped.rmatvec(y)
        except NotImplementedError as error:
            raise TypeError("A must define its adjoint, rmatvec, but does not") from error

    @staticmethod
    def _each(product: Callable[[Array], Array], vectors: Array, dtype: np.dtype[Any]) -> Array:
        rows = [np.ravel(product(v.astype(dtype))) for v in vectors.reshape(-1, vectors.shape[-1])]
        return floats("the products of A", rows).reshape(*vectors.shape[:-1], -1)

    def _forward(self, x: Array) -> Array:
        if self._real_linear:
            return self._each(self.wrapped.matvec, x, x.dtype)
        return self._apply(lambda v: self._each(self.wrapped.matvec, v, self.dtype), x)

    def _backward(self, y: Array) -> Array:
        if self._real_linear:  # The adjoint of its restriction to real signals.
            return self._each(self._adjoint_product, y if self.dtype.kind == "c" else y.real, self.dtype).real
        return self._apply(lambda v: self._each(self._adjoint_product, v, self.dtype), y)

    def _column(self, j: int) -> Array:
        if j not in self.known:
            if len(self.known) * self.shape[0] > MAX_ENTRIES // 16:
                self.known.clear()
            self.known[j] = self._combine(np.array([j]), np.ones(1))
        return self.known[j].copy()

    def _columns(self, chosen: Array) -> Array:
        return np.array([self._column(j) for j in chosen.tolist()], self.dtype).reshape(-1, self.shape[0]).T


def scale_rows(A: Operator, weights: Array) -> Operator:
    """diag(weights) A, with the structure of A where it can be kept."""
    if isinstance(A, DesignOperator):
        return A._with_rows_scaled(weights)
    if isinstance(A, ShuffledOperator):
        return ShuffledOperator(scale_rows(A._base, weights), A._order, A._signs)
    if isinstance(A, InBasis):
        return InBasis(scale_rows(A.inner, weights), A.basis)
    if isinstance(A, Dense):
        return Dense(A.matrix * weights[:, None])
    if isinstance(A, Compressed):
        return Compressed(scipy.sparse.csc_array(A.matrix.multiply(weights[:, None])))
    return RowScaled(A, weights)
