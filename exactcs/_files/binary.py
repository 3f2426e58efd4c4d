"""What the binary formats share. Sizes are read before data, and nothing is ever unpickled.

A library that may crash on a damaged file, or needs filters of warnings, reads in another process.
"""

import importlib
import json
import re
import subprocess
import sys
import sysconfig
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from io import BytesIO
from math import prod
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import numpy as np

from exactcs._files.source import Request, Source
from exactcs._files.variables import Stored, Variable, choose
from exactcs._support.errors import ExactCSError, brief

_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"
_REFUSED = 64  # the exit status with which the child passes a message back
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


def require_plain(
    shape: Sequence[int], dtype: "np.dtype[Any]", request: Request, kinds: str = "biufc"
) -> None:
    if dtype.kind not in kinds or dtype.itemsize > 32:
        raise ExactCSError(f"the array holds {dtype.name} values, not plain numbers")
    request.require_room(prod(shape), f"an array of shape {tuple(shape)}")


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


def _library_path(file: Path) -> list[str]:
    """Our own path without the user's folders, where a json.py may lie. Python's and ours stay."""
    script = getattr(sys.modules.get("__main__"), "__file__", None) or file
    folders = {Path().resolve(), file.resolve().parent, Path(script).resolve().parent}
    folders -= {
        Path(own).resolve() for own in (str(Path(__file__).parents[2]), *sysconfig.get_paths().values())
    }
    return [str(entry) for entry in sys.path if Path(entry).resolve() not in folders]


def load_apart(variables: Callable[[Path, Request], list[Variable]], source: Source) -> Any:
    """The chosen one of a format's `variables`: an array, a sparse array, or rows of text."""
    function = f"{variables.__module__}:{variables.__name__}"
    task = json.dumps([function, str(source.path), asdict(source.request)], default=int)
    command = [sys.executable, "-P", "-c", _START, task, *_library_path(source.path)]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if done.returncode == _REFUSED:
        raise ExactCSError(done.stdout.decode(errors="replace"))
    if done.returncode:
        ran_out = _NO_MEMORY.search(done.stderr)
        raise ExactCSError("reading it ran out of memory" if ran_out else "the file is damaged or incomplete")
    with library_errors():
        if done.stdout.startswith(b"PK"):
            return importlib.import_module("scipy.sparse").load_npz(BytesIO(done.stdout))
        return json.loads(done.stdout) if done.stdout.startswith(b"[") else np.load(BytesIO(done.stdout))


def serve(task: str) -> None:
    """The other process's side of `load_apart`. A warning means damage, unless it is about the library."""
    function, path, options = json.loads(task)
    request, data = Request(**options), BytesIO()
    warnings.simplefilter("error")
    for category in (DeprecationWarning, PendingDeprecationWarning, FutureWarning, ResourceWarning):
        warnings.simplefilter("ignore", category)
    warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, which hold no numbers
    try:
        with library_errors():
            (chosen,) = choose(resolve_name(function)(Path(path), request), request)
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
