"""The option that may help with a table that cannot be read."""

from itertools import groupby

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Line
from exactcs._files.source import Request
from exactcs._files.tables.words import is_symbol, is_word


def advice_on(lines: list[Line], request: Request) -> str:
    """For a first row or column that is unlike the rest, or for text around a block of numbers."""
    if len(lines) < 2 or not all(line.cells for line in lines):
        return ""
    (number, first), second = lines[0], lines[1].cells
    widths = {len(line.cells) for line in lines}
    columns = list(zip(*(line.cells for line in lines[:100]), strict=False))
    labels = next((k for k, column in enumerate(columns) if any(map(is_number, column))), 0)
    if labels == 1 and request.labels is None and len(widths) == 1:
        return "; if the first column labels the rows, give row_labels=True (--row-labels)"
    if labels and request.labels is None and len(widths) == 1:
        return f"; if {labels} columns label the rows, give label_columns={labels} (--label-columns)"
    start, stop = _longest_block(lines)
    is_odd = len(first) != len(second) or 2 * sum(map(is_number, first)) < len(first)
    if (
        is_odd
        and not request.header
        and len({len(line.cells) for line in lines[1:]}) == 1
        and all(map(is_number, second))
    ):
        return f"; if line {number} is a header, give header=True (--header)"
    if stop - start < 2 or not all(map(_is_text, lines[:start] + lines[stop:])):
        return ""
    options = [f"skip_rows={lines[start].number - 1} (--skip-rows)"] * (start > 0)
    options += [f"max_rows={stop - start} (--max-rows)"] * (stop < len(lines))
    place = f"lines {lines[start].number} to {lines[stop - 1].number}"
    return f"; if the matrix is {place}, give {' and '.join(options)}" if options else ""


def _longest_block(lines: list[Line]) -> tuple[int, int]:
    """Of lines that hold only numbers, and as many each."""
    blocks, start = [(0, 0)], 0
    for width, run in groupby(len(cells) * all(map(is_number, cells[:20])) for _, cells in lines):
        stop = start + len(list(run))
        blocks += [(start, stop)] * (width > 0)
        start = stop
    return max(blocks, key=lambda block: block[1] - block[0])


def _is_text(line: Line) -> bool:
    """As opposed to a row with a slip in it, which nobody should be told to leave out."""
    return any(is_word(cell) and not is_symbol(cell) for cell in line.cells[:2])
