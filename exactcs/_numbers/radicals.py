"""Sums of cyclotomic numbers times square roots, with the roots kept as symbols.

√197·√194·√393 lies in a cyclotomic field of order over 10^8, but as a symbol it is one term.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod
from typing import TYPE_CHECKING

from flint import acb, arb

from exactcs._numbers.cyclotomic import (
    MAX_ROOT_ORDER,
    Cyclotomic,
    Operand,
    enclosure,
    exact,
    rational,
    real_part,
    root_of,
    root_of_unity,
)
from exactcs._numbers.integers import factorise, rational_sqrt
from exactcs._support.errors import ExactCSError

if TYPE_CHECKING:
    from sympy import Expr

Radicands = frozenset[Cyclotomic]  # positive numbers, which stand for the product of their square roots
NO_ROOT: Radicands = frozenset()
MAX_RADICAND = 2**128


class Radical:
    """Σ c·Π √r over `terms` {radicands: c}.

    `==` and the zero test compare terms. So they are sound for proving equality, and only for that: the
    symbol √5 differs from the sum of fifth roots of unity that it equals. `embedded` decides the rest.
    """

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[tuple[Radicands, Cyclotomic]]) -> None:
        sums: dict[Radicands, Cyclotomic] = {}
        for radicands, coefficient in terms:
            sums[radicands] = sums[radicands] + coefficient if radicands in sums else coefficient
        self.terms: Mapping[Radicands, Cyclotomic] = {key: c for key, c in sums.items() if c}

    def __add__(self, other: Radical | Operand) -> Radical:
        return Radical([*self.terms.items(), *radical(other).terms.items()])

    def __mul__(self, other: Radical | Operand) -> Radical:
        those = radical(other).terms.items()
        return Radical((a ^ b, prod(a & b, start=x * y)) for a, x in self.terms.items() for b, y in those)

    def __neg__(self) -> Radical:
        return self * -1

    def __sub__(self, other: Radical | Operand) -> Radical:
        return self + -other

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Radical) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self.terms.items()))

    def conjugate(self) -> Radical:
        return Radical((radicands, c.conjugate()) for radicands, c in self.terms.items())

    @property
    def radicands(self) -> Radicands:
        return NO_ROOT.union(*self.terms)

    @property
    def root_order(self) -> int | None:
        """The order of a cyclotomic field that holds the number. None if a radicand is not an integer."""
        if not all(r.is_rational and rational(r).denominator == 1 for r in self.radicands):
            return None
        integers = [int(rational(r)) for r in self.radicands]
        orders = [r if r % 4 == 1 else 4 * r for r in integers]
        return lcm(*orders, *(c.order for c in self.terms.values()))

    def embedded(self) -> Cyclotomic:
        """The same number in one cyclotomic field."""
        if (self.root_order or MAX_ROOT_ORDER + 1) > MAX_ROOT_ORDER:
            raise ExactCSError(
                "this needs square roots that are nested, or that lie in no field of roots of unity of order "
                f"up to {MAX_ROOT_ORDER}"
            )
        return sum(
            (
                prod((cyclotomic_root(int(rational(r))) for r in key), start=c)
                for key, c in self.terms.items()
            ),
            exact(0),
        )

    def enclosure(self) -> acb:
        """A ball around the number, at the current precision."""
        terms = (enclosure(c) * prod(map(root_of, key), start=arb(1)) for key, c in self.terms.items())
        return sum(terms, acb(0))

    def to_sympy(self) -> Expr:
        import sympy

        return sympy.Add(
            *(
                sympy.Mul(c.to_sympy(), *(sympy.sqrt(r.to_sympy()) for r in radicands))
                for radicands, c in self.terms.items()
            )
        )


def radical(value: Radical | Operand) -> Radical:
    return value if isinstance(value, Radical) else Radical([(NO_ROOT, exact(value))])


def sqrt(value: Operand) -> Radical:
    """The principal root of a real number. A rational one is split into the roots of primes."""
    number = exact(value)
    if number < 0:
        return sqrt(-number) * root_of_unity(4)
    if not number.is_rational:
        return Radical([(frozenset([number]), exact(1))])
    fraction = rational(number)
    if (whole := rational_sqrt(fraction)) is not None:
        return radical(whole)
    integer = fraction.numerator * fraction.denominator
    if integer >= MAX_RADICAND:
        raise ExactCSError("this needs the square root of a fraction of over 128 bits")
    factors = factorise(integer)
    outside = Fraction(prod(p ** (e // 2) for p, e in factors), fraction.denominator)
    return Radical([(frozenset(exact(p) for p, e in factors if e % 2), exact(outside))])


def cyclotomic_root(n: int) -> Cyclotomic:
    """√n for an integer n >= 1, as a sum of roots of unity."""
    return prod((_gauss_root(p) ** (e % 2) * p ** (e // 2) for p, e in factorise(n)), start=exact(1))


@lru_cache(maxsize=64)
def _gauss_root(p: int) -> Cyclotomic:
    """√p for a prime p, by Gauss's evaluation of his sum."""
    if p == 2:
        return 2 * real_part(root_of_unity(8))
    if 4 * p > MAX_ROOT_ORDER:
        raise ExactCSError(
            f"√{p} is not a factor of whole rows or columns, and is too large for any other use"
        )
    total = Cyclotomic(p, {0: 1} | {x * x % p: 2 for x in range(1, p)})
    return total if p % 4 == 1 else total * root_of_unity(4, 3)
