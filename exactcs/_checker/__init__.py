"""The independent checker. These modules are what runs, and `exactcs/checker.py` is a copy in one file.

A module imports from the standard library, and by `from ... import name` from the other modules here. The
copy has one namespace, so no two may give a top-level name different meanings.
`python -m exactcs._checker exactcs/checker.py` generates it again.
"""

from importlib import import_module
from pathlib import Path

# Each enters its kinds, its proofs or its accelerators in a table.
for _layer in ("kinds", "claims", "accelerators"):
    for _path in sorted(Path(__file__).with_name(_layer).glob("[!_]*.py")):
        import_module(f"{__name__}.{_layer}.{_path.stem}")
