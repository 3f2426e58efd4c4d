"""Plans that are lists. Each line has an owner, which is a sample or a pool, and then its members."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from exactcs._files.entries.decimals import is_number, whole_number
from exactcs._files.grids import Grid, Line, Table, as_typed, without_columns
from exactcs._files.lists import inverted, lone_lines, require_pairs
from exactcs._files.source import AmbiguousError, Request
from exactcs._files.spelled import sparse_at
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.doubts import label_question, refuse_other_layouts
from exactcs._files.tables.words import are_alike, folded_label, is_heading, series_of
from exactcs._files.text import note_skipped
from exactcs._support.errors import ExactCSError, brief

Layout = Literal["samples", "pools", "pairs"]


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
