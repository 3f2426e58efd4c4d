"""Reading a design from any of the supported files."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Unpack

from exactcs._designs.design import Design
from exactcs._files.blocks import DualInDoubtError, Rows, design_of
from exactcs._files.formats import variables_in
from exactcs._files.grids import Grid, Line, side_by_side
from exactcs._files.loading import as_grid, selected, stacked_tables
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source, takes_options
from exactcs._files.tables.finding import sections
from exactcs._files.tables.words import are_alike
from exactcs._files.text import reading, with_plain_signs
from exactcs._files.variables import Stored, Variable, choose, only, pick
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief

# As in "B1: 1 2 3", "Block 1: 1 2 3" or "1. 1 2 3".
_BLOCK_NAME = re.compile(
    r"(?m)^[ \t]*((\w+ )?\w+:|\d+[.)])[ \t]+(?=\d+[ \t,]+\d|\{|[(\[] *\d+[ ,]+\d[^;\n]*[)\]])"
)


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
