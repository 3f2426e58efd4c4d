"""Packings of lines, which are stored as one column of numbers under a name that gives their shape."""

import re

import numpy as np

from exactcs._files.entries.decimals import combine
from exactcs._files.grids import Table
from exactcs._files.source import AmbiguousError, Request
from exactcs._files.spelled import Spelled
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_COMPLEX_NAME = re.compile(r"(?P<rows>[0-9]{1,9})x(?P<columns>[0-9]{1,9})")
_NAMES = (
    re.compile(r"grass[a-z]?[._](?P<rows>[0-9]{1,9})[._](?P<rank>[0-9]{1,9})[._](?P<columns>[0-9]{1,9})"),
    re.compile(r"\bpack[._](?P<rows>[0-9]{1,9})[._](?P<columns>[0-9]{1,9})"),
    _COMPLEX_NAME,
)


def names_a_packing(name: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.search(name) for pattern in _NAMES)), None)


def names_the_shape(name: str, shape: tuple[int, int]) -> bool:
    """Whether a file of this name would be read as a Game of Sloanes packing of this shape."""
    named = names_a_packing(name)
    return named is not None and named.re is _COMPLEX_NAME and tuple(map(int, named.groups())) == shape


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
    """The vectors are listed one by one. Game of Sloanes has their real parts, and then the imaginary."""
    named, count = names_a_packing(name), column.shape[0]
    if named and (rank := int(named.groupdict().get("rank", 1))) != 1:
        raise ExactCSError(f"the name says that this packs subspaces of dimension {rank}, not lines")
    if not (shape := request.shape or (named and (int(named["rows"]), int(named["columns"])))):
        raise AmbiguousError(
            f"a single column is ambiguous: for a packing give {request.option('shape', '(d, n)')}, "
            f"and for one vector give shape=({count}, 1)"
        )
    size = shape[0] * shape[1]
    is_complex = named.re is _COMPLEX_NAME if named else count != size
    if count != (needed := 2 * size if is_complex else size):
        raise ExactCSError(f"a {shape[0]}×{shape[1]} packing has {needed} numbers, but the file has {count}")
    values, codes = column.values, column.dense_codes().ravel()
    if is_complex:
        reals = [(x[0][0], x[1]) for x in values if isinstance(x, tuple) and len(x[0]) == 1]
        if len(reals) < len(values):
            raise ExactCSError("a packing lists real and imaginary parts, but the file has other numbers")
        parts = [reals[k] for k in codes.tolist()]
        values, codes = [values[0], *map(combine, parts[:size], parts[size:])], np.arange(1, size + 1)
    return Spelled(values, codes.reshape(shape[::-1]).T, column.budget)
