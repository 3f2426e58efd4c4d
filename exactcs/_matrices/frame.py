"""The exact matrix that users hold."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from exactcs._matrices.gram.exact import exact_gram
from exactcs._matrices.gram.naimark import naimark_complement
from exactcs._matrices.matrix import Matrix, common_scale
from exactcs._matrices.scaled import with_unit_columns
from exactcs._matrices.selection import chosen_columns, selected
from exactcs._support.limits import within_storage
from exactcs._support.terminal import printable

if TYPE_CHECKING:
    import sympy
    from scipy.sparse import csc_array
    from scipy.sparse.linalg import LinearOperator

MAX_SYMPY_ENTRIES = 2**22


@dataclass(frozen=True, eq=False, repr=False)
class Frame:
    """An exact, immutable matrix. It comes from a construction, from `as_frame` or from `read_matrix`.

    Each entry is an algebraic number. A float export has every entry within 2^-50 of the true one,
    relatively, and keeps zeros exact: an entry is a product of at most three factors, each rounded once.

    A frame from `from_gram`, and many from `etf`, is known by its Gram matrix alone. It has no exact entries,
    and its float export has every inner product within 2^-49 of the true one, relative to the two norms.
    That also holds of an ETF that is only proved to exist, whose Gram matrix is not known exactly either.

    `row_names` and `column_names` are the labels of the table that it was read from, or None. They are saved
    with it, so that measurements can be matched to rows by name. No claim depends on them.
    """

    _matrix: Matrix
    row_names: tuple[str, ...] | None = None
    column_names: tuple[str, ...] | None = None

    @property
    def name(self) -> str:
        """How the matrix was made."""
        return self._matrix.name

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._matrix.shape

    @property
    def is_real(self) -> bool:
        """Whether it is held as a real matrix, so that its exports are float64."""
        return self._matrix.is_real

    def realify(self) -> Frame:
        """The real form of twice the shape: each a + ib becomes [[a, b], [-b, a]] (BCHO Lemma 3)."""
        return Frame(self._matrix.realify())

    def normalize_rows(self) -> Frame:
        """The matrix with rows of norm 1. A design frame becomes tight (BO Lemma 8)."""
        return replace(self, _matrix=self._matrix.normalize_rows())

    def normalize_columns(self) -> Frame:
        """The matrix with columns of norm 1."""
        return replace(self, _matrix=with_unit_columns(self._matrix))

    def as_integers(self) -> Frame:
        """The matrix without the factor that all its entries share, such as the 1/√rows on signs.

        Its entries are integers or Gaussian integers, and any other matrix is refused. It has the same
        coherence and recovers the same signals. Norms, RIP constants and errors with noise do change.
        """
        if common_scale(self._matrix) == 1:
            return self
        return replace(self, _matrix=self._matrix.unscaled().renamed(f"{self.name}, as integers"))

    def naimark_complement(self) -> Frame:
        """For a tight n × N frame with A·A* = aI, the (N - n) × N frame whose Gram matrix is aI - A*A.

        If the columns have equal norms, it is scaled to unit columns. That of an ETF is an ETF. Unless it is
        harmonic, it is known by its Gram matrix alone.
        """
        return Frame(naimark_complement(self._matrix))

    def __getitem__(self, key: tuple[slice, Any]) -> Frame:
        """`frame[:, columns]` is the exact frame of those columns, which are given as for a NumPy array.

        Of a frame that is known by its Gram matrix, it has as many rows as those columns have rank.
        """
        columns = chosen_columns(key, self.shape[1])
        matrix = selected(self._matrix, columns)
        column_names = self.column_names and tuple(self.column_names[j] for j in columns)
        return Frame(matrix, self.row_names if matrix.shape[0] == self.shape[0] else None, column_names)

    __iter__ = None  # or Python would iterate by `__getitem__`

    def to_numpy(self) -> NDArray[Any]:
        """A dense array of float64 or complex128."""
        return self._matrix.to_numpy()

    def to_scipy(self) -> csc_array[Any]:
        """A sparse array in compressed-column form."""
        return self._matrix.to_scipy()

    def operator(self) -> LinearOperator[Any]:
        """A SciPy `LinearOperator`. That of a design or harmonic frame never stores the entries."""
        return self._matrix.operator()

    def to_sympy(self) -> sympy.Matrix:
        """The exact entries, as a SymPy `Matrix`."""
        within_storage(self.shape[0] * self.shape[1], "a SymPy matrix", MAX_SYMPY_ENTRIES)
        return self._matrix.to_sympy()

    def gram_matrix(self) -> sympy.Matrix:
        """The exact inner products A*A, as a SymPy `Matrix`. Even a frame without exact entries has them."""
        return exact_gram(self._matrix).to_sympy()

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.to_numpy(), dtype=dtype)

    def __repr__(self) -> str:
        field = "real" if self.is_real else "complex"
        return printable(f"<{self.shape[0]}×{self.shape[1]} {field} frame: {self.name}>")


def matrix_of(frame: Frame) -> Matrix:
    """The one way in, for the stages."""
    return frame._matrix
