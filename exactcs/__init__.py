"""Compressed-sensing matrices from finite geometry, with exact, checkable certificates."""

import lazy_loader

__version__ = "0.4.0"

# The names are in __init__.pyi. Each is loaded at its first use, so the command heeds Ctrl-C from its start.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
