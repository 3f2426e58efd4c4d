"""From what a format stores to one matrix of numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from exactcs._files.entries import plain_rows
from exactcs._files.entries.decimals import is_number, is_real_number
from exactcs._files.formats import variables_in
from exactcs._files.grids import Grid, Line, complex_cell, require_rectangle
from exactcs._files.source import Request, Source
from exactcs._files.spelled import Spelled, side_by_side_spelled, spell_rows
from exactcs._files.tables.advice import advice_on
from exactcs._files.tables.first_column import LabelsInDoubtError
from exactcs._files.tables.margins import sections, without_margins
from exactcs._files.text import log
from exactcs._files.variables import Stored, choose, pick
from exactcs._matrices.convert import from_scaled_integers, require_shape
from exactcs._matrices.entries.matrix import EntriesMatrix
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

_SIGNS = {"+": "1", "-": "-1"}
_STACK_ADVICE = ", or put them side by side with stack=True (--stack)"
_PAIRS_ADVICE = "; if its innermost lists are (re, im) pairs, give complex_pairs=True (--complex-pairs)"


@dataclass(frozen=True)
class Decimals:
    """A large table of plain decimals, as the text of its rows."""

    texts: list[str]
    width: int
    is_transposed: bool = False

    @property
    def shape(self) -> tuple[int, int]:
        return (self.width, len(self.texts)) if self.is_transposed else (len(self.texts), self.width)

    def transpose(self) -> "Decimals":
        return replace(self, is_transposed=not self.is_transposed)

    def spelled(self) -> Spelled:
        return spell_rows(
            [Line(number, re.findall(r"[^\s,;|]+", text)) for number, text in enumerate(self.texts, 1)]
        )

    def to_matrix(self) -> EntriesMatrix:
        require_shape(self.shape)
        integers, denominators = plain_rows.to_integers(self.texts, self.width, self.is_transposed)
        return from_scaled_integers(integers.T if self.is_transposed else integers, denominators)

    def to_floats(self) -> Array:
        floats = plain_rows.to_floats(self.texts, self.width)
        return floats.T if self.is_transposed else floats


def _is_datum(cell: str) -> bool:
    return is_number(cell) or (not cell.strip("+-01") and bool(cell))


def load_numbers(source: Source) -> Any:
    """A `Spelled`, a `Decimals`, an array or a sparse array."""
    request = source.request
    pages = choose(variables_in(source), request)
    if request.wanted != "matrix" and len(pages) > 1:
        raise ExactCSError(f"the file holds {len(pages)} arrays, where just one is expected")
    if (
        request.wanted == "matrix"
        and len(pages) == 1
        and isinstance(pages[0], Grid)
        and not _is_column(pages[0])
    ):
        pages = _tables_of(pages[0], request)
    if request.stack and len(pages):
        return _stacked([_numbers_of(page, source) for page in pages])
    advice = _STACK_ADVICE * _have_one_height(pages) + _PAIRS_ADVICE * bool(
        len(pages) and _has_pairs(pages[0])
    )
    return _numbers_of(pick(pages, request.index, advice=advice), source)


def _tables_of(whole: Grid, request: Request) -> list[Grid]:
    """Titles and a change of width part tables. Blank lines and comments do so only on request."""
    parts = sections(whole, _is_datum, request)
    if len(parts) == 1 or request.stack or request.index is not None:
        return parts
    if request.max_rows is not None:
        return [whole]
    if len(sections(whole, _is_datum, request, at_gaps=False)) > 1:
        return parts
    log.info("read the %d blocks of rows as one matrix; index= (--index) would choose one", len(parts))
    return [whole]


def _numbers_of(stored: Stored, source: Source) -> Any:
    if isinstance(stored, Grid):
        return _of_grid(stored, source.request)
    return _of_array(selected(stored, source), source.request)


def _have_one_height(pages: Sequence[Stored]) -> bool:
    heights = {len(page.lines) if isinstance(page, Grid) else page.shape[:1] for page in pages[:100]}
    return len(heights) == 1


def _stacked(pages: list[Any]) -> Any:
    """The matrices side by side."""
    from scipy import sparse

    pages = [page.spelled() if isinstance(page, Decimals) else page for page in pages]
    if len(heights := {page.shape[:1] for page in pages}) > 1 or heights == {()}:
        raise ExactCSError("the matrices cannot stand side by side, as they differ in their number of rows")
    if all(isinstance(page, Spelled) for page in pages):
        return side_by_side_spelled(pages)
    if any(isinstance(page, Spelled) for page in pages) or len({page.dtype for page in pages}) > 1:
        raise ExactCSError("the matrices cannot stand side by side, as their numbers are of different types")
    return sparse.hstack(pages) if any(map(sparse.issparse, pages)) else np.column_stack(pages)


def selected(stored: Stored, source: Source) -> Stored:
    """The rows and columns of an array that the options keep. In text, `skip_rows` has counted lines.

    Designs and Hadamard matrices become grids, whose labels are taken off then.
    """
    request = source.request
    first = 0 if source.is_text else request.skip_rows
    labels = (request.label_columns or 0) if request.wanted == "matrix" else 0
    if isinstance(stored, Grid) or not (first or labels or request.max_rows):
        return stored
    if len(stored.shape) != 2 or first >= stored.shape[0] or labels >= stored.shape[1]:
        raise ExactCSError(f"the options leave no matrix of an array of shape {stored.shape}")
    stop = min(first + (request.max_rows or stored.shape[0]), stored.shape[0])
    if isinstance(stored, Spelled):
        return stored.part(first, stop, labels)
    return (stored if isinstance(stored, np.ndarray) else stored.tocsr())[first:stop, labels:]


def _is_column(grid: Grid) -> bool:
    """One number on each line, where blank lines part no matrices."""
    return all(len(cells) == 1 and not re.fullmatch(r"[-+01]{3,}", cells[0]) for _, cells in grid.lines)


def _has_pairs(stored: Stored) -> bool:
    if isinstance(stored, Grid):
        return all(len(cells) == 2 and all(map(is_real_number, cells)) for _, cells in stored.lines)
    return bool(stored.shape[-1:] == (2,)) and isinstance(stored, np.ndarray) and stored.dtype.kind != "c"


def _of_array(stored: Stored, request: Request) -> Any:
    if request.row_labels:
        raise ExactCSError("row_labels is for tables, and this kind of file has no labels")
    if not request.complex_pairs:
        return stored
    if (
        not isinstance(stored, np.ndarray)
        or stored.dtype.kind == "c"
        or not stored.ndim
        or stored.shape[-1] % 2
    ):
        raise ExactCSError("complex_pairs needs a table or an array of real numbers, two for each entry")
    if stored.dtype.kind in "iu" and stored.size and max(int(stored.max()), -int(stored.min())) > 2**53:
        raise ExactCSError("integers past 2^53 cannot be paired exactly")
    return stored[..., ::2] + 1j * stored[..., 1::2]


def _of_grid(grid: Grid, request: Request) -> Spelled | Decimals:
    try:
        lines = without_margins(grid, _is_datum, request)
    except LabelsInDoubtError:
        if request.wanted != "vector" or len(grid.lines[-1].cells) != 2 or len(grid.lines) < 3:
            raise
        lines = without_margins(grid, _is_datum, replace(request, row_labels=True))  # else it is no vector
    if grid.may_wrap and request.wanted == "vector":
        lines = [Line(lines[0].number, [cell for line in lines for cell in line.cells])]
    if request.decimal and grid.margins != "possible" and any("." in x for _, cells in lines for x in cells):
        request = replace(request, decimal=".")  # a program's numbers have a mark of their own
    if request.labels is None and request.wanted == "matrix" and lines and len(lines[-1].cells) > 1:
        _refuse_labelled_bits(
            lines, max(len(line.cells) for line in grid.lines if line.number == lines[-1].number)
        )
    lines = _unpacked(lines, request) if grid.margins == "possible" else lines
    try:
        numbers = _of_rows(lines, grid.separator, request)
    except ExactCSError as error:
        may_help = grid.margins == "possible" and request.wanted == "matrix" and "give" not in str(error)
        advice = advice_on(lines, request) if may_help else ""
        raise ExactCSError(f"{error}{advice}") from None
    is_bare = grid.margins == "possible" or grid.may_wrap
    return replace(numbers, states_shape=False) if is_bare and isinstance(numbers, Spelled) else numbers


def _of_rows(lines: list[Line], separator: str, request: Request) -> Spelled | Decimals:
    require_rectangle(lines)
    _refuse_grouped_bits(lines)
    if request.complex_pairs:
        return spell_rows(_paired(lines))
    may_be_quick = request.wanted == "matrix" and _points_are_decimal(lines, separator, request)
    if may_be_quick and (texts := plain_rows.decimal_texts([line.cells for line in lines])):
        return Decimals(texts, len(lines[0].cells))
    return spell_rows(lines, request.decimal, separator)


def _points_are_decimal(lines: list[Line], separator: str, request: Request) -> bool:
    """Whether it is plain at a glance. Between semicolons, 1.234 may have grouped thousands."""
    if request.decimal or separator != ";":
        return request.decimal != ","
    return any(re.search(r"\.(?!\d{3}$)", cell) for cell in lines[0].cells)


def _unpacked(lines: list[Line], request: Request) -> list[Line]:
    """Rows of bits or of signs, with a cell for each."""
    if lines and all(len(line.cells) == 1 for line in lines):
        words = [line.cells[0] for line in lines]
        are_bits = all(len(word) > 1 and not word.strip("01") for word in words) and (
            any(word[0] == "0" for word in words)
            or (request.wanted == "matrix" and len(words) > 1 and len(words[0]) > 3)
        )
        are_signs = not any(word.strip("+-01") for word in words) and not all(map(is_number, words))
        if are_bits or are_signs:
            lines = [Line(line.number, list(word)) for line, word in zip(lines, words, strict=True)]
            return [Line(number, [_SIGNS.get(x, x) for x in cells]) for number, cells in lines]
    # Without a + among them, dashes may mark entries that are missing.
    if all(set(cells) <= {"+", "-", "0"} for _, cells in lines) and any("+" in cells for _, cells in lines):
        return [Line(number, [_SIGNS.get(x, x) for x in cells]) for number, cells in lines]
    return lines


def _refuse_grouped_bits(lines: list[Line]) -> None:
    if all(not "".join(line.cells).strip("01") for line in lines):
        for number, cells in lines:
            if word := re.search(r"\b0+1[01]+", " ".join(cells)):
                raise ExactCSError(
                    f"line {number}: {brief(word[0])} may be a number or several bits; "
                    "write a row of bits with no blanks, or with one after each"
                )


def _refuse_labelled_bits(lines: list[Line], width: int) -> None:
    """`width` counts the labels that are known already."""
    last = [cells[-1] for _, cells in lines[:100] if cells]
    are_bits = len(set(map(len, last))) == 1 < len(last) and not "".join(last).strip("01")
    if are_bits and (word := next((word for word in last if re.match("0+1", word)), None)):
        raise ExactCSError(
            f"{brief(word)} may be a number or a row of bits: give label_columns={width - 1} "
            "(--label-columns) if the columns before it are labels, "
            f"or label_columns={width - len(lines[-1].cells)} if it is a number"
        )


def _paired(lines: list[Line]) -> list[Line]:
    if len(lines[0].cells) % 2:
        raise ExactCSError(
            f"complex_pairs needs two numbers for each entry, but a row has {len(lines[0].cells)}"
        )
    for number, cells in lines:
        if any("," in cell for cell in cells):
            raise ExactCSError(f"line {number}: (re, im) pairs need decimal points, not commas")
    return [Line(number, list(map(complex_cell, cells[::2], cells[1::2]))) for number, cells in lines]


def as_grid(stored: Stored) -> Grid:
    """The entries as text, for the readers of designs and of Hadamard matrices."""
    if isinstance(stored, Grid):
        return replace(stored, lines=[Line(number, list(cells)) for number, cells in stored.lines])
    require_shape(stored.shape)
    if isinstance(stored, Spelled):
        values, table = stored.table()
        rows = np.array(list(map(_written, values)), dtype=object)[table].tolist()
    else:
        array = stored if isinstance(stored, np.ndarray) else stored.toarray()
        rows = [list(map(str, row)) for row in array.tolist()]
    return Grid([Line(number, row) for number, row in enumerate(rows, 1)])


def _written(value: Any) -> str:
    if not isinstance(value, tuple):
        raise ExactCSError("it holds a formula, where plain numbers are expected")
    numerators, denominator = value
    texts = [f"{x}/{denominator}" if x % denominator else str(x // denominator) for x in numerators]
    return texts[0] if len(texts) == 1 else complex_cell(*texts)
