"""Reading in another process, for a library that may crash on a damaged file or needs filters of warnings."""

import importlib
import json
import re
import subprocess
import sys
import sysconfig
import warnings
from dataclasses import asdict
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from exactcs._files.binary import checked, library_errors, pages_of
from exactcs._files.source import Request, Source
from exactcs._files.variables import Variable, choose
from exactcs._support.errors import ExactCSError

_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"
_REFUSED = 64  # the exit status with which the child passes a message back
_NO_MEMORY = re.compile(rb"(?i)MemoryError|allocat|failed to map segment|can't start new thread")


def _library_path(file: Path) -> list[str]:
    """Our own path without the user's folders, where a json.py may lie. Python's and ours stay."""
    script = getattr(sys.modules.get("__main__"), "__file__", None) or file
    folders = {Path().resolve(), file.resolve().parent, Path(script).resolve().parent}
    folders -= {
        Path(own).resolve() for own in (str(Path(__file__).parents[2]), *sysconfig.get_paths().values())
    }
    return [str(entry) for entry in sys.path if Path(entry).resolve() not in folders]


def load_apart(module: str, source: Source) -> Any:
    """The chosen one of a format's `variables`: an array, a sparse array, or rows of text."""
    task = json.dumps([module, str(source.path), asdict(source.request)], default=int)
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


def read_apart(module: str, source: Source) -> list[Variable]:
    """For variables that each load as one array, with any pages along the last axis, as in MATLAB."""
    pages = pages_of(load_apart(module, source), source.request, axis=-1)
    return [Variable("", lambda: pages)]


def serve(task: str) -> None:
    """The other process's side of `load_apart`. A warning means damage, unless it is about the library."""
    module, path, options = json.loads(task)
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
