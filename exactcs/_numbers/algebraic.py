"""Algebraic numbers, as polynomials in real roots, with cyclotomic coefficients.

√197·√194·√393 lies in a cyclotomic field of order over 10^8, but here it is one term. The roots are real, so
conjugation touches only the coefficients. They may depend on each other in ways that nothing has noticed, so
one value can have several forms. Comparisons are of values, and exact. The hash is of the form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, total_ordering
from itertools import zip_longest
from math import ceil, floor, lcm, prod
from typing import Any

from flint import acb, arb, ctx

from exactcs._numbers.balls import ball, fraction, precision, sign_by_refinement
from exactcs._numbers.cyclotomic import (
    MAX_ROOT_ORDER,
    Cyclotomic,
    accurate_parts,
    cyclotomic_root,
    exact,
    rational,
)
from exactcs._numbers.integers import is_prime
from exactcs._support.errors import ExactCSError

MAX_DEGREE = 128
_MOST_BITS = 2**13  # in the interval of a root, which a certificate must hold
ZERO, ONE = exact(0), exact(1)


@total_ordering
class Root:
    """The root from `low` to `high` of x^d + Σ lower[k]·x^k. The interval is as docs/format.md requires.

    Roots are in a fixed order, in which each follows those in its coefficients.
    """

    def __init__(self, lower: Sequence[Exact], low: Fraction, high: Fraction) -> None:
        self.lower, self.low, self.high, self.degree = tuple(lower), low, high, len(lower)
        self.earlier = roots_of(lower)
        self._key = len(self.earlier), self.degree, low, high, tuple(map(_form, self.lower))
        self._hash = hash((low, high))
        is_plain = self.degree == 2 and not self.earlier and low > 0 and not lower[1] and lower[0].is_rational
        square = -rational(embedded(lower[0])) if is_plain else Fraction(0)
        #: The prime whose square root this is, or else 0.
        self.prime = int(square) if square.denominator == 1 and is_prime(int(square)) else 0

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Root) and self._key == other._key)

    def __lt__(self, other: Root) -> bool:
        return self._key < other._key

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return f"Root({self.lower}, {self.low!r}, {self.high!r})"


def _form(x: Exact) -> tuple[Any, ...]:
    """All that a number is made of, in a form that can be put in order."""
    if isinstance(x, Algebraic):
        return 0, x.root._key, tuple(map(_form, x.coefficients))
    return x.order, tuple(sorted(x.terms.items()))


@lru_cache(maxsize=1024)
def _root_ball(t: Root, bits: int) -> arb:
    """By the interval form of Newton's method, at the current precision, which `bits` must be."""
    f, x = [*(c._ball().real for c in t.lower), arb(1)], ball(t.low).union(ball(t.high))
    while True:
        narrower = x.mid() - at(f, x.mid()) / at(derivative(f), x)
        if not narrower.rad() < x.rad() * 0.9:
            return x
        x = narrower


@total_ordering
class Algebraic:
    """Σ coefficients[k]·root^k, where the coefficients have only earlier roots. `polynomial_in` makes one."""

    is_rational = False  # as it is held. `simplified` finds out whether its value is

    def __init__(self, root: Root, coefficients: tuple[Exact, ...]) -> None:
        self.root, self.coefficients = root, coefficients

    def _aligned(self, other: Exact) -> tuple[Root, Sequence[Exact], Sequence[Exact]]:
        if isinstance(other, Algebraic) and other.root == self.root:
            return self.root, self.coefficients, other.coefficients
        if isinstance(other, Algebraic) and self.root < other.root:
            return other.root, [self], other.coefficients
        return self.root, self.coefficients, [other]

    def __add__(self, other: Value) -> Exact:
        root, these, those = self._aligned(as_exact(other))
        pairs = zip_longest(these, those, fillvalue=ZERO)
        return polynomial_in(root, [a if b is ZERO else b if a is ZERO else a + b for a, b in pairs])

    def __mul__(self, other: Value) -> Exact:
        root, these, those = self._aligned(as_exact(other))
        return polynomial_in(root, times(these, those))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Exact:
        return Algebraic(self.root, tuple(-c for c in self.coefficients))

    def __sub__(self, other: Value) -> Exact:
        return self + -other

    def __rsub__(self, other: Value) -> Exact:
        return -self + other

    def __truediv__(self, other: Value) -> Exact:
        return self * (1 / as_exact(other))

    def __rtruediv__(self, other: Value) -> Exact:
        return self._inverse * other

    def __pow__(self, exponent: int) -> Exact:
        base, result = self._inverse if exponent < 0 else self, as_exact(1)
        for bit in bin(abs(exponent))[2:]:
            result = result * result * base if bit == "1" else result * result
        return result

    @cached_property
    def _inverse(self) -> Exact:
        """Where the root's polynomial shares a factor with this one, the root is one of the other factor."""
        if not self:
            raise ZeroDivisionError("division by an algebraic number that is exactly 0")
        modulus = [*self.root.lower, ONE]
        if self.root.degree == 2:
            a, b = self.coefficients
            partner = polynomial_in(self.root, [a - b * modulus[1], -b])
            if norm := self * partner:
                return partner / norm
        while True:
            common, multiplier, modulus = euclid(modulus, self.coefficients)
            if len(common) == 1:
                return polynomial_in(self.root, multiplier) / common[0]

    def conjugate(self) -> Exact:
        return Algebraic(self.root, tuple(c.conjugate() for c in self.coefficients))

    @cached_property
    def is_real(self) -> bool:
        return self == self.conjugate()

    def _ball(self) -> acb:
        return acb(at([c._ball() for c in self.coefficients], _root_ball(self.root, ctx.prec)))

    @cached_property
    def _is_zero(self) -> bool:
        """Just one of this number and its cofactor is 0, so balls show in the end which is not."""
        cofactor, bits = None, 128
        while True:
            with precision(bits):
                if 0 not in self._ball():
                    return False
            if cofactor is None:
                cofactor = polynomial_in(self.root, euclid([*self.root.lower, ONE], self.coefficients)[2])
            with precision(bits):
                if 0 not in cofactor._ball():
                    return True
            bits *= 2

    def __bool__(self) -> bool:
        return not self._is_zero

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Value) and not self - other)

    def __lt__(self, other: Value) -> bool:
        """For real numbers."""
        difference = self - other
        return bool(difference) and sign_by_refinement(lambda: difference._ball().real) == -1

    def __hash__(self) -> int:
        return hash((self.root, self.coefficients))

    def __complex__(self) -> complex:
        real, imaginary = accurate_parts(self)
        return complex(float(real.mid()), float(imaginary.mid()))

    def __float__(self) -> float:
        return complex(self).real

    def __repr__(self) -> str:
        return f"Algebraic({self.root}, {self.coefficients})"


Exact = Cyclotomic | Algebraic
Value = Exact | int | Fraction
Monomial = tuple[tuple[Root, int], ...]  # roots in their order, each with its exponent


def as_exact(value: Value) -> Exact:
    return value if isinstance(value, Algebraic) else exact(value)


def _is_plain_zero(x: Exact) -> bool:
    return isinstance(x, Cyclotomic) and not x


def polynomial_in(root: Root, coefficients: Iterable[Exact]) -> Exact:
    """Σ c·root^k, reduced by the root's own polynomial."""
    terms = list(coefficients)
    while terms and (len(terms) > root.degree or _is_plain_zero(terms[-1])):
        if not _is_plain_zero(top := terms.pop()):
            for k, c in enumerate(root.lower, len(terms) - root.degree):
                terms[k] = terms[k] if _is_plain_zero(c) else terms[k] - top * c
    return Algebraic(root, tuple(terms)) if len(terms) > 1 else terms[0] if terms else ZERO


def times(f: Sequence[Exact], g: Sequence[Exact]) -> list[Exact]:
    """The product of two polynomials. Here each is a list of coefficients, from the constant up."""
    sums: list[Exact] = [ZERO] * (len(f) + len(g) - 1)
    those = [(j, b) for j, b in enumerate(g) if not _is_plain_zero(b)]
    for i, a in enumerate(f):
        for j, b in () if _is_plain_zero(a) else those:
            sums[i + j] = a * b if sums[i + j] is ZERO else sums[i + j] + a * b
    return sums


def at(f: Sequence[Any], x: Any) -> Any:
    """The value of a polynomial, in exact numbers or in balls."""
    value = f[-1]
    for c in reversed(f[:-1]):
        value = value * x + c
    return value


def derivative(f: Sequence[Any]) -> list[Any]:
    return [c * k for k, c in enumerate(f)][1:]


def euclid(f: Sequence[Exact], p: Sequence[Exact]) -> tuple[list[Exact], list[Exact], list[Exact]]:
    """The greatest common divisor h, a u with u·p = h modulo f, and a multiple of f/h by a constant."""

    def less(a: Sequence[Exact], step: Sequence[Exact], b: Sequence[Exact]) -> list[Exact]:
        rest = [x - y for x, y in zip_longest(a, times(step, b), fillvalue=ZERO)]
        while rest and not rest[-1]:
            rest.pop()
        return rest

    a, b, u, v = less(f, [], []), less(p, [], []), list[Exact](), [as_exact(1)]
    while b:
        scale = [1 / b[-1]]
        b, v = [*times(scale, b[:-1]), ONE], times(scale, v)
        while len(a) >= len(b):
            step = [*[ZERO] * (len(a) - len(b)), a[-1]]
            a, u = less(a, step, b), less(u, step, v)
        a, b, u, v = b, a, v, u
    return a, u, v


def root_near(f: Sequence[Exact], enclose: Callable[[], arb]) -> Exact:
    """The simple root of a real polynomial that `enclose` puts in a ball, at any precision."""
    lower, bits = [c / f[-1] for c in f[:-1]], 8
    if len(lower) == 1:
        return -lower[0]
    require_degree(len(lower) * degree_of(lower))
    while bits <= _MOST_BITS:
        with precision(2 * bits + 64):
            x, coefficients = enclose(), [*(c._ball().real for c in lower), arb(1)]
            if x.is_finite():
                low = Fraction(floor(fraction(x.lower()) * 2**bits) - 1, 2**bits)
                high = Fraction(ceil(fraction(x.upper()) * 2**bits) + 1, 2**bits)
                slope = derivative(coefficients)
                bend = at([abs(c) for c in derivative(slope)], ball(max(-low, high)))
                changes_sign = at(coefficients, ball(low)) * at(coefficients, ball(high)) < 0
                if changes_sign and abs(at(slope, ball(low))) > 8 * ball(high - low) * bend:
                    return Algebraic(Root(lower, low, high), (ZERO, ONE))
        bits *= 2
    raise ExactCSError(f"it needs a root that {_MOST_BITS:,} binary places do not tell from the others")


def terms_of(x: Exact) -> dict[Monomial, Cyclotomic]:
    """The non-zero coefficient of each product of powers of roots."""
    if isinstance(x, Cyclotomic):
        return {(): x} if x else {}
    return {
        (*monomial, (x.root, e)) if e else monomial: c
        for e, coefficient in enumerate(x.coefficients)
        for monomial, c in terms_of(coefficient).items()
    }


def from_terms(terms: Mapping[Monomial, Cyclotomic]) -> Exact:
    total: Exact = ZERO
    for monomial, c in terms.items():
        term: Exact = c
        for root, e in monomial:
            term = polynomial_in(root, [*[ZERO] * e, term])
        total = term if total is ZERO else total + term
    return total


def roots_of(numbers: Iterable[Exact]) -> frozenset[Root]:
    """With those that they are made from."""
    found: set[Root] = set()
    for x in numbers:
        if isinstance(x, Algebraic):
            found |= {x.root, *x.root.earlier, *roots_of(x.coefficients)}
    return frozenset(found)


def primes_in(monomial: Monomial) -> int:
    """The integer whose square root is the part of the product that is made of roots of primes."""
    return prod(root.prime for root, _ in monomial if root.prime)


def degree_of(numbers: Sequence[Exact]) -> int:
    """A bound on the degree of their field over a cyclotomic one. Only independent square roots count."""
    others = [root for root in roots_of(numbers) if not root.prime]
    basis: list[frozenset[int]] = []
    for x in (*numbers, *(c for root in others for c in root.lower)):
        for monomial in terms_of(x):
            primes = frozenset(root.prime for root, _ in monomial if root.prime)
            for known in basis:
                primes = primes ^ known if min(known) in primes else primes
            basis += [primes] if primes else []
    return prod(root.degree for root in others) << len(basis)


def require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise ExactCSError(f"it needs algebraic numbers of degree over {MAX_DEGREE}, which is the limit")


def field_order(numbers: Iterable[Exact]) -> int:
    """The order of a cyclotomic field that holds them. Past the limit, if a root is not that of a prime."""
    order = 1
    for monomial, c in (term for x in numbers for term in terms_of(x).items()):
        orders = (root.prime * (1 if root.prime % 4 == 1 else 4) for root, _ in monomial)
        if not 0 < (order := lcm(order, c.order, *orders)) <= MAX_ROOT_ORDER:
            return MAX_ROOT_ORDER + 1
    return order


def embedded(x: Exact) -> Cyclotomic:
    """The same number in one cyclotomic field."""
    if isinstance(x, Cyclotomic):
        return x
    if field_order([x]) > MAX_ROOT_ORDER:
        raise ExactCSError(
            "only rationals, their square roots and roots of unity can stand here, in a field of roots of "
            f"unity of order up to {MAX_ROOT_ORDER:,}"
        )
    return sum((c * cyclotomic_root(primes_in(monomial)) for monomial, c in terms_of(x).items()), ZERO)


def pivot_columns(rows: Sequence[Sequence[Exact]]) -> list[int]:
    """The first basis of the columns, by elimination."""
    left, pivots = [list(row) for row in rows], []
    for j in range(len(left[0])):
        if (k := next((k for k, row in enumerate(left) if row[j]), None)) is not None:
            pivot = left.pop(k)
            pivots.append(j)
            for row in left:
                if row[j]:
                    factor = row[j] / pivot[j]
                    require_degree(degree_of([factor]))
                    row[j:] = [x - factor * y for x, y in zip(row[j:], pivot[j:], strict=True)]
    return pivots
