"""Reading a design from any of the supported files: block lists and incidence matrices."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal, Unpack

from exactcs._designs.design import Design
from exactcs._files.entries.decimals import whole_number
from exactcs._files.formats import variables_in
from exactcs._files.grids import (
    Grid,
    Line,
    grouped,
    inverted,
    lone_lines,
    require_pairs,
    require_rectangle,
    side_by_side,
    without_columns,
)
from exactcs._files.loading import as_grid, selected, stacked_tables
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source, takes_options
from exactcs._files.tables.doubts import label_question
from exactcs._files.tables.finding import find_table, sections
from exactcs._files.tables.sheets import with_columns
from exactcs._files.tables.words import are_alike, is_word
from exactcs._files.text import log, note_skipped, reading, with_plain_signs
from exactcs._files.variables import Stored, Variable, choose, only, pick
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief

# As in "B1: 1 2 3", "Block 1: 1 2 3" or "1. 1 2 3".
_BLOCK_NAME = re.compile(
    r"(?m)^[ \t]*((\w+ )?\w+:|\d+[.)])[ \t]+(?=\d+[ \t,]+\d|\{|[(\[] *\d+[ ,]+\d[^;\n]*[)\]])"
)
Rows = Literal["blocks", "points", "pairs"] | None
Lists = Sequence[Sequence[Hashable]]
_NO_NAME = re.compile(r"^$|<.*>|=|\.\.\.|…")  # nothing, a tag, an assignment or an omission


class DualInDoubtError(AmbiguousError):
    """The incidence matrix is a design whichever way up it is read."""


@takes_options
def read_design(
    path: PathLike, *, packing: bool = False, rows: Rows = None, **options: Unpack[Options]
) -> Design:
    """Read and verify a design: a list of blocks, or a 0/1 incidence matrix (docs/files.md).

    `rows` says what a line stands for: "blocks", "points", or "pairs" of a block and one of its points.
    The other options are those of `read_matrix`. With `stack`, the blocks of all the parts are one design.
    """
    return design_in(path, packing=packing, rows=rows, flags={}, **options)


def design_in(
    path: PathLike, *, packing: bool, rows: Rows, flags: Flags, **options: Unpack[Options]
) -> Design:
    """`read_design`, for a command in which some options have other `flags`."""
    if rows not in (None, "blocks", "points", "pairs"):
        raise ExactCSError(f'rows must be "blocks", "points" or "pairs", not {brief(rows)}')
    with reading(path):
        request = Request("design", flags=flags, **options)
        source = Source(as_path(path), request, _without_decoration)
        variables = list(variables_in(source))
        pages = choose(variables if request.variable else _blocks_joined(variables), request)
        if request.stack:
            whole = _joined(stacked_tables(pages, source))
            return design_of(whole, Request("design", transpose=request.transpose), packing, rows)
        if request.index is None and (named := _with_tuples_as_points(pages, request, packing)):
            return design_of(named, request, packing, rows)
        if len(pages) != 1:
            return design_of(as_grid(selected(pick(pages, request), source)), request, packing, rows)
        whole = as_grid(selected(pages[0], source))
        if request.index is not None:
            return design_of(pick(_stacked(whole, request, packing), request), request, packing, rows)
        try:
            return design_of(whole, request, packing, rows)
        except ExactCSError as error:
            pick(_stacked(whole, request, packing), request)  # asks for the index, if there are several
            if isinstance(error, AmbiguousError) or whole.margins != "possible":
                raise
            pairs = "for a block and a point on each line, give rows= (--rows-are pairs)"
            raise ExactCSError(f"{error}; {request.advice}; {pairs}") from None


def _joined(tables: list[list[Line]]) -> Grid:
    """Incidence matrices side by side, and lists of blocks one after another."""
    if all(set(cells) <= {"0", "1"} for lines in tables for _, cells in lines):
        return Grid(side_by_side(tables))
    return Grid([line for lines in tables for line in lines])


def _without_decoration(text: str) -> str:
    text = _BLOCK_NAME.sub("", with_plain_signs(text))
    return re.sub(r"\\(?=[{}])|\$", "", text)  # LaTeX writes $\{1, 2\}$


def _blocks_joined(variables: list[Variable]) -> list[Variable]:
    """B1 = {1, 2, 3}, B2 = {1, 4, 5} and so on are the blocks of one design."""
    is_series = len(variables) > 2 and are_alike([variable.name for variable in variables])
    pages = [page for variable in variables for page in variable.load()] if is_series else []
    are_blocks = pages and all(isinstance(page, Grid) and len(page.lines) == 1 for page in pages)
    return only(Grid([page.lines[0] for page in pages])) if are_blocks else variables


def _with_tuples_as_points(pages: Sequence[Stored], request: Request, packing: bool) -> Grid | None:
    """Sage lists a geometry's points by their coordinates, so that each block looks like a table."""
    if len(pages) < 3 or not all(isinstance(page, Grid) and page.lines for page in pages):
        return None
    named = Grid(
        [Line(page.lines[0].number, ["_".join(["p", *cells]) for _, cells in page.lines]) for page in pages]
    )
    return named if not _is_design(pages[0], request, packing) and _is_design(named, request) else None


def _stacked(whole: Grid, request: Request, packing: bool) -> list[Grid]:
    """The designs that stand one under another, or else the whole."""
    parts, count = sections(whole, request), len(whole.lines)
    if len(parts) > 1 and all(_is_design(part, request, packing) for part in parts):
        return parts
    # With nothing between them, only whole designs show where they end: any part of a packing is one.
    for height in (height for height in range(3, count // 2 + 1) if count % height == 0):
        parts = [replace(whole, lines=whole.lines[k : k + height]) for k in range(0, count, height)]
        if all(_is_design(part, request) for part in parts):
            return parts
    return [whole]


def _is_design(grid: Grid, request: Request, packing: bool = False) -> bool:
    try:
        design_of(grid, request, packing, None)
    except ExactCSError as error:
        return isinstance(error, DualInDoubtError)
    return True


def design_of(grid: Grid, request: Request, packing: bool, rows: Rows) -> Design:
    """The verified design, whose points are numbered if most lines end in a number, and else named."""
    grid, names = with_columns(grid, request)
    request = replace(request, columns=None, header=False if names else request.header)
    if rows == "pairs":
        return Design(_blocks_of_pairs(grid, request), packing=packing)
    sample = [cells[request.labels or 1 :] or cells for _, cells in grid.lines[: request.max_rows][:50]]
    is_numbered = 2 * sum(map(_are_numbers, sample)) >= len(sample)
    size, lines = _numbered(grid, request) if is_numbered else ([], _named(grid, request, packing))
    if not lines:
        raise ExactCSError("the file holds no blocks")
    if all(len(cells) == 1 and not cells[0].strip("01") for _, cells in lines):
        lines = [Line(number, list(cells[0])) for number, cells in lines]
    lines = Grid(lines).transposed().lines if request.transpose else lines
    point = cache(whole_number if is_numbered else lambda cell: None if _NO_NAME.search(cell) else str(cell))
    lists = [list(map(point, cells)) for _, cells in lines]
    for (number, cells), points in zip(lines, lists, strict=True):
        if None in points:
            kind = "a point, among points that are numbered" if is_numbered else "the name of a point"
            raise ExactCSError(f"line {number}: {brief(cells[points.index(None)])} is not {kind}")
    if max(map(len, lists)) > 2 and all(set(points) <= {0, 1} for points in lists):
        require_rectangle(lines)
        return _from_incidences(lists, size, packing, rows)
    if len(lists) == 1 or max(map(len, lists)) == 1:
        found = "a single block" if len(lists) == 1 else "blocks of one point each"
        raise ExactCSError(f"it reads as {found}: put each block on a line, with blanks between its points")
    return Design(_without_size(lists, size, rows, request), packing=packing)


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(re.fullmatch(r"(?i)[-+\d.,e]*\d[.,]?|true|false|", cell) for cell in set(cells))


def _blocks_of_pairs(grid: Grid, request: Request) -> Lists:
    """Each line has a block and one of its points. A title or a header shows by sharing neither."""
    lines = without_columns(grid.lines, request.labels or 0)
    start = lone_lines([list(enumerate(cells[:2])) for _, cells in lines]) * (request.header is not False)
    start = max(start, bool(request.header))
    note_skipped(lines[:start])
    lines = lines[start:][: request.max_rows]
    if any(len(cells) > 2 for _, cells in lines):
        log.info("skipped the columns after the block and the point")
    require_pairs(lines, "a block and one of its points")
    point = whole_number if all(whole_number(cells[1]) is not None for _, cells in lines) else str
    return list(grouped((cells[0], point(cells[1])) for _, cells in lines).values())


def _numbered(grid: Grid, request: Request) -> tuple[list[Hashable], list[Line]]:
    """A first line of two numbers, which may be "v b", and the other lines of numbers."""
    start = next((k for k, (_, cells) in enumerate(grid.lines) if not (cells and is_word(cells[0]))), 0)
    size: list[Hashable] = [whole_number(cell) for _, cells in grid.lines[start:][:1] for cell in cells]
    may_be_size = request.header is not False and not request.transpose and grid.margins != "removed"
    if may_be_size and len(size) == 2 and None not in size and grid.lines[start + 1 :]:
        note_skipped(grid.lines[:start])
        grid, request = replace(grid, lines=grid.lines[start + 1 :]), replace(request, header=None)
    else:
        size = []
    table = find_table(grid, request)
    for number, cells in table.entries if table.row_labels else ():
        if len(cells) == 1 and cells[0].strip("01"):
            raise ExactCSError(f"line {number} may be a title, or a block of one point")
    return size, table.entries


def _without_size(lists: Lists, size: list[Hashable], rows: Rows, request: Request) -> Lists:
    """The blocks. The two numbers above them are "v b" if they match the counts, and else one more list."""
    if size:
        points = set(inverted(lists))
        counts = [len(lists), len(points)] if rows == "points" else [len(points), len(lists)]
        may_be_list = points >= set(size) and size[0] != size[1]
        if size == counts and may_be_list and request.header is None:
            raise AmbiguousError(
                f'the first line is ambiguous: it may be "v b" or a block; {request.either("header")}'
            )
        if size != counts and (request.header or (not may_be_list and min(map(len, lists)) > 2)):
            raise AmbiguousError(
                f"the header promises {size[0]} points and {size[1]} blocks, but the file has "
                f"{counts[0]} and {counts[1]}, so it may be incomplete; "
                f"if that line is a block, give {request.option('header', False)}"
            )
        lists = lists if size == counts else [size, *lists][: request.max_rows]
    return _transposed(lists) if rows == "points" else lists


def _named(grid: Grid, request: Request, packing: bool) -> list[Line]:
    """Among named points, a title, a header or a label shows by being words that appear nowhere else."""
    if grid.margins == "removed":
        return grid.lines
    start = lone_lines([cells for _, cells in grid.lines]) if request.header is None else int(request.header)
    if start and packing and request.header is None:
        number = grid.lines[0].number
        raise AmbiguousError(
            f"line {number} may be a header, or a block that meets no other; {request.either('header')}"
        )
    note_skipped(grid.lines[:start])
    lines = grid.lines[start:][: request.max_rows]
    labels, others = [cells[0] for _, cells in lines if cells], {x for _, cells in lines for x in cells[1:]}
    is_apart = len(labels) > 2 and others.isdisjoint(labels) and not are_alike(lines[0].cells[:2])
    if is_apart and are_alike(labels) and request.labels is None:
        raise label_question(labels, 0, request)
    return without_columns(lines, request.labels or 0)


def _transposed(lists: Lists) -> Lists:
    places = inverted(lists)
    return [places[item] for item in sorted(places, key=lambda item: (len(str(item)), str(item)))]


def _from_incidences(matrix: Lists, size: list[Hashable], packing: bool, rows: Rows) -> Design:
    shape = [len(matrix), len(matrix[0])]
    if size not in ([], shape, shape[::-1]):
        raise ExactCSError(f"the header says {size}, but the matrix is {shape[0]} by {shape[1]}")
    ones = [[j for j, entry in enumerate(row) if entry] for row in matrix]
    if not all(ones) or len(columns := _transposed(ones)) < shape[1]:
        raise ExactCSError("the incidence matrix has a row or a column of zeros")
    readings = [ones] if rows == "blocks" or ones == columns else [columns] if rows else [ones, columns]
    designs, faults = [], []
    for blocks in sorted(readings, key=len, reverse=True):
        try:
            designs.append(Design(blocks, packing=packing))
        except ExactCSError as fault:
            faults.append(fault)
    if len(designs) > 1:
        raise DualInDoubtError(
            "the incidence matrix is ambiguous: its rows may be the blocks or the points (the dual); "
            'give rows="blocks" (--rows-are blocks) or rows="points"'
        )
    if not designs:
        raise faults[0]  # of the reading with more blocks than points, which is the likelier
    return designs[0]
