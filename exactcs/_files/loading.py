"""From what a format stores to one table of numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from typing import Any

import numpy as np

from exactcs._files.entries import plain_rows
from exactcs._files.formats import variables_in
from exactcs._files.grids import Grid, Line, Table, complex_cell, require_rectangle
from exactcs._files.source import AmbiguousError, Request, Source
from exactcs._files.spelled import Spelled, side_by_side_spelled, spell_rows
from exactcs._files.tables.bits import refuse_runs_of_bits, unpacked
from exactcs._files.tables.columns import positions
from exactcs._files.tables.finding import find_table, sections
from exactcs._files.text import log
from exactcs._files.variables import Stored, choose, pick
from exactcs._matrices.convert import from_scaled_integers, require_shape
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_OTHER_WAYS = (
    ", put them side by side with stack=True (--stack), "
    "or for (re, im) pairs give complex_pairs=True (--complex-pairs)"
)


@dataclass(frozen=True)
class Decimals:
    """A large table of plain decimals, as the text of its rows."""

    texts: list[str]
    width: int
    is_transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return (self.width, len(self.texts)) if self.is_transposed else (len(self.texts), self.width)

    def transpose(self) -> "Decimals":
        return replace(self, is_transposed=not self.is_transposed)

    def spelled(self) -> Spelled:
        return spell_rows(
            [Line(number, re.findall(r"[^\s,;|]+", text)) for number, text in enumerate(self.texts, 1)]
        )

    def to_matrix(self) -> EntriesMatrix:
        require_shape(self.shape)
        integers, denominators = plain_rows.to_integers(self.texts, self.width, self.is_transposed)
        return from_scaled_integers(integers.T if self.is_transposed else integers, denominators)

    def to_floats(self) -> Array:
        floats = plain_rows.to_floats(self.texts, self.width)
        return floats.T if self.is_transposed else floats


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
    parts = sections(pages[0], request)
    if len(parts) == 1 or request.stack or request.index is not None:
        return parts
    if request.max_rows is None and len(sections(pages[0], request, at_gaps=False)) > 1:
        return parts
    log.info("read the %d blocks of rows as one matrix; index= (--index) would choose one", len(parts))
    return pages


def table_of(stored: Stored, source: Source) -> Table:
    if isinstance(stored, Grid):
        return with_numbers(find_table(stored, source.request), stored, source.request)
    return Table(_of_array(selected(stored, source), source.request))


def _stacked(pages: list[Any]) -> Any:
    """The matrices side by side."""
    from scipy import sparse

    pages = [page.spelled() if isinstance(page, Decimals) else page for page in pages]
    if len(heights := {page.shape[:1] for page in pages}) != 1 or heights == {()}:
        raise ExactCSError("the matrices cannot stand side by side, as they differ in their number of rows")
    if all(isinstance(page, Spelled) for page in pages):
        return side_by_side_spelled(pages)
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
    if not isinstance(stored, Spelled):
        return (stored if isinstance(stored, np.ndarray) else stored.tocsr())[first:stop][:, columns]
    places = np.full(width, -1)
    places[columns] = range(len(columns))
    return replace(stored, shape=(height, len(columns)), columns=places[stored.columns]).part(first, stop, 0)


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
    may_be_quick = request.wanted == "matrix" and _points_are_decimal(lines, separator, request)
    if may_be_quick and (texts := plain_rows.decimal_texts([line.cells for line in lines])):
        return Decimals(texts, len(lines[0].cells))
    return spell_rows(lines, request.decimal, separator)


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
        values, table = stored.table()
        rows = np.array(list(map(_written, values)), dtype=object)[table].tolist()
    else:
        array = stored if isinstance(stored, np.ndarray) else stored.toarray()
        rows = [list(map(str, row)) for row in array.tolist()]
    return Grid([Line(number, row) for number, row in enumerate(rows, 1)])


def stacked_tables(pages: Sequence[Stored], source: Source) -> list[list[Line]]:
    """The rows of each page, or of each part of the only one."""
    grids = [as_grid(selected(page, source)) for page in pages]
    parts = sections(grids[0], source.request) if len(grids) == 1 else grids
    return [find_table(part, source.request).entries for part in parts]


def _written(value: Any) -> str:
    if not isinstance(value, tuple):
        raise ExactCSError("it holds a formula, where plain numbers are expected")
    numerators, denominator = value
    texts = [f"{x}/{denominator}" if x % denominator else str(x // denominator) for x in numerators]
    return texts[0] if len(texts) == 1 else complex_cell(*texts)
