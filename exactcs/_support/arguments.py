"""Checks on the arguments that users pass."""

import operator
from typing import Any

from exactcs._support.errors import ExactCSError, brief


def integer(name: str, value: Any, least: int | None = None, most: int | None = None) -> int:
    """`value` as an int. Booleans, floats and values outside [least, most] are refused."""
    try:
        number = operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool):
        raise ExactCSError(f"{name} must be an integer, not {brief(value)}")
    if least is not None and number < least:
        raise ExactCSError(f"{name} must be at least {least}, not {brief(number)}")
    if most is not None and number > most:
        raise ExactCSError(f"{name} must be at most {most}, not {brief(number)}")
    return number


def flag(name: str, value: Any) -> bool:
    if value not in (True, False):
        raise ExactCSError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def listed(name: str, values: Any) -> list[Any]:
    """The items of a collection. Text and single values are refused."""
    if not isinstance(values, str | bytes):
        try:
            items = iter(values)
        except TypeError:
            pass
        else:
            return list(items)
    raise ExactCSError(f"{name} must be a collection such as a list, not {brief(values)}")
