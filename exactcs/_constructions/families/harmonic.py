"""Frames made of rows of the character table of an abelian group."""

from collections.abc import Iterable
from math import prod

import numpy as np

from exactcs._matrices.frame import Frame
from exactcs._matrices.harmonic.characters import group_name, within_harmonic_limits
from exactcs._matrices.harmonic.matrix import unit_harmonic
from exactcs._support.arguments import integer, listed
from exactcs._support.errors import ExactCSError


def harmonic_frame(elements: Iterable[int | Iterable[int]], group: int | Iterable[int]) -> Frame:
    """The rows `elements` of the character table of Z_group, or of a product of cyclic groups.

    It is tight, with unit columns. It is an ETF just when the elements form a difference set (Xia,
    Zhou and Giannakis, 2005).

    >>> import exactcs as ec
    >>> ec.certify(harmonic_frame([1, 2, 4], 7)).is_etf
    True
    """
    cyclic = not isinstance(group, Iterable)
    moduli = tuple(integer("a modulus", m, 2) for m in ([group] if cyclic else listed("group", group)))
    given = [[e] if cyclic else listed("an element of a product", e) for e in listed("elements", elements)]
    if not given or any(len(element) != len(moduli) for element in given):
        raise ExactCSError(f"give at least one element, each with {len(moduli)} coordinates")
    within_harmonic_limits(len(given), prod(moduli), moduli)
    rows = [[integer("an element", a) % m for a, m in zip(element, moduli, strict=True)] for element in given]
    name = f"harmonic frame on {group_name(moduli)}"
    return Frame(unit_harmonic(moduli, np.array(rows), prod(moduli), name))


def full_spark_frame(rows: int, cols: int, *, real: bool = False) -> Frame:
    """A tight frame with unit columns, of which every `rows` are independent.

    Its frequencies are in progression, so each square submatrix is Vandermonde's (Alexeev, Cahill and
    Mixon, 2012). Neighbouring columns are close: for a low coherence as well, choose the rows of
    `harmonic_frame` in a group of prime order.

    >>> import exactcs as ec
    >>> ec.certify(full_spark_frame(6, 20, real=True)).spark
    Bounds(lower=7, upper=7)
    """
    columns = integer("cols", cols, 2)
    rows, is_real = integer("rows", rows, 1, columns), bool(real)
    within_harmonic_limits(rows, columns, (columns,))
    if is_real and rows % 2 == 0:  # the odd frequencies ±1, ±3, … are closed under negation
        order = columns if columns % 2 else 2 * columns
        frequencies = np.arange(1 - rows, rows, 2) % order
    else:
        order, frequencies = columns, (np.arange(rows) - rows // 2) % columns
    name = f"full-spark harmonic frame on Z{order}"
    return Frame(unit_harmonic((order,), frequencies[:, None], columns, name, hartley=is_real))
