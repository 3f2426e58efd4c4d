"""The real roots of rational polynomials, isolated and compared in exact arithmetic."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import total_ordering
from itertools import pairwise
from math import ceil, floor, inf
from typing import Any

from flint import fmpq, fmpq_poly

from exactcs._certify.symbolic.work import Work

Real = Any  # an int, a Fraction or an Irrational; as the end of an interval, also ±inf


def sign(x: Any) -> int:
    return int(x > 0) - int(x < 0)


def to_flint(x: Fraction | int) -> fmpq:
    return fmpq(x.numerator, x.denominator)


def to_fraction(x: fmpq) -> Fraction:
    return Fraction(int(x.p), int(x.q))


def _words(poly: fmpq_poly, x: Fraction) -> int:
    """The size of the value of `poly` at x, in machine words."""
    return 1 + int(poly.numer().height_bits() + poly.degree() * to_flint(x).height_bits()) // 64


@total_ordering
class Irrational:
    """Real root number `index` of a monic irreducible polynomial, and its only root between two rationals."""

    def __init__(self, poly: fmpq_poly, index: int, low: Fraction, high: Fraction, work: Work) -> None:
        self.poly, self.index, self.low, self.high, self._work = poly, index, low, high, work
        self._sign_below = sign(poly(to_flint(low)))

    def halve(self) -> None:
        middle = (self.low + self.high) / 2
        self._work.spend(20 + self.poly.degree() * _words(self.poly, middle) // 50)
        if sign(self.poly(to_flint(middle))) == self._sign_below:
            self.low = middle
        else:
            self.high = middle

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Irrational) and (self.index, self.poly) == (other.index, other.poly)

    def __lt__(self, other: Real) -> bool:
        if not isinstance(other, Irrational):
            while self.low < other < self.high:
                self.halve()
            return bool(self.high <= other)
        while self != other and self.low < other.high and other.low < self.high:
            max(self, other, key=lambda root: root.high - root.low).halve()
        return self != other and self.high <= other.low

    def __floor__(self) -> int:
        while floor(self.low) + 1 < self.high:
            self.halve()
        return floor(self.low)

    def __ceil__(self) -> int:
        return floor(self) + 1


def between(low: Real, high: Real) -> Fraction:
    """A short rational strictly between the two: the whole number nearest 0, if there is one."""
    whole = 0 if low < 0 < high else floor(low) + 1 if low >= 0 else ceil(high) - 1
    guess, step = Fraction(whole), Fraction(1, 2)
    while not low < guess < high:
        guess, step = guess + (step if guess <= low else -step), step / 2
    return guess


class RealLine:
    """It keeps the roots that it has found, and charges them to `work`."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self._roots: dict[tuple[fmpq, ...], list[Real]] = {}

    def roots(self, poly: fmpq_poly) -> list[Real]:
        """The real roots, each as often as it occurs. The zero polynomial is given none."""
        if (key := tuple(poly.coeffs())) not in self._roots:
            self.work.spend(30 + poly.degree() ** 2 * _words(poly, Fraction(1)) // 8)
            factors = [(part / part.leading_coefficient(), times) for part, times in poly.factor()[1]]
            self._roots[key] = [root for part, times in factors for root in self._isolate(part) * times]
        return self._roots[key]

    def sign_at(self, poly: fmpq_poly, x: Real) -> int:
        if not isinstance(x, Irrational):
            return sign(poly(to_flint(x)))
        if (poly % x.poly).is_zero():
            return 0
        return sign(poly.leading_coefficient()) * (-1 if sum(r > x for r in self.roots(poly)) % 2 else 1)

    def cell(self, polys: Iterable[fmpq_poly], x: Real) -> tuple[Real, Real]:
        """The open interval about x on which each polynomial keeps its sign, or (x, x) at a root."""
        roots = [root for poly in polys for root in self.roots(poly)]
        self.work.spend(10 * len(roots))
        below, above = [root for root in roots if root <= x], [root for root in roots if root >= x]
        return max(below, default=-inf), min(above, default=inf)

    def _isolate(self, poly: fmpq_poly) -> list[Real]:
        """Bisect, from Fujiwara's bound. Beyond degree 1, an irreducible polynomial has no root at a cut."""
        if (degree := poly.degree()) == 1:
            return [to_fraction(-poly[0])]
        size = max(int(abs(poly[degree - k]).ceil()).bit_length() // k for k in range(1, degree + 1))
        found: list[Real] = []
        pending = [(Fraction(-4 << size), Fraction(4 << size))]
        while pending:
            low, high = pending.pop()
            if (changes := self._sign_changes(poly, low, high)) == 1:
                found.append(Irrational(poly, len(found), low, high, self.work))
            elif changes > 1:
                pending += [((low + high) / 2, high), (low, (low + high) / 2)]
        return found

    def _sign_changes(self, poly: fmpq_poly, low: Fraction, high: Fraction) -> int:
        """By Descartes' rule, this less an even number is how many roots lie between the two."""
        self.work.spend(50 + poly.degree() ** 2 * _words(poly, high - low + abs(low)) // 200)
        on_unit_interval = poly(fmpq_poly([to_flint(low), to_flint(high - low)]))
        on_half_line = fmpq_poly(on_unit_interval.coeffs()[::-1])(fmpq_poly([1, 1]))
        return sum(a != b for a, b in pairwise(c > 0 for c in on_half_line.numer().coeffs() if c))
