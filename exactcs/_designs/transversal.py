"""Transversal designs TD(k,m), which are sets of k − 2 mutually orthogonal Latin squares of order m."""

from functools import lru_cache, partial
from math import isqrt

import numpy as np

from exactcs._designs.design import TOO_LARGE, Design, blocks_of, fits, within_limits
from exactcs._designs.differences import add
from exactcs._designs.planes import plane_exists
from exactcs._numbers.fields import finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import brief
from exactcs._support.existence import Existence, require
from exactcs._support.recipe import Recipe

_ROWS_OF_TWELVE = (
    (0, 2, 1, 6, 8, 7, 10, 9, 11, 4, 3, 5),
    (0, 3, 8, 10, 1, 9, 2, 6, 5, 7, 11, 4),
    (0, 4, 10, 9, 7, 1, 11, 5, 3, 2, 8, 6),
    (0, 8, 6, 4, 3, 10, 9, 11, 2, 5, 1, 7),
)
_CYCLED_COLUMNS = ((0, 1, 3, 6, 10), (0, 5, 11, 4, 13), (0, 7, 1, 17, 9), (0, 10, 6, 3, 1))
# m: a group of order m, and rows of which any two differ by every element once. Found by computer search.
_DIFFERENCE_MATRICES = {
    12: ((2, 6), np.array([[0] * 12, range(12), *_ROWS_OF_TWELVE])),
    21: ((21,), np.array([[0, *np.roll(_CYCLED_COLUMNS, i, axis=1).flat] for i in range(5)])),
}


def transversal_design(k: int, m: int) -> Design:
    """TD(k,m): k groups of m points, and m² blocks that cover each pair from two groups once.

    It is a packing in which point i·m + a is in group i, and every point is in m blocks. It comes from
    a finite field, a difference matrix, MacNeish's product (1922) or Wilson's construction (1974).
    Raises `CannotExistError` or `NoConstructionError` unless `transversal_design_exists` says yes.

    >>> transversal_design(4, 12)
    <packing with 48 points and 144 blocks of sizes [4]>
    """
    k, m = integer("k", k, 2), integer("m", m, 1)
    existence = transversal_design_exists(k, m)
    if existence.answer != "no":
        within_limits(k * m, k * m * m)
    require(existence, f"a TD({brief(k)},{brief(m)})")
    recipe = transversal_recipe(k, m)
    assert recipe is not None
    return recipe.build()


def transversal_design_exists(k: int, m: int) -> Existence:
    """Whether `transversal_design(k, m)` can be built, without building it.

    >>> [transversal_design_exists(k, 6).answer for k in (3, 4)]
    ['yes', 'no']
    """
    k, m = integer("k", k, 2), integer("m", m, 1)
    if k > m + 1 > 2:
        return Existence("no", "there are at most m − 1 mutually orthogonal Latin squares of order m")
    if not fits(k * m, k * m * m):
        return TOO_LARGE
    if recipe := transversal_recipe(k, m):
        return Existence("yes", recipe.name)
    if m == 6:
        return Existence("no", "by Tarry's theorem, no two Latin squares of order 6 are orthogonal")
    if k >= m and (plane := plane_exists(m)).answer == "no":
        return Existence("no", f"it would extend to a plane of order {m}, which is ruled out {plane.reason}")
    return Existence("unknown", "no field, difference matrix, product or Wilson construction reaches it")


@lru_cache(maxsize=2**16)
def transversal_recipe(k: int, m: int) -> Recipe[Design] | None:
    if k > m + 1 > 2:
        return None
    return next(filter(None, (construction(k, m) for construction in _CONSTRUCTIONS)), None)


def orthogonal_array(k: int, m: int) -> Array:
    """The blocks of a TD(k,m) that has a recipe, as rows of k symbols below m."""
    recipe = transversal_recipe(k, m)
    assert recipe is not None
    return blocks_of(recipe.build()) % m


def _design(rows: Array, m: int) -> Design:
    """Verify an orthogonal array. A packing of m² transversals has to cover every pair across groups."""
    assert len(rows) == m * m
    assert 0 <= rows.min() <= rows.max() < m
    return Design(rows + m * np.arange(rows.shape[1]), packing=True)


def _field(k: int, m: int) -> Recipe[Design] | None:
    def build() -> Design:
        lines = np.arange(m * m)
        return _design(np.column_stack((lines // m, finite_field(m).polynomials(lines, np.arange(k - 1)))), m)

    return Recipe(build, f"lines over GF({m})") if prime_power(m) else None


def _cyclic(k: int, m: int) -> Recipe[Design] | None:
    def build() -> Design:
        a, b = np.divmod(np.arange(m * m), m)
        return _design(np.column_stack((a, (a[:, None] * np.arange(k - 1) + b[:, None]) % m)), m)

    return Recipe(build, "a cyclic Latin square") if k <= 3 or m == 1 else None


def _difference_matrix(k: int, m: int) -> Recipe[Design] | None:
    def build() -> Design:
        group, matrix = _DIFFERENCE_MATRICES[m]
        column, shift = np.divmod(np.arange(m * m), m)
        return _design(np.column_stack((column, add(matrix[: k - 1, column].T, shift[:, None], group))), m)

    known = m in _DIFFERENCE_MATRICES and k - 1 <= len(_DIFFERENCE_MATRICES[m][1])
    return Recipe(build, "a difference matrix") if known else None


def _macneish(k: int, m: int) -> Recipe[Design] | None:
    def build(a: int, b: int) -> Design:
        return _design((orthogonal_array(k, a)[:, None] * b + orthogonal_array(k, b)).reshape(-1, k), m)

    for a in range(max(k - 1, 2), isqrt(m) + 1):
        if m % a == 0 and transversal_recipe(k, a) and transversal_recipe(k, m // a):
            return Recipe(partial(build, a, m // a), f"MacNeish's product {a} × {m // a}")
    return None


def _wilson(k: int, m: int) -> Recipe[Design] | None:
    """m = wt + u with 0 < u ≤ t, from TD(k+1,t), TD(k,w), TD(k,w+1) and TD(k,u)."""
    for w in range(k - 1, m // k + 1):
        if transversal_recipe(k, w) and transversal_recipe(k, w + 1):
            for t in range(-(-m // (w + 1)), (m - 1) // w + 1):
                u = m - w * t
                if transversal_recipe(k + 1, t) and transversal_recipe(k, u):
                    return Recipe(partial(_truncate, k, w, t, u), f"Wilson's construction {w}·{t} + {u}")
    return None


def _truncate(k: int, w: int, t: int, u: int) -> Design:
    """Give weight w to k groups of a TD(k+1,t). Each of u points of its last group adds a symbol."""
    master = orthogonal_array(k + 1, t)
    meets = master[:, k] < u
    plain = master[~meets, None, :k] * w + orthogonal_array(k, w)
    larger = orthogonal_array(k, w + 1)
    larger = (larger[1:] - larger[0] - 1) % (w + 1)  # the block left out is (w, …, w)
    extended = np.where(larger == w, w * t + master[meets, None, k:], master[meets, None, :k] * w + larger)
    parts = (plain, extended, w * t + orthogonal_array(k, u))
    return _design(np.vstack([part.reshape(-1, k) for part in parts]), w * t + u)


_CONSTRUCTIONS = (_field, _cyclic, _difference_matrix, _macneish, _wilson)
