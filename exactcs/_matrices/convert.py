"""Arrays, sparse matrices and nested lists as the exact matrices that they are."""

import sys
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from os import PathLike
from typing import Any, Protocol, TypeAlias

import numpy as np

from exactcs._designs.design import Design
from exactcs._designs.hadamard.matrix import Hadamard
from exactcs._matrices.entries.matrix import EntriesMatrix, from_palette
from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.frame import Frame, matrix_of
from exactcs._matrices.from_values import from_values
from exactcs._matrices.matrix import Matrix
from exactcs._matrices.sparse.matrix import sparse_matrix
from exactcs._numbers.algebraic import Exact
from exactcs._numbers.cyclotomic import Cyclotomic, exact, gaussian, root_of_unity
from exactcs._numbers.from_sympy import read_sympy
from exactcs._numbers.integer_arrays import binary_places, compact, python_integers
from exactcs._support.arguments import listed
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_EXACT_NUMBERS, within_storage

MAX_DECIMAL_EXPONENT = 1000


class Shaped(Protocol):
    """A NumPy, SciPy or SymPy matrix, or any array that converts to one."""

    @property
    def shape(self) -> tuple[int, ...]: ...


MatrixLike: TypeAlias = Frame | Hadamard | Shaped | Iterable[Iterable[object]]


def as_frame(matrix: MatrixLike) -> Frame:
    """A matrix as an exact `Frame`: an array, a sparse or SymPy matrix, nested lists or a `Hadamard`.

    A float is the binary fraction that it stores. Entries may also be integers, `Fraction`, `Decimal`,
    `Cyclotomic`, and algebraic numbers in SymPy: roots of unity, radicals, `CRootOf`, and sums and
    products of these.

    >>> as_frame([[3, 0], [4, 1]]).normalize_columns().to_sympy()
    Matrix([
    [3/5, 0],
    [4/5, 1]])
    """
    return matrix if isinstance(matrix, Frame) else Frame(as_matrix(matrix))


def as_matrix(matrix: Any) -> Matrix:
    if isinstance(matrix, Frame):
        return matrix_of(matrix)
    if isinstance(matrix, Hadamard):
        return from_palette(
            [root_of_unity(matrix.root_order, e) for e in range(matrix.root_order)], matrix.exponents
        )
    if isinstance(matrix, Design | str | PathLike) or hasattr(matrix, "matvec"):
        advice = "an operator has no exact entries: give the frame or the array that it came from"
        if not hasattr(matrix, "matvec"):
            advice = (
                "design_frame builds one on a design"
                if isinstance(matrix, Design)
                else "read_matrix reads a file"
            )
        raise ExactCSError(f"{brief(matrix)} is not a matrix; {advice}")
    if np.ma.isMaskedArray(matrix) and np.ma.is_masked(matrix):
        raise ExactCSError("the array has masked entries, which have no value")
    if (kept_sparse := sparse_matrix(matrix)) is not None:
        return kept_sparse
    if hasattr(matrix, "shape"):
        require_shape(tuple(matrix.shape))
    if hasattr(matrix, "toarray"):
        matrix = matrix.toarray()
    elif hasattr(matrix, "is_Matrix"):
        matrix = matrix.tolist()
    if hasattr(matrix, "__array__"):
        array = np.asarray(matrix)
        if array.dtype.kind in "biu":
            return _from_integers(array)
        if array.dtype.kind in "fc" and np.finfo(array.dtype).nmant <= 52:
            return _from_floats(array)
        matrix = array
    rows = [_in_order(f"row {i}", row) for i, row in enumerate(_in_order("a matrix", matrix))]
    require_shape((len(rows), len(rows[0]) if rows else 0))
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ExactCSError(f"row {i} has {len(row)} entries, but row 0 has {len(rows[0])}")
    kinds = {kind for row in rows for kind in map(type, row)}
    if kinds <= {float, complex}:
        return _from_floats(np.array(rows))
    return _from_integers(np.array(rows, dtype=object)) if kinds == {int} else _from_rows(rows)


def _in_order(name: str, values: Any) -> list[Any]:
    if isinstance(values, Mapping | Set):
        raise ExactCSError(f"{name} must be a sequence, not a {type(values).__name__}")
    return listed(name, values)


def require_shape(shape: tuple[int, ...]) -> None:
    """Refuse a shape that is not that of a matrix within the limit."""
    if len(shape) != 2 or min(shape) < 1:
        raise ExactCSError(f"a matrix needs two dimensions, each at least 1, but the shape is {shape}")
    within_storage(int(shape[0]) * int(shape[1]), f"a {shape[0]}×{shape[1]} matrix", MAX_EXACT_NUMBERS)


def _from_integers(array: Array) -> EntriesMatrix:
    planes = compact(array[None].copy())
    planes = planes if planes.dtype == np.int64 and planes.min() > -(2**62) else python_integers(planes)
    return EntriesMatrix(Planes(planes, 1), (Fraction(1),) * array.shape[0], (Fraction(1),) * array.shape[1])


def from_scaled_integers(integers: Array, denominators: Sequence[int]) -> EntriesMatrix:
    """Each column of Python integers over its own denominator. The array is taken, and not copied."""
    scale = {denominator: Fraction(1, denominator**2) for denominator in set(denominators)}
    planes = Planes(np.ascontiguousarray(compact(integers[None])), 1)
    return EntriesMatrix(planes, (Fraction(1),) * len(integers), tuple(map(scale.__getitem__, denominators)))


def _from_floats(array: Array) -> Matrix:
    """Each column is multiplied by the least power of 2 that makes it integral."""
    if not np.isfinite(array).all():
        i, j = np.argwhere(~np.isfinite(array))[0]
        raise ExactCSError(f"entry ({i}, {j}) is {array[i, j]}, which is not a finite number")
    parts = (array.real, array.imag) if array.dtype.kind == "c" and array.imag.any() else (array.real,)
    planes = np.array(parts, dtype=float)
    shifts, tops = np.zeros((2, array.shape[1]), dtype=np.int64)
    flat = planes.reshape(-1, array.shape[1])
    for chunk in np.array_split(flat, min(len(flat), flat.size // 2**18 + 1)):
        shifts = np.maximum(shifts, binary_places(chunk).max(axis=0))
        tops = np.maximum(tops, np.frexp(abs(chunk).max(axis=0))[1])
    if (shifts + tops).max() > 1000:
        return _from_rows(array.tolist())
    scale = {int(shift): Fraction(1, 4 ** int(shift)) for shift in np.unique(shifts)}
    planes *= np.ldexp(1.0, shifts)
    rows, columns = (Fraction(1),) * len(array), tuple(map(scale.__getitem__, shifts.tolist()))
    return EntriesMatrix(Planes(compact(planes), 4 if len(planes) == 2 else 1), rows, columns)


def _from_rows(rows: Sequence[Sequence[Any]]) -> Matrix:
    return from_values(*read_entries(rows))


def read_entries(rows: Sequence[Sequence[Any]]) -> tuple[list[Exact], Array]:
    """The values, and a table of which one stands where."""
    values: list[Exact] = []
    position: dict[int, int] = {}  # by identity, which spares most conversions and confuses no two values
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            if id(entry) not in position:
                position[id(entry)] = len(values)
                try:
                    values.append(read_number(entry))
                except ExactCSError as error:
                    raise ExactCSError(f"entry ({i}, {j}): {error}") from None
    return values, np.array([[position[id(entry)] for entry in row] for row in rows])


def read_number(value: Any) -> Exact:
    """A user's number, exactly."""
    if "sympy" in sys.modules and isinstance(value, sys.modules["sympy"].Basic):
        return read_sympy(value)
    if isinstance(value, Cyclotomic | Rational):
        return exact(value)
    if isinstance(value, complex | np.complexfloating):
        return gaussian(_fraction(value.real), _fraction(value.imag))
    return exact(_fraction(value))


def _fraction(value: Any) -> Fraction:
    if isinstance(value, np.bool_):
        return Fraction(int(value))
    if not isinstance(value, float | np.floating | Decimal):
        raise ExactCSError(f"{brief(value)} is not a number")
    if not (value.is_finite() if isinstance(value, Decimal) else np.isfinite(value)):
        raise ExactCSError(f"{value} is not a finite number")
    if isinstance(value, Decimal) and abs(value.adjusted()) > MAX_DECIMAL_EXPONENT:
        raise ExactCSError(f"{brief(value)} has an exponent beyond ±{MAX_DECIMAL_EXPONENT}")
    return Fraction(*value.as_integer_ratio())
