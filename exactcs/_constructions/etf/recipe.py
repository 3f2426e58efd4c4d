"""What the shape of an ETF implies: its coherence, and the theorems that rule it out."""

from collections.abc import Callable
from fractions import Fraction
from math import isqrt

import numpy as np

from exactcs._matrices.matrix import Matrix
from exactcs._numbers.integers import factorise
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

#: A recipe is named "FAMILY ETF, parameters", after its row in the table of docs/etfs.md.
#: From the rows, the columns and whether it must be real. It is asked only when columns >= 2·rows >= 4.
Construction = Callable[[int, int, bool], Recipe[Matrix] | None]
_MOST_TO_FACTORISE = 2**80
#: A real ETF is equivalent to a strongly regular graph with k = 2μ on one vertex fewer than it has columns.
_NO_GRAPH = {(19, 76): (75, 32, 10, 16), (20, 96): (95, 40, 12, 20), (47, 1128): (1127, 486, 165, 243)}


def squared_welch_bound(rows: int, columns: int) -> Fraction:
    return Fraction(columns - rows, rows * (columns - 1))


def whole_root(x: int | Fraction) -> int | None:
    """The integer whose square this is."""
    root = isqrt(max(int(x), 0))
    return root if root * root == x else None


def helmert(rows: int) -> tuple[Array, list[Fraction]]:
    """Helmert's basis of the vectors of rows + 1 entries that sum to 0, and the scales that normalise it."""
    steps = np.arange(1, rows + 1)
    core = np.tri(rows, rows + 1, dtype=np.int64) - steps[:, None] * np.eye(rows, rows + 1, 1, dtype=np.int64)
    return core, [Fraction(1, k * (k + 1)) for k in steps.tolist()]


def obstruction(rows: int, columns: int, real: bool) -> str | None:
    """Each theorem holds for a shape and its complement alike."""
    if columns < rows:
        return "fewer columns than rows cannot span"
    n = min(rows, columns - rows)
    if n <= 1:
        return None
    whose = "" if n == rows else f"its Naimark complement has {n} rows, and "
    most = n * (n + 1) // 2 if real else n * n
    if columns > most:
        return f"{whose}by Gerzon's bound {'R' if real else 'C'}^{n} holds at most {most} equiangular lines"
    if (n, columns) == (3, 8):
        return f"{whose}Szöllősi's classification of the frames in C^3 has none with 8 columns"
    if not real:
        return None
    if (n, columns) in _NO_GRAPH:
        graph = _NO_GRAPH[n, columns]
        return f"it would give a strongly regular graph {graph}, which Brouwer's tables rule out"
    return _not_conference(columns) if columns == 2 * n else _not_integral(n, columns)


def _not_conference(order: int) -> str | None:
    start = f"it would give a symmetric conference matrix of order {order}, and"
    if order % 4 != 2:
        return f"{start} that order is not 2 modulo 4"
    if order < _MOST_TO_FACTORISE and any(p % 4 == 3 and e % 2 for p, e in factorise(order - 1)):
        return f"{start} {order - 1} is not a sum of two squares (Belevitch; van Lint and Seidel)"
    return None


def _not_integral(n: int, columns: int) -> str | None:
    for rows in (n, columns - n):
        square = 1 / squared_welch_bound(rows, columns)
        if (whole_root(square) or 0) % 2 == 0:
            return (
                f"by the integrality conditions, the eigenvalue ±√({square}) of its signature matrix "
                "would have to be an odd integer"
            )
    return None
