"""The signal that `recover` seeks: its shape, its basis and its file."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from exactcs._cli.common import tell
from exactcs._cli.options import under
from exactcs._files.export import require_suffix, write_floats
from exactcs._files.pictures import require_picture, write_png
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief

SUFFIXES = (".npy", ".csv", ".txt", ".mat", ".png")

_option = under("The signal")
Basis = Annotated[
    str | None,
    _option(metavar="NAME", help="The signal is sparse in this basis: dct, or a wavelet such as db4."),
]
Axes = Annotated[
    str | None, _option(metavar="LIST", help="The axes of --shape for --basis, such as 0,1: by default all.")
]
Shape = Annotated[
    str | None,
    _option(metavar="LENGTHS", help="The signal's shape, such as 256x256. It was measured row by row."),
]
Count = Annotated[
    int | None,
    _option("--signals", metavar="K", min=1, help="The measurements are of K signals or channels."),
]
White = Annotated[
    float | None, _option(metavar="LEVEL", help="The value that is white in a .png: by default the greatest.")
]


def lengths_of(shape: str | None, columns: int) -> tuple[int, ...]:
    if shape is None:
        return (columns,)
    parts = re.split("[x×,]", shape.lower().strip("()[] ").rstrip(","))
    if len(parts) > 31 or not all(re.fullmatch(r"\s*0*[1-9]\d{0,11}\s*", part, re.ASCII) for part in parts):
        raise ExactCSError(f"--shape takes positive lengths, such as 1024 or 256x256, not {brief(shape)}")
    if (size := math.prod(map(int, parts))) != columns:
        raise ExactCSError(f"--shape {shape} has {size} entries, but the matrix has {columns} columns")
    return tuple(map(int, parts))


def basis_of(name: str | None, lengths: tuple[int, ...], axes: str | None) -> Any:
    import float_backend

    if name is None:
        if axes is not None:
            raise ExactCSError("--axes needs --basis")
        return None
    chosen = None if axes is None else _axes(axes, len(lengths))
    if name.lower() == "dct":
        return float_backend.dct_basis(lengths, axes=chosen)
    try:
        return float_backend.wavelet_basis(lengths, name.lower(), axes=chosen)
    except ValueError as error:
        raise ExactCSError(f"--basis takes dct or a wavelet: {error}") from None


def _axes(text: str, dimensions: int) -> list[int]:
    parts = {part.strip() for part in text.split(",")}
    if not parts <= set(map(str, range(dimensions))):
        raise ExactCSError(f"--axes takes axes of --shape, from 0 to {dimensions - 1}, not {brief(text)}")
    return sorted(map(int, parts))


def require_writable(
    lengths: tuple[int, ...], channels: tuple[int, ...], out: Path | None, white: float | None, as_json: bool
) -> None:
    """Before any work."""
    shape = lengths + channels
    suffix = out and require_suffix(out, SUFFIXES)
    if suffix == ".png":
        require_picture(shape if len(lengths) > 1 else lengths)
    elif len(shape) > 2 and (suffix in (".csv", ".txt") if out else not as_json):
        raise ExactCSError(f"text cannot hold a signal of shape {shape}: give --out with .npy or .mat")
    if white is not None and not (suffix == ".png" and 0 < white < math.inf):
        raise ExactCSError("--white takes a positive number, and needs --out with .png")


def write(signal: Array, out: Path, white: float | None) -> None:
    if out.suffix.lower() != ".png":
        write_floats(signal, out, "x")
        return
    is_complex = np.iscomplexobj(signal)
    levels = abs(signal) if is_complex else signal
    white = white or max(float(levels.max()), 0) or 1
    write_png(levels / white, out)
    tell(f"wrote {out}, with black at {'a modulus of ' * is_complex}0 and white at {white:.4g}")
