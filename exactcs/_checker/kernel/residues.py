"""Vectors modulo large primes (L4). Those that are independent modulo a prime are independent."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from math import lcm
from typing import TypeAlias

from exactcs._checker.kernel.fixed_point import is_cyclotomic
from exactcs._checker.kernel.matrix import Vector
from exactcs._checker.kernel.numbers import Terms, common_order, numerator_terms, prime_powers
from exactcs._checker.kernel.replaceable import replaceable
from exactcs._checker.kernel.verdicts import well_formed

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
