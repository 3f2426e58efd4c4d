"""MATLAB's .mat files of version 7.3, which are HDF5 with the axes reversed."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from exactcs._files.apart import read_apart
from exactcs._files.binary import require_plain
from exactcs._files.source import Request, Source
from exactcs._files.spelled import require_sides
from exactcs._files.variables import Stored, Variable
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.extras import optional

_NUMERIC = ("double", "single", "int", "uint", "logical")
_MAX_MEMBERS, _MAX_PATH = 2**16, 2**10


def recognises(source: Source) -> bool:
    has_its_version = source.start.startswith(b"MATLAB") and source.start[124:] in (b"\0\2IM", b"\2\0MI")
    return has_its_version or source.start.startswith((b"MATLAB 7.3", b"\x89HDF"))


def read(source: Source) -> list[Variable]:
    if source.start.startswith(b"\x89HDF"):
        raise ExactCSError(
            "this is HDF5, but not MATLAB's, and programs differ on which axis is the rows: "
            "save the matrix with -v7, or as .npy"
        )
    optional("h5py", "matlab")
    return read_apart(__name__, source)


def variables(path: Path, request: Request) -> list[Variable]:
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


def _dense(dataset: Any, request: Request) -> list[Stored]:
    return [_numbers(dataset, request).T]


def _sparse(group: Any, request: Request) -> list[Stored]:
    from scipy import sparse

    parts = {name: _numbers(dataset, request).ravel() for name, dataset in _members("", group)}
    starts = parts["jc"].astype(np.int64)
    shape = int(group.attrs["MATLAB_sparse"]), len(starts) - 1
    require_sides(shape)
    rows = parts.get("ir", np.zeros(0)).astype(np.int64)  # a matrix of zeros has none
    return [sparse.csc_array((parts.get("data", np.zeros(0)), rows, starts), shape=shape)]
