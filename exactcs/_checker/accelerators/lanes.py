"""Many small integers as the digits of one long integer, so that one multiplication serves them all (L3)."""

import struct
from collections.abc import Collection, Iterable, Sequence
from math import lcm

from exactcs._checker.kernel.fixed_point import Gaussians, dot
from exactcs._checker.kernel.numbers import Rational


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
