"""Measurements as a lab reports them: numbers, words for yes and no, or readings, with their labels."""

import re
from dataclasses import replace
from typing import Unpack

import numpy as np

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Grid, Line, Table, as_typed, respelt
from exactcs._files.loading import as_vector, for_a_solver, only_page, table_of, with_numbers
from exactcs._files.matrices import holds_saved_frame
from exactcs._files.source import AmbiguousError, Flags, Options, Request, Source
from exactcs._files.tables.doubts import LabelsInDoubtError
from exactcs._files.tables.finding import find_table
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
Meanings = dict[str, float]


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
        source = Source(as_path(path), replace(request, header=False) if count else request, _joined_phrases)
        stored, words = only_page(source), dict[tuple[int, int], str]()
        if isinstance(stored, Grid):
            table, words = _of_grid(_with_words_known(stored, meanings), source.request, meanings, count)
        else:
            table = table_of(stored, source)
        _by_signals(table, request, count)  # a wrong shape is refused before a sparse file is filled in
        floats = for_a_solver(table.entries)
        floats = floats if isinstance(floats, np.ndarray) else floats.toarray()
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
    """Words that are results get spellings that pass for entries. A label such as NEG is no result."""
    rows = [cells for _, cells in grid.lines if isinstance(cells, list)]
    words = {cell for cells in rows for cell in cells if not cell[-1:].isdigit()}
    known = {cell for cell in words if folded_name(cell) in meanings}
    if not known:
        return grid
    starts = [cells[0] in known or is_number(cells[0]) for cells in rows if not known.isdisjoint(cells)]
    is_labelled = 2 * sum(starts) <= len(starts)

    def known_in(cells: list[str]) -> list[str]:
        return [
            respelt(cell, "NaN") if cell in known and k >= is_labelled else cell
            for k, cell in enumerate(cells)
        ]

    lines = [
        Line(number, known_in(cells) if isinstance(cells, list) else cells) for number, cells in grid.lines
    ]
    return replace(grid, lines=lines)


def _of_grid(
    grid: Grid, request: Request, meanings: Meanings, count: int | None
) -> tuple[Table, dict[tuple[int, int], str]]:
    """The numbers, with 0 in place of each word, and the words by their places."""
    try:
        table = find_table(grid, request)
    except LabelsInDoubtError:
        if count is None:
            raise
        table = find_table(grid, replace(request, row_labels=True))
        if len(table.entries[0].cells) != count:
            table = find_table(grid, replace(request, row_labels=False))
    table = _without_header_of_yes(table, meanings)
    if not table.entries:
        raise ExactCSError("the file holds no numbers, and no words that are known as results")
    width, names = max(len(cells) for _, cells in table.entries), table.column_labels or ()
    if len(names) > width and (count or len(table.entries) == 1) and names[-1][-1].isdigit():
        width = len(names)  # the last results are missing
    lines, words = [], {}
    for i, (number, cells) in enumerate(table.entries):
        if isinstance(cells, list) and (len(cells) < width or not all(cell[-1:].isdigit() for cell in cells)):
            cells = cells + [""] * (width - len(cells)) * bool(grid.separator or not cells)
            for j, cell in enumerate(cells):
                if (word := folded_name(as_typed(cell)) or "missing") in meanings:
                    words[i, j], cells[j] = word, "0"
                elif is_word(cell) and not is_datum(cell):
                    raise _unknown(cell, number, request)
        lines.append(Line(number, cells))
    if words and not grid.separator and grid.margins == "possible" and not request.columns:
        _refuse_phrases(table, grid)
    return with_numbers(replace(table, entries=lines), grid, request), words


def _without_header_of_yes(table: Table, meanings: Meanings) -> Table:
    """A column may be called "positive" or "y", beside a name such as "pool" or above numbers alone."""
    cells, labels = (
        [cells[0] if len(cells) == 1 else "" for _, cells in table.entries[:100]],
        table.row_labels,
    )
    name = as_typed(cells[0]) if len(cells) > 1 else ""
    is_header = is_word(name) and meanings.get(folded_name(name)) == 1
    is_header = is_header and (is_heading(labels[0]) if labels else all(map(is_number, cells[1:])))
    return Table(table.entries[1:], labels and labels[1:]) if is_header else table


def _unknown(cell: str, number: int, request: Request) -> ExactCSError:
    word = folded_name(cell)
    if word in _NO_SIGNAL.split():
        advice = "for readings such as Ct, give --positive-between"
    elif word in f"{_YES} {_NO}".split():
        advice = "for results that are yes or no, give --solver decode_pools"
    else:
        options = " or ".join(map(request.option, ("columns", "skip_rows")))
        advice = f"leave out what is no result with {options}"
    return ExactCSError(
        f"line {number}: {brief(cell)} is not a number, nor a word that is known here; {advice}"
    )


def _refuse_phrases(table: Table, grid: Grid) -> None:
    """Between blanks, the other word of "weak positive" would pass for a label or a note."""
    widths = {number: len(cells) for number, cells in grid.lines}
    labels = table.row_labels or ()
    for number, cells in table.entries:
        if widths[number] > len(cells) + bool(labels) or not are_distinct(labels):
            raise AmbiguousError(
                f"line {number} may have a result of several words: part the cells by commas"
            )


def _interpreted(
    floats: Array, words: dict[tuple[int, int], str], meanings: Meanings, between: tuple[float, float] | None
) -> Array:
    if between:
        if floats.dtype.kind == "c":
            raise ExactCSError("a reading that is complex cannot lie between two numbers")
        floats = np.where(np.isnan(floats), np.nan, (between[0] <= floats) & (floats <= between[1]))
    for place, word in words.items():
        floats[place] = meanings[word]
    dashes = list(words.values()).count("-")
    if dashes and "+" not in words.values() and np.count_nonzero(floats == 0) > dashes:
        raise AmbiguousError(
            'beside another way to say no, "-" may be a result that is missing: write no or n/a'
        )
    return floats


def _by_signals(table: Table, request: Request, count: int | None) -> Table:
    """The file may have a column for each signal, or else a row."""
    if count is None:
        return as_vector(table, request, "; for several signals, give --signals")
    if len(shape := table.entries.shape) != 2 or count not in shape:
        raise ExactCSError(f"expected {count} columns or {count} rows, not shape {shape}")
    return table if shape[1] == count else table.transpose()
