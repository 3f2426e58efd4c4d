"""Packings of lines, which are stored as one column of numbers under a name that gives their shape."""

import re
from dataclasses import replace

import numpy as np

from exactcs._files.entries.decimals import combine
from exactcs._files.grids import Table
from exactcs._files.source import AmbiguousError, Request
from exactcs._files.spelled import Spelled, Value
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_COMPLEX_NAME = re.compile(r"([0-9]{1,9})x([0-9]{1,9})")
_REAL_NAME = re.compile(r"grass[a-z]?[._]([0-9]{1,9})[._]([0-9]{1,9})[._]([0-9]{1,9})")
_SPHERICAL_NAME = re.compile(r"\bpack[._]([0-9]{1,9})[._]([0-9]{1,9})")


def names_a_packing(name: str) -> bool:
    return any(pattern.search(name) for pattern in (_COMPLEX_NAME, _REAL_NAME, _SPHERICAL_NAME))


def names_the_shape(name: str, shape: tuple[int, int]) -> bool:
    """Whether a file of this name would be read as a Game of Sloanes packing of this shape."""
    named = None if _REAL_NAME.search(name) or _SPHERICAL_NAME.search(name) else _COMPLEX_NAME.search(name)
    return named is not None and (int(named[1]), int(named[2])) == shape


def fold(matrix: Array) -> bytes:
    """The layout of Game of Sloanes, in the shortest decimals that give the same floats."""
    numbers = np.concatenate([matrix.real.T.ravel(), matrix.imag.T.ravel()])
    return "".join(np.format_float_positional(x, trim="0") + "\n" for x in numbers).encode()


def in_shape(table: Table, request: Request, name: str) -> Table:
    """The matrix as `shape`, `transpose` or the name of its file lays it out."""
    stored, shape = table.entries, request.shape
    if isinstance(stored, Spelled) and stored.shape[1] == 1 < stored.shape[0] and shape != stored.shape:
        is_bare = not stored.states_shape or request.wanted == "export"
        if shape or (is_bare and (names_a_packing(name) or not request.transpose)):
            table = Table(_unfolded(stored, request, name))
    elif shape not in (None, tuple(stored.shape)):
        if shape != tuple(stored.shape[::-1]):
            found = "×".join(map(str, stored.shape))
            raise ExactCSError(f"it is {found}, which is not the shape that was given, either way up")
        return table.transpose()  # a vector on each line
    return table.transpose() if request.transpose else table


def _unfolded(column: Spelled, request: Request, name: str) -> Spelled:
    """The matrix whose columns are the packing's vectors."""
    shape = request.shape
    if named := _REAL_NAME.search(name):
        if int(named[2]) != 1:
            raise ExactCSError(f"the name says that this packs subspaces of dimension {named[2]}, not lines")
        return _real(column, shape or (int(named[1]), int(named[3])))
    if named := _SPHERICAL_NAME.search(name):
        return _real(column, shape or (int(named[1]), int(named[2])))
    if named := _COMPLEX_NAME.search(name):
        return _complex(column, shape or (int(named[1]), int(named[2])))
    if shape is None:
        raise AmbiguousError(
            f"a single column is ambiguous: for a packing give {request.option('shape', '(d, n)')}, "
            f"and for one vector give shape=({column.shape[0]}, 1)"
        )
    return (_real if column.shape[0] == shape[0] * shape[1] else _complex)(column, shape)


def _require_count(column: Spelled, shape: tuple[int, int], count: int) -> None:
    if column.shape[0] != count:
        raise ExactCSError(
            f"a {shape[0]}×{shape[1]} packing has {count} numbers, but the file has {column.shape[0]}"
        )


def _real(column: Spelled, shape: tuple[int, int]) -> Spelled:
    """Sloane's tables: the coordinates, vector by vector."""
    _require_count(column, shape, shape[0] * shape[1])
    columns, rows = np.divmod(column.rows, shape[0])
    return replace(column, shape=shape, rows=rows, columns=columns)


def _complex(column: Spelled, shape: tuple[int, int]) -> Spelled:
    """Game of Sloanes: the real parts vector by vector, and then the imaginary parts."""
    size = shape[0] * shape[1]
    _require_count(column, shape, 2 * size)
    values, table = column.table()
    reals = [(x[0][0], x[1]) for x in values if isinstance(x, tuple) and len(x[0]) == 1]
    if len(reals) < len(values):
        raise ExactCSError("a packing lists real and imaginary parts, but the file has other numbers")
    parts = [reals[k] for k in table.ravel().tolist()]
    entries: list[Value] = list(map(combine, parts[:size], parts[size:]))
    columns, rows = np.divmod(np.arange(size), shape[0])
    return Spelled(shape, entries, np.arange(size), rows, columns, column.budget)
