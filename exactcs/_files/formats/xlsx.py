"""Excel's workbooks. Each sheet that holds anything is a variable, and is read as its CSV would be."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import timedelta
from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

from exactcs._files.binary import library_errors, load_apart
from exactcs._files.grids import Line
from exactcs._files.source import Request, Source
from exactcs._files.tables.sheets import as_sheet
from exactcs._files.tables.words import is_word
from exactcs._files.text import MAX_TEXT_BYTES, with_plain_signs
from exactcs._files.variables import Variable, only
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional


def recognises(source: Source) -> bool:
    if not source.start.startswith(b"PK\x03\x04") or not zipfile.is_zipfile(source.path):
        return False
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        return "xl/workbook.xml" in archive.namelist()


def read(source: Source) -> list[Variable]:
    optional("openpyxl", "excel")
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TEXT_BYTES:
            raise ExactCSError(f"the workbook unpacks to over {MAX_TEXT_BYTES:,} bytes, which is the limit")
    lines = [Line(*line) for line in load_apart(variables, source)]
    return only(as_sheet(lines, "\t", source.request))


def variables(path: Path, request: Request) -> list[Variable]:
    with _workbook(path, formulas=True) as book:
        return [
            Variable(sheet.title, partial(_load, path, sheet.title, request), _is_prose(sheet, request))
            for sheet in book.worksheets
            if any(_rows(sheet, request))
        ]


def _is_prose(sheet: Any, request: Request) -> bool:
    """A sheet of notes needs no choice, unless its words may be the points of a design."""
    cells = (cell for line in _rows(sheet, request) for cell in line.cells if cell)
    return request.wanted != "design" and all(map(is_word, map(with_plain_signs, cells)))


@contextmanager
def _workbook(path: Path, formulas: bool) -> Iterator[Any]:
    options = {"read_only": True, "data_only": not formulas, "keep_links": False}
    with (
        open(path, "rb") as file,
        closing(optional("openpyxl", "excel").load_workbook(file, **options)) as book,
    ):
        yield book


def _rows(sheet: Any, request: Request) -> Iterator[Line]:
    """Those that hold anything. The stated size may count cells that have only a style, or be too small."""
    sheet.reset_dimensions()
    count = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if row and number > request.skip_rows and any(cells := [_text(value, request) for value in row]):
            count += len(cells)
            request.require_room(count, "this sheet")
            yield Line(number, cells)


def _text(value: object, request: Request) -> str:
    """A float is the shortest decimal that gives it, which is what was typed, with the text's mark."""
    if isinstance(value, float):
        return str(value).replace(".", request.decimal or ".")
    if isinstance(value, str | int | None):
        return "" if value is None else str(value).strip()
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(abs(value).total_seconds()), 60)
        return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value) if hasattr(value, "isoformat") else "=formula"


def _load(path: Path, name: str, request: Request) -> list[list[Line]]:
    """A formula stands for the value that was saved with it."""
    with _workbook(path, formulas=True) as book:
        lines = list(_rows(book[name], request))
    if not any(cell.startswith("=") for _, cells in lines for cell in cells):
        return [lines]
    with _workbook(path, formulas=False) as book:
        saved = dict(_rows(book[name], request))
    with zipfile.ZipFile(path) as archive:  # a program that cannot calculate saves 0, and asks for this
        is_uncalculated = re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml"))
    for number, cells in lines:
        for place, (cell, value) in enumerate(zip_longest(cells, saved.get(number, ())), 1):
            if cell.startswith("=") and (not value or (is_uncalculated and value == "0")):
                raise ExactCSError(
                    f"row {number}, column {place}: the formula has no saved value, so it is not a "
                    "number; open the workbook and save it again"
                )
    return [[Line(*line) for line in saved.items()]]
