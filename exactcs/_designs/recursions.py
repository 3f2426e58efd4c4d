"""Steiner systems from smaller ones, by Wilson's fundamental construction.

Each recursion gives weight to the points of a master design, which makes a group divisible design, and
then fills each group, with a few new points that all groups share, with a smaller Steiner system.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from exactcs._designs.design import Design, blocks_of
from exactcs._designs.transversal import orthogonal_array, transversal_recipe
from exactcs._support.arrays import Array
from exactcs._support.recipe import Recipe

Lookup = Callable[[int, int], Recipe[Design] | None]


def product_recipe(steiner: Lookup, v: int, k: int) -> Recipe[Design] | None:
    """Moore's product: v = um + s, from S(2,k,u), TD(k,m) and S(2,k,m+s), where s is 0, 1 or k."""

    def build(master: Recipe[Design], filler: Recipe[Design], u: int, m: int, shared: int) -> Design:
        across = blocks_of(master.build())[:, None] * m + orthogonal_array(k, m)
        return _design(k, across, _fill(filler, np.arange(u) * m, m, shared, v), _common(shared, v, k))

    for shared in (0, 1, k):
        for u in range(k, (v - shared) // (k - 1) + 1, k - 1):
            m, remainder = divmod(v - shared, u)
            if remainder or not (filler := steiner(m + shared, k)) or not (master := steiner(u, k)):
                continue
            if transversal_recipe(k, m):
                name = f"Moore's product {u}·{m}" + (f" + {shared}" if shared else "")
                return Recipe(partial(build, master, filler, u, m, shared), name)
    return None


def truncation_recipe(steiner: Lookup, v: int, k: int) -> Recipe[Design] | None:
    """Hanani's recursion: v = (k − 1)(km + u) + s with 0 < u ≤ m, where s is 1 or k.

    The master is a TD(k+1,m) with u points left in its last group, and the weight is k − 1. Its blocks
    have k or k + 1 points, so this needs the projective plane of order k − 1 and the affine plane of
    order k.
    """
    w = k - 1
    projective = steiner(w * k + 1, k) if v > k * k else None
    affine = steiner(k * k, k) if projective else None
    if not (projective and affine):
        return None

    def build(filler: Recipe[Design], last_filler: Recipe[Design], m: int, u: int, shared: int) -> Design:
        master = orthogonal_array(k + 1, m) + m * np.arange(k + 1)
        meets = master[:, k] < k * m + u
        return _design(
            k,
            _inflate(master[~meets, :k], projective),
            _inflate(master[meets], affine),
            _fill(filler, np.arange(k) * w * m, w * m, shared, v),
            _fill(last_filler, np.array([k * w * m]), w * u, shared, v),
            _common(shared, v, k),
        )

    for shared in (1, k):
        total = (v - shared) // w
        for m in range(-(-total // (k + 1)), (total - 1) // k + 1):
            u = total - k * m
            if not (filler := steiner(w * m + shared, k)) or not (last := steiner(w * u + shared, k)):
                continue
            if transversal_recipe(k + 1, m):
                name = f"Hanani's recursion on a truncated TD({k + 1},{m})"
                return Recipe(partial(build, filler, last, m, u, shared), name)
    return None


def _inflate(master: Array, ingredient: Recipe[Design]) -> Array:
    """Put on each master block the ingredient less point 0, whose blocks through 0 become the groups."""
    blocks = blocks_of(ingredient.build())
    through = blocks[:, 0] == 0
    groups = blocks[through, 1:]
    weight = groups.shape[1]
    group, copy = np.divmod(np.argsort(groups.ravel())[blocks[~through] - 1], weight)
    return np.asarray(master[:, group] * weight + copy)


def _fill(filler: Recipe[Design], starts: Array, size: int, shared: int, v: int) -> Array:
    """The filler on each run of `size` points and the last `shared` of all v, less any block of those."""
    blocks = blocks_of(filler.build())
    if shared > 1:  # renumber so that the first block has the last points, and leave it out
        order = np.argsort(np.isin(np.arange(size + shared), blocks[0]), kind="stable")
        blocks = np.argsort(order)[blocks[1:]]
    return np.where(blocks < size, starts[:, None, None] + blocks, blocks - size + v - shared)


def _common(shared: int, v: int, k: int) -> Array:
    """The block of the shared points, if they make one."""
    return np.arange(v - k if shared == k else v, v)


def _design(k: int, *parts: Array) -> Design:
    return Design(np.vstack([part.reshape(-1, k) for part in parts]))
