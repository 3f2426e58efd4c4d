"""Roots of unity, to any number of binary places (L2)."""

from functools import lru_cache

from exactcs._checker.kernel.replaceable import replaceable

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
