"""Reading a matrix or a vector from NumPy's .npy format."""

import re
import struct

from exactcs._checker.kernel.exports import Export, Stored
from exactcs._checker.kernel.verdicts import Malformed, well_formed

NPY_HEADER = re.compile(
    rb"\{'descr': '<(i8|f[48]|c8|c16)', 'fortran_order': (True|False), "
    rb"'shape': \((\d{1,9}),( \d{1,9})?\), \} *\n"
)
NPY_TYPES = {b"i8": "<q", b"f4": "<f", b"f8": "<d", b"c8": "<ff", b"c16": "<dd"}
NPY_LENGTH_BYTES = {b"\x93NUMPY\x01\x00": 2, b"\x93NUMPY\x02\x00": 4, b"\x93NUMPY\x03\x00": 4}  # by version


def read_npy(path: str) -> Export:
    """A .npy file of little-endian int64, or of real or complex floats. A vector is taken as one column."""
    try:
        with open(path, "rb") as file:
            magic = file.read(8)
            well_formed(magic in NPY_LENGTH_BYTES, "alone, the checker reads only .npy exports")
            length = int.from_bytes(file.read(NPY_LENGTH_BYTES[magic]), "little")
            if length > 2**20 or not (header := NPY_HEADER.fullmatch(file.read(length))):
                raise Malformed("the .npy file is not a matrix of int64, or of real or complex floats")
            rows, columns, size, start = int(header[3]), int(header[4] or 1), int(header[1][1:]), file.tell()
            well_formed(
                file.seek(0, 2) - start == rows * columns * size, "the .npy file has the wrong length"
            )
            file.seek(start)
            data = file.read()
    except OSError as error:
        raise Malformed(f"cannot read {path}: {error.strerror}") from None
    down, across = (1, rows) if header[2] == b"True" else (columns, 1)
    read = struct.Struct(NPY_TYPES[header[1]]).unpack_from

    def column(j: int) -> dict[int, Stored]:
        values = (read(data, size * (i * down + j * across)) for i in range(rows))
        return {i: (*value, 0.0)[:2] for i, value in enumerate(values) if any(value)}

    return (rows, columns), map(column, range(columns)), header[1] in (b"f4", b"c8")
