"""NumPy's .npz archives, and SciPy's sparse ones."""

import zipfile
from collections.abc import Sequence
from functools import partial
from math import prod

from exactcs._files.binary import array_header, checked, library_errors, pages_of, read_array, require_plain
from exactcs._files.source import Source
from exactcs._files.spelled import require_sides
from exactcs._files.variables import Stored, Variable, only
from exactcs._support.errors import ExactCSError

_SPARSE_KEYS = {"format", "shape", "data"}


def recognises(source: Source) -> bool:
    return source.start.startswith(b"PK\x03\x04")


def read(source: Source) -> list[Variable]:
    from scipy import sparse

    if not zipfile.is_zipfile(source.path):
        raise ExactCSError("this spreadsheet or archive is damaged or incomplete")
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
        if not names:
            raise ExactCSError("this is a spreadsheet or an archive: save the sheet as CSV or .xlsx")
        headers = {name: array_header(archive.open(f"{name}.npy")) for name in names}
        if _SPARSE_KEYS.issubset(names):
            for shape, dtype in headers.values():
                require_plain(shape, dtype, source.request, kinds="biufcSU")
            require_sides(read_array(archive.open("shape.npy"), source.request).tolist())
            return only(checked(sparse.load_npz(source.path)))
    return [
        Variable(name, partial(_load, source, name), prod(shape) <= 1 or dtype.kind in "SU")
        for name, (shape, dtype) in headers.items()
    ]


def _load(source: Source, name: str) -> Sequence[Stored]:
    with library_errors(), zipfile.ZipFile(source.path) as archive:
        return pages_of(read_array(archive.open(f"{name}.npy"), source.request), source.request)
