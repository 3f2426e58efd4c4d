"""MATLAB's .mat files up to version 7, with the matrices inside their structs and cells."""

import struct
import zlib
from collections.abc import Iterator
from functools import partial
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from exactcs._files.apart import read_apart
from exactcs._files.source import Request, Source
from exactcs._files.spelled import require_sides
from exactcs._files.variables import Stored, Variable

_NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")
_COMPRESSED, _SPARSE_CLASS = 15, 5


class _Size(NamedTuple):
    bytes: int
    non_zeros: int | None  # of a sparse matrix


def recognises(source: Source) -> bool:
    start = source.start
    is_version_4 = source.has_suffix(".mat") and b"\0" in start[:4] and start[:2] != b"\x1f\x8b"
    is_version_4 = (
        is_version_4 and not start.startswith((b"\xff\xfe", b"\xfe\xff")) and start[:20].count(0) > 10
    )
    return (start[126:] in (b"IM", b"MI") and b"\0" in start[124:126]) or is_version_4


def read(source: Source) -> list[Variable]:
    return read_apart(__name__, source)


def variables(path: Path, request: Request) -> list[Variable]:
    from scipy import io

    listing, sizes = io.whosmat(str(path), appendmat=False), _sizes(path)
    is_at_top = any(name == request.variable and kind.startswith(_NUMERIC) for name, _, kind in listing)
    found = []
    for name, shape, kind in listing:
        size = next(sizes, _Size(0, 0 if kind == "sparse" else None))
        if name.startswith("__"):  # MATLAB's own workspace for function handles
            continue
        if kind.startswith(_NUMERIC):
            found.append(Variable(name, partial(_matrix, path, name, shape, size, request), prod(shape) <= 1))
        elif kind in ("struct", "cell") and not is_at_top:
            request.require_room(size.bytes // 8, f"the {kind} {name!r}")
            found += _inside(name, _load(path, name))
    return found


def _sizes(path: Path) -> Iterator[_Size]:
    """What the tag of each variable says, which SciPy does not tell. Version 4 has no tags."""
    with open(path, "rb") as file:
        if not (order := {b"IM": "<", b"MI": ">"}.get(file.read(128)[126:])):
            return
        while len(tag := file.read(8)) == 8:
            kind, length = struct.unpack(f"{order}II", tag)
            end, start = file.tell() + length, file.read(min(length, 4096))
            start = zlib.decompressobj().decompress(start, 24) if kind == _COMPRESSED else tag + start
            _, size, _, _, flags, non_zeros = struct.unpack(f"{order}6I", start[:24].ljust(24, b"\0"))
            yield _Size(size, non_zeros if flags & 0xFF == _SPARSE_CLASS else None)
            file.seek(end)


def _load(path: Path, name: str) -> Any:
    from scipy import io

    return io.loadmat(str(path), appendmat=False, variable_names=[name])[name]


def _matrix(path: Path, name: str, shape: tuple[int, ...], size: _Size, request: Request) -> list[Stored]:
    if size.non_zeros is not None:
        require_sides(shape)
    request.require_room(
        prod(shape) if size.non_zeros is None else size.non_zeros, f"an array of shape {shape}"
    )
    return [_load(path, name)]


def _inside(name: str, value: Any) -> Iterator[Variable]:
    """The arrays of numbers in a value, under the names that MATLAB would reach them by."""
    from scipy import sparse

    is_array = type(value) is np.ndarray  # function handles and objects are of its subclasses
    if sparse.issparse(value) or (is_array and value.dtype.kind in "biufc"):
        yield Variable(name, lambda: [value], prod(value.shape) <= 1, is_nested=True)
    elif is_array and value.dtype.kind in "OV":
        for k, item in enumerate(value.ravel(order="F"), 1):
            if not value.dtype.names:
                yield from _inside(f"{name}{{{k}}}", item)
            for field in value.dtype.names or ():
                yield from _inside(f"{name}{f'({k})' if value.size > 1 else ''}.{field}", item[field])
