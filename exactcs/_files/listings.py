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
from exactcs._files.spelled import ones_at
from exactcs._files.tables.columns import with_columns
from exactcs._files.tables.doubts import ask_about
from exactcs._files.tables.rows import note_skipped
from exactcs._files.tables.words import are_alike, folded_name, is_heading, series_of
from exactcs._support.errors import ExactCSError, brief

Layout = Literal["samples", "pools", "pairs"]


def plan_of(grid: Grid, request: Request, rows: Layout) -> Table:
    """Pools by samples, as a sparse array of ones."""
    grid, header = with_columns(grid, request)
    header, lines = _without_text(grid.lines, header, request)
    names = list(header.cells) if header else []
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
    require_pairs(lines, "a sample and its pools, or a pool and its samples")
    are_in_one_cell = all(len(cells) == 2 for _, cells in lines)
    owners = [as_typed(cells[0]) for _, cells in lines]
    lists = [_members(line, are_in_one_cell, request) for line in lines]
    if rows == "pairs":
        _refuse_twins(owners)
        rows = "samples" if _starts_with_samples(owners, lists, names) else "pools"
    elif (repeat := Counter(owners).most_common(1)[0])[1] > 1:
        raise ExactCSError(f"{brief(repeat[0])} starts several lines: for pairs, give --rows-are pairs")
    table = _incidences(owners, lists, are_pools=rows == "pools")
    table = table if has_owners else replace(table, row_labels=None)
    return table if rows == "pools" else table.transpose()


def _without_text(lines: list[Line], header: Line | None, request: Request) -> tuple[Line | None, list[Line]]:
    """A title, a header or a footer shows by having no name of a series that another line has."""
    names = [{part for cell in cells for part in re.split("[,;] *", cell)} for _, cells in lines]
    series = [list(map(series_of, each)) for each in names]
    start = 0
    if header is None and lines and request.header is not False:
        start = lone = lone_lines(series)
        start += bool(is_heading(lines[lone].cells[0]) or (request.header and not lone))
        header = lines[start - 1] if start and len(lines[start - 1].cells) > 1 else None
        if header and request.header is None:
            may_be_list = set(header.cells[1:]) <= set().union(*names[start:])
            if may_be_list or not is_heading(header.cells[0]):
                raise AmbiguousError(
                    f"line {header.number} may be a header or a list: {request.either('header')}"
                )
    note_skipped(lines[:start])
    if not lines[start:]:
        raise ExactCSError("the file holds no lists")
    if request.max_rows is None and (footer := lone_lines(series[::-1])):
        count, number = len(lines) - start, lines[-footer].number
        raise AmbiguousError(
            f"line {number} may be a note or a list: give {request.option('max_rows', count - footer)} "
            f"to leave it out, or max_rows={count} to keep it"
        )
    return header, lines[start:][: request.max_rows]


def _has_owners(lines: list[Line], names: list[str], request: Request) -> bool:
    """Whether the first column names the lines. If it is of a kind with the others, it may be a member."""
    if request.labels is not None or (len(names) > 1 and not are_alike(names)):
        return request.labels != 0
    first = [cells[0] for _, cells in lines]
    members = {cell for _, cells in lines for cell in cells[1:]}
    if members and set(map(series_of, members)).isdisjoint(map(series_of, first)):
        return True
    if members and 2 * len(set(first)) > len(first):
        ask_about(first, request)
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


def _starts_with_samples(owners: list[str], lists: list[list[str]], names: list[str]) -> bool:
    """Of pairs. The header tells, or else the count, since there are fewer pools than samples."""
    first, second = [name.lower() for name in ["", "", *names][-2:]]
    for words, are_samples in ((("sample", "specimen", "patient"), True), (("pool", "well"), False)):
        if first.startswith(words) != second.startswith(words):
            return first.startswith(words) == are_samples
    surplus = len(set(owners)) - len(inverted(lists))
    if not surplus:
        raise AmbiguousError("either column may be the pools: put a header such as sample,pool above them")
    return surplus > 0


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
    ones = ones_at(at_rows, at_columns, (len(rows), len(columns)))
    return Table(ones.astype(float), tuple(rows), tuple(columns))


def _natural(name: str) -> list[Any]:
    """The key by which "pool 2" comes before "pool 10"."""
    return [(len(part), part) if k % 2 else part for k, part in enumerate(re.split(r"0*([0-9]+)", name))]


def _refuse_twins(names: list[str]) -> None:
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        twin = spellings.setdefault(re.sub(r"(?<!\d)0+(?=\d)", "", folded_name(name)), name)
        if twin != name:
            raise AmbiguousError(f"{brief(twin)} and {brief(name)} may be one name: spell it one way")
