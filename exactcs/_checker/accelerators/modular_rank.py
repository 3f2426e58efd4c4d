"""The rank from residues modulo primes (L4), with each row of residues in the lanes of one integer (L3)."""

import struct
from collections.abc import Sequence
from math import prod
from typing import Any

from exactcs._checker.accelerators.arithmetic import size_of
from exactcs._checker.accelerators.lanes import digit_width, from_lanes
from exactcs._checker.kernel.fixed_point import is_cyclotomic
from exactcs._checker.kernel.matrix import Vector, rank_of
from exactcs._checker.kernel.numbers import common_order, prime_powers
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kernel.residues import PRIME_BITS, Residues, first_non_zero, rank_modulo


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
