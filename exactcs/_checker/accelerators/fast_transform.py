"""Every character sum of a group of exponent 2 or 4, by one exact fast transform (L60)."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import islice, repeat
from operator import add, mul, sub
from typing import Any

from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.harmonic import Harmonic, HarmonicRealForm

FEWEST_ROWS_TO_TRANSFORM = 512  # with fewer, screening is as quick and takes less memory


def is_transformed(frame: Harmonic) -> bool:
    return frame.order in (2, 4) and frame.rows >= FEWEST_ROWS_TO_TRANSFORM


def turned_sum(terms: Sequence[tuple[Sequence[int], Sequence[int]]], first: int, step: int) -> Iterable[int]:
    """The real parts of the sum of i^(first + step * d) * terms[d], for terms given as (real, imaginary)."""
    total: Iterable[int] = repeat(0)
    for d, parts in enumerate(terms):
        turns = (first + step * d) % 4
        total = map(add if turns in (0, 3) else sub, total, parts[turns % 2])
    return total


def sums_at_differences(frame: Harmonic) -> Iterable[tuple[int, int]]:
    """The two parts of the character sum at each difference of two columns, up to sign (L7)."""
    real, imaginary = (array("i", [0]) * frame.places[-1] for _ in range(2))
    for f in frame.frequencies:
        real[sum(map(mul, f, frame.places))] += 1
    for m in frame.moduli:  # each step transforms the lowest digit, and makes it the highest
        terms = [(real[d::m], imaginary[d::m]) for d in range(m)]
        real, imaginary = array("i"), array("i")
        for step in range(0, 4, 4 // m):
            real.extend(turned_sum(terms, 0, step))
            imaginary.extend(turned_sum(terms, -1, step))
    return islice(zip(real, imaginary, strict=True), 1, -(-frame.columns // frame.layer) * frame.layer)


@accelerates(Matrix.overlap_range, Harmonic, "L7", "L60")
def overlaps_by_transform(frame: Harmonic) -> Any:
    if not is_transformed(frame):
        return NotImplemented
    squares = {a * a + b * b for a, b in sums_at_differences(frame)}
    return Ratio(min(squares), frame.rows**2), Ratio(max(squares), frame.rows**2)


@accelerates(Matrix.overlap_range, HarmonicRealForm, "L7", "L18", "L60")
def real_overlaps_by_transform(frame: HarmonicRealForm) -> Any:
    if not is_transformed(frame.complex):
        return NotImplemented
    greatest = max(max(a * a, b * b) for a, b in sums_at_differences(frame.complex))
    return Ratio(0, 1), Ratio(greatest, frame.complex.rows**2)
