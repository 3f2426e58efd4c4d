"""The independent checker of exactcs certificates.

    python checker.py cert.json [--matrix A.npy] [--measurements y.npy] [--estimate x.npy]
                                [--enumerate] [--plain] [--budget FACTOR]

GENERATED from exactcs/_checker by `python -m exactcs._checker exactcs/checker.py`. Edit those.

This file needs only the standard library, shares no code with the program that writes certificates,
and may be copied anywhere. It derives every claim again from the matrix, in integer arithmetic.
docs/format.md specifies what it reads, and docs/trust.md proves the lemmas cited here as L1, L2, ...

It has every kind of matrix and of claim, the accelerators and the supervisor, and to run it is to trust them
all. To read less, use `exactcs check cert.json --write-checker FILE`, which leaves out what is not needed.
"""

from __future__ import annotations

import argparse
import hashlib
import json
import marshal
import os
import pickle
import random
import re
import signal
import struct
import subprocess
import sys
import threading
import time
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial, total_ordering, wraps
from inspect import unwrap
from itertools import (
    accumulate,
    chain,
    combinations,
    combinations_with_replacement,
    compress,
    count,
    islice,
    pairwise,
    product,
    repeat,
    zip_longest,
)
from math import ceil, comb, floor, gcd, inf, isqrt, lcm, nextafter, prod
from operator import add, itemgetter, mul, neg, or_, sub
from os import fstat
from pathlib import Path
from sys import float_info
from typing import IO, Any, NoReturn, Self, TextIO, TypeAlias, TypeVar, cast

# ==== kernel.verdicts. The ways in which a check can end.

STATUSES = ("valid", "rejected", "malformed", "incomplete")  # by exit status
RISK = "up to a risk of"  # these words and a number are in each line that rests on a random draw


class Malformed(Exception):
    """The file breaks docs/format.md."""


class Unknown(Malformed):
    """The file names a kind of matrix or of claim that this checker does not have."""


class Rejected(Exception):
    """A claim does not follow from the data."""


class Unchecked(Exception):
    """A claim rests on an enumeration that was not asked for."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def well_formed(condition: object, failure: str) -> None:
    if not condition:
        raise Malformed(failure)


class Proved(str):
    """A statement that knows its lemma."""

    lemma: str

    def __new__(cls, statement: str, lemma: str = "") -> Self:
        (line := super().__new__(cls, statement)).lemma = lemma
        return line


@dataclass(frozen=True)
class Report:
    """The outcome of a check. It is true just when `status` is "valid".

    "rejected": `failure` names a claim that does not follow. "malformed": `failure` says why the file
    cannot be read. "incomplete": `unchecked` lists what was left, and why.
    """

    status: str
    matrix: str = ""
    proved: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    failure: str = ""

    def __bool__(self) -> bool:
        return self.status == "valid"

    @property
    def risk(self) -> Decimal:
        """The sum of the risks, each for one try, of the claims that rest on a random draw."""
        return Decimal(sum(Decimal(line.split(RISK)[1].split()[0]) for line in self.proved if RISK in line))

    def __str__(self) -> str:
        lines = [self.matrix] if self.matrix else []
        for line in self.proved:
            cited = f" [{lemma}]" if (lemma := getattr(line, "lemma", "")) else ""
            lines.append(f"  proved{'' if RISK in line else ':'} {line}{cited}")
        lines += [f"  not checked: {line}" for line in self.unchecked]
        unseen = "and if no estimate saw the probe, which cannot be checked, " * ("probe" in self.matrix)
        valid = f"{RISK} {self.risk:g} for each try, {unseen}" * bool(self.risk) + "every claim is proved"
        summary = valid if self else self.failure or "not every claim was checked"
        return "\n".join([*lines, f"{self.status.upper()}: {summary}"])


# ==== kernel.replaceable. The mark on each definition that an accelerator may replace. It does nothing
# outside `accelerated`.

Definition = TypeVar("Definition", bound=Callable[..., Any])


@dataclass(frozen=True, eq=False)
class Accelerator:
    """It gives a definition's answer, or NotImplemented to leave that to a later one or to the definition."""

    function: Callable[..., Any]
    kind: type  # of the first argument
    lemmas: tuple[str, ...]


@dataclass
class Usage:
    answered: set[Accelerator] = field(default_factory=set)
    uncited: set[str] = field(default_factory=set)  # their lemmas, until a line of the report names them


ACCELERATORS: dict[Callable[..., Any], list[Accelerator]] = {}  # by the marked function or method
USAGE: ContextVar[Usage | None] = ContextVar("usage", default=None)


def replaceable(definition: Definition) -> Definition:
    accelerators: list[Accelerator] = []

    @wraps(definition)
    def answer(first: Any, *others: Any) -> Any:
        if (usage := USAGE.get()) is not None:
            for each in accelerators:
                if (
                    isinstance(first, each.kind)
                    and (result := each.function(first, *others)) is not NotImplemented
                ):
                    if each not in usage.answered:
                        usage.answered.add(each)
                        usage.uncited.update(each.lemmas)
                    return result
        return definition(first, *others)

    ACCELERATORS[answer] = accelerators
    return cast(Definition, answer)


def accelerates(
    definition: Callable[..., Any], kind: type = object, *lemmas: str
) -> Callable[[Definition], Definition]:
    def enter(function: Definition) -> Definition:
        ACCELERATORS[definition].append(Accelerator(function, kind, lemmas))
        return function

    return enter


@contextmanager
def accelerated() -> Iterator[Usage]:
    """Within this, and in this thread alone, each marked definition tries its accelerators first."""
    token = USAGE.set(usage := Usage())
    try:
        yield usage
    finally:
        USAGE.reset(token)


# ==== kernel.circle. Roots of unity, to any number of binary places (L2).

GUARD_BITS = 64  # far more than the series below can lose


@lru_cache
def fixed_pi(bits: int) -> int:
    """pi * 2^bits by Machin's formula, to within 20 * bits."""

    def arctan_of_inverse(x: int) -> int:
        series, power = 0, (1 << bits) // x
        for k in range(bits // 4):
            series += (-1) ** k * (power // (2 * k + 1))
            power //= x * x
        return series

    return 16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)


def rounded(numerator: int, denominator: int) -> int:
    """The integer nearest to the quotient."""
    return (2 * numerator + denominator) // (2 * denominator)


@replaceable
def fixed_root(order: int, e: int, bits: int) -> tuple[int, int]:
    """The two parts of exp(2 pi i e / order) * 2^bits, to within distance 1, for 0 <= e < order."""
    working = bits + GUARD_BITS
    angle = 2 * fixed_pi(working) * e // order
    sums, term, k = [0, 0, 0, 0], 1 << working, 0  # the terms of Taylor's series with 1, i, -1 and -i
    while term:
        sums[k % 4] += term
        k += 1
        term = (term * angle >> working) // k
    return rounded(sums[0] - sums[2], 2**GUARD_BITS), rounded(sums[1] - sums[3], 2**GUARD_BITS)


# ==== kernel.numbers. Integers, fractions and sums of roots of unity (L1). zeta_m is exp(2 pi i / m).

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


# ==== kernel.square_roots. Square roots are compared or enclosed, and never formed.

PRECISION = 144  # binary places, wherever a proof rounds


@replaceable
def compare_roots(a: Number, b: Number, c: Number) -> int:
    """The sign of sqrt(a) + sqrt(b) - sqrt(c), for a, b, c >= 0. It is that of 2 sqrt(ab) - (c - a - b)."""
    excess = c - a - b
    return 1 if excess < 0 else sign_of(4 * a * b - excess * excess)


def sign_of(x: Number) -> int:
    return int(x > 0) - int(x < 0)


def enclose_root(top: Number, bottom: Number, bits: int) -> tuple[int, int]:
    """Integers at most 2 apart around sqrt(top / bottom) * 2^bits, for top >= 0 and bottom > 0."""
    for (least, most), (lower, upper) in zip(enclosures(top), enclosures(bottom), strict=True):
        if lower > 0:
            low, high = isqrt(max(least, 0) * 4**bits // upper), isqrt(most * 4**bits // lower) + 1
            if high - low <= 2:
                break
    return low, high


def above_root(top: Number, bottom: Number = 1) -> Fraction:
    """A fraction just above sqrt(top / bottom)."""
    return Fraction(enclose_root(top, bottom, PRECISION)[1], 2**PRECISION)


def rational_root(x: Number) -> Rational:
    """sqrt(x) if that is rational, and else None. x is not negative."""
    guess = Fraction(isqrt(x.numerator), isqrt(x.denominator)) if is_rational(x) else 0
    return guess if guess * guess == x else None


def show(x: Number, square_root: bool = False) -> str:
    """x or its square root: exactly if that is short, and else as a decimal. No proof reads this."""
    if x is None:
        return "undefined"
    if is_rational(x) and max(abs(x.numerator), x.denominator) < 10**12:
        return str(rational_root(x) or f"sqrt({x})") if square_root and x > 0 else str(x)
    value = next(low for low, high in enclosures(real_part(x) or 0) if (high - low) * 10**20 <= abs(low))
    context = Context(prec=15, Emax=10**9, Emin=-(10**9))
    decimal = context.divide(value.numerator, value.denominator)
    return f"about {context.sqrt(decimal) if square_root and decimal > 0 else decimal}"


def mismatch(claimed: Number, truth: Number, square_root: bool = False) -> str:
    given, true = show(claimed, square_root), show(truth, square_root)
    return f"claimed {given}, but it {'differs in later digits' if given == true else 'is ' + true}"


# ==== kernel.parsing. Each parser takes a JSON value of docs/format.md, and may raise `Malformed`.

MAX_ROOT_ORDER = 2**17
FRACTION = re.compile(r"(-?[0-9]{1,4000})/([1-9][0-9]{0,3999})")
Parser: TypeAlias = "Callable[[Any], Any]"
ALGEBRAIC_PARSER: list[Parser] = []  # it holds one, in a checker that has algebraic numbers


def parse_json(data: bytes) -> Any:
    """JSON with no repeated key and no float."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        well_formed(len(result := dict(pairs)) == len(pairs), "an object repeats a key")
        return result

    def no_float(text: str) -> None:
        raise Malformed(f'{quoted(text)} is a float; numbers are integers or "p/q"')

    try:
        return json.loads(data, object_pairs_hook=unique, parse_float=no_float, parse_constant=no_float)
    except RecursionError:
        raise Malformed("it is nested too deeply") from None
    except ValueError as error:
        raise Malformed(f"it is not a certificate: not JSON that can be read: {error}") from None


def quoted(value: Any) -> str:
    """A value from the file, as short and harmless ASCII."""
    return ascii(value)[:40] if isinstance(value, str | bool | None) else f"a JSON {type(value).__name__}"


def of_type(expected: type, name: str, value: Any) -> Any:
    if type(value) is not expected:
        raise Malformed(f"expected {name}, found {quoted(value)}")
    return value


def boolean(value: Any) -> Any:
    return of_type(bool, "true or false", value)


def integer_in(least: float, most: float) -> Parser:
    def parse(value: Any) -> Any:
        if not least <= of_type(int, "an integer", value) <= most:
            raise Malformed(f"expected an integer from {least} to {most}, found {show(value)}")
        return value

    return parse


def rational(value: Any) -> Rational:
    if match := isinstance(value, str) and FRACTION.fullmatch(value):
        return Fraction(int(match[1]), int(match[2]))
    return of_type(int, 'an integer or "p/q"', value)


def positive_rational(value: Any) -> Rational:
    well_formed((scale := rational(value)) > 0, "a scale must be positive")
    return scale


def optional(parse: Parser) -> Parser:
    return lambda value: None if value is None else parse(value)


def list_of(parse: Parser, may_be_empty: bool = False) -> Parser:
    def parse_list(value: Any) -> list[Any]:
        well_formed(of_type(list, "a list", value) or may_be_empty, "a list is empty")
        return parse_each(parse, value)

    return parse_list


@replaceable
def parse_each(parse: Parser, values: list[Any]) -> list[Any]:
    return [parse(value) for value in values]


def indexed(parse: Parser) -> Parser:
    """A list of [index, value] pairs with distinct indices, as a dict."""

    def parse_pairs(value: Any) -> dict[int, Any]:
        pairs = of_type(list, "a list", value)
        well_formed(all(type(pair) is list and len(pair) == 2 for pair in pairs), "expected [index, value]")
        result = {NATURAL(index): parse(item) for index, item in pairs}
        well_formed(len(result) == len(pairs), "an index is repeated")
        return result

    return parse_pairs


def record(make: Callable[..., Any] = dict, /, **parsers: Parser) -> Parser:
    """An object with exactly these keys. Their parsed values are the arguments of `make`."""

    def parse(value: Any) -> Any:
        if stray := of_type(dict, "an object", value).keys() ^ parsers.keys():
            key = min(stray)
            raise Malformed(f"the key {quoted(key)} is {'missing' if key in parsers else 'not known'}")
        fields = {}
        for key, parser in parsers.items():
            try:
                fields[key] = parser(value[key])
            except Malformed as error:
                raise type(error)(f"{key}: {error}") from None
        return make(**fields)

    return parse


def untagged(tag: str, names: Collection[Any], value: Any) -> tuple[str, dict[str, Any]]:
    """The name that an object has under the key `tag`, and the rest of the object."""
    well_formed(isinstance(value, dict) and tag in value, f'expected an object with the key "{tag}"')
    if not (isinstance(value[tag], str) and value[tag] in names):
        raise Unknown(f"{tag}: {quoted(value[tag])} is not one that is known")
    return value[tag], {key: item for key, item in value.items() if key != tag}


@lru_cache(2**16)
def cyclotomic(order: int, terms: tuple[tuple[int, Rational], ...]) -> Number:
    """The sum of c * zeta_order^e over the pairs (e, c)."""
    well_formed(all(e < order for e, _ in terms), "an exponent is not below its order")
    denominator = lcm(*(c.denominator for _, c in terms))
    return canonical(order, [(e, int(c * denominator)) for e, c in terms], denominator)


def number(value: Any) -> Number:
    if not isinstance(value, dict):
        return rational(value)
    order, terms = SUM_OF_ROOTS(value).values()
    return cyclotomic(order, tuple(terms.items()))


def any_number(value: Any) -> Number:
    return (ALGEBRAIC_PARSER[0] if ALGEBRAIC_PARSER else number)(value)


INTEGER, NATURAL, POSITIVE = integer_in(-inf, inf), integer_in(0, 2**31), integer_in(1, 2**31)
SUM_OF_ROOTS = record(order=integer_in(1, MAX_ROOT_ORDER), terms=indexed(rational))


# ==== kernel.matrix. A matrix, and the definitions of its norms, overlaps, frame bound and rank.

Vector: TypeAlias = "dict[int, Number]"  # its non-zero entries


@dataclass(eq=False)
class Ratio:
    """top / bottom, for real numbers with bottom > 0. It is not divided out, which can take long."""

    top: Number
    bottom: Number = 1

    def __lt__(self, other: Ratio) -> bool:
        return bool(self.top * other.bottom < other.top * self.bottom)

    def equals(self, value: Number) -> bool:
        return bool(self.top == value * self.bottom)


class Matrix:
    """The matrix A whose entry (i, j) is core(j)[i] * sqrt(row_scale(i) * column_scale(j)).

    A kind of matrix gives these three functions, with positive scales, and `verify`.
    """

    rows: int
    columns: int
    description: str
    lemmas: tuple[str, ...] = ()  # on which all that is known of this kind rests
    has_entries = True  # False for a frame that is known only up to a unitary change of its rows
    rounding = "2^-50 of each entry"  # how far a file of floats may be from it

    def verify(self) -> None:
        """Require what docs/format.md asks of this kind. This is called before any proof."""

    def core(self, j: int) -> Vector:
        raise NotImplementedError

    def row_scale(self, i: int) -> Number:
        return 1

    def column_scale(self, j: int) -> Number:
        return 1

    @cached_property
    def kept_core(self) -> Callable[[int], Vector]:
        """`core`, with each column formed only once."""
        return cache(self.core)

    def product(self, i: int, j: int) -> tuple[Number, Number]:
        """The inner product of columns i and j of A, as the c and r of c * sqrt(r)."""
        of_cores = inner_product(self.kept_core(i), self.kept_core(j), self.row_scale)
        return of_cores, self.column_scale(i) * self.column_scale(j)

    def near_product(self, i: int, j: int) -> tuple[Number, Number]:
        """For i <= j, that to within 2^-80 times the two norms. It is for comparing with floats."""
        return self.product(i, j)

    def squared_product(self, i: int, j: int) -> Number:
        """The squared modulus of that."""
        of_cores, scales = self.product(i, j)
        return abs2(of_cores) * scales

    def squared_norm(self, j: int) -> Number:
        return inner_product(self.kept_core(j), self.kept_core(j), self.row_scale) * self.column_scale(j)

    @replaceable
    def norm_range(self) -> tuple[Number, Number]:
        """The least and the greatest squared norm of a column."""
        return extremes(self.squared_norm(j) for j in range(self.columns))

    @replaceable
    def overlap_range(self) -> tuple[Ratio, Ratio]:
        """The least and the greatest |<a_i, a_j>|^2 / (|a_i|^2 |a_j|^2), for non-zero columns i < j."""
        norms = [self.squared_norm(j) for j in range(self.columns)]
        pairs = combinations(range(self.columns), 2)
        return extremes(Ratio(self.squared_product(i, j), norms[i] * norms[j]) for i, j in pairs)

    @replaceable
    def frame_bound(self) -> Number:
        """The a > 0 with A A* = a I, or None: the rows must be orthogonal, and each of squared norm a."""
        rows: list[Vector] = [{} for _ in range(self.rows)]
        for j in range(self.columns):
            for i, entry in self.kept_core(j).items():
                rows[i][j] = entry
        norms = [inner_product(row, row, self.column_scale) * self.row_scale(i) for i, row in enumerate(rows)]
        are_equal = all(norm == norms[0] != 0 for norm in norms)
        products = (inner_product(u, v, self.column_scale) for u, v in combinations(rows, 2))
        return norms[0] if are_equal and not any(products) else None

    @replaceable
    def rank(self) -> int:
        return rank_of([self.core(j) for j in range(self.columns)], self.rows)

    def equations(self) -> Matrix:
        """A matrix with the same null space that has entries, and rational scales."""
        return self

    def unshuffled(self) -> Matrix:
        """A matrix that differs from this one at most in the order and the signs of its columns."""
        return self


def non_zeros(entries: Iterable[tuple[int, Number]]) -> Vector:
    return {k: x for k, x in entries if x != 0}


def inner_product(u: Vector, v: Vector, weight: Callable[[int], Number]) -> Number:
    return sum_of_products([(u[k].conjugate() * weight(k), v[k]) for k in u.keys() & v.keys()])


def extremes(values: Iterable[Any]) -> tuple[Any, Any]:
    """The least and the greatest, in one pass."""
    remaining = iter(values)
    least = greatest = next(remaining)
    for value in remaining:
        least, greatest = min(least, value), max(greatest, value)
    return least, greatest


@replaceable
def rank_of(vectors: Sequence[Vector], length: int) -> int:
    """The dimension of the span of vectors of this length, by Gaussian elimination."""
    basis: dict[int, Vector] = {}  # basis[k] is 1 in place k, and 0 before it
    for vector in vectors:
        while vector and min(vector) in basis:
            k = min(vector)
            places = vector.keys() | basis[k].keys()
            vector = non_zeros((i, vector.get(i, 0) - vector[k] * basis[k].get(i, 0)) for i in places)
        if vector:
            inverse = divide(1, vector[min(vector)])
            basis[min(vector)] = {i: x * inverse for i, x in vector.items()}
        if len(basis) == length:
            break
    return len(basis)


# ==== kernel.certificate. Reading a certificate, by the tables of kinds of matrix and of proofs.

VERSION = 4
NAME_KEYS = ["row_names", "column_names"]
VALUES = ["rank", "column_norms", "coherence", "welch_bound", "epsilon", "tight", "etf"]
ONCE = [*VALUES, "rounded_sparsity_at_least"]
BOUNDS = ["spark_at_least", "spark_at_most", "sparsity_at_least", "sparsity_at_most"]
# `parse_claim` knows these parsers by identity: what they read must lie within the matrix's columns.
VECTOR, ANY_VECTOR, COLUMN_COUNT = indexed(number), indexed(any_number), integer_in(1, 2**31)
Fields: TypeAlias = "dict[str, Any]"
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Rule:
    """A class of matrix or a proof, with the parsers of its arguments."""

    function: Callable[..., Any]
    keys: dict[str, Parser]
    lemma: str = ""


@dataclass(frozen=True)
class Claim:
    kind: str
    reason: str | None  # or the name, for a theorem
    fields: Fields


MATRICES: dict[str, Rule] = {}
CLAIMS: dict[str, dict[str | None, Rule]] = {}  # by kind, and then by reason or under None


def proves(
    kind: str, reason: str | None = None, /, lemma: str = "definition", **keys: Parser
) -> Callable[[Function], Function]:
    """Enters a proof in `CLAIMS`. It takes the `Facts` and the keys, and returns what it has proved."""

    def enter(proof: Function) -> Function:
        CLAIMS.setdefault(kind, {})[reason] = Rule(proof, keys, lemma)
        return proof

    return enter


def parse_matrix(value: Any) -> Matrix:
    name, rest = untagged("kind", MATRICES, value)
    rule = MATRICES[name]
    matrix: Matrix = record(rule.function, **rule.keys)(rest)
    return matrix


def parse_claim(value: Any, matrix: Matrix) -> Claim:
    (kind, rest), reason = untagged("claim", CLAIMS, value), None
    if None not in CLAIMS[kind]:
        reason, rest = untagged("name" if kind == "theorem" else "reason", CLAIMS[kind], rest)
    rule = CLAIMS[kind][reason]
    fields = record(**rule.keys)(rest)
    counts = [fields[key] for key, parser in rule.keys.items() if parser is COLUMN_COUNT]
    counts += [
        j + 1 for key, parser in rule.keys.items() if parser in (VECTOR, ANY_VECTOR) for j in fields[key]
    ]
    well_formed(max(counts, default=0) <= matrix.columns, f"{kind} reaches past the columns")
    return Claim(kind, reason, fields)


def require_format(document: Any, name: str) -> None:
    """Each version only adds to the one before, so all are read alike."""
    well_formed(isinstance(document, dict) and document.get("format") == name, f'its format is not "{name}"')
    version = record(version=POSITIVE)({"version": document.get("version")})["version"]
    well_formed(version <= VERSION, f"it has format version {version}, and {VERSION} is read here: upgrade")


def parse_frame(document: Any) -> Matrix:
    """The matrix of a certificate or a saved frame. No claim depends on the names of its rows and columns."""
    matrix = parse_matrix(document.get("matrix"))
    for key, size in zip(NAME_KEYS, (matrix.rows, matrix.columns), strict=True):
        if key in document:
            are_strings = type(names := document[key]) is list and all(type(name) is str for name in names)
            well_formed(are_strings and len(names) == size, f"{key}: expected a list of {size} strings")
    return matrix


def parse_certificate(document: Any) -> tuple[Matrix, list[Claim]]:
    require_format(document, "exactcs-certificate")
    well_formed(type(document.get("written_by", "")) is str, "written_by: expected a string")
    keys = document.keys() - {"written_by", *NAME_KEYS}
    well_formed(keys == {"format", "version", "matrix", "claims"}, "a key is missing or not known")
    matrix = parse_frame(document)
    claims = list_of(lambda claim: parse_claim(claim, matrix))(document["claims"])
    made = Counter("rank" if claim.kind == "rank_between" else claim.kind for claim in claims)
    if made.keys() == {"estimate_error"}:  # It rests on no other, and a probe may be too wide for any.
        return matrix, claims
    for kind in ONCE:
        well_formed(made[kind] == 1, f"the claim {kind} must be made exactly once")
    for kind in BOUNDS:
        well_formed(made[kind] or made["independent"], f"the claim {kind} is missing")
    return matrix, claims


# ==== kernel.facts. What the proofs share: the values derived from the matrix, and the claims so far.


@dataclass(eq=False)
class Facts:
    matrix: Matrix
    claimed: dict[str, Fields]  # by kind. Only coherence and epsilon are read, and then `confirmed`
    enumerate_supports: bool
    digest: str  # of the matrix's text
    proved: list[Claim] = field(default_factory=list)
    unchecked: list[Claim] = field(default_factory=list)

    def rely_on(self, kind: str, suffices: Callable[[Fields], object]) -> None:
        """Require an earlier claim of this kind whose fields suffice. If it was not checked, nor is this."""
        if any(claim.kind == kind and suffices(claim.fields) for claim in self.proved):
            return
        if any(claim.kind == kind and suffices(claim.fields) for claim in self.unchecked):
            raise Unchecked
        raise Rejected(f"no earlier {kind} claim implies it")

    def need_enumeration(self) -> None:
        """Enumerations can take long, so they are repeated only on request."""
        if not self.enumerate_supports:
            raise Unchecked

    @cached_property
    def rank(self) -> int:
        return self.matrix.rank()

    @cached_property
    def rank_at_most(self) -> int:
        """The rank, unless a claim `rank_between` has put a bound here."""
        return self.rank

    @cached_property
    def norms(self) -> tuple[Number, Number]:
        """The least and the greatest squared norm of a column."""
        return self.matrix.norm_range()

    @cached_property
    def overlaps(self) -> tuple[Ratio, Ratio] | None:
        """The least and the greatest squared overlap. None if a column is zero, or there is only one."""
        return None if self.norms[0] == 0 or self.matrix.columns == 1 else self.matrix.overlap_range()

    @cached_property
    def coherence_squared(self) -> Number:
        """None if it is undefined."""
        return confirmed(self.claimed["coherence"]["squared"], self.overlaps[1] if self.overlaps else None)

    @property
    def mu2(self) -> Number:
        """The squared coherence, for a proof that needs it to be defined."""
        require(self.coherence_squared is not None, "the coherence is undefined")
        return self.coherence_squared

    def sparsity_after_rounding(self, bits: int) -> int:
        """The most that L10 gives, once rounding by d = 2^-bits has raised mu and kappa as far as it can."""
        if self.coherence_squared is None:
            return 0
        d, (least, greatest) = Fraction(1, 2**bits), self.norms
        mu = above_root(self.mu2) + 5 * d
        kappa = above_root(greatest, least) * (1 + 3 * d)
        return min(ceil(Fraction(1 + mu, 2 * kappa * mu)) - 1, self.matrix.columns)

    @property
    def welch_squared(self) -> Rational:
        rows, columns = self.matrix.rows, self.matrix.columns
        return Fraction(columns - rows, rows * (columns - 1)) if columns > rows else 0

    @cached_property
    def ratio_squared(self) -> Number:
        """Of the overlap that is furthest from the Welch bound (the greater, of two), to that bound."""
        furthest = None
        if self.overlaps and self.welch_squared > 0:
            low, high = self.overlaps
            # The greatest is the furthest if sqrt(low) + sqrt(high) is at least twice the Welch bound.
            twice_welch = 4 * self.welch_squared * low.bottom * high.bottom
            side = compare_roots(low.top * high.bottom, high.top * low.bottom, twice_welch)
            overlap = high if side >= 0 else low
            furthest = Ratio(overlap.top, overlap.bottom * self.welch_squared)
        return confirmed(self.claimed["epsilon"]["ratio_squared"], furthest)


def confirmed(claimed: Number, derived: Ratio | None) -> Number:
    """The claimed square, once it is seen to equal the derived one. That spares a division."""
    if derived is None:
        require(claimed is None, f"claimed {show(claimed, True)}, but it is undefined")
    elif claimed is None or not derived.equals(claimed):
        top, bottom = derived.top, derived.bottom
        truth = divide(top, bottom) if is_rational(bottom) else above_root(top, bottom) ** 2
        raise Rejected(mismatch(claimed, truth, True))
    return claimed


# ==== kernel.check. The file is parsed, the matrix is verified, and each claim is proved in turn.


def ignore(_: object) -> None:
    pass


@replaceable
def further_lemmas(matrix: Matrix) -> Sequence[str]:
    """What a line of the report cites, beyond the lemma of its proof."""
    return matrix.lemmas


class Check:
    def __init__(self, document: Any, enumerate_supports: bool) -> None:
        matrix, self.claims = parse_certificate(document)
        digest = hashlib.sha256(json.dumps(document["matrix"], sort_keys=True).encode()).hexdigest()
        self.name = f"{matrix.rows} x {matrix.columns} {matrix.description} (sha256 {digest[:32]})"
        claimed = {claim.kind: claim.fields for claim in self.claims}
        self.facts = Facts(matrix, claimed, enumerate_supports, digest)
        self.proved: list[Proved] = []
        self.unchecked: list[str] = []
        self.steps: list[tuple[str, Callable[[], None]]] = [("the matrix's structure", matrix.verify)]
        for k, claim in enumerate(self.claims):
            value = f" {show(claim.fields['value'])}" if "value" in claim.fields else ""
            title = f"claim {k} ({claim.kind}{value})"
            self.steps.append((title, partial(self.prove, title, claim)))

    def prove(self, title: str, claim: Claim) -> None:
        rule = CLAIMS[claim.kind][claim.reason]
        try:
            statement = rule.function(self.facts, **claim.fields)
        except Unchecked:
            self.facts.unchecked.append(claim)
            self.unchecked.append(f"{title}, which rests on an enumeration; --enumerate repeats it")
            return
        if claim.reason and claim.kind != "theorem":
            statement += f" (by {claim.reason.replace('_', ' ')})"
        self.facts.proved.append(claim)
        lemmas = dict.fromkeys([*rule.lemma.split(", "), *further_lemmas(self.facts.matrix)])
        self.proved.append(Proved(statement, ", ".join(lemmas).removeprefix("definition, ")))

    def run(self, before_step: Callable[[int], object] = ignore) -> Report:
        """Only the last line says "valid". `before_step` is told how many steps are done."""
        for done, (title, step) in enumerate(self.steps):
            before_step(done)
            try:
                step()
            except Rejected as error:
                return self.report("rejected", f"{title}: {error}")
            except Malformed as error:
                return Report("malformed", self.name, failure=str(error))
        return self.report("incomplete" if self.unchecked else "valid")

    def report(self, status: str, failure: str = "") -> Report:
        return Report(status, self.name, tuple(self.proved), tuple(self.unchecked), failure)


# ==== kernel.command. The options, and a check in this process with no limit on time or memory.


def command_line() -> argparse.ArgumentParser:
    statuses = "Exit status: 0 valid, 1 a claim is rejected, 2 unusable input or output, 3 incomplete."
    parser = argparse.ArgumentParser(description="Check an exactcs certificate.", epilog=statuses)
    parser.add_argument("certificate")
    parser.add_argument("--enumerate", action="store_true", help="repeat the enumerations of claims")
    parser.add_argument("--plain", action="store_true", help="use no accelerator, if this file has any")
    return parser


def check_here(options: argparse.Namespace, add_steps: Callable[[Check], object] = ignore) -> int:
    """Print the report, and return the exit status."""
    try:
        check = Check(parse_json(Path(options.certificate).read_bytes()), options.enumerate)
        add_steps(check)
        report = check.run()
    except Unknown as error:
        report = Report("incomplete", unchecked=(f"this checker was written for another file: {error}",))
    except (Malformed, OSError) as error:
        report = Report("malformed", failure=str(error))
    except Exception as error:  # Python's own exit status would say "rejected"
        report = Report("incomplete", unchecked=(f"the checker failed with {error!r}",))
    print(report)
    return STATUSES.index(report.status)


# ==== kernel.fixed_point. Entries and inner products as integers: each is a true value times 2^bits, to
# within distance 1 (L2).

Gaussian: TypeAlias = "tuple[int, int]"  # a real part and an imaginary part
Gaussians: TypeAlias = "tuple[Sequence[int], Sequence[int]]"  # a vector's real parts and imaginary parts
GramRow: TypeAlias = "Callable[[int, Iterable[int]], list[Gaussian]]"


def is_cyclotomic(x: Number) -> bool:
    """Whether it is held as a sum of roots of unity, as a rational is."""
    return isinstance(x, Cyclotomic) or is_rational(x)


def fixed(x: Number, top: Number, bottom: Number, bits: int) -> Gaussian:
    """A Gaussian integer within distance 1 of x * sqrt(top / bottom) * 2^bits."""
    if not (is_rational(x) and is_rational(top) and is_rational(bottom)):
        return fixed_irrational(x, top, bottom, bits)
    above = x.numerator**2 * top.numerator * bottom.denominator << 2 * bits
    size = isqrt(above // (x.denominator**2 * top.denominator * bottom.numerator))
    return (size if x > 0 else -size), 0


@lru_cache(2**16)
def fixed_irrational(x: Number, top: Number, bottom: Number, bits: int) -> Gaussian:
    """The square root and the roots of unity each cost at most 1/8, and the rounding 1/sqrt(2)."""
    if not is_cyclotomic(x):  # then each part costs 1/8 before the rounding
        halves = real_part(x), real_part(x * root(4, 3))
        a, b = (sign_of(y) * fixed_factor(y * y * top, bottom, bits + 4) for y in halves)
        return rounded(a, 16), rounded(b, 16)
    order, terms = (1, [(0, x.numerator)]) if is_rational(x) else (x.order, x.terms)
    size = sum(abs(c) for _, c in terms) // x.denominator + 1  # above the sum of the terms' moduli
    extra = size.bit_length() + 4
    factor = fixed_factor(top, bottom, bits + extra)
    working = (factor.bit_length() // 64 + 1) * 64  # few precisions, so that the roots serve again
    roots = [(c, fixed_root(order, e, working)) for e, c in terms]
    real, imaginary = sum(c * cosine for c, (cosine, _) in roots), sum(c * sine for c, (_, sine) in roots)
    one = x.denominator << extra + working
    return rounded(real * factor, one), rounded(imaginary * factor, one)


@lru_cache(2**10)
def fixed_factor(top: Number, bottom: Number, bits: int) -> int:
    """Within 2 of sqrt(top / bottom) * 2^bits."""
    return enclose_root(top, bottom, bits)[0]


def fixed_column(matrix: Matrix, j: int, bits: int, bottom: Number = 1) -> Gaussians:
    """Column j of the matrix, over sqrt(bottom)."""
    real, imaginary, column_scale = [0] * matrix.rows, [0] * matrix.rows, matrix.column_scale(j)
    for i, entry in matrix.core(j).items():
        real[i], imaginary[i] = fixed(entry, matrix.row_scale(i) * column_scale, bottom, bits)
    return real, imaginary


@replaceable
def fixed_gram(matrix: Matrix, bits: int) -> GramRow:
    """The function that gives the inner products of column i with some others."""
    return lambda i, others: [fixed(*matrix.product(i, j), 1, bits) for j in others]


def dot(u: Gaussians, v: Gaussians) -> Gaussian:
    """The sum of conj(u) * v."""

    def real_dot(x: Sequence[int], y: Sequence[int]) -> int:
        return sum(filter(None, map(mul, x, y)))

    (a, b), (c, d) = u, v
    if not (any(b) or any(d)):
        return real_dot(a, c), 0
    return real_dot(a, c) + real_dot(b, d), real_dot(a, d) - real_dot(b, c)


@replaceable
def products_with(vectors: Sequence[Gaussians]) -> Callable[[Gaussians], Gaussians]:
    """The function that gives dot(u, v) for each u of these, for any v."""

    def products(v: Gaussians) -> Gaussians:
        pairs = [dot(u, v) for u in vectors]
        return [a for a, _ in pairs], [b for _, b in pairs]

    return products


@replaceable
def upper_products(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    """The upper triangle of their Gram matrix."""
    return ([dot(u, v) for v in columns[i:]] for i, u in enumerate(columns))


def ceiling_root(n: int) -> int:
    return isqrt(n - 1) + 1 if n > 0 else 0


def modulus_above(real: int, imaginary: int) -> int:
    return ceiling_root(real * real + imaginary * imaginary)


def product_error(norm: int, error: int, other_error: int) -> int:
    """How far an inner product can move, if two vectors of at most this norm move by these errors (L20)."""
    return (norm + error) * (norm + other_error) - norm * norm


# ==== kernel.polynomials. Polynomials in one variable, with exact coefficients.


class Polynomial:
    """`coefficients[k]` belongs to x^k. The last one is not 0, so the zero polynomial has none."""

    def __init__(self, coefficients: Iterable[Number] = ()) -> None:
        self.coefficients = list(coefficients)
        while self.coefficients and self.coefficients[-1] == 0:
            self.coefficients.pop()

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial(a + b for a, b in zip_longest(self.coefficients, other.coefficients, fillvalue=0))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + other.times(-1)

    def __mul__(self, other: Polynomial) -> Polynomial:
        product = [0] * (len(self.coefficients) + len(other.coefficients))
        for i, a in enumerate(self.coefficients):
            for j, b in enumerate(other.coefficients):
                product[i + j] += a * b
        return Polynomial(product)

    def times(self, factor: Number, power: int = 0) -> Polynomial:
        """The product with factor * x^power."""
        return Polynomial([0] * power + [factor * c for c in self.coefficients])

    def derivative(self) -> Polynomial:
        return Polynomial(k * c for k, c in enumerate(self.coefficients) if k > 0)

    def __call__(self, x: Number) -> Number:
        value = 0
        for c in reversed(self.coefficients):
            value = value * x + c
        return value


# ==== kernel.algebraic. Algebraic numbers, as polynomials in real roots of polynomials (L45).
# No polynomial need be irreducible, so one value may have many forms. `==` compares values, but the hash is
# that of the form. So a set may hold one value twice, and no proof may count the members of such a set.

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


# ==== kernel.gauss_sums. Square roots of rationals, written in roots of unity for the proofs that need those
# (L45).


class Embedded(Matrix):
    """A table of numbers, each written in roots of unity. entry(i, j) gives them."""

    def __init__(self, rows: int, columns: int, entry: Callable[[int, int], Number]) -> None:
        self.rows, self.columns, self.entry = rows, columns, entry

    def core(self, j: int) -> Vector:
        return non_zeros((i, embedded(self.entry(i, j))) for i in range(self.rows))


@lru_cache(2**12)
def embedded(x: Number) -> Number:
    """The same value, as a sum of roots of unity."""
    if not isinstance(x, Algebraic):
        return x
    constant, *others = x.t.polynomial.coefficients
    is_square_root = others == [0, 1] and is_rational(constant) and x.t.low >= 0
    well_formed(is_square_root, "a root that is no square root of a rational is needed in roots of unity")
    a, b = x.coefficients
    return embedded(a) + embedded(b) * cyclotomic_root(-constant)


@lru_cache(2**10)
def cyclotomic_root(r: Rational) -> Number:
    """sqrt(r), prime by prime."""
    n, outside = r.numerator * r.denominator, Fraction(1, r.denominator)
    primes: list[int] = []
    for p in range(2, min(n + 1, MAX_ROOT_ORDER // 4)):
        while n % (p * p) == 0:
            n, outside = n // (p * p), outside * p
        if n % p == 0:
            n, primes = n // p, [*primes, p]
    well_formed(rational_root(n), "a square root needs roots of unity of too high an order")
    return prod(map(root_of_prime, primes), start=outside * rational_root(n))


def root_of_prime(p: int) -> Number:
    """By Gauss, the sum of zeta_p^(x^2) is sqrt(p) if p = 1 mod 4, and i sqrt(p) if p = 3 mod 4."""
    if p == 2:
        return root(8, 1) + root(8, 7)
    gauss_sum = canonical(p, [(x * x, 1) for x in range(p)])
    return gauss_sum if p % 4 == 1 else gauss_sum * root(4, 3)


# ==== kernel.residues. Vectors modulo large primes (L4). Those that are independent modulo a prime are
# independent.

PRIME_BITS = 59  # every prime that is used is above 2^59
IntegralVector: TypeAlias = "dict[int, Terms]"  # the non-zero entries, in Z[zeta]


def is_prime(n: int) -> bool:
    """Miller and Rabin's test, on the bases that decide every odd n with 37 < n < 2^64."""
    twos = ((n - 1) & (1 - n)).bit_length() - 1

    def passes(base: int) -> bool:
        power = pow(base, n >> twos, n)
        return power == 1 or any(pow(power, 1 << k, n) == n - 1 for k in range(twos))

    return all(map(passes, (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)))


def clear_denominators(vector: Vector, order: int) -> tuple[IntegralVector, int]:
    """The vector times the least common denominator of its entries, and that denominator."""
    denominator = lcm(*{x.denominator for x in vector.values()})
    cleared = {
        x: [(e, c * (denominator // x.denominator)) for e, c in numerator_terms(x, order)]
        for x in set(vector.values())
    }
    return {k: cleared[x] for k, x in vector.items()}, denominator


class Residues:
    """Vectors of one length, each scaled into Z[zeta]."""

    def __init__(self, vectors: Sequence[Vector], length: int) -> None:
        entries = [x for vector in vectors for x in vector.values()]
        well_formed(all(map(is_cyclotomic, entries)), "an enumeration needs sums of roots of unity")
        self.order = common_order(entries)
        well_formed(self.order <= 2**40, "roots of unity of order above 2^40 meet in one matrix")
        self.length, self.vectors = length, [clear_denominators(vector, self.order)[0] for vector in vectors]

    def images(self, offset: int = 0) -> Iterator[tuple[list[list[int]], int]]:
        """The vectors modulo p, and p, for each prime p = 1 modulo the order above 2^59 + offset."""
        step = 2 * self.order
        for p in filter(is_prime, range(((2**PRIME_BITS + offset) // step + 1) * step + 1, 2**64, step)):
            yield self.modulo(p), p
        raise OverflowError("no prime below 2^64 is left")

    def modulo(self, p: int) -> list[list[int]]:
        """zeta goes to a residue of the same order."""
        candidates = (pow(g, (p - 1) // self.order, p) for g in count(2))
        cofactors = [self.order // q for q, _ in prime_powers(self.order)]
        zeta = next(g for g in candidates if all(pow(g, k, p) != 1 for k in cofactors))
        power = cache(lambda e: pow(zeta, e, p))
        images = [[0] * self.length for _ in self.vectors]
        for image, vector in zip(images, self.vectors, strict=True):
            for k, terms in vector.items():
                image[k] = sum(c * power(e) for e, c in terms) % p
        return images


def first_non_zero(vector: Sequence[object]) -> int:
    return next(k for k, x in enumerate(vector) if x)


def modulo_pivot(pivot: Sequence[int], vectors: Sequence[Sequence[int]], p: int) -> list[Sequence[int]]:
    """The vectors in the quotient by a non-zero pivot, each up to a non-zero factor."""
    k = first_non_zero(pivot)
    lead = pivot[k]
    return [
        [(lead * x - v[k] * y) % p for x, y in zip(v, pivot, strict=True)] if v[k] else v for v in vectors
    ]


@replaceable
def rank_modulo(vectors: Sequence[Sequence[int]], p: int) -> int:
    rank = 0
    while vectors := [v for v in vectors if any(v)]:
        rank, vectors = rank + 1, modulo_pivot(vectors[0], vectors[1:], p)
    return rank


def dependent_set(vectors: Sequence[Sequence[int]], size: int, p: int) -> tuple[int, ...] | None:
    """At most `size` of the vectors that are dependent modulo p, if any are. There are at least so many.

    Each set is met by its first member: the rest are then dependent in the quotient by that one.
    """
    if size < 1:
        return None
    if not all(map(any, vectors)):
        return (first_non_zero([not any(v) for v in vectors]),)
    for i in range(len(vectors) - size + 1 if size > 1 else 0):
        if rest := dependent_set(modulo_pivot(vectors[i], vectors[i + 1 :], p), size - 1, p):
            return i, *(i + 1 + j for j in rest)
    return None


# ==== kernel.exports. Whether an exported file of floats is the certificate's matrix, to within the rounding
# of L15 or L43.

ROUNDING_BITS = 50  # an entry may be off by 2^-50 of itself
GRAM_ROUNDING_BITS = 49  # an inner product may be off by 2^-49 of the product of the two norms
SINGLE_LOSS = 27  # a file of float32 or complex64 gets so many bits fewer in both
UNIT_BITS = 72  # binary places in the entries of unit columns
# The claims that hold of every positive multiple of the matrix (L46).
SCALE_FREE = {"rank", "rank_between", "independent", "coherence", "welch_bound", "epsilon", "etf", "theorem"}
SCALE_FREE |= {
    *BOUNDS,
    "coherence_bound",
    "overlaps",
    "rounded_sparsity_at_least",
    "unique_minimiser",
    "not_unique_minimiser",
    "typical_recovery",
}
Stored: TypeAlias = tuple[Any, Any]  # the parts of an entry, as floats or fractions; both are exact
# The shape, each column's non-zero entries, and whether they are stored in single precision.
Export: TypeAlias = tuple[tuple[int, ...], Iterable[dict[int, Stored]], bool]


def add_export(check: Check, export: Export) -> None:
    """Make the comparison the last step of a check."""

    def compare() -> None:
        matrix, (shape, columns, is_single) = check.facts.matrix, export
        require(shape == (matrix.rows, matrix.columns), f"its shape is {shape}, which is not the matrix's")
        loss = SINGLE_LOSS * is_single
        if not matrix.has_entries:
            compare_gram(matrix, columns, bits := GRAM_ROUNDING_BITS - loss)
            nearness = f"has this Gram matrix, to within 2^-{bits} of each entry over the two norms"
            report_rounding(check, nearness, "L43", loss)
        elif (factor := compare_entries(matrix, columns, bits := ROUNDING_BITS - loss)) is None:
            report_rounding(check, f"is this matrix, to within 2^-{bits} of each entry", "L15", loss)
        elif factor == 1:
            check.proved.append(Proved("the exported file is exactly this matrix"))
        else:
            report_multiple(check, factor)

    check.steps.append(("the exported file", compare))


def report_rounding(check: Check, nearness: str, lemma: str, loss: int) -> None:
    """Rounding can lower the rank, so only L15 speaks of the file. To an error bound it is more noise."""
    facts, bits = check.facts, ROUNDING_BITS - loss
    for k, claim in enumerate(check.claims):
        is_lost = claim.kind == "estimate_error"
        if claim.kind == "recovery_error":
            size = sum(above_root(abs2(z) * facts.norms[1]) for z in claim.fields["estimate"].values())
            is_lost = 1000 * size > claim.fields["sigma"] * 2**bits
        require(not is_lost, f"it is rounded too much for the noise that claim {k} ({claim.kind}) allows")
    own = f"of the rounded file, it follows only that every {facts.sparsity_after_rounding(bits)}-sparse"
    check.proved.append(Proved(f"the lines above are of the exact matrix; {own} signal is recovered", lemma))
    check.proved.append(Proved(f"the exported file {nearness}", lemma))


def report_multiple(check: Check, factor: Number) -> None:
    """The matrix is the file times sqrt(factor). No bound on an error may be left that fails for the file."""
    holding = SCALE_FREE | {"error_bound"} if factor < 1 else SCALE_FREE
    restrict(check, "of the certified matrix, not of the file", lambda claim: claim.kind not in holding)
    multiple = f"times {show(factor, True)}, is exactly this matrix"
    for k, claim in enumerate(check.claims):
        is_lost = claim.kind in ("error_bound", "recovery_error") and claim.kind not in holding
        require(not is_lost, f"the file, {multiple}, so claim {k} ({claim.kind}) is not proved of the file")
    check.proved.append(
        Proved(f"the exported file, {multiple}, and the lines above hold of it unless they say not", "L46")
    )


def restrict(check: Check, subject: str, applies: Callable[[Claim], object]) -> None:
    """Say of some proved claims that they are not about a file that was given."""
    for k, claim in enumerate(check.facts.proved):
        if applies(claim):
            check.proved[k] = Proved(f"{subject}: {check.proved[k]}", check.proved[k].lemma)


def compare_entries(matrix: Matrix, columns: Iterable[dict[int, Stored]], bits: int) -> Number:
    """None if the file has the matrix rounded, 1 if exactly, or the squared scale if it has its core.

    The first entry tells which.
    """
    entries = stored_entries(matrix, columns)
    first = list(islice(entries, 1))
    for _, stored, entry, factor in first:
        if not is_close(stored, entry, factor, bits) and is_exactly(stored, entry):
            for place, stored, entry, scale in entries:
                if not (is_exactly(stored, entry) and scale == factor):
                    raise Rejected(f"entry {place} is not the matrix's, over the factor {show(factor, True)}")
            return factor
    is_exact = True
    for place, stored, entry, scale in chain(first, entries):
        is_exact = is_exact and is_exactly(stored, entry, scale)
        if not is_exact and not is_close(stored, entry, scale, bits):
            raise Rejected(f"entry {place} is off by over 2^-{bits} of itself")
    return 1 if is_exact else None


def stored_entries(
    matrix: Matrix, columns: Iterable[dict[int, Stored]]
) -> Iterator[tuple[tuple[int, int], Stored, Number, Number]]:
    """Each non-zero place, with its entry in the file, its entry in the core, and its squared scale."""
    for j, column in zip(range(matrix.columns), columns, strict=True):
        core, column_scale = matrix.core(j), matrix.column_scale(j)
        for i in sorted(core.keys() ^ column.keys()):
            raise Rejected(f"entry ({i}, {j}) should {'not ' if i in core else ''}be zero")
        require_finite(j, column)
        for i, entry in core.items():
            yield (i, j), column[i], entry, matrix.row_scale(i) * column_scale


def require_finite(j: int, column: dict[int, Stored]) -> None:
    for i, (real, imaginary) in column.items():
        if not (abs(real) < inf and abs(imaginary) < inf):
            raise Rejected(f"entry ({i}, {j}) is not finite")


@lru_cache(2**16)
def is_exactly(stored: Stored, entry: Number, scale: Number = 1) -> bool:
    """Whether `stored` is entry * sqrt(scale), with that root rational."""
    (a, b), (c, d), root = *(part.as_integer_ratio() for part in stored), rational_root(scale)
    return root is not None and bool(entry * root == canonical(4, [(0, a * d), (1, c * b)], b * d))


@lru_cache(2**16)
def is_close(stored: Stored, entry: Number, scale: Number, places: int) -> bool:
    """Whether `stored` is within a relative 2^-places of entry * sqrt(scale). Three roundings cost 1 each."""
    real, imaginary = map(Fraction, stored)
    bits = PRECISION + max(real.denominator, imaginary.denominator).bit_length()
    a, b = fixed(entry, scale, 1, bits)
    distance = modulus_above(a - fixed(real, 1, 1, bits)[0], b - fixed(imaginary, 1, 1, bits)[0]) + 3
    return distance << places <= modulus_above(a, b) - 2


def compare_gram(matrix: Matrix, columns: Iterable[dict[int, Stored]], bits: int) -> None:
    """Divided by the true norms, the exported columns must have nearly the true inner products."""
    units = [over_true_norm(matrix, j, column) for j, column in enumerate(columns)]
    truth, error = unit_gram(matrix, range(matrix.columns))
    # A column that passes has norm below 2, which at most doubles the effect of its rounding.
    allowed = 2 ** (UNIT_BITS - bits) - error - 2 * unit_error(matrix.rows)
    for i, (found, expected) in enumerate(zip(unit_products(units), truth, strict=True)):
        for j, ((a, b), (c, d)) in enumerate(zip(found, expected, strict=True), i):
            if (a - c) ** 2 + (b - d) ** 2 > allowed**2:
                raise Rejected(f"the inner product of columns {i} and {j} is off by over 2^-{bits}")


def over_true_norm(matrix: Matrix, j: int, column: dict[int, Stored]) -> Gaussians:
    norm, real, imaginary = matrix.squared_norm(j), [0] * matrix.rows, [0] * matrix.rows
    require(norm != 0 or not column, f"column {j} should be zero")
    require_finite(j, column)
    for i, stored in column.items():
        real[i], imaginary[i] = (
            rounded(fixed(Fraction(part), 1, norm, UNIT_BITS + 3)[0], 8) if part else 0 for part in stored
        )
    require(max(map(abs, real + imaginary)) < 2 << UNIT_BITS, f"column {j} is far too long")
    return real, imaginary


@replaceable
def unit_gram(matrix: Matrix, columns: Sequence[int]) -> tuple[Iterator[list[Gaussian]], int]:
    """The upper triangle of the Gram matrix of these columns, normalised, and a bound on each error."""
    norms = {j: matrix.squared_norm(j) or 1 for j in columns}
    rows = (
        [fixed(*matrix.near_product(i, j), norms[i] * norms[j], UNIT_BITS) for j in columns[k:]]
        for k, i in enumerate(columns)
    )
    return rows, 2


def unit_products(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    """The upper triangle of their Gram matrix, with 2^UNIT_BITS for 1 in it as in them."""
    one = 1 << UNIT_BITS
    return ([(rounded(a, one), rounded(b, one)) for a, b in row] for row in upper_products(columns))


def unit_error(length: int) -> int:
    """Of `unit_products`, for unit columns of this length whose entries are each within 1."""
    drift = ceiling_root(length)
    return (product_error(1 << UNIT_BITS, drift, drift) >> UNIT_BITS) + 2


# ==== kernel.root_sums. The sign of a sum of square roots.


def sign_of_roots(terms: list[tuple[int, Number]]) -> int:
    """The sign of the sum of c * sqrt(x) over the pairs (c, x), where no x is negative.

    It is found to be 0 if the roots with a rational ratio cancel. On any other sum of 0 this never returns.
    """
    if sign := certain_sign(terms, 64):
        return sign
    gathered: dict[Number, Rational] = {}
    for c, x in terms:
        if x != 0:
            like = ((y, ratio) for y in gathered if (ratio := root_ratio(x, y)))
            base, multiple = next(like, (x, 1))
            gathered[base] = gathered.get(base, 0) + c * multiple
    left = [(c, x) for x, c in gathered.items() if c != 0]
    return next(filter(None, (certain_sign(left, 64 << k) for k in count()))) if left else 0


def root_ratio(x: Number, y: Number) -> Rational:
    """sqrt(x / y) where that is plainly rational, and else None."""
    if is_rational(x) and is_rational(y):
        return rational_root(divide(x, y))
    return 1 if x == y else None


def certain_sign(terms: list[tuple[Rational, Number]], bits: int) -> int:
    """1 or -1 if so many binary places of each root decide the sign, and else 0."""
    intervals = [sorted(c * end for end in enclose_root(x, 1, bits)) for c, x in terms]
    return int(sum(low for low, _ in intervals) > 0) - int(sum(high for _, high in intervals) < 0)


# ==== kernel.npy. Reading a matrix or a vector from NumPy's .npy format.

NPY_HEADER = re.compile(
    rb"\{'descr': '<(i8|f[48]|c8|c16)', 'fortran_order': (True|False), "
    rb"'shape': \((\d{1,9}),( \d{1,9})?\), \} *\n"
)
NPY_TYPES = {b"i8": "<q", b"f4": "<f", b"f8": "<d", b"c8": "<ff", b"c16": "<dd"}
NPY_LENGTH_BYTES = {b"\x93NUMPY\x01\x00": 2, b"\x93NUMPY\x02\x00": 4, b"\x93NUMPY\x03\x00": 4}  # by version


def read_npy(path: str) -> Export:
    """A .npy file of little-endian int64, or of real or complex floats. A vector is taken as one column."""
    try:
        with open(path, "rb") as file:
            magic = file.read(8)
            well_formed(magic in NPY_LENGTH_BYTES, "alone, the checker reads only .npy exports")
            length = int.from_bytes(file.read(NPY_LENGTH_BYTES[magic]), "little")
            if length > 2**20 or not (header := NPY_HEADER.fullmatch(file.read(length))):
                raise Malformed("the .npy file is not a matrix of int64, or of real or complex floats")
            rows, columns, size, start = int(header[3]), int(header[4] or 1), int(header[1][1:]), file.tell()
            well_formed(
                file.seek(0, 2) - start == rows * columns * size, "the .npy file has the wrong length"
            )
            file.seek(start)
            data = file.read()
    except OSError as error:
        raise Malformed(f"cannot read {path}: {error.strerror}") from None
    down, across = (1, rows) if header[2] == b"True" else (columns, 1)
    read = struct.Struct(NPY_TYPES[header[1]]).unpack_from

    def column(j: int) -> dict[int, Stored]:
        values = (read(data, size * (i * down + j * across)) for i in range(rows))
        return {i: (*value, 0.0)[:2] for i, value in enumerate(values) if any(value)}

    return (rows, columns), map(column, range(columns)), header[1] in (b"f4", b"c8")


# ==== kernel.readings. Whether files hold the measurements y and the estimate x that a bound on an error is
# about.

SYMBOLS = {"measurements": "y", "estimate": "x"}  # by the key of the claim
ERROR_CLAIMS = ("recovery_error", "estimate_error")


def add_readings(check: Check, files: dict[str, Export]) -> None:
    """Make the comparison the last step of a check. One claim must be about all these files."""

    def compare() -> None:
        vectors = {key: row_by_row(file) for key, file in files.items()}

        def difference(claim: Claim) -> str:
            """Nothing for a claim that is about these vectors, or about none."""
            keys = files if claim.kind in ERROR_CLAIMS else ()
            found = (difference_at(key, vectors[key], *stored_vector(check, claim, key)) for key in keys)
            return next(filter(None, found), "")

        differences = [difference(claim) for claim in check.claims if claim.kind in ERROR_CLAIMS]
        require(differences, "no claim is about measurements or an estimate")
        restrict(check, "of other data, not of the files", difference)
        require(not all(differences), differences[-1])
        for key in files:
            is_rounded = key == "estimate" and "estimate_error" in check.facts.claimed
            nearness = "as its line allows" if is_rounded else "to the nearest floats"
            check.proved.append(Proved(f"the file of the {key} holds {SYMBOLS[key]}, {nearness}"))

    check.steps.append((f"the {' and the '.join(files)}", compare))


def row_by_row(file: Export) -> list[Stored]:
    (rows, _), columns = file[0], list(file[1])
    for j, column in enumerate(columns):
        require_finite(j, column)
    return [column.get(i, (0, 0)) for i in range(rows) for column in columns]


def stored_vector(check: Check, claim: Claim, key: str) -> tuple[list[Any], Callable[[Stored, Any], bool]]:
    """Its entries, and the test that the file's must pass."""
    fields = claim.fields
    if key == "measurements":
        return fields[key], is_nearest
    if claim.kind == "recovery_error":
        return [fields[key].get(j, 0) for j in range(check.facts.matrix.columns)], is_nearest
    parts = zip(fields["real"], fields["imaginary"] or repeat(0), strict=False)
    return list(parts), partial(is_within_unit, fields["unit"])


def difference_at(
    key: str, given: list[Stored], stored: list[Any], agree: Callable[[Stored, Any], bool]
) -> str:
    """Where they differ, or nothing."""
    if len(given) != len(stored):
        return f"the file has {len(given)} entries, and the claim's {SYMBOLS[key]} has {len(stored)}"
    for k, (found, entry) in enumerate(zip(given, stored, strict=True)):
        if not agree(found, entry):
            return f"entry {k} of the file, counted from 0, is not that of the claim's {SYMBOLS[key]}"
    return ""


def is_within_unit(unit: Rational, given: Stored, multiples: tuple[int, int]) -> bool:
    """Whether each part a / b is within one unit, p / q, of its multiple of that."""
    (p, q), ratios = unit.as_integer_ratio(), (x.as_integer_ratio() for x in given)
    return all(abs(a * q - k * p * b) <= p * b for (a, b), k in zip(ratios, multiples, strict=True))


def is_nearest(given: Stored, entry: Number) -> bool:
    """Whether each part is the entry's, or is a float with no other that is nearer to it."""
    if is_exactly(given, entry):
        return True
    parts = real_part(entry), real_part(entry * root(4, 3))
    return all(rounds_to(x, part) for x, part in zip(given, parts, strict=True))


def rounds_to(x: float, value: Number) -> bool:
    """Whether the value lies between the points that are halfway from x to the floats on each side."""
    below, above = (Fraction(x) + Fraction(nextafter(x, end)) for end in (-float_info.max, float_info.max))
    return bool(below <= 2 * value <= above)


# ==== kinds.algebraic. The kind "algebraic": a matrix of any algebraic numbers (L45).


class AlgebraicEntries(Matrix):
    """The matrix that has values[table[i][j]] at (i, j)."""

    description = "matrix, given by its algebraic entries"
    lemmas = ("L45",)

    def __init__(self, values: list[Number], table: list[list[int]]) -> None:
        self.values, self.table, self.rows, self.columns = values, table, len(table), len(table[0])
        well_formed(all(len(row) == self.columns for row in table), "the rows differ in length")
        well_formed(max(map(max, table)) < len(values), "the table names a value that is not listed")

    def entry(self, i: int, j: int) -> Number:
        return self.values[self.table[i][j]]

    def core(self, j: int) -> Vector:
        return non_zeros((i, self.entry(i, j)) for i in range(self.rows))

    def equations(self) -> Matrix:
        return Embedded(self.rows, self.columns, self.entry)


MATRICES["algebraic"] = Rule(
    AlgebraicEntries, {"values": list_of(exact_entry), "table": list_of(list_of(NATURAL))}
)


# ==== kinds.design. A row for each block, and at each point the columns of a Hadamard matrix.

MAX_POINTS = 70_000
MAX_HADAMARD = 2048


class Butson:
    """A square matrix whose entry (i, j) is zeta_root_order^exponents[i][j]."""

    def __init__(self, root_order: int, exponents: list[list[int]]) -> None:
        self.root_order, self.exponents, self.order = root_order, exponents, len(exponents)
        well_formed(self.order <= MAX_HADAMARD, f"a Hadamard matrix has order above {MAX_HADAMARD}")
        well_formed(all(len(row) == self.order for row in exponents), "a Hadamard matrix is not square")
        well_formed(max(map(max, exponents)) < root_order, "an exponent is not below its root_order")
        self.is_fourier = root_order == self.order and all(
            row == [i * j % root_order for j in range(root_order)] for i, row in enumerate(exponents)
        )

    @replaceable
    def require_orthogonal_rows(self) -> None:
        for (i, first), (k, second) in combinations(enumerate(self.exponents), 2):
            product = canonical(self.root_order, [(e - f, 1) for e, f in zip(first, second, strict=True)])
            require(product == 0, f"rows {i} and {k} of a Hadamard matrix are not orthogonal")


@dataclass
class Point:
    hadamard: int  # its position in the list of them
    rows: list[int]  # the row of that matrix for each block through the point, in order
    columns: int  # how many of its first columns are kept
    scale_squared: Rational


BUTSON = record(Butson, root_order=integer_in(1, MAX_ROOT_ORDER), exponents=list_of(list_of(NATURAL)))
POINT = record(
    Point, hadamard=NATURAL, rows=list_of(NATURAL), columns=POSITIVE, scale_squared=positive_rational
)


class Design(Matrix):
    """BO Constructions 7 and 19, or their real form."""

    def __init__(
        self,
        blocks: list[list[int]],
        hadamards: list[Butson],
        points: list[Point],
        row_scales_squared: list[Rational],
        real_form: bool,
    ) -> None:
        self.blocks, self.points, self.real_form = blocks, points, real_form
        self.row_scales = row_scales_squared
        v = len(points)
        well_formed(v <= MAX_POINTS, f"there are more than {MAX_POINTS} points")
        well_formed(len(self.row_scales) == len(blocks), "there must be one scale for each block")
        well_formed(max(map(max, blocks)) < v, "a block names a point that is not listed")
        well_formed(max(p.hadamard for p in points) < len(hadamards), "a Hadamard matrix is not listed")
        self.matrices = [hadamards[p.hadamard] for p in points]
        for x, (p, h) in enumerate(zip(points, self.matrices, strict=True)):
            well_formed(
                max(*p.rows, p.columns - 1) < h.order, f"point {x} reaches outside its Hadamard matrix"
            )
        self.through: list[list[int]] = [[] for _ in points]  # the blocks through each point
        for b, block in enumerate(blocks):
            for x in block:
                self.through[x].append(b)
        self.starts = list(accumulate((p.columns for p in points), initial=0))  # each point's first column
        self.copies = 2 if real_form else 1
        self.rows, self.columns = self.copies * len(blocks), self.copies * self.starts[-1]
        # `verify` shows that no pair is in two blocks, so this says that each is in one.
        self.is_pbd = sum(len(block) * (len(block) - 1) for block in blocks) == v * (v - 1)
        self.description = (
            f"{'real form of a ' * real_form}design frame on a {'PBD' if self.is_pbd else 'packing'} "
            f"with {v} points and {len(blocks)} blocks"
        )

    def verify(self) -> None:
        for b, block in enumerate(self.blocks):
            require(len(set(block)) == len(block), f"a point is twice in block {b}")
        self.require_packing()
        for h in dict.fromkeys(self.matrices):
            h.require_orthogonal_rows()
        for x, (p, h) in enumerate(zip(self.points, self.matrices, strict=True)):
            r = len(self.through[x])
            require(len(p.rows) == len(set(p.rows)) == r, f"point {x} needs {r} distinct Hadamard rows")
            require(h.order in (r, r + 1), f"point {x} needs a Hadamard matrix of order {r} or {r + 1}")
        for b, block in enumerate(self.blocks):
            is_spanned = any(self.points[x].columns >= len(self.through[x]) for x in block)
            require(is_spanned, f"every point of block {b} has fewer columns than blocks")

    @replaceable
    def require_packing(self) -> None:
        for x, blocks in enumerate(self.through):
            others = [y for b in blocks for y in self.blocks[b] if y != x]
            require(len(set(others)) == len(others), f"a pair with the point {x} is in two blocks")

    def point_of(self, j: int) -> int:
        return bisect_right(self.starts, j // self.copies) - 1

    def core(self, j: int) -> Vector:
        x = self.point_of(j)
        h, local = self.matrices[x], j // self.copies - self.starts[x]
        placed = zip(self.through[x], self.points[x].rows, strict=True)
        column = {b: root(h.root_order, h.exponents[row][local]) for b, row in placed}
        if not self.real_form:
            return column
        # Each entry a + ib becomes [[a, b], [-b, a]].
        return non_zeros(
            (2 * b + s, real_part(z * root(4, s - j % 2))) for b, z in column.items() for s in (0, 1)
        )

    def row_scale(self, i: int) -> Rational:
        return self.row_scales[i // self.copies]

    def column_scale(self, j: int) -> Rational:
        return self.points[self.point_of(j)].scale_squared

    def spare_row_counts(self) -> set[int]:
        """How many Hadamard rows a point leaves unused: {0} in Construction 7, {1} in Construction 19."""
        return {h.order - len(p.rows) for p, h in zip(self.points, self.matrices, strict=True)}


DESIGN_KEYS = {
    "blocks": list_of(list_of(NATURAL)),
    "hadamards": list_of(BUTSON),
    "points": list_of(POINT),
    "row_scales_squared": list_of(positive_rational),
    "real_form": boolean,
}
MATRICES["design"] = Rule(Design, DESIGN_KEYS)


# ==== kinds.algebraic_design. The kind "algebraic_design": a design frame with any complex Hadamard matrices
# (L47).


def design_matrix(value: Any) -> Design:
    untagged("kind", ["design"], value)
    return cast(Design, parse_matrix(value))


class AlgebraicDesign(Matrix):
    """A design frame, with hadamards[choice[x]] in place of the Hadamard matrix of each point x."""

    lemmas = ("L45", "L47")

    def __init__(self, matrix: Design, hadamards: list[list[list[Number]]], choice: list[int]) -> None:
        self.outline, self.hadamards, self.rows, self.columns = matrix, hadamards, matrix.rows, matrix.columns
        self.description = f"{matrix.description}, with algebraic Hadamard matrices"
        well_formed(len(choice) == len(matrix.points), "there must be one choice for each point")
        well_formed(max(choice) < len(hadamards), "a Hadamard matrix is not listed")
        well_formed(
            all(len(row) == len(h) for h in hadamards for row in h), "a Hadamard matrix is not square"
        )
        self.matrices = [hadamards[k] for k in choice]
        for h, replaced, point in zip(self.matrices, matrix.matrices, matrix.points, strict=True):
            well_formed(len(h) == replaced.order == point.columns, "a point must keep its order and columns")
        is_plain = not matrix.real_form and len(set(matrix.row_scales)) == 1
        well_formed(is_plain, "this needs equal row scales, and no real form")

    def verify(self) -> None:
        self.outline.verify()
        for h in self.hadamards:
            require(all(abs2(x) == 1 for x in chain(*h)), "an entry of a Hadamard matrix is not unimodular")
            for first, second in combinations(h, 2):
                product = sum(x * y.conjugate() for x, y in zip(first, second, strict=True))
                require(product == 0, "two rows of a Hadamard matrix are not orthogonal")

    def core(self, j: int) -> Vector:
        x = self.outline.point_of(j)
        placed = zip(self.outline.through[x], self.outline.points[x].rows, strict=True)
        return {b: self.matrices[x][row][j - self.outline.starts[x]] for b, row in placed}

    def row_scale(self, i: int) -> Number:
        return self.outline.row_scale(i)

    def column_scale(self, j: int) -> Number:
        return self.outline.column_scale(j)


ALGEBRAIC_DESIGN_KEYS = {
    "matrix": design_matrix,
    "hadamards": list_of(list_of(list_of(exact_entry))),
    "choice": list_of(NATURAL),
}
MATRICES["algebraic_design"] = Rule(AlgebraicDesign, ALGEBRAIC_DESIGN_KEYS)


# ==== kinds.entries. The kind "entries".


class Entries(Matrix):
    """A matrix whose core is given entry by entry."""

    description = "matrix, given by its entries"

    def __init__(
        self, rows: list[list[Number]], row_scales_squared: list[Number], column_scales_squared: list[Number]
    ) -> None:
        self.entries, self.row_scales, self.column_scales = rows, row_scales_squared, column_scales_squared
        self.rows, self.columns = len(self.row_scales), len(self.column_scales)
        well_formed(len(rows) == self.rows, "there must be one scale for each row")
        well_formed(all(len(row) == self.columns for row in rows), "each row needs one entry for each scale")
        self.order = common_order(chain.from_iterable(rows))
        well_formed(
            self.order <= MAX_ROOT_ORDER, f"roots of unity of order above {MAX_ROOT_ORDER} are needed"
        )

    def core(self, j: int) -> Vector:
        return non_zeros(enumerate(row[j] for row in self.entries))

    def row_scale(self, i: int) -> Number:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Number:
        return self.column_scales[j]


ENTRIES_KEYS = {
    "rows": list_of(list_of(number)),
    "row_scales_squared": list_of(positive_rational),
    "column_scales_squared": list_of(positive_rational),
}
MATRICES["entries"] = Rule(Entries, ENTRIES_KEYS)


# ==== kinds.harmonic. The kinds "harmonic" and "harmonic_real_form": rows of the character table of a finite
# abelian group.

MAX_GROUP_ORDER = 2**25
MAX_HARMONIC_ENTRIES, MAX_FOURTH_ROOT_ENTRIES = 2**30, 2**40
MODULI, FREQUENCIES = list_of(integer_in(2, MAX_ROOT_ORDER)), list_of(list_of(NATURAL))


@lru_cache(2**16)
def turned_real_part(order: int, e: int, turns: int) -> Number:
    """The real part of (1 + i) * i^turns * zeta_order^e, which is half its sum with its conjugate."""
    exponents = [4 * e + turns * order, 4 * e + (turns + 1) * order]  # of zeta_(4 order)
    return canonical(4 * order, [(sign * each, 1) for each in exponents for sign in (1, -1)], 2)


class Harmonic(Matrix):
    """A row for each frequency, on the first `columns` elements of a product of cyclic groups."""

    def __init__(
        self,
        moduli: list[int],
        frequencies: list[list[int]],
        columns: int,
        scale_squared: Rational,
        hartley: bool,
    ) -> None:
        well_formed(len(moduli) <= 25 and prod(moduli) <= MAX_GROUP_ORDER, "the group is too large")
        self.moduli, self.frequencies, self.scale, self.hartley = moduli, frequencies, scale_squared, hartley
        self.rows, self.columns, self.order = len(frequencies), columns, lcm(*moduli)
        self.places = list(accumulate(moduli, mul, initial=1))  # of each digit, and then the group's order
        self.layer = self.places[-2]  # so many elements share their last digit
        well_formed(
            self.order <= MAX_ROOT_ORDER, f"roots of unity of order above {MAX_ROOT_ORDER} are needed"
        )
        well_formed(self.layer < columns <= self.places[-1], "columns must reach into the last cyclic factor")
        most = MAX_FOURTH_ROOT_ENTRIES if self.order in (2, 4) else MAX_HARMONIC_ENTRIES
        well_formed(self.rows * columns <= most, "the harmonic frame is too large")
        for f in frequencies:
            is_inside = len(f) == len(moduli) and all(a < m for a, m in zip(f, moduli, strict=True))
            well_formed(is_inside, "a frequency is not in the group")
        self.description = f"harmonic frame on the group {' x '.join(f'Z{m}' for m in moduli)}"

    def verify(self) -> None:
        rows = set(map(tuple, self.frequencies))
        require(len(rows) == self.rows, "a frequency is repeated")
        crowd = max(Counter(f[:-1] for f in rows).values())
        require(crowd <= self.columns // self.layer, "too many frequencies differ in their last part alone")
        if self.hartley:
            negated = {tuple(-a % m for a, m in zip(f, self.moduli, strict=True)) for f in rows}
            require(negated == rows, "the Hartley form needs frequencies that are closed under negation")

    def digits(self, g: int) -> list[int]:
        """The group element of column g."""
        return [g // place % m for place, m in zip(self.places, self.moduli, strict=False)]

    @replaceable
    def exponents(self, g: int) -> list[int]:
        """Of zeta_order, in each row of column g."""
        steps = [digit * (self.order // m) for digit, m in zip(self.digits(g), self.moduli, strict=True)]
        return [sum(map(mul, f, steps)) % self.order for f in self.frequencies]

    def core(self, j: int) -> Vector:
        if self.hartley:  # cos + sin is the real part of (1 - i) times the root, and 1 - i is (1 + i) / i
            return non_zeros(enumerate(turned_real_part(self.order, e, -1) for e in self.exponents(j)))
        return {i: root(self.order, e) for i, e in enumerate(self.exponents(j))}

    def column_scale(self, j: int) -> Rational:
        return self.scale


class HarmonicRealForm(Matrix):
    """The real form of (1 + i) times a harmonic frame, less its last column if `columns` is odd."""

    def __init__(
        self, moduli: list[int], frequencies: list[list[int]], columns: int, scale_squared: Rational
    ) -> None:
        self.rows, self.columns, self.scale = 2 * len(frequencies), columns, scale_squared
        self.paired = Harmonic(moduli, frequencies, columns // 2, scale_squared, hartley=False)
        self.complex = Harmonic(moduli, frequencies, (columns + 1) // 2, scale_squared, hartley=False)
        self.description = f"real form of a {self.complex.description}"

    def verify(self) -> None:
        self.paired.verify()
        self.complex.verify()

    def core(self, j: int) -> Vector:
        """Entry (2f + s, 2g + t) is Re((1 + i) z i^(s - t)), for the complex entry z at (f, g)."""
        order, (g, t) = self.complex.order, divmod(j, 2)
        parts = (turned_real_part(order, e, s - t) for e in self.complex.exponents(g) for s in (0, 1))
        return non_zeros(enumerate(parts))

    def column_scale(self, j: int) -> Rational:
        return self.scale


HARMONIC_KEYS = {
    "moduli": MODULI,
    "frequencies": FREQUENCIES,
    "columns": POSITIVE,
    "scale_squared": positive_rational,
    "hartley": boolean,
}
MATRICES["harmonic"] = Rule(Harmonic, HARMONIC_KEYS)


HARMONIC_REAL_FORM_KEYS = {
    "moduli": MODULI,
    "frequencies": FREQUENCIES,
    "columns": POSITIVE,
    "scale_squared": positive_rational,
}
MATRICES["harmonic_real_form"] = Rule(HarmonicRealForm, HARMONIC_REAL_FORM_KEYS)


# ==== kinds.sparse. The kind "sparse".

SparseVector: TypeAlias = "list[tuple[int, int, int]]"  # each entry's place, real part and imaginary part


class Sparse(Matrix):
    """A wide or square core of Gaussian integers, given by the non-zero entries of each column."""

    description = "matrix, given by its non-zero entries"

    def __init__(
        self,
        supports: list[list[int]],
        real: list[list[int]],
        imaginary: list[list[int]] | None,
        row_scales_squared: list[Rational],
        column_scales_squared: list[Rational],
    ) -> None:
        self.row_scales, self.column_scales = row_scales_squared, column_scales_squared
        self.rows, self.columns = len(self.row_scales), len(self.column_scales)
        is_wide = max(self.rows, 2) <= self.columns == len(supports)
        well_formed(is_wide, "it must be wide or square, with a scale for each column")
        sizes = list(map(len, supports))
        imaginary = [[0] * size for size in sizes] if imaginary is None else imaginary
        is_listed = sizes == list(map(len, real)) == list(map(len, imaginary))
        well_formed(is_listed, "each listed row needs one entry")
        self.by_column: list[SparseVector] = [
            list(zip(*lists, strict=True)) for lists in zip(supports, real, imaginary, strict=True)
        ]
        self.by_row: list[SparseVector] = [[] for _ in range(self.rows)]
        for j, column in enumerate(self.by_column):
            well_formed(len(set(supports[j])) == len(column), f"column {j} lists a row twice")
            for i, a, b in column:
                well_formed(i < self.rows and (a or b), "an entry is outside the matrix, or is 0")
                self.by_row[i].append((j, a, b))

    def core(self, j: int) -> Vector:
        return {i: canonical(4, [(0, a), (1, b)]) if b else a for i, a, b in self.by_column[j]}

    def row_scale(self, i: int) -> Rational:
        return self.row_scales[i]

    def column_scale(self, j: int) -> Rational:
        return self.column_scales[j]


SPARSE_KEYS = {
    "supports": list_of(list_of(NATURAL, may_be_empty=True)),
    "real": list_of(list_of(INTEGER, may_be_empty=True)),
    "imaginary": optional(list_of(list_of(INTEGER, may_be_empty=True))),
    "row_scales_squared": list_of(positive_rational),
    "column_scales_squared": list_of(positive_rational),
}
MATRICES["sparse"] = Rule(Sparse, SPARSE_KEYS)


# ==== kinds.known_by_gram. Frames of full row rank that are known by their Gram matrix G = A* A, and so have
# no entries (L41).

MAX_GRAM_COLUMNS = 2048


class KnownByGram(Matrix):
    """A kind gives `entry`, in place of a core and its scales."""

    has_entries = False
    rounding = "2^-49 of each inner product, over the two norms"  # L43 shows that this does no more harm

    def entry(self, i: int, j: int) -> Number:
        """Of G."""
        raise NotImplementedError

    def product(self, i: int, j: int) -> tuple[Number, Number]:
        return self.entry(i, j), 1

    def squared_norm(self, j: int) -> Number:
        return self.entry(j, j)

    @replaceable
    def frame_bound(self) -> Number:
        """The n eigenvalues of A A* are equal just when their squares sum to the trace squared over n."""
        span = range(self.columns)
        trace = sum(self.squared_norm(j) for j in span)
        squares = sum(self.squared_product(i, j) for i in span for j in span)
        return trace * Fraction(1, self.rows) if self.rows * squares == trace * trace else None

    @replaceable
    def rank(self) -> int:
        return semidefinite_rank(self, range(self.columns))

    def equations(self) -> Matrix:
        """G has the null space of A."""
        return Embedded(self.columns, self.columns, self.entry)


@replaceable
def semidefinite_rank(frame: KnownByGram, columns: Sequence[int]) -> int:
    """The rank of G on these columns, where it must be positive semidefinite. By Schur complements."""
    upper, rank = [[frame.entry(i, j) for j in columns[k:]] for k, i in enumerate(columns)], 0
    while upper:
        (pivot, *edge), *upper = upper
        if pivot <= 0:
            require(pivot == 0 and not any(edge), "the Gram matrix is not positive semidefinite")
            continue
        rank, minus_inverse = rank + 1, divide(-1, pivot)
        for k, x in enumerate(edge):
            factor = x.conjugate() * minus_inverse
            upper[k] = [y + factor * z for y, z in zip(upper[k], edge[k:], strict=True)]
    return rank


# ==== kinds.gram. The kind "gram" (L41).

MAX_RADICANDS = 30


class Gram(KnownByGram):
    """The frame whose Gram matrix has values[table[i][j]] at (i, j).

    A value is the sum of each of its numbers, times the roots of the radicands whose bits its mask has.
    """

    description = "frame, given by its Gram matrix"
    lemmas = ("L41", "L45")

    def __init__(
        self, rank: int, radicands: list[Number], values: list[dict[int, Number]], table: list[list[int]]
    ) -> None:
        self.radicands, self.by_mask, self.table = radicands, values, table
        self.rows, self.columns = rank, len(table)
        well_formed(self.columns <= MAX_GRAM_COLUMNS, f"a Gram matrix has over {MAX_GRAM_COLUMNS} columns")
        well_formed(all(len(row) == self.columns for row in table), "a Gram matrix is not square")
        well_formed(max(map(max, table)) < len(values), "the table names a value that is not listed")
        well_formed(len(radicands) <= MAX_RADICANDS, f"there are more than {MAX_RADICANDS} radicands")
        last_mask = max(chain.from_iterable(values), default=0)
        well_formed(last_mask < 2 ** len(radicands), "a value names a radicand that is not listed")

    @cached_property
    def values(self) -> list[Number]:
        def term(mask: int, c: Number) -> Number:
            return prod((positive_root(r) for k, r in enumerate(self.radicands) if mask >> k & 1), start=c)

        return [sum(term(mask, c) for mask, c in value.items()) for value in self.by_mask]

    def entry(self, i: int, j: int) -> Number:
        return self.values[self.table[i][j]]

    def equations(self) -> Matrix:
        """Here the radicands of a mask are multiplied first, as only their product need be rational."""

        def term(mask: int, c: Number) -> Number:
            return c * positive_root(prod(r for k, r in enumerate(self.radicands) if mask >> k & 1))

        value = cache(lambda k: sum(term(mask, c) for mask, c in self.by_mask[k].items()))
        return Embedded(self.columns, self.columns, lambda i, j: value(self.table[i][j]))

    def verify(self) -> None:
        for r in self.radicands:
            require(r == r.conjugate() and r > 0, "a radicand is not positive")
        transposed = zip(*self.table, strict=True)
        for k, mirrored in set(zip(chain(*self.table), chain(*transposed), strict=True)):
            require(self.values[k] == self.values[mirrored].conjugate(), "the Gram matrix is not Hermitian")
        trace = sum(self.entry(j, j) for j in range(self.columns))
        require(trace > 0, "the trace of the Gram matrix is not positive")
        rank = semidefinite_rank(self, range(self.columns))
        require(rank == self.rows, f"the Gram matrix has rank {rank}")

    def rank(self) -> int:
        """`verify` has derived it."""
        return self.rows


def gram_value(value: Any) -> Any:
    return indexed(number)(value) if isinstance(value, list) else {0: exact_entry(value)}


GRAM_KEYS = {
    "rank": POSITIVE,
    "radicands": list_of(number, may_be_empty=True),
    "values": list_of(gram_value),
    "table": list_of(list_of(NATURAL)),
}
MATRICES["gram"] = Rule(Gram, GRAM_KEYS)


# ==== kinds.naimark. The kind "naimark": the complement of a tight frame, cut and padded (L42).

MAX_DROPPED = 48


def complemented_matrix(value: Any) -> Matrix:
    is_wrapper = isinstance(value, dict) and value.get("kind") in ("naimark", "scaled")
    well_formed(not is_wrapper, "a naimark or scaled matrix cannot stand within another")
    matrix = parse_matrix(value)
    well_formed(matrix.has_entries or isinstance(matrix, KnownByGram), "this kind has its own complement")
    return matrix


class Naimark(KnownByGram):
    """Column j is signs[j] times column sources[j] of the unit-norm complement of a tight frame.

    A source past the columns of that frame stands for a unit vector in a dimension of its own.
    """

    def __init__(self, matrix: Matrix, columns: list[int], signs: list[int]) -> None:
        self.inner, self.sources, self.signs = matrix, columns, signs
        self.kept = sorted(source for source in columns if source < matrix.columns)
        self.added = len(columns) - len(self.kept)
        self.height = matrix.columns - matrix.rows  # of the complement itself
        self.rows, self.columns = self.height + self.added, len(columns)
        well_formed(self.height > 0, "a complement needs more columns than rows")
        widest = max(self.columns, matrix.columns)
        well_formed(widest <= MAX_GRAM_COLUMNS, f"there are over {MAX_GRAM_COLUMNS} columns")
        well_formed(
            len(set(columns)) == len(columns) == len(signs), "each column is named once, and has a sign"
        )
        well_formed(all(signs), "a sign is 1 or -1")
        self.ratio = Fraction(matrix.rows, self.height)  # of its overlaps to those of the frame
        self.lemmas = ("L41", "L42", "L45")
        self.description = f"Naimark complement of a {matrix.description}"

    def verify(self) -> None:
        self.inner.verify()
        least, greatest = self.inner.norm_range()
        is_tight = self.inner.frame_bound() is not None
        require(is_tight and least == greatest, "this needs a tight frame with equal norms")
        if dropped := sorted(set(range(self.inner.columns)) - set(self.kept)):
            require(len(dropped) <= min(MAX_DROPPED, self.height - 1), "too many columns are left out")
            require(
                self.inner_rank(dropped) == len(dropped), "the columns that are left out are not independent"
            )
            self.require_extremes()

    def inner_rank(self, columns: list[int]) -> int:
        if isinstance(self.inner, KnownByGram):
            return semidefinite_rank(self.inner, columns)
        return rank_of([self.inner.core(j) for j in columns], self.inner.rows)

    def require_extremes(self) -> None:
        """Unless they are equal, the first column that is kept attains the least and the greatest overlap."""
        low, high = self.inner_overlaps
        unseen = [low, high] if low < high else []
        for j in self.kept[1:]:
            if not unseen:
                return
            overlap = self.inner.squared_product(self.kept[0], j) * self.inverse_norm * self.inverse_norm
            unseen = [extreme for extreme in unseen if not extreme.equals(overlap)]
        require(not unseen, "the first column that is kept misses the least or the greatest overlap")

    @cached_property
    def inner_overlaps(self) -> tuple[Ratio, Ratio]:
        return self.inner.overlap_range()

    @cached_property
    def inverse_norm(self) -> Number:
        """1 over the squared norm of each inner column."""
        return divide(1, self.inner.squared_norm(0))

    def entry(self, i: int, j: int) -> Number:
        if i == j or max(self.sources[i], self.sources[j]) >= self.inner.columns:
            return int(i == j)
        factor = -self.ratio * self.signs[i] * self.signs[j] * self.inverse_norm
        of_cores, scales = self.inner.product(self.sources[i], self.sources[j])
        return of_cores * factor * positive_root(scales)


NAIMARK_KEYS = {
    "matrix": complemented_matrix,
    "columns": list_of(NATURAL),
    "signs": list_of(integer_in(-1, 1)),
}
MATRICES["naimark"] = Rule(Naimark, NAIMARK_KEYS)


# ==== kinds.scaled. The kind "scaled": entries whose columns have irrational scales (L44).


def scaled_matrix(value: Any) -> Entries:
    is_entries = isinstance(value, dict) and value.get("kind") == "entries"
    well_formed(is_entries, "only a matrix given by its entries may be scaled")
    return cast(Entries, parse_matrix(value))


class Scaled(Matrix):
    """A matrix given by its entries, with each column times the root of a positive number."""

    description = "matrix, given by its entries and irrational scales"

    def __init__(self, matrix: Entries, factors_squared: list[Number]) -> None:
        well_formed(len(factors_squared) == matrix.columns, "there must be one factor for each column")
        self.inner, self.factors = matrix, factors_squared
        self.rows, self.columns = matrix.rows, matrix.columns

    def verify(self) -> None:
        for factor in set(self.factors):
            require(factor == factor.conjugate() and factor > 0, "a factor is not positive")

    def core(self, j: int) -> Vector:
        return self.inner.core(j)

    def row_scale(self, i: int) -> Number:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Number:
        return self.inner.column_scale(j) * self.factors[j]

    def equations(self) -> Matrix:
        require(len(set(self.factors)) == 1, "this needs the same factor on every column")
        return self.inner


SCALED_KEYS = {"matrix": scaled_matrix, "factors_squared": list_of(number)}
MATRICES["scaled"] = Rule(Scaled, SCALED_KEYS)


# ==== kinds.shuffled. The kind "shuffled": a matrix whose columns are reordered and signed by a seed (L19).

negative = lru_cache(2**16)(neg)


def shuffled_matrix(value: Any) -> Matrix:
    untagged("kind", ["design", "harmonic", "harmonic_real_form"], value)
    return parse_matrix(value)


class Shuffled(Matrix):
    def __init__(self, seed: int, matrix: Matrix) -> None:
        self.seed, self.inner, self.rows, self.columns = seed, matrix, matrix.rows, matrix.columns
        self.description = f"{matrix.description}, shuffled with seed {seed}"

    def verify(self) -> None:
        self.inner.verify()

    def unshuffled(self) -> Matrix:
        return self.inner

    @cached_property
    def stream(self) -> bytes:
        return hashlib.shake_256(b"exactcs shuffle %d" % self.seed).digest(8 * self.columns)

    def word(self, k: int) -> int:
        return int.from_bytes(self.stream[8 * k : 8 * k + 8], "little")

    @cached_property
    def sources(self) -> Sequence[int]:
        return self.by_word()

    @replaceable
    def by_word(self) -> Sequence[int]:
        """The inner columns in the order of their words. Those with equal words stay in their own order."""
        return sorted(range(self.columns), key=self.word)

    def core(self, j: int) -> Vector:
        column = self.inner.core(source := self.sources[j])
        return {i: negative(entry) for i, entry in column.items()} if self.word(source) % 2 else column

    def row_scale(self, i: int) -> Rational:
        return self.inner.row_scale(i)

    def column_scale(self, j: int) -> Rational:
        return self.inner.column_scale(self.sources[j])


SHUFFLED_KEYS = {"seed": integer_in(0, 2**64 - 1), "matrix": shuffled_matrix}
MATRICES["shuffled"] = Rule(Shuffled, SHUFFLED_KEYS)


# ==== kinds.probe. The kind "probe": rows of signs, from a hash of the seed and the shape.


class Probe(Matrix):
    def __init__(self, rows: int, columns: int, seed: int) -> None:
        self.rows, self.columns, self.seed = rows, columns, seed
        self.description = f"probe of random signs, with seed {seed}"

    def row_bytes(self, i: int) -> bytes:
        """Bit j, from the lowest of the first byte, is set where entry j is -1."""
        label = b"exactcs probe %d %d %d %d" % (self.rows, self.columns, self.seed, i)
        return hashlib.shake_256(label).digest((self.columns + 7) // 8)

    @cached_property
    def all_rows(self) -> list[bytes]:
        return list(map(self.row_bytes, range(self.rows)))

    def core(self, j: int) -> Vector:
        return {i: -1 if row[j // 8] >> j % 8 & 1 else 1 for i, row in enumerate(self.all_rows)}


PROBE_KEYS = {
    "rows": integer_in(1, 2**16),
    "columns": integer_in(1, 2**24),
    "seed": integer_in(0, 2**128 - 1),
}
MATRICES["probe"] = Rule(Probe, PROBE_KEYS)


# ==== kinds.existing_etf. Equiangular tight frames that are only proved to exist (L70).


class ExistingEtf(Matrix):
    """An ETF with unit columns, or its Naimark complement. A kind's `verify` proves that there is one.

    No inner product is known exactly, so only what holds of every ETF of this shape can be proved.
    """

    has_entries = False
    rounding = "2^-49 of each inner product, over the two norms"  # as in L43

    def __init__(self, rows: int, columns: int, complement: bool, lemma: str) -> None:
        self.lemmas = ("L70", lemma, "L42") if complement else ("L70", lemma)
        self.rows, self.columns = columns - rows if complement else rows, columns
        self.factor = Fraction(-rows, columns - rows) if complement else 1  # on the inner products (L42)

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        """For i < j, a (c, r) with c * sqrt(r) within 2^-80 of the inner product, before any complement."""
        raise NotImplementedError

    def near_product(self, i: int, j: int) -> tuple[Number, Number]:
        if i == j:
            return 1, 1
        c, r = self.near_overlap(i, j)
        return c * self.factor, r

    def squared_norm(self, j: int) -> Number:
        return 1

    def overlap_range(self) -> tuple[Ratio, Ratio]:
        welch = Ratio(self.columns - self.rows, self.rows * (self.columns - 1))
        return welch, welch

    def frame_bound(self) -> Number:
        return Fraction(self.columns, self.rows)

    def rank(self) -> int:
        return self.rows

    def unknown(self, *_: int, **__: int) -> NoReturn:
        raise Rejected("this needs exact entries or inner products, and the frame is only proved to exist")

    core = product = equations = unknown


# ==== kinds.circulant_etf. The kind "circulant_etf": a d x 2d ETF near two sequences of phases (L71).

MAX_CIRCULANT_ORDER = 1024
PHASE_ONE = 2**112  # the D of a phase, and the unit of the rounded sequences
SLOPE_ONE = 2**20  # the unit of the rounded Jacobian


class CirculantEtf(ExistingEtf):
    """Its Gram matrix is I + [[A, B], [B*, -A]] / sqrt(2d - 1), for the circulants of a and b.

    The true sequences have autocorrelations that sum to 0, and are within 2^-87 of those given.
    """

    description = "ETF, proved to exist near two circulants (L70, L71)"

    def __init__(self, a: list[int], b: list[int], complement: bool) -> None:
        self.order = d = len(b)
        well_formed(3 <= d <= MAX_CIRCULANT_ORDER, f"b must have 3 to {MAX_CIRCULANT_ORDER} phases")
        well_formed(len(a) == (d - 1) // 2, "a must have a phase for each j with 0 < 2j < d")
        super().__init__(d, 2 * d, complement, "L71")
        self.a = [(0, 0), *map(on_circle, [*a, *[0] * (d % 2 == 0), *(-p for p in reversed(a))])]
        self.b = list(map(on_circle, b))

    def verify(self) -> None:
        """L71 with epsilon = 2^-90 and s = 1/4."""
        values, jacobian = zip(*self.equations_and_slopes(), strict=True)
        residual = isqrt(sum(x * x for x in values)) + 1  # over PHASE_ONE^2, before the rounding of z
        require(residual <= PHASE_ONE**2 >> 91, "the autocorrelations are too far from 0")
        vectors = [(row, [0] * len(row)) for row in jacobian]
        gram = [[real for real, _ in row] for row in upper_products(vectors)]
        require(has_eigenvalues_from(SLOPE_ONE**2 // 8, gram), "the Jacobian is too near to singular")

    def equations_and_slopes(self) -> Iterator[tuple[int, list[int]]]:
        """Each real equation's value times PHASE_ONE^2, and its derivatives times SLOPE_ONE."""
        d = self.order
        for k in range(1, d // 2 + 1):
            of_a, of_b = shifted_products(self.a, k), shifted_products(self.b, k)
            for part in (0,) if 2 * k == d else (0, 1):  # at the shift d / 2 the sum is real
                by_a, by_b = slopes(of_a, k, part), slopes(of_b, k, part)
                row = [by_a[j] - by_a[-j] for j in range(1, (d + 1) // 2)] + by_b
                yield sum(t[part] for t in of_a + of_b), [rounded(x, PHASE_ONE**2 // SLOPE_ONE) for x in row]

    @cached_property
    def entries(self) -> tuple[list[Number], list[Number]]:
        a, b = ([canonical(4, [(0, x), (1, y)], PHASE_ONE) for x, y in z] for z in (self.a, self.b))
        return a, b

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        (a, b), d = self.entries, self.order
        shift = (j - i) % d
        return a[shift] if j < d else b[shift] if i < d else -a[shift], Fraction(1, 2 * d - 1)


def on_circle(p: int) -> Gaussian:
    """(D + ip) / (D - ip), which has modulus 1, to within one unit."""
    size = PHASE_ONE * PHASE_ONE + p * p
    real, imaginary = PHASE_ONE * PHASE_ONE - p * p, 2 * PHASE_ONE * p
    return rounded(real * PHASE_ONE, size), rounded(imaginary * PHASE_ONE, size)


def shifted_products(z: list[Gaussian], k: int) -> list[Gaussian]:
    """The terms t[j] = z[j + k] * conj(z[j]) of the autocorrelation at the shift k."""
    return [(u * x + v * y, v * x - u * y) for (u, v), (x, y) in zip(z[k:] + z[:k], z, strict=True)]


def slopes(terms: list[Gaussian], k: int, part: int) -> list[int]:
    """The real (0) or imaginary (1) part of the sum's derivative by each angle j: i (t[j - k] - t[j])."""
    turned = [(-y, x)[part] for x, y in terms]
    return [turned[j - k] - turned[j] for j in range(len(terms))]


def has_eigenvalues_from(least: int, upper: list[list[int]]) -> bool:
    """Whether the symmetric G with this upper triangle is shown to have no eigenvalue below `least`.

    Cholesky's method in integers gives G = C C^T + E, where the diagonal of E is at least 2 * least. The
    rest of E is the remainders of the divisions, and must sum to at most `least` in each row (L51 c).
    """
    factor: list[list[int]] = []
    remainders = [0] * len(upper)
    for i in range(len(upper)):
        row: list[int] = []
        for j, earlier in enumerate(factor):
            entry, remainder = divmod(upper[j][i - j] - sum(map(mul, row, earlier)), earlier[j])
            row.append(entry)
            remainders[i] += remainder
            remainders[j] += remainder
        pivot = upper[i][0] - 2 * least - sum(map(mul, row, row))
        if pivot <= 0:
            return False
        factor.append([*row, isqrt(pivot)])
    return max(remainders) <= least


PHASES = list_of(integer_in(-(PHASE_ONE**2), PHASE_ONE**2))
MATRICES["circulant_etf"] = Rule(CirculantEtf, {"a": PHASES, "b": PHASES, "complement": boolean})


# ==== kinds.heisenberg_etf. The kind "heisenberg_etf": the d x d^2 ETF that is the Weyl-Heisenberg orbit of
# one vector (L72).

MAX_ORBIT_ROWS = 45
Parts: TypeAlias = "tuple[Polynomial, Polynomial]"  # of a complex number, as polynomials in the real t


class HeisenbergEtf(ExistingEtf):
    """Column k d + m has the entries zeta_d^(m j) v[j + k] / |v|.

    The parts of v are polynomials in t, which is a root of `polynomial` between `low` and `high`.
    """

    description = "ETF, proved to exist as a Weyl-Heisenberg orbit (L70, L72)"

    def __init__(
        self,
        polynomial: Polynomial,
        low: Rational,
        high: Rational,
        real: list[Polynomial],
        imaginary: list[Polynomial],
        complement: bool,
    ) -> None:
        self.order = d = len(real)
        well_formed(2 <= d == len(imaginary) <= MAX_ORBIT_ROWS, f"v must have 2 to {MAX_ORBIT_ROWS} entries")
        super().__init__(d, d * d, complement, "L72")
        self.polynomial, self.low, self.high = polynomial, low, high
        self.vector: list[Parts] = list(zip(real, imaginary, strict=True))

    def verify(self) -> None:
        require(self.polynomial(self.low) * self.polynomial(self.high) < 0, "the polynomial keeps its sign")
        drift = sum(greatest_change(part, self.low, self.high) ** 2 for z in self.vector for part in z)
        require(
            drift * 4**83 < self.norm_at_low(),
            "the interval is too wide to show the vector, or the vector is 0",
        )
        d, v = self.order, self.vector
        pairs = [[times_conjugate(v[j], v[(j + k) % d]) for j in range(d)] for k in range(d)]
        norm, _ = total(pairs[0])
        for k, shift in product(range(d), repeat=2):
            real, imaginary = total(
                [times_conjugate(pairs[k][j], pairs[k][(j + shift) % d]) for j in range(d)]
            )
            excess = real.times(d + 1) - (norm * norm).times((k == 0) + (shift == 0))
            holds = divides(self.polynomial, excess) and divides(self.polynomial, imaginary)
            require(holds, f"the identity for the shifts {k} and {shift} fails")

    @cached_property
    def near_columns(self) -> list[list[Number]]:
        """From v with `low` in place of t, normalised and rounded to 100 binary places."""
        d, norm = self.order, self.norm_at_low()
        parts = ([fixed(p(self.low), 1, norm, 100)[0] for p in z] for z in self.vector)
        v = [canonical(4, enumerate(z), 2**100) for z in parts]
        return [[root(d, m * j) * v[(j + k) % d] for j in range(d)] for k in range(d) for m in range(d)]

    def norm_at_low(self) -> Rational:
        """Squared."""
        return sum(p(self.low) ** 2 for z in self.vector for p in z)

    def near_overlap(self, i: int, j: int) -> tuple[Number, Number]:
        return sum(
            x.conjugate() * y for x, y in zip(self.near_columns[i], self.near_columns[j], strict=True)
        ), 1


def times_conjugate(z: Parts, w: Parts) -> Parts:
    """z * conj(w)."""
    return z[0] * w[0] + z[1] * w[1], z[1] * w[0] - z[0] * w[1]


def total(terms: list[Parts]) -> Parts:
    return sum((z[0] for z in terms), Polynomial()), sum((z[1] for z in terms), Polynomial())


def divides(f: Polynomial, g: Polynomial) -> bool:
    """Each step cancels the top term of a non-zero multiple of g. f is not 0."""
    while (excess := len(g.coefficients) - len(f.coefficients)) >= 0:
        g = g.times(f.coefficients[-1]) - f.times(g.coefficients[-1], excess)
    return not g.coefficients


def greatest_change(p: Polynomial, low: Rational, high: Rational) -> Rational:
    """At least |p(t) - p(low)| for every t from low to high, by a bound on the derivative."""
    slope = Polynomial(k * abs(c) for k, c in enumerate(p.coefficients) if k > 0)
    return Fraction(abs(high - low) * slope(max(abs(low), abs(high))))


def integer_polynomial(value: object) -> Polynomial:
    return Polynomial(list_of(INTEGER, may_be_empty=True)(value))


HEISENBERG_KEYS = {
    "polynomial": integer_polynomial,
    "low": rational,
    "high": rational,
    "real": list_of(integer_polynomial),
    "imaginary": list_of(integer_polynomial),
    "complement": boolean,
}
MATRICES["heisenberg_etf"] = Rule(HeisenbergEtf, HEISENBERG_KEYS)


# ==== claims.rip. The RIP constant from above, by trying every support (L13).


@proves("rip_at_most", "enumeration", lemma="L13", order=COLUMN_COUNT, value=rational)
def rip_by_enumeration(facts: Facts, order: int, value: Rational) -> str:
    """Entries of G within 1 move an eigenvalue by at most the order, which is taken from delta."""
    facts.need_enumeration()
    gram, span = fixed_gram(facts.matrix, PRECISION), range(facts.matrix.columns)

    def signed_row(sign: int, i: int) -> list[Gaussian]:
        return [(-sign * a, -sign * b) for a, b in gram(i, span[i + 1 :])]

    for sign in (1, -1):  # the matrices (1 + delta) I - G and G - (1 - delta) I
        shift = floor((value + sign) * 2**PRECISION) - order
        diagonal = [shift - sign * gram(j, [j])[0][0] for j in span]
        definite = all_positive_definite(diagonal, partial(signed_row, sign), order)
        require(definite, "some support has an eigenvalue outside the range")
    return f"the RIP constant of order {order} is at most {show(value)}"


def all_positive_definite(
    diagonal: list[int], above: Callable[[int], list[Gaussian]], size: int, divisor: int = 1
) -> bool:
    """Whether every principal submatrix of order `size` of a Hermitian matrix is positive definite.

    above(i) is row i to the right of the diagonal. Bareiss's divisions by the last pivot are exact.
    """
    if min(diagonal) <= 0:
        return False
    above = cache(above) if size > 2 else above

    def eliminated_row(i: int, edge: list[Gaussian], k: int) -> list[Gaussian]:
        pivot, (a, b) = diagonal[i], edge[k]
        return [
            ((pivot * x - a * c - b * d) // divisor, (pivot * y - a * d + b * c) // divisor)
            for (x, y), (c, d) in zip(above(i + 1 + k), edge[k + 1 :], strict=True)
        ]

    for i in range(len(diagonal) - size + 1 if size > 1 else 0):
        pivot, edge = diagonal[i], above(i)
        rest = [
            (pivot * x - a * a - b * b) // divisor for x, (a, b) in zip(diagonal[i + 1 :], edge, strict=True)
        ]
        if not all_positive_definite(rest, partial(eliminated_row, i, edge), size - 1, pivot):
            return False
    return True


# ==== claims.coherence. Bounds from the coherence mu, and the ratio kappa of the extreme column norms.


@proves("spark_at_least", "coherence", lemma="L8", value=POSITIVE)
def spark_by_coherence(facts: Facts, value: int) -> str:
    """Any s = value - 1 non-zero columns are independent if (s - 1) mu < 1."""
    require(value <= 1 or facts.norms[0] != 0, "a column is zero")
    require(value <= 2 or (value - 2) ** 2 * facts.mu2 < 1, "the coherence gives less")
    return f"the spark is at least {value}"


def recovers(facts: Facts, sparsity: int) -> str:
    require(sparsity <= facts.matrix.columns, "there are fewer columns than that")
    return f"l1 minimisation recovers every {sparsity}-sparse signal"


@proves("sparsity_at_least", "coherence", lemma="L10", value=NATURAL)
def sparsity_by_coherence(facts: Facts, value: int) -> str:
    """1 + mu > 2 t kappa mu, with both sides times the least norm."""
    if value > 0:
        (least, greatest), mu2 = facts.norms, facts.mu2
        enough = compare_roots(least, least * mu2, 4 * value**2 * greatest * mu2) > 0
        require(enough, "the coherence and the column norms give less")
    return recovers(facts, value)


@proves("sparsity_at_most", "spark", lemma="L10", value=NATURAL)
def failure_by_spark(facts: Facts, value: int) -> str:
    """Recovery at t = value + 1 would give a spark above 2t."""
    facts.rely_on("spark_at_most", lambda earlier: earlier["value"] <= 2 * (value + 1))
    return f"l1 minimisation misses some {value + 1}-sparse signal"


@proves("rounded_sparsity_at_least", lemma="L15", value=NATURAL)
def rounded_sparsity(facts: Facts, value: int) -> str:
    require(value <= facts.matrix.columns, "there are fewer columns than that")
    enough = value == 0 or value <= facts.sparsity_after_rounding(50)
    require(enough, "the coherence and the column norms give less")
    return f"after rounding by at most {facts.matrix.rounding}, it still recovers every {value}-sparse signal"


@proves("rip_at_most", "gershgorin", lemma="L13", order=COLUMN_COUNT, value=rational)
def rip_by_gershgorin(facts: Facts, order: int, value: Rational) -> str:
    """Each disc has a squared norm as its centre. Where mu is undefined, no overlap is above 1."""
    least, greatest = facts.norms
    room = min(1 + value - greatest, least - (1 - value))
    mu2 = 1 if facts.coherence_squared is None else facts.mu2
    radius_squared = (order - 1) ** 2 * greatest * greatest * mu2
    require(room >= 0 and room * room >= radius_squared, "Gershgorin's discs give more")
    return f"the RIP constant of order {order} is at most {show(value)}"


# ==== claims.equations. For claims about the null space that need more of a matrix than its core.


@lru_cache(1)
def of_equations(facts: Facts) -> Facts:
    """The facts of the matrix's equations."""
    equations = facts.matrix.equations()
    return facts if equations is facts.matrix else replace(facts, matrix=equations)


def listed_equations(matrix: Matrix, failure: str) -> Entries:
    """The matrix's equations, which must be given by their entries or by a Gram matrix."""
    equations = matrix.equations()
    if hasattr(equations, "entry"):  # a table of numbers, with no scales
        span = range(equations.columns)
        rows = [[equations.kept_core(j).get(i, 0) for j in span] for i in range(equations.rows)]
        return Entries(rows, [1] * equations.rows, [1] * equations.columns)
    if not isinstance(equations, Entries):
        raise Rejected(failure)
    return equations


# ==== claims.bases. Bounds for a union of bases that are orthogonal, or nearly so (L23). Names are those of
# the lemma.

BASES = optional(list_of(list_of(NATURAL)))


@proves("spark_at_least", "bases", lemma="L23", value=POSITIVE, bases=BASES, leak=rational)
def spark_by_bases(facts: Facts, value: int, bases: list[list[int]] | None, leak: Rational) -> str:
    sets, size = number_of_bases(facts, bases, leak), value - 1
    theta, mu = 1 - size * leak, above_root(of_equations(facts).mu2)
    require(theta > 0 and size * mu * (sets - theta) < theta * sets, "the coherence and the bases give less")
    return f"the spark is at least {value}"


@proves("sparsity_at_least", "bases", lemma="L23", value=NATURAL, bases=BASES, leak=rational)
def sparsity_by_bases(facts: Facts, value: int, bases: list[list[int]] | None, leak: Rational) -> str:
    statement, sets = recovers(facts, value), number_of_bases(facts, bases, leak)
    least, greatest = of_equations(facts).norms
    theta = divide(1, 1 + above_root(greatest, least)) - value * leak
    t_mu = value * above_root(of_equations(facts).mu2)
    if sets == 2:
        enough = (t_mu + 1 - theta) ** 2 < 4 * theta
    else:
        enough = t_mu * (sets - 1 - theta) < theta * (sets - 1)
    require(theta > 0 and enough, "the coherence, the column norms and the bases give less")
    return statement


def number_of_bases(facts: Facts, bases: list[list[int]] | None, leak: Rational) -> int:
    """The bases must part the columns, with no overlap above `leak` within one. None is for the layers."""
    require(0 <= leak < 1 and of_equations(facts).mu2 is not None, "the leak is out of range")
    frame = facts.matrix.unshuffled()
    if bases is None and isinstance(frame, Harmonic) and frame.rows in frame.places:
        depth = frame.places.index(frame.rows)
        beginnings = {tuple(f[:depth]) for f in frame.frequencies}
        require(len(beginnings) == frame.rows, "the layers are not orthogonal")
        return max(2, -(-frame.columns // frame.rows))
    failure = "this needs the layers of a harmonic frame, or bases among given entries"
    require(bases, failure)
    matrix, listed = listed_equations(frame, failure), bases or []
    require(sorted(chain(*listed)) == list(range(matrix.columns)), "the bases do not list each column once")
    for k, basis in enumerate(listed):
        part = Entries(
            [[row[j] for j in basis] for row in matrix.entries], matrix.row_scales, [1] * len(basis)
        )
        is_tidy = len(basis) == 1 or not has_overlap_above(part, leak**2)
        require(is_tidy, f"two columns of basis {k} overlap by more than the leak")
    return max(2, len(listed))


@replaceable
def has_overlap_above(matrix: Entries, square: Rational) -> bool:
    return Ratio(square) < matrix.overlap_range()[1]


# ==== claims.sparse_rank. Bounds on the rank of a sparse matrix, from evidence (L31).

SPARSE_PRIME, IMAGE_OF_I = 2_147_483_629, 629_208_553
Line: TypeAlias = "dict[int, int]"  # the residues of a row or a column, by place


@proves(
    "rank_between",
    lemma="L31",
    least=NATURAL,
    most=NATURAL,
    pivots=indexed(NATURAL),
    further_columns=list_of(NATURAL, may_be_empty=True),
    row_combinations=list_of(indexed(INTEGER), may_be_empty=True),
)
def rank_between(
    facts: Facts,
    least: int,
    most: int,
    pivots: dict[int, int],
    further_columns: list[int],
    row_combinations: list[dict[int, int]],
) -> str:
    if not isinstance(facts.matrix, Sparse):
        raise Rejected("only a sparse matrix may have bounds in place of its rank")
    low = rank_of_residues(facts.matrix, pivots, list(dict.fromkeys(further_columns)))
    high = rank_less_combinations(facts.matrix, row_combinations)
    require(least <= low and high <= most, f"the evidence shows only that it is from {low} to {high}")
    facts.rank_at_most = high  # so that later claims need no elimination
    if low == high:
        facts.rank = low
    return f"the rank is {least}" if least == most else f"the rank is from {least} to {most}"


def column_residues(matrix: Sparse, j: int) -> Line:
    require(j < matrix.columns, f"there is no column {j}")
    return {i: (a + b * IMAGE_OF_I) % SPARSE_PRIME for i, a, b in matrix.by_column[j]}


def rank_of_residues(matrix: Sparse, pivots: dict[int, int], further: list[int]) -> int:
    """Of the pivots' columns, which must be triangular, and the further ones. pivots[row] is a column."""
    p, place = SPARSE_PRIME, {row: k for k, row in enumerate(pivots)}
    columns = [column_residues(matrix, j) for j in dict.fromkeys(pivots.values())]
    require(len(columns) == len(pivots), "a column has two pivots")
    for k, (row, column) in enumerate(zip(pivots, columns, strict=True)):
        require(column.get(row), f"the pivot in row {row} is 0")
        require(all(place.get(i, 0) <= k for i in column), f"a later pivot's row meets that of row {row}")
    rows: list[Line] = [{} for _ in range(matrix.rows)]
    for k, j in enumerate(further):
        for i, x in column_residues(matrix, j).items():
            rows[i][k] = x
    steps = list(zip(pivots, columns, strict=True))[::-1]
    return len(pivots) + rank_modulo(cleared(rows, len(further), steps), p)


@replaceable
def cleared(rows: list[Line], length: int, steps: list[tuple[int, Line]]) -> list[list[int]]:
    """The non-zero rows that are left, once each step's column has cleared that step's row."""
    p = SPARSE_PRIME
    left = {i: array("I", (row.get(k, 0) for k in range(length))) for i, row in enumerate(rows)}
    for row, column in steps:
        line, inverse = left.pop(row), pow(column[row], -1, p)
        for i in column.keys() - {row}:
            factor = column[i] * inverse % p
            left[i] = array("I", [(y - factor * z) % p for y, z in zip(left[i], line, strict=True)])
    return [list(line) for line in left.values() if any(line)]


def rank_less_combinations(matrix: Sparse, row_combinations: list[dict[int, int]]) -> int:
    """Each combination must vanish, and have a row that no other has. So they are independent."""
    uses = Counter(chain.from_iterable(row_combinations))
    require(max(uses, default=0) < matrix.rows, "a combination reaches past the rows")
    for combination in row_combinations:
        require(
            any(c and uses[i] == 1 for i, c in combination.items()), "a combination has no row of its own"
        )
        sums: dict[int, tuple[int, int]] = {}
        for i, c in combination.items():
            for j, a, b in matrix.by_row[i]:
                real, imaginary = sums.get(j, (0, 0))
                sums[j] = real + c * a, imaginary + c * b
        require(not any(map(any, sums.values())), "a combination of rows does not vanish")
    return matrix.rows - len(row_combinations)


# ==== claims.values. The exact values that every certificate states. Each must be the derived one.


def same(claimed: Number, derived: Number, square_root: bool = False) -> str:
    """Require the two to be equal, and give the value as text."""
    if claimed != derived:
        raise Rejected(mismatch(claimed, derived, square_root))
    return show(derived, square_root)


@proves("rank", value=NATURAL)
def claim_rank(facts: Facts, value: int) -> str:
    return f"the rank is {same(value, facts.rank)}"


@proves("column_norms", least_squared=any_number, greatest_squared=any_number)
def claim_norms(facts: Facts, least_squared: Number, greatest_squared: Number) -> str:
    least, greatest = facts.norms
    low, high = same(least_squared, least, True), same(greatest_squared, greatest, True)
    if least == greatest:
        return f"every column has norm {low}"
    return f"the column norms run from {low} to {high}"


@proves("coherence", squared=optional(any_number))
def claim_coherence(facts: Facts, squared: Number) -> str:
    return f"the coherence is {same(squared, facts.coherence_squared, True)}"


@proves("welch_bound", lemma="L21", squared=rational)
def claim_welch_bound(facts: Facts, squared: Rational) -> str:
    return f"the Welch bound is {same(squared, facts.welch_squared, True)}"


@proves("epsilon", ratio_squared=optional(any_number))
def claim_epsilon(facts: Facts, ratio_squared: Number) -> str:
    ratio = same(ratio_squared, facts.ratio_squared, True)
    if ratio_squared is None:
        return "epsilon is undefined"
    if (exact := rational_root(ratio_squared)) is None:
        return f"the least epsilon is |{ratio} - 1|"
    return f"the least epsilon is {show(abs(exact - 1))}"


@proves("tight", frame_bound=optional(any_number))
def claim_tight(facts: Facts, frame_bound: Number) -> str:
    bound = same(frame_bound, facts.matrix.frame_bound())
    return "it is not tight" if frame_bound is None else f"it is tight, with frame bound {bound}"


@proves("etf", lemma="L21", holds=boolean)
def claim_etf(facts: Facts, holds: bool) -> str:
    is_wide = facts.matrix.columns >= facts.matrix.rows
    is_etf = is_wide and facts.overlaps is not None and facts.overlaps[1].equals(facts.welch_squared)
    verdict = f"with unit columns, it is {'' if is_etf else 'not '}an ETF"
    require(holds == is_etf, verdict)
    return verdict


# ==== claims.binary. Iwen's (K, alpha)-coherence of a matrix of zeros and ones, and its disjunctness (L32).


@proves("binary", lemma="L32", ones=NATURAL, overlap=NATURAL)
def claim_binary(facts: Facts, ones: int, overlap: int) -> str:
    matrix = facts.matrix
    is_listed = isinstance(matrix, Entries | Sparse)
    require(is_listed and matrix.columns > 1, "this needs two columns that are given by their entries")
    least_sum, greatest_product = binary_constants(matrix)
    constants = f"({same(ones, least_sum)}, {same(overlap, greatest_product)})"
    disjunctness = max((d for d in range(matrix.columns) if d * overlap < ones), default=0)
    return f"it is binary and {constants}-coherent" + (
        f", so {disjunctness}-disjunct" if disjunctness else ""
    )


def binary_supports(matrix: Matrix) -> list[frozenset[int]]:
    cores = [matrix.core(j) for j in range(matrix.columns)]
    values = {x for core in cores for x in core.values()}
    values |= {*map(matrix.row_scale, range(matrix.rows)), *map(matrix.column_scale, range(matrix.columns))}
    require(values == {1}, "an entry is not 0 or 1, or a scale is not 1")
    return list(map(frozenset, cores))


@replaceable
def binary_constants(matrix: Matrix) -> tuple[int, int]:
    """The least column sum, and the greatest inner product."""
    supports = binary_supports(matrix)
    return min(map(len, supports)), max(len(a & b) for a, b in combinations(supports, 2))


# ==== claims.reality. Whether a matrix is real.


@replaceable
def is_real(matrix: Matrix) -> bool:
    """A frame that is known by its Gram matrix can be given real entries just when that is real."""
    span = range(matrix.columns)
    if matrix.has_entries:
        return all(x == x.conjugate() for j in span for x in matrix.core(j).values())
    return all(c == c.conjugate() for c, _ in (matrix.product(i, j) for i in span for j in span))


# ==== claims.rip_witness. The RIP constant from below, by a vector that the matrix stretches or shrinks.


@proves("rip_at_least", order=COLUMN_COUNT, value=rational, vector=VECTOR)
def rip_at_least(facts: Facts, order: int, value: Rational, vector: Vector) -> str:
    require(0 < len(vector) <= order and all(vector.values()), f"the witness needs 1 to {order} non-zeros")
    low, high = enclose_stretch(facts.matrix, vector)
    require(value <= 0 or low >= 1 + value or high <= 1 - value, "the witness is stretched less than that")
    return f"the RIP constant of order {order} is at least {show(value)}"


@replaceable
def enclose_stretch(matrix: Matrix, x: Vector) -> tuple[Fraction, Fraction]:
    """Close bounds on |Ax|^2 / |x|^2. The top is the sum of conj(x_i) x_j <a_i, a_j>."""
    bits, length = 2 * PRECISION, sum(map(abs2, x.values()))
    bottom = length * length
    products = ((x[i].conjugate() * x[j], *matrix.product(i, j)) for i in x for j in x)
    terms = [fixed(weight * c, r, bottom, bits)[0] for weight, c, r in products]
    return Fraction(sum(terms) - len(terms), 2**bits), Fraction(sum(terms) + len(terms), 2**bits)


# ==== claims.circuits. The recoverable sparsity of a real matrix, by trying every minimal null vector (L17).


@proves("sparsity_at_least", "enumeration", lemma="L17", value=NATURAL)
def sparsity_by_enumeration(facts: Facts, value: int) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    facts.need_enumeration()
    require(is_real(matrix), "the matrix is not real")
    span = range(matrix.columns)
    columns = [[core.get(i, 0) for i in range(matrix.rows)] for core in map(matrix.core, span)]
    with_identity = [column + [int(j == k) for k in span] for j, column in enumerate(columns)]
    for null in circuits(with_identity, matrix.rows, facts.rank):
        excess = head_less_tail(matrix, non_zeros(enumerate(null)), value)
        require(sign_of_roots(excess) < 0, "a null vector has half its l1 norm on so many entries")
    return statement


def circuits(vectors: list[list[Number]], rows: int, rank: int) -> Iterator[list[Number]]:
    """Null vectors that include every minimal one. Below its `rows`, each vector says what it is a sum of.

    A set needs `rank` more pivots and one further vector, so none starts among the last `rank` vectors.
    """
    for i, pivot in enumerate(vectors[: len(vectors) - rank]):
        if not any(pivot[:rows]):
            yield pivot[rows:]
            continue
        k = next(k for k, x in enumerate(pivot) if x)
        factor = divide(-1, pivot[k])
        unit = [y and y * factor for y in pivot]  # which is -1 at k
        quotients = [
            [x + v[k] * y if y else x for x, y in zip(v, unit, strict=True)] if v[k] else v
            for v in vectors[i + 1 :]
        ]
        yield from circuits(quotients, rows, rank - 1)


def head_less_tail(matrix: Matrix, null_vector: Vector, head: int) -> list[tuple[int, Number]]:
    """For a real null vector of the core: the l1 norm of h on its `head` largest entries, less the rest."""
    entries = [(sign_of(u) * u, matrix.column_scale(j)) for j, u in null_vector.items()]
    entries.sort(key=lambda entry: divide(entry[0] * entry[0], entry[1]), reverse=True)
    sums: dict[Rational, Number] = defaultdict(int)  # entries with one scale are summed exactly
    for k, (size, scale) in enumerate(entries):
        sums[scale] += size if k < head else -size
    return [(sign_of(x), divide(x * x, scale)) for scale, x in sums.items()]


# ==== claims.consequences. Claims that follow from earlier claims alone.


@proves("spark_at_least", "recovery", lemma="L10", value=POSITIVE)
def spark_by_recovery(facts: Facts, value: int) -> str:
    facts.rely_on("sparsity_at_least", lambda earlier: 2 * earlier["value"] + 1 >= value)
    return f"the spark is at least {value}"


@proves("stability", lemma="L14", sparsity=POSITIVE, delta=rational, c0=rational, c1=rational)
def stability(facts: Facts, sparsity: int, delta: Rational, c0: Rational, c1: Rational) -> str:
    """Candes's theorem, with its constants rounded up."""
    require(0 <= delta < 1 and 2 * sparsity <= facts.matrix.columns, "delta or the sparsity is out of range")
    require(above_root(2) * delta < 1 - delta, "delta is not below sqrt(2) - 1")
    gap = 1 - delta - above_root(2) * delta  # (1 - delta) (1 - rho)
    enough = c0 * gap >= 2 * (1 - delta + above_root(2) * delta) and c1 * gap >= 4 * above_root(1 + delta)
    require(enough, "the constants are too small")
    facts.rely_on(
        "rip_at_most", lambda earlier: earlier["order"] >= 2 * sparsity and earlier["value"] <= delta
    )
    return f"recovery at sparsity {sparsity} is stable, with C0 = {show(c0)} and C1 = {show(c1)}"


@proves("sparsity_at_least", "rip", lemma="L14", value=NATURAL)
def sparsity_by_rip(facts: Facts, value: int) -> str:
    statement = recovers(facts, value)
    facts.rely_on("stability", lambda earlier: earlier["sparsity"] >= value)
    return statement


# ==== claims.counting. A lower bound on the spark of a design frame, by counting (L9).


@proves("spark_at_least", "counting", lemma="L9", value=POSITIVE)
def spark_by_counting(facts: Facts, value: int) -> str:
    design = facts.matrix.unshuffled()
    if not isinstance(design, Design):
        raise Rejected("this needs a design frame")
    v, r = len(design.points), min(map(len, design.through))
    if design.spare_row_counts() != {0}:
        require(value <= r + 1, "counting over the design gives less")
        return f"the spark is at least {value}"
    kinds = Counter((h.order, h.is_fourier) for h in design.matrices)
    for t in range(2, min(v, value - 1) + 1):  # the points that a null vector with too few entries might use
        needs = sorted((entries_at_point(t, *kind), points) for kind, points in kinds.items())
        entries = sum(islice(chain.from_iterable(repeat(*need) for need in needs), t))  # of the t least
        if design.is_pbd and entries == t == r + 1 and t < v and t % 2 == 1:
            entries += 1  # as the last step of L9 would pair the t points off
        require(entries >= value, "counting over the design gives less")
    return f"the spark is at least {value}"


def entries_at_point(t: int, order: int, is_fourier: bool) -> int:
    """The fewest at each of a null vector's t points, by Tao's uncertainty principle or the usual one."""
    is_prime = prime_powers(order) == [(order, order)]
    return max(1, order + 2 - t) if is_fourier and is_prime else -(-order // (t - 1))


# ==== claims.delsarte. Delsarte's lower bound on the coherence of every frame of a shape (L73).

MAX_DEGREE = 40


def zonal_polynomials(count: int, rows: int, real: bool) -> list[Polynomial]:
    """P_0, P_1, ...: orthogonal over the squared overlap x of two random lines, and 1 at x = 1."""
    a = Fraction(1, 2) if real else 1
    moments = [prod(divide(a + i, a * rows + i) for i in range(k)) for k in range(2 * count)]

    def mean(p: Polynomial) -> Rational:
        return sum(c * moments[k] for k, c in enumerate(p.coefficients))

    found = [Polynomial([1])]
    while len(found) < count:  # x P_k is already orthogonal to the polynomials of degree below k - 1
        p = found[-1].times(1, power=1)
        for earlier in found[-2:]:
            p -= earlier.times(divide(mean(p * earlier), mean(earlier * earlier)))
        found.append(p.times(divide(1, p(1))))
    return found


def is_not_positive(f: Polynomial, a: Number, b: Number) -> bool:
    """From a to b, as no coefficient of (1 + y)^degree * f((a + b y) / (1 + y)) is positive."""
    moved, denominator = Polynomial(), Polynomial([1])
    for c in reversed(f.coefficients):
        moved = moved * Polynomial([a, b]) + denominator.times(c)
        denominator *= Polynomial([1, 1])
    return all(c <= 0 for c in moved.coefficients)


@proves(
    "coherence_bound",
    "delsarte",
    lemma="L73",
    real=boolean,
    squared=any_number,
    coefficients=list_of(any_number),
    cuts=list_of(any_number, may_be_empty=True),
    attained=boolean,
)
def bound_by_delsarte(
    facts: Facts, real: bool, squared: Number, coefficients: list[Number], cuts: list[Number], attained: bool
) -> str:
    """f is the sum of coefficients[k] * P_k. The cuts divide the interval from 0 to `squared`."""
    rows, columns, ends = facts.matrix.rows, facts.matrix.columns, [0, *cuts, squared]
    well_formed(len(coefficients) <= MAX_DEGREE + 1, f"the degree is above {MAX_DEGREE}")
    require(rows >= 2, "this needs two rows or more")
    require(not real or is_real(facts.matrix), "the matrix is not real")
    require(all(x == x.conjugate() for x in coefficients + ends), "a number is not real")
    require(coefficients[0] > 0 and min(coefficients) >= 0, "a coefficient is negative, or the first is 0")
    require(all(a < b for a, b in pairwise(ends)), "the cuts do not rise from 0 to the bound")
    basis = zonal_polynomials(len(coefficients), rows, real)
    f = sum((p.times(c) for p, c in zip(basis, coefficients, strict=True)), Polynomial())
    require(all(is_not_positive(f, a, b) for a, b in pairwise(ends)), "the polynomial may be positive")
    require(f(1) <= columns * coefficients[0], "the polynomial allows this many columns")

    def passes_last_cut(earlier: Fields) -> bool:
        return bool(earlier.get("squared", 0) > ends[-2] and (real or not earlier["real"]))

    if f(1) == columns * coefficients[0]:  # this leaves the zeros of f, and none is within the last piece
        facts.rely_on("coherence_bound", passes_last_cut)
    verdict = (
        "attains that, so it is optimal" if facts.coherence_squared == squared else "does not attain that"
    )
    require(attained == (facts.coherence_squared == squared), f"this one {verdict}")
    bound = show(squared, True)
    return f"no {'real ' * real}frame of this shape has coherence below {bound}, and this one {verdict}"


# ==== claims.null_vector. An upper bound on the spark, from columns that are shown to be dependent.


def require_null(matrix: Matrix, vector: Vector) -> None:
    """The core sends `vector` to 0, so the matrix sends vector / sqrt(column scale) to 0."""
    require(vector and all(vector.values()), "the null vector is empty or lists a zero")
    by_row: dict[int, list[tuple[Number, Number]]] = defaultdict(list)
    denominator = lcm(*{getattr(x, "denominator", 1) for x in vector.values()})  # any multiple serves
    for j, x in ((j, x * denominator) for j, x in vector.items()):
        for i, entry in matrix.core(j).items():
            by_row[i].append((x, entry))
    for i, pairs in by_row.items():
        require(sum_of_products(pairs) == 0, f"row {i} does not send the null vector to 0")


@proves("spark_at_most", "null_vector", value=POSITIVE, null_vector=ANY_VECTOR)
def spark_by_null_vector(facts: Facts, value: int, null_vector: Vector) -> str:
    require_null(facts.matrix.equations(), null_vector)
    require(len(null_vector) <= value, f"the null vector has {len(null_vector)} non-zero entries")
    return f"the spark is at most {value}"


# ==== claims.signals. How a vector is named in a report.


def brief_signal(signal: Vector) -> str:
    """Its first non-zero entries. Unless they say all, a hash of the exact values tells it from any other."""
    vector = non_zeros(sorted(signal.items()))
    entries = [f"{j}: {show(x) if x == x.conjugate() else 'complex'}" for j, x in islice(vector.items(), 4)]
    text = "{" + ", ".join(entries + [f"and {len(vector) - 4} more"] * (len(vector) > 4)) + "}"
    if not any(word in text for word in ("about", "complex", "more")):
        return text
    digest = hashlib.sha256()
    for j, x in vector.items():
        order = common_order([x])
        terms = " ".join(f"{e}:{c:x}" for e, c in sorted(numerator_terms(x, order)))
        digest.update(f"{j} {order} {x.denominator:x} {terms}\n".encode())
    return f"{text} (sha256 {digest.hexdigest()[:32]})"


# ==== claims.descent. A signal that l1 minimisation misses, with a null vector along which its norm does not
# grow (L12 (b)).


@proves("sparsity_at_most", "null_space", lemma="L12", value=NATURAL, signal=VECTOR, null_vector=VECTOR)
def failure_by_null_space(facts: Facts, value: int, signal: Vector, null_vector: Vector) -> str:
    require(len(signal) <= value + 1, f"the signal has {len(signal)} entries")
    not_unique_minimiser(facts, signal, null_vector)
    return f"l1 minimisation misses some {value + 1}-sparse signal"


@proves("not_unique_minimiser", lemma="L12", signal=VECTOR, null_vector=VECTOR)
def not_unique_minimiser(facts: Facts, signal: Vector, null_vector: Vector) -> str:
    """The slope D has a term for each entry h_j = u / sqrt(column scale), kept as its sign and its square."""
    matrix = facts.matrix.equations()
    require_null(matrix, null_vector)
    require(all(signal.values()), "the signal lists a zero")
    slope, is_straight = [], True
    for j, u in without_ties(matrix, signal, null_vector).items():
        sign, square = 1, abs2(u)  # off the support, the term is |h_j|
        if j in signal:
            turned = signal[j].conjugate() * u
            along = real_part(turned)
            sign = sign_of(along)
            if along != turned:
                square, is_straight = divide(along * along, abs2(signal[j])), False
        slope.append((sign, divide(square, matrix.column_scale(j))))
    sign = sign_of_roots(slope)
    require(sign < 0 or (sign == 0 and is_straight), "the l1 norm grows along the null vector")
    return f"the signal {brief_signal(signal)} is not the unique l1 minimiser for its measurements"


def without_ties(matrix: Matrix, signal: Vector, null_vector: Vector) -> Vector:
    """The null vector, less each set of real entries with one column scale whose terms of D add up to 0."""
    terms: dict[Rational, Vector] = defaultdict(dict)
    for j, u in null_vector.items():
        leader: Number = signal.get(j, u)  # the term is u times the sign of this
        if u == u.conjugate() and leader == leader.conjugate():
            terms[matrix.column_scale(j)][j] = sign_of(leader) * u
    tied = {j for group in terms.values() if sum(group.values()) == 0 for j in group}
    return {j: u for j, u in null_vector.items() if j not in tied}


# ==== claims.theorem. BO Proposition 4. Of a theorem, only the hypothesis and the figures are checked.

PROMISE = optional(list_of(rational))


def spans_with_equal_norms(facts: Facts) -> bool:
    """Every theorem needs this."""
    rows = facts.matrix.rows
    return bool(facts.norms[0] == facts.norms[1] and facts.rank_at_most == rows and facts.rank == rows)


def promised(name: str, claimed: object, figures: list[Rational] | None, form: str, otherwise: str) -> str:
    """Require the claimed figures to be these. None says that the hypothesis fails."""
    verdict = f"{name} {otherwise if figures is None else 'promises ' + form.format(*map(show, figures))}"
    require(claimed == figures, verdict)
    return verdict


@proves("theorem", "BO Proposition 4", lemma="its hypotheses", promise=PROMISE)
def proposition_4(facts: Facts, promise: list[Rational] | None) -> str:
    """The largest t with 2t (1 + epsilon) <= sqrt(n), where epsilon = |sqrt(ratio) - 1|."""
    figures, n = None, facts.matrix.rows

    def fits(t: int) -> bool:
        ratio, limit = facts.ratio_squared, Fraction(n, 4 * t * t)
        return bool(ratio <= limit if ratio >= 1 else compare_roots(limit, ratio, 4) >= 0)

    if spans_with_equal_norms(facts) and facts.ratio_squared is not None:
        figures = [max(filter(fits, range(1, isqrt(n) + 1)), default=0)]
    return promised("BO Proposition 4", promise, figures, "t >= {}", "does not apply")


# ==== claims.design_theorems. What the theorems of BO and BCHO promise of a design frame.

PROMISES = {
    "BO Proposition 9": "epsilon <= {}",
    "BO Theorem 10": "t >= {}",
    "BO Proposition 18": "t >= {}",
    "BO Proposition 20": "epsilon <= {}",
    "BCHO Theorem 10": "{} <= t <= {}",
}


def design_theorem(name: str, facts: Facts, promise: list[Rational] | None) -> str:
    design = getattr(facts.matrix, "outline", facts.matrix.unshuffled())  # which has the hypotheses
    if not isinstance(design, Design):
        return promised(name, promise, None, "", "is not tried: it is not presented as a design frame")
    figures = design_promises(design).get(name) if spans_with_equal_norms(facts) else None
    return promised(name, promise, figures, PROMISES[name], "does not apply to the design as presented")


def design_promises(design: Design) -> dict[str, list[Rational]]:
    """The figures of each theorem whose hypothesis holds."""
    n, small, large = design.rows, min(map(len, design.blocks)), max(map(len, design.blocks))
    keeps_every_column = design.columns == sum(h.order for h in design.matrices)
    if design.real_form or len(set(design.row_scales)) > 1 or small < 2 or not keeps_every_column:
        return {}
    if design.spare_row_counts() == {1} and design.is_pbd:
        return {"BO Proposition 20": [Fraction(large - small, small - 1)]}
    if design.spare_row_counts() != {0} or large**2 > 2 * (small - 1) ** 2:
        return {}
    v, r = len(design.points), min(map(len, design.through))
    # This is sqrt(n) / (4 tau), rounded down, for the least tau that fits: (v - 1) / (r (small - 1)).
    figures = {"BO Proposition 18": [isqrt(n * (r * (small - 1)) ** 2) // (4 * (v - 1))]}
    if design.is_pbd:
        figures["BO Proposition 9"] = [1]
        figures["BO Theorem 10"] = [isqrt(n) // 4]
        figures["BCHO Theorem 10"] = [isqrt(n) // 4, isqrt(2 * n)]
    return figures


for title in PROMISES:
    proves("theorem", title, lemma="its hypotheses", promise=PROMISE)(partial(design_theorem, title))


# ==== claims.duals. Recovery from dual vectors and multipliers, which need only be nearly right (L11, L12
# (a)).


@dataclass
class Dyadic:
    """The columns of a matrix Y, as Gaussian integers over 2^shift."""

    shift: int
    vectors: list[Gaussians]


def dyadic_vectors(value: Any) -> Dyadic:
    table = list_of(list_of(INTEGER), may_be_empty=True)
    parse = record(shift=integer_in(0, 4096), real=table, imaginary=optional(table))
    shift, real, imaginary = parse(value).values()
    imaginary = [[0] * len(vector) for vector in real] if imaginary is None else imaginary
    well_formed(len(real) == len(imaginary), "the real and imaginary parts differ in number")
    return Dyadic(shift, list(zip(real, imaginary, strict=True)))


def dual_products(matrix: Matrix, y: Dyadic) -> tuple[Iterator[list[Gaussian]], list[int], int]:
    """The columns of Y* A times 2^bits, a bound on the error in each of their entries, and those bits."""
    require(all(len(a) == len(b) == matrix.rows for a, b in y.vectors), "a vector has the wrong length")
    errors = [sum(map(abs, a)) + sum(map(abs, b)) for a, b in y.vectors]  # as each entry of A is within 1
    bits = PRECISION + max(0, max(errors, default=0).bit_length() - y.shift)
    products = map(products_with(y.vectors), (fixed_column(matrix, j, bits) for j in range(matrix.columns)))
    return (list(zip(*parts, strict=True)) for parts in products), errors, bits + y.shift


def residuals(matrix: Matrix, targets: Sequence[int], y: Dyadic) -> tuple[Iterator[list[int]], int]:
    """Upper bounds on the columns of |I - Y* A|, in the rows `targets` of I, and what stands for 1."""
    require(len(y.vectors) == len(targets), f"there must be {len(targets)} multiplier vectors")
    products, errors, bits = dual_products(matrix, y)
    one = 1 << bits

    def bounds(j: int, column: list[Gaussian]) -> list[int]:
        entries = zip(targets, column, errors, strict=True)
        return [modulus_above(a - one if i == j else a, b) + error for i, (a, b), error in entries]

    return (bounds(j, column) for j, column in enumerate(products)), one


@proves("sparsity_at_least", "linear_program", lemma="L11", value=NATURAL, multipliers=dyadic_vectors)
def sparsity_by_linear_program(facts: Facts, value: int, multipliers: Dyadic) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    columns, one = residuals(matrix, range(matrix.columns), multipliers)
    for j, sizes in enumerate(columns):
        require(2 * sum(sorted(sizes, reverse=True)[:value]) < one, f"column {j} of I - Y*A reaches 1/2")
    return statement


@proves("unique_minimiser", lemma="L12", signal=VECTOR, dual=dyadic_vectors, multipliers=dyadic_vectors)
def unique_minimiser(facts: Facts, signal: Vector, dual: Dyadic, multipliers: Dyadic) -> str:
    """The names are those of the lemma. eta and theta are times 2^bits, and alpha and beta times `one`."""
    matrix = facts.matrix.equations()
    require(all(signal.values()), "the signal lists a zero")
    require(len(dual.vectors) == 1, "there must be one dual vector")
    products, [error], bits = dual_products(matrix, dual)
    eta, theta = 0, 0
    for j, [(real, imaginary)] in enumerate(products):
        if j in signal:
            sign = fixed(signal[j].conjugate(), 1, abs2(signal[j]), bits)  # which is within 1
            eta = max(eta, modulus_above(real - sign[0], imaginary - sign[1]) + error + 1)
        else:
            theta = max(theta, modulus_above(real, imaginary) + error)
    columns, one = residuals(matrix, list(signal), multipliers)
    alpha, beta = 0, 0
    for j, sizes in enumerate(columns):
        if j in signal:
            alpha = max(alpha, sum(sizes))
        else:
            beta = max(beta, sum(sizes))
    require(alpha < one, "the multipliers do not show that the support's columns are independent")
    require(
        eta * beta < (2**bits - theta) * (one - alpha), "the dual vector is not close enough to the signs"
    )
    return f"the signal {brief_signal(signal)} is the unique l1 minimiser for its measurements"


# ==== claims.enumeration. The spark, by trying every smaller set of columns modulo a prime (L4).


@proves("spark_at_least", "enumeration", lemma="L4", value=POSITIVE)
def spark_by_enumeration(facts: Facts, value: int) -> str:
    matrix = facts.matrix.equations()
    require(value <= facts.rank + 1, f"the rank is only {facts.rank}")
    facts.need_enumeration()
    require_no_dependent_set(facts, matrix, lambda vectors, p: dependent_set(vectors, value - 1, p))
    return f"the spark is at least {value}"


def require_no_dependent_set(
    facts: Facts, matrix: Matrix, search: Callable[[list[list[int]], int], tuple[int, ...] | None]
) -> None:
    """Some prime must leave the search nothing to find. What it does find is decided exactly."""
    cores = [matrix.core(j) for j in range(matrix.columns)]
    offset = int(facts.digest[:14], 16)  # so that no matrix can be made to be slow for its primes
    for vectors, p in Residues(cores, matrix.rows).images(offset):
        if (found := search(vectors, p)) is None:
            return
        is_a_coincidence = rank_of([cores[j] for j in found], matrix.rows) == len(found)
        require(is_a_coincidence, f"the enumeration meets {len(found)} columns that are dependent")


# ==== claims.noise. What the claims about noise share: how their sizes are read, and how a bound is written.


def magnitude(value: Any) -> Rational:
    well_formed((size := rational(value)) >= 0, "it must not be negative")
    return size


def decimal_above(x: Rational) -> str:
    """A decimal that is at least x. No proof reads this."""
    return format(Context(prec=12, rounding=ROUND_CEILING).divide(x.numerator, x.denominator), "g")


# ==== claims.error_bound. The error of BPDN, for every signal and all noise of a given size (L50, L14).

BOUND_KEYS = {"value": magnitude, "sparsity": COLUMN_COUNT, "sigma": magnitude, "tail": magnitude}
COHERENCE_KEYS = {"least_norm": magnitude, "greatest_norm": magnitude, "coherence": magnitude}


def bpdn_statement(value: Rational, sparsity: int, sigma: Rational, tail: Rational) -> str:
    signals = f"every {sparsity}-sparse signal" + f" plus a tail of l1 norm at most {show(tail)}" * (tail > 0)
    return f"with noise of norm at most {show(sigma)}, BPDN finds {signals} to within {decimal_above(value)}"


@proves("error_bound", "coherence", "L50", **BOUND_KEYS, **COHERENCE_KEYS)
def error_bound_by_coherence(
    facts: Facts,
    value: Rational,
    sparsity: int,
    sigma: Rational,
    tail: Rational,
    least_norm: Rational,
    greatest_norm: Rational,
    coherence: Rational,
) -> str:
    """The lemma takes any bounds on the norms and the coherence, so the claim gives rational ones."""
    k, mu, (least, greatest) = sparsity, coherence, facts.norms
    require(least_norm**2 <= least and greatest <= greatest_norm**2, "a column's norm is outside that range")
    require(facts.matrix.columns == 1 or facts.mu2 <= mu**2, "the coherence is greater")
    room = (1 + mu) * least_norm - 2 * k * mu * greatest_norm
    require(room > 0, "the coherence and the column norms do not reach that sparsity")
    l1_error = divide(4 * sigma * above_root(k * (1 + (k - 1) * mu)) + 2 * tail * (1 + mu) * least_norm, room)
    enough = (1 + mu) * (least_norm * value) ** 2 >= 4 * sigma**2 + mu * (greatest_norm * l1_error) ** 2
    require(enough, "the coherence and the column norms give a greater error")
    return bpdn_statement(value, sparsity, sigma, tail)


@proves("error_bound", "rip", "L14", **BOUND_KEYS)
def error_bound_by_rip(facts: Facts, value: Rational, sparsity: int, sigma: Rational, tail: Rational) -> str:
    """Beyond more entries than `sparsity`, the tail is no heavier."""

    def suffices(earlier: Fields) -> bool:
        error = earlier["c0"] * tail * above_root(1, earlier["sparsity"]) + earlier["c1"] * sigma
        return bool(earlier["sparsity"] >= sparsity and error <= value)

    facts.rely_on("stability", suffices)
    return bpdn_statement(value, sparsity, sigma, tail)


# ==== claims.risk. What the claims that rest on a random draw share.


def probability(value: Any) -> Rational:
    well_formed(0 < (chance := rational(value)) < 1, "it must lie strictly between 0 and 1")
    return chance


def at_risk(risk: Rational) -> str:
    """The words by which the report knows such a claim."""
    return f"{RISK} {decimal_above(risk)}"


# ==== claims.estimate_error. The error of any estimate of any signal, from the readings of a probe that it
# has not seen (L81).


@proves(
    "estimate_error",
    lemma="L81",
    value=magnitude,
    risk=probability,
    threshold=positive_rational,
    level=POSITIVE,
    sigma=magnitude,
    measurements=list_of(number),
    unit=positive_rational,
    real=list_of(INTEGER),
    imaginary=optional(list_of(INTEGER)),
)
def estimate_error(
    facts: Facts,
    value: Rational,
    risk: Rational,
    threshold: Rational,
    level: int,
    sigma: Rational,
    measurements: list[Number],
    unit: Rational,
    real: list[int],
    imaginary: list[int] | None,
) -> str:
    """The readings and the estimate are tables with a column for each channel, listed row by row."""
    if not isinstance(probe := facts.matrix, Probe):
        raise Rejected("the matrix is not a probe")
    m, j, channels = probe.rows, threshold, len(measurements) // probe.rows
    parts = [real] if imaginary is None else [real, imaginary]
    require(len(measurements) == m * channels, "each row must have one reading for each channel")
    require(all(len(part) == probe.columns * channels for part in parts), "the estimate has the wrong length")
    is_rare = j < level <= m and binomial_shortfall(m, level) <= risk * 3**m * (level - j) ** 2
    require(is_rare, f"with {m} rows, the threshold {show(j)} is not shown to have so low a risk")

    residual = list(measurements)
    for factor, part in zip((unit, unit * root(4, 1)), parts, strict=False):
        for c in range(channels):
            for i, total in enumerate(signed_sums(probe, part[c::channels])):
                residual[i * channels + c] -= total * factor
    rounding = unit * probe.columns * ceiling_root(2 * len(measurements))
    is_bound = compare_roots(sum(map(abs2, residual)), (sigma + rounding) ** 2, 3 * j * value**2) <= 0
    require(is_bound, "the readings give a greater bound")

    digest = hashlib.sha256(repr((unit.numerator, unit.denominator, parts)).encode()).hexdigest()
    return (
        f"{at_risk(risk)} for each estimate or probe that was tried, and ASSUMING that neither the signal "
        f"nor the estimate x depends on the probe or its {len(measurements)} readings y, whose noise has "
        f"norm at most {show(sigma)}, the signal is within {decimal_above(value)} of x; "
        f"y is {brief_signal(dict(enumerate(measurements)))}, and x is within {decimal_above(unit)} in each "
        f"part of the {len(real)} entries that are stored (sha256 {digest[:32]})"
    )


def binomial_shortfall(m: int, level: int) -> int:
    """3^m times the mean of max(level - B, 0)^2, for a binomial B with m trials of chance 1/3."""
    total, ways = 0, 1 << m  # C(m, b) * 2^(m - b)
    for b in range(level):
        total += ways * (level - b) ** 2
        ways = ways * (m - b) // (2 * (b + 1))
    return total


def signed_sums(probe: Probe, values: list[int]) -> Iterator[int]:
    """The probe times a vector: its sum, less twice that over a row's minus signs.

    Raised by `lift`, no value is negative. Plane b has bit j set where value j then has bit b set.
    """
    lift, total = max(map(abs, values)), sum(values)
    width = (2 * lift + 1).bit_length()
    digits = "".join(format(value + lift, f"0{width}b") for value in reversed(values))
    planes = [int(digits[width - 1 - b :: width], 2) for b in range(width)]
    for i in range(probe.rows):
        minus = int.from_bytes(probe.row_bytes(i), "little") & ((1 << probe.columns) - 1)
        raised = sum((minus & plane).bit_count() << b for b, plane in enumerate(planes))
        yield total - 2 * (raised - lift * minus.bit_count())


# ==== claims.fourier_rows. The spark of some rows and columns of a Fourier matrix (L24).


@proves("spark_at_least", "prime_order", lemma="L24", value=POSITIVE)
def spark_by_prime_order(facts: Facts, value: int) -> str:
    m, f, _ = fourier_rows(facts.matrix.unshuffled())
    require(prime_powers(m) == [(m, m)], f"the order {m} is not prime")
    require(value <= len(f) + 1, "there are too few rows")
    return f"the spark is at least {value}"


@proves("spark_at_least", "progression", lemma="L24", value=POSITIVE, rows=list_of(NATURAL))
def spark_by_progression(facts: Facts, value: int, rows: list[int]) -> str:
    m, f, g = fourier_rows(facts.matrix.unshuffled())
    require(max(rows) < len(f) and value <= len(set(rows)) + 1, "there are too few rows")
    steps = {(f[b] - f[a]) % m for a, b in pairwise(rows)}
    require(len(steps) == 1, "the frequencies of these rows are not in progression")
    (step,) = steps
    require(len({step * element % m for element in g}) == len(g), "the step does not tell the columns apart")
    return f"the spark is at least {value}"


def fourier_rows(frame: Matrix) -> tuple[int, list[int], Sequence[int]]:
    """m, distinct f and distinct g, for which the matrix has the spark of zeta_m^(f_i * g_j)."""
    if isinstance(frame, Harmonic) and len(frame.moduli) == 1:
        return frame.order, [f[0] for f in frame.frequencies], range(frame.columns)
    matrix = listed_equations(frame, "this needs a harmonic frame on a cyclic group, or its entries")
    corner, turn = matrix.entries[0][0], lcm(2, matrix.order)
    require(corner != 0, "an entry is zero")
    logarithms = {corner * root(turn, e): e for e in range(turn)}
    require(
        logarithms.keys() >= set(chain(*matrix.entries)), "two entries differ by more than a root of unity"
    )
    turns = [[logarithms[x] for x in row] for row in matrix.entries]
    # Turn each row and each column, so that the first row and the first column are all 1.
    table = [[(e - row[0] - top) % turn for e, top in zip(row, turns[0], strict=True)] for row in turns]
    stride = gcd(turn, *chain(*table))
    m, table = turn // stride, [[e // stride for e in row] for row in table]
    # Guess f and g from an entry that is a unit modulo m, and then test the guess.
    units = ((i, j) for i, row in enumerate(table) for j, e in enumerate(row) if gcd(e, m) == 1)
    i, j = next(units, (0, 0))
    inverse = pow(table[i][j] or 1, -1, m)
    f, g = [row[j] for row in table], [e * inverse % m for e in table[i]]
    is_fourier = table == [[a * b % m for b in g] for a in f]
    require(is_fourier and len(set(f)) == len(f) and len(set(g)) == len(g), "these are not Fourier rows")
    return m, f, g


# ==== claims.frame_bounds. The least and the greatest eigenvalue of A A* (L48).


@proves("frame_bounds", "orthogonal_rows", lemma="L48", least=any_number, greatest=any_number)
def exact_frame_bounds(facts: Facts, least: Number, greatest: Number) -> str:
    matrix = facts.matrix
    if (bound := matrix.frame_bound()) is not None:
        low = high = bound
    else:
        require(matrix.has_entries, "it is not tight, and has no rows of its own")
        rows, scale = core_rows(matrix), matrix.column_scale
        require(
            all(inner_product(u, v, scale) == 0 for u, v in combinations(rows, 2)),
            "two rows are not orthogonal",
        )
        low, high = extremes(inner_product(u, u, scale) * matrix.row_scale(i) for i, u in enumerate(rows))
    require(least == low, mismatch(least, low))
    require(greatest == high, mismatch(greatest, high))
    return f"the frame bounds are {show(least)} and {show(greatest)}"


@proves("frame_bounds", "inertia", lemma="L48", least=list_of(rational), greatest=list_of(rational))
def enclosed_frame_bounds(facts: Facts, least: list[Rational], greatest: list[Rational]) -> str:
    """Entries within 1 move an eigenvalue by at most the order of the matrix."""
    well_formed(len(least) == len(greatest) == 2, "an interval has two ends")
    require(least[0] < least[1] and greatest[0] < greatest[1], "the ends of an interval do not rise")
    bits = 48 + max(ceil(Fraction(high - low) ** -1).bit_length() for low, high in (least, greatest))
    upper = rounded_frame_operator(facts.matrix, bits)
    for place, (low, high) in ((facts.matrix.rows, least), (1, greatest)):
        is_above = low <= 0 or eigenvalues_above(upper, ceil(low * 2**bits) + len(upper)) >= place
        is_below = eigenvalues_above(upper, floor(high * 2**bits) - len(upper)) < place
        require(is_above and is_below, f"a frame bound is not shown to lie from {show(low)} to {show(high)}")
    return "the frame bounds lie from {} to {}, and from {} to {}".format(*map(show, least + greatest))


def core_rows(matrix: Matrix) -> list[Vector]:
    columns = [matrix.kept_core(j) for j in range(matrix.columns)]
    return [{j: column[i] for j, column in enumerate(columns) if i in column} for i in range(matrix.rows)]


def rounded_frame_operator(matrix: Matrix, bits: int) -> list[list[Gaussian]]:
    """The upper triangle of a Hermitian matrix whose greatest n eigenvalues are those of A A*."""
    if not matrix.has_entries:
        span = range(matrix.columns)
        return [[fixed(*matrix.product(i, j), 1, bits) for j in span[i:]] for i in span]
    rows, scale = core_rows(matrix), matrix.row_scale

    def entry(i: int, k: int) -> Gaussian:
        return fixed(inner_product(rows[i], rows[k], matrix.column_scale), scale(i) * scale(k), 1, bits)

    return [[entry(i, k) for k in range(i, matrix.rows)] for i in range(matrix.rows)]


def eigenvalues_above(upper: list[list[Gaussian]], shift: int) -> int:
    """By the signs of the leading minors, which Bareiss's elimination gives as its pivots."""
    upper, last, above = [[(row[0][0] - shift, 0), *row[1:]] for row in upper], 1, 0
    while upper:
        ((pivot, _), *edge), *upper = upper
        require(pivot != 0, "a leading minor is 0, so the ends must be moved")
        for k, (a, b) in enumerate(edge):
            upper[k] = [
                ((pivot * x - a * c - b * d) // last, (pivot * y - a * d + b * c) // last)
                for (x, y), (c, d) in zip(upper[k], edge[k:], strict=True)
            ]
        last, above = pivot, above + ((pivot > 0) == (last > 0))
    return above


# ==== claims.measured. Measurements y with noise, and how far the signals that fit them are from a centre v
# (L51 (b) and (c)).

MEASURED_KEYS = {
    "value": magnitude,
    "support": list_of(NATURAL, may_be_empty=True),
    "sigma": magnitude,
    "measurements": list_of(number),
    "estimate": VECTOR,
    "example": VECTOR,
    "centre": VECTOR,
    "factor": dyadic_vectors,
    "places": integer_in(0, 4096),
}


@dataclass
class Measured:
    """The keys that every `recovery_error` has. S is the columns that the centre lists.

    Entries are rounded to `places` binary places, and each bound allows for that on its safe side.
    """

    facts: Facts
    value: Rational
    support: list[int]
    sigma: Rational
    measurements: list[Number]
    estimate: Vector
    example: Vector
    centre: Vector
    factor: Dyadic
    places: int

    def __post_init__(self) -> None:
        self.matrix, self.unit = self.facts.matrix, Fraction(1, 2**self.places)
        require(self.matrix.has_entries, "measurements need a matrix that has entries")
        require(len(self.measurements) == self.matrix.rows, "there must be one measurement for each row")
        y = [fixed(each, 1, 1, self.places) for each in self.measurements]
        self.y = [a for a, _ in y], [b for _, b in y]
        self.grain = self.matrix.rows * self.unit  # rounding moves y, or a column, by no more than this
        self.greatest_norm = self.root_above(self.facts.norms[1])

    def root_above(self, square: Number) -> Rational:
        return enclose_root(square, 1, self.places)[1] * self.unit

    def length(self, vector: Gaussians) -> int:
        """The norm of a vector of integers is from this less 1 up to this."""
        return enclose_root(dot(vector, vector)[0], 1, 0)[1]

    def residual(self, signal: Vector) -> tuple[Gaussians, Rational]:
        """y - A signal in multiples of unit^2, and a bound on the norm of its error."""
        real, imaginary = ([each << self.places for each in part] for part in self.y)
        drift = self.grain
        for j, entry in signal.items():
            (a, b), column = fixed(entry, 1, 1, self.places), fixed_column(self.matrix, j, self.places)
            real = [r - a * c + b * d for r, c, d in zip(real, *column, strict=True)]
            imaginary = [r - a * d - b * c for r, c, d in zip(imaginary, *column, strict=True)]
            drift += (self.greatest_norm + self.grain * (abs(a) + abs(b))) * self.unit
        return (real, imaginary), drift

    def misfit(self, signal: Vector) -> Rational:
        """An upper bound on |y - A signal|."""
        r, drift = self.residual(signal)
        return self.length(r) * self.unit**2 + drift

    def is_solution(self, signal: Vector) -> bool:
        """Whether A signal is y exactly, where the scales have rational roots. Rounding cannot show that."""
        image: list[Number] = [0] * self.matrix.rows
        for j, x in signal.items():
            for i, entry in self.matrix.core(j).items():
                if not (scale := rational_root(self.matrix.row_scale(i) * self.matrix.column_scale(j))):
                    return False
                image[i] += entry * x * scale
        return image == self.measurements

    def least_eigenvalue(self) -> Rational:
        """lambda, from Gershgorin's discs for E = G - C*C. Each entry of G is within one unit."""
        columns, factor = list(self.centre), self.factor.vectors
        require(len(factor) == len(columns), "the factor must have a column for each entry of the centre")
        gram, lift = fixed_gram(self.matrix, self.places), 2 * self.factor.shift
        ends = []
        for k, j in enumerate(columns):
            pairs = zip(gram(j, columns), (dot(factor[k], other) for other in factor), strict=True)
            row = [
                ((a << lift) - (c << self.places), (b << lift) - (d << self.places))
                for (a, b), (c, d) in pairs
            ]
            diagonal, _ = row.pop(k)
            ends.append(diagonal - sum(abs(a) + abs(b) for a, b in row))
        return (Fraction(min(ends), 2**lift) - len(columns)) * self.unit

    def radius(self, t: Rational) -> Rational:
        """R(t): a signal that is 0 outside S, and misses y by at most t, is within this of the centre."""
        if not self.centre:
            return 0
        least = self.least_eigenvalue()
        require(least > 0, "the factor does not show that the centre's columns are independent")
        r, drift = self.residual(self.centre)
        length = self.length(r) * self.unit**2
        rho = max(0, length - self.unit**2 - drift)
        products = [dot(fixed_column(self.matrix, j, self.places), r) for j in self.centre]
        gamma = self.root_above(sum(a * a + b * b for a, b in products) * self.unit**6)
        gamma += len(products) * (self.greatest_norm * drift + self.grain * length)
        return divide(gamma + self.root_above(max(0, gamma**2 + least * (t * t - rho * rho))), least)

    def conclusion(self, assumption: str, reach: Rational, non_zero: set[int]) -> str:
        """Given that the signals in question are within `reach` of the centre, and not 0 at `non_zero`."""
        fits = self.misfit(self.example) <= self.sigma or self.is_solution(self.example)
        require(fits, "the example is not shown to fit the measurements")
        x, v = self.estimate, self.centre
        distance = self.root_above(sum(abs2(x.get(j, 0) - v.get(j, 0)) for j in x.keys() | v.keys()))
        require(distance + reach <= self.value, f"the data give {decimal_above(distance + reach)}")
        require(set(self.support) <= non_zero, "an entry of the support is not shown to be non-zero")
        return (
            f"ASSUMING that the signal {assumption} and fits the {self.matrix.rows} measurements y to "
            f"within {show(self.sigma)}, it is within {decimal_above(self.value)} of the estimate x"
            + f", and is not 0 at {sorted(set(self.support))}, counted from 0" * bool(self.support)
            + f"; one such signal, with {len(non_zeros(self.example.items()))} entries, is stored"
            + f"; y is {brief_signal(dict(enumerate(self.measurements)))}, and x is {brief_signal(x)}"
        )


# ==== claims.nonnegative_error. How far an estimate is from every non-negative signal that fits the
# measurements (L52).


@proves("recovery_error", "nonnegativity", "L52", dual=dyadic_vectors, **MEASURED_KEYS)
def nonnegative_error(facts: Facts, dual: Dyadic, **keys: Any) -> str:
    """`mass` is the M of the lemma."""
    data = Measured(facts, **keys)
    is_allowed = all(x == x.conjugate() and x >= 0 for x in data.example.values())
    require(is_allowed, "the example has an entry that is negative or not real")
    require(len(dual.vectors) == 1, "there must be one dual vector")
    products, [error], bits = dual_products(data.matrix, dual)
    for j, [(real, _)] in enumerate(products):
        least = 0 if j in data.centre else 1
        require(real - error >= least << bits, f"the dual vector is not shown to reach {least} on column {j}")
    [w] = dual.vectors
    at_most = dot(w, data.y)[0] * data.unit + (data.sigma + data.grain) * data.root_above(dot(w, w)[0])
    mass = at_most * Fraction(1, 2**dual.shift)
    radius = data.radius(data.sigma + data.greatest_norm * mass)
    non_zero = {j for j, v in data.centre.items() if abs2(v) > radius**2}
    return data.conclusion("is real and not negative", data.root_above(radius**2 + mass**2), non_zero)


# ==== claims.nonnegativity. Bounds for a matrix with no negative entry (L22).


def nonnegative_balance(matrix: Matrix) -> Rational:
    """beta^2, from the least column sum and the greatest, with weights that undo the rows' scales."""
    squares = set()
    for j in range(matrix.columns):
        entries = matrix.core(j).values()
        is_positive = entries and all(is_rational(x) and x > 0 for x in entries)
        require(is_positive, f"column {j} is zero, or has an entry that is negative or irrational")
        squares.add(sum(entries) ** 2 * matrix.column_scale(j))
    return divide(min(squares), max(squares))


@proves("spark_at_least", "nonnegativity", lemma="L22", value=POSITIVE)
def spark_by_nonnegativity(facts: Facts, value: int) -> str:
    facts = of_equations(facts)
    nonnegative_balance(facts.matrix)
    require((value - 1) ** 2 // 4 * facts.mu2 < 1, "the coherence gives less")
    return f"the spark is at least {value}"


@proves("sparsity_at_least", "nonnegativity", lemma="L22", value=NATURAL)
def sparsity_by_nonnegativity(facts: Facts, value: int) -> str:
    """1 + beta > 2 t kappa mu, with both sides times the least norm."""
    statement, facts = recovers(facts, value), of_equations(facts)
    balance, (least, greatest) = nonnegative_balance(facts.matrix), facts.norms
    enough = compare_roots(least, least * balance, 4 * value**2 * greatest * facts.mu2) > 0
    require(enough, "the coherence, the column norms and the column sums give less")
    return statement


# ==== claims.optimality. Lower bounds on the coherence of every frame of a shape, and whether this one
# attains them (L40).
# Each formula gives the a and b of the bound 1 / (a + sqrt(b)), or None if the shape misses its hypothesis.


def gerzon(dimension: int, real: bool) -> int:
    return dimension * (dimension + 1) // 2 if real else dimension**2


def orthoplex(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    return (0, n) if columns > gerzon(n, real) else None


def levenstein(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    if columns <= gerzon(n, real):
        return None
    if real:
        return 0, Fraction((n + 2) * (columns - n), 3 * columns - n * n - 2 * n)
    return 0, Fraction((n + 1) * (columns - n), 2 * columns - n * n - n)


def bukh_cox(n: int, columns: int, real: bool) -> tuple[Rational, Rational] | None:
    k = columns - n
    if k < 1 or columns <= gerzon(k, real):
        return None
    share = Fraction(columns, gerzon(k, real))
    return share - 1, (share * (k - 1)) ** 2 * (Fraction(k + 2, 4) if real else k + 1)


def coherence_bound(
    formula: Callable[[int, int, bool], tuple[Rational, Rational] | None],
    facts: Facts,
    real: bool,
    offset: Rational,
    radicand: Rational,
    attained: bool,
) -> str:
    shape = facts.matrix.rows, facts.matrix.columns
    require(formula(*shape, real) == (offset, radicand), "the shape gives no such bound")
    require(not real or is_real(facts.matrix), "the matrix is not real")
    mu2 = facts.coherence_squared
    meets = mu2 is not None and compare_roots(mu2 * offset**2, mu2 * radicand, 1) == 0
    verdict = "this one attains that, so it is optimal" if meets else "this one does not attain that"
    require(attained == meets, verdict)
    if (whole_root := rational_root(radicand)) is not None:
        bound = show(divide(1, offset + whole_root))
    else:
        bound = f"1/({show(offset)} + {show(radicand, True)})" if offset else show(divide(1, radicand), True)
    return f"no {'real ' * real}frame of this shape has coherence below {bound}, and {verdict}"


for known_bound in (orthoplex, levenstein, bukh_cox):
    proves(
        "coherence_bound",
        known_bound.__name__,
        lemma="L40",
        real=boolean,
        offset=rational,
        radicand=rational,
        attained=boolean,
    )(partial(coherence_bound, known_bound))


# ==== claims.overlaps. Each overlap that occurs, with its number of pairs of columns.


@proves("overlaps", squares=list_of(any_number), pairs=list_of(POSITIVE))
def claim_overlaps(facts: Facts, squares: list[Number], pairs: list[int]) -> str:
    well_formed(len(squares) == len(pairs), "each overlap needs its number of pairs")
    require(all(x == x.conjugate() for x in squares), "a square is not real")
    require(all(a < b for a, b in pairwise(squares)), "the squares do not rise")
    require(facts.norms[0] != 0, "a column is zero")
    matrix, found = facts.matrix, [0] * len(squares)
    norms = [matrix.squared_norm(j) for j in range(matrix.columns)]
    meetings = combinations(range(matrix.columns), 2)
    forms = Counter((matrix.squared_product(i, j), norms[i], norms[j]) for i, j in meetings)
    for (top, a, b), copies in forms.items():
        overlap = Ratio(top, a * b)
        k = bisect_left(squares, overlap, key=Ratio)
        require(k < len(squares) and overlap.equals(squares[k]), "an overlap is not listed")
        found[k] += copies
    require(found == pairs, "an overlap has another number of pairs")
    shown = [f"{copies} at {show(x, True)}" for x, copies in zip(squares[:8], pairs, strict=False)]
    return f"the pairs of columns meet at {len(squares)} overlaps: {', '.join(shown)}" + ", ..." * (
        len(pairs) > 8
    )


# ==== claims.point_columns. The columns that a null vector of a design frame needs at each of its points,
# modulo a prime (L16, L28).


class PointColumns:
    """For null vectors with at most `most` entries. `vectors` are the design's columns modulo p.

    `free` is a bit mask of the rows of a point's Hadamard matrix on which its part need not vanish.
    """

    def __init__(self, design: Design, most: int, vectors: list[list[int]], p: int) -> None:
        self.design, self.most, self.vectors, self.p = design, most, vectors, p
        self.spare, self.twin = [], []  # a twin is the first point with the same columns on the same rows
        first: dict[Hashable, int] = {}
        for x, (point, h) in enumerate(zip(design.points, design.matrices, strict=True)):
            self.spare.append((1 << h.order) - 1 - sum(1 << row for row in point.rows))
            self.twin.append(first.setdefault((h, point.columns, self.spare[x]), x))
        self.known_need = lru_cache(2**18)(self.fewest_columns)

    def need(self, x: int, free: int, more: int = 0) -> int:
        """The fewest columns of x, up to `most` + 1, if it is free on these rows and any `more` others."""
        return self.known_need(self.twin[x], free, more)

    def fewest_columns(self, x: int, free: int, more: int) -> int:
        if more and (wider := [free | 1 << row for row in self.design.points[x].rows if not free >> row & 1]):
            return min(self.need(x, rows, more - 1) for rows in wider)
        columns = self.bound_part(x, free)
        for size in range(1, min(self.most, len(columns)) + 1):
            if size > len(columns[0]) or dependent_set(columns, size, self.p):
                return size
        return self.most + 1

    def fewest_at_any(self, points: int) -> int:
        """The fewest columns that any one of so many points needs."""
        return min(self.need(x, self.spare[x], points - 1) for x in set(self.twin))

    def bound_part(self, x: int, free: int) -> list[list[int]]:
        """The columns of x on the rows where it is not free."""
        design = self.design
        blocks = [
            b for b, row in zip(design.through[x], design.points[x].rows, strict=True) if not free >> row & 1
        ]
        return [
            [column[b] for b in blocks] for column in self.vectors[design.starts[x] : design.starts[x + 1]]
        ]

    def dependent_on(self, free_rows: dict[int, int]) -> tuple[int, ...] | None:
        """Dependent columns, if some null vector uses just these points, each free on its rows."""
        needs = {x: self.need(x, free) for x, free in free_rows.items()}
        slack = self.most - sum(needs.values())
        if slack < 0 or self.polynomials_are_independent(list(needs), list(needs.values()), slack):
            return None
        options = [(x, self.supports(x, free, needs[x] + slack)) for x, free in free_rows.items()]
        return self.completion((), options) if all(supports for _, supports in options) else None

    def supports(self, x: int, free: int, most: int) -> list[tuple[int, ...]]:
        """The sets of at most `most` columns of x that are dependent where it is not free, shortest first."""
        columns, start = self.bound_part(x, free), self.design.starts[x]
        return [
            tuple(start + j for j in chosen)
            for size in range(1, min(most, len(columns)) + 1)
            for chosen in combinations(range(len(columns)), size)
            if not self.are_independent([columns[j] for j in chosen])
        ]

    def are_independent(self, vectors: list[list[int]]) -> bool:
        return dependent_set(vectors, len(vectors), self.p) is None

    def polynomials_are_independent(self, points: list[int], needs: list[int], slack: int) -> bool:
        """Whether L28 rules out every share of the slack, for Fourier matrices of one prime order."""
        design, q = self.design, self.design.matrices[points[0]].order
        matrices = [design.matrices[x] for x in points]
        if prime_powers(q) != [(q, q)] or not all(h.is_fourier and h.order == q for h in matrices):
            return False
        row_at = [dict(zip(design.through[x], design.points[x].rows, strict=True)) for x in points]
        blocks = set(chain(*row_at))
        for share in combinations_with_replacement(range(len(points)), slack):
            powers = [
                [pow(rows[b], k, q) if b in rows else 0 for b in blocks]
                for i, rows in enumerate(row_at)
                for k in range(min(needs[i] + share.count(i), q))
            ]
            if rank_modulo(powers, q) < len(powers):
                return False
        return True

    def completion(
        self, columns: tuple[int, ...], options: list[tuple[int, list[tuple[int, ...]]]]
    ) -> tuple[int, ...] | None:
        """Dependent columns, if a null vector uses these and one listed support of each other point."""
        if len(columns) + sum(len(supports[0]) for _, supports in options) > self.most:
            return None
        owners = {self.design.point_of(j) for j in columns}
        met_later = {b for x, _ in options for b in self.design.through[x]}
        settled = {b for x in owners for b in self.design.through[x]} - met_later
        if columns and self.are_independent([[self.vectors[j][b] for b in settled] for j in columns]):
            return None
        if not options:
            return columns
        return next(
            filter(None, (self.completion(columns + more, options[1:]) for more in options[0][1])), None
        )


# ==== claims.point_sets. The spark of a design frame, by a search over the sets of points that a null vector
# might use (L16).

Branch: TypeAlias = "tuple[list[int], int, int]"  # the chosen points' states; points allowed; points to come


@proves("spark_at_least", "point_enumeration", lemma="L16, L28", value=POSITIVE)
def spark_by_point_enumeration(facts: Facts, value: int) -> str:
    require(value <= facts.rank + 1, f"the rank is only {facts.rank}")
    facts.need_enumeration()
    design = facts.matrix.unshuffled()
    if not isinstance(design, Design) or design.real_form:
        raise Rejected("this needs a design frame that is not in real form")

    def search(vectors: list[list[int]], p: int) -> tuple[int, ...] | None:
        return PointSearch(PointColumns(design, value - 1, vectors, p)).dependent_set()

    require_no_dependent_set(facts, design, search)
    return f"the spark is at least {value}"


class PointSearch:
    """A search for at most `most` dependent columns, by the points that they use.

    A row of a point's Hadamard matrix is *free* if it is spare, or its block holds another chosen point.
    It is *closed* if it is not free, and its block has no allowed point. A set of rows is a bit mask. A
    set of points is an integer with a digit for each point, whose top bit is set for the members. The
    *state* of a chosen point is one integer: the point, then its closed rows, then its free rows.
    """

    def __init__(self, columns: PointColumns) -> None:
        design, most, v = columns.design, columns.most, len(columns.design.points)
        self.columns, self.design, self.most = columns, design, most
        self.digit = (most * (most + 1)).bit_length() + 1  # its lower bits hold any sum of needs
        self.top, self.row_bits = self.digit - 1, max(h.order for h in design.matrices)
        self.everyone = self.point_set(range(v))
        self.ones = self.everyone >> self.top
        members = list(map(self.point_set, design.blocks))
        self.spokes: list[list[tuple[int, int]]] = []  # for each point: its rows, and their blocks' points
        self.row_towards = [[0] * v for _ in range(v)]  # at [x][y], the row of x whose block holds y, if any
        for x, point in enumerate(design.points):
            rows = [1 << row for row in point.rows]
            self.spokes.append([(row, members[b]) for row, b in zip(rows, design.through[x], strict=True)])
            for row, b in zip(rows, design.through[x], strict=True):
                for y in design.blocks[b]:
                    self.row_towards[x][y] = row
        self.needs_with = [cache(partial(self.needs_with_each_point, left)) for left in range(most + 1)]
        self.urgent = [cache(partial(self.urgent_blocks, left)) for left in range(most + 1)]
        self.remembered = 0  # the results in those caches

    def make_room(self) -> None:
        """Empty the caches once they hold about 100 MB."""
        self.remembered += 1
        if self.remembered * (400 + self.everyone.bit_length() // 7) > 2**27:
            self.remembered = 0
            for results in (*self.needs_with, *self.urgent):
                results.cache_clear()

    def point_set(self, points: Iterable[int]) -> int:
        return sum(1 << y * self.digit + self.top for y in points)

    def dependent_set(self) -> tuple[int, ...] | None:
        """At most `most` columns that are dependent modulo p, if there are any."""
        for points in range(1, min(self.most, len(self.design.points)) + 1):
            newcomer = self.columns.fewest_at_any(points)
            stack: list[Branch] = [([], self.everyone, points)]
            while stack:
                chosen, allowed, left = stack.pop()
                if left:
                    stack += self.split(chosen, allowed, left, newcomer)
                elif found := self.columns.dependent_on(
                    {x: free for x, _, free in map(self.parts_of, chosen)}
                ):
                    return found
        return None

    def split(self, chosen: list[int], allowed: int, left: int, newcomer: int) -> list[Branch]:
        """Smaller branches that hold every support of this one. A new point needs `newcomer` columns."""
        room = self.most - left * newcomer  # the columns that the chosen points may use
        if room < 0:
            return []
        # This sum carries into the top bit of a point's digit just when its coming would overfill the room.
        allowed &= ~sum(map(self.needs_with[left], chosen), self.everyone - (room + 1) * self.ones)
        if allowed.bit_count() < left:
            return []
        urgent = [block & allowed for blocks in map(self.urgent[left], chosen) for block in blocks]
        candidates, branches = min(urgent, key=int.bit_count, default=allowed), []
        position = urgent.index(candidates) if urgent else None
        while candidates:  # by the first of these points that is used
            bit = candidates.bit_length() - 1
            candidates, allowed = candidates ^ 1 << bit, allowed ^ 1 << bit
            branches.append((self.joined(chosen, bit // self.digit), allowed, left - 1))
        if position is not None:  # or none of them is, which closes their block
            branches.append((self.closing(chosen, left, position, allowed), allowed, left))
        return branches

    def parts_of(self, state: int) -> tuple[int, int, int]:
        """The point, its closed rows and its free rows."""
        x, rows = divmod(state, 1 << 2 * self.row_bits)
        return x, *divmod(rows, 1 << self.row_bits)

    def joined(self, chosen: list[int], y: int) -> list[int]:
        """The states once y is chosen too."""
        towards, shift = self.row_towards, 2 * self.row_bits
        states, newcomer = [], y << shift | self.columns.spare[y]
        for state in chosen:
            x = state >> shift
            states.append(state | towards[x][y])
            newcomer |= towards[y][x]
        states.append(newcomer)
        return states

    def closing(self, chosen: list[int], left: int, position: int, allowed: int) -> list[int]:
        """The states, with the closed rows found again for the owner of the urgent block at this position."""
        k = bisect_right(list(accumulate(map(len, map(self.urgent[left], chosen)))), position)
        state, spokes = chosen[k], self.spokes[chosen[k] >> 2 * self.row_bits]
        closed = sum([row for row, block in spokes if not block & allowed]) & ~state
        return [*chosen[:k], state | closed << self.row_bits, *chosen[k + 1 :]]

    def least_need(self, left: int, state: int, gained: int = 0, lost: int = 0) -> int:
        """With `left` points to come, after the rows `gained` are freed and the rows `lost` are closed."""
        x, closed, free = self.parts_of(state)
        reachable = (1 << self.design.matrices[x].order) - 1 & ~(closed | lost)
        return max(self.columns.need(x, free | gained, left), self.columns.need(x, reachable))

    def needs_with_each_point(self, left: int, state: int) -> int:
        """In the digit of each other point: the fewest columns that this one needs, if that one comes."""
        x, least = self.parts_of(state)[0], self.least_need(left, state)
        self.make_room()
        needs, others = least * self.ones, self.everyone ^ self.point_set([x])
        for row, block in self.spokes[x]:
            if (rise := self.least_need(left - 1, state, gained=row) - least) > 0:
                needs += rise * ((block & others) >> self.top)
        return needs

    def urgent_blocks(self, left: int, state: int) -> list[int]:
        """The blocks through a point that are neither free nor closed, and whose closing would cost it."""
        (x, closed, free), least = self.parts_of(state), self.least_need(left, state)
        still_open = ((row, block) for row, block in self.spokes[x] if not (free | closed) & row)
        return [block for row, block in still_open if self.least_need(left, state, lost=row) > least]


# ==== claims.symmetry. Symmetries of a matrix, and the spark by enumeration of one set of columns for each
# orbit or so (L27).

SYMMETRY = record(
    order=integer_in(1, 2 * MAX_ROOT_ORDER),
    rows=list_of(NATURAL),
    columns=list_of(NATURAL),
    row_turns=list_of(NATURAL),
    column_turns=list_of(NATURAL),
)
SYMMETRIES = list_of(SYMMETRY, may_be_empty=True)


@proves("spark_at_least", "orbit_enumeration", lemma="L27", value=POSITIVE, symmetries=SYMMETRIES)
def spark_by_orbits(facts: Facts, value: int, symmetries: list[Fields]) -> str:
    matrix = facts.matrix.equations()
    require(3 <= value <= facts.rank + 1, f"this needs a value from 3 to one above the rank, {facts.rank}")
    maps, more = verified_maps(matrix, symmetries), value - 3  # a set has a case's two columns, and more
    facts.need_enumeration()

    def search(vectors: list[list[int]], p: int) -> tuple[int, ...] | None:
        for first, second, rest in orbit_cases(maps, matrix.columns):
            if len(rest) >= more:
                quotients = modulo_first_two([vectors[j] for j in (first, second, *rest)], p)
                found = () if quotients is None else dependent_set(quotients, more, p)
                if found is not None:
                    return first, second, *(rest[k] for k in found)
        return None

    require_no_dependent_set(facts, matrix, search)
    return f"the spark is at least {value}"


def modulo_first_two(vectors: Sequence[Sequence[int]], p: int) -> Sequence[Sequence[int]] | None:
    """The other vectors in the quotient by the first two, or None if those are dependent."""
    for _ in range(2):
        if not any(vectors[0]):
            return None
        vectors = modulo_pivot(vectors[0], vectors[1:], p)
    return vectors


def verified_maps(matrix: Matrix, symmetries: list[Fields]) -> list[list[int]]:
    """What each symmetry does to the columns, once it is seen to be one."""
    turned = lru_cache(2**16)(lambda entry, order, e: entry * root(order, e))
    for k, symmetry in enumerate(symmetries):
        sides = (("row", matrix.rows, matrix.row_scale), ("column", matrix.columns, matrix.column_scale))
        for side, size, scale_of in sides:
            images, turns = symmetry[f"{side}s"], symmetry[f"{side}_turns"]
            is_permutation = len(images) == len(turns) == size and sorted(images) == list(range(size))
            require(is_permutation, f"symmetry {k} does not permute the {side}s, with a turn for each")
            keeps_scales = all(scale_of(i) == scale_of(image) for i, image in enumerate(images))
            require(keeps_scales, f"symmetry {k} changes the scale of a {side}")
        order, rows, row_turns = symmetry["order"], symmetry["rows"], symmetry["row_turns"]
        for j, (image, turn) in enumerate(zip(symmetry["columns"], symmetry["column_turns"], strict=True)):
            core = matrix.kept_core(j)
            moved = {rows[i]: turned(x, order, (row_turns[i] + turn) % order) for i, x in core.items()}
            require(moved == matrix.kept_core(image), f"symmetry {k} does not give column {image}")
    return [symmetry["columns"] for symmetry in symmetries]


def orbit_cases(maps: list[list[int]], columns: int) -> Iterator[tuple[int, int, list[int]]]:
    """Any set of two or more columns has an image with a case's two columns, and the rest in its list."""
    for first, later in orbit_representatives(maps, list(range(columns))):
        for second, rest in orbit_representatives(fixing(maps, first), later):
            yield first, second, rest


def orbit_pairs(maps: list[list[int]], columns: int) -> Iterator[tuple[int, int]]:
    """`orbit_cases`, without the lists."""
    for first, later in orbit_representatives(maps, list(range(columns))):
        yield from ((first, second) for second, _ in orbits(fixing(maps, first), later))


def fixing(maps: list[list[int]], j: int) -> list[list[int]]:
    return [each for each in maps if each[j] == j]


def orbit_representatives(maps: list[list[int]], allowed: list[int]) -> Iterator[tuple[int, list[int]]]:
    """For each orbit in turn: a member, and the other columns of this orbit and of the later ones."""
    for chosen, members in orbits(maps, allowed):
        yield chosen, [j for j in allowed if j != chosen]
        allowed = [j for j in allowed if j not in members]


def orbits(maps: list[list[int]], allowed: list[int]) -> Iterator[tuple[int, set[int]]]:
    """Each orbit that meets these columns, with one of its members."""
    seen: set[int] = set()
    for start in (j for j in allowed if j not in seen):
        orbit, members = [start], {start}
        for j in orbit:
            fresh = {each[j] for each in maps} - members
            orbit += fresh
            members |= fresh
        seen |= members
        yield max(sorted(orbit), key=lambda j: len(fixing(maps, j))), members  # any member would do


# ==== claims.pruning. The RIP constant by an enumeration that extends only the sets that may lead to a bad
# support (L26).

PRUNING_BITS = 72


@proves("rip_at_most", "pruning", lemma="L26, L27", order=COLUMN_COUNT, value=rational, symmetries=SYMMETRIES)
def rip_by_pruning(facts: Facts, order: int, value: Rational, symmetries: list[Fields]) -> str:
    """A search for each side. Entries of G within 1 move an eigenvalue of M by at most the order."""
    matrix = facts.matrix
    require(order >= 2, "this needs an order of 2 or more")
    require(matrix.equations() is matrix, "this needs a matrix that has exact entries and rational scales")
    maps = verified_maps(matrix, symmetries)
    facts.need_enumeration()
    gram, span = fixed_gram(matrix, PRUNING_BITS), range(matrix.columns)
    row = cache(lambda i: gram(i, span))
    for sign in (1, -1) if value < 1 else (1,):  # no eigenvalue of G is negative
        shift = floor((value + sign) * 2**PRUNING_BITS) - order
        search = PrunedSearch(row, [shift - sign * gram(j, [j])[0][0] for j in span], order, sign)
        search.require_none_open(orbit_pairs(maps, matrix.columns) if maps else combinations(span, 2))
    return f"the RIP constant of order {order} is at most {show(value)}"


class PrunedSearch:
    """A set of s columns is *open* unless (s - 1) (delta I - sign * M) is positive definite on it."""

    def __init__(
        self, row: Callable[[int], list[Gaussian]], diagonal: list[int], order: int, sign: int
    ) -> None:
        self.row, self.diagonal, self.order = row, diagonal, order  # a row of G; that of delta I - sign * M
        self.factor = -sign * (order - 1)  # of the entries off the diagonal

    def require_none_open(self, pairs: Iterable[tuple[int, int]]) -> None:
        """No chain of open sets may lead from one of these pairs to a whole support."""
        partners = cache(lambda i: set(self.open_extensions((i,))))
        level = {tuple(sorted(pair)) for pair in pairs if pair[1] in partners(pair[0])}
        for size in range(3, self.order + 1):
            parents, level = level, set()
            for parent in parents:
                level.update(tuple(sorted((*parent, j))) for j in self.open_extensions(parent))
                if level and size == self.order:
                    break
        require(not level, "some support has an eigenvalue outside the range")

    def open_extensions(self, parent: tuple[int, ...]) -> list[int]:
        """By Bareiss's elimination of the parent's columns, which leaves each extension's determinant."""
        others = [j for j in range(len(self.diagonal)) if j not in parent]
        rows = [[(self.factor * a, self.factor * b) for a, b in self.row(i)] for i in parent]
        minors, divisor = [len(parent) * x for x in self.diagonal], 1
        for k, i in enumerate(parent):
            pivot, edge = minors[i], rows[k]
            if pivot <= 0:
                return others
            minors = [(pivot * x - a * a - b * b) // divisor for x, (a, b) in zip(minors, edge, strict=True)]
            for later in range(k + 1, len(parent)):
                a, b = edge[parent[later]]
                rows[later] = [
                    ((pivot * x - a * c - b * d) // divisor, (pivot * y - a * d + b * c) // divisor)
                    for (x, y), (c, d) in zip(rows[later], edge, strict=True)
                ]
            divisor = pivot
        return [j for j in others if minors[j] <= 0]


# ==== claims.rank. What follows from the rank alone.


@proves("independent")
def claim_independent(facts: Facts) -> str:
    require(facts.rank == facts.matrix.columns, f"the rank is only {facts.rank}")
    return "the columns are independent: no set of them is dependent, and every signal is recovered"


@proves("spark_at_most", "rank", value=POSITIVE)
def spark_by_rank(facts: Facts, value: int) -> str:
    """Any columns that outnumber the rank are dependent."""
    require(facts.rank_at_most < min(value, facts.matrix.columns), f"the rank is {facts.rank_at_most}")
    return f"the spark is at most {value}"


# ==== claims.sparse_error. How far an estimate is from every sparse signal that fits the measurements (L51).


def sparse_conclusion(data: Measured, sparsity: int, least: Number, weight: Callable[[int], Number]) -> str:
    """weight(j) is the c_j of the lemma, and none is below `least`."""
    require(least > 0, "it is not shown that so many columns are independent")
    require(len(data.example) <= sparsity, "the example has too many entries")
    allowed = (data.sigma + data.misfit(data.centre)) ** 2
    non_zero = {j for j, v in data.centre.items() if weight(j) * abs2(v) > allowed}
    if len(non_zero & set(data.support)) >= sparsity:  # so the signal has no other entry
        reach = data.radius(data.sigma)
    else:
        reach = enclose_root(allowed, least, data.places)[1] * data.unit
    return data.conclusion(f"has at most {sparsity} non-zero entries", reach, non_zero)


def difference_order(data: Measured, sparsity: int) -> int:
    """m, the most entries that the signal less the centre can have."""
    return min(sparsity + len(data.centre), data.matrix.columns)


@proves("recovery_error", "coherence", "L51", sparsity=COLUMN_COUNT, **MEASURED_KEYS)
def sparse_error_by_coherence(facts: Facts, sparsity: int, **keys: Any) -> str:
    data = Measured(facts, **keys)
    others = difference_order(data, sparsity) - 1
    share = 1 - others * data.root_above(facts.mu2) if others else 1
    least = share * facts.norms[0]
    return sparse_conclusion(data, sparsity, least, lambda j: share * data.matrix.squared_norm(j))


@proves("recovery_error", "rip", "L51", sparsity=COLUMN_COUNT, delta=magnitude, **MEASURED_KEYS)
def sparse_error_by_rip(facts: Facts, sparsity: int, delta: Rational, **keys: Any) -> str:
    data = Measured(facts, **keys)
    statement = sparse_conclusion(data, sparsity, 1 - delta, lambda _: 1 - delta)
    order = difference_order(data, sparsity)
    facts.rely_on("rip_at_most", lambda earlier: earlier["order"] >= order and earlier["value"] <= delta)
    return statement


# ==== claims.support_tree. Recoverable sparsity by branch and bound over the signed supports of a null
# vector's largest entries (L25).
# A signed support is a sorted tuple of codes: 2j for column j with sign +, and 2j + 1 for -.

LEAVES = record(
    supports=list_of(list_of(NATURAL), may_be_empty=True),
    shift=integer_in(0, 4096),
    duals=list_of(list_of(INTEGER), may_be_empty=True),
)


@proves("sparsity_at_least", "tree", lemma="L25", value=NATURAL, leaves=list_of(LEAVES, may_be_empty=True))
def sparsity_by_tree(facts: Facts, value: int, leaves: list[Fields]) -> str:
    statement, matrix = recovers(facts, value), facts.matrix.equations()
    require(is_real(matrix), "the matrix is not real")
    closed: set[tuple[int, ...]] = set()
    for table in leaves:
        supports, duals = table["supports"], table["duals"]
        require(len(supports) == len(duals), "each support needs one dual vector")
        require(all(len(y) == matrix.rows for y in duals), "a dual vector has the wrong length")
        errors = [sum(map(abs, y)) for y in duals]  # in each entry of A* y, as each of A is within 1
        bits = max(errors, default=0).bit_length() + 48
        images = products_with([fixed_column(matrix, j, bits) for j in range(matrix.columns)])
        for support, y, error in zip(supports, duals, errors, strict=True):
            z, _ = images((y, [0] * matrix.rows))
            require_closed(support, value, z, error, 1 << bits + table["shift"])
            closed.add(tuple(support))
    if value > 0:
        require_covered((), closed, value, matrix.columns)
    return statement


def require_closed(support: list[int], sparsity: int, z: Sequence[int], error: int, one: int) -> None:
    """The inequalities of L25, with each entry of z moved by its error to the worse side."""
    columns, name = {code // 2 for code in support}, f"the support {support[:12]}"
    require(len(columns) == len(support) <= sparsity, f"{name} repeats a column, or is too long")
    require(max(columns) < len(z), f"{name} reaches past the columns")
    surplus = [(-z[code // 2] if code % 2 else z[code // 2]) - error - one for code in support]
    limit = one - error
    excess = sum(abs(x) - limit for j, x in enumerate(z) if abs(x) > limit and j not in columns)
    enough = min(surplus) > 0 and sum(surplus) - excess > 2 * (sparsity - len(support)) * one
    require(enough, f"the dual vector of {name} is too weak")


def require_covered(
    support: tuple[int, ...], closed: set[tuple[int, ...]], sparsity: int, columns: int
) -> None:
    """Each extension is closed, or has only extensions that are. The support then counts as closed too."""
    require(
        len(support) < sparsity, f"no dual vector closes the support {list(support[:12])}, or a part of it"
    )
    used = {code // 2 for code in support}
    for code in range(2 * columns):
        if code // 2 not in used:
            codes = sorted((*support, code))
            child = tuple(c ^ codes[0] % 2 for c in codes)  # h and -h are alike, so the first sign is +
            if child not in closed:
                require_covered(child, closed, sparsity, columns)
    closed.add(support)


# ==== claims.typical. The share of signals that l1 minimisation recovers, from draws that the matrix's hash
# makes (L80).

# A drawn sign is a root of unity of this order. A complex one stands for all the arc that is nearest to it.
SIGN_ORDERS = {"positive": 1, "real": 2, "complex": 2**32}
SIGNALS_COUNTED = {
    "positive": "positive entries, counted by support",
    "real": "non-zero real entries, counted by support and signs",
    "complex": "non-zero complex entries, counted by support and by independent uniform phases",
}
ENTRY_SLACK = 3  # each entry of B is within this of that of A, once its rows are scaled


def kind_of_signs(value: Any) -> str:
    return untagged("signs", SIGN_ORDERS, {"signs": value})[0]


@proves(
    "typical_recovery",
    lemma="L80",
    sparsity=COLUMN_COUNT,
    signs=kind_of_signs,
    rate=probability,
    risk=probability,
    places=list_of(integer_in(-4096, 4096)),
    duals=list_of(optional(dyadic_vectors)),
)
def typical_recovery(
    facts: Facts,
    sparsity: int,
    signs: str,
    rate: Rational,
    risk: Rational,
    places: list[int],
    duals: list[Dyadic | None],
) -> str:
    """Draw i has duals[i], or None if it is not shown to be recovered. The names are those of the lemma."""
    matrix, draws, shown = facts.matrix, len(duals), sum(dual is not None for dual in duals)
    require(matrix.has_entries, "it needs a matrix that has entries")
    require(len(places) == matrix.rows, "the places must be given for each row")
    chance = comb(draws, shown) * rate**shown * (1 - rate) ** (draws - shown)
    is_enough = shown >= rate * draws and (draws + 1) * chance <= risk
    require(is_enough, f"{shown} of {draws} draws are too few for this rate and risk")

    columns = [scaled_column(matrix, j, places) for j in range(matrix.columns)]
    norm = ceiling_root(max(dot(b, b)[0] for b in columns)) + ENTRY_SLACK * ceiling_root(matrix.rows)
    products = products_with(columns)
    for i, dual in enumerate(duals):
        if dual is None:
            continue
        lengths = [len(part) for vector in dual.vectors for part in vector]
        require(lengths == [matrix.rows] * 2, f"draw {i} needs one dual vector, with an entry for each row")
        support = drawn_support(f"{facts.digest} {sparsity} {signs} {i}", sparsity, matrix.columns)
        eta, margin = dual_margins(dual, products(dual.vectors[0]), support, SIGN_ORDERS[signs])
        require(margin > 0, f"the dual vector of draw {i} reaches 1 off its support")
        least = eta * norm // margin + 1 + ENTRY_SLACK * ceiling_root(matrix.rows * sparsity)
        is_stable = has_singular_values_above([columns[j] for j in support], least)
        require(is_stable, f"the dual vector of draw {i} is not close enough to its signs")
    return (
        f"{at_risk(risk)} for each way of writing a matrix, sparsity and kind of signs that was tried, "
        f"l1 minimisation recovers a share of at least {show(rate)} of the signals with exactly {sparsity} "
        f"{SIGNALS_COUNTED[signs]}; {shown} of {draws} draws are shown to be recovered"
    )


def scaled_column(matrix: Matrix, j: int, places: list[int]) -> Gaussians:
    """Entry i times 2^places[i]. It is within 1 before the last bits are dropped, which costs sqrt(2)."""
    bits = max(0, *places)
    real, imaginary = (
        [x >> bits - kept for x, kept in zip(part, places, strict=True)]
        for part in fixed_column(matrix, j, bits)
    )
    return real, imaginary


def drawn_support(label: str, sparsity: int, columns: int) -> dict[int, int]:
    """Distinct columns, each with 32 bits for its sign. A word that gives no new column is passed over."""
    support: dict[int, int] = {}
    for attempt in count():
        stream = hashlib.shake_256(f"exactcs typical {label} {attempt}".encode())
        word = int.from_bytes(stream.digest(12), "little")
        if (j := (word >> 32) % 2 ** columns.bit_length()) < columns:
            support.setdefault(j, word % 2**32)
        if len(support) == sparsity:
            break
    return support


def dual_margins(dual: Dyadic, z: Gaussians, support: dict[int, int], order: int) -> tuple[int, int]:
    """eta and 1 - theta, times 2^shift, from z = B* y."""
    one, (real, imaginary) = 1 << dual.shift, z
    error = ENTRY_SLACK * sum(abs(x) for part in dual.vectors[0] for x in part)
    arc = (one >> 30) + 2  # a sign is within pi / 2^32 of its root, and that is found to within 1
    signs = {j: fixed_root(order, bits % order, dual.shift) for j, bits in support.items()}
    misses = [modulus_above(real[j] - a, imaginary[j] - b) + error + arc for j, (a, b) in signs.items()]
    others = (a * a + b * b for j, (a, b) in enumerate(zip(*z, strict=True)) if j not in support)
    theta = ceiling_root(max(others, default=0)) + error
    return ceiling_root(sum(miss * miss for miss in misses)), one - theta


def has_singular_values_above(columns: Sequence[Gaussians], least: int) -> bool:
    """By elimination on the upper triangle of their Gram matrix. Its roundings cost under 2k^2 (L80 (b))."""
    rows = list(upper_products(columns))
    for row in rows:
        row[0] = row[0][0] - least * least - 2 * len(columns) ** 2, 0
    while rows:
        (pivot, _), *edge = rows.pop(0)
        if pivot <= 0:
            return False
        for i, (a, b) in enumerate(edge):
            rows[i] = [
                (x - (a * c + b * d) // pivot, y - (a * d - b * c) // pivot)
                for (x, y), (c, d) in zip(rows[i], edge[i:], strict=True)
            ]
    return True


# ==== accelerators.screening. The least and the greatest overlap, with most pairs ruled out by short
# estimates (L20).

OVERLAP_BITS = 64


class Overlap(Ratio):
    """A squared overlap, with its root times 2^OVERLAP_BITS between `low` and `high`."""

    def __init__(self, top: Number, bottom: Number = 1) -> None:
        self.top, self.bottom = top, bottom
        self.low, self.high = enclose_root(top, bottom, OVERLAP_BITS)

    def __lt__(self, other: Ratio) -> bool:
        if isinstance(other, Overlap) and (self.high < other.low or other.high < self.low):
            return self.high < other.low
        return bool(self.top < other.top) if self.bottom == other.bottom else super().__lt__(other)


class Extremes:
    """The least and the greatest of the squared overlaps offered so far. All lie from 0 to 1."""

    def __init__(self, *first: Number) -> None:
        self.least, self.greatest = Overlap(1), Overlap(0)
        for square in first:
            self.offer(square)

    def range(self) -> tuple[Ratio, Ratio]:
        return self.least, self.greatest

    def offer(self, top: Number, bottom: Number = 1) -> None:
        least, greatest = self.least, self.greatest
        are_integers = type(top) is type(bottom) is type(least.top) is type(greatest.top) is int
        if (
            are_integers
            and least.top * bottom <= top * least.bottom
            and top * greatest.bottom <= greatest.top * bottom
        ):
            return
        overlap = Overlap(top, bottom)
        self.least, self.greatest = min(least, overlap), max(greatest, overlap)

    def harmless(self, unit: Rational, error: int) -> tuple[int, int]:
        """The squared estimates from the first to below the second can change neither extreme."""
        scale = divide(unit, 2**OVERLAP_BITS)
        first = 0 if self.least.top == 0 else (ceil(self.least.high * scale) + error) ** 2
        is_one = self.greatest.top == self.greatest.bottom
        return first, 2**128 if is_one else max(floor(self.greatest.low * scale) - error, 0) ** 2

    def contenders(
        self,
        batches: Sequence[Sequence[int]],
        estimate: Callable[[int], list[int]],
        unit: Rational,
        error: int,
    ) -> Iterator[tuple[int, list[int]]]:
        """The k, and the items of batches[k], whose exact overlaps the caller must offer as it goes.

        estimate(k) has a square for each item. Its root is within `error` of `unit` times the overlap's.
        """
        ranges = [(min(squares), max(squares)) for squares in map(estimate, range(len(batches)))]
        for side, pick in enumerate((min, max)):  # the two likeliest first, as they rule out most others
            square, k = pick((pair[side], k) for k, pair in enumerate(ranges))
            first, stop = self.harmless(unit, error)
            if not first <= square < stop:
                yield k, [batches[k][estimate(k).index(square)]]
        if error == 0:
            return
        first, stop = self.harmless(unit, error)
        for k, (least, greatest) in enumerate(ranges):
            if least < first or greatest >= stop:
                items = zip(batches[k], estimate(k), strict=True)
                yield k, [item for item, square in items if not first <= square < stop]
                first, stop = self.harmless(unit, error)


def squared_moduli(real: Sequence[int], imaginary: Sequence[int]) -> list[int]:
    if not any(imaginary):
        return [a * a for a in real]
    return [a * a + b * b for a, b in zip(real, imaginary, strict=True)]


def at_most_twice(items: Iterable[Any]) -> list[Any]:
    """Enough of the items to give every pair that they give. The first stays first."""
    return [item for item, copies in Counter(items).items() for _ in range(min(copies, 2))]


def one_positive_value(values: Iterator[Number]) -> Number:
    """The frame bound, if these are the squared norms of orthogonal rows."""
    first = next(values)
    return first if first != 0 and all(x == first for x in values) else None


# ==== accelerators.algebraic. The facts of matrices with algebraic entries (L20, L47).


@accelerates(Matrix.overlap_range, AlgebraicEntries)
def overlaps_by_intervals(matrix: AlgebraicEntries) -> tuple[Ratio, Ratio]:
    norms, found = [matrix.squared_norm(j) for j in range(matrix.columns)], Extremes()
    pairs = combinations(range(matrix.columns), 2)
    for top, bottom in {(matrix.squared_product(i, j), norms[i] * norms[j]) for i, j in pairs}:
        found.offer(top, bottom)
    return found.range()


@accelerates(Matrix.rank, AlgebraicEntries, "L20")
def full_rank_by_rounding(matrix: AlgebraicEntries) -> Any:
    """Rounding each entry by 1 moves no singular value by more than the root of the number of entries."""
    vectors: Any = [fixed_column(matrix, j, 64) for j in range(matrix.columns)]
    if matrix.rows < matrix.columns:
        vectors = list(zip(*(zip(*parts, strict=True) for parts in zip(*vectors, strict=True)), strict=True))
    diagonal = [dot(u, u)[0] - ceiling_root(matrix.rows * matrix.columns) ** 2 for u in vectors]
    is_full = all_positive_definite(
        diagonal, lambda i: [dot(vectors[i], v) for v in vectors[i + 1 :]], len(vectors)
    )
    return len(vectors) if is_full else NotImplemented


@accelerates(Matrix.overlap_range, AlgebraicDesign, "L47")
def overlaps_of_outline(matrix: AlgebraicDesign) -> tuple[Ratio, Ratio]:
    return matrix.outline.overlap_range()


@accelerates(Matrix.frame_bound, AlgebraicDesign, "L47")
def frame_bound_of_outline(matrix: AlgebraicDesign) -> Number:
    return matrix.outline.frame_bound()


@accelerates(Matrix.rank, AlgebraicDesign, "L47")
def rank_of_outline(matrix: AlgebraicDesign) -> int:
    return matrix.outline.rank()


# ==== accelerators.lanes. Many small integers as the digits of one long integer, so that one multiplication
# serves them all (L3).


def digit_width(bound: int) -> int:
    """Bytes in a signed digit that holds every integer of size at most `bound`."""
    return bound.bit_length() // 8 + 1


def to_lanes(digits: Iterable[tuple[int, int]], width: int) -> int:
    """The sum of c * 256^(width * place), over distinct places: a polynomial as one integer (L3)."""
    positive, negative = bytearray(), bytearray()
    for place, c in sorted(digits):
        side = negative if c < 0 else positive
        side += bytes(place * width - len(side)) + abs(c).to_bytes(width, "little")
    return int.from_bytes(positive, "little") - int.from_bytes(negative, "little")


def bias(places: int, width: int) -> int:
    """Half the range of a digit, in every place."""
    return int.from_bytes((bytes(width - 1) + b"\x80") * places, "little")


def digit_bytes(wide: int, places: int, width: int) -> bytes:
    """The digits of a polynomial in lanes, each raised by half its range so that none borrows."""
    return (wide + bias(places, width)).to_bytes(places * width, "little")


def digits_in(data: bytes, width: int) -> list[int]:
    """The digits that `digit_bytes` wrote."""
    half = 1 << (8 * width - 1)
    return [int.from_bytes(data[at : at + width], "little") - half for at in range(0, len(data), width)]


def from_lanes(wide: int, places: int, width: int) -> list[int]:
    return digits_in(digit_bytes(wide, places, width), width) if wide else [0] * places


def longest(integers: Iterable[int]) -> int:
    return max(map(int.bit_length, integers), default=0)


def integral(values: Collection[Rational]) -> tuple[list[int], int]:
    """The values times their least common denominator, and that denominator."""
    denominator = lcm(*{x.denominator for x in values})
    return [x.numerator * (denominator // x.denominator) for x in values], denominator


class Panel:
    """Short Gaussian vectors, with each coordinate of them all in the lanes of one integer (L3).

    One multiplication then serves every vector. No inner product may reach 2^63.
    """

    def __init__(self, coordinates: Iterable[Gaussians], vectors: int) -> None:
        self.layout, self.bias = struct.Struct(f"<{vectors}q"), bias(vectors, 8)
        self.real, self.imaginary = zip(
            *((self.to_lanes(a), self.to_lanes(b)) for a, b in coordinates), strict=True
        )

    def to_lanes(self, digits: Sequence[int]) -> int:
        """Flipping the top bit of a digit in two's complement raises it by half its range."""
        return (int.from_bytes(self.layout.pack(*digits), "little") ^ self.bias) - self.bias

    def from_lanes(self, wide: int) -> Sequence[int]:
        return self.layout.unpack(((wide + self.bias) ^ self.bias).to_bytes(self.layout.size, "little"))

    def products(self, vector: Gaussians) -> Gaussians:
        """The sum of conj(vector) * v, for each v of the panel."""
        real, imaginary = dot(vector, (self.real, self.imaginary))
        return self.from_lanes(real), self.from_lanes(imaginary)


def bit_mask(members: Collection[int]) -> int:
    bits = bytearray(max(members, default=0) // 8 + 1)
    for x in members:
        bits[x >> 3] |= 1 << (x & 7)
    return int.from_bytes(bits, "little")


# ==== accelerators.arithmetic. Quicker arithmetic on exact numbers, and quicker parsing of long lists.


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


# ==== accelerators.exact_products. Many exact inner products of vectors over Z[zeta] at once (L3).

MOST_LANE_BYTES = 2**28


class InnerProducts:
    """The sums of weight * conj(vector i) * (vector j), by whichever of three methods is the quickest."""

    def __init__(self, vectors: list[IntegralVector], weights: list[int], order: int) -> None:
        self.vectors, self.weights, self.order = vectors, weights, order
        self.decoded: dict[
            Hashable, Number
        ] = {}  # the values of the last row that was taken in lanes, by their codes

    def with_vector(self, i: int, others: Sequence[int]) -> tuple[dict[Hashable, Number], list[Any]]:
        """The value of each code, and a code for the product with each of the others."""
        if len(others) > 8 and self.lanes_pay(i, len(others)):
            codes = self.codes_in_lanes(i, others)
            self.decoded = {code: self.decode(code) for code in set(codes)}
            return self.decoded, codes
        values = self.of_roots(i, others) if self.exponents else self.pair_by_pair(i, others)
        return {value: value for value in values}, values

    def pair_by_pair(self, i: int, others: Sequence[int]) -> list[Number]:
        order, weights = self.order, self.weights
        left = {k: [(-e % order, weights[k] * c) for e, c in terms] for k, terms in self.vectors[i].items()}

        def terms_with(right: IntegralVector) -> Iterator[tuple[int, int]]:
            for k in left.keys() & right.keys():
                if len(left[k]) == 1:
                    [(e, c)] = left[k]
                    for f, d in right[k]:
                        yield e + f, c * d
                else:
                    yield from product_terms(left[k], right[k], order)

        return [canonical(order, terms_with(self.vectors[j])) for j in others]

    @cached_property
    def exponents(self) -> list[list[int]]:
        """Of each entry, if all are powers of zeta and the weights are equal. Else there are none."""
        order, places = self.order, range(len(self.weights))
        is_full = all(len(vector) == len(places) for vector in self.vectors)
        if not (is_full and order <= len(places) and len(set(self.weights)) == 1):
            return []
        logarithms = {frozenset(numerator_terms(root(order, e), order)): e for e in range(order)}
        try:
            return [[logarithms[frozenset(vector[k])] for k in places] for vector in self.vectors]
        except KeyError:
            return []

    def of_roots(self, i: int, others: Sequence[int]) -> list[Number]:
        """A product depends only on the differences of the exponents, in any order."""
        reduced = list(range(self.order)).__getitem__  # a negative index counts from the end

        @lru_cache(64)
        def value(differences: tuple[int, ...]) -> Number:
            return canonical(self.order, Counter(differences).items()) * self.weights[0]

        differences = (map(sub, self.exponents[j], self.exponents[i]) for j in others)
        return [value(tuple(sorted(map(reduced, each)))) for each in differences]

    @cached_property
    def degree(self) -> int:
        """The greatest exponent in any entry. A product's digits stand for those from -degree to degree."""
        return max((e for vector in self.vectors for terms in vector.values() for e, _ in terms), default=0)

    @cached_property
    def width(self) -> int:
        """The bytes of a digit: no coefficient of a product is larger than some vector's weighted size."""
        sizes = (sum(size_of(terms) ** 2 * self.weights[k] for k, terms in v.items()) for v in self.vectors)
        return digit_width(max(sizes))

    def lanes_pay(self, i: int, others: int) -> bool:
        row_bytes = len(self.vectors) * (2 * self.degree + 1) * self.width
        factors = [self.weights[k] * c for k, terms in self.vectors[i].items() for _, c in terms]
        cost = (len(factors) + 3) * (5 + 2 * multiplication_cost(longest(factors), 8 * row_bytes))
        fits = (len(self.weights) + 8) * row_bytes <= MOST_LANE_BYTES
        return fits and cost < others * (50 + 4 * len(factors))

    @cached_property
    def lanes(self) -> list[int]:
        """For each coordinate, its entries in all the vectors as one integer."""
        places = 2 * self.degree + 1
        return [
            to_lanes(
                [(j * places + e, c) for j, v in enumerate(self.vectors) for e, c in v.get(k, ())], self.width
            )
            for k in range(len(self.weights))
        ]

    def codes_in_lanes(self, i: int, others: Sequence[int]) -> list[bytes]:
        """The digits of each product. A shift by degree - e digits multiplies by conj(zeta^e)."""
        products = sum(
            self.lanes[k] * (self.weights[k] * c) << 8 * self.width * (self.degree - e)
            for k, terms in self.vectors[i].items()
            for e, c in terms
        )
        places = 2 * self.degree + 1
        data, length = digit_bytes(products, len(self.vectors) * places, self.width), places * self.width
        return [data[j * length : (j + 1) * length] for j in others]

    def decode(self, code: bytes) -> Number:
        if code in self.decoded:
            return self.decoded[code]
        digits = digits_in(code, self.width)
        return digits[0] if self.degree == 0 else canonical(self.order, enumerate(digits, -self.degree))


# ==== accelerators.entries. The norms, overlaps and frame bound of a matrix that is given by its entries (L3,
# L20).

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


# ==== accelerators.bases. The overlaps within a basis.


@accelerates(has_overlap_above, Entries, "L3", "L20")
def screened_against_leak(matrix: Entries, square: Rational) -> bool:
    """Counting 0 and the square among the overlaps rules out all between them from the start."""
    return not overlaps_of_entries(matrix, 0, square)[1].equals(square)


# ==== accelerators.sparse. The norms, overlaps and frame bound of a sparse matrix, from the entries that meet
# (L30), and its rank.

THINNEST_MASKS = 1024  # rows are held as masks if at least one entry in so many is 1


def sparse_norms(vectors: list[SparseVector], weights: list[int]) -> list[int]:
    return [sum(weights[k] * (a * a + b * b) for k, a, b in vector) for vector in vectors]


def scaled_norms(vectors: list[SparseVector], along: list[Rational], own: list[Rational]) -> Iterator[Number]:
    """Every value that a squared norm takes."""
    weights, denominator = integral(along)
    kinds = set(zip(sparse_norms(vectors, weights), own, strict=True))
    return (Fraction(norm, denominator) * scale for norm, scale in kinds)


def later_products(
    vectors: list[SparseVector], crossing: list[SparseVector], weights: list[int]
) -> Iterator[dict[int, Gaussian]]:
    """Each vector's products with the later ones that share a place. `crossing` is the transpose."""
    crossing = list(map(sorted, crossing))
    passed = [0] * len(crossing)
    for vector in vectors:
        sums: dict[int, Gaussian] = {}
        for k, a, b in vector:
            passed[k] += 1
            a, b = weights[k] * a, weights[k] * b
            for other, c, d in crossing[k][passed[k] :]:
                real, imaginary = sums.get(other, (0, 0))
                sums[other] = real + a * c + b * d, imaginary + a * d - b * c
        yield sums


@lru_cache(1)
def shared_rows(matrix: Sparse) -> set[tuple[int, int, int]] | None:
    """For the pairs of 0/1 columns: the rows that both have, and the rows of each. None if this does not pay.

    Bit k of at_least[t] says that the earlier column k has t or more of the rows that were looked at so far.
    """
    sizes = list(map(len, matrix.by_column))
    are_ones = all(entry[1:] == (1, 0) for column in matrix.by_column for entry in column)
    if not are_ones or matrix.rows * matrix.columns > THINNEST_MASKS * sum(sizes):
        return None
    masks = [bit_mask([j for j, _, _ in row]) for row in matrix.by_row]
    by_size = {size: bit_mask([j for j, own in enumerate(sizes) if own == size]) for size in set(sizes)}
    found = set()
    for j, column in enumerate(matrix.by_column):
        at_least = [(1 << j) - 1]
        for i, _, _ in column:
            gained = [mask & masks[i] for mask in at_least]
            at_least = [at_least[0], *filter(None, map(or_, [*at_least[1:], 0], gained))]
        for shared, (mask, more) in enumerate(pairwise([*at_least, 0])):
            found |= {(shared, len(column), size) for size, those in by_size.items() if (mask ^ more) & those}
    return found


@accelerates(Matrix.norm_range, Sparse, "L30")
def norms_of_sparse(matrix: Sparse) -> tuple[Number, Number]:
    return extremes(scaled_norms(matrix.by_column, matrix.row_scales, matrix.column_scales))


@accelerates(Matrix.overlap_range, Sparse, "L30")
def overlaps_of_sparse(matrix: Sparse) -> tuple[Ratio, Ratio]:
    weights = integral(matrix.row_scales)[0]
    if len(set(weights)) == 1 and (pairs := shared_rows(matrix)):
        return extremes(Ratio(shared * shared, a * b) for shared, a, b in pairs)
    norms, found = sparse_norms(matrix.by_column, weights), Extremes()
    for j, sums in enumerate(later_products(matrix.by_column, matrix.by_row, weights)):
        if len(sums) < matrix.columns - 1 - j:  # a later column shares no row with it
            found.offer(0)
        for top, norm in {(a * a + b * b, norms[other]) for other, (a, b) in sums.items()}:
            found.offer(top, norms[j] * norm)
    return found.range()


@accelerates(Matrix.frame_bound, Sparse, "L30")
def frame_bound_of_sparse(matrix: Sparse) -> Number:
    bound = one_positive_value(scaled_norms(matrix.by_row, matrix.column_scales, matrix.row_scales))
    if bound is None:
        return None
    products = later_products(matrix.by_row, matrix.by_column, integral(matrix.column_scales)[0])
    return None if any(any(map(any, sums.values())) for sums in products) else bound


@accelerates(cleared, object, "L3")
def cleared_in_lanes(rows: list[Line], length: int, steps: list[tuple[int, Line]]) -> list[list[int]]:
    """A row is reduced below 2^31 before it is used. So a step adds under 2^62, to digits of 96 bits."""
    p, left = SPARSE_PRIME, {i: to_lanes(row.items(), 12) for i, row in enumerate(rows)}
    tops = to_lanes(((k, 2**65 - 1) for k in range(length)), 12)
    for row, column in steps:
        line, inverse = left.pop(row), pow(column[row], -1, p)
        while multiples := line >> 31 & tops:
            line -= p * multiples
        for i in column.keys() - {row}:
            left[i] += -column[i] * inverse % p * line
    return list(
        filter(any, ([x % p for x in from_lanes(line, length, 12)] for line in left.values() if line))
    )


# ==== accelerators.binary. The constants of a matrix of zeros and ones.


@accelerates(binary_constants, Entries)
@lru_cache(1)
def constants_by_masks(matrix: Entries) -> tuple[int, int]:
    masks = at_most_twice(map(bit_mask, binary_supports(matrix)))
    return min(map(int.bit_count, masks)), max((a & b).bit_count() for a, b in combinations(masks, 2))


@accelerates(binary_constants, Sparse, "L30")
@lru_cache(1)
def constants_by_rows(matrix: Sparse) -> tuple[int, int]:
    least_sum = min(map(len, binary_supports(matrix)))
    if pairs := shared_rows(matrix):
        return least_sum, max(pairs)[0]
    products = later_products(matrix.by_column, matrix.by_row, [1] * matrix.rows)
    return least_sum, max(max(sums.values(), default=(0, 0))[0] for sums in products)


# ==== accelerators.character_sums. Overlaps of vectors of roots of unity, estimated in panels and then taken
# exactly (L20).


class CharacterSums:
    """The overlaps of vectors, given by the exponents of their entries, with those of a fixed list.

    That of s and t is the sum of weight * zeta^(t - s) / norm, or with `by_parts` the larger of its parts.
    """

    def __init__(
        self, order: int, weights: list[int], norm: int, vectors: Sequence[Sequence[int]], by_parts: bool
    ) -> None:
        self.order, self.weights, self.vectors, self.by_parts = order, weights, vectors, by_parts
        self.norm_squared, length = norm * norm, len(weights)
        bits, heaviest = (62 - length.bit_length()) // 2, max(map(abs, weights))
        self.offered: dict[frozenset[tuple[int, int]], bool] = {}  # recent sums, and what `offer` returned
        self.circle = cache(lambda e: fixed_root(order, e, bits))
        self.shares = [(weight << 64) // heaviest for weight in weights]
        self.panel = Panel(map(self.roots, zip(*vectors, strict=True)), len(vectors))
        self.unit = Fraction(norm << 2 * bits, heaviest)
        is_exact = 4 % order == 0 and all(abs(weight) == heaviest for weight in weights)
        # A root is within 1, and a weighted root is rounded once more.
        self.error = 0 if is_exact else length * product_error(1 << bits, 2, 1)

    def roots(self, exponents: Iterable[int]) -> Gaussians:
        cosines, sines = zip(*map(self.circle, exponents), strict=True)
        return cosines, sines

    def estimates(self, exponents: Sequence[int]) -> list[int]:
        """The squares that `Extremes.contenders` asks for, against each vector of the list."""
        real, imaginary = (
            [share * x + 2**63 >> 64 for share, x in zip(self.shares, part, strict=True)]
            for part in self.roots(exponents)
        )
        sums = self.panel.products((real, imaginary))
        if self.by_parts:
            return [max(a * a, b * b) for a, b in zip(*sums, strict=True)]
        return squared_moduli(*sums)

    def offer(self, found: Extremes, exponents: Sequence[int], k: int) -> bool:
        """Offer the exact overlap with vector k. Returns whether its Galois conjugates are all equal."""
        sums: dict[int, int] = {}
        for e, weight in zip(map(sub, self.vectors[k], exponents), self.weights, strict=True):
            sums[e % self.order] = sums.get(e % self.order, 0) + weight
        # A rotation keeps the modulus, though not the parts. This one makes many sums alike.
        turn = 0 if self.by_parts else min(sums, key=sums.__getitem__)
        terms = frozenset(((e - turn) % self.order, c) for e, c in sums.items())
        if terms not in self.offered:
            if len(self.offered) * len(exponents) > 2**18:
                self.offered.clear()
            squares = self.squares(terms)
            for square in squares:
                found.offer(square, self.norm_squared)
            self.offered[terms] = all(map(is_rational, squares))
        return self.offered[terms]

    def squares(self, s: Terms) -> list[Number]:
        """|s|^2, or the squares of its parts, which are (|s|^2 + Re s^2) / 2 and (|s|^2 - Re s^2) / 2."""
        whole = canonical(self.order, product_terms(conjugated(s, self.order), s, self.order))
        if not self.by_parts:
            return [whole]
        square = canonical(self.order, product_terms(s, s, self.order))
        twice_real = square + square.conjugate()
        return [(2 * whole + sign * twice_real) * Fraction(1, 4) for sign in (1, -1)]


# ==== accelerators.citations. A line of the report also names the lemmas of the accelerators that it is the
# first to rest on.


@accelerates(further_lemmas)
def with_lemmas_of_accelerators(matrix: Matrix) -> list[str]:
    usage = USAGE.get() or Usage()
    lemmas, usage.uncited = usage.uncited, set()
    return [*matrix.lemmas, *sorted(lemmas, key=lambda name: int(name[1:]))]


# ==== accelerators.design. The facts of a design frame, from its blocks and Hadamard matrices (L5, L6).


@accelerates(Butson.require_orthogonal_rows)
def orthogonal_by_counts(h: Butson) -> None:
    if h.is_fourier:
        return
    m, table = h.root_order, h.exponents
    signs = [sum(e << j for j, e in enumerate(row)) for row in table] if m == 2 else []
    for i, k in combinations(range(h.order), 2):
        if m == 2:
            inner = h.order - 2 * (signs[i] ^ signs[k]).bit_count()
        else:
            inner = canonical(m, Counter(map(sub, table[i], table[k])).items())
        if inner:
            raise Rejected(f"rows {i} and {k} of a Hadamard matrix are not orthogonal")


@accelerates(Design.require_packing)
def packing_by_masks(design: Design) -> None:
    """No pair is in two blocks just when each point meets as many others as its blocks list."""
    members, others = list(map(bit_mask, design.blocks)), [len(block) - 1 for block in design.blocks]
    for x, blocks in enumerate(design.through):
        met = 0
        for b in blocks:
            met |= members[b]
        if blocks and met.bit_count() - 1 != sum(map(others.__getitem__, blocks)):
            raise Rejected(f"a pair with the point {x} is in two blocks")


@accelerates(Matrix.rank, Design, "L5")
def rank_of_design(design: Design) -> int:
    """L5 (e)."""
    return design.rows


def sums_over(groups: list[list[int]], values: list[int]) -> list[int]:
    """The sum of the values at each group of indices."""
    return [sum(map(values.__getitem__, group)) for group in groups]


@lru_cache(2)
def design_weights(design: Design) -> tuple[list[int], list[int], int]:
    """The w_B and the W_x of L5, times their common denominator, and that denominator."""
    weights, denominator = integral(design.row_scales)
    return weights, sums_over(design.through, weights), denominator


@accelerates(Matrix.norm_range, Design, "L5")
def norms_of_design(design: Design) -> tuple[Number, Number]:
    """L5 (a)."""
    _, point_weights, denominator = design_weights(design)
    kinds = set(zip((p.scale_squared for p in design.points), point_weights, strict=True))
    return extremes(scale * Fraction(weight, denominator) for scale, weight in kinds)


@accelerates(Matrix.frame_bound, Design, "L5")
def frame_bound_of_design(design: Design) -> Number:
    """L5 (a) and (d)."""
    if any(
        len(p.rows) > 1 and p.columns < h.order for p, h in zip(design.points, design.matrices, strict=True)
    ):
        return None
    shares, denominator = integral([p.columns * p.scale_squared for p in design.points])
    kinds = set(zip(design.row_scales, sums_over(design.blocks, shares), strict=True))
    return one_positive_value(scale * Fraction(share, denominator) for scale, share in kinds)


@accelerates(Matrix.overlap_range, Design, "L5", "L6", "L20")
def overlaps_of_design(design: Design) -> tuple[Ratio, Ratio]:
    found = Extremes(0) if design.real_form or not design.is_pbd else Extremes()
    if design.real_form:
        offer_between_real_points(design, found)
    else:
        offer_between_points(design, found)
    for h, kept, by_row in distinct_points(design):
        offer_within_point(h, kept, by_row, design.real_form, found)
    return found.range()


def offer_between_points(design: Design, found: Extremes) -> None:
    """L5 (b): the extremes in a block come from its two lightest points and its two heaviest."""
    weights, point_weights, _ = design_weights(design)
    meetings = set()
    for block, weight in zip(design.blocks, weights, strict=True):
        if len(block) > 1:
            ranked = sorted(map(point_weights.__getitem__, block))
            meetings |= {(weight, *ranked[:2]), (weight, *ranked[-2:])}
    for weight, first, second in meetings:
        found.offer(weight * weight, first * second)


def offer_between_real_points(design: Design, found: Extremes) -> None:
    """L5 (b) and L6: only the block's weight, and the two points' weights and phases, matter."""

    @cache
    def phases(h: Butson, row: int, columns: int) -> frozenset[Fraction]:
        """The angles in a row, in quarter turns modulo 1."""
        return frozenset(
            Fraction(4 * e % h.root_order, h.root_order) for e in set(h.exponents[row][:columns])
        )

    weights, point_weights, _ = design_weights(design)
    ends: list[list[tuple[int, frozenset[Fraction]]]] = [[] for _ in design.blocks]
    for x, (p, h) in enumerate(zip(design.points, design.matrices, strict=True)):
        for b, row in zip(design.through[x], p.rows, strict=True):
            ends[b].append((point_weights[x], phases(h, row, p.columns)))
    lightest_first = (tuple(sorted(at_most_twice(block), key=lambda end: end[0])) for block in ends)
    for weight, block in dict.fromkeys(zip(weights, lightest_first, strict=True)):
        for k, (first, these) in enumerate(block):
            for second, those in islice(block, k + 1, None):
                top, bottom = weight * weight, first * second
                if not found.greatest < Overlap(top, bottom):  # no phase helps, nor any heavier point
                    break
                found.offer(top * best_alignment(these, those), bottom)


@lru_cache(2**12)
def best_alignment(these: frozenset[Fraction], those: frozenset[Fraction]) -> Number:
    """The largest squared part of a root of unity whose angle is one of these less one of those (L6)."""
    if these & those:
        return 1
    gap = min(min((s - t) % 1, (t - s) % 1) for s in these for t in those)
    return (1 + real_part(root(2 * gap.denominator, gap.numerator))) * Fraction(1, 2)


def distinct_points(design: Design) -> Iterator[tuple[Butson, int, list[int]]]:
    """Points with the same columns, and the same weight on each Hadamard row, are alike."""
    weights, seen = design_weights(design)[0], set()
    for blocks, p, h in zip(design.through, design.points, design.matrices, strict=True):
        by_row = [0] * h.order
        for b, row in zip(blocks, p.rows, strict=True):
            by_row[row] = weights[b]
        if p.columns > 1 and (key := (h, p.columns, tuple(by_row))) not in seen:
            seen.add(key)
            yield h, p.columns, by_row


def offer_within_point(h: Butson, kept: int, by_row: list[int], by_parts: bool, found: Extremes) -> None:
    """L5 (c). Whole columns are orthogonal, so the commonest weight may be taken from every row."""
    usual = Counter(by_row).most_common(1)[0][0]
    rows = [row for row in range(h.order) if by_row[row] != usual]
    if not rows:
        found.offer(0)
        return
    columns = at_most_twice(zip(*(h.exponents[row][:kept] for row in rows), strict=True))
    firsts = 1 if h.is_fourier else len(columns) - 1  # in a Fourier matrix only k - j matters
    sums = CharacterSums(h.root_order, [by_row[row] - usual for row in rows], sum(by_row), columns, by_parts)
    later = [range(j + 1, len(columns)) for j in range(firsts)]
    for j, others in found.contenders(
        later, lambda j: sums.estimates(columns[j])[j + 1 :], sums.unit, sums.error
    ):
        for k in others:
            sums.offer(found, columns[j], k)


# ==== accelerators.exports. The inner products that the export of a Gram matrix is compared with (L42).


@accelerates(unit_gram, Gram)
def unit_gram_by_values(gram: Gram, columns: Sequence[int]) -> tuple[Iterator[list[Gaussian]], int]:
    table, values = gram.table, gram.values

    @cache
    def entry(k: int, a: int, b: int) -> Gaussian:
        return fixed(values[k], 1, values[a] * values[b] or 1, UNIT_BITS)

    return (
        [entry(table[i][j], table[i][i], table[j][j]) for j in columns[k:]] for k, i in enumerate(columns)
    ), 1


@accelerates(unit_gram, Naimark, "L42")
def unit_gram_of_complement(frame: Naimark, columns: Sequence[int]) -> Any:
    inner, last, (above, below) = frame.inner, frame.inner.columns - 1, frame.ratio.as_integer_ratio()
    signs = [frame.signs[j] * (frame.sources[j] <= last) for j in columns]  # 0 for a vector that is added
    sources = [min(frame.sources[j], last) for j in columns]
    if inner.has_entries:
        norm = inner.squared_norm(0)
        upper = unit_products([fixed_column(inner, j, UNIT_BITS, norm) for j in sources])
        error = unit_error(inner.rows)
    else:
        upper, error = unit_gram(inner, sources)

    def complementary(i: int, row: list[Gaussian]) -> list[Gaussian]:
        factors = (-above * signs[i] * sign for sign in signs[i + 1 :])
        others = [(a * f // below, b * f // below) for (a, b), f in zip(row[1:], factors, strict=True)]
        return [(1 << UNIT_BITS, 0), *others]

    return (complementary(i, row) for i, row in enumerate(upper)), error * above // below + 3


# ==== accelerators.fast_transform. Every character sum of a group of exponent 2 or 4, by one exact fast
# transform (L60).

FEWEST_ROWS_TO_TRANSFORM = 512  # with fewer, screening is as quick and takes less memory


def is_transformed(frame: Harmonic) -> bool:
    return frame.order in (2, 4) and frame.rows >= FEWEST_ROWS_TO_TRANSFORM


def turned_sum(terms: Sequence[tuple[Sequence[int], Sequence[int]]], first: int, step: int) -> Iterable[int]:
    """The real parts of the sum of i^(first + step * d) * terms[d], for terms given as (real, imaginary)."""
    total: Iterable[int] = repeat(0)
    for d, parts in enumerate(terms):
        turns = (first + step * d) % 4
        total = map(add if turns in (0, 3) else sub, total, parts[turns % 2])
    return total


def sums_at_differences(frame: Harmonic) -> Iterable[tuple[int, int]]:
    """The two parts of the character sum at each difference of two columns, up to sign (L7)."""
    real, imaginary = (array("i", [0]) * frame.places[-1] for _ in range(2))
    for f in frame.frequencies:
        real[sum(map(mul, f, frame.places))] += 1
    for m in frame.moduli:  # each step transforms the lowest digit, and makes it the highest
        terms = [(real[d::m], imaginary[d::m]) for d in range(m)]
        real, imaginary = array("i"), array("i")
        for step in range(0, 4, 4 // m):
            real.extend(turned_sum(terms, 0, step))
            imaginary.extend(turned_sum(terms, -1, step))
    return islice(zip(real, imaginary, strict=True), 1, -(-frame.columns // frame.layer) * frame.layer)


@accelerates(Matrix.overlap_range, Harmonic, "L7", "L60")
def overlaps_by_transform(frame: Harmonic) -> Any:
    if not is_transformed(frame):
        return NotImplemented
    squares = {a * a + b * b for a, b in sums_at_differences(frame)}
    return Ratio(min(squares), frame.rows**2), Ratio(max(squares), frame.rows**2)


@accelerates(Matrix.overlap_range, HarmonicRealForm, "L7", "L18", "L60")
def real_overlaps_by_transform(frame: HarmonicRealForm) -> Any:
    if not is_transformed(frame.complex):
        return NotImplemented
    greatest = max(max(a * a, b * b) for a, b in sums_at_differences(frame.complex))
    return Ratio(0, 1), Ratio(greatest, frame.complex.rows**2)


# ==== accelerators.gram. The facts of a Gram matrix, with each of its values taken once (L41).

MOST_VALUES_FOR_SQUARING = 64


@lru_cache(2)
def squared_values(gram: Gram) -> dict[int, tuple[Number, int]]:
    """For each value in the table: its squared modulus, and how often it stands there."""
    copies = Counter(chain.from_iterable(gram.table))
    return {k: (gram.values[k] * gram.values[k].conjugate(), copies[k]) for k in copies}


def trace_and_squares(gram: Gram) -> tuple[Number, Number]:
    """The sum of the eigenvalues, and that of their squares."""
    trace = sum(gram.entry(j, j) for j in range(gram.columns))
    return trace, sum(x * copies for x, copies in squared_values(gram).values())


@accelerates(KnownByGram.frame_bound, Gram, "L41")
def frame_bound_of_gram(gram: Gram) -> Number:
    trace, squares = trace_and_squares(gram)
    return trace * Fraction(1, gram.rows) if gram.rows * squares == trace * trace else None


@accelerates(Matrix.overlap_range, Gram)
def overlaps_of_gram(gram: Gram) -> tuple[Ratio, Ratio]:
    diagonal, found = [row[j] for j, row in enumerate(gram.table)], Extremes()
    meetings: set[tuple[int, int, int]] = set()  # the values off the diagonal and on it, by position
    for i, row in enumerate(gram.table):
        meetings.update(
            (k, diagonal[i], b) for k, b in set(zip(row[i + 1 :], diagonal[i + 1 :], strict=True))
        )
    for k, a, b in meetings:
        found.offer(squared_values(gram)[k][0], gram.values[a] * gram.values[b])
    return found.range()


@accelerates(semidefinite_rank, Gram, "L3", "L41")
def rank_by_squaring(gram: Gram, columns: Sequence[int]) -> Any:
    """If G G = a G with a > 0, then G is positive semidefinite, and its rank is its trace over a."""
    used = list(squared_values(gram))
    if len(columns) < gram.columns or len(used) > MOST_VALUES_FOR_SQUARING:
        return NotImplemented
    trace, squares = trace_and_squares(gram)
    if not (is_rational(trace) and is_rational(squares) and trace > 0):
        return NotImplemented
    rank, bound = divide(trace * trace, squares), divide(squares, trace)
    return int(rank) if rank.denominator == 1 and squares_to(gram, used, bound) else NotImplemented


def squares_to(gram: Gram, used: list[int], bound: Rational) -> bool:
    """Whether G G = bound * G, in every rational coordinate of the products of two values."""
    values, size = [gram.values[k] for k in used], gram.columns
    coordinates = distinct_coordinates([x * y for x in [*values, bound] for y in values])
    width = digit_width((size + 1) * max(map(abs, chain(*coordinates))))
    codes = [
        digit_bytes(to_lanes(enumerate(digits), width), len(coordinates), width)
        for digits in zip(*coordinates, strict=True)
    ]
    offset = int.from_bytes(digit_bytes(0, size * len(coordinates), width), "little")

    def rows_times(position: int) -> list[int]:
        """Each row of G times the value at this position, or times the bound past the values, in lanes."""
        code_of = dict(zip(used, codes[position * len(used) :], strict=False)).__getitem__
        return [int.from_bytes(b"".join(map(code_of, row)), "little") - offset for row in gram.table]

    remainders = rows_times(len(used))
    for position, k in enumerate(used):
        rows = rows_times(position)
        for i, row in enumerate(gram.table):
            remainders[i] -= sum(wide for wide, value in zip(rows, row, strict=True) if value == k)
    return not any(remainders)


def monomials(x: Number, powers: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[Any, ...], Number]]:
    """Each product of powers of roots in x, with its cyclotomic coefficient."""
    if isinstance(x, Algebraic):
        for e, c in enumerate(x.coefficients):
            yield from monomials(c, (*powers, x.t, e) if e else powers)
    elif x != 0:
        yield powers, x


def distinct_coordinates(numbers: list[Number]) -> list[tuple[int, ...]]:
    """Integer vectors, such that a combination of the numbers is 0 if it is 0 on each vector."""
    terms = [(k, powers, c) for k, x in enumerate(numbers) for powers, c in monomials(x)]
    order, denominator = common_order(c for *_, c in terms), lcm(*{c.denominator for *_, c in terms})
    vectors: dict[object, list[int]] = {}
    for k, powers, c in terms:
        for e, integer in numerator_terms(c, order):
            if (powers, e) not in vectors:
                vectors[powers, e] = [0] * len(numbers)
            vectors[powers, e][k] = integer * (denominator // c.denominator)
    return list(set(map(tuple, vectors.values())))


# ==== accelerators.harmonic. The facts of a harmonic frame and of its real form, from character sums (L7,
# L18).


@lru_cache(4)
def exponent_strides(frame: Harmonic) -> list[list[int]]:
    """What one more in each digit adds to the exponent in each row."""
    return [[f[k] * (frame.order // m) for f in frame.frequencies] for k, m in enumerate(frame.moduli)]


@accelerates(Harmonic.exponents)
def exponents_at(frame: Harmonic, g: int, sign: int = 1) -> list[int]:
    """Each row's exponent, at the element g or its negative."""
    sums: Iterable[int] = repeat(0, frame.rows)
    for digit, stride in zip(frame.digits(g), exponent_strides(frame), strict=True):
        if digit:
            sums = map(add, sums, map(mul, stride, repeat(sign * digit)))
    return [e % frame.order for e in sums]


@accelerates(Matrix.rank, Harmonic, "L7")
@accelerates(Matrix.rank, HarmonicRealForm, "L18")
def rank_of_harmonic(frame: Matrix) -> int:
    return frame.rows


@accelerates(Matrix.norm_range, Harmonic, "L7")
@accelerates(Matrix.norm_range, HarmonicRealForm, "L18")
def norms_of_harmonic(frame: Harmonic | HarmonicRealForm) -> tuple[Number, Number]:
    return frame.rows * frame.scale, frame.rows * frame.scale


@accelerates(Matrix.frame_bound, Harmonic, "L7")
def frame_bound_of_harmonic(frame: Harmonic) -> Number:
    """Rows that first differ in part k are orthogonal just when the columns fill whole periods."""
    for k, (m, place) in enumerate(zip(frame.moduli, frame.places, strict=False)):
        layers, ragged = divmod(frame.columns, place)
        first_part: dict[tuple[int, ...], int] = {}
        for f in frame.frequencies:
            gap = f[k] - first_part.setdefault(tuple(f[:k]), f[k])
            if gap and (ragged or gap * layers % m):
                return None
    return frame.columns * frame.scale


@accelerates(Matrix.frame_bound, HarmonicRealForm, "L7", "L18")
def frame_bound_of_real_form(frame: HarmonicRealForm) -> Number:
    is_tight = frame.columns % 2 == 0 and frame_bound_of_harmonic(frame.complex) is not None
    return frame.columns * frame.scale if is_tight else None


@accelerates(Matrix.overlap_range, Harmonic, "L7", "L20")
def overlaps_of_harmonic(frame: Harmonic) -> tuple[Ratio, Ratio]:
    return Extremes(1).range() if frame.rows == 1 else character_sum_range(frame, Extremes(), by_parts=False)


@accelerates(Matrix.overlap_range, HarmonicRealForm, "L7", "L18", "L20")
def overlaps_of_real_form(frame: HarmonicRealForm) -> tuple[Ratio, Ratio]:
    """The two halves of one complex column meet at 0."""
    return character_sum_range(frame.complex, Extremes(0), by_parts=True)


def character_sum_range(frame: Harmonic, found: Extremes, by_parts: bool) -> tuple[Ratio, Ratio]:
    """The character sum at start + g is the inner product of the columns -start and g."""
    differences = -(-frame.columns // frame.layer) * frame.layer  # up to sign
    runs = translated_runs(frame, differences)
    first_run = [array("I", exponents_at(frame, g)) for g in runs[0]]
    sums = CharacterSums(frame.order, [1] * frame.rows, frame.rows, first_run, by_parts)
    batches = [range(1, len(runs[0])), *(range(len(run)) for run in runs[1:])]  # all but the element 0

    def estimate(k: int) -> list[int]:
        return sums.estimates(exponents_at(frame, runs[k].start, -1))[batches[k].start : batches[k].stop]

    settled = bytearray(frame.places[-1])
    for k, offsets in found.contenders(batches, estimate, sums.unit, sums.error):
        origin = exponents_at(frame, runs[k].start, -1)
        for offset in offsets:
            if not settled[g := runs[k][offset]]:
                is_shared = sums.offer(found, origin, offset)
                for multiple in unit_multiples(frame, g, by_every_unit=is_shared):
                    settled[multiple] = True
    return found.range()


def translated_runs(frame: Harmonic, stop: int) -> list[range]:
    """The elements below `stop`, cut into runs of about sqrt(stop) that are translates of the first."""
    target = max(isqrt(stop), min(stop, 64))
    k = min(bisect_right(frame.places, target), len(frame.moduli)) - 1  # a run ends within this digit
    length, cycle = target // frame.places[k] * frame.places[k], frame.places[k + 1]
    return [
        range(start, min(start + length, base + cycle, stop))
        for base in range(0, stop, cycle)
        for start in range(base, min(base + cycle, stop), length)
    ]


def unit_multiples(frame: Harmonic, g: int, by_every_unit: bool) -> list[int]:
    """The elements u * g, for u = 1 and -1 or for every unit u. Their sums are Galois conjugates."""
    factors = [
        factor for factor in zip(frame.digits(g), frame.moduli, frame.places, strict=False) if factor[0]
    ]
    period = lcm(*(m // gcd(digit, m) for digit, m, _ in factors))
    units = [u for u in range(1, period) if gcd(u, period) == 1] if by_every_unit else [1, -1]
    return [sum(u * digit % m * place for digit, m, place in factors) for u in units]


# ==== accelerators.modular_rank. The rank from residues modulo primes (L4), with each row of residues in the
# lanes of one integer (L3).


@accelerates(rank_of, object, "L4")
def rank_from_residues(vectors: Sequence[Vector], length: int) -> Any:
    """The greatest rank modulo any of so many primes that no larger minor escapes them all."""
    entries = [x for vector in vectors for x in vector.values()]
    if not all(map(is_cyclotomic, entries)) or common_order(entries) > 2**40:
        return NotImplemented
    if (
        len(vectors) > length + 8
        and rank_modulo(*next(Residues(vectors[: length + 8], length).images())) == length
    ):
        return length  # the first few usually span
    residues, rank = Residues(vectors, length), 0
    for tried, (images, p) in enumerate(residues.images(), 1):
        rank = max(rank, rank_modulo(images, p))
        if rank == min(len(vectors), length):
            break
        if tried == 1:
            sizes = norm_bits(residues)
        degree = prod(power - power // q for q, power in prime_powers(residues.order))
        if tried > degree * sum(sizes[: rank + 1]) // (2 * PRIME_BITS):  # by Hadamard's bound
            break
    return rank


def norm_bits(residues: Residues) -> list[int]:
    """For each vector, largest first, a b for which no conjugate of it has a squared norm above 2^b."""
    squares = (sum(size_of(terms) ** 2 for terms in vector.values()) for vector in residues.vectors)
    return sorted((max(square - 1, 0).bit_length() for square in squares), reverse=True)


@accelerates(rank_modulo, object, "L3")
def rank_modulo_in_lanes(vectors: Sequence[Sequence[int]], p: int) -> int:
    """The digits of a row are reduced only once it has met every pivot."""
    if not vectors or not vectors[0]:
        return 0
    rows = vectors if len(vectors) <= len(vectors[0]) else list(zip(*vectors, strict=True))
    length, width = len(rows[0]), max(8, digit_width(len(rows) * p * p))
    pivots: list[tuple[int, int]] = []  # a place, and a row in lanes that is 1 there and 0 at earlier pivots
    layout = struct.Struct("<" + f"Q{width - 8}x" * length)
    for row in rows:
        wide = int.from_bytes(layout.pack(*row), "little")
        for place, pivot in pivots:
            digit = wide >> 8 * width * place & (1 << 8 * width) - 1
            if multiple := -digit % p:
                wide += multiple * pivot
        reduced = [x % p for x in from_lanes(wide, length, width)]
        if any(reduced):
            place = first_non_zero(reduced)
            inverse = pow(reduced[place], -1, p)
            pivots.append((place, int.from_bytes(layout.pack(*[x * inverse % p for x in reduced]), "little")))
    return len(pivots)


# ==== accelerators.naimark. The facts of a Naimark complement, from those of the frame (L42).


@accelerates(Matrix.overlap_range, Naimark, "L42")
def overlaps_of_complement(frame: Naimark) -> tuple[Ratio, Ratio]:
    found = Extremes(0) if frame.added else Extremes()
    for extreme in frame.inner_overlaps:
        found.offer(extreme.top * frame.ratio**2, extreme.bottom)
    return found.range()


@accelerates(KnownByGram.frame_bound, Naimark, "L42")
def frame_bound_of_complement(frame: Naimark) -> Number:
    is_whole = not frame.added and frame.columns == frame.inner.columns
    return Fraction(frame.columns, frame.rows) if is_whole else None


@accelerates(KnownByGram.rank, Naimark, "L42")
def rank_of_complement(frame: Naimark) -> int:
    return frame.rows


# ==== accelerators.products. The products of many integer vectors with another, as the digits of one long
# integer (L3).

FEWEST_LANES = 8
PRODUCT_PANEL = 128  # columns that share one long integer


@accelerates(products_with, object, "L3")
def products_in_lanes(vectors: Sequence[Gaussians]) -> Any:
    """No part of a product is above the one vector's l1 norm times the other's greatest part."""
    if len(vectors) < FEWEST_LANES:
        return NotImplemented
    weight = max(sum(map(abs, a)) + sum(map(abs, b)) for a, b in vectors)

    @lru_cache(4)
    def in_lanes(width: int) -> Gaussians:
        by_row = (zip(*parts, strict=True) for parts in zip(*vectors, strict=True))
        real, imaginary = ([to_lanes(enumerate(row), width) for row in rows] for rows in by_row)
        return real, imaginary

    def products(other: Gaussians) -> Gaussians:
        width = digit_width(weight * max(1, *(max(max(part), -min(part)) for part in other)))
        real, imaginary = dot(in_lanes(width), other)
        return from_lanes(real, len(vectors), width), from_lanes(imaginary, len(vectors), width)

    return products


@accelerates(upper_products)
def upper_products_on_supports(columns: Sequence[Gaussians]) -> Any:
    """For a few columns, lanes do not pay. Each product is then summed over the first column's support."""
    if len(columns) > PRODUCT_PANEL // 2 or any(len(a) < 2 for a, _ in columns):
        return NotImplemented
    rows = []
    for i, (a, b) in enumerate(columns):
        pick = itemgetter(*{0, 1, *compress(count(), map(or_, a, b))})  # of two or more, it gives a tuple
        parts = [(pick(c), pick(d)) for c, d in columns[i:]]
        rows.append([dot(parts[0], v) for v in parts])
    return iter(rows)


@accelerates(upper_products)
def upper_products_by_panels(columns: Sequence[Gaussians]) -> Iterator[list[Gaussian]]:
    panels = [products_with(columns[k : k + PRODUCT_PANEL]) for k in range(0, len(columns), PRODUCT_PANEL)]
    for i, column in enumerate(columns):
        first, skipped = divmod(i, PRODUCT_PANEL)
        conjugates = (zip(*panel(column), strict=True) for panel in panels[first:])
        yield [(a, -b) for part in conjugates for a, b in part][skipped:]


# ==== accelerators.reality. Matrices that are real by their form.


@accelerates(is_real)
def real_by_form(matrix: Matrix) -> Any:
    match matrix.unshuffled():
        case Design() as design:
            is_plainly_real = design.real_form or all(h.root_order <= 2 for h in design.matrices)
        case Harmonic() as frame:
            is_plainly_real = frame.hartley or frame.order == 2
        case Gram() as gram:
            is_plainly_real = all(x == x.conjugate() for x in gram.values)
        case Naimark() as complement:
            is_plainly_real = is_real(complement.inner)
        case other:
            is_plainly_real = isinstance(other, HarmonicRealForm)
    return is_plainly_real or NotImplemented


# ==== accelerators.rounded_columns. Inner products and stretches from rounded columns, in place of exact ones
# that are then rounded (L20).


def norm_above(matrix: Matrix) -> int:
    return enclose_root(matrix.norm_range()[1], 1, 0)[1]


@accelerates(fixed_gram, Matrix, "L20")
def gram_from_columns(matrix: Matrix, bits: int) -> Any:
    """With `extra` more places in the columns, the error is 1/4 before each part is rounded."""
    if not matrix.has_entries:
        entry = lru_cache(2**16)(lambda c, r: fixed(c, r, 1, bits))
        return lambda i, others: [entry(*matrix.product(i, j)) for j in others]
    drift = ceiling_root(matrix.rows)  # of a whole column, as each entry is within 1
    extra = (2 * norm_above(matrix) * drift + drift * drift).bit_length() + 2
    column, one = cache(lambda j: fixed_column(matrix, j, bits + extra)), 1 << bits + 2 * extra

    def row(i: int, others: Iterable[int]) -> list[Gaussian]:
        return [(rounded(a, one), rounded(b, one)) for a, b in (dot(column(i), column(j)) for j in others)]

    return row


@accelerates(enclose_stretch, Matrix, "L20")
def stretch_from_image(matrix: Matrix, x: Vector) -> Any:
    """Each factor is within 1, so a product is within the sum of the factors' moduli, and 1."""
    if not matrix.has_entries:
        return NotImplemented
    bits, length = 2 * (PRECISION + norm_above(matrix).bit_length()), sum(map(abs2, x.values()))
    image: dict[int, tuple[int, int, int]] = {}  # each entry's parts, and a bound on its error
    for j, value in x.items():
        a, b = fixed(value, matrix.column_scale(j), length, bits)
        for i, entry in matrix.core(j).items():
            c, d = fixed(entry, matrix.row_scale(i), 1, bits)
            real, imaginary, error = image.get(i, (0, 0, 0))
            image[i] = (
                real + a * c - b * d,
                imaginary + a * d + b * c,
                error + sum(map(abs, (a, b, c, d))) + 1,
            )
    centre = sum(a * a + b * b for a, b, _ in image.values())
    radius = sum((2 * (abs(a) + abs(b)) + error) * error for a, b, error in image.values())
    return Fraction(centre - radius, 16**bits), Fraction(centre + radius, 16**bits)


# ==== accelerators.scaled. Factors on the columns do not change the overlaps (L44).


@accelerates(Matrix.overlap_range, Scaled, "L44")
def overlaps_of_scaled(matrix: Scaled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()


# ==== accelerators.shuffled. A shuffled matrix has the facts of the matrix within it (L19).


@accelerates(Matrix.norm_range, Shuffled, "L19")
def norms_of_shuffled(matrix: Shuffled) -> tuple[Number, Number]:
    return matrix.inner.norm_range()


@accelerates(Matrix.overlap_range, Shuffled, "L19")
def overlaps_of_shuffled(matrix: Shuffled) -> tuple[Ratio, Ratio]:
    return matrix.inner.overlap_range()


@accelerates(Matrix.frame_bound, Shuffled, "L19")
def frame_bound_of_shuffled(matrix: Shuffled) -> Number:
    return matrix.inner.frame_bound()


@accelerates(Matrix.rank, Shuffled, "L19")
def rank_of_shuffled(matrix: Shuffled) -> int:
    return matrix.inner.rank()


@accelerates(Shuffled.by_word)
def sorted_in_little_memory(matrix: Shuffled) -> Sequence[int]:
    by_top_byte = [array("I") for _ in range(256)]
    for k, top_byte in enumerate(matrix.stream[7::8]):
        by_top_byte[top_byte].append(k)
    sources = array("I")
    while by_top_byte:
        sources.extend(sorted(by_top_byte.pop(0), key=matrix.word))
    return sources


# ==== supervisor.forecast. How long the definitions alone would take on a matrix, from a trial on a few of
# its columns.
# It proves nothing. It only decides whether a written checker is given accelerators.

TRIAL_SECONDS = 0.02


def plain_seconds(document: Any) -> float:
    """Overlaps cost the square of the columns. An elimination costs a fourth power, as its numbers grow."""
    matrix, claims = parse_certificate(document)
    matrix.verify()
    order = random.Random(0).sample(range(matrix.columns), matrix.columns)

    def overlaps(size: int) -> None:
        norms = {j: matrix.squared_norm(j) for j in order[:size]}
        extremes(Ratio(matrix.squared_product(i, j), norms[i] * norms[j]) for i, j in combinations(norms, 2))

    def rank(size: int) -> None:
        if isinstance(matrix, KnownByGram):
            semidefinite_rank(matrix, order[:size])
        elif all(claim.kind != "rank_between" for claim in claims):
            rank_of([matrix.core(j) for j in order[:size]], matrix.rows)

    if matrix.columns == 1 or not (matrix.has_entries or isinstance(matrix, KnownByGram)):
        return 0
    return extrapolated(overlaps, matrix.columns, 2) + extrapolated(rank, min(matrix.rows, matrix.columns), 4)


def extrapolated(work: Callable[[int], None], size: int, power: int) -> float:
    """The time of work(size), if it grows as this power from the first smaller size that can be timed."""
    tried = 1
    while True:
        tried, start = min(size, 1 + tried * 3 // 2), time.process_time()
        work(tried)
        if (spent := time.process_time() - start) > TRIAL_SECONDS or tried == size:
            return float(spent * (size / tried) ** power)


# ==== supervisor.limits. What a check may use, and how the operating system is made to hold it to that.

# Each pair is an allowance, and a further one for each byte of the file. A small file can describe a large
# matrix, or a long enumeration.
CHECK_SECONDS = 2000, 500e-6
PARSE_SECONDS = 10, 30e-6  # for a job that only parses
MEMORY_BYTES = 2**29, 256
LEAST_MEMORY_BYTES = 2**26  # which Python itself needs
STACK_BYTES = 2**20  # of the child's second thread
RESERVED_BYTES = STACK_BYTES + 2**26  # of address space, which that thread holds and hardly uses
HAS_PROCESSOR_TIMER = hasattr(signal, "setitimer")


def allowed(limit: tuple[float, float], file_bytes: int, budget: float) -> float:
    return budget * (limit[0] + limit[1] * file_bytes)


def limit_memory(size: int) -> bool:
    """Returns whether the platform holds this process to it."""
    if sys.platform in ("win32", "darwin"):  # macOS takes the limit, and does not enforce it
        return False
    try:
        import resource

        space = max(size, LEAST_MEMORY_BYTES) + RESERVED_BYTES
        inherited = [limit for limit in resource.getrlimit(resource.RLIMIT_AS) if limit >= 0]
        resource.setrlimit(resource.RLIMIT_AS, (min(space, 2**62, *inherited),) * 2)
    except (ImportError, OSError, ValueError):
        return False
    return True


def limit_time(seconds: float) -> None:
    """End this process by SIGPROF once it has had so much of the processor, even within one multiplication.

    So a busy machine gives the same verdicts.
    """
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGPROF])
    if (left := seconds - time.process_time()) <= 0:
        signal.raise_signal(signal.SIGPROF)
    signal.setitimer(signal.ITIMER_PROF, min(left, 10**8))


# ==== supervisor.child. The process in which a check runs. It reads a job, and tells how far it has come on
# its output.

CHILD_CODE = sys._getframe().f_code  # of this very file, which the parent sends to the child
PULSE_SECONDS = 0.25
MORE_BUDGET = "than the budget allows; --budget FACTOR raises that"


@dataclass(frozen=True)
class Job:
    text: bytes  # of the file
    budget: float = 1
    enumerate_supports: bool = False
    plain: bool = False
    readings: dict[str, Export] = field(default_factory=dict)  # the measurements, the estimate, or both
    only_parse: bool = False
    only_forecast: bool = False
    time_limit: tuple[float, float] = CHECK_SECONDS

    @property
    def seconds(self) -> float:
        return allowed(self.time_limit, len(self.text), self.budget)


def tell(**news: Any) -> None:
    """In one write, so that the two threads cannot mix their lines."""
    sys.stdout.buffer.write(json.dumps(news).encode() + b"\n")
    sys.stdout.buffer.flush()


def end_with_parent() -> None:
    """However the parent ends, nothing then reads the pipe, and a write to it fails."""
    with suppress(OSError):
        while True:
            time.sleep(PULSE_SECONDS)
            tell()
    os._exit(1)


def serve() -> None:
    fields, export_shape, is_single = pickle.load(sys.stdin.buffer)
    job, stopped = Job(**fields), ""
    threading.stack_size(STACK_BYTES)
    threading.Thread(target=end_with_parent, daemon=True).start()
    if not limit_memory(int(allowed(MEMORY_BYTES, len(job.text), job.budget))):
        tell(note="this platform sets no limit on the memory of a check")
    if HAS_PROCESSOR_TIMER:
        limit_time(job.seconds)
    try:
        with nullcontext(Usage()) if job.plain else accelerated() as usage:
            if job.only_parse:
                tell(description=description_of(parse_json(job.text)))
            elif job.only_forecast:
                tell(forecast=plain_seconds(parse_json(job.text)))
            else:
                run_check(job, export_shape, is_single)
        tell(
            accelerators=sorted({each.function.__name__ for each in usage.answered}),
            seconds=time.process_time(),
        )
    except Malformed as error:
        tell(status="malformed", failure=str(error))
    except (MemoryError, RecursionError):
        stopped = f"it needs more memory or stack {MORE_BUDGET}"
    except Exception as error:
        stopped = f"the checker failed with {ascii(error)[:200]}"
    if stopped:  # said here, once the failed work has given its memory back
        tell(cause=stopped)
    os._exit(0)


def description_of(document: Any) -> str:
    """Of the matrix of a certificate or a saved frame, once that is seen to be well formed."""
    return (parse_certificate(document)[0] if "format" in document else parse_frame(document)).description


def run_check(job: Job, export_shape: tuple[int, ...] | None, is_single: bool) -> None:
    check = Check(parse_json(job.text), job.enumerate_supports)
    if job.readings:
        add_readings(check, job.readings)
    if export_shape is not None:
        add_export(check, (export_shape, iter(lambda: pickle.load(sys.stdin.buffer), None), is_single))
    tell(name=check.name, steps=[title for title, _ in check.steps])
    told: tuple[list[Proved], list[str]] = [], []

    def tell_progress(done: int) -> None:
        """Only the lines that are new, unless an earlier one has been restricted."""
        nonlocal told
        kept = len(told[0]) if check.proved[: len(told[0])] == told[0] else 0
        proved = [(line, line.lemma) for line in check.proved[kept:]]
        tell(done=done, kept=kept, proved=proved, unchecked=check.unchecked[len(told[1]) :])
        told = list(check.proved), list(check.unchecked)

    report = check.run(tell_progress)
    tell_progress(len(check.steps))
    tell(status=report.status, failure=report.failure)


# ==== supervisor.parent. Starting the child, and the report from what it tells. Only a child that ends well
# can give a verdict.

NOTICE_SECONDS = 10
# With -I and -S, the child finds only the standard library, and any modules of the checker that its code
# imports. It has the package's folder for that, and does not run the package's own __init__.py.
START_CHILD = """
import marshal, sys
package = sys.modules["exactcs"] = type(sys)("exactcs")
package.__path__ = sys.argv[2:]
child = sys.modules["child"] = type(sys)("child")
exec(marshal.loads(sys.stdin.buffer.read(int(sys.argv[1]))), vars(child))
child.serve()
"""


@dataclass
class Outcome:
    """What the child has told."""

    name: str = ""
    description: str = ""  # for a job that only parses
    forecast: float = float("inf")  # for one that only forecasts
    seconds: float = 0  # of the processor, in all
    steps: list[str] = field(default_factory=lambda: ["the file"])
    done: int = 0
    proved: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    status: str | None = None
    failure: str = ""
    accelerators: list[str] = field(default_factory=list)
    cause: str = ""  # of its stopping, if it gives no status

    def take(self, news: dict[str, Any]) -> None:
        if "proved" in news:
            self.proved[news.pop("kept") :] = [Proved(*line) for line in news.pop("proved")]
            self.unchecked += news.pop("unchecked")
        vars(self).update(news)

    def steps_left(self) -> list[str]:
        return self.steps[self.done :] or ["the verdict"]

    def report(self) -> Report:
        if self.status == "malformed":
            return Report("malformed", self.name, failure=self.failure)
        if self.status is not None:
            return Report(self.status, self.name, tuple(self.proved), tuple(self.unchecked), self.failure)
        present, *later = self.steps_left()
        left = [f"{present}: {self.cause}", *(f"{step}, which was not reached" for step in later)]
        return Report("incomplete", self.name, tuple(self.proved), (*self.unchecked, *left))


def notify(note: str) -> None:
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(f"{note}\n")
        sys.stderr.flush()


def supervise(job: Job, export: Export | None = None) -> Outcome:
    code, (shape, columns, is_single) = marshal.dumps(CHILD_CODE), export or (None, (), False)
    folders = getattr(sys.modules.get("exactcs"), "__path__", [])
    command = [sys.executable, "-I", "-S", "-c", START_CHILD, str(len(code)), *folders]
    try:
        child = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except (OSError, TypeError) as error:
        return Outcome(cause=f"the process for the check cannot be started: {error}")
    messages = chain([code], map(pickle.dumps, chain([(vars(job), shape, is_single)], columns, [None])))
    sender = threading.Thread(target=send, args=(child.stdin, messages), daemon=True)
    overdue = threading.Event()

    def stop() -> None:
        overdue.set()
        child.kill()

    # Windows has no timer for processor time, and gives a crash the status of a kill. So the clock is here.
    clock = threading.Timer(min(job.seconds, threading.TIMEOUT_MAX), stop)
    with child.stdout or nullcontext(()) as lines:
        try:
            sender.start()
            if not HAS_PROCESSOR_TIMER:
                clock.start()
            outcome = listen(lines)
            child.wait()
        finally:
            clock.cancel()
            child.kill()
            child.wait()
    if child.returncode != 0:  # whatever it has said
        outcome.status, outcome.description = None, ""
    if overdue.is_set() or (HAS_PROCESSOR_TIMER and child.returncode == -signal.SIGPROF):
        outcome.cause = f"it needs more time {MORE_BUDGET}"
    outcome.cause = outcome.cause or f"the checker crashed or was killed, with the status {child.returncode}"
    return outcome


def send(pipe: IO[bytes], messages: Iterable[bytes]) -> None:
    """A child that has stopped reading has ended, and its output says why."""
    with suppress(OSError), pipe:
        for message in messages:
            pipe.write(message)
            pipe.flush()


def listen(lines: Iterable[bytes]) -> Outcome:
    """Once the check is long, each step that the child's pulse finds it at is named on stderr."""
    outcome, notice_from, named = Outcome(), time.monotonic() + NOTICE_SECONDS, ""
    for news in (json.loads(line) for line in lines if line.endswith(b"\n")):
        if "note" in news:
            notify(news["note"])
        elif news:
            outcome.take(news)
        elif time.monotonic() >= notice_from and named != outcome.steps_left()[0]:
            named, *later = outcome.steps_left()
            notify(f"checking {named}, with {len(later)} more to come")
    return outcome


# ==== supervisor.interface. What the checker offers its callers, and its command.

__all__ = ["Report", "check_file", "main"]
MAX_FILE_BYTES = 2**29


def check_file(
    path: str,
    *,
    matrix: str | None = None,
    measurements: str | None = None,
    estimate: str | None = None,
    enumerate_supports: bool = False,
    budget: float | Fraction = 1,
    plain: bool = False,
) -> Report:
    """Check the certificate at `path`, and that the .npy file `matrix` is its matrix.

    `measurements` and `estimate` are .npy files, which must be the y and the x of its bound on an error.
    `budget` is a factor on the time and memory that the check may use. `plain` uses the definitions alone.
    """
    try:
        files = {"measurements": measurements, "estimate": estimate}
        vectors = {key: read_npy(file) for key, file in files.items() if file is not None}
        readings: dict[str, Export] = {
            key: (shape, list(columns), is_single) for key, (shape, columns, is_single) in vectors.items()
        }
        job = Job(read_bytes(path), budget_factor(budget), enumerate_supports, plain, readings)
        export = None if matrix is None else read_npy(matrix)
    except Malformed as error:
        return Report("malformed", failure=str(error))
    return supervise(job, export).report()


def read_bytes(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            well_formed(fstat(file.fileno()).st_size <= MAX_FILE_BYTES, f"it is over {MAX_FILE_BYTES} bytes")
            return b"".join(islice(iter(lambda: file.read(2**20), b""), MAX_FILE_BYTES // 2**20))
    except OSError as error:
        raise Malformed(f"cannot read it: {error.strerror}") from None


def budget_factor(budget: object) -> float:
    if isinstance(budget, bool) or not (isinstance(budget, int | float | Fraction) and budget > 0):
        raise ValueError(f"the budget must be a positive number, not {budget!r}")
    return float(min(budget, 2**64))


def check_document(
    document: Any, export: Export | None = None, enumerate_supports: bool = False, plain: bool = False
) -> Report:
    """The same check of parsed JSON, in this process and with no limits."""
    with nullcontext() if plain else accelerated():
        try:
            check = Check(document, enumerate_supports)
        except Malformed as error:
            return Report("malformed", failure=str(error))
        if export is not None:
            add_export(check, export)
        return check.run()


def abandon(stream: TextIO) -> None:
    """Close a stream that cannot be written, or Python would try again as it exits."""
    with suppress(OSError):
        stream.close()


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 valid, 1 a claim is rejected, 2 unusable input or output, 3 the check is incomplete."""
    parser = command_line()
    for name, content in (("matrix", "matrix"), ("measurements", "y"), ("estimate", "x")):
        parser.add_argument(f"--{name}", help=f"a .npy file to compare with the certificate's {content}")
    parser.add_argument("--budget", type=float, default=1, metavar="FACTOR", help="on the time and memory")
    options = parser.parse_args(arguments)
    if not options.budget > 0:
        parser.error("--budget must be positive")
    report = check_file(
        options.certificate,
        matrix=options.matrix,
        measurements=options.measurements,
        estimate=options.estimate,
        enumerate_supports=options.enumerate,
        budget=options.budget,
        plain=options.plain,
    )
    stream = sys.stderr if report.status == "malformed" else sys.stdout
    try:
        print(report, file=stream, flush=True)
    except OSError as error:
        abandon(stream)
        notify(f"cannot write the report: {error.strerror}")
        report = Report("malformed")
    try:
        sys.stderr.flush()
    except (OSError, ValueError):
        abandon(sys.stderr)
    return STATUSES.index(report.status)


if __name__ == "__main__":
    sys.exit(main())
