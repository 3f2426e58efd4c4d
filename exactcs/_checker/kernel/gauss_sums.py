"""Square roots of rationals, written in roots of unity for the proofs that need those (L45)."""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from math import prod

from exactcs._checker.kernel.algebraic import Algebraic
from exactcs._checker.kernel.matrix import Matrix, Vector, non_zeros
from exactcs._checker.kernel.numbers import Number, Rational, canonical, is_rational, root
from exactcs._checker.kernel.parsing import MAX_ROOT_ORDER
from exactcs._checker.kernel.square_roots import rational_root
from exactcs._checker.kernel.verdicts import well_formed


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
