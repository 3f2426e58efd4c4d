"""A picture of a frame."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from exactcs._matrices.convert import MatrixLike, as_frame
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_PLOTTED_COLUMNS = 3000
_SAMPLING: Any = {"interpolation": "nearest", "interpolation_stage": "data"}  # colours only the pixels


def plot_frame(matrix: MatrixLike) -> Figure:
    """A Matplotlib figure: the entries by phase, beside the magnitudes of the normalised Gram matrix.

    It needs the `plot` extra, and takes up to 3,000 columns. Call `.savefig(path)` on the result.
    """
    frame = as_frame(matrix)
    n, columns = frame.shape
    if columns > MAX_PLOTTED_COLUMNS:
        raise ExactCSError(f"a picture takes at most {MAX_PLOTTED_COLUMNS} columns, not {columns}")
    figure: Figure = optional("matplotlib.figure", "plot").Figure(figsize=(11, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=(2, 1))
    entries = frame.to_numpy()
    phases = np.ma.masked_where(entries == 0, np.angle(entries) / (2 * np.pi) % 1)
    image = left.imshow(phases, cmap="hsv", vmin=0, vmax=1, aspect="auto", **_SAMPLING)
    left.set(title=f"{n}×{columns} entries (white is zero)", xlabel="column", ylabel="row")
    figure.colorbar(image, label="phase, in turns")
    norms = np.linalg.norm(entries, axis=0)
    unit = entries / np.where(norms > 0, norms, 1)
    gram = np.ma.masked_where(np.eye(columns, dtype=bool), abs(unit.conj().T @ unit))
    image = right.imshow(gram, cmap="viridis", vmin=0, **_SAMPLING)
    right.set(title="Gram magnitudes off the diagonal", xlabel="column")
    figure.colorbar(image)
    return figure
