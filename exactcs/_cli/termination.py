"""The options of a search."""

from typing import Any


def hurried(options: dict[str, Any]) -> dict[str, Any]:
    return options
