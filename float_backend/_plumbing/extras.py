"""Optional dependencies."""

import importlib
from typing import Any


def optional(module: str, extra: str, missing: type[ImportError] = ImportError) -> Any:
    """Import a module that an extra provides, or raise `missing` to say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        advice = f'in the exactcs folder, run: pip install ".[{extra}]"'
        raise missing(f"this needs {module.partition('.')[0]}: {advice}") from error
