"""Reading a matrix or a vector from any of the supported files."""

from collections.abc import Iterator
from math import prod
from typing import Any, Unpack

import numpy as np

from exactcs._files.loading import Decimals, load_numbers
from exactcs._files.packings import names_a_packing, unfold
from exactcs._files.saved import frame_of, is_saved, load_saved
from exactcs._files.source import Mark, Options, Request, Source, takes_options
from exactcs._files.spelled import Spelled, parts
from exactcs._files.text import reading
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.frame import Frame
from exactcs._support.arrays import Array
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError
from exactcs._support.limits import MAX_STORED_ENTRIES
from exactcs.checker import Export


@takes_options
def read_matrix(path: PathLike, **options: Unpack[Options]) -> Frame:
    """Read a matrix exactly: a certificate, a saved frame, or any file of docs/files.md.

    A decimal is the rational that it spells, and a formula such as E(3)^2 or 1/Sqrt[2] its exact value.
    Where a file can be read two ways, the error says so, and names the option that settles it.

    `variable` and `index` (from 0) choose among several matrices, and `stack` puts them side by side.
    `skip_rows` passes over the first lines, and `max_rows` stops after so many rows. `header` says whether
    the first line names the columns, and `label_columns` how many columns name the rows (`row_labels` is
    for one). `decimal` is the decimal mark of text. With `transpose` the file's rows are the columns, and
    with `complex_pairs` its numbers are (re, im). `shape` is that of a packing.
    """
    with reading(path):
        request = Request("matrix", **options)
        if holds_saved_frame(path):
            return _saved_frame(path, request)
        name, shape = as_path(path).name, request.shape
        stored = load_numbers(Source(as_path(path), request))
        is_column = isinstance(stored, Spelled) and stored.shape[1] == 1 and stored.shape[0] > 1
        is_bare = is_column and not stored.states_shape and (names_a_packing(name) or not request.transpose)
        if is_column and (shape or is_bare):
            stored = unfold(stored, shape, name)
        stored = stored.transpose() if request.transpose else stored
        matrix = stored.to_matrix() if isinstance(stored, Spelled | Decimals) else as_matrix(stored)
        return Frame(matrix.renamed(f"read from {ascii(name)[1:-1]}"))


def holds_saved_frame(path: PathLike) -> bool:
    """Whether the file is a certificate or a saved frame, rather than other JSON with a matrix in it."""
    if not is_saved(path):
        return False
    with open(path, "rb") as file:
        last = b""
        while chunk := file.read(2**20).replace(b"\0", b""):
            if any(key in last + chunk for key in (b'"exactcs-', b'"claims"')):
                return True
            last = chunk[-16:]
    return False


def _saved_frame(path: PathLike, request: Request) -> Frame:
    if request.changes_a_matrix:
        raise ExactCSError(
            "a certificate or saved frame is read as it is: the reading options are for other files"
        )
    return frame_of(load_saved(path))


def read_signal(path: PathLike, decimal: Mark = None, variable: str | None = None) -> dict[int, Any]:
    """One row or one column of numbers, exactly, by position."""
    with reading(path):
        stored = _vector(path, decimal, variable)
        if not isinstance(stored, Spelled):
            return dict(enumerate(stored.ravel()))
        numbers = [*stored.numbers(), 0]
        return {j: numbers[k] for j, k in enumerate(stored.table()[1].ravel().tolist())}


def read_measurements(path: PathLike, decimal: Mark = None, variable: str | None = None) -> Array:
    """One row or one column of numbers, as floats."""
    with reading(path):
        stored = _vector(path, decimal, variable, "; for several signals, give --signals")
        return np.ravel(stored.to_floats().toarray() if isinstance(stored, Spelled) else stored)


def read_measurement_columns(path: PathLike, count: int, decimal: Mark, variable: str | None) -> Array:
    """The floats of so many signals, in a column each. The file may have a row for each instead."""
    with reading(path):
        request = Request("matrix", MAX_STORED_ENTRIES, variable, decimal=decimal, row_labels=False)
        stored = load_numbers(Source(as_path(path), request))
        if len(stored.shape) != 2 or count not in stored.shape:
            raise ExactCSError(f"expected {count} columns or {count} rows, not shape {stored.shape}")
        floats = _for_a_solver(stored)
    table = np.asarray(floats.toarray() if hasattr(floats, "toarray") else floats)
    return table if table.shape[1] == count else table.T


def _vector(path: PathLike, decimal: Mark, variable: str | None, advice: str = "") -> Any:
    if holds_saved_frame(path):
        raise ExactCSError("this is a saved matrix, where a vector is expected")
    request = Request("vector", MAX_STORED_ENTRIES, variable, decimal=decimal, header=False)
    stored = load_numbers(Source(as_path(path), request))
    if len(stored.shape) not in (1, 2) or max(stored.shape) != prod(stored.shape):
        is_in_doubt = isinstance(stored, Spelled) and stored.shape[1:] == (2,)
        hint = "; if the commas are decimal marks, give --decimal ," if is_in_doubt else ""
        raise ExactCSError(
            f"expected one row or one column of numbers, not shape {stored.shape}{hint}{advice}"
        )
    return stored.toarray() if hasattr(stored, "toarray") else stored


def read_operator(path: PathLike, **options: Unpack[Options]) -> Any:
    """A matrix for a solver: the fast operator of a saved frame, or the file's floats."""
    with reading(path):
        request = Request("matrix", MAX_STORED_ENTRIES, **options)
        if holds_saved_frame(path):
            return _saved_frame(path, request).operator()
        name, shape = as_path(path).name, request.shape
        stored = load_numbers(Source(as_path(path), request))
        if stored.shape[1:] in ((), (1,)):
            if not (isinstance(stored, Spelled) and (shape or names_a_packing(name))):
                raise ExactCSError("this is a vector, where the matrix is expected: the matrix comes first")
            stored = unfold(stored, shape, name)
        return _for_a_solver(stored.transpose() if request.transpose else stored)


def _for_a_solver(stored: Any) -> Any:
    """Floats, which are dense unless most of them are zeros."""
    from scipy import sparse

    if isinstance(stored, np.ndarray):
        return stored
    matrix = stored.to_floats() if isinstance(stored, Spelled | Decimals) else stored
    if isinstance(matrix, np.ndarray):
        return matrix if 8 * np.count_nonzero(matrix) > matrix.size else sparse.csc_array(matrix)
    return matrix.toarray() if 8 * matrix.nnz > prod(matrix.shape) else sparse.csc_array(matrix)


def read_export(path: PathLike) -> Export:
    """A float file as the checker takes it: the shape, and each column's non-zero entries, exactly.

    Nothing is passed over in a table: no title, label, comment or empty cell.
    """
    with reading(path):
        stored = load_numbers(Source(as_path(path), Request("export", largest=MAX_STORED_ENTRIES)))
        if isinstance(stored, Spelled):
            if stored.shape[1] == 1 and names_a_packing(as_path(path).name):
                stored = unfold(stored, None, as_path(path).name)
            return stored.shape, _spelled_columns(stored)
        if stored.ndim != 2 or stored.dtype.kind not in "biufc" or stored.real.dtype.itemsize > 8:
            raise ExactCSError("this is not a matrix of plain numbers")
    return tuple(stored.shape), ({i: (z.real, z.imag) for i, z in column} for column in _non_zeros(stored))


def _spelled_columns(stored: Spelled) -> Iterator[dict[int, tuple[Any, Any]]]:
    from scipy import sparse

    pairs = list(map(parts, stored.values))
    codes = np.array([k if any(pair) else 0 for k, pair in enumerate(pairs, 1)], dtype=np.int64)
    matrix = sparse.csc_array((codes[stored.index], (stored.rows, stored.columns)), shape=stored.shape)
    return ({i: pairs[k - 1] for i, k in column} for column in _non_zeros(matrix))


def _non_zeros(matrix: Any) -> Iterator[list[tuple[int, Any]]]:
    """The rows and values in each column."""
    if not isinstance(matrix, np.ndarray):
        matrix = matrix.tocsc()
        matrix.sum_duplicates()
    for j in range(matrix.shape[1]):
        if isinstance(matrix, np.ndarray):
            rows = np.flatnonzero(matrix[:, j])
            values = matrix[rows, j]
        else:
            span = slice(matrix.indptr[j], matrix.indptr[j + 1])
            rows, values = matrix.indices[span], matrix.data[span]
        yield [(i, z) for i, z in zip(rows.tolist(), values.tolist(), strict=True) if z]
