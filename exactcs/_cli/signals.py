"""The signal that `recover` seeks: its shape, its basis and its file."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from exactcs._cli.common import refuse_strays, tell
from exactcs._cli.options import under
from exactcs._files.export import write_floats
from exactcs._support.arrays import Array
from exactcs._support.atomic import replacing
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.extras import optional

SUFFIXES = (".npy", ".csv", ".txt", ".mat", ".png")

_option = under("The signal")


@dataclass(frozen=True)
class Signal:
    """The options that describe it."""

    basis: Annotated[
        str | None,
        _option(metavar="NAME", help="The signal is sparse in this basis: dct, or a wavelet such as db4."),
    ] = None
    axes: Annotated[
        str | None,
        _option(metavar="LIST", help="The axes of --shape for --basis, such as 0,1: by default all."),
    ] = None
    shape: Annotated[
        str | None,
        _option(metavar="LENGTHS", help="The signal's shape, such as 256x256. It was measured row by row."),
    ] = None
    signals: Annotated[
        int | None, _option(metavar="K", min=1, help="The measurements are of K signals or channels.")
    ] = None
    white: Annotated[
        float | None,
        _option(metavar="LEVEL", help="The value that is white in a .png: by default the greatest."),
    ] = None

    def lengths(self, columns: int) -> tuple[int, ...]:
        if self.shape is None:
            return (columns,)
        parts = re.split("[x×,]", self.shape.lower().strip("()[] ").rstrip(","))
        if len(parts) > 31 or not all(
            re.fullmatch(r"\s*0*[1-9]\d{0,11}\s*", part, re.ASCII) for part in parts
        ):
            raise ExactCSError(
                f"--shape takes positive lengths, such as 1024 or 256x256, not {brief(self.shape)}"
            )
        if (size := math.prod(map(int, parts))) != columns:
            raise ExactCSError(
                f"--shape {self.shape} has {size} entries, but the matrix has {columns} columns"
            )
        return tuple(map(int, parts))

    def synthesis(self, lengths: tuple[int, ...]) -> Any:
        """The operator from coefficients to the signal, or None if it is sparse as it is."""
        import float_backend

        refuse_strays("--basis", self.basis, axes=self.axes)
        if self.basis is None:
            return None
        chosen = None if self.axes is None else _axes(self.axes, len(lengths))
        try:
            if self.basis.lower() == "dct":
                return float_backend.dct_basis(lengths, axes=chosen)
            return float_backend.wavelet_basis(lengths, self.basis.lower(), axes=chosen)
        except (ValueError, ImportError) as error:
            raise ExactCSError(f"--basis takes dct or a wavelet: {error}") from None

    def require_writable(
        self, lengths: tuple[int, ...], channels: tuple[int, ...], out: Path | None, as_json: bool
    ) -> None:
        """Before any work."""
        shape, suffix = lengths + channels, out and out.suffix.lower()
        if suffix == ".png":
            if len(lengths) < 2 or shape[2:] not in ((), (1,), (3,)):
                raise ExactCSError(
                    "a PNG file holds a height, a width and 1 or 3 channels, but the signal has shape "
                    f"{shape if len(lengths) > 1 else lengths}: give --shape, or write .npy"
                )
            optional("PIL.Image", "pictures")
        elif len(shape) > 2 and (suffix in (".csv", ".txt") if out else not as_json):
            raise ExactCSError(f"text cannot hold a signal of shape {shape}: give --out with .npy or .mat")
        if self.white is not None and not (suffix == ".png" and 0 < self.white < math.inf):
            raise ExactCSError("--white takes a positive number, and needs --out with .png")

    def write(self, signal: Array, out: Path) -> None:
        """A picture is grey, or red, green and blue, with 8 bits each."""
        if out.suffix.lower() != ".png":
            write_floats(signal, out, "x")
            return
        is_complex = np.iscomplexobj(signal)
        levels = abs(signal) if is_complex else signal
        white = self.white or max(float(levels.max()), 0) or 1
        pixels = np.round(255 * (levels / white).clip(0, 1)).astype(np.uint8)
        pixels = pixels[..., 0] if pixels.shape[2:] == (1,) else pixels
        with replacing(out) as file:
            optional("PIL.Image", "pictures").fromarray(pixels).save(file, "PNG")
        tell(f"wrote {out}, with black at {'a modulus of ' * is_complex}0 and white at {white:.4g}")


def _axes(text: str, dimensions: int) -> list[int]:
    parts = {part.strip() for part in text.split(",")}
    if not parts <= set(map(str, range(dimensions))):
        raise ExactCSError(f"--axes takes axes of --shape, from 0 to {dimensions - 1}, not {brief(text)}")
    return sorted(map(int, parts))
