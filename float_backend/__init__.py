"""Fast operators, sparse-recovery solvers and random ensembles, in floating point.

A solver takes as its matrix an array, a sparse matrix, a linear operator, or an object whose `operator()`
method gives one. It returns a `Recovery`.
"""

import lazy_loader

# The names are in __init__.pyi. Each is loaded at its first use, so that exactcs can import `_plumbing`
# without SciPy.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
