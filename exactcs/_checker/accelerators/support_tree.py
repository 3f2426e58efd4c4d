"""The images of a tree's dual vectors, with each row of the matrix packed into one integer (L3)."""

from collections.abc import Iterator, Sequence
from itertools import chain
from operator import mul

from exactcs._checker.accelerators.lanes import digit_bytes, digit_width, pack, unpack
from exactcs._checker.accelerators.table import accelerates
from exactcs._checker.claims.support_tree import real_images


@accelerates(real_images, object, "L3")
def packed_images(vectors: list[list[int]], columns: list[Sequence[int]]) -> Iterator[list[int]]:
    longest_vector = max((sum(map(abs, y)) for y in vectors), default=0)
    width = digit_width((longest_vector + 1) * max(map(abs, chain.from_iterable(columns))))
    rows = [pack(enumerate(row), width) for row in zip(*columns, strict=True)]
    return (unpack(digit_bytes(sum(map(mul, y, rows)), len(columns), width), width) for y in vectors)
