"""Checks on what callers pass in. Each error names the argument, the rule and the value."""

import math
import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

MAX_ENTRIES = 2**27
"""The most entries of any dense array that is made on a caller's behalf: 1 GiB of float64."""


def integer(name: str, value: object, low: int, high: float = math.inf) -> int:
    """`value`, an integer from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    if not low <= int(value) <= high:
        rule = f"at least {low}" if high == math.inf else f"from {low} to {high}"
        raise ValueError(f"{name} must be {rule}, got {value}")
    return int(value)


def nonnegative_number(name: str, value: object) -> float:
    """`value`, a finite real number that is not negative."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    if not 0 <= float(value) < math.inf:
        raise ValueError(f"{name} must be finite and not negative, got {value}")
    return float(value)


def require_unmasked(name: str, values: object) -> None:
    """`np.asarray` would drop the mask of an array, or those of a list of rows, and expose what it hides."""
    if any(map(np.ma.is_masked, values if isinstance(values, list | tuple) else [values])):
        raise ValueError(f"{name} must have no masked entries, which have no value: drop or fill them")


def as_array(name: str, values: ArrayLike) -> Array:
    require_unmasked(name, values)
    return np.asarray(values)


def as_floats(name: str, values: ArrayLike) -> Array:
    """`values` as float64 or complex128 numbers, copied only to change their type."""
    array = as_array(name, values)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold real or complex numbers, got dtype {array.dtype}")
    return double(array)


def floats(name: str, values: ArrayLike) -> Array:
    """The same, and finite."""
    array = as_floats(name, values)
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, got {array[~np.isfinite(array)][0]}")
    return array


def single_precision(values: object) -> bool:
    """Whether `values` has a floating-point dtype that is coarser than float64."""
    dtype = getattr(values, "dtype", None)
    return isinstance(dtype, np.dtype) and dtype.kind in "fc" and np.finfo(dtype).bits < 64


def flag(name: str, value: object) -> bool:
    """`value`, which is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def one_of(name: str, value: object, choices: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, got {value!r}")


def double(array: Array) -> Array:
    """`array` as float64 or complex128."""
    return np.asarray(array, dtype=np.complex128 if array.dtype.kind == "c" else np.float64)


def indices(name: str, values: ArrayLike, length: int | None, stop: float = math.inf) -> Array:
    """A copy of `values`, a vector of integers in range(stop)."""
    array = as_array(name, values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers, got dtype {array.dtype}")
    if array.ndim != 1 or length not in (None, len(array)):
        rule = "a vector" if length is None else f"a vector of length {length}"
        raise ValueError(f"{name} must be {rule}, got shape {array.shape}")
    if array.size and (array.min() < 0 or array.max() >= stop):
        bad = array.min() if array.min() < 0 else array.max()
        raise ValueError(f"{name} must be at least 0 and less than {stop}, got {bad}")
    return array.astype(np.intp)


def scales(name: str, values: ArrayLike, length: int) -> Array:
    """A vector of positive numbers; one number stands for all."""
    array = floats(name, values)
    if array.shape not in ((), (length,)):
        raise ValueError(f"{name} must be a number or a vector of length {length}, got shape {array.shape}")
    if array.dtype.kind == "c" or (array <= 0).any():
        raise ValueError(f"{name} must be real and positive, got {array.min()}")
    return np.broadcast_to(array, length).copy()
