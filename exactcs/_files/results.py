"""Measurements as a lab reports them: numbers, words for yes and no, or readings, with their labels."""

import re
from dataclasses import replace
from itertools import islice
from typing import Unpack

import numpy as np

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Grid, Line, Table, as_typed, respelt
from exactcs._files.loading import as_vector, for_a_solver, one_page, table_of, with_numbers
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source
from exactcs._files.spelled import as_dense
from exactcs._files.tables.finding import find_table
from exactcs._files.tables.sheets import with_columns
from exactcs._files.tables.words import are_distinct, folded_name, is_datum, is_heading, is_word
from exactcs._files.text import reading
from exactcs._support.arrays import Array
from exactcs._support.atomic import PathLike, as_path
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.limits import MAX_STORED_ENTRIES

# Words in lower case and without blanks. "ND" is in none, as it may be "not detected" or "not done".
_YES = "+ yes y true pos positive detected reactive present"
_NO = "- no n false neg negative notdetected undetected nonreactive non-reactive notreactive absent"
_NO_SIGNAL = "undetermined undet noct nocq nocp noamp noamplification"
_MISSING = "n/a na #n/a nan missing invalid failed error inconclusive equivocal indeterminate nottested"
_PHRASE = re.compile(r"(?i)\b(not?|non) (?=(detected|reactive|tested|c[tqp]|amp(lification)?)\b)")
_UNKNOWN = (
    "is not a number, nor a word that is known here (yes and no need --solver decode_pools, "
    "and readings such as Ct need --positive-between)"
)
Meanings = dict[str, float]
Words = dict[int, str]


def read_results(
    path: PathLike,
    *,
    count: int | None = None,
    yes_or_no: bool = False,
    positive_between: tuple[float, float] | None = None,
    flags: Flags | None = None,
    **options: Unpack[Options],
) -> Table:
    """Floats, in a column for each signal if `count` is above 1. A labelled result that is missing is NaN.

    With `yes_or_no`, words and signs stand for 1 and 0. With `positive_between` they do too, and a reading
    is 1 in that range, ends included, and 0 outside it or if nothing was detected.
    """
    meanings = dict.fromkeys(_MISSING.split(), np.nan)
    if yes_or_no or positive_between:
        meanings |= dict.fromkeys(_YES.split(), 1.0) | dict.fromkeys(_NO.split(), 0.0)
    if positive_between:
        meanings |= dict.fromkeys(_NO_SIGNAL.split(), 0.0)
    count = None if count == 1 else count
    with reading(path):
        if holds_saved_frame(path):
            raise ExactCSError("this is a saved matrix, where measurements are expected")
        request = Request("matrix" if count else "vector", MAX_STORED_ENTRIES, flags=flags or {}, **options)
        source = Source(as_path(path), request, _joined_phrases)
        stored, words = one_page(source), Words()
        if isinstance(stored, Grid):
            table, words = _of_grid(_with_words_known(stored, meanings), request, meanings, count)
        else:
            table = table_of(stored, source)
        _by_signals(table, request, count)  # a wrong shape is refused before a sparse file is filled in
        floats = as_dense(for_a_solver(table.entries))
        floats = floats.astype(complex if floats.dtype.kind == "c" else float)
        floats = _interpreted(floats, words, meanings, positive_between)
        table = _by_signals(replace(table, entries=floats), request, count)
        for row, *_ in np.argwhere(np.isnan(table.entries)) if table.row_labels is None else ():
            raise ExactCSError(f"result {row + 1} is missing or invalid, which only one with a label may be")
        return table if count else replace(table, entries=table.entries.ravel())


def _joined_phrases(text: str) -> str:
    """Where blanks part the cells, "not detected" must not be taken for a label and a yes."""
    return _PHRASE.sub(r"\1", text) if "o" in text or "O" in text else text


def _with_words_known(grid: Grid, meanings: Meanings) -> Grid:
    """Words that are results get a spelling that passes for an entry, except in a label or a header."""
    rows = [cells for _, cells in grid.lines if isinstance(cells, list)]
    words = [cell for cell in set().union(*rows) if not cell[-1:].isdigit()]
    known = {cell for cell in words if folded_name(cell) in meanings}
    known -= set() if known & {"n", "N"} else {"y"}  # the usual name of the measurements
    if not known:
        return grid
    starts = [cells[0] in known or is_number(cells[0]) for cells in rows if not known.isdisjoint(cells)]
    left = int(2 * sum(starts) <= len(starts))
    lines = []
    for number, cells in grid.lines:
        is_header = any(cell and is_heading(cell) and cell not in known for cell in islice(cells, 1))
        if isinstance(cells, list) and not is_header:
            cells = cells[:left] + [respelt(cell, "NaN") if cell in known else cell for cell in cells[left:]]
        lines.append(Line(number, cells))
    return replace(grid, lines=lines)


def _found(grid: Grid, request: Request, count: int | None) -> Table:
    """The count of signals settles what is in doubt about a first column."""
    request = replace(request, wanted="vector")
    if count is None:
        return find_table(grid, request)
    width = max((len(cells) for _, cells in with_columns(grid, request)[0].lines[-3:]), default=0)
    try:
        return find_table(grid, replace(request, row_labels=False) if width == count else request)
    except AmbiguousError:
        if width != count + 1:
            raise
    return find_table(grid, replace(request, row_labels=True))


def _of_grid(grid: Grid, request: Request, meanings: Meanings, count: int | None) -> tuple[Table, Words]:
    """The numbers, with 0 in place of each word, and the words by their places, counted row by row."""
    table = _found(grid, request, count)
    width = max((len(cells) for _, cells in table.entries), default=0)
    may_be_short = bool(grid.separator) and (count or 1) in (max(width, 1), len(table.entries))
    lines, words, done = [], {}, 0
    for number, cells in table.entries:
        if isinstance(cells, list) and not (len(cells) == width == 1 and cells[0][-1:].isdigit()):
            cells = cells + [""] * (width - len(cells)) * may_be_short
            for j in [j for j, cell in enumerate(cells) if not cell[-1:].isdigit()]:
                if (word := folded_name(as_typed(cells[j])) or "missing") in meanings:
                    words[done + j], cells[j] = word, "0"
                elif is_word(cells[j]) and not is_datum(cells[j]):
                    raise ExactCSError(f"line {number}: {brief(cells[j])} {_UNKNOWN}; {request.advice}")
        lines.append(Line(number, cells))
        done += len(cells)
    if words and not are_distinct(table.row_labels or ()):  # as in "weak positive", between blanks
        raise ExactCSError("some results have the same label: each needs its own")
    return with_numbers(replace(table, entries=lines), grid, request), words


def _interpreted(
    floats: Array, words: Words, meanings: Meanings, between: tuple[float, float] | None
) -> Array:
    if between:
        if floats.dtype.kind == "c":
            raise ExactCSError("a reading that is complex cannot lie between two numbers")
        floats = np.where(np.isnan(floats), np.nan, (between[0] <= floats) & (floats <= between[1]))
    for place, word in words.items():
        floats.flat[place] = meanings[word]
    dashes = list(words.values()).count("-")
    if dashes and "+" not in words.values() and np.count_nonzero(floats == 0) > dashes:
        raise AmbiguousError(
            'beside another way to say no, "-" may be a result that is missing: write no or n/a'
        )
    return floats


def _by_signals(table: Table, request: Request, count: int | None) -> Table:
    """The file may have a column for each signal, or else a row."""
    if count is None:
        return as_vector(table, f"; for several signals, give --signals; {request.advice}")
    if len(shape := table.entries.shape) != 2 or count not in shape:
        raise ExactCSError(f"expected {count} columns or {count} rows, not shape {shape}")
    return table if shape[1] == count else table.transpose()
