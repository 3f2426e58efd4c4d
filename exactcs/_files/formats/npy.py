"""NumPy's .npy files, which may hold one array after another, its .npz archives, and SciPy's sparse ones."""

import zipfile
from collections.abc import Sequence
from functools import partial
from io import BytesIO
from math import prod
from typing import IO, Any

import numpy as np

from exactcs._files.binary import checked, library_errors, pages_of, require_plain
from exactcs._files.source import Request, Source
from exactcs._files.spelled import require_sides
from exactcs._files.variables import Stored, Variable, only
from exactcs._support.errors import ExactCSError


def recognises(source: Source) -> bool:
    return source.start.startswith((b"\x93NUMPY", b"PK\x03\x04"))


def read(source: Source) -> list[Variable]:
    if source.start.startswith(b"PK"):
        return _archive(source)
    arrays, count = [], 0
    with open(source.path, "rb") as file, library_errors():
        while file.peek(1):
            source.request.require_room(count, "the arrays of this file")
            arrays.append(_array(file, source.request))
            count += arrays[-1].size
    return [Variable("", partial(pages_of, array, source.request)) for array in arrays]


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], "np.dtype[Any]"]:
    """The shape and type of the array that starts here. The file stays where it is."""
    position, start, form = file.tell(), BytesIO(file.read(2**14)), np.lib.format
    file.seek(position)
    read = form.read_array_header_1_0 if form.read_magic(start) == (1, 0) else form.read_array_header_2_0
    return read(start)[::2]


def _array(file: IO[bytes], request: Request) -> Any:
    require_plain(*_header(file), request)
    return np.load(file, allow_pickle=False)


def _archive(source: Source) -> list[Variable]:
    from scipy import sparse

    if not zipfile.is_zipfile(source.path):
        raise ExactCSError("this spreadsheet or archive is damaged or incomplete")
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        headers = {x[:-4]: _header(archive.open(x)) for x in archive.namelist() if x.endswith(".npy")}
        if not headers:
            raise ExactCSError("this is a spreadsheet or an archive: save the sheet as CSV or .xlsx")
        if {"format", "shape", "data"} <= headers.keys():
            for header in headers.values():
                require_plain(*header, source.request, kinds="biufcSU")
            require_sides(_array(archive.open("shape.npy"), source.request).tolist())
            return only(checked(sparse.load_npz(source.path)))
    return [
        Variable(name, partial(_member, source, name), prod(shape) <= 1 or dtype.kind in "SU")
        for name, (shape, dtype) in headers.items()
    ]


def _member(source: Source, name: str) -> Sequence[Stored]:
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        return pages_of(_array(archive.open(f"{name}.npy"), source.request), source.request)
