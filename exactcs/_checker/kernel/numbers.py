"""Integers, fractions and sums of roots of unity (L1). zeta_m is exp(2 pi i / m)."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, total_ordering
from itertools import count
from math import gcd, lcm, prod
from typing import Any, TypeAlias

from exactcs._checker.kernel.circle import fixed_root
from exactcs._checker.kernel.replaceable import replaceable

Rational: TypeAlias = Any  # an int or a Fraction
Number: TypeAlias = Any  # an int, a Fraction, a Cyclotomic, or where there are any an Algebraic
Terms: TypeAlias = "Collection[tuple[int, int]]"  # pairs (e, c), for the sum of c * zeta^e


@total_ordering
@dataclass(frozen=True)
class Cyclotomic:
    """A number that is not rational: the sum of its terms in zeta_order over its denominator.

    Only `canonical` makes one. So it is never 0, and equal numbers have equal attributes.
    """

    order: int
    terms: frozenset[tuple[int, int]]
    denominator: int

    def __add__(self, other: Number) -> Number:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return NotImplemented
        order = common_order([self, other])
        terms = [(e, c * other.denominator) for e, c in numerator_terms(self, order)]
        terms += [(e, c * self.denominator) for e, c in numerator_terms(other, order)]
        return canonical(order, terms, self.denominator * other.denominator)

    def __mul__(self, other: Number) -> Number:
        if not isinstance(other, int | Fraction | Cyclotomic):
            return NotImplemented
        order = common_order([self, other])
        terms = product_terms(numerator_terms(self, order), numerator_terms(other, order), order)
        return canonical(order, terms, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Number:
        return self * -1

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __lt__(self, other: Number) -> bool:
        """For real numbers. If they differ, their intervals come apart in the end."""
        if self == other:
            return False
        pairs = zip(enclosures(self), enclosures(other), strict=True)
        apart = (high < lower for (low, high), (lower, upper) in pairs if high < lower or upper < low)
        return bool(next(apart))

    def conjugate(self, unit: int = -1) -> Number:
        """The image under zeta -> zeta^unit, which by default is the complex conjugate."""
        return canonical(self.order, [(e * unit, c) for e, c in self.terms], self.denominator)

    def reciprocal(self) -> Number:
        """A number times all its other Galois conjugates is rational."""
        others = prod({self.conjugate(u) for u in range(self.order) if gcd(u, self.order) == 1} - {self})
        return divide(others, self * others)

    @lru_cache(2**10)  # noqa: B019
    def enclosure(self, bits: int) -> tuple[Fraction, Fraction]:
        centre = sum(c * fixed_root(self.order, e, bits)[0] for e, c in self.terms)  # of the real part
        error, unit = sum(abs(c) for _, c in self.terms), self.denominator << bits  # each root is within 1
        return Fraction(centre - error, unit), Fraction(centre + error, unit)


@lru_cache
def prime_powers(n: int) -> list[tuple[int, int]]:
    """Each prime factor of n, with the largest power of it that divides n."""
    factors, p = [], 2
    while p * p <= n:
        if n % p == 0:
            power = gcd(n, p ** n.bit_length())
            factors.append((p, power))
            n //= power
        p += 1
    return factors if n == 1 else [*factors, (n, n)]


def canonical(order: int, terms: Iterable[tuple[int, int]], denominator: int = 1) -> Number:
    """The sum of c * zeta_order^e over the denominator, in the one form of L1. Exponents may repeat."""
    sums: dict[int, int] = defaultdict(int)
    for e, c in terms:
        sums[e % order] += c
    for p, power in prime_powers(order):
        step = order // p
        inverse = pow(order // power, -1, power)  # e * inverse % power is the e_q of L1
        outside_basis = [(e, c) for e, c in sums.items() if c and e * inverse % power >= power - power // p]
        for e, c in outside_basis:
            for other in range(e % step, order, step):  # these p powers, zeta^e among them, sum to 0
                sums[other] -= c
    sums = {e: c for e, c in sums.items() if c}
    if sums.keys() <= {0}:
        return sums.get(0, 0) if denominator == 1 else Fraction(sums.get(0, 0), denominator)
    stride, common = gcd(order, *sums), gcd(denominator, *sums.values())
    reduced = frozenset((e // stride, c // common) for e, c in sums.items())
    return Cyclotomic(order // stride, reduced, denominator // common)


@lru_cache(2**16)
def root(order: int, e: int) -> Number:
    """zeta_order^e."""
    return canonical(order, [(e, 1)])


def is_rational(x: Number) -> bool:
    return type(x) in (int, Fraction, bool)


def common_order(numbers: Iterable[Number]) -> int:
    return lcm(*{x.order for x in numbers if isinstance(x, Cyclotomic)})


def numerator_terms(x: Number, order: int) -> Terms:
    """x times its denominator, in powers of zeta_order. The order is a multiple of that of x."""
    if is_rational(x):
        return [(0, x.numerator)]
    return [(e * (order // x.order), c) for e, c in x.terms]


@replaceable
def product_terms(left: Terms, right: Terms, order: int) -> Iterable[tuple[int, int]]:
    return (((e + f) % order, c * d) for e, c in left for f, d in right)


@replaceable
def sum_of_products(pairs: Collection[tuple[Number, Number]]) -> Number:
    return sum(a * b for a, b in pairs)


def divide(a: Number, b: Number) -> Number:
    return a * (Fraction(b.denominator, b.numerator) if is_rational(b) else b.reciprocal())


@lru_cache(2**12)
def abs2(x: Number) -> Number:
    """|x|^2."""
    return x * x.conjugate()


@lru_cache(2**16)
def real_part(x: Number) -> Number:
    return (x + x.conjugate()) * Fraction(1, 2)


def enclosures(x: Number) -> Iterator[tuple[Rational, Rational]]:
    """Ever narrower intervals that hold the real number x, without end."""
    return ((x, x) if is_rational(x) else x.enclosure(128 << k) for k in count())
