"""Designs developed from difference families: the user's own, a short table, and cyclotomic ones."""

from collections.abc import Iterable, Sequence
from functools import partial
from math import gcd, prod
from typing import Any

import numpy as np

from exactcs._designs.design import MAX_POINTS, Design, from_sizes, within_limits
from exactcs._numbers.fields import Field, finite_field
from exactcs._numbers.integers import prime_power
from exactcs._support.arguments import integer, listed
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError, brief
from exactcs._support.recipe import Recipe

Group = tuple[int, ...]

# (v, k): the group, and base blocks found by computer search, with elements numbered as `develop` numbers
# points. When k divides v, the multiples of v/k are one more base block.
# fmt: off
_FAMILIES: dict[tuple[int, int], tuple[Group, list[tuple[int, ...]]]] = {
    (25, 4): ((5, 5), [(0, 19, 20, 23), (0, 4, 14, 17)]),
    (37, 4): ((37,), [(0, 3, 24, 26), (0, 22, 27, 31), (0, 12, 29, 30)]),
    (45, 5): ((5, 3, 3), [(0, 8, 13, 21, 23), (0, 3, 15, 20, 22)]),
    (141, 5): ((141,), [
        (0, 73, 85, 122, 125), (0, 25, 33, 121, 135), (0, 27, 65, 82, 132), (0, 57, 61, 62, 72),
        (0, 7, 48, 106, 119), (0, 2, 34, 97, 115), (0, 43, 66, 90, 120),
    ]),
    (145, 5): ((145,), [
        (0, 20, 72, 81, 115), (0, 36, 85, 89, 110), (0, 8, 54, 65, 67), (0, 3, 103, 108, 126),
        (0, 66, 76, 90, 107), (0, 47, 117, 129, 144), (0, 44, 106, 112, 138),
    ]),
    (161, 5): ((161,), [
        (0, 43, 54, 89, 156), (0, 78, 109, 112, 125), (0, 9, 64, 74, 82), (0, 63, 69, 84, 101),
        (0, 91, 103, 105, 142), (0, 4, 85, 108, 135), (0, 33, 61, 132, 154), (0, 20, 44, 45, 86),
    ]),
    (91, 6): ((91,), [(0, 30, 48, 53, 67, 69), (0, 12, 25, 29, 40, 71), (0, 47, 50, 56, 57, 83)]),
}
# fmt: on


def develop(
    base_blocks: Iterable[Iterable[int | Sequence[int]]], group: int | Iterable[int], *, packing: bool = False
) -> Design:
    """The verified design made of all the distinct translates of the base blocks (Bose, 1939).

    `group` is v for Z_v, whose elements are integers, or a list of moduli for a product of cyclic groups,
    whose elements are tuples. Elements are reduced, and become points in lexicographic order. A block
    that some translations fix has a short orbit. With `packing=True`, differences may be missing.

    >>> develop([(0, 1, 4), (0, 2, 8), (0, 5, 10)], 15)
    <PBD with 15 points and 35 blocks of sizes [3]>
    >>> develop([[(0, 0), (0, 1), (1, 0)]], (3, 3), packing=True)
    <packing with 9 points and 9 blocks of sizes [3]>
    """
    given = listed("group", group) if isinstance(group, Iterable) else [group]
    if not given:
        raise ExactCSError("group must have at least one modulus")
    moduli: Group = ()
    for modulus in given:
        moduli += (integer("a modulus of the group", modulus, 2, MAX_POINTS),)
        within_limits(prod(moduli), 0)
    blocks = []
    for b, block in enumerate(listed("base_blocks", base_blocks)):
        points = [_point(element, moduli) for element in listed(f"base block {b}", block)]
        if not points or len(set(points)) < len(points):
            raise ExactCSError(f"base block {b} is empty or repeats an element: {brief(block)}")
        blocks.append(np.array(points))
    if not blocks:
        raise ExactCSError("base_blocks must have at least one block")
    return _develop(blocks, moduli, packing)


def tabulated_recipe(v: int, k: int) -> Recipe[Design] | None:
    if (v, k) not in _FAMILIES:
        return None
    group, blocks = _FAMILIES[v, k]
    short = [np.arange(0, v, v // k)] if v % k == 0 else []
    name = "a difference family over " + " × ".join(f"Z_{m}" for m in group)
    return Recipe(partial(_develop, [*map(np.array, blocks), *short], group), name)


def cyclotomic_recipe(v: int, k: int) -> Recipe[Design] | None:
    """Multiples of one block of GF(v): one or two cosets of a group of roots of unity, with or without 0.

    One coset makes a radical family (Bose, 1939; Wilson, 1972; Buratti, 1995).
    """
    if v % (k * (k - 1)) != 1 or not prime_power(v):
        return None
    field = finite_field(v)
    for cosets in (1, 2):
        roots = k // cosets if k // cosets % 2 else (k - 1) // cosets
        if roots > 1 and roots % 2 and (blocks := _cyclotomic_family(field, k, roots, cosets)) is not None:
            group = (field.characteristic,) * field.degree
            name = f"a {'radical' if cosets == 1 else 'cyclotomic'} difference family over GF({v})"
            return Recipe(partial(_develop, list(blocks), group), name)
    return None


def _cyclotomic_family(field: Field, k: int, roots: int, cosets: int) -> Array | None:
    """Base blocks from U or U ∪ cU, where U is the group of `roots` roots of unity, and 0 if k needs it.

    The block's differences are d cosets of ±U. Its multiples tile the field if their logarithms are
    congruent modulo some g, and distinct modulo gd.
    """
    index = (field.order - 1) // roots
    units, zeros = field.powers[::index], k - roots * cosets
    if zeros > 1:
        return None
    inner = np.concatenate((field.subtract(units[1 : (roots + 1) // 2], 1), np.ones(zeros, dtype=int)))
    c = field.powers[1:index, None]
    differences = inner[None]
    if cosets == 2:
        first = np.tile(inner, (len(c), 1))
        differences = np.hstack((first, field.multiply(c, inner), field.subtract(c, units)))
    logs = field.logs[differences] - field.logs[inner[0]]
    d = logs.shape[1]
    count = index // (2 * d)
    for g in (g for g in range(1, count + 1) if count % g == 0):
        found = np.flatnonzero((np.sort(logs % (g * d), axis=1) == g * np.arange(d)).all(axis=1))
        if len(found):
            second = field.multiply(c[found[0]], units) if cosets == 2 else units[:0]
            block = np.concatenate((units, second, np.zeros(zeros, dtype=int)))
            j, i = np.divmod(np.arange(count), g)
            return field.multiply(field.powers[i + g * d * j, None], block)
    return None


def add(a: Array | int, b: Array | int, group: Group) -> Array:
    """The sum of elements that are numbered in lexicographic order."""
    places = (prod(group[i + 1 :]) for i in range(len(group)))
    return np.asarray(sum((a // p + b // p) % m * p for m, p in zip(group, places, strict=True)))


def _point(element: Any, group: Group) -> int:
    coordinates = listed("an element", element) if isinstance(element, Iterable) else [element]
    if len(coordinates) != len(group):
        raise ExactCSError(
            f"an element must have one coordinate per modulus of {group}, not {brief(element)}"
        )
    point = 0
    for x, m in zip(coordinates, group, strict=True):
        point = point * m + integer("an element's coordinate", x) % m
    return point


def _develop(blocks: list[Array], group: Group, packing: bool = False) -> Design:
    v, shifts, incidences = prod(group), [], 0
    within_limits(v, v * len(blocks))  # even the shortest orbit covers every point
    for block in blocks:
        shifts.append(_distinct_shifts(block, group))
        incidences += len(block) * len(shifts[-1])
        within_limits(v, incidences)
    orbits = [add(shift[:, None], block, group) for shift, block in zip(shifts, blocks, strict=True)]
    sizes = np.repeat([len(block) for block in blocks], [len(orbit) for orbit in orbits])
    return from_sizes(sizes, np.concatenate([orbit.ravel() for orbit in orbits]), packing=packing)


def _distinct_shifts(block: Array, group: Group) -> Array:
    """The least element of each coset of the block's stabiliser."""
    v = prod(group)
    if gcd(len(block), v) == 1:
        return np.arange(v)
    # The autocorrelation is |B ∩ (B + g)|: an integer up to v, computed to far better than 1/2.
    spectrum = np.fft.fftn(np.bincount(block, minlength=v).reshape(group))
    stabiliser = np.flatnonzero(np.fft.ifftn(abs(spectrum) ** 2).real > len(block) - 0.5)
    if len(stabiliser) == 1:
        return np.arange(v)
    least, covered = [], np.zeros(v, dtype=bool)
    for x in range(v):
        if not covered[x]:
            least.append(x)
            covered[add(x, stabiliser, group)] = True
    return np.array(least)
