"""Matrix Market."""

import re
from dataclasses import replace
from itertools import islice
from operator import mul

import numpy as np

from exactcs._files.entries.plain_rows import as_decimals
from exactcs._files.grids import Line, complex_cell, naturals
from exactcs._files.source import Source
from exactcs._files.spelled import Spelled, Value, parts, plain, positions_of, require_sides, spell
from exactcs._files.text import numbered_lines
from exactcs._files.variables import Variable, only
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

_START = re.compile(r"(?:\s*+(?!%+ ?MatrixMarket)[%#].*+)*+\s*+%+ ?MatrixMarket(.*)", re.IGNORECASE)
_BANNER = re.compile(
    "matrix (coordinate|array) (real|double|integer|unsigned-integer|complex|pattern) "
    "(general|symmetric|skew-symmetric|hermitian)"
)
_FLOAT_DIGITS = 15
_MIRROR_SIGNS = {"symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}


def recognises(source: Source) -> bool:
    return bool(_START.match(source.head))


def _lines(text: str, count: int | None = None) -> list[Line]:
    lines = (Line(number, line.split()) for number, line in numbered_lines(text))
    return list(islice((line for line in lines if line.cells[0][0] not in "%#"), count))


def read(source: Source) -> list[Variable]:
    start = _START.match(source.head)
    banner = " ".join(start[1].lower().split()) if start else ""
    if not (match := _BANNER.fullmatch(banner)) or "array pattern" in banner:
        raise ExactCSError(f"the Matrix Market banner {brief(banner)} is not one that is known")
    is_sparse, field, symmetry = match[1] == "coordinate", match[2], match[3]
    if not (size_line := _lines(source.head.rpartition("\n")[0], 1) or _lines(source.text, 1)):
        raise ExactCSError("the Matrix Market file has no size line")
    n, m, *promised = naturals(size_line[0], 2 + is_sparse)
    require_sides((n, m))
    if symmetry != "general" and n != m:
        raise ExactCSError(f"a {symmetry} matrix cannot be {n}×{m}")
    source.request.require_room(promised[0] if is_sparse else n * m, f"a {n}×{m} matrix")

    is_skew, body = symmetry == "skew-symmetric", _lines(source.text)[1:]
    count = promised[0] if is_sparse else n * m if symmetry == "general" else n * (n + 1) // 2 - n * is_skew
    if len(body) != count:
        raise ExactCSError(f"the header promises {count} entries, but the file has {len(body)}")
    cells = _entries(body, field, is_sparse)
    if is_sparse:
        rows, columns = positions_of(body, (n, m))
    elif symmetry == "general":
        columns, rows = np.divmod(np.arange(count), max(n, 1))
    else:
        columns, rows = np.triu_indices(n, is_skew)
    is_full = count == n * m > 0 and symmetry == "general"
    is_rounded = is_full and len(cells[0]) > _FLOAT_DIGITS  # Shorter numbers may be floats, and stay so.
    if is_rounded and source.request.wanted == "matrix" and not source.request.changes_a_matrix:
        table = np.full((n, m), "", dtype=object)  # A position that is given twice leaves another empty.
        table[rows, columns] = cells
        if decimals := as_decimals(table.tolist()):
            return only(decimals)
    entries = spell(cells, lambda k: f"line {body[k].number}")
    if symmetry != "general":
        is_off = rows != columns
        entries = _with_images(entries, is_off, symmetry)
        rows, columns = np.concatenate((rows, columns[is_off])), np.concatenate((columns, rows[is_off]))
    matrix = entries.at(rows, columns, (n, m))
    return only(matrix.simplest() if is_sparse else matrix)


def _entries(body: list[Line], field: str, is_sparse: bool) -> list[str]:
    width = 2 * is_sparse + {"pattern": 0, "complex": 2}.get(field, 1)
    for number, cells in body:
        if len(cells) != width:
            raise ExactCSError(f"line {number} should hold {width} numbers")
    if field == "complex":
        return [complex_cell(cells[-2], cells[-1]) for _, cells in body]
    return ["1" if field == "pattern" else cells[-1] for _, cells in body]


def _with_images(half: Spelled, is_off_diagonal: Array, symmetry: str) -> Spelled:
    """The entries that are listed, and then the mirror images of those off the diagonal."""
    signs = _MIRROR_SIGNS[symmetry]
    for k in np.unique(half.codes[~is_off_diagonal]):
        if any(part and sign < 0 for part, sign in zip(parts(half.values[k]), signs, strict=True)):
            raise ExactCSError(f"its diagonal is not that of a {symmetry} matrix")
    images: list[Value] = [(list(map(mul, signs, c)), d) for c, d in map(plain, half.values)]
    codes = np.concatenate((half.codes, half.codes[is_off_diagonal] + len(images)))
    return replace(half, values=half.values + images, codes=codes)
