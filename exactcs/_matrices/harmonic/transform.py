"""Every character sum of a group of exponent 2 or 4, by one fast transform in integers (lemma L60)."""

from math import prod

import numpy as np

from exactcs._numbers.mixed_radix import place_values
from exactcs._support.arrays import Array


def gaussian_sums(moduli: tuple[int, ...], frequencies: Array) -> Array:
    """The real parts, and the imaginary parts, of the sum of the characters at each element of the group."""
    sums = np.zeros((2, prod(moduli)), dtype=np.int32)  # no partial sum exceeds the number of frequencies
    sums[0, frequencies @ place_values(moduli)] = 1
    for m in moduli:  # each step transforms the lowest digit, and makes it the highest
        terms = [sums[:, digit::m] for digit in range(m)]
        sums = np.hstack(_of_two(*terms) if m == 2 else _of_four(*terms))
    return sums


def _of_two(a: Array, b: Array) -> tuple[Array, ...]:
    return a + b, a - b


def _of_four(a: Array, b: Array, c: Array, d: Array) -> tuple[Array, ...]:
    even_sum, even_gap = _of_two(a, c)
    odd_sum, (real, imaginary) = _of_two(b, d)
    turned_gap = np.stack((-imaginary, real))
    return even_sum + odd_sum, even_gap + turned_gap, even_sum - odd_sum, even_gap - turned_gap
