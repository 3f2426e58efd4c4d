"""The norms, overlaps and frame bound of a matrix that is given by its entries (L3, L20)."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import chain
from operator import mul

from exactcs._checker.accelerators.exact_products import InnerProducts
from exactcs._checker.accelerators.lanes import Panel, integral
from exactcs._checker.accelerators.screening import Extremes, one_positive_value, squared_moduli
from exactcs._checker.kernel.fixed_point import Gaussians, ceiling_root, fixed, product_error
from exactcs._checker.kernel.matrix import Matrix, Ratio, extremes, non_zeros
from exactcs._checker.kernel.numbers import Number, Rational, abs2, sum_of_products
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.residues import clear_denominators
from exactcs._checker.kinds.entries import Entries

PANEL_COLUMNS = 256
SCREEN_BITS = 30


def weighted_norm(entries: Sequence[Number], scales: Sequence[Number]) -> Number:
    """The sum of scale * |entry|^2. Entries with one scale are summed first."""
    by_scale: dict[Number, list[Number]] = defaultdict(list)
    for x, scale in zip(entries, scales, strict=True):
        by_scale[scale].append(x)
    return sum_of_products([(scale, sum_of_squares(group)) for scale, group in by_scale.items()])


def sum_of_squares(numbers: list[Number]) -> Number:
    if set(map(type, numbers)) == {int}:
        return sum(map(mul, numbers, numbers))
    return sum_of_products([(abs2(x), copies) for x, copies in Counter(numbers).items()])


@lru_cache(2)
def distinct_columns(matrix: Entries) -> dict[tuple[Number, ...], Number]:
    """The different columns of the core, each with its squared norm under the row scales."""
    columns = dict.fromkeys(zip(*matrix.entries, strict=True))
    return {column: weighted_norm(column, matrix.row_scales) for column in columns}


@accelerates(Matrix.norm_range, Entries)
def norms_of_entries(matrix: Entries) -> tuple[Number, Number]:
    norms = map(distinct_columns(matrix).__getitem__, zip(*matrix.entries, strict=True))
    return extremes(norm * scale for norm, scale in set(zip(norms, matrix.column_scales, strict=True)))


@accelerates(Matrix.overlap_range, Entries, "L3", "L20")
def overlaps_of_entries(matrix: Entries, *known: Rational) -> tuple[Ratio, Ratio]:
    """With `known` squares counted among the overlaps."""
    columns, found = distinct_columns(matrix), Extremes(*known)
    are_parallel = all_parallel(list(columns))
    if are_parallel or len(columns) < matrix.columns:
        found.offer(1)
    if are_parallel:
        return found.range()
    weights, denominator = integral(matrix.row_scales)
    cleared = [clear_denominators(non_zeros(enumerate(column)), matrix.order) for column in columns]
    products = InnerProducts([vector for vector, _ in cleared], weights, matrix.order)
    norms = [whole(x * (denominator * f * f)) for x, (_, f) in zip(columns.values(), cleared, strict=True)]
    first_with_norm: dict[Number, int] = {}
    alike = [first_with_norm.setdefault(x, j) for j, x in enumerate(norms)]
    offered: set[tuple[int, int, Number]] = set()
    for i, others in contending_pairs(matrix, found):
        values, codes = products.with_vector(i, others)
        if len(offered) > 1024:
            offered.clear()
        for j, code in set(zip(map(alike.__getitem__, others), codes, strict=True)):
            if (key := (alike[i], j, values[code])) not in offered:
                offered.add(key)
                found.offer(abs2(values[code]), norms[i] * norms[j])
    return found.range()


def whole(x: Number) -> Number:
    """An int in place of a Fraction that is one, as ints are quicker."""
    return x.numerator if isinstance(x, Fraction) and x.denominator == 1 else x


def all_parallel(columns: list[tuple[Number, ...]]) -> bool:
    first = columns[0]
    k = next(k for k, x in enumerate(first) if x)
    minors = (
        x * first[k] == column[k] * y for column in columns[1:] for x, y in zip(column, first, strict=True)
    )
    return len(first) == 1 or all(minors)


def contending_pairs(matrix: Entries, found: Extremes) -> Iterator[tuple[int, list[int]]]:
    """The pairs of distinct columns that a few bits of each unit column do not rule out."""
    units = [
        unit_column(column, matrix.row_scales, norm) for column, norm in distinct_columns(matrix).items()
    ]
    panels = []
    for start in range(0, len(units), PANEL_COLUMNS):
        real, imaginary = zip(*units[start : start + PANEL_COLUMNS], strict=True)
        coordinates = zip(zip(*real, strict=True), zip(*imaginary, strict=True), strict=True)
        panels.append(Panel(coordinates, len(real)))

    def estimate(i: int) -> list[int]:
        first, skipped = divmod(i + 1, PANEL_COLUMNS)
        squares = (squared_moduli(*panel.products(units[i])) for panel in panels[first:])
        return list(chain.from_iterable(squares))[skipped:]

    drift = ceiling_root(matrix.rows)  # of a whole column, as each entry is within 1
    later = [range(i + 1, len(units)) for i in range(len(units) - 1)]
    return found.contenders(later, estimate, 4**SCREEN_BITS, product_error(1 << SCREEN_BITS, drift, drift))


def unit_column(column: Sequence[Number], scales: Sequence[Number], norm: Number) -> Gaussians:
    entries = (fixed(x, w, norm, SCREEN_BITS) if x else (0, 0) for x, w in zip(column, scales, strict=True))
    real, imaginary = zip(*entries, strict=True)
    return real, imaginary


@accelerates(Matrix.frame_bound, Entries, "L3")
def frame_bound_of_entries(matrix: Entries) -> Number:
    if matrix.rows > matrix.columns:
        return None
    norms = (weighted_norm(row, matrix.column_scales) for row in matrix.entries)
    bound = one_positive_value(map(mul, norms, matrix.row_scales))
    if bound is None or matrix.rows == 1:
        return bound
    rows = [clear_denominators(non_zeros(enumerate(row)), matrix.order)[0] for row in matrix.entries]
    products = InnerProducts(rows, integral(matrix.column_scales)[0], matrix.order)
    values = (products.with_vector(i, range(i + 1, matrix.rows))[0] for i in range(matrix.rows - 1))
    return None if any(any(each.values()) for each in values) else bound
