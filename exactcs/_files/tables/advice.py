"""The option that may help with a table that cannot be read."""

from itertools import groupby

from exactcs._files.entries.decimals import is_number
from exactcs._files.grids import Line
from exactcs._files.source import Request
from exactcs._files.tables.words import is_symbol, is_word


def advice_on(lines: list[Line], request: Request) -> str:
    """For columns that hold no numbers, a first row unlike the rest, or text around a block of numbers."""
    if len(lines) < 2 or not all(line.cells for line in lines):
        return ""
    columns = zip(*(line.cells for line in lines[:100]), strict=False)
    has_numbers = [any(map(is_number, column)) for column in columns]
    if any(has_numbers) and not all(has_numbers) and len({len(line.cells) for line in lines}) == 1:
        labels = has_numbers.index(True)
        if not labels or request.wanted == "vector" or request.labels is not None:
            return f"; if some columns are no part of it, pick the others with {request.option('columns')}"
        if labels == 1:
            return f"; if the first column labels the rows, give {request.option('row_labels', True)}"
        return f"; if {labels} columns label the rows, give {request.option('label_columns', labels)}"
    (number, first), second = lines[0], lines[1].cells
    is_odd = len(first) != len(second) or 2 * sum(map(is_number, first)) < len(first)
    is_rest_plain = len({len(line.cells) for line in lines[1:]}) == 1 and all(map(is_number, second))
    if is_odd and is_rest_plain and not request.header and request.wanted != "vector":
        return f"; if line {number} is a header, give {request.option('header', True)}"
    start, stop = _longest_block(lines)
    if stop - start < 2 or not all(map(_is_text, lines[:start] + lines[stop:])):
        return ""
    options = [request.option("skip_rows", lines[start].number - 1)] * (start > 0)
    options += [request.option("max_rows", stop - start)] * (stop < len(lines))
    place = f"lines {lines[start].number} to {lines[stop - 1].number}"
    return f"; if the numbers are {place}, give {' and '.join(options)}" if options else ""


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
    return any(is_word(cell) and not is_symbol(cell) for cell in line.cells[:2]) or len(line.cells) == 1
