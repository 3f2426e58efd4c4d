"""What the binary formats share. Sizes are read before data, and nothing is ever unpickled."""

import importlib
import json
import re
import subprocess
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from io import BytesIO
from math import prod
from pathlib import Path
from typing import IO, Any

import numpy as np

from exactcs._files.source import Request, Source
from exactcs._files.variables import Stored, Variable, choose
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

_REFUSED = 64  # the exit status with which a child process passes a message back
_NO_MEMORY = re.compile(rb"(?i)MemoryError|allocat|failed to map segment|can't start new thread")


@contextmanager
def library_errors() -> Iterator[None]:
    """Whatever a library raises means damage."""
    try:
        yield
    except (ExactCSError, MemoryError):
        raise
    except Exception as error:  # these libraries raise a dozen kinds of error on a damaged file
        raise ExactCSError(f"the file is damaged or incomplete ({brief(str(error))})") from None


def array_header(file: IO[bytes]) -> tuple[tuple[int, ...], "np.dtype[Any]", bool]:
    """The shape and type of the .npy data that start here, and whether they go column by column."""
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    length = file.read(2 if is_first_version else 4)
    text = file.read(min(int.from_bytes(length, "little"), 2**16))
    header = BytesIO(
        length + re.sub(rb"(?<=\d)L", b" ", text)
    )  # NumPy would warn of Python 2's long integers
    read = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    shape, by_columns, dtype = read(header)
    return shape, dtype, by_columns


def require_plain(
    shape: Sequence[int], dtype: "np.dtype[Any]", request: Request, kinds: str = "biufc"
) -> None:
    if dtype.kind not in kinds or dtype.itemsize > 32:
        raise ExactCSError(f"the array holds {dtype.name} values, not plain numbers")
    request.require_room(prod(shape), f"an array of shape {tuple(shape)}")


def read_array(file: IO[bytes], request: Request) -> Array:
    shape, dtype, by_columns = array_header(file)
    require_plain(shape, dtype, request)
    data, filled = np.empty(prod(shape) * dtype.itemsize, np.uint8), 0
    while filled < len(data):
        if not (chunk := file.read(min(len(data) - filled, 2**20))):
            raise ExactCSError("the file is damaged or incomplete: its array ends early")
        data[filled : filled + len(chunk)] = np.frombuffer(chunk, np.uint8)
        filled += len(chunk)
    return data.view(dtype).reshape(shape, order="F" if by_columns else "C")


def pages_of(array: Any, request: Request, axis: int = 0) -> Sequence[Stored]:
    """The matrices in an array, whose pages lie along `axis`. Surplus axes of length 1 mean nothing."""
    if not isinstance(array, np.ndarray) or request.wanted == "export":
        return [array]
    while array.ndim > 2 and 1 in array.shape:
        array = array.squeeze(array.shape.index(1))
    if request.complex_pairs and array.ndim > 2 and array.shape[-1] == 2:
        array = array if array.ndim == 3 or axis == 0 else np.moveaxis(array, -2, 0)
        array, axis = array.reshape(*array.shape[:-2], -1), 0  # each pair is two adjacent columns
    if array.ndim > 3:
        raise ExactCSError(f"an array of shape {array.shape} is neither a matrix nor a stack of matrices")
    return [array] if array.ndim < 3 else np.moveaxis(array, axis, 0)


def checked(matrix: Any) -> Any:
    """SciPy trusts the indices of a sparse matrix unless it is asked not to."""
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return matrix


def load_apart(module: str, source: Source) -> Any:
    """The chosen one of a format's `variables`, from another process: an array, or rows of text.

    Its library may crash on a damaged file, or need filters of warnings, which belong to a whole process.
    """
    code = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as m; m.serve()"
    task = [module, str(source.path), asdict(source.request)]
    arguments = [json.dumps(list(map(str, sys.path))), json.dumps(task, default=int)]
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], stdin=subprocess.DEVNULL, capture_output=True
    )
    if done.returncode == _REFUSED:
        raise ExactCSError(done.stdout.decode(errors="replace"))
    if done.returncode:
        ran_out = _NO_MEMORY.search(done.stderr)
        raise ExactCSError("reading it ran out of memory" if ran_out else "the file is damaged or incomplete")
    with library_errors():
        if done.stdout.startswith(b"PK"):
            return importlib.import_module("scipy.sparse").load_npz(BytesIO(done.stdout))
        return (
            json.loads(done.stdout)
            if done.stdout[:1] == b"["
            else read_array(BytesIO(done.stdout), source.request)
        )


def read_apart(module: str, source: Source) -> list[Variable]:
    """For variables that each load as one array, with any pages along the last axis, as in MATLAB."""
    pages = pages_of(load_apart(module, source), source.request, axis=-1)
    return [Variable("", lambda: pages)]


def serve() -> None:
    """The other process's side of `load_apart`. A warning means damage, unless it is about the library."""
    module, path, options = json.loads(sys.argv[2])
    request, data = Request(**options), BytesIO()
    warnings.simplefilter("error")
    for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning):
        warnings.simplefilter("ignore", category)
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which hold no numbers
    try:
        with library_errors():
            (chosen,) = choose(importlib.import_module(module).variables(Path(path), request), request)
            if isinstance(chosen, list):
                data.write(json.dumps(chosen).encode())
            elif isinstance(chosen, np.ndarray):
                np.save(data, chosen, allow_pickle=False)
            else:
                importlib.import_module("scipy.sparse").save_npz(data, checked(chosen), compressed=False)
    except ExactCSError as error:
        message = str(error).encode(errors="replace")
        ran_out = message.startswith(b"the file is damaged") and _NO_MEMORY.search(message)
        sys.stdout.buffer.write(b"reading it ran out of memory" if ran_out else message)
        sys.exit(_REFUSED)
    sys.stdout.buffer.write(data.getbuffer())
