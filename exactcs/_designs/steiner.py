"""Steiner systems S(2,k,v): one table of constructions, and the theorems that rule parameters out."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from exactcs._designs.design import MAX_POINTS, TOO_LARGE, Design, fits, within_limits
from exactcs._designs.differences import cyclotomic_recipe, tabulated_recipe
from exactcs._designs.geometries import affine_recipe, denniston_recipe, projective_recipe, unital_recipe
from exactcs._designs.planes import plane_exists
from exactcs._designs.recursions import product_recipe, truncation_recipe
from exactcs._designs.triple_systems import steiner_triple_system
from exactcs._support.arguments import integer
from exactcs._support.errors import brief
from exactcs._support.existence import Existence, require
from exactcs._support.recipe import Recipe


def steiner_system(v: int, k: int) -> Design:
    """A Steiner system S(2,k,v): blocks of size k on v points that cover every pair once.

    The result is verified, and the same on every call. Every admissible v is built for k ≤ 5 (Kirkman,
    1847; Hanani, 1961 and 1972). Raises `CannotExistError` or `NoConstructionError` unless
    `steiner_system_exists` says yes.

    >>> steiner_system(25, 4)
    <PBD with 25 points and 50 blocks of sizes [4]>
    """
    v, k = integer("v", v, 2), integer("k", k, 2)
    existence = steiner_system_exists(v, k)
    if existence.answer != "no":
        within_limits(v, v * (v - 1) // (k - 1))
    require(existence, f"an S(2,{brief(k)},{brief(v)})")
    recipe = _recipe(v, k)
    assert recipe is not None
    return recipe.build()


def steiner_system_exists(v: int, k: int) -> Existence:
    """Whether `steiner_system(v, k)` can be built, without building it.

    "yes" names the construction and "no" the theorem. A design past the size limits is "unknown".

    >>> steiner_system_exists(28, 4).reason
    'the Hermitian unital of order 3'
    >>> [steiner_system_exists(v, 6).answer for v in (31, 36, 51)]
    ['yes', 'no', 'unknown']
    """
    v, k = integer("v", v, 2), integer("k", k, 2)
    if theorem := _obstruction(v, k):
        return Existence("no", theorem)
    if not fits(v, v * (v - 1) // (k - 1)):
        return TOO_LARGE
    if recipe := _recipe(v, k):
        return Existence("yes", recipe.name)
    return Existence("unknown", "the parameters are admissible, but no construction here reaches them")


def _obstruction(v: int, k: int) -> str | None:
    """The theorem that rules out an S(2,k,v) with v ≥ 2, if one does."""
    if (v - 1) % (k - 1):
        return "counting the blocks through a point needs k − 1 to divide v − 1"
    if v * (v - 1) % (k * (k - 1)):
        return "counting blocks needs k(k − 1) to divide v(v − 1)"
    if k < v < k * k - k + 1:
        return "by Fisher's inequality, as it would have fewer blocks than points"
    if 2 < k <= MAX_POINTS and v in (k * k - k + 1, k * k):
        kind, order = ("an affine", k) if v == k * k else ("a projective", k - 1)
        if (plane := plane_exists(order)).answer == "no":
            return f"it would be {kind} plane of order {order}, which is ruled out {plane.reason}"
    if (v, k) == (46, 6):
        return "by the computer search of Houghten, Thiel, Janssen and Lam (2001)"
    return None


@lru_cache(maxsize=2**16)
def _recipe(v: int, k: int) -> Recipe[Design] | None:
    if _obstruction(v, k):
        return None
    return next(filter(None, (construction(v, k) for construction in _CONSTRUCTIONS)), None)


def _trivial(v: int, k: int) -> Recipe[Design] | None:
    if v == k:
        return Recipe(lambda: Design(np.arange(v)[None]), "a single block")
    if k == 2:
        return Recipe(lambda: Design(np.column_stack(np.triu_indices(v, 1))), "all pairs")
    return None


def _triple_system(v: int, k: int) -> Recipe[Design] | None:
    name = "Bose's triple system" if v % 6 == 3 else "Skolem's triple system"
    return Recipe(partial(steiner_triple_system, v), name) if k == 3 else None


# Each is asked about admissible (v, k) only, and the first that answers is used.
_CONSTRUCTIONS: tuple[Callable[[int, int], Recipe[Design] | None], ...] = (
    _trivial,
    _triple_system,
    projective_recipe,
    affine_recipe,
    unital_recipe,
    denniston_recipe,
    tabulated_recipe,
    cyclotomic_recipe,
    partial(product_recipe, _recipe),
    partial(truncation_recipe, _recipe),
)
