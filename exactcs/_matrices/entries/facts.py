"""The Gram matrix of any matrix, tile by tile: a rigorous float filter, then exact products."""

from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from exactcs._matrices.entries.planes import Planes
from exactcs._matrices.entries.products import Products, column_products, row_products
from exactcs._matrices.facts import Facts, Overlaps, are_in_order, summation_error
from exactcs._numbers.cyclotomic import Cyclotomic, exact, rational, squared_modulus
from exactcs._support.arrays import Array
from exactcs._support.errors import ExactCSError

_TILE = 1024
Scales = tuple[Fraction, ...]


def entries_facts(
    planes: Planes, row_scales: Scales, column_scales: Scales, to_floats: Callable[[], Array]
) -> Facts:
    products = column_products(planes, row_scales)
    values, classes = products.norms()
    norms = [values[k] * scale for k, scale in set(zip(classes.tolist(), column_scales, strict=True))]
    zero = next((int(np.argmax(classes == k)) for k, value in enumerate(values) if not value), None)
    overlaps = None
    if zero is None and len(column_scales) > 1:
        unit = unit_columns(to_floats, planes.shape)
        has_whole_squares = planes.order in (1, 3, 4, 6) and bool(unit[:, 0].any())
        overlaps = _overlaps(unit, products, values, classes, has_whole_squares)
    bound = _frame_bound(planes, row_scales, column_scales)
    return Facts(overlaps, min(norms), max(norms), bound, planes.rank(), zero)


def tiles(count: int, size: int) -> Iterator[tuple[slice, slice]]:
    """Square tiles that cover the upper triangle of a count × count matrix."""
    starts = range(0, count, size)
    return ((slice(a, a + size), slice(b, b + size)) for a in starts for b in starts if a <= b)


def _overlaps(
    unit: Array, products: Products, norms: list[Cyclotomic], classes: Array, has_whole_squares: bool
) -> Overlaps:
    (n, columns), overlaps = unit.shape, Overlaps()
    error = summation_error(n)
    is_ordered = has_whole_squares and are_in_order(rational(max(norms)) / products.unit, error)
    for rows, others in tiles(columns, _TILE):
        sizes = abs(unit[:, rows].conj().T @ unit[:, others])
        if rows == others:
            sizes[np.tri(len(sizes), dtype=bool)] = np.nan
        chosen = overlaps.contenders(sizes, error)
        if is_ordered and chosen.any():
            chosen[:] = False
            chosen.flat[[np.nanargmin(sizes), np.nanargmax(sizes)]] = True
        elif overlaps.low and sizes.size > 64 and not np.isnan(sizes).all():
            # One exact zero settles the minimum, and spares the ties of a sparse matrix.
            a, b = np.unravel_index([np.nanargmin(sizes)], sizes.shape)
            if chosen[a, b] and not products.between(a + rows.start, b + others.start, classes)[0][2]:
                overlaps.offer(exact(0))
                chosen = overlaps.contenders(sizes, error)
        for i, j, value in _exactly(products, chosen, rows.start, others.start, classes):
            overlaps.offer(squared_modulus(value) / (norms[classes[i]] * norms[classes[j]]), (i, j))
    return overlaps


def _exactly(
    products: Products, chosen: Array, top: int, left: int, classes: Array
) -> Iterator[tuple[int, int, Cyclotomic]]:
    step = products.tile
    for a in range(0, chosen.shape[0], step):
        for b in range(0, chosen.shape[1], step):
            i, j = np.nonzero(chosen[a : a + step, b : b + step])
            if len(i):
                yield from products.between(i + top + a, j + left + b, classes)


def unit_columns(to_floats: Callable[[], Array], shape: tuple[int, int]) -> Array:
    """Float columns of norm 1. If floats cannot hold the entries: zeros, which rule out no pair."""
    try:
        matrix = np.ascontiguousarray(to_floats())
    except ExactCSError:
        return np.zeros((1, shape[1]))
    parts = matrix.view(float).reshape(*matrix.shape, -1)
    parts /= np.maximum(parts.max(axis=(0, 2)), -parts.min(axis=(0, 2)))[:, None]
    parts /= np.sqrt(np.einsum("ijk,ijk->j", parts, parts))[:, None]
    return matrix


def _frame_bound(planes: Planes, row_scales: Scales, column_scales: Scales) -> Cyclotomic | None:
    n, bound = planes.shape[0], exact(0)
    for count in sorted({min(n, 2), n}):  # two rows are enough to show most matrices not to be tight
        products = row_products(planes, column_scales, count)
        values, classes = products.norms()
        bound, *rest = (values[k] * scale for k, scale in zip(classes, row_scales, strict=False))
        if not bound or any(other != bound for other in rest):
            return None
        indices = np.arange(count)
        for rows, others in tiles(count, _TILE):
            above = indices[rows, None] < indices[others]
            if any(value for _, _, value in _exactly(products, above, rows.start, others.start, 0 * indices)):
                return None
    return bound


def binary_coherence(planes: Planes, overlaps: Overlaps | None) -> tuple[int, int] | None:
    """(K, α) of a 0/1 matrix: the least column sum and the greatest inner product (Iwen)."""
    integers, (n, columns) = planes.integers, planes.shape
    if len(integers) > 1 or columns < 2 or integers.min() < 0 or integers.max() != 1:
        return None
    least, most = (int(extreme(integers[0].sum(axis=0))) for extreme in (np.min, np.max))
    if overlaps and least == most:
        return least, overlaps.most_shared(least)
    ones = integers[0].astype(np.float32 if n < 2**24 else float)  # the counts are exact
    grams = (np.triu(ones[:, a].T @ ones[:, b], 1 + a.start - b.start) for a, b in tiles(columns, _TILE))
    return least, int(max(gram.max() for gram in grams))
