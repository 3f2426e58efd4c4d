"""The source of the checker, from which `exactcs/checker.py` is generated. Nothing here is public.

A module imports from the standard library, and by `from ... import name` from the other modules here. They
are joined in one namespace, so no two may give a top-level name different meanings.
`python -m exactcs._checker exactcs/checker.py` generates the file again.
"""
