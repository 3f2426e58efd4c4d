"""Steiner systems from finite geometry: lines of affine and projective spaces, unitals and maximal arcs."""

from functools import partial

import numpy as np

from exactcs._designs.design import MAX_POINTS, Design, within_limits
from exactcs._designs.planes import plane_exists, projective_plane
from exactcs._numbers.fields import Field, UsersField, finite_field, order_of
from exactcs._numbers.integers import prime_power
from exactcs._support.arguments import integer
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError
from exactcs._support.existence import require
from exactcs._support.recipe import Recipe

_MAX_DIMENSION = MAX_POINTS.bit_length()


def affine_plane(q: int | UsersField) -> Design:
    """AG(2,q) for a prime power q: an S(2,q,q²) whose blocks come in q + 1 parallel classes of q.

    Another order raises `CannotExistError` or `NoConstructionError`.

    >>> affine_plane(4)
    <PBD with 16 points and 20 blocks of sizes [4]>
    """
    q = integer("q", order_of(q), 2)
    within_limits(q * q, 0)
    require(plane_exists(q), f"an affine plane of order {q}")
    return affine_geometry(2, q)


def affine_geometry(d: int, q: int) -> Design:
    """The lines of AG(d,q) for a prime power q: an S(2,q,q^d), listed by parallel class.

    A point's base-q digits are its coordinates.

    >>> affine_geometry(3, 3)
    <PBD with 27 points and 117 blocks of sizes [3]>
    """
    d, q = integer("d", d, 1, _MAX_DIMENSION), _field_order(q)
    within_limits(q**d, q**d * _projective_points(d - 1, q))
    return Design(_affine_lines(d, finite_field(q)))


def projective_geometry(d: int, q: int) -> Design:
    """The lines of PG(d,q) for a prime power q: an S(2, q + 1, 1 + q + … + q^d).

    For d = 2 it is `projective_plane(q)`.

    >>> projective_geometry(3, 2)
    <PBD with 15 points and 35 blocks of sizes [3]>
    """
    d, q = integer("d", d, 1, _MAX_DIMENSION), _field_order(q)
    v = _projective_points(d, q)
    within_limits(v, v * _projective_points(d - 1, q))
    if d == 2:
        return projective_plane(q)
    # PG(j,q) is AG(j,q) with PG(j-1,q) at infinity, and each affine line gains its direction.
    lines = []
    for j in range(1, d + 1):
        at_infinity = _projective_points(j - 1, q)
        directions = np.repeat(np.arange(at_infinity), q ** (j - 1))
        lines.append(np.column_stack((directions, at_infinity + _affine_lines(j, finite_field(q)))))
    return Design(np.vstack(lines))


def hermitian_unital(q: int) -> Design:
    """The curve x^(q+1) = y^q + y in PG(2,q²) and its secants: an S(2, q + 1, q³ + 1) (Bose, 1959).

    >>> hermitian_unital(3)
    <PBD with 28 points and 63 blocks of sizes [4]>
    """
    q = _field_order(q)
    within_limits(q**3 + 1, (q**3 + 1) * q * q)
    field, elements = finite_field(q * q), np.arange(q * q)
    x, y = np.nonzero(field.power(elements, q + 1)[:, None] == field.add(field.power(elements, q), elements))
    vertical = np.column_stack((_level_sets(x, q), np.full(q * q, q**3)))  # they meet at infinity
    return Design(np.vstack((vertical, _sloping_secants(field, x, y, q + 1))))


def denniston_arc(q: int, degree: int) -> Design:
    """A maximal arc in PG(2,q) and its secants: an S(2, degree, q·degree − q + degree) (Denniston, 1969).

    q and `degree` are powers of 2, with 2 ≤ degree ≤ q. The points are those at which an irreducible
    quadratic form takes its value in an additive subgroup of order `degree`.

    >>> denniston_arc(8, 4)
    <PBD with 28 points and 63 blocks of sizes [4]>
    """
    q = integer("q", q, 2)
    degree = integer("degree", degree, 2, q)
    v = q * degree - q + degree
    within_limits(v, v * (q + 1))
    for name, value in (("q", q), ("degree", degree)):
        if value.bit_count() != 1:
            raise ExactCSError(f"{name} must be a power of 2 for a Denniston arc, not {value}")
    field, elements = finite_field(q), np.arange(q)
    c = int(np.argmax(field.trace(elements)))  # x² + xy + cy² is irreducible when c has trace 1
    x, y = elements[:, None], elements
    form = field.multiply(x, x ^ y) ^ field.multiply(c, field.multiply(y, y))
    x, y = np.nonzero(form < degree)
    return Design(np.vstack((_level_sets(x, degree), _sloping_secants(field, x, y, degree))))


def projective_recipe(v: int, k: int) -> Recipe[Design] | None:
    q = k - 1
    d = _logarithm(v * (q - 1) + 1, q) - 1
    if d < 2:
        return None
    name = f"the projective plane PG(2,{q})" if d == 2 else f"the lines of PG({d},{q})"
    return Recipe(partial(projective_geometry, d, q), name)


def affine_recipe(v: int, k: int) -> Recipe[Design] | None:
    d = _logarithm(v, k)
    if d < 2:
        return None
    name = f"the affine plane AG(2,{k})" if d == 2 else f"the lines of AG({d},{k})"
    return Recipe(partial(affine_geometry, d, k), name)


def unital_recipe(v: int, k: int) -> Recipe[Design] | None:
    if _logarithm(v - 1, k - 1) != 3:
        return None
    return Recipe(partial(hermitian_unital, k - 1), f"the Hermitian unital of order {k - 1}")


def denniston_recipe(v: int, k: int) -> Recipe[Design] | None:
    q = (v - k) // (k - 1)
    if k.bit_count() != 1 or q.bit_count() != 1 or q < k:
        return None
    return Recipe(partial(denniston_arc, q, k), f"a Denniston arc of degree {k} in PG(2,{q})")


def _logarithm(n: int, q: int) -> int:
    """The d with q^d = n if there is one and q is a prime power, and otherwise 0."""
    if not prime_power(q):
        return 0
    return next((d for d in range(n.bit_length()) if q**d == n), 0)


def _field_order(q: int) -> int:
    q = integer("q", q, 2, MAX_POINTS)
    if not prime_power(q):
        raise ExactCSError(f"q must be a prime power, not {q}")
    return q


def _projective_points(d: int, q: int) -> int:
    return sum(q**i for i in range(d + 1))


def _affine_lines(d: int, field: Field) -> Array:
    """The lines a + t·b, by increasing direction b. The top digit of b is 1, and that digit of a is 0."""
    q = field.order
    t, others = np.arange(q), np.arange(q ** (d - 1))[:, None]
    classes = []
    for top in range(d):
        lower = np.arange(q**top)[:, None, None]
        lines = (others // q**top * q + t) * q**top + np.zeros_like(lower)
        for place in (q**i for i in range(top)):
            lines += place * field.add(others // place % q, field.multiply(lower // place % q, t))
        classes.append(lines.reshape(-1, q))
    return np.vstack(classes)


def _sloping_secants(field: Field, x: Array, y: Array, size: int) -> Array:
    """The sets of exactly `size` of the points (x, y) that lie on a line y + ax = b."""
    return np.vstack([_level_sets(field.add(y, field.multiply(a, x)), size) for a in range(field.order)])


def _level_sets(values: Array, size: int) -> Array:
    """For each value that occurs exactly `size` times, its positions."""
    order = np.argsort(values, kind="stable")
    return np.reshape(order[np.bincount(values)[values[order]] == size], (-1, size))
