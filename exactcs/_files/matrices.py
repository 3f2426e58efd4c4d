"""Reading a matrix or a vector from any of the supported files."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, Unpack

import numpy as np

from exactcs._checker.kernel.exports import Export
from exactcs._files.entries.plain_rows import Decimals
from exactcs._files.loading import as_vector, load_table
from exactcs._files.packings import in_shape, names_a_packing
from exactcs._files.saved import frame_of, load_saved
from exactcs._files.source import Flags, Mark, Options, Request, Source, takes_options
from exactcs._files.spelled import Spelled, as_dense, parts
from exactcs._files.text import reading
from exactcs._matrices.convert import as_matrix
from exactcs._matrices.frame import Frame
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_STORED_ENTRIES


@takes_options
def read_matrix(path: PathLike, **options: Unpack[Options]) -> Frame:
    """Read a matrix exactly: a certificate, a saved frame, or any file of docs/files.md.

    A decimal is the rational that it spells, and a formula such as E(3)^2 or 1/Sqrt[2] its exact value.
    Where a file can be read two ways, the error says so, and names the option that settles it.

    `variable` and `index` (from 0) choose among several matrices, and `stack` puts them side by side.
    `skip_rows` passes over the first lines, `max_rows` stops after so many rows, and `columns` picks columns
    by name or by position (from 0). `header` says whether the first line names the columns, and
    `label_columns` how many columns name the rows (`row_labels` is for one). `decimal` is the decimal mark of
    text. With `transpose` the file's rows are the columns, and with `complex_pairs` its numbers are (re, im).
    `shape` is that of a packing. The frame keeps a table's labels as `row_names` and `column_names`.
    """
    with reading(path):
        request = Request("matrix", **options)
        if holds_saved_frame(path):
            return saved_frame(path, request)
        name = as_path(path).name
        table = in_shape(load_table(Source(as_path(path), request)), request, name)
        stored = table.entries
        matrix = stored.to_matrix() if isinstance(stored, Spelled | Decimals) else as_matrix(stored)
        return Frame(matrix.renamed(f"read from {ascii(name)[1:-1]}"), table.row_labels, table.column_labels)


def holds_saved_frame(path: PathLike) -> bool:
    """Whether the file is a certificate or a saved frame, rather than other JSON with a matrix in it."""
    with open(path, "rb") as file:
        start = file.peek(1024)[:1024].translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n")
        if not (start.startswith(b'{"') or b'"format":"exactcs-' in start):
            return False
        last = b""
        while chunk := file.read(2**20).replace(b"\0", b""):
            if any(key in last + chunk for key in (b'"exactcs-', b'"claims"')):
                return True
            last = chunk[-16:]
    return False


def saved_frame(path: PathLike, request: Request, is_rearranged: bool = False) -> Frame:
    if request.changes_a_matrix or is_rearranged:
        raise ExactCSError(
            "a certificate or saved frame is read as it is: the reading options are for other files"
        )
    return frame_of(load_saved(path))


def read_signal(
    path: PathLike, decimal: Mark = None, variable: str | None = None, *, flags: Flags | None = None
) -> dict[int, Any]:
    """One row or one column of numbers, exactly, by position."""
    with reading(path):
        if holds_saved_frame(path):
            raise ExactCSError("this is a saved matrix, where a vector is expected")
        request = Request("vector", MAX_STORED_ENTRIES, variable, decimal=decimal, flags=flags or {})
        table = as_vector(load_table(Source(as_path(path), request)))
        _require_order(table.row_labels or ())
        if not isinstance(stored := table.entries, Spelled):
            return dict(enumerate(as_dense(stored).ravel()))
        numbers = stored.numbers()
        return {j: numbers[k] for j, k in enumerate(stored.dense_codes().ravel().tolist())}


def _require_order(labels: tuple[str, ...]) -> None:
    """A spreadsheet sorts "x10" before "x2", and a signal is taken by position."""
    numbered = [match for label in labels if (match := re.fullmatch(r"([^0-9]*)([0-9]{1,9})", label))]
    if len(numbered) == len(labels) and len({match[1] for match in numbered}) == 1:
        for a, b in pairwise(numbered):
            if int(a[2]) > int(b[2]):
                raise ExactCSError(
                    f"{brief(a[0])} comes before {brief(b[0])}: sort the entries, or delete the labels"
                )


def read_export(path: PathLike, transpose: bool = False) -> Export:
    """A float file as the checker takes it, with each column's non-zero entries exactly.

    Nothing is passed over in a table: no title, label, comment or empty cell.
    """
    with reading(path):
        request, name = Request("export", largest=MAX_STORED_ENTRIES), as_path(path).name
        table = load_table(Source(as_path(path), request))
        stored = (in_shape(table, request, name) if names_a_packing(name) else table).entries
        if isinstance(stored, Spelled):
            pairs = {k: pair for k, pair in enumerate(map(parts, stored.values)) if any(pair)}
            codes = stored.codes.T if transpose else stored.codes
            coded = ({i: pairs[k] for i, k in column if k in pairs} for column in _non_zeros(codes))
            return codes.shape, coded, False
        if stored.ndim != 2 or stored.dtype.kind not in "biufc" or stored.real.dtype.itemsize > 8:
            raise ExactCSError("this is not a matrix of plain numbers")
    stored = stored.T if transpose else stored
    columns = ({i: (z.real, z.imag) for i, z in column} for column in _non_zeros(stored))
    return tuple(stored.shape), columns, stored.real.dtype == np.float32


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
