"""The plan of a pooled assay, or any matrix for a solver, with the names of its pools and samples."""

import re
from dataclasses import replace
from typing import Any, Unpack

import numpy as np

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.formats.table import cells_of
from exactcs._files.grids import Line, Table
from exactcs._files.listings import Layout, plan_of
from exactcs._files.loading import as_grid, for_a_solver, load_table, one_page, selected
from exactcs._files.matrices import holds_saved_frame, saved_frame
from exactcs._files.packings import in_shape, names_a_packing
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source
from exactcs._files.spelled import Spelled
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import are_distinct
from exactcs._files.text import numbered_lines, read_text, reading
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_STORED_ENTRIES

#: Where a spreadsheet could start a formula. In many countries it ends a cell at a semicolon.
FORMULA_START = r"""(?:^|(?<=;))(?='*[\s"]*[-=+@＝＋－＠])"""
_LISTS = "if each line is a list, give --rows-are samples, pools or pairs"
_OWN_LINE = re.compile(rb"""[,;\t] ?"?pool \d+"?[,;]*[\r\n]""")


def read_plan(
    path: PathLike, rows: Layout | None = None, *, flags: Flags | None = None, **options: Unpack[Options]
) -> Table:
    """Pools by samples: the fast operator of a saved frame, or floats. `rows` says what a line lists."""
    with reading(path):
        request = Request("matrix", MAX_STORED_ENTRIES, flags=flags or {}, **options)
        if holds_saved_frame(path):
            frame = saved_frame(path, request, is_rearranged=rows is not None)
            return Table(frame.operator(), frame.row_names, frame.column_names)
        if rows and request.transpose:
            raise ExactCSError("--rows-are says which way up the plan is: leave out --transpose")
        source = Source(as_path(path), request)
        table = _own_list(source) if rows in (None, "samples") and not request.transpose else None
        table = table or (_of_lists(source, rows) if rows else None) or _of_matrix(source, rows)
        return replace(table, entries=for_a_solver(table.entries))


def read_names(path: PathLike) -> list[str]:
    """One name on each line, exactly as typed."""
    with reading(path):
        names = [line.strip() for line in read_text(path).rstrip().split("\n")]
        for line, name in enumerate(names, 1):
            if not name or re.search(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", name):
                raise ExactCSError(f"line {line} must be one printable name, not {brief(name)}")
    return names


def _of_matrix(source: Source, rows: Layout | None) -> Table:
    request, name = source.request, source.path.name
    try:
        table = load_table(source)
    except ExactCSError as error:
        if rows or not (source.is_text or source.has_suffix(".xlsx")):
            raise
        raise ExactCSError(f"{error}; {_LISTS}") from None
    stored = table.entries
    is_packing = isinstance(stored, Spelled) and (request.shape or names_a_packing(name))
    if stored.shape[1:] in ((), (1,)) and not is_packing:
        advice = f"; {_LISTS}" if table.row_labels else ""
        raise ExactCSError(f"this is a vector, where the matrix is expected: the matrix comes first{advice}")
    table = in_shape(table, replace(request, transpose=request.transpose or rows == "samples"), name)
    floats = for_a_solver(table.entries)
    as_written = floats.T if request.transpose else floats
    if request.shape is None and isinstance(floats, np.ndarray) and _may_list_numbers(as_written):
        shape = request.option("shape", floats.shape)
        raise AmbiguousError(
            f"its numbers may be those of pools or samples: {_LISTS}; for a matrix, give {shape}"
        )
    return replace(table, entries=floats)


def _may_list_numbers(matrix: Any) -> bool:
    """Whether each row, perhaps after its own number, picks distinct ones from a range that is well used."""
    if matrix.ndim != 2 or matrix.dtype.kind not in "iuf" or not matrix.size or matrix[0, -1] % 1:
        return False
    for part in (matrix, matrix[:, 1:]):
        if not are_distinct(part[0].tolist()) or (part % 1).any() or (part < 0).any():
            continue
        used = len(np.unique(part))
        is_range = max(matrix.shape[1], 2) < used <= part.size / 2 and part.max() < 2 * used
        if is_range and np.diff(np.sort(part), axis=1).all():
            return True
    return False


def _own_list(source: Source) -> Table | None:
    """What `build --pools` writes: a name, which may be any text, and then cells such as "pool 7"."""
    with open(source.path, "rb") as file:
        if not (own := _OWN_LINE.search(file.read(4096).replace(b"\0", b""))):
            return None
    separator, lines = chr(own[0][0]), []
    for number, text in numbered_lines(source.typed):
        lines.append(Line(number, cells_of(number, text, separator)))
        if not all(re.fullmatch(r"(pool \d+)?", cell) for cell in lines[-1].cells[1:]):
            return None
    table = plan_of(
        as_sheet(lines, separator, source.request), replace(source.request, row_labels=True), "samples"
    )
    names = tuple(re.sub(f"{FORMULA_START}'", "", name) for name in table.column_labels or ())
    return replace(table, column_labels=names)


def _of_lists(source: Source, rows: Layout) -> Table | None:
    """None if the file is a matrix of 0 and 1, with a row for each sample or pool."""
    request = replace(source.request, wanted="design")
    source = Source(source.path, request, holds_names=True)
    stored = selected(one_page(source), source)
    if hasattr(stored, "nnz") and rows != "pairs":
        return None
    grid = as_grid(stored)
    lines = with_columns(grid, request)[0].lines[: request.max_rows]
    numbers = list(filter(is_number, {cell for _, cells in lines[len(lines) // 2 :] for cell in cells[1:]}))
    if numbers and rows != "pairs" and all(whole_number(cell) in (0, 1) for cell in numbers):
        return None
    return plan_of(grid, request, rows)
