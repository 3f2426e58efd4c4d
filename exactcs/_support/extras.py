"""Optional dependencies."""

import importlib
from typing import Any

from exactcs._support.errors import ExactCSError


class MissingExtraError(ExactCSError, ImportError):
    """An optional dependency is not installed."""


def optional(module: str, extra: str) -> Any:
    """Import a module that an extra provides, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f'this needs {module.partition(".")[0]}: in the exactcs folder, run: pip install ".[{extra}]"'
        ) from error
