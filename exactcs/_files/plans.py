"""The plan of a pooled assay, or any matrix for a solver, with the names of its pools and samples.

In a plan that is lists, each line has an owner, which is a sample or a pool, and then its members.
"""

import re
from collections import Counter
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.formats.table import cells_of
from exactcs._files.grids import (
    Grid,
    Line,
    Table,
    as_typed,
    inverted,
    lone_lines,
    require_pairs,
    without_columns,
)
from exactcs._files.loading import as_grid, for_a_solver, load_table, one_page, selected
from exactcs._files.matrices import holds_saved_frame, saved_frame
from exactcs._files.packings import in_shape, names_a_packing
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source
from exactcs._files.spelled import Spelled, sparse_at
from exactcs._files.tables.doubts import label_question, refuse_other_layouts
from exactcs._files.tables.sheets import as_sheet, with_columns
from exactcs._files.tables.words import are_alike, are_distinct, folded_label, is_heading, series_of
from exactcs._files.text import note_skipped, numbered_lines, reading
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_STORED_ENTRIES

#: Where a spreadsheet could start a formula. In many countries it ends a cell at a semicolon.
FORMULA_START = r"""(?:^|(?<=;))(?='*[\s"]*[-=+@＝＋－＠])"""
_LISTS = "if each line is a list, give --rows-are samples, pools or pairs"
_OWN_LINE = re.compile(rb"""[,;\t] ?"?pool \d+"?[,;]*[\r\n]""")
Layout = Literal["samples", "pools", "pairs"]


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


def plan_of(grid: Grid, request: Request, rows: Layout) -> Table:
    """Pools by samples, as a sparse array of ones."""
    grid, names = with_columns(grid, request)
    names, lines = _header_and_lists(grid.lines, names, request)
    is_wide = len(lines[0].cells) > 2 if rows == "pairs" else len(names) > 2 and not are_alike(names[1:])
    if is_wide and not (request.columns or request.labels):
        raise AmbiguousError(
            f"not every column may be of the plan: pick them with {request.option('columns')}"
        )
    has_owners = rows == "pairs" or _has_owners(lines, names, request)
    lines = without_columns(lines, max((request.labels or 0) - (rows != "pairs"), 0))
    if not has_owners:
        lines = [Line(number, [str(k), *cells]) for k, (number, cells) in enumerate(lines)]
    lines = [Line(number, [*cells[:1], *filter(None, cells[1:])]) for number, cells in lines]
    require_pairs(lines, f"a name and its list; {request.advice}")
    are_in_one_cell = all(len(cells) == 2 for _, cells in lines)
    owners = [as_typed(cells[0]) for _, cells in lines]
    lists = [_members(line, are_in_one_cell, request) for line in lines]
    if rows == "pairs":
        _refuse_twins(owners)
        if len(set(owners)) < len(inverted(lists)) or re.match("(?i)pool|well", "".join(names[-2:])):
            raise AmbiguousError(
                f"a pair is a sample and then its pool: order them with {request.option('columns')}"
            )
    elif (repeat := Counter(owners).most_common(1)[0])[1] > 1:
        raise ExactCSError(f"{brief(repeat[0])} starts several lines: for pairs, give --rows-are pairs")
    table = _incidences(owners, lists, are_pools=rows == "pools")
    table = table if has_owners else replace(table, row_labels=None)
    return table if rows == "pools" else table.transpose()


def _header_and_lists(lines: list[Line], names: list[str], request: Request) -> tuple[list[str], list[Line]]:
    """A header starts with a word such as "sample". Any other line at an end must be like the rest."""
    titles = next((k for k, (_, cells) in enumerate(lines) if names or cells[1:] or " " not in cells[0]), 0)
    note_skipped(lines[:titles])
    lines = lines[titles:]
    if not names and lines and (request.header or (request.header is None and is_heading(lines[0].cells[0]))):
        (number, header), *lines = lines
        names = list(header)
        if request.header is None and set(names[1:]) <= {cell for _, cells in lines for cell in cells[1:]}:
            raise AmbiguousError(f"line {number} may be a header or a list: {request.either('header')}")
    if not (lines := lines[: request.max_rows]):
        raise ExactCSError("the file holds no lists")
    series = [{series_of(name) for cell in cells for name in re.split("[,;] *", cell)} for _, cells in lines]
    if request.header is None and not names and lone_lines(series):
        raise AmbiguousError(f"line {lines[0].number} may be a header or a list: {request.either('header')}")
    if request.max_rows is None and lone_lines(series[::-1]):
        raise AmbiguousError(
            f"line {lines[-1].number} may be a note or a list: give {request.option('max_rows')}"
        )
    if not request.row_labels:
        refuse_other_layouts([], lines, request)
    return names, lines


def _has_owners(lines: list[Line], names: list[str], request: Request) -> bool:
    """Whether the first column names the lines. If it is of a kind with the others, it may be a member."""
    if request.labels is not None or (len(names) > 1 and not are_alike(names)):
        return request.labels != 0
    first = [cells[0] for _, cells in lines]
    members = {cell for _, cells in lines for cell in cells[1:]}
    if members and set(map(series_of, members)).isdisjoint(map(series_of, first)):
        return True
    if members and 2 * len(set(first)) > len(first):
        raise label_question(first, 0, request)
    return False


def _members(line: Line, is_one_cell: bool, request: Request) -> list[str]:
    """A list in one cell is split at commas and semicolons, and at blanks between names with digits."""
    names = list(map(as_typed, line.cells[1:]))
    if is_one_cell:
        is_spaced = all(re.search(r"\d", word) for word in names[0].split())
        names = [
            name for part in re.split(r"[,;\s]" if is_spaced else "[,;]", names[0]) if (name := part.strip())
        ]
    for k, name in enumerate(names):
        if not name.isdigit() and (is_number(name) or not re.search(r"[\w\udc80-\udcff]", name)):
            if (number := whole_number(name)) is not None and number >= 0:
                names[k] = str(number)
            elif not name.isalpha():
                raise ExactCSError(
                    f"line {line.number}: {brief(name)} is not the name or number of a sample or a pool; "
                    f"if its column is no part of the plan, pick the others with {request.option('columns')}"
                )
    return names


def _incidences(owners: list[str], lists: list[list[str]], are_pools: bool) -> Table:
    """Owners by members. Members come in their natural order, and so do owners that are numbered pools."""
    lines_of = inverted(lists)
    rows, columns = list(dict.fromkeys(owners)), sorted(lines_of, key=_natural)
    if are_pools and len({re.sub(r"\d+$", "0", name) for name in rows}) == 1:
        rows.sort(key=_natural)
    _refuse_twins(columns)
    for name in (name for name in rows if "," in name and name.rpartition(",")[2] in lines_of):
        raise AmbiguousError(f"{brief(name)} may be a name and the start of its list: put the list in quotes")
    row_of = {name: i for i, name in enumerate(rows)}
    places = [(row_of[owners[k]], j) for j, name in enumerate(columns) for k in lines_of[name]]
    for (i, j), count in Counter(places).most_common(1):
        if count > 1:
            raise ExactCSError(f"{brief(rows[i])} is listed with {brief(columns[j])} {count} times")
    at_rows, at_columns = np.array(places, dtype=np.int64).reshape(-1, 2).T
    ones = sparse_at(at_rows, at_columns, (len(rows), len(columns)))
    return Table(ones.astype(float), tuple(rows), tuple(columns))


def _natural(name: str) -> list[Any]:
    """The key by which "pool 2" comes before "pool 10"."""
    return [(len(part), part) if k % 2 else part for k, part in enumerate(re.split(r"0*([0-9]+)", name))]


def _refuse_twins(names: list[str]) -> None:
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        twin = spellings.setdefault(folded_label(name), name)
        if twin != name:
            raise AmbiguousError(f"{brief(twin)} and {brief(name)} may be one name: spell it one way")
