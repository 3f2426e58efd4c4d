"""Quicker arithmetic on exact numbers, and quicker parsing of long lists."""

from collections import defaultdict
from collections.abc import Collection
from functools import lru_cache
from inspect import unwrap
from math import lcm
from typing import Any

from exactcs._checker.accelerators.lanes import digit_width, from_lanes, to_lanes
from exactcs._checker.kernel.circle import fixed_root, rounded
from exactcs._checker.kernel.fixed_point import is_cyclotomic
from exactcs._checker.kernel.numbers import (
    Number,
    Terms,
    canonical,
    common_order,
    numerator_terms,
    product_terms,
    sum_of_products,
)
from exactcs._checker.kernel.parsing import INTEGER, NATURAL, Parser, number, parse_each
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.square_roots import compare_roots, enclose_root


def size_of(terms: Terms) -> int:
    """The sum of the coefficients' moduli."""
    return sum(abs(c) for _, c in terms)


def multiplication_cost(a: int, b: int) -> int:
    """Of integers of a and b bits, in units of a short one. Long ones go by Karatsuba."""
    short, long = sorted((a, b))
    halvings = (short // 2048).bit_length()
    return 1 + int(3**halvings * ((short >> halvings) + 64) ** 2 * long) // ((short + 64) * 40_000)


@accelerates(product_terms, object, "L3")
def long_product(left: Terms, right: Terms, order: int) -> Any:
    """By one multiplication of integers, where that is quicker than all the pairs of terms."""
    if len(left) * len(right) <= 4 * order or min(len(left), len(right)) < 16:
        return NotImplemented
    sizes = size_of(left), size_of(right)
    width = digit_width(sizes[0] * sizes[1])
    by_pairs = len(left) * len(right) * (1 + multiplication_cost(*map(int.bit_length, sizes)))
    if by_pairs < multiplication_cost(8 * width * order, 8 * width * order):
        return NotImplemented
    wide = to_lanes(left, width) * to_lanes(right, width)
    return enumerate(from_lanes(wide, 2 * order, width))


@accelerates(sum_of_products)
def products_field_by_field(pairs: Collection[tuple[Number, Number]]) -> Any:
    """The products in one field go over one denominator, and are made canonical once."""
    by_orders: dict[tuple[int, int], list[tuple[Number, Number]]] = defaultdict(list)
    for a, b in pairs:
        if not (is_cyclotomic(a) and is_cyclotomic(b)):
            return NotImplemented
        by_orders[getattr(a, "order", 1), getattr(b, "order", 1)].append((a, b))
    by_field: dict[int, list[tuple[Number, Number]]] = defaultdict(list)
    for orders, group in by_orders.items():
        by_field[lcm(*orders)] += group
    widest = max(by_field, default=1)
    for order in [order for order in by_field if order < widest and widest % order == 0]:
        by_field[widest] += by_field.pop(order)
    sums = [products_in(order, group) for order, group in by_field.items()]
    return sums[0] if len(sums) == 1 else products_in(common_order(sums), [(x, 1) for x in sums])


def products_in(order: int, pairs: list[tuple[Number, Number]]) -> Number:
    denominator = lcm(*{a.denominator * b.denominator for a, b in pairs})
    factors = [denominator // (a.denominator * b.denominator) for a, b in pairs]
    if order == 1:
        numerator = sum(a.numerator * b.numerator * f for (a, b), f in zip(pairs, factors, strict=True))
        return canonical(1, [(0, numerator)], denominator)
    sums: dict[int, int] = defaultdict(int)
    for pair, factor in zip(pairs, factors, strict=True):
        long, short = (
            x.terms if getattr(x, "order", 1) == order else numerator_terms(x, order) for x in pair
        )
        if len(short) > 1:
            long, short = list(product_terms(long, short, order)), [(0, 1)]
        for f, d in short:
            d *= factor
            for e, c in long:
                sums[e + f] += c * d
    return canonical(order, sums.items(), denominator)


def conjugated(terms: Terms, order: int) -> Terms:
    return [(-e % order, c) for e, c in terms]


@accelerates(compare_roots)
def compare_roots_by_intervals(a: Number, b: Number, c: Number) -> Any:
    (a_low, a_high), (b_low, b_high), (c_low, c_high) = (enclose_root(x, 1, 48) for x in (a, b, c))
    return int(a_low + b_low > c_high) - int(a_high + b_high < c_low) or NotImplemented


@accelerates(fixed_root)
@lru_cache(2**14)
def root_from_two_factors(order: int, e: int, bits: int) -> tuple[int, int]:
    """Few series then serve all the roots of an order. Eight more places absorb the product's error (L2)."""
    a, b = series_root(order, e - e % 256, bits + 8)
    c, d = series_root(order, e % 256, bits + 8)
    one = 1 << bits + 16
    return rounded(a * c - b * d, one), rounded(a * d + b * c, one)


series_root = lru_cache(2**12)(unwrap(fixed_root))  # the definition itself


@accelerates(parse_each)
def integers_at_once(parse: Parser, values: list[Any]) -> Any:
    if parse not in (NATURAL, INTEGER, number) or set(map(type, values)) != {int}:
        return NotImplemented
    return values if parse is not NATURAL or 0 <= min(values) <= max(values) <= 2**31 else NotImplemented
