"""MATLAB's .mat files, with the matrices inside their structs and cells."""

import struct
import zlib
from collections.abc import Iterator
from functools import partial
from math import prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from exactcs._files.binary import load_apart, pages_of, require_plain
from exactcs._files.source import Request, Source
from exactcs._files.spelled import require_sides
from exactcs._files.variables import Stored, Variable
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.extras import optional

_NUMERIC = ("double", "single", "int", "uint", "logical", "sparse")
_COMPRESSED, _SPARSE_CLASS = 15, 5
_MAX_MEMBERS, _MAX_PATH = 2**16, 2**10


class _Size(NamedTuple):
    bytes: int
    non_zeros: int | None  # of a sparse matrix


def recognises(source: Source) -> bool:
    start = source.start
    is_other = start.startswith((b"\x1f\x8b", b"\xff\xfe", b"\xfe\xff"))  # gzip or UTF-16
    is_version_4 = source.has_suffix(".mat") and b"\0" in start[:4] and start[:20].count(0) > 10
    has_a_version = start[126:] in (b"IM", b"MI") and b"\0" in start[124:126]
    return has_a_version or _is_hdf5(start) or (is_version_4 and not is_other)


def _is_hdf5(start: bytes) -> bool:
    has_its_version = start.startswith(b"MATLAB") and start[124:] in (b"\0\2IM", b"\2\0MI")
    return has_its_version or start.startswith((b"MATLAB 7.3", b"\x89HDF"))


def read(source: Source) -> list[Variable]:
    """Any pages lie along the last axis."""
    if source.start.startswith(b"\x89HDF"):
        raise ExactCSError(
            "this is HDF5, but not MATLAB's, and programs differ on which axis is the rows: "
            "save the matrix with -v7, or as .npy"
        )
    if is_hdf5 := _is_hdf5(source.start):
        optional("h5py", "matlab")
    array = load_apart(hdf5_variables if is_hdf5 else variables, source)
    return [Variable("", partial(pages_of, array, source.request, axis=-1))]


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


def hdf5_variables(path: Path, request: Request) -> list[Variable]:
    """Version 7.3 is HDF5, with the axes reversed."""
    found: list[Variable] = []
    pending = list(_members("", optional("h5py", "matlab").File(path, "r")))[::-1]
    for _ in range(_MAX_MEMBERS):
        if not pending:
            return found
        name, node = pending.pop()
        kind = node.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else str(kind)
        if node.attrs.get("MATLAB_empty", 0):  # its data are then its shape
            continue
        if len(name) > _MAX_PATH:
            raise ExactCSError(f"{brief(name.partition('.')[0])} holds itself, or is nested too deeply")
        is_nested = "." in name or "{" in name
        if "MATLAB_sparse" in node.attrs:
            found.append(Variable(name, partial(_sparse, node, request), is_nested=is_nested))
        elif not hasattr(node, "dtype"):
            pending += list(_members(f"{name}.", node))[::-1] if kind in ("struct", "") else []
        elif node.dtype.kind == "O" and kind in ("cell", ""):
            if node.size > _MAX_MEMBERS:
                break
            items = enumerate(np.ravel(node[()]), 1)
            pending += [(f"{name}{{{k}}}", node.file[reference]) for k, reference in items][::-1]
        elif kind.startswith(_NUMERIC) or not kind:
            found.append(Variable(name, partial(_dense, node, request), node.size <= 1, is_nested))
    raise ExactCSError(f"the file has over {_MAX_MEMBERS:,} fields and cells, which is the limit")


def _members(prefix: str, group: Any) -> Iterator[tuple[str, Any]]:
    """Links are not followed, as they may lead to other files. Names with # are MATLAB's own."""
    for name in group:
        if not name.startswith("#") and type(group.get(name, getlink=True)).__name__ == "HardLink":
            yield prefix + name, group[name]


def _numbers(dataset: Any, request: Request) -> Any:
    if dataset.external or dataset.is_virtual:
        raise ExactCSError("its numbers are kept in another file")
    is_complex = dataset.dtype.names == ("real", "imag")
    require_plain(dataset.shape[::-1], dataset.dtype["real"] if is_complex else dataset.dtype, request)
    array = np.asarray(dataset[()])
    if is_complex and array["real"].dtype.kind in "iu" and array["real"].dtype.itemsize > 4:
        raise ExactCSError("complex 64-bit integers cannot be read exactly")
    return array["real"] + 1j * array["imag"] if is_complex else array


def _sparse(group: Any, request: Request) -> list[Stored]:
    from scipy import sparse

    parts = {name: _numbers(dataset, request).ravel() for name, dataset in _members("", group)}
    starts = parts["jc"].astype(np.int64)
    shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
    require_sides(shape)
    rows = parts.get("ir", np.zeros(0)).astype(np.int64)  # a matrix of zeros has none
    return [sparse.csc_array((parts.get("data", np.zeros(0)), rows, starts), shape=shape)]


def _dense(dataset: Any, request: Request) -> list[Stored]:
    return [_numbers(dataset, request).T]
