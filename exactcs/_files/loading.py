"""From what a format stores to one table of numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from math import prod
from typing import Any

import numpy as np

from exactcs._files.entries.plain_rows import Decimals, as_decimals
from exactcs._files.formats import variables_in
from exactcs._files.grids import Grid, Line, Table, complex_cell, require_rectangle
from exactcs._files.source import AmbiguousError, Request, Source
from exactcs._files.spelled import Spelled, as_dense, parts, spell_rows
from exactcs._files.tables.doubts import refuse_runs_of_bits, unpacked
from exactcs._files.tables.finding import find_table, sections
from exactcs._files.tables.sheets import positions
from exactcs._files.text import log
from exactcs._files.variables import Stored, choose, pick
from exactcs._matrices.convert import require_shape
from exactcs._support.errors import ExactCSError

_OTHER_WAYS = (
    ", put them side by side with stack=True (--stack), "
    "or for (re, im) pairs give complex_pairs=True (--complex-pairs)"
)


def load_table(source: Source) -> Table:
    """Its entries are a `Spelled`, a `Decimals`, an array or a sparse array."""
    request = source.request
    if not request.stack:
        return table_of(one_page(source), source)
    tables = [table_of(page, source) for page in _pages(source)]
    labels = {table.row_labels for table in tables}
    return Table(_stacked([table.entries for table in tables]), labels.pop() if len(labels) == 1 else None)


def one_page(source: Source) -> Stored:
    if len(pages := _pages(source)) > 1 and source.request.wanted in ("vector", "export"):
        raise ExactCSError(f"the file holds {len(pages)} arrays, where just one is expected")
    return pick(pages, source.request, _OTHER_WAYS)


def _is_column(grid: Grid) -> bool:
    """One number on each line, where blank lines part no matrices."""
    return all(len(cells) == 1 and not re.fullmatch(r"[-+01]{3,}", cells[0]) for _, cells in grid.lines)


def _pages(source: Source) -> Sequence[Stored]:
    """Titles and a change of width part tables. Blank lines and comments do so only on request."""
    request = source.request
    pages = choose(variables_in(source), request)
    if (
        len(pages) != 1
        or not isinstance(pages[0], Grid)
        or _is_column(pages[0])
        or request.wanted != "matrix"
    ):
        return pages
    tables = sections(pages[0], request)
    if len(tables) == 1 or request.stack or request.index is not None:
        return tables
    if request.max_rows is None and len(sections(pages[0], request, at_gaps=False)) > 1:
        return tables
    log.info("read the %d blocks of rows as one matrix; index= (--index) would choose one", len(tables))
    return pages


def table_of(stored: Stored, source: Source) -> Table:
    if isinstance(stored, Grid):
        return with_numbers(find_table(stored, source.request), stored, source.request)
    return Table(_of_array(selected(stored, source), source.request))


def _stacked(pages: list[Any]) -> Any:
    """The matrices side by side."""
    from scipy import sparse

    if len(heights := {page.shape[:1] for page in pages}) != 1 or heights == {()}:
        raise ExactCSError("the matrices cannot stand side by side, as they differ in their number of rows")
    if all(isinstance(page, Spelled) for page in pages):
        starts = accumulate((len(page.values) for page in pages), initial=0)
        codes = np.hstack([page.dense_codes() + next(starts) for page in pages])
        return Spelled([value for page in pages for value in page.values], codes, pages[0].budget)
    if any(isinstance(page, Spelled) for page in pages) or len({page.dtype for page in pages}) > 1:
        raise ExactCSError("the matrices cannot stand side by side, as their numbers are of different types")
    return sparse.hstack(pages) if any(map(sparse.issparse, pages)) else np.column_stack(pages)


def selected(stored: Stored, source: Source) -> Stored:
    """The rows and columns of an array that the options keep. In text, `skip_rows` has counted lines.

    Designs and Hadamard matrices become grids, whose columns are chosen then.
    """
    request = source.request
    first = 0 if source.is_text else request.skip_rows
    cuts_columns = request.wanted in ("matrix", "vector") and bool(request.label_columns or request.columns)
    if isinstance(stored, Grid) or not (first or cuts_columns or request.max_rows):
        return stored
    stored = stored[:, None] if len(stored.shape) == 1 and request.wanted == "vector" else stored
    height, width = stored.shape if len(stored.shape) == 2 else (0, 0)
    columns = np.arange(width)
    if cuts_columns:
        columns = np.array(positions(request.columns, (), width)) if request.columns else columns
        columns = columns[min(request.label_columns or 0, width) :]
    if first >= height or not len(columns):
        raise ExactCSError(f"the options leave no matrix of an array of shape {stored.shape}")
    stop = min(first + (request.max_rows or height), height)
    array = stored.codes if isinstance(stored, Spelled) else stored
    array = (array if isinstance(array, np.ndarray) else array.tocsr())[first:stop][:, columns]
    return replace(stored, codes=array) if isinstance(stored, Spelled) else array


def _of_array(stored: Stored, request: Request) -> Any:
    if request.row_labels:
        raise ExactCSError("row_labels is for tables, and this kind of file has no labels")
    if not request.complex_pairs:
        return stored
    if (
        not isinstance(stored, np.ndarray)
        or stored.dtype.kind == "c"
        or not stored.ndim
        or stored.shape[-1] % 2
    ):
        raise ExactCSError("complex_pairs needs a table or an array of real numbers, two for each entry")
    if stored.dtype.kind in "iu" and stored.size and max(int(stored.max()), -int(stored.min())) > 2**53:
        raise ExactCSError("integers past 2^53 cannot be paired exactly")
    return stored[..., ::2] + 1j * stored[..., 1::2]


def with_numbers(table: Table, grid: Grid, request: Request) -> Table:
    """The table that was found in a grid, with numbers in place of its lines of cells."""
    lines, is_sheet = table.entries, grid.margins == "possible"
    if grid.may_wrap and request.wanted == "vector" and lines:
        lines = [Line(lines[0].number, [cell for line in lines for cell in line.cells])]
    if request.decimal and not is_sheet and any("." in cell for _, cells in lines for cell in cells):
        request = replace(request, decimal=".")  # a program's numbers have a mark of their own
    try:
        lines = unpacked(lines, request) if is_sheet and lines else lines
        require_rectangle(lines)
        refuse_runs_of_bits(lines, request)
        numbers = _of_rows(lines, grid.separator, request)
    except ExactCSError as error:
        if not is_sheet or isinstance(error, AmbiguousError):
            raise
        raise ExactCSError(f"{error}; {request.advice}") from None
    if isinstance(numbers, Spelled) and (is_sheet or grid.may_wrap):
        numbers = replace(numbers, states_shape=False)
    names = table.column_labels if len(table.column_labels or ()) == numbers.shape[1] else None
    return Table(numbers, table.row_labels, names)


def _of_rows(lines: list[Line], separator: str, request: Request) -> Spelled | Decimals:
    if request.complex_pairs:
        return spell_rows(_paired(lines))
    may_be_quick = (
        request.wanted == "matrix" and not request.stack and _points_are_decimal(lines, separator, request)
    )
    decimals = as_decimals([line.cells for line in lines]) if may_be_quick else None
    return decimals or spell_rows(lines, request.decimal, separator)


def _points_are_decimal(lines: list[Line], separator: str, request: Request) -> bool:
    """Whether it is plain at a glance. Between semicolons, 1.234 may have grouped thousands."""
    if request.decimal or separator != ";":
        return request.decimal != ","
    return any(re.search(r"\.(?!\d{3}$)", cell) for cell in lines[0].cells)


def _paired(lines: list[Line]) -> list[Line]:
    if len(lines[0].cells) % 2:
        raise ExactCSError(
            f"complex_pairs needs two numbers for each entry, but a row has {len(lines[0].cells)}"
        )
    for number, cells in lines:
        if any("," in cell for cell in cells):
            raise ExactCSError(f"line {number}: (re, im) pairs need decimal points, not commas")
    return [Line(number, list(map(complex_cell, cells[::2], cells[1::2]))) for number, cells in lines]


def as_vector(table: Table, advice: str = "") -> Table:
    """One row or one column, with the labels of its entries as those of its rows."""
    shape = table.entries.shape
    if len(shape) not in (1, 2) or max(shape) != prod(shape):
        hint = "; if the commas are decimal marks, give --decimal ," * (shape[1:] == (2,))
        raise ExactCSError(f"expected one row or one column of numbers, not shape {shape}{hint}{advice}")
    return table.transpose() if shape[1:] > (1,) else table


def for_a_solver(stored: Any) -> Any:
    """Floats, which are dense unless most of them are zeros."""
    if isinstance(stored, np.ndarray):
        return stored
    from scipy import sparse

    matrix = stored.to_floats() if isinstance(stored, Spelled | Decimals) else stored
    if isinstance(matrix, np.ndarray):
        return matrix if 8 * np.count_nonzero(matrix) > matrix.size else sparse.csc_array(matrix)
    return matrix.toarray() if 8 * matrix.nnz > prod(matrix.shape) else sparse.csc_array(matrix)


def as_grid(stored: Stored) -> Grid:
    """The entries as text, for the readers of designs and of Hadamard matrices."""
    if isinstance(stored, Grid):
        return replace(stored, lines=[Line(number, list(cells)) for number, cells in stored.lines])
    require_shape(stored.shape)
    if isinstance(stored, Spelled):
        texts = [complex_cell(str(x), str(y)) if y else str(x) for x, y in map(parts, stored.values)]
        rows = np.array(texts, dtype=object)[stored.dense_codes()].tolist()
    else:
        rows = [list(map(str, row)) for row in as_dense(stored).tolist()]
    return Grid([Line(number, row) for number, row in enumerate(rows, 1)])


def stacked_tables(pages: Sequence[Stored], source: Source) -> list[list[Line]]:
    """The rows of each page, or of each part of the only one."""
    grids = [as_grid(selected(page, source)) for page in pages]
    grids = sections(grids[0], source.request) if len(grids) == 1 else grids
    return [find_table(grid, source.request).entries for grid in grids]
