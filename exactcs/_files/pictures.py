"""Writing a picture."""

from typing import Any

import numpy as np

from exactcs._support.arrays import Array
from exactcs._support.atomic import PathLike, replacing
from exactcs._support.errors import ExactCSError
from exactcs._support.extras import optional


def require_picture(shape: tuple[int, ...]) -> Any:
    """Pillow's module, if a PNG file can hold a signal of this shape."""
    if len(shape) < 2 or shape[2:] not in ((), (1,), (3,)):
        raise ExactCSError(
            f"a PNG file holds a height, a width and 1 or 3 channels, but the signal has shape {shape}: "
            "give --shape, or write .npy"
        )
    return optional("PIL.Image", "pictures")


def write_png(levels: Array, path: PathLike) -> None:
    """Grey, or red, green and blue, with 8 bits each. Levels are cut to the range from 0 to 1."""
    pixels = np.round(255 * levels.clip(0, 1)).astype(np.uint8)
    image = require_picture(levels.shape).fromarray(pixels[..., 0] if pixels.shape[2:] == (1,) else pixels)
    with replacing(path) as file:
        image.save(file, "PNG")
