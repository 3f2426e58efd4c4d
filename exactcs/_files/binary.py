"""What the binary formats share. Sizes are read before data, and nothing is ever unpickled."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import Any

import numpy as np

from exactcs._files.source import Request
from exactcs._files.variables import Stored
from exactcs._support.errors import ExactCSError, brief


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
