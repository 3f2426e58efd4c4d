"""Sums of exact numbers times square roots, with the roots kept as symbols (L45)."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import prod

from exactcs._checker.kernel.numbers import Number, canonical, divide, is_rational, root
from exactcs._checker.kernel.parsing import MAX_ROOT_ORDER
from exactcs._checker.kernel.square_roots import rational_root, sign_of
from exactcs._checker.kernel.verdicts import well_formed


class Surd:
    """The sum of terms[s] times the square root of each number in the set s. Those numbers are positive.

    Equal terms give equal values. But sqrt(2) * sqrt(3) and sqrt(6) have other terms, so only `sign` can
    show that two values differ.
    """

    def __init__(self, terms: Iterable[tuple[frozenset[Number], Number]]) -> None:
        sums: dict[frozenset[Number], Number] = {}
        for radicands, c in terms:
            sums[radicands] = sums[radicands] + c if radicands in sums else c
        self.terms = {radicands: c for radicands, c in sums.items() if c != 0}

    def __add__(self, other: Surd) -> Surd:
        return Surd([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: Surd) -> Surd:
        """A root that both factors have is squared."""
        return Surd(
            (s ^ t, prod(s & t, start=c * d)) for s, c in self.terms.items() for t, d in other.terms.items()
        )

    def conjugate(self) -> Surd:
        return Surd((radicands, c.conjugate()) for radicands, c in self.terms.items())

    def split(self) -> tuple[Surd, Surd, Number] | None:
        """a, b and r, where this is a + b sqrt(r) and neither a nor b has that root. None if it has none."""
        r = next((r for radicands in self.terms for r in radicands), None)
        if r is None:
            return None
        a = Surd((radicands, c) for radicands, c in self.terms.items() if r not in radicands)
        b = Surd((radicands - {r}, c) for radicands, c in self.terms.items() if r in radicands)
        return a, b, r

    def sign(self) -> int:
        """For real terms. If a and b differ in sign, the one with the greater of a^2 and b^2 r wins."""
        if (parts := self.split()) is None:
            return sign_of(sum(self.terms.values()))
        a, b, r = parts
        first, second = a.sign(), b.sign()
        if first * second >= 0:
            return first or second
        return first * (a * a + b * b * surd(-r)).sign()

    def reciprocal(self) -> Surd:
        """For real terms, and a value that is not 0."""
        if (parts := self.split()) is None:
            return surd(divide(1, sum(self.terms.values())))
        a, b, r = parts
        norm = a * a + b * b * surd(-r)
        if norm.sign() == 0:  # so b sqrt(r) is a, as it is not -a
            return (a + a).reciprocal()
        return (a + b * surd(-1, r)) * norm.reciprocal()

    def pairs(self) -> list[tuple[Number, Number]]:
        """As a sum of c * sqrt(r) over pairs (c, r)."""
        return [(c, prod(radicands)) for radicands, c in self.terms.items()]


def surd(c: Number, radicand: Number = 1) -> Surd:
    """c * sqrt(radicand)."""
    return Surd([(frozenset({radicand} - {1}), c)])


def embedded(pairs: Iterable[tuple[Number, Number]]) -> Number:
    """The sum of c * sqrt(r), with each square root written in roots of unity."""
    return sum(c * cyclotomic_root(r) for c, r in pairs)


@lru_cache(2**10)
def cyclotomic_root(r: Number) -> Number:
    """sqrt(r), prime by prime."""
    if whole := rational_root(r):
        return whole
    well_formed(is_rational(r), "a nested square root is needed as a sum of roots of unity")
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
