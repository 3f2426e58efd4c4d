"""The plan of a pooled assay, or any matrix for a solver, with the names of its pools and samples."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.formats.table import cells_of
from exactcs._files.grids import Grid, Line, Table, as_typed, without_columns
from exactcs._files.lists import inverted, lone_lines, require_pairs
from exactcs._files.loading import as_grid, for_a_solver, load_table, one_matrix, selected
from exactcs._files.matrices import holds_saved_frame, saved_frame
from exactcs._files.packings import in_shape, names_a_packing
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source
from exactcs._files.spelled import Spelled, ones_at
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.doubts import ask_about
from exactcs._files.tables.rows import note_skipped
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import are_alike, are_distinct, folded_name, series_of
from exactcs._files.text import numbered_lines, read_text, reading
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_STORED_ENTRIES

Layout = Literal["samples", "pools", "pairs"]
#: Where a spreadsheet could start a formula. In many countries it ends a cell at a semicolon.
FORMULA_START = r"""(?:^|(?<=;))(?='*[\s"]*[-=+@＝＋－＠])"""
_LISTS = (
    "if it lists each sample's pools, each pool's samples, or pairs, give --rows-are samples, pools or pairs"
)
_SAMPLES, _POOLS = r"(sample|specimen|patient|subject|name|id)s?", r"(pool|well|test|group|tube)s?"
_HEADING = re.compile(rf"(?i)({_SAMPLES}|{_POOLS}|#|)([ _.]?(id|name|no\.?|nr\.?|number))?")


def read_plan(
    path: PathLike, rows: Layout | None = None, *, flags: Flags | None = None, **options: Unpack[Options]
) -> Table:
    """Pools by samples: the fast operator of a saved frame, or floats. `rows` says what a line lists."""
    with reading(path):
        request = Request("matrix", MAX_STORED_ENTRIES, flags=flags or {}, **options)
        if holds_saved_frame(path):
            frame = saved_frame(path, request, is_rearranged=rows is not None)
            return Table(frame.operator(), frame.row_names, frame.column_names)
        source = Source(as_path(path), request)
        table = _own_list(source) if rows in (None, "samples") else None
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
        if rows or not re.search(r"no numbers|entries, but line|is not defined", str(error)):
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
    if matrix.ndim != 2 or matrix.dtype.kind not in "iuf" or not matrix.size or (matrix[0] % 1).any():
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
        if b"pool " not in file.read(4096).replace(b"\0", b""):
            return None
    with suppress(ExactCSError):
        first = next(numbered_lines(source.typed), (0, ""))[1]
        mark = re.search(r'([,;\t])"?pool \d+"?[,;\s]*$', first)
        texts = numbered_lines(source.typed) if mark else ()
        lines = [Line(number, cells_of(number, text, mark[1])) for number, text in texts if mark]
        grid = as_sheet(lines, ",", source.request)
        if not all(re.fullmatch(r"pool \d+", cell) for _, cells in grid.lines for cell in cells[1:]):
            return None
        header = _HEADING.fullmatch(grid.lines[0].cells[0]) and grid.lines[0].cells[1] == "pool 1"
        request = replace(source.request, header=source.request.header or bool(header), label_columns=1)
        table = _of_grid(grid, request, "samples")
        names = (re.sub(f"{FORMULA_START}'", "", name) for name in table.column_labels or ())
        return replace(table, column_labels=tuple(names))
    return None


def _of_lists(source: Source, rows: Layout) -> Table | None:
    """None if the file is a matrix of 0 and 1, with a row for each sample or pool."""
    if source.request.transpose:
        raise ExactCSError("--rows-are says which way up the plan is: leave out --transpose")
    source = Source(source.path, replace(source.request, wanted="design"), holds_names=True)
    stored = selected(one_matrix(source), source)
    if hasattr(stored, "nnz") and rows != "pairs":
        return None
    grid = as_grid(stored)
    chosen = with_columns(grid, source.request)[0].lines[: source.request.max_rows]
    numbers = set(filter(is_number, {cell for _, cells in chosen[len(chosen) // 2 :] for cell in cells[1:]}))
    if numbers and rows != "pairs" and all(whole_number(cell) in (0, 1) for cell in numbers):
        return None
    return _of_grid(grid, source.request, rows)


def _of_grid(grid: Grid, request: Request, rows: Layout) -> Table:
    """Each line has an owner, which is a sample or a pool, and the members of its list."""
    grid, header = with_columns(grid, request)
    header, lines = _without_text(grid.lines, header, request)
    names = list(header.cells) if header else []
    is_wide = len(lines[0].cells) > 2 if rows == "pairs" else len(names) > 2 and not are_alike(names[1:])
    if is_wide and not request.columns and (request.labels or 0) < 2:
        raise AmbiguousError(
            f"not all its columns may be samples and pools: pick them with {request.option('columns')}"
        )
    lines = without_columns(lines, (request.labels or 0) - (rows != "pairs") if request.labels else 0)
    has_owners = rows == "pairs" or _has_owners(lines, names, request)
    if not has_owners:
        lines = [Line(number, [str(k), *cells]) for k, (number, cells) in enumerate(lines, 1)]
    lines = [Line(number, [cells[0], *filter(None, cells[1:])]) for number, cells in lines if cells]
    require_pairs(lines, "a sample and its pools, or a pool and its samples")
    is_packed = all(len(cells) == 2 for _, cells in lines)
    lists = [_members(line, is_packed, request) for line in lines]
    owners = [as_typed(cells[0]) for _, cells in lines]
    if rows == "pairs":
        rows = "samples" if _starts_with_samples(owners, lists, names) else "pools"
    elif repeated := [name for name, count in Counter(owners).items() if count > 1]:
        raise ExactCSError(f"{brief(repeated[0])} starts several lines: for pairs, give --rows-are pairs")
    table = _incidences(owners, lists, owners_are_pools=rows == "pools")
    table = table if has_owners else replace(table, row_labels=None)
    return table if rows == "pools" else table.transpose()


def _without_text(lines: list[Line], header: Line | None, request: Request) -> tuple[Line | None, list[Line]]:
    """A title, a header or a footer shows by having no name of a series that another line has."""
    kinds = [[series_of(part) for cell in cells for part in re.split("[,;] *", cell)] for _, cells in lines]
    start = 0
    if header is None and lines and request.header is not False:
        start = lone_lines(kinds)
        start += bool(_HEADING.fullmatch(lines[start].cells[0]) or (request.header and not start))
        header = lines[start - 1] if start and lines[start - 1].cells[1:] else None
        if header and not request.header and not _HEADING.fullmatch(header.cells[0]):
            raise AmbiguousError(
                f"line {header.number} may be a header or a list: {request.either('header')}"
            )
    note_skipped(lines[:start])
    if request.max_rows is None and (footer := lone_lines(kinds[::-1])):
        most = len(lines) - start - footer
        raise AmbiguousError(
            f"line {lines[-footer].number} may be a note or a list: give {request.option('max_rows', most)} "
            f"to leave it out, or max_rows={most + footer} to keep it"
        )
    if not lines[start:]:
        raise ExactCSError("the file holds no lists")
    return header, lines[start:][: request.max_rows]


def _has_owners(lines: list[Line], names: list[str], request: Request) -> bool:
    """Whether the first column names the lines. If it is of a kind with the others, it may be a member."""
    if request.labels is not None or (names and not are_alike(names)):
        return request.labels != 0
    first = [cells[0] for _, cells in lines]
    others = {series_of(cell) for _, cells in lines for cell in cells[1:]}
    if others and others.isdisjoint(map(series_of, first)):
        return True
    if others and 2 * len(set(first)) > len(first):
        ask_about(first, request)
    return False


def _members(line: Line, is_packed: bool, request: Request) -> list[str]:
    """If every list is one cell, that cell is split at commas or semicolons, or between numbered names."""
    cells = list(map(as_typed, line.cells[1:]))
    if is_packed:
        is_spaced = all(re.search(r"\d", word) for word in cells[0].split())
        cells = re.findall(r"[^,;\s]+" if is_spaced else r"[^,;\s](?:[^,;]*[^,;\s])?", cells[0])
    for cell in cells:
        if not re.search(r"[\w\udc80-\udcff]", cell) or (
            is_number(cell)
            and not re.fullmatch(r"\d+(\.0*(e\+?0*)?)?", cell)
            and (whole_number(cell) or 0) <= 0
        ):
            raise ExactCSError(
                f"line {line.number}: {brief(cell)} is not the name or number of a sample or a pool; "
                f"if its column is no part of the plan, pick the others with {request.option('columns')}"
            )
    return [str(whole_number(cell)) if is_number(cell) and not cell.isdigit() else cell for cell in cells]


def _starts_with_samples(owners: list[str], lists: list[list[str]], names: list[str]) -> bool:
    """Of pairs. The header tells, and else the count, since there are fewer pools than samples."""
    for kind, verdicts in ((_SAMPLES, [True, False]), (_POOLS, [False, True])):
        matches = [bool(re.match(kind, name, re.IGNORECASE)) for name in names[-2:]]
        if matches.count(True) == 1 < len(matches):
            return verdicts[matches.index(True)]
    surplus = len(set(owners)) - len({member for members in lists for member in members})
    if not surplus:
        raise AmbiguousError("either column may be the pools: put a header such as sample,pool above them")
    return surplus > 0


def _incidences(owners: list[str], lists: list[list[str]], owners_are_pools: bool) -> Table:
    """Owners by members. Members come in their natural order, and so do pools that are numbered."""
    lines_of = inverted(lists)
    rows, columns = list(dict.fromkeys(owners)), sorted(lines_of, key=_natural)
    if owners_are_pools and len({re.sub(r"\d+$", "0", name) for name in rows}) == 1:
        rows.sort(key=_natural)
    for names in (columns, rows if len(rows) < len(owners) else []):
        _refuse_twins(names)
    for name in rows:
        if name.rpartition(",")[2] in lines_of and "," in name:
            raise ExactCSError(
                f"{brief(name)} may be a name and the start of its list: put the list in quotes"
            )
    row_of = {name: i for i, name in enumerate(rows)}
    places = [(row_of[owners[k]], j) for j, name in enumerate(columns) for k in lines_of[name]]
    for (i, j), count in Counter(places).most_common(1):
        if count > 1:
            raise ExactCSError(f"{brief(rows[i])} is listed with {brief(columns[j])} {count} times")
    i_and_j = np.array(places).reshape(-1, 2)
    ones = ones_at(i_and_j[:, 0], i_and_j[:, 1], (len(rows), len(columns)))
    return Table(ones.astype(float), tuple(rows), tuple(columns))


def _natural(name: str) -> list[Any]:
    """The key by which "pool 2" comes before "pool 10"."""
    parts = re.split(r"0*([0-9]+)", name)
    return [(len(part), part) if k % 2 else part for k, part in enumerate(parts)]


def _refuse_twins(names: Sequence[str]) -> None:
    spellings: dict[str, str] = {}
    for name in names:
        key = re.sub(r"(?<!\d)0+(?=\d)", "", folded_name(name))
        if spellings.setdefault(key, name) != name:
            raise AmbiguousError(
                f"{brief(spellings[key])} and {brief(name)} may be one name: spell it one way"
            )
