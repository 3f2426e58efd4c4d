"""Algebraic numbers, as polynomials in real roots of polynomials (L45).

No polynomial need be irreducible, so one value may have many forms. `==` compares values, but the hash is
that of the form. So a set may hold one value twice, and no proof may count the members of such a set.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, total_ordering
from itertools import count, product, zip_longest
from math import ceil, floor
from typing import Any, TypeAlias

from exactcs._checker.kernel.numbers import Cyclotomic, Number, Rational, divide, is_rational, root
from exactcs._checker.kernel.parsing import ALGEBRAIC_PARSER, integer_in, list_of, number, rational, record
from exactcs._checker.kernel.polynomials import Polynomial
from exactcs._checker.kernel.square_roots import enclose_root, rational_root, sign_of
from exactcs._checker.kernel.verdicts import well_formed

MAX_ROOTS, MAX_ROOT_DEGREE = 32, 256
SERIALS = count(1)
Ends: TypeAlias = "tuple[int, int]"  # of an interval, times 2^bits


class RealRoot:
    """The one root t between `low` and `high` of a polynomial f, whose last coefficient is 1."""

    def __init__(self, lower_coefficients: Sequence[Number], low: Rational, high: Rational) -> None:
        f = self.polynomial = Polynomial([*lower_coefficients, 1])
        self.degree, self.low, self.high = len(lower_coefficients), low, high
        self.serial = next(SERIALS)  # above that of every root in its coefficients
        well_formed(2 <= self.degree <= MAX_ROOT_DEGREE, f"a root needs a degree from 2 to {MAX_ROOT_DEGREE}")
        well_formed(all(c == c.conjugate() for c in f.coefficients), "a root's polynomial is not real")
        well_formed(low < high and f(low) * f(high) < 0, "a root's polynomial keeps its sign")
        self.slope = f.derivative()
        bend = Polynomial(c * sign_of(c) for c in self.slope.derivative().coefficients)
        change, start = (high - low) * bend(max(-low, high)), self.slope(low)
        well_formed(start * sign_of(start) > 2 * change, "a root's interval is too wide to show it alone")
        self.ends = cache(self.newton_ends)

    def newton_ends(self, bits: int) -> Ends:
        """For m in the interval, t is m - f(m) / f'(x) for some x there. That never leaves t out."""
        low, high = floor(self.low * 2**bits), ceil(self.high * 2**bits)
        while True:
            slopes = horner_ends(self.slope.coefficients, (low, high), bits)
            if slopes[0] <= 0 <= slopes[1]:
                return low, high
            middle, width = (low + high) // 2, high - low
            values = horner_ends(self.polynomial.coefficients, (middle, middle), bits)
            steps = [(value << bits) // slope for value in values for slope in slopes]
            low, high = max(low, middle - max(steps) - 1), min(high, middle - min(steps))
            if 4 * (high - low) >= 3 * width:
                return low, high


@total_ordering
class Algebraic:
    """The sum of coefficients[k] * t^k. Only `in_powers` makes one. It may be rational, or even 0."""

    def __init__(self, t: RealRoot, coefficients: tuple[Number, ...]) -> None:
        self.t, self.coefficients = t, coefficients

    def __add__(self, other: Number) -> Number:
        t, these, those = aligned(self, other)
        return in_powers(t, [a + b for a, b in zip_longest(these, those, fillvalue=0)])

    def __mul__(self, other: Number) -> Number:
        t, these, those = aligned(self, other)
        sums: list[Number] = [0] * (len(these) + len(those) - 1)
        for (i, a), (j, b) in product(enumerate(these), enumerate(those)):
            if not (is_plain_zero(a) or is_plain_zero(b)):
                sums[i + j] += a * b
        return in_powers(t, sums)

    __radd__, __rmul__ = __add__, __mul__
    # These four use only +, *, == and `enclosure`, so they serve here as they stand.
    __neg__: Any = Cyclotomic.__neg__
    __sub__: Any = Cyclotomic.__sub__
    __rsub__: Any = Cyclotomic.__rsub__
    __lt__: Any = Cyclotomic.__lt__

    def conjugate(self) -> Number:
        return in_powers(self.t, [c.conjugate() for c in self.coefficients])

    def enclosure(self, bits: int) -> tuple[Fraction, Fraction]:
        low, high = real_ends(self, bits)
        return Fraction(low, 2**bits), Fraction(high, 2**bits)

    def __bool__(self) -> bool:
        """This number times the cofactor is 0, and they are not both 0. Intervals show which is not."""
        if is_clear_of_zero(self, 128):
            return True
        _, _, cofactor = euclid(self.t.polynomial, Polynomial(self.coefficients))
        other, bits = in_powers(self.t, cofactor.coefficients), 128
        while not is_clear_of_zero(other, bits):
            if is_clear_of_zero(self, bits := 2 * bits):
                return True
        return False

    def __eq__(self, other: Number) -> bool:
        return isinstance(other, int | Fraction | Cyclotomic | Algebraic) and not self - other

    def __hash__(self) -> int:
        return hash((self.t, self.coefficients))

    def reciprocal(self) -> Number:
        """A factor that f shares with this polynomial is not 0 at t, so the cofactor takes the place of f."""
        if not self:
            raise ZeroDivisionError
        f, p = self.t.polynomial, Polynomial(self.coefficients)
        while True:
            common, multiplier, f = euclid(f, p)
            if len(common.coefficients) == 1:
                return divide(in_powers(self.t, multiplier.coefficients), common.coefficients[0])


def is_plain_zero(x: Number) -> bool:
    return is_rational(x) and x == 0


def in_powers(t: RealRoot, coefficients: Iterable[Number]) -> Number:
    """The sum of c * t^k, for coefficients that have only earlier roots. It is reduced by f(t) = 0."""
    terms = list(coefficients)
    while terms and (len(terms) > t.degree or is_plain_zero(terms[-1])):
        if not is_plain_zero(top := terms.pop()):
            for k, c in enumerate(t.polynomial.coefficients[:-1], len(terms) - t.degree):
                terms[k] = terms[k] if is_plain_zero(c) else terms[k] - top * c
    return Algebraic(t, tuple(terms)) if len(terms) > 1 else terms[0] if terms else 0


def aligned(x: Algebraic, y: Number) -> tuple[RealRoot, Sequence[Number], Sequence[Number]]:
    """The latest root of the two numbers, and the coefficients of each in powers of it."""
    t = y.t if isinstance(y, Algebraic) and y.t.serial > x.t.serial else x.t
    these, those = (z.coefficients if isinstance(z, Algebraic) and z.t is t else [z] for z in (x, y))
    return t, these, those


def euclid(f: Polynomial, p: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
    """Their greatest common divisor h, a u with u p = h modulo f, and v = f / h up to a constant factor.

    Throughout, a = u p and b = v p modulo f.
    """
    a, b, u, v = f, p, Polynomial(), Polynomial([1])
    while b.coefficients:
        inverse = divide(1, b.coefficients[-1])
        b, v = Polynomial([*(c * inverse for c in b.coefficients[:-1]), 1]), v.times(inverse)
        while (excess := len(a.coefficients) - len(b.coefficients)) >= 0:
            a, u = a - b.times(a.coefficients[-1], excess), u - v.times(a.coefficients[-1], excess)
        a, b, u, v = b, a, v, u
    return a, u, v


def real_ends(x: Number, bits: int) -> Ends:
    """Around the real part of x. The roots are real, so only the coefficients' real parts count."""
    if isinstance(x, Algebraic):
        return horner_ends(x.coefficients, x.t.ends(bits), bits)
    low, high = (x, x) if is_rational(x) else x.enclosure(bits)
    return floor(low * 2**bits), ceil(high * 2**bits)


def horner_ends(coefficients: Sequence[Number], ends: Ends, bits: int) -> Ends:
    """Around the real part of the polynomial's value, anywhere between the ends."""
    low = high = 0
    for c in reversed(coefficients):
        corners, (least, most) = [a * b for a in (low, high) for b in ends], real_ends(c, bits)
        low, high = least + (min(corners) >> bits), most - (-max(corners) >> bits)
    return low, high


def is_clear_of_zero(x: Number, bits: int) -> bool:
    parts = (real_ends(x * root(4, 1) if turned else x, bits) for turned in (False, True))
    return any(low > 0 or high < 0 for low, high in parts)


@lru_cache(2**12)
def real_root(lower_coefficients: tuple[Number, ...], low: Rational, high: Rational) -> Number:
    """One symbol serves wherever a root is written in the same way."""
    return in_powers(RealRoot(lower_coefficients, low, high), [0, 1])


@lru_cache(2**12)
def positive_root(r: Number) -> Number:
    """sqrt(r), for r > 0."""
    bits = 32
    while (ends := enclose_root(r, 1, bits))[0] < 16:
        bits *= 2
    return rational_root(r) or real_root(
        (-r, 0), Fraction(ends[0] - 1, 2**bits), Fraction(ends[1] + 1, 2**bits)
    )


def exact_entry(value: Any) -> Number:
    """A number in any of its forms."""
    if not (isinstance(value, dict) and "roots" in value):
        return number(value)
    fields, roots = ALGEBRAIC(value), list[Number]()
    well_formed(len(fields["roots"]) <= MAX_ROOTS, f"a number has over {MAX_ROOTS} roots")
    for each in fields["roots"]:
        coefficients = tuple(in_roots(c, roots) for c in each["polynomial"])
        roots.append(real_root(coefficients, each["low"], each["high"]))
    return in_roots(fields["value"], roots)


def in_roots(value: Any, roots: list[Number]) -> Number:
    """A number, or [k, c0, c1, ...] for a polynomial in roots[k]. Each c has only earlier roots."""
    if not isinstance(value, list):
        return number(value)
    well_formed(len(value) > 1, "a polynomial in a root has no coefficient")
    k, result = integer_in(0, len(roots) - 1)(value[0]), 0
    for c in reversed(value[1:]):
        result = result * roots[k] + in_roots(c, roots[:k])
    return result


def unparsed(value: Any) -> Any:
    return value


REAL_ROOT = record(polynomial=list_of(unparsed), low=rational, high=rational)
ALGEBRAIC = record(roots=list_of(REAL_ROOT), value=unparsed)
ALGEBRAIC_PARSER.append(exact_entry)
