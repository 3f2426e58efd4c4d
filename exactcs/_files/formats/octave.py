"""Octave's text files, in which comments give each variable's name, type and size."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import prod

import numpy as np

from exactcs._files.grids import Grid, Line, complex_cell, folded, naturals, require_shape_as_stated
from exactcs._files.source import Request, Source
from exactcs._files.spelled import positions_of, require_sides, sparse_at, spell
from exactcs._files.text import numbered_lines
from exactcs._files.variables import Stored, Variable, unreadable
from exactcs._support.errors import ExactCSError, brief

_START = re.compile(
    r"(?m)^[#%] Created by Octave|^[#%] name: \S+\n[#%] type: .*(?:matrix|scalar|struct|cell|string|range)$"
)
_KEY = re.compile(r"[#%] (\w+): (.*)")
_NOT_NUMBERS = ("string", "sq_string", "null_string", "null_sq_string", "null_matrix", "function handle")
_MAX_DEPTH = 32


@dataclass
class _Record:
    number: int
    keys: dict[str, str]
    lines: list[Line] = field(default_factory=list)

    @property
    def kind(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    def count(self, key: str) -> int:
        if key not in self.keys:
            raise ExactCSError(f"line {self.number}: the header of this variable lacks its {key}")
        return naturals(Line(self.number, [self.keys[key]]))[0]

    def shape(self) -> list[int]:
        if "ndims" in self.keys and self.lines:
            return naturals(self.lines[0], self.count("ndims"))
        return (
            [self.count("size")] * 2 if "size" in self.keys else [self.count("rows"), self.count("columns")]
        )


def recognises(source: Source) -> bool:
    return bool(_START.search(source.head)) and " name: " in source.head


def read(source: Source) -> list[Variable]:
    records: list[_Record] = []
    for number, line in numbered_lines(source.text):
        key = _KEY.fullmatch(line.strip())
        if key and key[1] == "name":
            records.append(_Record(number, {"name": key[2]}))
        elif key and records:
            records[-1].keys.setdefault(key[1], key[2])
        elif line.lstrip()[0] not in "#%`":
            if not records:
                raise ExactCSError(f"line {number} stands before the first variable's name")
            records[-1].lines.append(Line(number, line.split()))
    pending, found = iter(records), []
    for record in pending:
        found += _variables(record.keys["name"], record, pending, source.request, 0)
    return found


def _variables(
    name: str, record: _Record, following: Iterator[_Record], request: Request, depth: int
) -> list[Variable]:
    """The variable, or those inside it, whose records follow its own."""
    kind = record.kind
    if kind in ("scalar struct", "struct", "cell") or (kind == "function handle" and "length" in record.keys):
        found = []
        for k in range(prod(record.shape()) if kind == "cell" else record.count("length")):
            if depth > _MAX_DEPTH or not (member := next(following, None)):
                raise ExactCSError(f"line {record.number}: the {kind} is incomplete, or nested too deeply")
            path = f"{name}{{{k + 1}}}" if kind == "cell" else f"{name}.{member.keys['name']}"
            found += _variables(path, member, following, request, depth + 1)
        return [] if kind == "function handle" else found
    if kind in _NOT_NUMBERS:
        return []
    if kind == "bool" or kind.endswith(" scalar") or kind == "scalar":
        return [Variable(name, lambda: [Grid(_entries(record.lines))], is_minor=True)]
    if kind.endswith("matrix"):
        return [Variable(name, partial(_matrices, record, request), prod(record.shape()) <= 1, depth > 0)]
    return [
        unreadable(name, f"line {record.number}: the type {brief(kind)} cannot be read; save it as a matrix")
    ]


def _entries(lines: list[Line]) -> list[Line]:
    def entry(cell: str) -> str:
        pair = re.fullmatch(r"\(([^,]+),([^,]+)\)", cell)
        return complex_cell(pair[1], pair[2]) if pair else cell

    return [Line(number, list(map(entry, cells))) for number, cells in lines]


def _matrices(record: _Record, request: Request) -> Sequence[Stored]:
    shape, lines = record.shape(), _entries(record.lines)
    if len(shape) < 2:
        raise ExactCSError(f"line {record.number}: a matrix needs two dimensions")
    if record.kind.startswith("sparse") or "diagonal" in record.kind or "permutation" in record.kind:
        require_sides(shape)
        return [_sparse(record, lines, (shape[0], shape[1]))]
    request.require_room(prod(shape), f"an array of shape {tuple(shape)}")
    if "ndims" not in record.keys:
        require_shape_as_stated(lines, shape)
        return [Grid(lines)]
    cells = [cell for line in lines[1:] for cell in line.cells]
    _require_count(record, len(cells), prod(shape) or 1)
    while len(shape) > 2 and 1 in shape:
        shape.remove(1)
    size = shape[0] * shape[1]
    return [
        Grid(folded(cells[k : k + size], shape[:2], False, record.number)) for k in range(0, len(cells), size)
    ]


def _require_count(record: _Record, found: int, promised: int) -> None:
    if found != promised:
        raise ExactCSError(
            f"line {record.number}: the header promises {promised} entries, and {found} follow"
        )


def _sparse(record: _Record, lines: list[Line], shape: tuple[int, int]) -> Stored:
    is_listed = record.kind.startswith("sparse")
    _require_count(record, len(lines), record.count("nnz") if is_listed else min(shape))
    for number, cells in lines:
        if len(cells) != (3 if is_listed else 1):
            raise ExactCSError(f"line {number} should hold {'3 numbers' if is_listed else 'one number'}")
    diagonal = np.arange(len(lines))
    if "permutation" in record.kind:
        images = np.array([naturals(line)[0] - 1 for line in lines], dtype=np.int64)
        if not np.array_equal(np.sort(images), diagonal) or record.keys.get("orient") not in ("c", "r"):
            raise ExactCSError(f"line {record.number}: this is not a permutation")
        matrix = sparse_at(images, diagonal, shape)
        return matrix if record.keys["orient"] == "c" else matrix.T
    rows, columns = positions_of(lines, shape) if is_listed else (diagonal, diagonal)
    entries = spell([line.cells[-1] for line in lines], lambda k: f"line {lines[k].number}")
    return entries.at(rows, columns, shape).simplest()
