"""The design that rows of cells stand for: block lists and incidence matrices."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

from exactcs._designs.design import Design
from exactcs._files.entries.decimals import whole_number
from exactcs._files.grids import Grid, Line, without_columns
from exactcs._files.lists import grouped, inverted, lone_lines, require_pairs
from exactcs._files.source import AmbiguousError, Request
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.doubts import ask_about
from exactcs._files.tables.finding import find_table
from exactcs._files.tables.rows import note_skipped
from exactcs._files.tables.words import are_alike
from exactcs._files.text import log
from exactcs._support.errors import ExactCSError, brief

Rows = Literal["blocks", "points", "pairs"] | None
Lists = Sequence[Sequence[Hashable]]
_ASK_HEADER = Request("design").either("header")
_NO_NAME = re.compile(r"<.*>|=|\.\.\.|…")  # a tag, an assignment or an omission


class DualInDoubtError(AmbiguousError):
    """The incidence matrix is a design whichever way up it is read."""


def design_of(grid: Grid, request: Request, packing: bool, rows: Rows) -> Design:
    """The verified design, whose points are numbered if most lines are numbers, and else named."""
    grid, named = with_columns(grid, request)
    request = replace(request, columns=None, header=False if named else request.header)
    if rows == "pairs":
        return Design(_blocks_of_pairs(grid, request), packing=packing)
    integer, sample = cache(whole_number), grid.lines[: min(50, request.max_rows or 50)]
    numeric = 2 * sum(_is_numeric(cells[request.labels or 1 :] or cells) for _, cells in sample) >= len(
        sample
    )
    lines, header = _numbered(grid, request) if numeric else (_named(grid, request, packing), False)
    if request.transpose:
        lines = [Line(number, list(cells[0]) if len(cells) == 1 else cells) for number, cells in lines]
        lines = Grid(lines).transposed().lines
    for number, cells in lines:
        is_bits = len(cells) == 1 and cells[0] and not cells[0].strip("01")
        for cell in () if is_bits else cells:
            if numeric and integer(cell) is None:
                raise ExactCSError(
                    f"line {number}: {brief(cell)} is not a point, among points that are numbered"
                )
            if not numeric and (not cell or _NO_NAME.search(cell)):
                raise ExactCSError(f"line {number}: {brief(cell)} is not the name of a point")
    if not lines:
        raise ExactCSError("the file holds no blocks")
    if numeric and (matrix := _incidences(lines, header)) is not None:
        return _from_incidences(*matrix, packing, rows)
    if len(lines) == 1 or all(len(cells) == 1 for _, cells in lines):
        found = "a single block" if len(lines) == 1 else "blocks of one point each"
        raise ExactCSError(f"it reads as {found}: put each block on a line, with blanks between its points")
    lists = [[integer(cell) if numeric else str(cell) for cell in cells] for _, cells in lines]
    return _from_lists(lists, packing, rows, header)


def reads_as_pairs(grid: Grid, request: Request, packing: bool) -> bool:
    """Whether blocks of several points each make a design, if each line has a block and a point."""
    starts = [tuple(cells[:2]) for _, cells in grid.lines]
    if not 0 < 2 * len({start[:1] for start in starts}) <= len(starts) == len(set(starts)):
        return False
    try:
        return _is_valid(_blocks_of_pairs(grid, request), packing)
    except ExactCSError:
        return False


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


def _is_numeric(cells: Sequence[str]) -> bool:
    return all(not cell or re.fullmatch(r"(?i)[-+\d.,e]*\d[.,]?|true|false", cell) for cell in set(cells))


def _numbered(grid: Grid, request: Request) -> tuple[list[Line], bool | None]:
    """The lines of numbers, and whether the first of them is a header "v b", if that is known."""
    first = grid.lines[0].cells if grid.lines else []
    if len(first) != 2 or None in map(whole_number, first):
        return find_table(grid, request).entries, None if request.header is None else False
    if request.labels and len(grid.lines[-1].cells) > 2:
        blocks = without_columns(grid.lines[1:][: request.max_rows], request.labels)
        return [grid.lines[0], *blocks], request.header
    return find_table(grid, replace(request, header=None)).entries, request.header


def _named(grid: Grid, request: Request, packing: bool) -> list[Line]:
    """Among named points, a title, a header or a label shows by being words that appear nowhere else."""
    if grid.margins == "removed":
        return grid.lines
    start = lone_lines([cells for _, cells in grid.lines]) if request.header is None else int(request.header)
    if start and packing and request.header is None:
        raise AmbiguousError(
            f"line {grid.lines[0].number} is ambiguous: it may be a header, or a block that meets no other; "
            f"{_ASK_HEADER}"
        )
    note_skipped(grid.lines[:start])
    lines = grid.lines[start:][: request.max_rows]
    counts = Counter(cell for _, cells in grid.lines for cell in cells)
    labels = [cells[0] for _, cells in lines if cells]
    are_lone = len(labels) > 2 and all(counts[label] == 1 for label in labels)
    is_series_apart = are_lone and are_alike(labels) and not are_alike([labels[0], *lines[0].cells[1:2]])
    if is_series_apart and request.labels is None:
        ask_about(labels, request)
    return without_columns(lines, request.labels or 0)


def _from_lists(lists: Lists, packing: bool, rows: Rows, header: bool | None) -> Design:
    first, rest = lists[0], lists[1:]
    if header is not False and len(first) == 2 and rest:
        points = {x for block in rest for x in block}
        counts = (len(rest), len(points)) if rows == "points" else (len(points), len(rest))
        if header is None and tuple(first) == counts and _could_be_block(first, rest, points, packing):
            raise ExactCSError(
                f'the first line is ambiguous: "{first[0]} {first[1]}" may be a "v b" header or a block; '
                f"{_ASK_HEADER}"
            )
        # Two numbers above blocks that are all longer, one of them no point at all, can only be a header.
        stray = not points >= set(first) and min(map(len, rest)) > 2
        if tuple(first) != counts and (header or stray):
            raise ExactCSError(
                f"the header promises {first[0]} points and {first[1]} blocks, but the file has "
                f"{counts[0]} and {counts[1]}, so it may be incomplete; "
                "if that line is a block, give header=False (--no-header)"
            )
        header = tuple(first) == counts and (
            header or _is_valid(rest, packing) or not _is_valid(lists, packing)
        )
    lists = rest if header else lists
    return Design(_transposed(lists) if rows == "points" else lists, packing=packing)


def _could_be_block(first: Sequence[Hashable], rest: Lists, points: set[Hashable], packing: bool) -> bool:
    return points >= set(first) and _is_valid(rest, packing) and _is_valid([first, *rest], packing)


def _is_valid(blocks: Lists, packing: bool) -> bool:
    try:
        Design(blocks, packing=packing)
    except ExactCSError:
        return False
    return True


def _transposed(lists: Lists) -> Lists:
    places = inverted(lists)
    return [places[item] for item in sorted(places, key=lambda item: (len(str(item)), str(item)))]


def _incidences(
    lines: list[Line], header: bool | None
) -> tuple[list[list[int]], int, list[int | None]] | None:
    """If this is a 0/1 matrix: where each row's ones are, its width, and the numbers of its header."""
    digits = [list(cells[0]) if len(cells) == 1 else cells for _, cells in lines]
    integer = cache(whole_number)
    binary = [all(integer(cell) in (0, 1) for cell in row) for row in digits[: 1 + (len(digits[0]) == 2)]]
    skip = int(bool(header) or (header is None and len(lines[0].cells) == 2 and not binary[0]))
    body = digits[skip:]
    if (
        not body
        or max(map(len, body)) < 3
        or not all(integer(cell) in (0, 1) for row in body for cell in row)
    ):
        return None
    for (number, _), row in zip(lines[skip:], body, strict=True):
        if len(row) != len(body[0]):
            raise ExactCSError(f"line {number} has {len(row)} entries, but the first row has {len(body[0])}")
    ones = [[j for j, cell in enumerate(row) if integer(cell)] for row in body]
    return ones, len(body[0]), list(map(integer, lines[0].cells)) if skip else []


def _from_incidences(
    ones: list[list[int]], width: int, head: list[int | None], packing: bool, rows: Rows
) -> Design:
    if not all(ones) or len({j for row in ones for j in row}) < width:
        raise ExactCSError("the incidence matrix has a row or a column of zeros")
    shapes = {"blocks": [width, len(ones)], "points": [len(ones), width]}
    readings = {
        kind: ones if kind == "blocks" else _transposed(ones) for kind in shapes if rows in (None, kind)
    }
    if len(head) == 2 and head not in shapes.values():
        raise ExactCSError(
            f"the header says {head[0]} by {head[1]}, but the matrix is {len(ones)} by {width}"
        )
    if len(readings) == 2 and not any(valid := [_is_valid(blocks, packing) for blocks in readings.values()]):
        del readings["points" if len(ones) >= width else "blocks"]  # to report the fault of the likelier one
    elif len(readings) == 2:
        readings = {kind: readings[kind] for kind, good in zip(shapes, valid, strict=True) if good}
        readings = {kind: b for kind, b in readings.items() if shapes[kind] == head} or readings
    first, *others = readings.values()
    if others and others[0] != first:
        raise DualInDoubtError(
            "the incidence matrix is ambiguous: its rows may be the blocks or the points (the dual); "
            'give rows="blocks" (--rows-are blocks) or rows="points"'
        )
    return Design(first, packing=packing)
