"""The design that rows of cells stand for: block lists and incidence matrices."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cache
from typing import Literal

from exactcs._designs.design import Design
from exactcs._files.entries.decimals import whole_number
from exactcs._files.grids import Grid, Line
from exactcs._files.source import Request
from exactcs._files.tables.first_column import ask_about
from exactcs._files.tables.first_row import ASK_HEADER
from exactcs._files.tables.margins import without_columns, without_margins
from exactcs._files.tables.words import are_alike
from exactcs._files.text import log
from exactcs._support.errors import ExactCSError, brief

Rows = Literal["blocks", "points", "pairs"] | None
Lists = Sequence[Sequence[Hashable]]
_NO_NAME = re.compile(r"<.*>|=|\.\.\.|…")  # a tag, an assignment or an omission


class DualInDoubtError(ExactCSError):
    """The incidence matrix is a design whichever way up it is read."""


def is_point_number(cell: str) -> bool:
    return cell.isdigit() or whole_number(cell) is not None


def design_of(grid: Grid, request: Request, packing: bool, rows: Rows) -> Design:
    """The verified design, whose points are numbered if most lines are numbers, and else named."""
    if rows == "pairs":
        return Design(_blocks_of_pairs(grid, request), packing=packing)
    integer, sample = (
        cache(whole_number),
        without_columns(grid.lines[: min(50, request.max_rows or 50)], max((request.labels or 0) - 1, 0)),
    )
    numeric = 2 * sum(map(_is_numeric, sample)) >= len(sample)
    lines, header = (
        _numbered_blocks(grid, request) if numeric else (_named_blocks(grid, request, packing), False)
    )
    if request.transpose:
        lines = (
            Grid([Line(k, list(cells[0]) if len(cells) == 1 else cells) for k, cells in lines])
            .transposed()
            .lines
        )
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
    lists = [[integer(cell) if numeric else cell for cell in cells] for _, cells in lines]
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
    counts = Counter(cell for _, cells in lines for cell in enumerate(cells[:2]))
    is_lone = [all(counts[cell] == 1 for cell in enumerate(cells[:2])) for _, cells in lines]
    start = next((k for k, lone in enumerate(is_lone) if not lone), 0) if request.header is not False else 0
    start = max(start, bool(request.header))
    for line in lines[:start]:
        log.info("skipped line %d as a title or header", line.number)
    lines = lines[start:][: request.max_rows]
    if any(len(cells) > 2 for _, cells in lines):
        log.info("skipped the columns after the block and the point")
    are_numbered = all(whole_number(cells[1]) is not None for _, cells in lines if len(cells) > 1)
    blocks: dict[str, list[Hashable]] = defaultdict(list)
    for number, cells in lines:
        if len(cells) < 2 or not (cells[0] and cells[1]):
            raise ExactCSError(f"line {number} should have a block and one of its points")
        blocks[cells[0]].append(whole_number(cells[1]) if are_numbered else cells[1])
    return list(blocks.values())


def _is_numeric(line: Line) -> bool:
    cells = set(line.cells[1:] or line.cells)
    return all(not cell or re.fullmatch(r"(?i)[-+\d.,e]*\d[.,]?|true|false", cell) for cell in cells)


def _numbered_blocks(grid: Grid, request: Request) -> tuple[list[Line], bool | None]:
    """The lines without their margins, and whether the first of them is a header "v b", if that is known."""
    first = grid.lines[0].cells if grid.lines else []
    if len(first) != 2 or not all(map(is_point_number, first)):
        return without_margins(grid, is_point_number, request), None if request.header is None else False
    if request.labels and len(grid.lines[-1].cells) > 2:
        return [
            grid.lines[0],
            *without_columns(grid.lines[1:][: request.max_rows], request.labels),
        ], request.header
    return without_margins(grid, is_point_number, replace(request, header=None)), request.header


def _named_blocks(grid: Grid, request: Request, packing: bool) -> list[Line]:
    """Among named points, a title, a header or a label shows by being words that appear nowhere else."""
    lines, header = grid.lines, request.header
    if grid.margins == "removed":
        return lines
    counts = Counter(cell for line in lines for cell in line.cells)
    if header is None:
        lone = [all(counts[cell] == 1 for cell in line.cells if cell) for line in lines]
        start = next((k for k, alone in enumerate(lone) if not alone), 0)
        if start and packing:
            raise ExactCSError(
                f"line {lines[0].number} is ambiguous: it may be a header, or a block that meets no other; "
                f"{ASK_HEADER}"
            )
        for line in lines[:start]:
            log.info("skipped line %d as a title or header", line.number)
    lines = lines[start if header is None else header :][: request.max_rows]
    labels = [line.cells[0] for line in lines if line.cells]
    are_lone = len(labels) > 2 and all(counts[label] == 1 for label in labels)
    is_series_apart = are_lone and are_alike(labels) and not are_alike([labels[0], *lines[0].cells[1:2]])
    if is_series_apart and request.labels is None:
        ask_about(labels)
    return without_columns(lines, request.labels or 0)


def _from_lists(lists: Lists, packing: bool, rows: Rows, header: bool | None) -> Design:
    first, rest = lists[0], lists[1:]
    if header is not False and len(first) == 2 and rest:
        points = {x for block in rest for x in block}
        counts = (len(rest), len(points)) if rows == "points" else (len(points), len(rest))
        if header is None and tuple(first) == counts and _could_be_block(first, rest, points, packing):
            raise ExactCSError(
                f'the first line is ambiguous: "{first[0]} {first[1]}" may be a "v b" header or a block; '
                f"{ASK_HEADER}"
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
    places = defaultdict(list)
    for k, items in enumerate(lists):
        for item in items:
            places[item].append(k)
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
