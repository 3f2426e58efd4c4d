"""The facts of a harmonic frame and of its real form, from character sums (L7, L18)."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable
from functools import lru_cache
from itertools import repeat
from math import gcd, isqrt, lcm
from operator import add, mul

from exactcs._checker.accelerators.character_sums import CharacterSums
from exactcs._checker.accelerators.screening import Extremes
from exactcs._checker.kernel.matrix import Matrix, Ratio
from exactcs._checker.kernel.numbers import Number
from exactcs._checker.kernel.replaceable import accelerates
from exactcs._checker.kinds.harmonic import Harmonic, HarmonicRealForm


@lru_cache(4)
def exponent_strides(frame: Harmonic) -> list[list[int]]:
    """What one more in each digit adds to the exponent in each row."""
    return [[f[k] * (frame.order // m) for f in frame.frequencies] for k, m in enumerate(frame.moduli)]


@accelerates(Harmonic.exponents)
def exponents_at(frame: Harmonic, g: int, sign: int = 1) -> list[int]:
    """Each row's exponent, at the element g or its negative."""
    sums: Iterable[int] = repeat(0, frame.rows)
    for digit, stride in zip(frame.digits(g), exponent_strides(frame), strict=True):
        if digit:
            sums = map(add, sums, map(mul, stride, repeat(sign * digit)))
    return [e % frame.order for e in sums]


@accelerates(Matrix.rank, Harmonic, "L7")
@accelerates(Matrix.rank, HarmonicRealForm, "L18")
def rank_of_harmonic(frame: Matrix) -> int:
    return frame.rows


@accelerates(Matrix.norm_range, Harmonic, "L7")
@accelerates(Matrix.norm_range, HarmonicRealForm, "L18")
def norms_of_harmonic(frame: Harmonic | HarmonicRealForm) -> tuple[Number, Number]:
    return frame.rows * frame.scale, frame.rows * frame.scale


@accelerates(Matrix.frame_bound, Harmonic, "L7")
def frame_bound_of_harmonic(frame: Harmonic) -> Number:
    """Rows that first differ in part k are orthogonal just when the columns fill whole periods."""
    for k, (m, place) in enumerate(zip(frame.moduli, frame.places, strict=False)):
        layers, ragged = divmod(frame.columns, place)
        first_part: dict[tuple[int, ...], int] = {}
        for f in frame.frequencies:
            gap = f[k] - first_part.setdefault(tuple(f[:k]), f[k])
            if gap and (ragged or gap * layers % m):
                return None
    return frame.columns * frame.scale


@accelerates(Matrix.frame_bound, HarmonicRealForm, "L7", "L18")
def frame_bound_of_real_form(frame: HarmonicRealForm) -> Number:
    is_tight = frame.columns % 2 == 0 and frame_bound_of_harmonic(frame.complex) is not None
    return frame.columns * frame.scale if is_tight else None


@accelerates(Matrix.overlap_range, Harmonic, "L7", "L20")
def overlaps_of_harmonic(frame: Harmonic) -> tuple[Ratio, Ratio]:
    return Extremes(1).range() if frame.rows == 1 else character_sum_range(frame, Extremes(), by_parts=False)


@accelerates(Matrix.overlap_range, HarmonicRealForm, "L7", "L18", "L20")
def overlaps_of_real_form(frame: HarmonicRealForm) -> tuple[Ratio, Ratio]:
    """The two halves of one complex column meet at 0."""
    return character_sum_range(frame.complex, Extremes(0), by_parts=True)


def character_sum_range(frame: Harmonic, found: Extremes, by_parts: bool) -> tuple[Ratio, Ratio]:
    """The character sum at start + g is the inner product of the columns -start and g."""
    differences = -(-frame.columns // frame.layer) * frame.layer  # up to sign
    runs = translated_runs(frame, differences)
    first_run = [array("I", exponents_at(frame, g)) for g in runs[0]]
    sums = CharacterSums(frame.order, [1] * frame.rows, frame.rows, first_run, by_parts)
    batches = [range(1, len(runs[0])), *(range(len(run)) for run in runs[1:])]  # all but the element 0

    def estimate(k: int) -> list[int]:
        return sums.estimates(exponents_at(frame, runs[k].start, -1))[batches[k].start : batches[k].stop]

    settled = bytearray(frame.places[-1])
    for k, offsets in found.contenders(batches, estimate, sums.unit, sums.error):
        origin = exponents_at(frame, runs[k].start, -1)
        for offset in offsets:
            if not settled[g := runs[k][offset]]:
                is_shared = sums.offer(found, origin, offset)
                for multiple in unit_multiples(frame, g, by_every_unit=is_shared):
                    settled[multiple] = True
    return found.range()


def translated_runs(frame: Harmonic, stop: int) -> list[range]:
    """The elements below `stop`, cut into runs of about sqrt(stop) that are translates of the first."""
    target = max(isqrt(stop), min(stop, 64))
    k = min(bisect_right(frame.places, target), len(frame.moduli)) - 1  # a run ends within this digit
    length, cycle = target // frame.places[k] * frame.places[k], frame.places[k + 1]
    return [
        range(start, min(start + length, base + cycle, stop))
        for base in range(0, stop, cycle)
        for start in range(base, min(base + cycle, stop), length)
    ]


def unit_multiples(frame: Harmonic, g: int, by_every_unit: bool) -> list[int]:
    """The elements u * g, for u = 1 and -1 or for every unit u. Their sums are Galois conjugates."""
    factors = [
        factor for factor in zip(frame.digits(g), frame.moduli, frame.places, strict=False) if factor[0]
    ]
    period = lcm(*(m // gcd(digit, m) for digit, m, _ in factors))
    units = [u for u in range(1, period) if gcd(u, period) == 1] if by_every_unit else [1, -1]
    return [sum(u * digit % m * place for digit, m, place in factors) for u in units]
